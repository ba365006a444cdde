"""Puts a series' observations on a regular calendar, and records what stands in the way."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from filters.calendars.calendar import MONDAY_TO_FRIDAY, MONTHS_APART, Calendar, YearName
from filters.errors import Remedy
from filters.series import ADJECTIVES, Dates, Frequency, Ints
from trendlab.reading.dates import STATED, period_numbers, spacing
from trendlab.reading.grid import NUMBER
from trendlab.reading.layouts import Observations
from trendlab.reading.names import Naming, bare_name
from trendlab.reading.options import Fate, Log, ReadOptions, quoted
from trendlab.reading.result import UNSURE_STAND_IN, FoundSeries
from trendlab.reading.values import STAND_INS
from trendlab.reading.vintages import Triangle

_MOST_FAULTS = 20
_GUESS_ALL = ReadOptions()
_DAYS = ("Mondays", "Tuesdays", "Wednesdays", "Thursdays", "Fridays", "Saturdays", "Sundays")


class Places(NamedTuple):
    """The cell of each of a series' values, on a grid that may be turned."""

    rows: Ints
    columns: Ints
    turned: bool
    #: The periods that the table lists, with a value or without.
    listed: Dates


@dataclass(frozen=True)
class Unnamed:
    """A finished series, waiting for a name that no other in the file has."""

    naming: Naming
    series: FoundSeries
    sheet: str = ""
    joined: bool = False
    """It goes on in other sheets."""
    places: Places | None = None
    above: tuple[str, ...] = ()
    """The lines of text above its sheet's table."""


def assemble(
    found: list[Observations],
    forced: Frequency | None,
    log: Log,
    options: ReadOptions = _GUESS_ALL,
    elsewhere: Sequence[Unnamed] = (),
) -> list[Unnamed]:
    """A single value makes no series, unless it carries on one of the same name `elsewhere`.

    It does too where the frequency is `forced` and nothing has more, as in a release of one period.
    """
    one_period = all(len(each.days) == 1 for each in found)
    result: list[Unnamed] = []
    empty: list[str] = []
    irregular: list[str] = []
    named = defaultdict(list)
    for other in elsewhere:
        for name in {bare_name(other.naming), bare_name(other.naming, other.series.dates)}:
            named[name].append(other.series)
    calendars = _Calendars(forced, options)
    for each in map(_with_one_spelling, found):
        before = len(result), len(irregular)
        for at, dates in _by_unit(each):
            if several := len(np.unique(dates)) > 1:
                calendar = calendars.of(each, at, dates)
            else:
                pieces = named[bare_name(each.naming)] or named[bare_name(each.naming, each.days)]
                calendar = _carrying_on(each, at, pieces) or (
                    calendars.alone(each, at) if one_period else None
                )
            if calendar:
                result.append(_series(each, at, calendar, options, log))
            else:
                irregular += [each.naming.name] * several
                _mark(each, Fate.IRREGULAR if several else Fate.LONE, at, log)
        empty += [each.naming.name] * (before == (len(result), len(irregular)))
    for names, which in (
        (empty, "with fewer than two values"),
        (irregular, "whose dates are not evenly spaced"),
    ):
        if names:
            log.note("no-series", f"Series {which} were left out: {quoted(names)}.")
    return result


def _by_unit(each: Observations) -> Iterator[tuple[Ints, Dates]]:
    """For each length of period, shortest first: its observations, and the dates of those with a value."""
    known = ~np.isnan(each.values)
    units = each.units[known]
    single = not units.size or (units == units[0]).all()
    for unit in units[:1].tolist() if single else sorted(set(units.tolist()), key="DWMSQHA".index):
        at = np.flatnonzero(each.units == unit)
        yield at, each.days[at[known[at]]]


class _Calendars:
    """Finds each series' calendar. Most series of a table have the same dates, so the last is kept."""

    def __init__(self, forced: Frequency | None, options: ReadOptions) -> None:
        self._forced, self._options = forced, options
        self._last: dict[object, Calendar | None] = {}

    def of(self, each: Observations, at: Ints, dates: Dates) -> Calendar | None:
        listed, unit = each.days[at], each.units[at[0]]
        key = unit, listed.tobytes(), dates.tobytes(), each.year_name, each.by_collection_month, each.calendar
        if key not in self._last:
            frequency = _frequency(listed, dates, unit, self._forced)
            self._last = {key: frequency and _calendar(each, at, np.sort(dates), frequency, self._options)}
        return self._last[key]

    def alone(self, each: Observations, at: Ints) -> Calendar | None:
        """That of a single value, where the user has given the frequency."""
        forced = self._forced
        if forced and STATED.get(each.units[at[0]], forced) == forced:
            return _calendar(each, at, each.days, forced, self._options)
        return None


def _carrying_on(each: Observations, at: Ints, pieces: list[FoundSeries]) -> Calendar | None:
    """The calendar of a series that ends just before the one value, or begins just after it."""
    at = at[~np.isnan(each.values[at])]
    if not pieces or not at.size:
        return None
    calendar, unit = pieces[0].calendar, each.units[at[0]]
    if STATED.get(unit, calendar.frequency) != calendar.frequency:
        return None
    dates = np.concatenate([piece.dates for piece in pieces])
    day = _period_dates(_from_names(each, unit, calendar, Log()).days[at[:1]], calendar, dates)[0]
    if dates.min() <= day <= dates.max():
        return None
    pair = np.array([day, dates.min()] if day < dates.min() else [dates.max(), day])
    return None if calendar.absent(pair).size else calendar


def _mark(each: Observations, fate: Fate, at: Ints, log: Log) -> None:
    if each.columns is not None and at.size:
        log.mark(fate, each.grid, each.rows[at], each.columns[at])


def _with_one_spelling(each: Observations) -> Observations:
    """A spreadsheet may have turned only some of the months into dates, each on the first or the last.

    And a span such as "Jan-Feb" may stand among single months.
    """
    spans, months = each.units == "S", each.units == "M"
    if spans.any() and months.any() and not np.isin(each.days[spans], each.days[months]).any():
        each = replace(each, units=np.where(spans, "M", each.units))
    days = each.units == "D"
    if days.all() or not days.any():
        return each
    firsts = each.days.astype("datetime64[M]").astype("datetime64[D]")
    ends = ((each.days[days] + 1).astype("datetime64[M]") == each.days[days] + 1).all()
    if (each.days == firsts)[days].all() or (
        ends and months.any() and not np.isin(firsts[days], firsts[months]).any()
    ):
        return replace(each, days=np.where(days, firsts, each.days), units=np.where(days, "M", each.units))
    return each


def _frequency(listed: Dates, known: Dates, unit: str, forced: Frequency | None) -> Frequency | None:
    """A quarterly series may sit in a table of months, so its own values count before the table's rows."""
    if unit in STATED:
        return STATED[unit]
    known = np.unique(known)
    if forced and (unit == "D" or forced in MONTHS_APART):
        steps = np.diff(period_numbers(known, forced))
        if steps.all() and np.mean(steps == 1) > 0.3:
            return forced
    own = spacing(known)
    if own and len(known) >= 4 and np.mean(np.diff(period_numbers(known, own)) == 1) >= 0.7:
        return own
    return spacing(np.unique(listed))


def _calendar(
    each: Observations, at: Ints, known: Dates, frequency: Frequency, options: ReadOptions
) -> Calendar:
    """Only full dates and spans show periods that begin in another month: "Mar 2020" is the March quarter."""
    if each.calendar and each.calendar.frequency == frequency and not options.year_start:
        return each.calendar
    unit, own = each.units[at[0]], Calendar.of(np.unique(known), frequency)
    if frequency not in MONTHS_APART or frequency == "M" or (unit == "D" and not own.months):
        return own if unit == "D" or frequency not in MONTHS_APART else Calendar(frequency)
    if options.year_start == 1 and not each.year_name:
        return Calendar(frequency)
    if options.year_start or (each.year_name and unit in STATED):
        name: YearName = (
            "both" if each.year_name == "both" else options.fiscal_year or each.year_name or "end"
        )
        return Calendar(frequency, options.year_start or 1, name)
    if unit == "S":
        first = int(known[0].astype("datetime64[M]").astype(np.int64) + 1) % own.months + 1
        return Calendar(frequency, first, "end" if frequency == "A" and first > 1 else "")
    by_month = unit != "D" and (frequency in ("Q", "A") or unit != "M")
    if by_month or each.by_collection_month or spacing(np.unique(each.days[at])) not in (frequency, None):
        return Calendar(frequency)
    return own


def _from_names(each: Observations, unit: str, calendar: Calendar, log: Log) -> Observations:
    """Fiscal quarters and years were dated as if they were the calendar's."""
    if unit not in STATED or not calendar.year_name:
        return each
    if calendar.first_month == 1:
        log.note(
            "fiscal-year",
            "The file does not say when its fiscal years begin, so they keep their names and are dated from "
            "January.",
            Remedy("Give the first month of the year", "year_start", choices=("4", "7", "10")),
        )
        return each
    shift = calendar.first_month - 1 - 12 * (calendar.year_name == "end")

    def moved(days: Dates) -> Dates:
        return np.asarray((days.astype("datetime64[M]") + shift).astype("datetime64[D]"))

    triangle = each.triangle and replace(each.triangle, days=moved(each.triangle.days))
    return replace(each, days=moved(each.days), triangle=triangle)


def _period_dates(days: Dates, calendar: Calendar, known: Dates) -> Dates:
    """Weekly dates that a holiday moved go back to the usual day of the week."""
    if calendar.frequency not in ("W", "2W", "4W"):
        return calendar.period_dates(days)
    usual = np.bincount(known.astype(np.int64) % 7).argmax()
    return np.asarray(days - ((days.astype(np.int64) - usual + 3) % 7 - 3))


def _series(each: Observations, at: Ints, calendar: Calendar, options: ReadOptions, log: Log) -> Unnamed:
    at = at[np.argsort(each.days[at], kind="stable")]
    values = each.values[at]
    known = ~np.isnan(values)
    as_written = each.days[at[known]]
    each = _from_names(each, each.units[at[0]], calendar, log)
    days = _period_dates(each.days[at], calendar, as_written)
    if not calendar.months and (days[known] != as_written).any():
        log.note("dates-moved", "Some weekly dates were moved to the series' usual day of the week.")
    dates, first = np.unique(days[known], return_index=True)
    _mark(each, Fate.VALUE, at[known][first], log)
    faults = _conflicts(each, at[known], days[known], calendar, log) if len(dates) < known.sum() else {}
    unread = ~known & (each.grid.kinds[each.cells[at]] >= NUMBER)
    if unread.any():
        _mark(each, Fate.UNLIKE, at[unread & ~np.isin(each.grid.point[each.cells[at]], STAND_INS)], log)
        unread &= ~np.isin(days, dates)
        faults |= _unreadable(each, at[unread], days[unread], calendar, log)
    if calendar.working_days:
        _tell_week(dates, calendar, log)
    dashes = () if options.dash else _dashes(each, at, days, log)
    series = FoundSeries(
        "",
        "",
        "",
        "",
        calendar.frequency,
        dates,
        values[known][first],
        faults=faults,
        stated=calendar,
        dashes=dashes,
    )
    if each.triangle:
        series = replace(series, releases=_releases(each.triangle, calendar, as_written))
    kept = at[known][first]
    places = (
        None if each.columns is None else Places(each.rows[kept], each.columns[kept], each.grid.turned, days)
    )
    return Unnamed(each.naming, series, places=places)


def _dashes(each: Observations, at: Ints, days: Dates, log: Log) -> tuple[str, ...]:
    """The dates of dashes that may mean zero: the series comes near zero, yet never writes it."""
    dashed = each.grid.dashes[each.cells[at]]
    if not dashed.any():
        return ()
    values = each.values[at][~np.isnan(each.values[at])]
    if (values == 0).any() or (
        values.min() * values.max() > 0 and np.abs(values).min() > np.abs(values).max() / 10
    ):
        return ()
    log.note(
        "dash",
        "Dashes were read as missing values, but some publishers write them for zero.",
        Remedy("Read dashes as zero", "dash", "zero"),
    )
    return tuple(map(str, days[dashed]))


def _tell_week(dates: Dates, calendar: Calendar, log: Log) -> None:
    if calendar.week == MONDAY_TO_FRIDAY:
        text = "Dates without weekends were read as working days, and absent weekdays as holidays."
    else:
        off = " or ".join(day for day, works in zip(_DAYS, calendar.week, strict=True) if works == "0")
        text = f"Dates without {off} were read as working days, and other absent days as holidays."
    log.note("working-days", text)
    steps = np.diff(calendar.numbers(dates))
    days = calendar.week.count("1")
    if (closed := np.flatnonzero((steps > days + 1) & (steps <= 2 * days))).size:
        log.note(
            "closure",
            f"The {steps[closed[0]] - 1} working days after {calendar.label(dates[closed[0]])} have no "
            "figures, and were read as a closure and not as a gap.",
        )


def _conflicts(each: Observations, at: Ints, days: Dates, calendar: Calendar, log: Log) -> dict[str, str]:
    same = days[1:] == days[:-1]
    differing = np.flatnonzero(same & (each.values[at[1:]] != each.values[at[:-1]]))
    _mark(each, Fate.REPEATED, at[1:][same], log)
    _mark(each, Fate.CONFLICT, at[differing + 1], log)
    if len(differing) < same.sum() and each.columns is None:
        log.note("repeated", "Periods that appear twice with the same value were read once.")
    faults: dict[str, str] = {}
    for pair in differing[np.unique(days[differing], return_index=True)[1]].tolist():
        if len(faults) == _MOST_FAULTS:
            # The rest still bar their dates, without the cost of a message each.
            return dict.fromkeys(map(str, days[differing]), "") | faults
        one, other = (
            f"{each.grid.texts[each.cells[i]]} in {each.grid.place(each.rows[i])}" for i in at[pair:][:2]
        )
        faults[str(days[pair])] = (
            f"{calendar.label(days[pair])} has two values in this {ADJECTIVES[calendar.frequency]} series: "
            f"{one} and {other}. Keep one."
        )
    return faults


def _unreadable(each: Observations, at: Ints, days: Dates, calendar: Calendar, log: Log) -> dict[str, str]:
    """Words stand for missing values. A cell with digits was meant as a number, so it is a fault."""
    faults: dict[str, str] = {}
    for position, day, text in zip(at.tolist(), days, each.grid.texts_of(each.cells[at]), strict=True):
        if each.grid.point[each.cells[position]] in STAND_INS:
            faults[str(day)] = f"{text} at {calendar.label(day)} {UNSURE_STAND_IN}"
        elif not re.search(r"\d", text):
            log.note("missing-mark", f"{quoted([text])} was read as a missing value.")
        elif len(faults) >= _MOST_FAULTS:
            faults[str(day)] = ""
        else:
            faults[str(day)] = (
                f"{quoted([text])} at {calendar.label(day)} ({each.grid.place(each.rows[position])}) "
                "is not a number like the others. Correct or clear it, or check the decimal mark."
            )
    return faults


def _releases(triangle: Triangle, calendar: Calendar, known: Dates) -> pd.DataFrame:
    index = pd.DatetimeIndex(_period_dates(triangle.days, calendar, known), name="date")
    return pd.DataFrame(triangle.values, index, triangle.releases).groupby(level=0).first()
