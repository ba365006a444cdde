"""Tells a table's columns of values from its keys, labels and flags."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from filters.series import Ints
from trendlab.reading import vocabulary as words
from trendlab.reading.grid import FEW, NUMBER, TEXT, Codes, carried
from trendlab.reading.limits import MOST_SERIES, check_count
from trendlab.reading.options import Fate, Log, ReadOptions
from trendlab.reading.periods import readings
from trendlab.reading.tables import Table

_MOST_KEYS = 100


@dataclass(frozen=True, eq=False)
class Roles:
    values: list[int]
    """Positions in `Table.columns`."""
    groups: Ints
    """The series that each row belongs to, numbered in order of appearance."""
    labels: list[tuple[str, Codes]]
    """Columns that say one thing about each group: the heading, and a cell for each group."""
    releases: Codes | None
    """The release that each row comes from, where a column says so."""


def find_roles(table: Table, options: ReadOptions, log: Log) -> Roles:
    cells = table.cells
    headings = [table.heading(column) for column in table.columns.tolist()]
    periods = _combined(table.days.astype(np.int64), table.units.view(np.uint32))
    repeats = len(periods) / _count(periods)
    values = _value_columns(table, cells, headings, periods)
    others = np.setdiff1d(np.flatnonzero(cells.any(axis=0)), values)[:_MOST_KEYS].tolist()
    releases, naming_releases = None, []
    if repeats > 1 and options.vintages is not False:
        at = next((at for at in others if _names_releases(headings[at], cells[:, at], periods)), None)
        if at is not None:
            releases, periods = cells[:, at], _combined(periods, cells[:, at])
            others.remove(at)
            naming_releases.append(at)
    flags = [at for at in others if words.means(headings[at], words.FLAG)]
    others = [at for at in others if at not in flags]
    leading = {at for at in others if values and at < values[0] and repeats > 1}
    lines = {at: _filled_down(cells[:, at]) if at in leading else cells[:, at] for at in others}
    groups = np.zeros(len(periods), dtype=np.intp)
    # A column with blanks may hold notes, so it tells series apart only where the full ones cannot.
    for at in sorted(lines, key=lambda at: -np.count_nonzero(cells[:, at])):
        split = _combined(groups, lines[at])
        is_note = not (table.grid.cells[table.header[-1:], table.columns[at]].any() or cells[:, at].all())
        named = not is_note and (at in leading or words.means(headings[at], words.IDENTITY))
        # Notes may happen to tell apart a few rows that repeat a period.
        by_chance = is_note and _count(_combined(split, periods)) - _count(_combined(groups, periods)) <= FEW
        if not by_chance and _is_key(groups, split, periods, named and bool(lines[at].all())):
            groups = split
        elif is_note:
            del lines[at]
    for at in flags:
        # "Labour force status" is headed like a flag, but nothing else tells its rows apart.
        if len(periods) >= 1.5 * _count(_combined(groups, periods)):
            split = _combined(groups, cells[:, at])
            if _is_key(groups, split, periods, looks_like_key=False):
                groups, lines[at] = split, cells[:, at]
    check_count(_count(groups), MOST_SERIES, "series")
    firsts = np.unique(groups, return_index=True)[1]
    steady = [at for at, line in lines.items() if np.array_equal(line[firsts][groups], line)]
    rest = np.setdiff1d(np.arange(len(headings)), values)
    log.mark_block(Fate.NO_SERIES, table.grid, table.rows, table.columns[rest])
    telling = [
        at for at in steady if len(set(lines[at][firsts].tolist())) > 1 or not _has_numbers(table, lines[at])
    ]
    log.mark_block(Fate.LABEL, table.grid, table.rows, table.columns[telling + naming_releases])
    return Roles(values, groups, [(headings[at], lines[at][firsts]) for at in steady], releases)


def given_roles(table: Table, keys: int, options: ReadOptions, log: Log) -> Roles:
    """The first `keys` columns name each row's series, or by a date its release. The rest hold values."""
    cells = table.cells
    lines = {at: _filled_down(cells[:, at]) for at in range(keys)}
    repeats = len(np.unique(table.days)) < len(table.days) and options.vintages is not False
    dated = [at for at, line in lines.items() if repeats and _are_release_dates(table, at, line, options)]
    releases = lines.pop(dated[0]) if dated else None
    groups = reduce(_combined, lines.values(), np.zeros(len(cells), np.intp))
    check_count(_count(groups), MOST_SERIES, "series")
    firsts = np.unique(groups, return_index=True)[1]
    log.mark_block(Fate.LABEL, table.grid, table.rows, table.columns[:keys])
    labels = [(table.heading(table.columns[at]), line[firsts]) for at, line in lines.items()]
    return Roles(list(range(keys, cells.shape[1])), groups, labels, releases)


def _are_release_dates(table: Table, at: int, line: Codes, options: ReadOptions) -> bool:
    """Codes such as 2010 pass for dates, so numbers need a heading or the user's word."""
    said = options.vintages or words.means(table.heading(table.columns[at]), words.RELEASE)
    dated = all(map(readings, table.grid.texts_of(np.unique(line)[:50])))
    return dated and bool(said or not _has_numbers(table, line))


def _has_numbers(table: Table, line: Codes) -> bool:
    return bool((table.grid.kinds[line] == NUMBER).any())


def _combined(first: Codes, second: Codes) -> Ints:
    """One number for each distinct pair, in order of appearance."""
    return pd.factorize(first.astype(np.int64) * (int(second.max()) + 1) + second)[0]


def _count(numbers: Ints) -> int:
    return int(numbers.max()) + 1


def _value_columns(table: Table, cells: Codes, headings: list[str], periods: Ints) -> list[int]:
    kinds = table.grid.kinds[cells]
    numbers, texts = (kinds == NUMBER).sum(axis=0), (kinds == TEXT).sum(axis=0)
    numeric = [
        at
        for at in np.flatnonzero(numbers).tolist()
        if numbers[at] >= texts[at] or _is_short_series(cells[:, at], kinds[:, at])
    ]
    long = len(periods) >= 1.5 * _count(periods)
    named = [at for at in numeric if words.means(headings[at], words.VALUE)]
    steady = (cells == cells[0]).all(axis=0) & (len(cells) > 2)
    if len(named) == 1:
        alone = all(steady[at] for at in numeric if at not in named)
        if long or alone or "obs" in headings[named[0]].lower():
            return named
    numeric = [at for at in numeric if not (steady[at] and _is_headed_as_code(table, at))]
    if table.grid.turned:
        return list(numeric)
    values = []
    for at in numeric:
        line = table.grid.point[cells[:, at]]
        last = at == numeric[-1]
        counts = table.columns[at] < table.date_column and line[0] <= 1 and (np.diff(line) == 1).all()
        about_time = len(headings[at]) > 2 and words.means(headings[at], words.TIME, words.RELEASE)
        is_aside = about_time and np.nanmax(np.abs(np.nan_to_num(line) % 1)) == 0 and len(numeric) > 1
        is_flag = (
            words.means(headings[at], words.FLAG) and len(headings[at].split()) == 1 and len(numeric) > 1
        )
        is_code = long and not last and _is_code(line, cells[:, at], periods)
        if not ((counts and len(numeric) > 1) or (is_aside and _divides_time(line)) or is_flag or is_code):
            values.append(at)
    return values


def _is_short_series(line: Codes, kinds: Codes) -> bool:
    """Varied numbers, and one or two words over and over for the periods that have none."""
    numbers, marks = line[kinds == NUMBER], line[kinds == TEXT]
    return len(np.unique(marks)) <= 2 and len(np.unique(numbers)) > max(FEW, len(numbers) / 10)


def _is_headed_as_code(table: Table, at: int) -> bool:
    headings = table.grid.texts_of(table.grid.cells[table.header[-2:], table.columns[at]])
    return any(words.means(heading, words.CODE) for heading in headings)


def _divides_time(line: Codes) -> bool:
    """Years, months or release dates, and not data that happens to be headed "first release"."""
    return bool(2 * len(np.unique(line)) <= len(line) or np.isin(line, np.arange(54)).all())


def _is_code(line: Codes, cells: Codes, periods: Ints) -> bool:
    """Whole numbers that stay put from period to period, and tell rows of one period apart."""
    distinct = len(np.unique(cells))
    few = distinct <= 2 * len(periods) / _count(periods) and 2 * distinct <= len(periods)
    return bool(few and distinct > 1 and (line % 1 == 0).all())


def _names_releases(heading: str, line: Codes, periods: Ints) -> bool:
    return words.means(heading, words.RELEASE) and _count(_combined(periods, line)) > _count(periods)


def _filled_down(line: Codes) -> Codes:
    """A label written only where it changes applies until the next."""
    repeated = ((line[1:] == line[:-1]) & (line[1:] > 0)).any()
    return line if repeated or not line[0] else line[carried(line > 0)]


def _is_key(groups: Ints, split: Ints, periods: Ints, looks_like_key: bool) -> bool:
    """Whether a column tells series apart, as against describing single observations."""
    if _count(split) == _count(groups) or 2 * _count(split) > len(split):
        return False
    if _count(_combined(split, periods)) > _count(_combined(groups, periods)):
        return True
    # Series that never overlap in time must still not be joined end to end.
    order = np.lexsort((periods, groups))
    return looks_like_key and int(np.count_nonzero(np.diff(split[order]))) < _count(split)
