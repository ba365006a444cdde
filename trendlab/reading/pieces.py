"""Dates that come in pieces: a year beside its months, or written once above or among them."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from filters.errors import Note, TrendlabError
from filters.series import PER_YEAR, UNITS, Bools, Floats, Frequency, Ints
from trendlab.reading import fiscal
from trendlab.reading import vocabulary as words
from trendlab.reading.dates import DateLine, read_dates
from trendlab.reading.grid import BLANK, MISSING, NUMBER, TEXT, Codes, Grid, carried
from trendlab.reading.limits import check_count
from trendlab.reading.options import AmbiguityError, Log, ReadOptions, quoted
from trendlab.reading.periods import FIRST_YEAR, LAST_YEAR, part_of_year
from trendlab.reading.ranges import DatePattern

MOST_DISTINCT_DATES = 200_000
_MOST_PART_SPELLINGS = 200
_PATTERNS: dict[Frequency, tuple[re.Pattern[str], str]] = {
    "M": (words.MONTH, "{} M {}"),
    "Q": (words.QUARTER, "{} Q {}"),
    "W": (words.WEEK, "{} W {}"),
    "H": (words.HALF_YEAR, "{} H {}"),
    "2M": (words.TWO_MONTHS, "{} bimestre {}"),
    "4M": (words.FOUR_MONTHS, "{} cuatrimestre {}"),
}


def dates_in(grid: Grid, columns: list[int], headings: list[str], options: ReadOptions) -> DateLine | None:
    """The dates that these columns make together, in whatever order their pieces come."""
    lines = {} if options.date_format else {at: _column_dates(grid, at, options) for at in columns}
    yearly = {at: line for at, line in lines.items() if line and np.mean(line.units[line.dated] == "A") > 0.6}
    if len(columns) == 1 and (whole := lines.get(columns[0])):
        if pieces := with_later_cells(grid, columns[0], whole, options):
            return pieces[1]
        return (
            in_calendar_years(whole, whole, np.arange(len(grid.cells)), grid, options)
            if whole.year_name
            else whole
        )
    if not yearly:
        return _side_by_side(grid, columns, options)
    column, years = next(iter(yearly.items()))
    rest = [at for at in columns if at != column]
    # Days change more often than months.
    rest.sort(key=lambda at: np.count_nonzero(np.diff(grid.cells[carried(grid.cells[:, at] > 0), at])))
    stated, source = _years_of_runs(grid, rest[0], years)
    parts = [grid.cells[:, at] for at in rest]
    parts[:-1] = [np.where(parts[-1] > 0, part[carried(part > 0)], 0) for part in parts[:-1]]
    known = np.where((source >= 0) & (years.dated | (parts[0] > 0)), _years(years)[source], 0)
    pattern = _pointed_pattern(grid, parts[0], headings[columns.index(rest[0])], options) + " {}" * len(
        rest[1:]
    )
    joined = _joined(grid, known, parts, pattern, options)
    return joined and in_calendar_years(joined, stated, source, grid, options)


def _column_dates(grid: Grid, column: int, options: ReadOptions) -> DateLine | None:
    codes, inverse = np.unique(grid.cells[:, column], return_inverse=True)
    check_count(len(codes), MOST_DISTINCT_DATES, "dates")
    return read_dates(grid.texts_of(codes), inverse, options)


def _side_by_side(grid: Grid, columns: list[int], options: ReadOptions) -> DateLine | None:
    """Each row's cells as one text. All but the fullest column may be written only where they change."""
    cells = grid.cells[:, columns]
    finest = cells[:, np.count_nonzero(cells, axis=0).argmax()] > 0
    cells = np.column_stack([np.where(finest, line[carried(line > 0)], line) for line in cells.T])
    rows, inverse = np.unique(cells, axis=0, return_inverse=True)
    check_count(len(rows), MOST_DISTINCT_DATES, "dates")
    texts = [" ".join(filter(None, grid.texts_of(row))) for row in rows]
    spelled = list(map(DatePattern(options.date_format).spelled, texts)) if options.date_format else texts
    return read_dates(spelled, inverse.ravel(), options)


def _pointed_pattern(grid: Grid, cells: Codes, heading: str, options: ReadOptions) -> str:
    """Bare numbers are what their heading or the user says, or else what their count suggests."""
    numbers = grid.point[cells[cells > 0]]
    if not numbers.size or np.isnan(numbers).mean() > 0.5:
        return "{} {}"
    if np.nanmax(numbers) > 53 or words.means(heading, words.DAY_OF_YEAR):
        return "{} doy {}"
    known = numbers[~np.isnan(numbers)]
    most = known.max()
    # A count shows the parts of a year only once it has been all the way round.
    whole = len(np.unique(known)) == most and (np.abs(np.diff(known)) == most - 1).sum() > (most == 2)
    whole &= len(known) > most
    signs = [
        [each for each, (word, _) in _PATTERNS.items() if words.means(heading, word)],
        [each for each in _PATTERNS if each == options.frequency and most <= PER_YEAR[each]],
        [each for each in _PATTERNS if (each == "W" and most > 13) or (whole and PER_YEAR[each] == most)],
    ]
    return next((_PATTERNS[found[0]][1] for found in signs if found), "{} {}")


def heading_above(grid: Grid, column: int, row: int) -> str:
    above = np.flatnonzero(grid.cells[:row, column])
    return grid.text(above[-1], column) if above.size else ""


def _years(dates: DateLine) -> Codes:
    return np.where(dates.dated, dates.days.astype("datetime64[Y]").astype(np.int64) + 1970, 0)


def _parts(grid: Grid, cells: Codes) -> Bools:
    """Which cells name a month or quarter."""
    codes = np.unique(cells[grid.kinds[cells] == TEXT])
    if len(codes) > _MOST_PART_SPELLINGS:
        codes = codes[:0]
    named = [code for code in codes.tolist() if (part := part_of_year(grid.texts[code])) and part.unit != "A"]
    return np.isin(cells, named)


def _years_of_runs(grid: Grid, column: int, years: DateLine) -> tuple[DateLine, Ints]:
    """The row that states each row's year, where that may stand among its months or after them.

    That shows in months above the first year, and in none after the last, or in one year to each run from
    January to December. A last run without a year is left undated.
    """
    stated, cells = np.flatnonzero(years.dated), grid.cells[:, column]
    usual = years, carried(years.dated)
    if not grid.figures_by_row[: stated[0]].any():
        return usual
    months = np.zeros(len(cells))
    for code in np.unique(cells[cells > 0])[:_MOST_PART_SPELLINGS].tolist():
        part = part_of_year(grid.texts[code])
        months[cells == code] = part.month if part and part.unit != "A" else grid.point[code]
    rows = np.flatnonzero(np.isin(months, np.arange(1, 13)) & (grid.figures_by_row > 0))
    # Only periods that lead in turn straight up to the first year count, not numbers among the titles.
    top = end = int(stated[0]) - (stated[0] not in rows)
    while top - 1 in rows and months[top] - months[top - 1] in (1, 3):
        top -= 1
    rows = rows[rows >= top]
    if top == end or len(rows) < 3 or not np.diff(months[rows]).all():
        return usual
    if rows[-1] <= stated[-1] and len(stated) > 1:
        run = np.searchsorted(stated, np.arange(len(cells)))
    else:
        starts = rows[np.diff(months[rows], prepend=13) < 0]
        run = np.searchsorted(starts, np.arange(len(cells)), "right") - 1
        in_turn = np.array_equal(run[stated], np.arange(len(stated))) and len(starts) <= len(stated) + 1
        # A year without figures heads the months below it.
        if years.year_name or not in_turn or not grid.figures_by_row[stated].all():
            return usual
    note = Note("dates-guessed", "The years stand among or after their periods, and were read so.")
    source = np.where(np.arange(len(cells)) < rows[0], -1, np.append(stated, -1)[run])
    return replace(years, notes=(*years.notes, note)), source


def with_later_cells(
    grid: Grid, column: int, dates: DateLine, options: ReadOptions
) -> tuple[tuple[int, ...], DateLine] | None:
    """One column that states the year once: "2020 Jan", "Feb", "Mar"; or "2020" above its months."""
    cells = grid.cells[:, column]
    source = carried(dates.dated)
    if (dates.units[dates.dated] == "A").all():
        dates, source = _years_of_runs(grid, column, dates)
    bare = _parts(grid, cells) & ~dates.dated & (source >= 0)
    if not bare.any() or _numerals(grid, cells[bare]):
        # "2020. 1", "2", "3": months by their numbers, each in its turn.
        month = dates.days[source].astype("datetime64[M]").astype(np.int64) % 12 + 1
        due = np.where(
            (source >= 0) & (dates.units[source] != "A"), month + np.arange(len(cells)) - source, 0
        )
        counted = ~dates.dated & (due > 1) & (due <= 12)
        counted[counted] = _numbers(grid, cells[counted]) == due[counted]
        bare |= counted & (counted.sum() > 2 * len(set(source[counted].tolist())) > 2)
    if bare.sum() < 2:
        return None
    years = np.where(bare, _years(dates)[source], 0)
    joined = _joined(grid, years, [np.where(bare | dates.dated, cells, 0)], "{} {}", options)
    return ((column,), in_calendar_years(joined, dates, source, grid, options)) if joined else None


def with_other_columns(
    grid: Grid, column: int, dates: DateLine, options: ReadOptions, least: int
) -> tuple[tuple[int, ...], DateLine] | None:
    """A column of years beside one of months, quarters or weeks, and perhaps one of days."""
    dated = dates.dated
    if np.mean(dates.units[dated] == "A") < 0.6:
        return None
    first = int(dated.argmax())
    continued = (carried(dated) >= 0) & (dated | (grid.cells[:, column] == 0))
    near = [at for at in range(max(column - 6, 0), min(column + 9, grid.cells.shape[1])) if at != column]
    near.sort(key=lambda at: (abs(at - column), at < column))
    enough = max(dated.sum() / 3, least)
    near_full = [at for at in near if np.count_nonzero(grid.cells[continued, at]) >= enough]
    best: tuple[tuple[int, ...], DateLine] | None = None
    for at in near_full:
        stated, source = _years_of_runs(grid, at, dates)
        divides = _pattern(
            grid, at, int(np.argmax(source >= 0)), continued, dated, abs(at - column) == 1, options
        )
        if divides is None:
            continue
        columns, (pattern, doubt) = [at], divides
        day = next((each for each in near if each != at and _holds_days(grid, each, first, at)), None)
        if day is not None:
            columns, pattern = [at, day], pattern + " {}"
        going_on = (source >= 0) & (
            dated | (grid.cells[:, column] == 0) | _next_in_turn(grid, at, ~continued)
        )
        pieces = [np.where(going_on, grid.cells[:, each], 0) for each in columns]
        if day is not None:
            pieces[0] = np.where(pieces[1] > 0, pieces[0][carried(pieces[0] > 0)], 0)
        years = np.where(going_on & (dated | (pieces[0] > 0)), _years(dates)[source], 0)
        joined = _joined(grid, years, pieces, pattern, options)
        if joined and joined.distinct > (best[1].distinct if best else dates.distinct * (least > 1)):
            joined = in_calendar_years(joined, stated, source, grid, options)
            best = (column, *columns), replace(joined, doubt=doubt or joined.doubt)
    return best


def _next_in_turn(grid: Grid, column: int, rows: Bools) -> Bools:
    """Which of these rows go on from the month or quarter above, whatever note stands in the years' place."""
    found = np.zeros(len(rows), np.bool_)
    for row in np.flatnonzero(rows[1:] & (grid.cells[1:, column] > 0))[:1000].tolist():
        above, own = (part_of_year(grid.text(at, column)) for at in (row, row + 1))
        if above and own and above.unit == own.unit:
            found[row + 1] = abs(own.month - above.month) == {"M": 1, "H": 6}.get(own.unit, 3)
        else:
            found[row + 1] = abs(np.diff(grid.point[grid.cells[row : row + 2, column]])[0]) == 1
    return found


def _numerals(grid: Grid, cells: Codes) -> bool:
    return all(text.lower() in words.ROMAN for text in grid.texts_of(cells[:12]))


def _numbers(grid: Grid, cells: Codes) -> Floats:
    """The cells' numbers, Roman ones included."""
    numbers = grid.point[cells]
    codes = np.unique(cells[np.isin(grid.kinds[cells], (TEXT, MISSING))])
    for code in codes[:_MOST_PART_SPELLINGS].tolist():
        numbers[cells == code] = words.ROMAN.get(grid.texts[code].lower(), np.nan)
    return np.asarray(numbers)


def _pattern(
    grid: Grid, column: int, first: int, rows: Bools, dated: Bools, adjacent: bool, options: ReadOptions
) -> tuple[str, AmbiguityError | None] | None:
    """How to write a year and this column's cell as one date, if it divides the year, and any doubt of it."""
    cells = grid.cells[rows, column]
    cells = cells[cells > 0]
    heading = heading_above(grid, column, first)
    numerals = _numerals(grid, cells)
    if not numerals and _parts(grid, cells).mean() >= 0.5:
        return "{} {}", None
    values = _numbers(grid, cells) if numerals else grid.point[cells]
    if words.means(heading, words.DAY_OF_YEAR):
        return "{} doy {}", None
    if np.isin(values, np.arange(1, 54)).mean() < 0.8:
        return None
    if numerals and words.means(heading, words.MONTH):
        # Their spacing shows whether they are months or quarters.
        return "{} {}", None
    for word, pattern in _PATTERNS.values():
        if words.means(heading, word):
            return pattern, None
    unnamed = not heading and (numerals or (adjacent and bool(grid.cells[dated, column].any())))
    once = numerals and len(np.unique(cells)) == len(cells)
    return _counted_pattern(values, heading, numerals, once, unnamed, adjacent, options)


def _counted_pattern(
    values: Floats,
    heading: str,
    numerals: bool,
    once: bool,
    unnamed: bool,
    adjacent: bool,
    options: ReadOptions,
) -> tuple[str, AmbiguityError | None] | None:
    """The pattern for a column whose heading names no part of a year, by how far it counts."""
    count = int(np.nanmax(values))
    frequency = next((each for each in _PATTERNS if PER_YEAR[each] == count), "M" if count == 13 else None)
    # Less than a year of quarters has each numeral once.
    frequency = "Q" if once and count < 4 else frequency
    if frequency is None or frequency == "W":
        return None
    pattern = "{} {}" if numerals and frequency == "M" else _PATTERNS[frequency][1]
    timely = words.means(heading, words.TIME)
    if (unnamed or timely) and frequency in ("M", "Q"):
        return pattern, None
    if not (adjacent and np.mean(np.isin(np.abs(np.diff(values)), (1, count - 1))) > 0.9) or count == 13:
        return None
    if options.frequency:
        return (pattern, None) if options.frequency == frequency else None
    # Sexes, regions and quartiles are numbered too.
    if not timely and (count not in (4, 12) or words.means(heading, words.IDENTITY, words.CODE, words.GROUP)):
        return None
    return pattern, AmbiguityError(
        f"{quoted([heading])} counts from 1 to {count} in each year: its {UNITS[frequency]}s, "
        f"or {count} annual series. Choose the frequency.",
        "frequency",
        [frequency, "A"],
    )


def _holds_days(grid: Grid, column: int, first: int, months: int) -> bool:
    heading = heading_above(grid, column, first)
    if heading or column != months + 1:
        return words.means(heading, words.DAY) and grid.kinds[grid.cells[first, column]] == NUMBER
    values = grid.point[grid.cells[first:, column]]
    in_range = np.isin(values, np.arange(1, 32)).all() and values.max() >= 28
    return bool(in_range and np.sum(np.diff(values) == 1) > 0.7 * len(values))


def _joined(
    grid: Grid, years: Codes, pieces: list[Codes], pattern: str, options: ReadOptions
) -> DateLine | None:
    key = years.astype(np.int64)
    for piece in pieces:
        key = np.unique(key * len(grid.texts) + piece, return_inverse=True)[1]
    rows = np.unique(key, return_index=True)[1]
    if len(rows) > MOST_DISTINCT_DATES:
        return None
    texts = []
    for row in rows.tolist():
        cells = [grid.texts[piece[row]] for piece in pieces]
        part = part_of_year(cells[0])
        if not FIRST_YEAR <= years[row] <= LAST_YEAR:
            texts.append(cells[0] if len(pieces) == 1 and pattern == "{} {}" else "")
        elif grid.kinds[pieces[0][row]] == BLANK or (part and part.unit == "A"):
            texts.append(str(years[row]))
        else:
            texts.append(pattern.format(years[row], *(cell.removesuffix(".0") for cell in cells)))
    return read_dates(texts, key, options)


def in_calendar_years(
    dates: DateLine, years: DateLine, source: Codes, grid: Grid, options: ReadOptions
) -> DateLine:
    """Where the stated years are fiscal, by their names or by the order of their months, move the months."""
    rows = np.flatnonzero(np.isin(dates.units, ("M", "S")))
    dates = replace(dates, year_name=years.year_name, notes=tuple(dict.fromkeys(years.notes + dates.notes)))
    if not rows.size:
        return _checked_order(dates, source, grid)
    stated, months = np.divmod(dates.days[rows].astype("datetime64[M]").astype(np.int64), 12)
    first = fiscal.first_month(stated, months + 1)
    if not years.year_name and (first in (None, 1) or options.year_start == 1):
        return _checked_order(dates, source, grid)
    days, log = dates.days.copy(), Log()
    try:
        days[rows] = fiscal.calendar_days(days[rows], first, years.year_name, options, log)
    except TrendlabError as doubt:
        return replace(dates, doubt=doubt)
    return replace(dates, days=days, notes=(*dates.notes, *log.notes), regularity=1.0)


def _checked_order(dates: DateLine, source: Codes, grid: Grid) -> DateLine:
    """Months that share one stated year must run one way, or some belong to another year."""
    for unit in "MQSH":
        rows = np.flatnonzero(dates.units == unit)
        steps = np.diff(dates.days[rows].astype(np.int64)) * (np.diff(source[rows]) == 0)
        wrong = steps < 0 if np.sum(steps > 0) >= np.sum(steps < 0) else steps > 0
        # Where a period comes round again it belongs to another series, not another year.
        if wrong.any() and len(np.unique(dates.days[rows])) > 0.6 * len(rows):
            place = grid.place(int(rows[wrong.argmax() + 1]))
            doubt = TrendlabError(
                f"The year of {place} is unclear. Write the year beside every period.", "unreadable-file"
            )
            return replace(dates, doubt=doubt)
    return dates
