"""The parts of a raw series."""

from __future__ import annotations

from typing import Annotated

from typer import Option

from app.cli.options import Spec, Steps
from app.cli.output import tell_notes, write_table
from app.cli.source import Source


def decompose(
    source: Source,
    steps: Steps,
    spec: Spec = None,
    next_year: Annotated[
        bool, Option("--next-year", help="Add next year's calendar and seasonal factors.")
    ] = False,
) -> None:
    """Split the series: date,value,calendar,seasonal,adjusted,trend,irregular.

    The trend is Henderson's and the adjustment is made once, unless flags or a workspace say otherwise.
    """
    from trendlab.study.decomposition import USUAL_TREND, decomposition_frame

    opened = source.opened(**steps)
    results = opened.results([spec or USUAL_TREND] if spec or opened.workspace is None else [])
    table = decomposition_frame(results, next_year, adjust=True)
    tell_notes(results.notes)
    write_table(table, "date")
