"""A file to take away: the brief as a slide or a page, a pack of them, or the workbook."""

from __future__ import annotations

from typing import Annotated, Any

from typer import Option

from app.cli.options import Flags, Scoring, Specs
from app.cli.output import tell, tell_notes
from app.cli.running import specs_for
from app.cli.source import Source
from filters.errors import TrendlabError
from trendlab.settings.presentation import ANNEX, SOURCE, TITLE, UNITS

_LONGEST_TITLE = 300


def report(
    source: Source,
    steps: Scoring,
    words: Annotated[dict[str, Any], Flags((ANNEX, TITLE, UNITS))],
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help="Ends in .pptx, .html or .xlsx.")],
    specs: Specs = None,
    credit: Annotated[str | None, Option(SOURCE.flag, metavar="TEXT", help=SOURCE.help)] = None,
    every: Annotated[
        bool, Option("--all", help="An overview, then a slide or page for each series.")
    ] = False,
    template: Annotated[
        str | None, Option(metavar="FILE", help="Your own .pptx or .potx, whose design the slides take.")
    ] = None,
) -> None:
    """Write the first filter's brief (.pptx or .html), or a workbook of all (.xlsx)."""
    from trendlab.export.files import check_writable
    from trendlab.export.replays import is_streamed
    from trendlab.export.reports import kind_of, write_report
    from trendlab.study.workspace import SLOTS

    kind = kind_of(output, every, template)
    if (length := len(words.get(TITLE.keyword, ""))) > _LONGEST_TITLE:
        raise TrendlabError(
            f"The title has {length:,} characters. Shorten it to {_LONGEST_TITLE}.", "bad-option"
        )
    if len(specs or ()) > len(SLOTS):
        raise TrendlabError(
            f"A report takes at most {len(SLOTS)} filters, not {len(specs or ())}. Leave some out.",
            "too-large",
        )
    opened = source.opened(**steps | words | {SOURCE.keyword: credit})
    check_writable(output, opened.inputs)
    if every:
        left_out = write_report(opened.whole(specs_for(opened, specs)), output, template)
        tell_notes([*opened.reading.notes, *left_out])
    else:
        results = opened.results(specs_for(opened, specs))
        streamed = kind == ".xlsx" and is_streamed(results.study)
        write_report(results.study if streamed else results.replayed(), output, template)
        tell_notes(results.notes)
    tell(f"Wrote {output}.")
