"""Numbers that come without dates."""

from __future__ import annotations

import re

import numpy as np

from filters.errors import TrendlabError
from filters.series import ADJECTIVES, MOST_OBSERVATIONS, Series, parse_date
from trendlab.reading.grid import MISSING, NUMBER, TEXT, Grid
from trendlab.reading.limits import MOST_SERIES, check_count
from trendlab.reading.options import AmbiguityError, Fate, Log, ReadOptions, quoted
from trendlab.reading.periods import part_of_year, readings
from trendlab.reading.tables import Table


def undated_table(grid: Grid, options: ReadOptions, log: Log) -> Table:
    """Date the rows from `start`. A blank row between numbers counts as a period."""
    numbers = grid.kinds[grid.cells] == NUMBER
    if numbers.sum() < 2:
        raise TrendlabError(
            "No table of dates and numbers was found. Check that the file holds one.", "unreadable-file"
        )
    if numbers.any(axis=1).sum() == 1:
        grid, numbers = grid.turn(), numbers.T
    kinds = grid.kinds[grid.cells]
    columns = np.flatnonzero(numbers.sum(axis=0) * 2 >= numbers.sum(axis=0).max())
    first, last = np.flatnonzero(numbers[:, columns].any(axis=1))[[0, -1]]
    while first and (kinds[first - 1, columns] == MISSING).all():
        first -= 1
    if options.layout != "undated":
        _check_no_dates(grid, int(first), int(last))
    check_count(len(columns), MOST_SERIES, "series")
    check_count(int(last + 1 - first), MOST_OBSERVATIONS, "observations in a series")
    if not options.start:
        raise AmbiguityError(
            "The numbers have no dates. Give the first period (such as 2020-01) and the frequency.",
            "start",
            [],
        )
    if not options.frequency:
        raise AmbiguityError(
            "The numbers have no dates. Give the frequency too.", "frequency", list(ADJECTIVES)
        )
    rows = np.arange(first, last + 1)
    series = Series.regular(np.zeros(len(rows)), str(parse_date(options.start)), options.frequency)
    if series.dates[-1] > np.datetime64("9999-01-01"):
        raise TrendlabError(
            "The dates would run past the year 9999. Choose a higher frequency.", "unreadable-file"
        )
    log.guess("layout", "undated")
    log.note(
        "dates-given",
        f"The file has no dates; its numbers were dated {series.label(0)} to {series.label(-1)}.",
    )
    unit = options.frequency if len(options.frequency) == 1 else "D"
    counts = [at for at in columns[:1] if (np.diff(grid.point[grid.cells[rows, at]]) == 1).all()]
    columns = columns[1:] if counts and len(columns) > 1 else columns
    header = np.flatnonzero((kinds[:first, columns] == TEXT).any(axis=1))[-1:].tolist()
    log.mark_block(Fate.LABEL, grid, header, columns)
    log.mark_block(Fate.NO_SERIES, grid, rows, counts)
    return Table(grid, rows, columns, header, int(columns[0]), series.dates, np.full(len(rows), unit))


def _check_no_dates(grid: Grid, first: int, last: int) -> None:
    """Dates in a spelling that we do not know must not be overwritten with invented ones."""
    body = grid.cells[first : last + 1]
    lines = [body[:, at] for at in range(min(body.shape[1], 5))] + [grid.cells[max(first - 1, 0)]] * (
        body.shape[1] > len(body)
    )
    for line in lines:
        texts = grid.texts_of(line[grid.kinds[line] == TEXT][:50])
        timely = [text for text in texts if re.search(r"\d", text) or _names_month(text)]
        if len(timely) > 1 and len(set(timely)) == 1 and readings(timely[0]):
            raise AmbiguityError(
                f"Every row has the same date, {quoted(timely)}, so the table holds no series. "
                "Give figures for several periods, or choose the undated layout.",
                "layout",
                ["undated"],
            )
        if len(timely) > 1 and 2 * len(timely) >= min(len(line), 50):
            raise AmbiguityError(
                f"No dates were recognised in cells such as {quoted(timely[:1])}. Give their pattern, "
                "such as M%Y%m, or choose the undated layout and give the first period.",
                "layout",
                ["undated"],
            )


def _names_month(text: str) -> bool:
    part = part_of_year(text)
    return part is not None and part.unit != "A"
