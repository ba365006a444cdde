"""Turns a table of any layout into the observations of each series."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from filters.calendars.calendar import MONTH_NAMES, Calendar, YearName
from filters.errors import TrendlabError
from filters.series import Dates, Floats, Ints
from trendlab.reading import fiscal
from trendlab.reading import vocabulary as words
from trendlab.reading.columns import Roles, find_roles
from trendlab.reading.dates import Units
from trendlab.reading.grid import NUMBER, TEXT, Codes, Grid, carried
from trendlab.reading.limits import MOST_SERIES, check_count
from trendlab.reading.names import Facet, Naming, name_series
from trendlab.reading.options import AmbiguityError, Fate, Log, ReadOptions, quoted
from trendlab.reading.periods import Period, name_and_part, part_of_year
from trendlab.reading.tables import Table
from trendlab.reading.values import read_values
from trendlab.reading.vintages import Triangle, from_columns, from_rows

# As a pivot table sorts them.
_ALPHABETICAL = [MONTH_NAMES.index(name) + 1 for name in sorted(MONTH_NAMES)]


@dataclass(frozen=True, eq=False)
class Observations:
    """One series as the file has it: in any order, perhaps with repeats and several frequencies."""

    naming: Naming
    grid: Grid
    days: Dates
    units: Units
    values: Floats
    cells: Codes
    rows: Ints
    triangle: Triangle | None = None
    by_collection_month: bool = False
    """The table says that its dates name the month in which a period was surveyed."""
    columns: Ints | None = None
    """With `rows`, the cell of each value. None where there is no sheet to account for."""
    year_name: YearName = ""
    calendar: Calendar | None = None
    """Where the source states it, as a pandas index of periods does."""


def observations(
    table: Table, options: ReadOptions, log: Log, roles: Roles | None = None
) -> list[Observations]:
    roles = roles or find_roles(table, options, log)
    if not roles.values:
        return []
    columns = table.columns[roles.values]
    values, cells = read_values(table, roles.values, options, log)
    headers = _header_facets(table, columns)
    parts = None
    if table.may_be_grid:
        parts = _parts_of_year(table, headers) or _unheaded_months(table, headers, len(columns), options, log)
    if parts is None and not roles.groups.any() and roles.releases is None:
        triangle = from_columns(table.days, values, [texts for _, texts in headers], options, log)
        if triangle:
            naming = Naming(triangle.stem or table.section, section=table.section)
            line = values[:, triangle.latest], cells[:, triangle.latest], table.rows
            log.mark_block(Fate.NO_RELEASE, table.grid, table.rows, columns)
            rows, releases = np.nonzero(~np.isnan(values[:, list(triangle.columns)]))
            log.mark(Fate.VALUE, table.grid, table.rows[rows], columns[list(triangle.columns)][releases])
            each = Observations(naming, table.grid, table.days, table.units, *line, triangle)
            return [replace(each, year_name=table.year_name)]
    bundles = _grid_bundles(parts[1]) if parts else [[at] for at in range(len(columns))]
    part_row = next(
        (row for row, facet in zip(table.header, headers, strict=True) if parts and facet is parts[0]), None
    )
    if parts:
        headers = [facet for facet in headers if facet is not parts[0]]
        log.mark_block(Fate.NO_PERIOD, table.grid, table.rows, np.delete(columns, np.concatenate(bundles)))
    order = np.argsort(roles.groups, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(roles.groups[order])) + 1)
    check_count(len(groups) * len(bundles), MOST_SERIES, "series")
    naming_rows = headers if parts or options.points else _wrapped(table, columns) or headers
    namings = _namings(table, roles, naming_rows, [bundle[0] for bundle in bundles], len(groups))
    _mark_headings(table, columns, part_row, namings, log)
    collected = any(words.means(caption, words.COLLECTION) for caption, _ in headers)
    found = []
    for naming, (group, bundle) in zip(namings, product(groups, bundles), strict=True):
        at = group[:, None], bundle
        line = values[at].ravel(), cells[at].ravel(), table.rows[group].repeat(len(bundle))
        places = np.broadcast_to(columns[bundle], (len(group), len(bundle))).reshape(-1)
        each = Observations(
            naming,
            table.grid,
            table.days[group],
            table.units[group],
            *line,
            None,
            collected,
            places,
            table.year_name,
        )
        if parts:
            each = _spread_over_year(each, [part for at in bundle if (part := parts[1][at])], options, log)
        elif roles.releases is not None:
            known = ~np.isnan(each.values)
            log.mark(Fate.VALUE, table.grid, each.rows[known], places[known])
            each = _latest_release(each, table.grid.texts_of(roles.releases[group]))
        found.append(each)
    return found


def _mark_headings(
    table: Table, columns: Ints, part_row: int | None, namings: list[Naming], log: Log
) -> None:
    """A number among the headings is a label only if it names something."""
    names = {word for each in namings for word in (*each.name.split(" · "), each.code)}
    for row in table.header:
        texts = table.grid.texts_of(table.grid.cells[row, columns])
        idle = (table.grid.kinds[table.grid.cells[row, columns]] == NUMBER) & [
            text not in names for text in texts
        ]
        if row == part_row:
            log.mark_block(Fate.DATE, table.grid, [row], columns)
        elif not any(
            words.means(text, words.CODE) for text in table.grid.texts_of(table.grid.cells[row, : columns[0]])
        ):
            log.mark_block(Fate.HEADING, table.grid, [row], columns[idle])


def _header_facets(table: Table, columns: Ints) -> list[Facet]:
    """Each header row over the value columns. An upper heading spans the blanks to its right."""
    grid, facets = table.grid, []
    for row in table.header:
        line = grid.cells[row, columns]
        caption = grid.text(row, table.date_column)
        if row != table.header[-1] and words.means(caption, words.TIME) and _heads_dates(table):
            caption = ""
        spans = row != table.header[-1] and (grid.turned or not caption or words.means(caption, words.TIME))
        if spans and line[0] and _repeats_below(table, row, columns):
            line = line[carried(line > 0)]
        if re.search(r"\d", caption) and (grid.kinds[line] == NUMBER).all():
            # Figures whose date could not be read are no names.
            line = np.zeros_like(line)
        facets.append((caption, grid.texts_of(line)))
    return facets


def _wrapped(table: Table, columns: Ints) -> list[Facet]:
    """Headings that were typed a word or two to a row, and so rise to different heights, read downwards."""
    grid = table.grid
    cells = grid.cells[np.ix_(np.array(table.header, np.intp), columns)]
    filled = cells > 0
    heights = filled.sum(axis=0)
    if grid.turned or len(cells) < 3 or (filled[:-1] & ~filled[1:]).any() or not heights.all():
        return []
    # A heading that spans a group of columns stands over the first of them, as does the row above it.
    if (
        filled[0, 0]
        or (grid.kinds[cells] == NUMBER).any()
        or grid.cells[table.header[:-2], table.date_column].any()
    ):
        return []
    return [
        ("", [" ".join(filter(None, grid.texts_of(line))) for line in cells.T]),
        ("code", grid.texts_of(cells[-1])),
    ]


def _heads_dates(table: Table) -> bool:
    """Whether the last row of headings is the one that names the dates, and some series too."""
    grid, row = table.grid, table.header[-1]
    return words.means(grid.text(row, table.date_column), words.TIME) and bool(
        grid.cells[row, table.columns].any()
    )


def _repeats_below(table: Table, row: int, columns: Ints) -> bool:
    below = table.grid.cells[[each for each in table.header if each > row]][:, columns]
    return len(set(map(tuple, below.T.tolist()))) < len(columns)


def _parts_of_year(table: Table, headers: list[Facet]) -> tuple[Facet, list[Period | None]] | None:
    """In a grid with a row for each year: the header of months or quarters, and each column's."""
    if not (table.units == "A").all():
        return None
    for facet in reversed(headers):
        # The year's total may come first.
        texts = _counted_months(facet[1]) or (
            ["", *later]
            if not facet[1][0].isdigit() and (later := _counted_months(facet[1][1:]))
            else facet[1]
        )
        parts = _with_implied_months([part_of_year(text) for text in texts])
        if [part and part[1::2] for part in parts[:12]] == [(1, "M"), *((end, "S") for end in range(2, 13))]:
            # "Jan", "Jan-Feb", "Jan-Mar": the year so far.
            parts[:12] = [Period(0, month, 1, "M") for month in range(1, 13)]
        finer = any(part and part.unit in "MQ" for part in parts)
        parts = [part if part and part.unit in ("MQ" if finer else "SH") else None for part in parts]
        named = [part for part in parts if part]
        if len(set(named)) >= (3 if finer else 2) and 2 * len(named) >= len(parts):
            return facet, parts
    return None


def _counted_months(texts: list[str]) -> list[str]:
    """Known spellings, if the first twelve headings are the months' numbers, numerals or initials."""
    numbers = [text.lstrip("0") for text in texts[:12]]
    in_turn = any(numbers == [str((first + at) % 12 + 1) for at in range(12)] for first in range(12))
    if in_turn and not any(map(str.isdigit, texts[12:13])):
        return [f"M{text}" for text in texts]
    if words.INITIALS.fullmatch("".join(texts[:12])):
        return [*(f"M{month}" for month in range(1, 13)), *texts[12:]]
    if texts[:12] == [numeral.upper() for numeral in words.ROMAN]:
        return [f"M{words.ROMAN.get(text.lower(), '')}" for text in texts]
    return []


def _with_implied_months(parts: list[Period | None]) -> list[Period | None]:
    """Names that we do not know, among months that each stand in their place, are the other months."""
    known = {at: part.month for at, part in enumerate(parts) if part and part.unit == "M"}
    starts = {at - month + 1 for at, month in known.items()}
    if len(known) < 4 or len(starts) > 1 or max(known) - min(known) < len(known):
        return parts
    start = starts.pop()
    return [
        part or (Period(0, at - start + 1, 1, "M") if 0 <= at - start < 12 else None)
        for at, part in enumerate(parts)
    ]


def _unheaded_months(
    table: Table, headers: list[Facet], count: int, options: ReadOptions, log: Log
) -> tuple[Facet, list[Period | None]] | None:
    """Twelve or four numbers after each year, and no heading that we know to say if they are its parts."""
    if count not in (4, 12) or not (table.units == "A").all():
        return None
    unit, number, parts = ("M", "twelve", "months") if count == 12 else ("Q", "four", "quarters")
    heads = [facet for facet in headers if 2 * sum(map(bool, facet[1])) > count]
    numbered = bool(heads) and heads[-1][1] == ["1", "2", "3", "4"]
    if options.frequency is None and (numbered or (count == 12 and not heads)):
        raise AmbiguityError(
            f"Each year has {number} numbers without names: its {parts}, or {number} annual series. "
            "Choose the frequency.",
            "frequency",
            [unit, "A"],
        )
    if options.frequency != unit or not (numbered or count == 12):
        return None
    named = [split[1] for text in (heads[-1][1] if heads else ()) if (split := name_and_part(text))]
    if len(set(named)) == 12:
        return heads[-1], [*named]
    if heads and not numbered:
        log.note("dates-guessed", f"The columns {quoted(heads[-1][1])} were read as January to December.")
    periods: list[Period | None] = [Period(0, month, 1, unit) for month in range(1, 13, 12 // count)]
    return heads[-1] if heads else ("", []), periods


def _grid_bundles(parts: list[Period | None]) -> list[list[int]]:
    """The columns that make up each series of a grid: a new one starts when a month comes round again."""
    bundles: dict[str, list[list[int]]] = {unit: [] for unit in "MQSH"}
    for at, part in enumerate(parts):
        if part:
            same = bundles[part.unit]
            free = next((each for each in same[-20:] if all(parts[old] != part for old in each)), None)
            if free is None:
                same.append([at])
            else:
                free.append(at)
    # A lone "Dec" after the twelve months heads a change on the year, not another series.
    return [bundle for same in bundles.values() for bundle in same if 2 * len(bundle) >= len(same[0])]


def _spread_over_year(
    each: Observations, parts: list[Period], options: ReadOptions, log: Log
) -> Observations:
    months = np.array([part.month for part in parts])
    days = (each.days.astype("datetime64[M]")[:, None] + months - 1).astype("datetime64[D]").ravel()
    first = fiscal.first_month(np.zeros_like(months), months)
    by_month = parts[0].unit in "MS"
    if not each.year_name and months.tolist() == _ALPHABETICAL:
        first = 1
    if first is None or (first > 1 and not by_month):
        raise TrendlabError(
            "The periods of each row are out of order, so their calendar year is unclear. "
            "Give each value a full date.",
            "unreadable-file",
        )
    if each.grid.separator == "space" and not each.grid.turned and each.columns is not None:
        earliest = each.rows[days.argmin()]
        if each.grid.widths[earliest] <= each.columns.max() and earliest != each.rows[days.argmax()]:
            raise TrendlabError(
                f"{each.grid.place(earliest).capitalize()} is shorter than the others, and nothing shows "
                "which of its periods are missing. Write NA for each.",
                "unreadable-file",
            )
    if by_month and (first > 1 or each.year_name):
        days = fiscal.calendar_days(days, first, each.year_name, options, log)
    return replace(each, days=days, units=np.full(len(days), parts[0].unit))


def _latest_release(each: Observations, releases: list[str]) -> Observations:
    triangle, at = from_rows(each.days, each.values, releases)
    picked = each.days[at], each.units[at], each.values[at], each.cells[at], each.rows[at]
    return Observations(each.naming, each.grid, *picked, triangle, year_name=each.year_name)


def _namings(table: Table, roles: Roles, headers: list[Facet], leads: list[int], groups: int) -> list[Naming]:
    """A naming for each group and, within it, each leading value column."""
    grid = table.grid
    columns = table.columns[roles.values][leads]
    facets = [(caption, grid.texts_of(line.repeat(len(leads)))) for caption, line in roles.labels]
    facets += [(caption, [texts[at] for at in leads] * groups) for caption, texts in headers]
    namings = name_series(facets, groups * len(leads))
    legend, sections = _legend(table), _sections(table, columns)
    result = []
    for at, naming in enumerate(namings):
        naming = replace(naming, section=sections[at % len(leads)])
        if described := legend.get(naming.name):
            naming = replace(naming, label=described, code=naming.name, aliases=(*naming.aliases, described))
        if not naming.name and len(leads) > 1:
            naming = replace(
                naming, name=f"{'Row' if grid.turned else 'Column'} {columns[at % len(leads)] + 1}"
            )
        if len(namings) == 1:
            title = next((text for caption, text in legend.items() if words.means(caption, words.TITLE)), "")
            if not naming.name or words.means(naming.name, words.VALUE):
                naming = replace(naming, name=title or naming.name, label=title)
        result.append(naming)
    return result


def _legend(table: Table) -> dict[str, str]:
    """Pairs of cells above the table, such as a code and its meaning."""
    grid = table.grid
    top = table.header[0] if table.header else int(table.rows[0])
    if grid.turned or grid.cells.shape[1] < 2:
        return {}
    pairs = grid.cells[max(top - MOST_SERIES, 0) : top, :2]
    pairs = pairs[grid.kinds[pairs[:, 1]] == TEXT]
    return dict(zip(grid.texts_of(pairs[:, 0]), grid.texts_of(pairs[:, 1]), strict=True)) | {"": ""}


def _sections(table: Table, columns: Ints) -> list[str]:
    """With dates across, a row of text alone ("Women") heads the rows under it."""
    grid = table.grid
    if not grid.turned:
        return [table.section] * len(columns)
    labels = grid.cells[: table.rows[0]].max(axis=0, initial=0)
    heads = carried((labels > 0) & ~(grid.kinds[grid.cells[table.rows]] == NUMBER).any(axis=0))
    heads = np.where(heads == table.date_column, heads[max(table.date_column - 1, 0)], heads)
    return [grid.texts[labels[head]] if head >= 0 else "" for head in heads[columns].tolist()]
