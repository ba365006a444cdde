"""One series that a table folds into many: by months in an unknown spelling, by weeks, or by days."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from filters.calendars.calendar import MONTH_NAMES
from filters.errors import Remedy, TrendlabError
from filters.series import Bools, Dates, Floats, Frequency
from trendlab.reading import fiscal
from trendlab.reading import vocabulary as words
from trendlab.reading.axes import Axis
from trendlab.reading.continuity import by_year, hints_at_months, runs_on, stand_apart
from trendlab.reading.grid import TEXT, Grid
from trendlab.reading.layouts import Observations
from trendlab.reading.options import AmbiguityError, Fate, Log, ReadOptions, quoted
from trendlab.reading.periods import Period, name_and_part, readings

_JOINER = " · "
_DAY = re.compile(rf"(?:(?:{words.DAY.pattern})[ _]?)?([0-9]{{1,2}})(?:\.|日|st|nd|rd|th)?")
_WEEK = re.compile(rf"(?:({words.WEEK.pattern})[ _.]*)?([0-9]{{1,2}})\.?")
_PARTS: dict[int, tuple[Frequency, str, str, str]] = {
    12: ("M", "twelve", "months", "January to December"),
    4: ("Q", "four", "quarters", "the first to the fourth quarter"),
    2: ("H", "two", "half-years", "the first and the second half-year"),
}
_FIRST_COLUMNS = 6
# Beyond this, months nearly always run on or hint at it.
_MOST_YEARS_TO_ASK = 8
# Spreadsheets date a month without a year from their first year: 1900, or 1904 on old Macs.
_NO_YEAR = ("1900", "1904")


def respelled(grid: Grid, spellings: Mapping[str, str]) -> Grid:
    return replace(grid, texts=[spellings.get(text, text) for text in grid.texts])


def yearless_months(lines: Iterable[tuple[Grid, Axis]]) -> dict[str, str]:
    """The names of months that are stored as dates of 1900, where the table has years of its own."""
    lines = list(lines)
    names: dict[str, str] = {}
    yearly = any(axis.dates.frequency == "A" and axis.regular for _, axis in lines)
    for grid, axis in lines:
        dates = axis.dates
        if dates.distinct > 12 or dates.frequency not in ("M", "Q") or len(axis.columns) > 1:
            continue
        at = np.flatnonzero(dates.units == "D")
        if (
            axis.numeric
            or not at.size
            or not np.isin(dates.days[at].astype("U10").astype("U4"), _NO_YEAR).all()
        ):
            continue
        headings = grid.texts_of(grid.cells[max(at[0] - 1, 0), :50])
        if yearly or any(words.means(text, words.YEAR) for text in headings):
            months = dates.days[at].astype("datetime64[M]").astype(np.int64) % 12
            texts = grid.texts_of(grid.cells[at, axis.columns[0]])
            names |= {text: MONTH_NAMES[month] for text, month in zip(texts, months.tolist(), strict=True)}
    return names


def unknown_parts(found: list[Observations], options: ReadOptions, log: Log) -> dict[str, str]:
    """Known spellings for the names of annual series that the user says are the parts of one's years.

    Where the names or the figures suggest it and the user has not said, that is a question.
    """
    if options.frequency not in (None, "M", "Q", "H"):
        return {}
    for _, family in _families(found, "A"):
        members = _without_total(family)
        if len(members) not in _PARTS or any(name.isdigit() for name in members):
            continue
        unit, *_, span = _PARTS[len(members)]
        reason = _sign_of_parts(found, members, unit) if options.frequency in (None, unit) else None
        if reason is None:
            continue
        if options.frequency:
            log.note("dates-guessed", f"{quoted(members)} were read as {span}.")
            return {name: f"{unit}{at}" for at, name in enumerate(members, 1)}
        if reason:
            raise _question(members, reason, len(members))
        log.note(
            "dates-guessed",
            f"{quoted(members)} were read as twelve annual series, but could be the months of one.",
            Remedy("Read them as months", "frequency", "M"),
        )
    return {}


def _without_total(members: dict[str, Observations]) -> dict[str, Observations]:
    """A total may stand at either end."""
    if len(members) - 1 not in _PARTS:
        return members
    return dict(list(members.items())[1:] if _begins_with_total(members) else list(members.items())[:-1])


def _sign_of_parts(found: list[Observations], members: dict[str, Observations], unit: str) -> str | None:
    """Why these look like the parts of a year: words for a question, nothing for a mere hint, or None."""
    if list(members) == ["I", "II"]:
        return "are named"
    if unit == "H" or any(map(readings, members)):
        return None
    table = by_year(list(members.values()))
    table /= np.abs(table).max(initial=0) or 1
    if runs_on(table):
        return "run on from one another"
    if len(table) <= _MOST_YEARS_TO_ASK and _may_be_foreign(found, members) and not stand_apart(table):
        return "could be names in another language, and move"
    return "" if unit == "M" and (hints_at_months(table) or _could_be_months(found, members, table)) else None


def _begins_with_total(members: dict[str, Observations]) -> bool:
    """By its name, or by being the sum or the mean of the others."""
    if words.means(next(iter(members)), words.WHOLE_YEAR):
        return True
    table = by_year(list(members.values()))
    wholes = table[:, 1:].sum(axis=1), table[:, 1:].mean(axis=1)
    return bool(table.size) and any(np.allclose(table[:, 0], whole, rtol=0.002) for whole in wholes)


def _headings(found: list[Observations], members: dict[str, Observations]) -> list[str]:
    """The texts that stand above the first figures, but for the series' own names."""
    first = found[0]
    corner = first.grid.cells[max(int(first.rows.min()) - 3, 0) : first.rows.min(), :_FIRST_COLUMNS]
    texts = first.grid.texts_of(corner[first.grid.kinds[corner] == TEXT])
    return [text for text in texts if text not in members]


def _may_be_foreign(found: list[Observations], members: dict[str, Observations]) -> bool:
    """Words under the heading "Month", or in a table none of whose headings is in a language we know."""
    if len(members) == 4 and not _count_up(list(members)):
        return False
    headings = _headings(found, members)
    if any(words.means(text, words.MONTH, words.QUARTER) for text in headings):
        return True
    known = (words.TIME, words.YEAR_ABROAD, words.IDENTITY, words.GROUP, words.NOT_MONTHS)
    unknown = bool(headings) and not any(words.means(text, *known) for text in (*headings, *members))
    return unknown and (_count_up(list(members)) or _are_words(members))


def _count_up(names: list[str]) -> bool:
    """One word with a number, as in "Suku 1" and "II ketvirtis"."""
    rests = set()
    for at, name in enumerate(names, 1):
        tokens = re.findall(r"\d+|[^\W\d_]+", name.lower())
        rest = [each for each in tokens if each.lstrip("0") != str(at) and words.ROMAN.get(each) != at]
        rests.add(" ".join(rest) if len(rest) == len(tokens) - 1 else "")
    return len(rests) == 1 and len(rests.pop()) > 2


def _are_words(names: Iterable[str]) -> bool:
    """No language names its months with digits or with one or two Latin letters."""
    names = list(names)
    coded = sum(name.isascii() and len(name) < 3 for name in names)
    return coded < 6 and all(len(name) <= 25 and not re.search(r"\d", name) for name in names)


def _could_be_months(found: list[Observations], members: dict[str, Observations], table: Floats) -> bool:
    """Neither the names nor the figures show that they are not."""
    texts = (*_headings(found, members), *members)
    named = any(words.means(text, words.IDENTITY, words.GROUP, words.NOT_MONTHS) for text in texts)
    return (_are_words(members) or _count_up(list(members))) and not named and not stand_apart(table)


def with_weeks_joined(found: list[Observations], options: ReadOptions, log: Log) -> list[Observations]:
    """Annual series named 1 to 52 or 53 are the weeks of one, if a heading or the user says so."""
    if options.frequency not in (None, "W"):
        return found
    for name, members in list(_families(found, "A")):
        numbered = [(week, each) for part, each in members.items() if (week := _WEEK.fullmatch(part.lower()))]
        numbers, lines = [int(week[2]) for week, _ in numbered], [each for _, each in numbered]
        if len(numbers) not in (52, 53) or sorted(numbers) != list(range(1, len(numbers) + 1)):
            continue
        headings = _headings(found, members)
        if not (
            options.frequency or numbered[0][0][1] or any(words.means(each, words.WEEK) for each in headings)
        ):
            if any(
                words.means(each, words.GROUP, words.IDENTITY, words.CODE) for each in headings
            ) or stand_apart(by_year(lines[:52])):
                continue
            raise AmbiguityError(
                f"Each year has numbers for 1 to {len(numbers)}: its weeks, or as many annual series. "
                "Choose the frequency.",
                "frequency",
                ["W", "A"],
            )
        if lines[0].year_name or (numbers != sorted(numbers) and _is_grid(lines)):
            raise TrendlabError(
                "The weeks do not keep to calendar years, so their dates are unclear. "
                "Give each value a full date.",
                "unreadable-file",
            )
        years = np.concatenate([each.days for each in lines]).astype("datetime64[Y]")
        # A week belongs to the year of its Thursday.
        first = np.busday_offset(years.astype("datetime64[D]"), 0, "forward", "Thu")
        thursdays = first + 7 * (np.repeat(numbers, [len(each.days) for each in lines]) - 1)
        log.note(
            "dates-guessed", f"The headings 1 to {len(numbers)} were read as the ISO weeks of each year."
        )
        found = _merged(
            found, lines, name, thursdays - 3, thursdays.astype("datetime64[Y]") == years, "W", log
        )
    return found


def with_named_parts_joined(found: list[Observations], options: ReadOptions, log: Log) -> list[Observations]:
    """Annual series such as "Rain_Jan" to "Rain_Dec", or "GDP Q1" to "GDP Q4", are one if the user agrees."""
    families: dict[tuple[str, str], list[tuple[Period, Observations]]] = defaultdict(list)
    for each in found:
        if each.triangle is None and (each.units == "A").all() and (split := name_and_part(each.naming.name)):
            families[split[0], each.naming.section].append((split[1], each))
    for (name, _), members in families.items():
        months, lines = np.array([part.month for part, _ in members]), [each for _, each in members]
        if len(months) not in (4, 12) or (np.diff(np.sort(months)) != 12 // len(months)).any():
            continue
        unit = _PARTS[len(months)][0]
        fifth = lines[-1].naming.name.replace("4", "5")
        if len(months) == 4 and any(each.naming.name == fifth and each not in lines for each in found):
            # Quintiles.
            continue
        if options.frequency is None:
            raise _question([each.naming.name for each in lines], "are named", len(months))
        if options.frequency != unit:
            continue
        days = np.concatenate(
            [
                (each.days.astype("datetime64[M]") + part.month - 1).astype("datetime64[D]")
                for part, each in members
            ]
        )
        stated, in_turn = members[0][0].unit, (np.diff(months) % 12 == 12 // len(months)).all()
        if stated == "M":
            first = int(months[0]) if in_turn and (np.diff(months) < 0).any() and _is_grid(lines) else 1
            days = fiscal.calendar_days(days, first, lines[0].year_name, options, log)
        found = _merged(found, lines, name, days, np.ones(len(days), np.bool_), stated, log)
    return found


def _is_grid(lines: list[Observations]) -> bool:
    """As against a long table, whose every row states its own year."""
    return bool(np.isin(lines[0].rows, lines[1].rows).any())


def _question(names: Iterable[str], reason: str, count: int) -> AmbiguityError:
    unit, number, parts, _ = _PARTS[count]
    return AmbiguityError(
        f"{quoted(names)} {reason} like the {parts} of one series, but may be {number} annual series. "
        "Choose the frequency.",
        "frequency",
        [unit, "A"],
    )


def _merged(
    found: list[Observations],
    lines: list[Observations],
    name: str,
    days: Dates,
    real: Bools,
    unit: str,
    log: Log,
) -> list[Observations]:
    """One series in the place of the `lines`, without their cells for periods that do not exist."""
    values, cells, rows, columns = (
        np.concatenate([getattr(each, field) for each in lines])
        for field in ("values", "cells", "rows", "columns")
    )
    first = lines[0]
    log.mark(Fate.UNDATED, first.grid, rows[~real], columns[~real])
    whole = replace(
        first,
        naming=replace(first.naming, name=name, label=name, code="", aliases=()),
        days=days[real],
        units=np.full(np.count_nonzero(real), unit),
        values=values[real],
        cells=cells[real],
        rows=rows[real],
        columns=columns[real],
    )
    return [whole if each is first else each for each in found if each is first or each not in lines]


def with_days_joined(found: list[Observations], options: ReadOptions, log: Log) -> list[Observations]:
    """Monthly series named 1 to 31 are the days of one, if they lack the days that short months lack."""
    if options.frequency not in (None, "D"):
        return found
    for name, members in list(_families(found, "MD")):
        numbered = [(_DAY.fullmatch(part.lower()), each) for part, each in members.items()]
        numbers = [int(day[1]) for day, _ in numbered if day]
        lines = [each for day, each in numbered if day]
        if sorted(numbers) != list(range(1, 32)) or not all(map(_is_monthly, lines)):
            continue
        months = np.concatenate([each.days for each in lines]).astype("datetime64[M]")
        values = np.concatenate([each.values for each in lines])
        days = months.astype("datetime64[D]") + np.repeat(numbers, [len(each.days) for each in lines]) - 1
        real = days.astype("datetime64[M]") == months
        padding = values[~real & ~np.isnan(values)]
        if padding.size and not options.frequency:
            if np.ptp(padding) > 0 and 2 * padding.size > np.count_nonzero(~real):
                continue
            raise AmbiguityError(
                "Each month has numbers for 1 to 31, even where it has fewer days: its days, or 31 monthly "
                "series. Choose the frequency.",
                "frequency",
                ["D", "M"],
            )
        log.note("dates-guessed", "The headings 1 to 31 were read as the days of each month.")
        found = _merged(found, lines, name, days, real, "D", log)
    return found


def _is_monthly(each: Observations) -> bool:
    months = np.unique(each.days.astype("datetime64[M]")).astype(np.int64)
    return len(months) == len(np.unique(each.days)) and bool((np.diff(months) <= 2).any())


def _families(found: list[Observations], units: str) -> Iterator[tuple[str, dict[str, Observations]]]:
    """Series whose names differ in one part only: the rest of the name, and the series by that part."""
    families: dict[tuple[int, str, str], dict[str, Observations]] = defaultdict(dict)
    for each in found:
        if each.triangle is None and each.units[0] in units and (each.units == each.units[0]).all():
            parts = each.naming.name.split(_JOINER)
            for at, part in enumerate(parts):
                rest = _JOINER.join(parts[:at] + parts[at + 1 :])
                families[at, rest, each.naming.section].setdefault(part, each)
    return ((rest, members) for (_, rest, _), members in families.items())
