"""Reads the cells that the user, or a file's own format, points at. Nothing about the layout is guessed."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from filters.errors import TrendlabError
from filters.series import Bools, Ints
from trendlab.reading import vocabulary as words
from trendlab.reading.axes import Axis, without_early_years
from trendlab.reading.columns import given_roles
from trendlab.reading.dates import DateLine
from trendlab.reading.grid import NUMBER, TEXT, Grid, carried
from trendlab.reading.layouts import Observations, observations
from trendlab.reading.limits import MOST_SERIES, check_count
from trendlab.reading.options import POINT, AmbiguityError, Fate, Log, ReadOptions, quoted
from trendlab.reading.period_grids import with_days_joined, with_weeks_joined
from trendlab.reading.periods import part_of_year, readings
from trendlab.reading.pieces import dates_in
from trendlab.reading.ranges import OPEN, Block, blocks, cell_name
from trendlab.reading.tables import Table, check_strays
from trendlab.reading.undated import undated_table

_MOST_LANDMARKS, _MOST_DATE_LINES = 40, 4
_FLAGS = r"[a-z]{0,3}|\W*\w?\W*"


@dataclass(frozen=True)
class _Ranges:
    """What was pointed at, on a grid that is turned so that the dates run down."""

    grid: Grid
    dates: list[Block]
    values: list[Block]
    names: list[Block]

    def turn(self) -> _Ranges:
        turned = ([each.turn() for each in part] for part in (self.dates, self.values, self.names))
        return _Ranges(self.grid.turn(), *turned)

    def columns(self, part: list[Block]) -> list[int]:
        """The columns of those blocks that share the values' rows."""
        beside = [each for each in part if any(map(each.shares_rows, self.values))]
        width = self.grid.cells.shape[1]
        return list(dict.fromkeys(at for each in beside for at in range(each.left, min(each.right, width))))

    def rows(self, part: list[Block]) -> list[int]:
        """The rows of those blocks that stand over or under the values."""
        return self.turn().columns([each.turn() for each in part])

    @property
    def top(self) -> int:
        return min(each.top for each in self.values)

    @property
    def header(self) -> list[int]:
        """The rows pointed at, after those whose captions say how the dates and numbers are written."""
        rows, dates = sorted(self.rows(self.names + self.dates)), self.columns(self.dates)[:1]
        first = min((each.top for each in self.dates if self.columns([each])), default=0)
        top = min(self.top, first)
        above = [row for row in range(max(top - _MOST_LANDMARKS, 0), top) if row not in rows]
        surveyed = [row for row in above[:-1] if words.means(self.grid.text(row, dates[0]), words.COLLECTION)]
        return surveyed + above[-1:] + rows

    def alone(self, bottom: int = OPEN) -> Grid:
        """The grid without its other cells, but for the captions of the names and of the dates."""
        whole, cells = self.grid.cells, np.zeros_like(self.grid.cells)
        for each in (*self.dates, *self.values, *self.names):
            cells[each.at] = whole[each.at]
        header, dates = self.header, self.columns(self.dates)
        captions = np.ix_(np.array(header, np.intp), np.array(dates[:1] + self.columns(self.names), np.intp))
        cells[captions] = np.where(self.grid.kinds[whole[captions]] == TEXT, whole[captions], 0)
        kept = cells[header]
        cells[bottom:] = 0
        cells[header] = kept
        return replace(self.grid, cells=cells)


def pointed(grid: Grid, options: ReadOptions, log: Log) -> list[Observations]:
    """The series in the ranges `dates`, `values` and `names` of the options."""
    ranges, early = _with_year_above(_oriented(grid, options)), Log()
    log.mark(Fate.NOT_POINTED, grid, slice(None), slice(None))
    log.landmarks = _landmarks(ranges)
    if not ranges.dates:
        bare, undated = replace(ranges, names=[]).alone(), options.model_copy(update={"layout": "undated"})
        table = undated_table(bare, undated, log)
        ranges = ranges.turn() if table.grid.turned else ranges
        return observations(replace(table, grid=ranges.alone(), header=ranges.header), options, log)
    ranges = replace(ranges, grid=without_early_years(ranges.grid, early))
    log.marks += [mark for mark in early.marks if mark.rows.max() >= ranges.top]
    log.guess("layout", "dates-across" if ranges.grid.turned else "dates-down")
    table, keys = _table(ranges, options, log), len(ranges.columns(ranges.names))
    crossing, count = ranges.rows(ranges.dates), len(table.columns) - keys
    table = replace(table, may_be_grid=bool(crossing) or _names_are_periods(table, keys, options))
    reading = options.model_copy(update={"frequency": options.frequency or {12: "M", 4: "Q"}.get(count)})
    found = observations(table, reading, log, given_roles(table, keys, options, log))
    if crossing:
        found = _folded(found, table, options, log)
    titles = [each for each in ranges.names if not ranges.columns([each]) and not ranges.rows([each])]
    texts = [text for each in titles for text in ranges.grid.texts_of(ranges.grid.cells[each.at].ravel()[:5])]
    return [_titled(each, " ".join(filter(None, texts))) for each in found]


def _names_are_periods(table: Table, keys: int, options: ReadOptions) -> bool:
    """Names such as Jan or Q1 can only be parts of a year, but regions are numbered 1 to 12 too."""
    if table.grid.stated or options.frequency == "A" or not table.header:
        return False
    names = table.grid.texts_of(table.grid.cells[table.header[-1], table.columns[keys:]])
    parts = [name for name in names[:60] if name.lower() not in words.ROMAN and part_of_year(name)]
    return bool(options.frequency) or len(parts) > len(names[:60]) / 2


def _refusal(text: str) -> TrendlabError:
    return TrendlabError(text, "unreadable-file", POINT)


def _oriented(grid: Grid, options: ReadOptions) -> _Ranges:
    ranges = _Ranges(grid, *(blocks(getattr(options, name), name) for name in ("dates", "values", "names")))
    if not ranges.values:
        raise AmbiguityError("Point at the values too.", "values")
    if not ranges.dates and not options.start:
        raise AmbiguityError("Point at the dates too, or give the first period.", "dates")
    for each in ranges.dates + ranges.names:
        if any(each.shares_rows(other) and each.shares_columns(other) for other in ranges.values):
            kind = "dates" if each in ranges.dates else "names"
            raise _refusal(f"The {kind} and the values share some cells. Point at each without the other.")
    if not any((grid.kinds[grid.cells[each.at]] == NUMBER).any() for each in ranges.values):
        height, width = grid.cells.shape
        end = f"; the sheet ends at {cell_name(height - 1, width - 1)}" if height else ""
        raise _refusal(f"There are no numbers in {quoted([options.values or ''])}{end}. Point at the values.")
    ways = [each for each in (ranges, ranges.turn()) if each.columns(each.dates)]
    if ranges.dates and not ways:
        raise _refusal("The dates lie neither beside the values nor above them. Point at both in one table.")
    # In a grid of years by months, the years lead.
    return max(ways, key=_count_dates, default=ranges)


def _with_year_above(ranges: _Ranges) -> _Ranges:
    """A range that begins at a bare month takes in the year that heads it, lest it be a year out."""
    if len(ranges.dates) != 1 or len(ranges.columns(ranges.dates)) != 1:
        return ranges
    (dates,), grid = ranges.dates, ranges.grid
    texts = grid.texts_of(grid.cells[max(dates.top - 13, 0) : dates.top + 1, dates.left])[::-1]
    steps = next((at for at, text in enumerate(texts) if not part_of_year(text)), 0)
    if not steps or not readings(texts[steps]):
        return ranges
    return replace(ranges, dates=[dates._replace(top=dates.top - steps)])


def _count_dates(ranges: _Ranges) -> int:
    cells = ranges.grid.cells[ranges.top : ranges.top + 3, ranges.columns(ranges.dates)[:_MOST_DATE_LINES]]
    return sum(bool(readings(text)) for text in ranges.grid.texts_of(cells.ravel()))


def _landmarks(ranges: _Ranges) -> dict[str, str]:
    """The cells just before the first dates and values, by which a later file shows that they have moved.

    Figures and dates change from one release to the next, so only their kind counts.
    """
    grid, top = ranges.grid, ranges.top
    rows = [row for row in dict.fromkeys([*ranges.rows(ranges.names), top - 1]) if row >= 0]
    columns = ranges.columns(ranges.dates + ranges.values)[:_MOST_LANDMARKS]
    marks = {}
    for row, column in [(row, column) for row in rows[:_MOST_DATE_LINES] for column in columns]:
        text = grid.text(row, column)
        figure = grid.kinds[grid.cells[row, column]] == NUMBER or readings(text)
        marks[cell_name(row, column, grid.turned)] = (
            "a date or a number" if figure else quoted([text]) if text else "nothing"
        )
    return marks


def _table(ranges: _Ranges, options: ReadOptions, log: Log) -> Table:
    of_dates, keys, of_values = map(ranges.columns, (ranges.dates, ranges.names, ranges.values))
    if len(of_dates) > _MOST_DATE_LINES:
        raise _refusal("A date has at most four parts, such as a year beside a month. Point at fewer cells.")
    check_count(len(of_values) + len(keys), MOST_SERIES + _MOST_DATE_LINES, "series")
    header = ranges.header
    bottom = min(max(each.bottom for each in ranges.values), len(ranges.grid.cells))
    dates = _dates(ranges, bottom, options)
    if all(each.bottom == OPEN for each in ranges.values) and (end := _end(ranges, dates, log)) < bottom:
        bottom, dates = end, _dates(ranges, end, options)
    if dates.doubt:
        raise dates.doubt
    grid = ranges.alone(bottom)
    numbered = (grid.kinds[grid.cells[:, of_values]] == NUMBER).any(axis=1)
    numbered[header] = False
    if keys:
        # A date may be written once for several rows.
        source = np.where(numbered & ~grid.cells[:, of_dates].any(axis=1), carried(dates.dated), -1)
        source = np.where(source < 0, np.arange(len(source)), source)
        dates = replace(dates, days=dates.days[source], units=dates.units[source])
    dates = _with_decembers(dates, numbered, log)
    figures = np.flatnonzero(dates.dated & numbered)
    if not figures.size:
        raise _refusal("No number stands beside a date. Point at the dates and the values of one table.")
    rows = np.flatnonzero(dates.dated[: figures[-1] + 1])
    if not options.skip_undated:
        check_strays(grid, Axis(tuple(of_dates), dates, "", False), numbered & ~dates.dated, figures)
    log.mark_block(Fate.UNDATED, grid, np.flatnonzero(numbered & ~dates.dated), of_values)
    log.mark_block(Fate.DATE, grid, np.arange(ranges.top, bottom), of_dates)
    log.mark_block(Fate.LABEL, grid, header, of_values)
    log.add_notes(dates.notes)
    _tell_of_more(ranges, int(figures[-1]), bottom, log)
    columns = np.array(keys + [at for at in of_values if grid.cells[rows, at].any()], np.intp)
    return Table(
        grid, rows, columns, header, of_dates[0], dates.days[rows], dates.units[rows], "", dates.year_name
    )


def _dates(ranges: _Ranges, bottom: int, options: ReadOptions) -> DateLine:
    grid, columns = ranges.alone(bottom), ranges.columns(ranges.dates)
    grid.cells[ranges.header] = 0
    headings = [ranges.grid.text(ranges.top - 1, at) if ranges.top else "" for at in columns]
    dates = dates_in(grid, columns, headings, options)
    if dates is not None and dates.dated.any():
        return dates
    filled = np.flatnonzero(grid.cells[:, columns].any(axis=1))
    if not filled.size:
        raise _refusal(f"The cells {quoted([options.dates or ''])} are empty. Point at the dates.")
    row = int(filled[min(1, len(filled) - 1)])
    text = " ".join(grid.texts_of(grid.cells[row, columns])).strip()
    fault = (
        f"does not fit the pattern {quoted([options.date_format])}" if options.date_format else "is no date"
    )
    raise AmbiguityError(
        f"{quoted([text])} in {cell_name(row, columns[0], grid.turned)} {fault}"
        f"{'' if options.date_format else ' that Trendlab knows'}. Point at the dates, or give their "
        "pattern, such as M%Y%m.",
        "date_format",
    )


def _end(ranges: _Ranges, dates: DateLine, log: Log) -> int:
    """The row at which an open range stops: where the dates break off and another table begins."""
    grid, of_values = ranges.grid, ranges.columns(ranges.values)
    of_dates, keys = ranges.columns(ranges.dates), ranges.columns(ranges.names)
    kinds = grid.kinds[grid.cells[:, of_values]]
    numbered = (kinds == NUMBER).any(axis=1)
    rows = np.flatnonzero(dates.dated & numbered)
    if not rows.size:
        return len(numbered)
    runs = np.split(rows, np.flatnonzero(np.diff(np.cumsum(~dates.dated)[rows])) + 1)
    own = {grid.cells[row, of_values].tobytes() for row in range(max(ranges.top - 5, 0), ranges.top + 1)}
    names = (
        grid.cells[carried(np.count_nonzero(grid.cells[:, keys], axis=1) > 0)][:, keys]
        if keys
        else grid.cells[:, :0]
    )

    def periods(run: Ints) -> set[object]:
        return set(
            zip(dates.days[run].tolist(), dates.units[run].tolist(), map(bytes, names[run]), strict=True)
        )

    seen = periods(runs[0])
    for before, run in pairwise(runs):
        between = np.arange(before[-1] + 1, run[0])
        between = between[~dates.dated[between] & ~numbered[between]]
        worded = between[(kinds[between] == TEXT).any(axis=1)]
        headings = [
            grid.cells[row, of_values] for row in worded if _is_heading(grid, row, of_values, of_dates)
        ]
        titled = bool(headings) or (grid.kinds[grid.cells[np.ix_(between, of_dates)]] == TEXT).any()
        again = 2 * len(periods(run) & seen) > len(run) or (bool(headings) and bool(periods(run) & seen))
        unlike = titled and dates.units[run[0]] != dates.units[before[-1]]
        apart = bool(headings) and not dates.adjoin(int(before[-1]), int(run[0])) and not keys
        if again or unlike or apart or any(line.tobytes() not in own for line in headings):
            if not again:
                place, following = grid.place(int(before[-1])), grid.place(int(run[0]))
                text = f"The table was taken to end at {place}, and another to begin at {following}."
                log.note("table-end", text)
            return int(before[-1]) + 1
        seen |= periods(run)
    return len(numbered)


def _is_heading(grid: Grid, row: int, of_values: list[int], of_dates: list[int]) -> bool:
    """As against a line of flags such as "p", which has no caption."""
    texts = grid.texts_of(grid.cells[row, of_values[:50]])
    return bool(grid.cells[row, of_dates].any()) or not all(re.fullmatch(_FLAGS, text) for text in texts)


def _with_decembers(dates: DateLine, numbered: Bools, log: Log) -> DateLine:
    """Tables of stocks may write the year for its December, between November and January."""
    rows = np.flatnonzero(dates.dated & numbered)
    months, units = dates.days[rows].astype("datetime64[M]"), dates.units[rows]
    inner = (units[1:-1] == "A") & (units[:-2] == "M") & (units[2:] == "M")
    inner &= (months[:-2] == months[1:-1] + 10) & (months[2:] == months[1:-1] + 12)
    at = rows[1:-1][inner]
    decembers = (dates.days[at].astype("datetime64[M]") + 11).astype("datetime64[D]")
    # One such year may be a total beside a missing December.
    if len(at) < max(2, np.sum(units[1:-1] == "A") / 2) or np.isin(decembers, dates.days).any():
        return dates
    days, kinds = dates.days.copy(), dates.units.copy()
    days[at], kinds[at] = decembers, "M"
    log.note("dates-guessed", "Years that stand between November and January were read as December.")
    return replace(dates, days=days, units=kinds)


def _tell_of_more(ranges: _Ranges, last: int, bottom: int, log: Log) -> None:
    """A range with a fixed end would leave out next month's figure."""
    grid = ranges.grid
    if last + 1 == bottom < len(grid.cells) and all(each.bottom < OPEN for each in ranges.values):
        following = grid.cells[bottom, ranges.columns(ranges.values)]
        labels = grid.texts_of(grid.cells[bottom, ranges.columns(ranges.dates)])
        parts = filter(None, map(part_of_year, labels))
        dated = re.search("[0-9]", "".join(labels)) or any(part.unit != "A" for part in parts)
        if dated and (grid.kinds[following] == NUMBER).any():
            text = f"The numbers go on in {grid.place(bottom)}, beyond the cells that were pointed at."
            log.note("left-out", f"{text} Leave the ranges open to take them in.")


def _folded(found: list[Observations], table: Table, options: ReadOptions, log: Log) -> list[Observations]:
    """With dates both beside and above the values, each column must be a part of its row's period."""
    for frequency, join in (("W", with_weeks_joined), ("D", with_days_joined)):
        found = join(found, options.model_copy(update={"frequency": options.frequency or frequency}), log)
    if any(each.columns is not None and len(set(each.columns.tolist())) == 1 for each in found):
        raise _refusal(
            f"The dates in {table.grid.place(table.header[-1])} are not months, quarters, weeks or days. "
            "If they tell series or releases apart, point at them as names."
        )
    return found


def _titled(each: Observations, title: str) -> Observations:
    """A name that stands apart from the values, such as the table's title, is for all of them."""
    old = each.naming
    name = f"{old.name} ({title})" if old.name else title
    return replace(each, naming=replace(old, name=name, label=name)) if title else each
