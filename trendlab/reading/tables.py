"""Cuts a sheet into tables: dated rows under their headings, side by side or one above another."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from filters.calendars.calendar import Calendar, YearName
from filters.errors import Remedy, TrendlabError
from filters.series import Bools, Dates, Ints
from trendlab.reading import vocabulary as words
from trendlab.reading.axes import Axis
from trendlab.reading.dates import Units
from trendlab.reading.grid import FEW, NUMBER, TEXT, Codes, Grid, carried
from trendlab.reading.limits import MOST_SERIES, check_count
from trendlab.reading.options import POINT, AmbiguityError, Fate, Log, ReadOptions, quoted
from trendlab.reading.periods import FIRST_YEAR

_MOST_HEADER_ROWS = 40


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    rows: Ints
    columns: Ints
    """Every column but those of the dates."""
    header: list[int]
    date_column: int
    days: Dates
    units: Units
    section: str = ""
    """The line of text that introduces this table."""
    year_name: YearName = ""
    may_be_grid: bool = True
    """Whether its columns may be the months or quarters of each row's year."""

    @property
    def cells(self) -> Codes:
        return self.grid.cells[np.ix_(self.rows, self.columns)]

    def heading(self, column: int) -> str:
        """The text nearest above a column."""
        texts = (self.grid.text(row, column) for row in reversed(self.header))
        return next(filter(None, texts), "")


def find_tables(grid: Grid, axes: list[Axis], options: ReadOptions, log: Log) -> list[Table]:
    tables = []
    for axis, columns in _side_by_side(grid, axes):
        found = _stacked(grid, axis, _without_margins(grid, axis, columns), options, log)
        if found:
            if axis.dates.doubt and not any(_settles(each, axis) for each in axes):
                raise axis.dates.doubt
            if axis.dates.style in ("dmy", "mdy", "ymd"):
                log.guess("date_order", axis.dates.style)
            log.add_notes(axis.dates.notes)
            for each in axes:
                if each is axis or _restates(each, axis):
                    log.mark_block(Fate.DATE, grid, np.flatnonzero(each.dates.dated), each.columns)
                    log.mark_block(Fate.DATE, grid, np.flatnonzero(_year_rows(grid, each)), each.columns[:1])
        tables += found
    return tables


def _side_by_side(grid: Grid, axes: list[Axis]) -> list[tuple[Axis, Ints]]:
    """Each column of values belongs to the nearest dates on its left."""
    main = max(axes, key=lambda axis: axis.rank)
    peers = [axis for axis in axes if axis is main or _is_peer(axis, main)]
    of_dates = [column for axis in peers for column in axis.columns]
    has_numbers = np.flatnonzero((grid.kinds == NUMBER)[grid.cells].any(axis=0))
    of_values = np.setdiff1d(has_numbers, of_dates)
    leaders: list[Axis] = []
    for axis in peers:
        if leaders and np.ptp(np.searchsorted(of_values, [leaders[-1].columns[0], axis.columns[0]])) == 0:
            leaders[-1] = max(leaders[-1], axis, key=lambda each: each.rank)
        else:
            leaders.append(axis)
    starts = [min(axis.columns) for axis in leaders]
    if len(leaders) > 1 and not (of_values > starts[-1]).any():
        leaders, starts = (
            ([main], [min(main.columns)]) if leaders[-1] is main else (leaders[:-1], starts[:-1])
        )
    # Numbers above a row of dates are titles or codes; those left of a column of dates can be data.
    edges = [starts[0] if grid.turned else 0, *starts[1:], grid.cells.shape[1]]
    free = np.asarray(grid.cells.any(axis=0)).reshape(-1)
    twins = [each for each in axes if any(_restates(each, leader) for leader in leaders)]
    dating = leaders + twins + [each for each in peers if not each.numeric]
    free[[column for axis in dating for column in axis.columns]] = False
    return [
        (axis, left + np.flatnonzero(free[left:right]))
        for axis, (left, right) in zip(leaders, pairwise(edges), strict=True)
    ]


def _year_rows(grid: Grid, axis: Axis) -> Bools:
    """Rows that hold a year and nothing else, above its months."""
    return np.asarray((grid.figures_by_row <= 1) & (grid.point[grid.cells[:, axis.columns[0]]] >= FIRST_YEAR))


def _restates(axis: Axis, leader: Axis) -> bool:
    """The same periods in another spelling, such as the year beside its last day."""
    both = axis.dates.dated & leader.dates.dated
    frequency = axis.dates.frequency
    if axis is leader or frequency is None or both.sum() < max(0.9 * leader.dates.dated.sum(), 2):
        return False
    ours, theirs = (Calendar(frequency).period_dates(each.dates.days[both]) for each in (axis, leader))
    return bool((ours == theirs).all())


def _settles(other: Axis, axis: Axis) -> bool:
    """Whether another column, such as a decimal year, shows the frequency that was in doubt."""
    doubt, same = axis.dates.doubt, other.dates.frequency == axis.dates.frequency
    asked = isinstance(doubt, AmbiguityError) and doubt.option == "frequency"
    return asked and same and not other.dates.doubt and _restates(other, axis)


def _without_margins(grid: Grid, axis: Axis, columns: Ints) -> Ints:
    """The table's own columns: not those of a few notes or stray numbers to either side of it."""
    kinds = grid.kinds[grid.cells[:, columns]]
    rows = np.flatnonzero(axis.dates.dated & (kinds == NUMBER).any(axis=1))
    if len(rows) < 2:
        return columns
    filled = np.count_nonzero(kinds[rows], axis=0)
    full = 3 * filled >= filled.max()
    inner = np.append(columns[full], axis.columns)
    heads = grid.cells[max(rows[0] - _MOST_HEADER_ROWS, 0) : rows[0]] > 0
    # The table's headings stand over most of its full columns, which titles and notes do not.
    covered = heads[:, columns[full]].sum(axis=1)
    heads = heads[(2 * covered > full.sum()) & (covered == covered.max(initial=0))][-1:]
    headed = heads.any(axis=0)
    reach = grid.cells[rows].any(axis=0) | headed
    attached = np.zeros(len(reach), np.bool_)
    attached[inner.min() : inner.max() + 1] = True
    for column in range(inner.max() + 1, len(reach)):
        # A number over a few others is one more stray.
        named = headed[column] and (grid.turned or (grid.kinds[grid.cells[: rows[0], column]] == TEXT).any())
        attached[column] = attached[column - 1] and reach[column] and (named or not heads.size)
    for column in range(inner.min() - 1, -1, -1):
        attached[column] = attached[column + 1] and (headed[column] or grid.cells[rows[0], column] > 0)
    beyond = np.flatnonzero(columns > inner.max())
    attached[columns[beyond]] &= ~_are_strays(kinds[np.ix_(rows, beyond)] == NUMBER)
    series = headed[columns] & ((kinds[rows] == NUMBER).sum(axis=0) > FEW)
    return np.asarray(columns[attached[columns] | series | ((kinds[rows] == NUMBER).sum(axis=0) > 3 * FEW)])


def _are_strays(numbers: Bools) -> Bools:
    """The columns of a long table whose few numbers neither follow one another nor come at even steps."""
    counts = numbers.sum(axis=0)
    few = (counts > 0) & (counts <= FEW) & (len(numbers) > 3 * FEW)
    orderly = np.zeros_like(few)
    for at in np.flatnonzero(few & (counts > 1)):
        steps = np.diff(np.flatnonzero(numbers[:, at]))
        orderly[at] = (steps == (steps[0] if len(steps) > 1 else 1)).all()
    # A triangle of releases narrows to a single number.
    return np.asarray(few & ~orderly & ~((counts == 1) & orderly.any()))


def _is_peer(axis: Axis, main: Axis) -> bool:
    """Another table's dates, as against a release date or values that happen to count upwards."""
    if not axis.regular or axis.names_releases or axis.purity < 0.6:
        return False
    if axis.dates.repeats > 1.5 * main.dates.repeats:
        return False
    alike = main.numeric and (axis.dates.style, axis.dates.frequency) == (
        main.dates.style,
        main.dates.frequency,
    )
    return not axis.numeric or alike or words.means(axis.heading, words.TIME)


def _stacked(grid: Grid, axis: Axis, columns: Ints, options: ReadOptions, log: Log) -> list[Table]:
    kinds = grid.kinds[grid.cells[:, columns]]
    has_number, has_text = (kinds == NUMBER).any(axis=1), (kinds == TEXT).any(axis=1)
    labelled = grid.cells[:, list(axis.columns)].any(axis=1)
    of_values = (kinds[axis.dates.dated] == NUMBER).any(axis=0)
    has_value = (kinds[:, of_values] == NUMBER).any(axis=1)
    days, units = _with_merged_dates(axis, has_value & has_text & ~labelled)
    span = _states_span(grid, axis, days)
    days, has_number = np.where(span, np.datetime64("NaT"), days), has_number & ~span
    dated = ~np.isnat(days)
    if not (dated & has_number).any():
        return []
    interrupts = ~dated & (labelled | has_text)
    rows = np.flatnonzero(dated)
    runs = np.split(rows, np.flatnonzero(np.diff(np.cumsum(interrupts)[rows])) + 1)
    runs = [run for run in runs if has_number[run].any()]
    blocks: list[tuple[Table, list[Ints]]] = []
    seen: set[tuple[object, str]] = set()
    top = int(span.argmax()) + 1 if span.any() else 0
    for run in runs:
        periods = set(zip(days[run].tolist(), units[run].tolist(), strict=True))
        table = _headed(
            Table(grid, run, columns, [], axis.columns[0], days, units, "", axis.dates.year_name), top, kinds
        )
        again = 2 * len(periods & seen) > len(periods) > 1 and not _has_keys(kinds[run])
        if not blocks or again or _is_another(table, *blocks[-1], axis, kinds):
            blocks.append(
                (table if table.header or not blocks else replace(table, header=blocks[-1][0].header), [])
            )
            check_count(len(blocks), MOST_SERIES, "series")
            seen = set()
        elif table.header and table.section not in ("", blocks[-1][0].section):
            text = (
                f"The table under {quoted([table.section])} was read as a further page of the one before it."
            )
            log.note("joined", f"{text} If it is another, point at the cells of either.", POINT)
        blocks[-1][1].append(run)
        seen |= periods
        top = int(run[-1]) + 1
    stray = has_number & ~dated
    if not options.skip_undated:
        check_strays(grid, axis, stray, rows[has_number[rows]], (runs[0][0], runs[-1][-1]))
    log.mark_block(Fate.UNDATED, grid, np.flatnonzero(stray & labelled | stray & _within(dated)), columns)
    for table, parts in blocks:
        log.mark_block(Fate.UNUSED, grid, np.concatenate(parts), columns)
        log.mark_block(Fate.LABEL, grid, table.header, [*axis.columns, *columns])
    joined = [(table, np.concatenate(parts)) for table, parts in blocks]
    return [_checked_widths(replace(table, rows=at, days=days[at], units=units[at])) for table, at in joined]


def _states_span(grid: Grid, axis: Axis, days: Dates) -> Bools:
    """A first line of "1948 2024", as NOAA's grids have, gives the years that follow and no figure."""
    rows = np.flatnonzero(~np.isnat(days))
    found = np.zeros(len(days), np.bool_)
    if len(rows) > 2 and axis.dates.frequency == "A" and days[rows[0]] == days[rows[1]]:
        line = grid.cells[rows[0]]
        found[rows[0]] = grid.texts_of(line[line > 0]) == [str(days[at])[:4] for at in (rows[0], rows[-1])]
    return found


def _within(rows: Bools) -> Bools:
    return np.asarray(np.logical_or.accumulate(rows) & np.logical_or.accumulate(rows[::-1])[::-1])


def check_strays(
    grid: Grid, axis: Axis, stray: Bools, dated: Ints, ends: tuple[int, int] | None = None
) -> None:
    """Refuses rows of numbers without dates, unless they look like totals or notes."""
    _check_unreadable_dates(grid, axis, stray, *(ends or (int(dated[0]), int(dated[-1]))))
    _check_undated(grid, axis, stray, dated)


def _check_undated(grid: Grid, axis: Axis, stray: Bools, dated: Ints) -> None:
    """Many rows of numbers without dates are data in a spelling that we do not know, not totals or notes."""
    rows = np.flatnonzero(stray)
    labels = [" ".join(grid.texts_of(grid.cells[row, list(axis.columns)])).strip() for row in rows[:2000]]
    between = (rows > dated[0]) & (rows < dated[-1])
    # Totals repeat one label, and notes have many outlines.
    inner = [label for label, inside in zip(labels, between, strict=False) if inside]
    varied = len(set(inner)) > 1 or inner[:1] == [""]
    outlines = Counter(_outline(label) for label in labels if re.search(r"\d.*\d", label))
    outline, alike = outlines.most_common(1)[0] if outlines else ("", 0)
    if varied and between.sum() >= max(0.6 * len(dated), FEW):
        at = int(between.argmax())
    elif alike >= max(len(dated) / 8, 2 * FEW):
        at = [_outline(label) for label in labels].index(outline)
    else:
        return
    shown = f" ({quoted([labels[at]])})" if labels[at:][:1] and labels[at] else ""
    raise AmbiguityError(
        f"{len(rows):,} {'columns' if grid.turned else 'rows'} of numbers have no date that Trendlab knows, "
        f"such as {grid.place(rows[at])}{shown}. Give the pattern of their dates, "
        "or choose to skip them.",
        "skip_undated",
        ["true"],
    )


def _has_keys(kinds: Codes) -> bool:
    return bool((kinds == TEXT).all(axis=0).any())


def _with_merged_dates(axis: Axis, unlabelled: Bools) -> tuple[Dates, Units]:
    """A date written once for several rows (men, women) belongs to them all."""
    dates = axis.dates
    source = carried(dates.dated)
    follows = unlabelled & (source >= 0)
    if 2 * follows.sum() < dates.dated.sum():
        return dates.days, dates.units
    source = np.where(follows, source, np.arange(len(source)))
    return dates.days[source], dates.units[source]


def _headed(table: Table, top: int, kinds: Codes) -> Table:
    """Add the rows just above the data that have something over its numbers."""
    grid, first = table.grid, int(table.rows[0])
    numeric = table.columns[(kinds[table.rows] == NUMBER).any(axis=0)]
    header: list[int] = []
    section = ""
    while first > top and not grid.cells[first - 1].any():
        first -= 1
    for row in range(first - 1, max(top, first - _MOST_HEADER_ROWS) - 1, -1):
        filled = grid.cells[row][grid.cells[row] > 0]
        if grid.cells[row, numeric].any():
            header.append(row)
        elif filled.size:
            section = section or grid.texts[filled[0]]
        elif len(header) == 1 and not grid.turned:
            # Rows of metadata may have blanks among them; a lone heading has only titles above it.
            above = grid.cells[max(top, row - 1)]
            section = section or next(filter(None, grid.texts_of(above[:3])), "")
            break
    return replace(table, header=header[::-1], section=section if re.search(r"[^\W_]", section) else "")


def _is_another(table: Table, previous: Table, runs: list[Ints], axis: Axis, kinds: Codes) -> bool:
    """Under a title of its own, only a table that carries straight on is a further page of the last."""
    last, first = int(runs[-1][-1]), int(table.rows[0])
    if table.section and table.section != previous.section and not _has_keys(kinds[table.rows]):
        unlike = table.units[first] not in table.units[np.concatenate(runs)]
        if unlike or (table.header and not axis.dates.adjoin(last, first)):
            return True
    return _has_new_header(table, previous, kinds)


def _has_new_header(table: Table, previous: Table, kinds: Codes) -> bool:
    if not table.header or not previous.header:
        return False
    grid, row = table.grid, table.header[-1]
    numeric = kinds[table.rows[0]] == NUMBER
    names = grid.cells[row, table.columns[numeric]]
    repeated = any(np.array_equal(names, grid.cells[old, table.columns[numeric]]) for old in previous.header)
    is_flags = not grid.cells[row, table.date_column] and all(len(name) <= 3 for name in grid.texts_of(names))
    return bool((grid.kinds[names] == TEXT).all()) and not repeated and not is_flags


def _outline(text: str) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d", "9", text))


def _check_unreadable_dates(grid: Grid, axis: Axis, stray: Bools, first: int, last: int) -> None:
    """A mistyped date at either end would otherwise shorten the series without leaving a gap."""

    def label(row: int) -> str:
        return " ".join(grid.text(row, column) for column in axis.columns).strip()

    outlines = {_outline(label(first)), _outline(label(last))} - {"a", "9999 a"}
    for row in np.flatnonzero(stray[: last + 2])[:1000].tolist():
        if row >= first - 1 and _outline(label(row)) in outlines:
            raise TrendlabError(
                f"{quoted([label(row)])} in {grid.place(row)} is not a date like the others. "
                "Correct it, or choose to skip such rows.",
                "unreadable-file",
                Remedy("Skip undated", "skip_undated", "true"),
            )


def _checked_widths(table: Table) -> Table:
    """Unquoted commas inside numbers make rows longer than their heading, and shift every value."""
    grid = table.grid
    if grid.separator != "comma" or grid.turned or not table.header:
        return table
    width = int(grid.widths[table.header].max())
    spilled = (grid.kinds[grid.cells[table.rows, width : width + 1]] == NUMBER).any(axis=1)
    # A stray number in the margin is no such sign, unless it could be the rest of a number before it.
    for at in np.flatnonzero(spilled).tolist() if spilled.sum() <= FEW else ():
        cells = grid.texts_of(grid.cells[table.rows[at], table.date_column + 1 : width + 1])
        spilled[at] = any(re.fullmatch(r"\W?\d+,\d+(\.\d+)?\D*", ",".join(pair)) for pair in pairwise(cells))
    if spilled.any():
        raise AmbiguityError(
            f"{grid.place(table.rows[spilled.argmax()]).capitalize()} has more cells than the heading. "
            "If its numbers contain commas, put them in quotes or choose another separator.",
            "separator",
            ["semicolon", "tab", "space", "none"],
        )
    return table
