"""Finds the columns that hold dates, whole or in pieces."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from filters.calendars.calendar import MONTHS_APART, Calendar
from filters.series import Bools
from trendlab.reading import vocabulary as words
from trendlab.reading.dates import DateLine, read_dates
from trendlab.reading.grid import FEW, NUMBER, TEXT, Codes, Grid
from trendlab.reading.limits import MOST_SERIES
from trendlab.reading.options import Fate, Log, ReadOptions
from trendlab.reading.periods import FIRST_YEAR, LAST_YEAR, part_of_year, readings
from trendlab.reading.pieces import (
    MOST_DISTINCT_DATES,
    heading_above,
    in_calendar_years,
    with_later_cells,
    with_other_columns,
)

# Numbers can pass for dates by chance, so they are tried freely only in the first columns.
_FIRST_COLUMNS = 12
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True, eq=False)
class Axis:
    columns: tuple[int, ...]
    dates: DateLine
    heading: str
    numeric: bool
    """The cells could also be plain numbers."""
    purity: float = 1.0
    """Dates as a share of the column's dates and other numbers."""
    years: int = 0
    """For dates in pieces, how many cells state a year."""
    follows_periods: bool = False
    """Another column has the periods of the same rows, and these dates say when each was published."""

    @property
    def regular(self) -> bool:
        return self.dates.regularity >= 0.5

    @property
    def names_releases(self) -> bool:
        headed = words.means(self.heading, words.RELEASE, words.FLAG)
        return self.follows_periods or (self.dates.repeats > 1.5 and headed)

    @cached_property
    def rank(self) -> float:
        """Higher is more likely to be the table's time: the number of periods, less for each doubt."""
        evident = not self.numeric or words.means(self.heading, words.TIME) or self.columns[0] == 0
        doubts = (not evident) + 2 * (not self.regular) + 4 * self.names_releases
        return self.dates.distinct * self.purity * 0.3**doubts * (0.9 if self.numeric else 1)


def find_axes(grid: Grid, options: ReadOptions, crossing: Axis | None = None, least: int = 2) -> list[Axis]:
    """Columns with at `least` so many periods.

    `crossing` holds dates found the other way round, whose many lines of data need no second look.
    """
    axes = []
    used = np.flatnonzero(grid.cells[:, : 2 * MOST_SERIES].any(axis=0))
    if crossing and crossing.regular:
        used = used[~crossing.dates.dated[used] | (np.arange(len(used)) < _FIRST_COLUMNS)]
    for order, column in enumerate(used.tolist()):
        likely = _may_hold_dates(grid, column, order < _FIRST_COLUMNS)
        if likely and (axis := _axis(grid, column, options, least)):
            axes.append(axis)
    axes = [axis for axis in axes if not _borrows_parts(axis, axes, crossing)]
    return [
        replace(axis, follows_periods=True)
        if any(_publishes(axis, each) for each in axes[:_FIRST_COLUMNS])
        else axis
        for axis in axes
    ]


def _publishes(axis: Axis, periods: Axis) -> bool:
    """Whether dates are those of releases: by their heading, or as they come after their periods' ends."""
    ours, theirs = axis.dates, periods.dates
    if axis is periods or not periods.regular or words.means(periods.heading, words.RELEASE, words.FLAG):
        return False
    if theirs.frequency is None or theirs.distinct <= FEW or (ours.dated & ~theirs.dated).sum() > FEW:
        return False
    both = ours.dated & theirs.dated
    if both.sum() <= FEW:
        return False
    issued, period = (Calendar(theirs.frequency).period_dates(each.days[both]) for each in (ours, theirs))
    if words.means(axis.heading, words.RELEASE, words.FLAG):
        return not (theirs.frequency == "A" and (issued == period).all())
    soon = np.median((issued - period).astype(np.int64)) < 1000 and (issued > period).all()
    # Periods keep to the first or the last day of a month, and releases to no day.
    days = (ours.days[both] + 1 - (ours.days[both] + 1).astype("datetime64[M]")).astype(np.int64)
    ragged = len(np.unique(days)) > 2 and ours.frequency in MONTHS_APART
    evident = not periods.numeric or words.means(periods.heading, words.TIME)
    return bool(soon and evident and (ragged or theirs.repeats > 1.5 * ours.repeats))


def without_early_years(grid: Grid, log: Log) -> Grid:
    """The grid without the rows, under a heading such as "Year", that lie before the calendar begins."""
    for way in (grid, grid.turn()):
        corner = way.cells[:_FIRST_COLUMNS, :_FIRST_COLUMNS]
        for row, column in np.argwhere(way.kinds[corner] == TEXT).tolist():
            if not words.means(way.text(row, column), words.YEAR):
                continue
            years = way.point[way.cells[row + 1 :, column]]
            early, later = years < FIRST_YEAR, (years >= FIRST_YEAR) & (years <= LAST_YEAR)
            if (years[early] > 100).any() and later.sum() > FEW and not (years[early | later] % 1).any():
                rows, cells = row + 1 + np.flatnonzero(early), way.cells.copy()
                log.mark(Fate.EARLY, way, rows, slice(None))
                cells[rows] = 0
                return replace(grid, cells=cells.T if way.turned else cells)
    return grid


def _borrows_parts(axis: Axis, others: list[Axis], crossing: Axis | None) -> bool:
    """A year in a title or a margin must not date the months that belong to the table's own years."""
    if not axis.years:
        return False
    if axis.dates.distinct <= 12 + FEW and crossing and crossing.regular and crossing.dates.frequency == "A":
        return True
    return len(axis.columns) > 1 and any(
        other.columns[1:2] == axis.columns[1:2] and other.rank >= axis.rank and other.years > axis.years
        for other in others
    )


def _may_hold_dates(grid: Grid, column: int, early: bool) -> bool:
    """A quick look, because it is taken at every row and column of the file."""
    cells = grid.cells[:, column]
    kinds = grid.kinds[cells]
    numbers, texts = cells[kinds == NUMBER], cells[kinds == TEXT]
    if len(texts) > (0 if early else len(numbers)) and _date_share(grid, texts, 40 if early else 6) > 0:
        return True
    if not len(numbers):
        return False
    values = np.fmin(grid.point[numbers], grid.comma[numbers])
    if np.count_nonzero(values >= FIRST_YEAR) * 2 < len(values):
        return early and (len(texts) > len(numbers) or _date_share(grid, numbers, 6) == 1)
    slow = np.count_nonzero(np.abs(np.diff(values)) <= 1) * 2 >= len(values) - 1
    whole = np.count_nonzero(values % 1 == 0) * 2 >= len(values)
    return bool(slow or (early and (whole or len(values) < 2000))) and _date_share(grid, numbers, 6) >= 0.5


def _date_share(grid: Grid, cells: Codes, tries: int) -> float:
    # An even stride could fall in step with the rows that have no date.
    at = (np.arange(tries) * _GOLDEN % 1 * len(cells)).astype(np.intp)
    sample = grid.texts_of(cells if len(cells) <= tries else cells[at])
    return sum(bool(readings(text)) for text in sample) / len(sample)


def _axis(grid: Grid, column: int, options: ReadOptions, least: int) -> Axis | None:
    cells = grid.cells[:, column]
    codes, inverse = np.unique(cells, return_inverse=True)
    if len(codes) > MOST_DISTINCT_DATES:
        return None
    beside = grid.figures_by_row > grid.figures[:, column]
    dates = read_dates(grid.texts_of(codes), inverse, options, beside)
    if dates is None:
        return None
    dates = _without_asides(grid, dates, beside)
    dated = dates.dated
    if not dated.any():
        return None
    heading = heading_above(grid, column, int(dated.argmax()))
    is_number = grid.kinds[cells] == NUMBER
    inside = dated & beside
    numeric = bool(is_number[inside if inside.any() else dated].all())
    is_number &= beside | dated
    ways = (
        with_other_columns(grid, column, dates, options, least),
        with_later_cells(grid, column, dates, options),
    )
    if pieces := max(filter(None, ways), key=lambda way: way[1].distinct, default=None):
        return Axis(pieces[0], pieces[1], heading, numeric=False, years=int(dated.sum()))
    if dates.year_name:
        dates = in_calendar_years(dates, dates, np.arange(len(cells)), grid, options)
    if dates.distinct < least or (numeric and not _numbers_are_dates(dates, is_number, heading)):
        return None
    return Axis((column,), dates, heading, numeric, float(dated.sum() / (dated | is_number).sum()))


def _without_asides(grid: Grid, dates: DateLine, beside: Bools) -> DateLine:
    """Dates in titles and footnotes have no figures beside them, and stand apart from those that have."""
    inside = np.flatnonzero(dates.dated & beside)
    if not inside.size:
        return dates
    aside = dates.dated & ~beside
    like = dates.dated & np.isin(dates.units, np.unique(dates.units[inside]))
    stretch = np.cumsum(~like)
    aside &= ~(like & np.isin(stretch, stretch[inside]))
    aside[inside[0] : inside[-1]] = False
    # A year may head its months on a line of its own.
    for row in np.flatnonzero(aside[:-1] & (dates.units[:-1] == "A")).tolist():
        aside[row] = (
            not any(map(part_of_year, grid.texts_of(grid.cells[row + 1, :_FIRST_COLUMNS])))
            or not beside[row + 1]
        )
    days, units = np.where(aside, np.datetime64("NaT"), dates.days), np.where(aside, "", dates.units)
    return replace(dates, days=days, units=units)


def _numbers_are_dates(dates: DateLine, is_number: Bools, heading: str) -> bool:
    rows = np.flatnonzero(dates.dated)
    if len(rows) < 2 or len(rows) < 0.8 * is_number[rows[0] :].sum() or len(rows) < 0.5 * is_number.sum():
        return False
    if words.means(heading, words.TIME):
        return dates.frequency is not None
    steps = np.sign(np.diff(dates.days[rows].astype(np.int64)))
    ordered = max(np.mean(steps >= 0), np.mean(steps <= 0)) >= 0.7
    return bool(ordered and dates.regularity >= 0.6)
