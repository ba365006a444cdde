"""A file to take away: the brief, or the workbook."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from app.cli.options import Flags, Scoring, Specs
from app.cli.output import tell
from app.cli.running import results_of
from app.cli.source import Source
from filters.errors import TrendlabError
from trendlab.settings.presentation import ANNEX, TITLE

_LONGEST_TITLE = 300


def report(
    source: Source,
    steps: Scoring,
    words: Annotated[dict[str, Any], Flags((ANNEX, TITLE))],
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help="Ends in .html or .xlsx.")],
    specs: Specs = None,
) -> None:
    """Write the first filter's brief (.html), or a workbook of all (.xlsx)."""
    from trendlab.engine.workspace import SLOTS
    from trendlab.export.files import check_writable, write_file
    from trendlab.export.report import report as brief
    from trendlab.export.workbook import workbook

    write = {".html": brief, ".xlsx": workbook}.get(Path(output).suffix.lower())
    if write is None:
        raise TrendlabError(
            f"'{Path(output).name}' does not end in .html or .xlsx. Choose one of those endings.",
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
    check_writable(output, source.source)
    with results_of(source, specs, steps | words) as results:
        write_file(output, write(results.replayed()))
    tell(f"Wrote {output}.")
