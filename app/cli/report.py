"""A file to take away: the brief as a slide or a page, a pack of them, or the workbook."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from typer import Option

from app.cli.options import Baseline, Flags, Scoring, Specs
from app.cli.output import tell, tell_notes
from app.cli.running import specs_for
from app.cli.source import Source
from filters.errors import TrendlabError
from trendlab.settings.data import QUESTION
from trendlab.settings.methods_note import PARAGRAPH
from trendlab.settings.presentation import ANNEX, SOURCE, TITLE, UNITS

_LONGEST_TITLE = 300


def report(
    source: Source,
    steps: Scoring,
    words: Annotated[dict[str, Any], Flags((ANNEX, TITLE, UNITS, QUESTION))],
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help="Ends in .pptx, .html or .xlsx.")],
    specs: Specs = None,
    credit: Annotated[str | None, Option(SOURCE.flag, metavar="TEXT", help=SOURCE.help)] = None,
    every: Annotated[
        bool, Option("--all", help="An overview, then a slide or page for each series.")
    ] = False,
    template: Annotated[
        str | None, Option(metavar="FILE", help="Your own .pptx or .potx, whose design the slides take.")
    ] = None,
    kind: Annotated[
        Literal["brief", "methods"],
        Option(help="The first filter's brief, or a note that compares them all."),
    ] = "brief",
    paragraph: Annotated[str | None, Option(PARAGRAPH.flag, metavar="TEXT", help=PARAGRAPH.help)] = None,
    series_title: Annotated[
        str | None,
        Option(metavar="TEXT", help="In place of the series' name, where --title is a methods note's."),
    ] = None,
    baseline: Baseline = None,
) -> None:
    """Write the first filter's brief (.pptx or .html), a workbook of all (.xlsx), or a methods note.

    With --kind methods, any of the three compares all the filters, pooled if the file has several series.
    """
    from trendlab.export.files import check_writable
    from trendlab.export.replays import is_streamed
    from trendlab.export.reports import kind_of, write_report
    from trendlab.study.workspace import SLOTS

    ending = kind_of(output, every and kind == "brief", template)
    if kind == "brief" and (paragraph is not None or series_title is not None):
        raise TrendlabError(
            "--paragraph and --series-title are for a methods note. Add --kind methods, or leave them out.",
            "bad-option",
        )
    if (length := len(words.get(TITLE.keyword, ""))) > _LONGEST_TITLE:
        raise TrendlabError(
            f"The title has {length:,} characters. Shorten it to {_LONGEST_TITLE}.", "bad-option"
        )
    if len(specs or ()) > len(SLOTS):
        raise TrendlabError(
            f"A report takes at most {len(SLOTS)} filters, not {len(specs or ())}. Leave some out.",
            "too-large",
        )
    given = steps | words | {SOURCE.keyword: credit, "baseline": baseline and baseline - 1}
    opened = source.opened(**given | ({TITLE.keyword: series_title} if kind == "methods" else {}))
    check_writable(output, opened.inputs)
    if kind == "methods":
        from trendlab.export.methods.writing import write_methods
        from trendlab.study.analysis import Analysis
        from trendlab.study.notes import notes_of

        held = (opened.whole if every else opened.held)(specs_for(opened, specs))
        left_out = write_methods(held, opened, output, template, words.get(TITLE.keyword), paragraph)
        tell_notes(notes_of(held) if isinstance(held, Analysis) else [*opened.reading.notes, *left_out])
    elif every:
        left_out = write_report(opened.whole(specs_for(opened, specs)), output, template)
        tell_notes([*opened.reading.notes, *left_out])
    else:
        results = opened.results(specs_for(opened, specs))
        streamed = ending == ".xlsx" and is_streamed(results.study)
        write_report(results.study if streamed else results.replayed(), output, template)
        tell_notes(results.notes)
    tell(f"Wrote {output}.")
