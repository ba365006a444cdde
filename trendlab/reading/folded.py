"""One series that a table folds into many: by months in an unknown spelling, or by the days of the month."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from filters.dating.calendars import MONTH_NAMES
from filters.errors import Remedy
from filters.series import Floats, Frequency
from trendlab.reading import vocabulary as words
from trendlab.reading.axes import Axis
from trendlab.reading.grid import Grid
from trendlab.reading.layouts import Observations
from trendlab.reading.options import AmbiguityError, Fate, Log, ReadOptions, quoted
from trendlab.reading.periods import readings

_JOINER = " · "
_DAY = re.compile(rf"(?:(?:{words.DAY.pattern})[ _]?)?([0-9]{{1,2}})(?:\.|日|st|nd|rd|th)?")
_PARTS: dict[int, tuple[Frequency, str, str]] = {12: ("M", "twelve", "months"), 4: ("Q", "four", "quarters")}
# With fewer years, unrelated series would too often pass for one by chance.
_FEWEST_YEARS, _FEWEST_YEARS_TO_VARY, _FEWEST_YEARS_TO_POOL = 3, 8, 12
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
    """Known spellings for the names of annual series that the user says are the months or quarters of one.

    Where they run on from one another and the user has not said, that is a question.
    """
    if options.frequency not in (None, "M", "Q"):
        return {}
    for _, members in _families(found, "A"):
        if len(members) - 1 in _PARTS:
            # A total may stand at either end.
            total = 0 if words.means(next(iter(members)), words.WHOLE_YEAR) else len(members) - 1
            members = {name: each for at, (name, each) in enumerate(members.items()) if at != total}
        if len(members) not in _PARTS or any(name.isdigit() or readings(name) for name in members):
            continue
        unit, number, parts = _PARTS[len(members)]
        table = _by_year(list(members.values()))
        if options.frequency not in (None, unit) or len(table) < _FEWEST_YEARS:
            continue
        table /= np.abs(table).max() or 1
        runs_on = _runs_on(table)
        if not runs_on and not (unit == "M" and _hints_at_months(table)):
            continue
        if options.frequency:
            span = "January to December" if unit == "M" else "the first to the fourth quarter"
            log.note("dates-guessed", f"{quoted(members)} were read as {span}.")
            return {name: f"{unit}{at}" for at, name in enumerate(members, 1)}
        if runs_on:
            raise AmbiguityError(
                f"{quoted(members)} run on from one another like the {parts} of one series, but may be "
                f"{number} annual series. Choose the frequency.",
                "frequency",
                [unit, "A"],
            )
        log.note(
            "dates-guessed",
            f"{quoted(members)} were read as twelve annual series, but move like the months of one.",
            Remedy("Read them as months", "frequency", "M"),
        )
    return {}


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
        months, values, cells, rows, columns = (
            np.concatenate([getattr(each, field) for each in lines])
            for field in ("days", "values", "cells", "rows", "columns")
        )
        months = months.astype("datetime64[M]")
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
        first = lines[0]
        log.mark(Fate.UNDATED, first.grid, rows[~real], columns[~real])
        daily = replace(
            first,
            naming=replace(first.naming, name=name, label=name, code="", aliases=()),
            days=days[real],
            units=np.full(np.count_nonzero(real), "D"),
            values=values[real],
            cells=cells[real],
            rows=rows[real],
            columns=columns[real],
        )
        found = [daily if each is first else each for each in found if each is first or each not in lines]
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


def _by_year(lines: list[Observations]) -> Floats:
    """A row for each year that they all have, in order."""
    known = [dict(zip(each.days.tolist(), each.values.tolist(), strict=True)) for each in lines]
    years = sorted(set(known[0]).intersection(*known))
    table = np.array([[each[year] for each in known] for year in years]).reshape(-1, len(lines))
    return np.asarray(table[np.isfinite(table).all(axis=1)])


def _runs_on(table: Floats) -> bool:
    """Whether a row's end leads into the next row's start as each column leads into its neighbour.

    Separate series have no such order: the first follows the last no better than the last does the first.
    Steps are judged by their size, and then by how much they vary, which a seasonal pattern leaves alone.
    """
    return _leads_on(table) or bool((table > 0).all() and _leads_on(np.log(table)))


def _leads_on(table: Floats) -> bool:
    # A random walk's step is 1/√n of its change over n steps.
    most = 1.5 / np.sqrt(table.shape[1])
    within, yearly = np.diff(table, axis=1), np.diff(table, axis=0)
    onward, backward = table[1:, 0] - table[:-1, -1], table[1:, -1] - table[:-1, 0]
    sizes = [np.abs(steps).mean() for steps in (within, onward, backward, yearly)]
    spreads = [steps.std(axis=0).mean() for steps in (within, onward, backward, yearly)]
    return any(
        near / 3 < wrap < 2.5 * near and wrap < 0.55 * far and near < most * year and wrap < 0.8 * year
        for near, wrap, far, year in [sizes, spreads][: 1 + (len(table) >= _FEWEST_YEARS_TO_VARY)]
    )


def _hints_at_months(table: Floats) -> bool:
    """Noisy months may run on once they are pooled, or make one smooth swing a year, as the weather's do."""
    if len(table) >= _FEWEST_YEARS_TO_POOL and _runs_on(table.reshape(-1, 4, 3).mean(axis=2)):
        return True
    power = np.abs(np.fft.rfft(table.mean(axis=0))[1:]) ** 2
    return bool(power[0] > 0.9 * power.sum() > 1e-12)
