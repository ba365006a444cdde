"""Refuses data by the hour or the minute, from a glance at its first rows."""

from __future__ import annotations

from dataclasses import replace

from filters.errors import TrendlabError
from trendlab.reading.axes import find_axes
from trendlab.reading.grid import Grid
from trendlab.reading.options import ReadOptions, quoted
from trendlab.reading.periods import clock, readings

_ROWS, _COLUMNS = 500, 12


def check_not_intraday(grid: Grid, options: ReadOptions) -> None:
    top = replace(grid, cells=grid.cells[:_ROWS])
    for column, cells in enumerate(top.cells.T[:_COLUMNS]):
        stamps = [text for text in dict.fromkeys(top.texts_of(cells)) if ":" in text and clock(text)]
        days = {found for text in stamps if (found := tuple(readings(text).values()))}
        if len(stamps) < 4 or not 0 < 1.8 * len(days) <= len(stamps):
            continue
        # Times of revision may stand beside the periods.
        if not any(axis.regular and column not in axis.columns for axis in find_axes(top, options)):
            raise intraday_error(stamps[:2])


def intraday_error(stamps: list[str]) -> TrendlabError:
    return TrendlabError(
        f"The figures are by the hour or the minute ({quoted(stamps)}), and Trendlab takes at most one a "
        "day. Sum or average them to days first.",
        "intraday",
    )
