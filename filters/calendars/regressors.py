"""What the calendar puts into each period: weekdays, its length, Easter and holidays.

Each regressor follows from a period's own dates, so it is the same in every vintage.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from filters.calendars.calendar import Calendar, Dates
from filters.calendars.public_holidays import (
    USUAL_YEARS,
    Holidays,
    easter,
    feast_days,
    moving_feasts,
    public_days,
)

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_EASTER_DAYS = range(-3, 3)
_AFTER_EASTER = {"Carnival day": range(-48, -46), "Corpus Christi": range(60, 61)}
# Days before the new year.
_CHRISTMAS = np.arange(1, 9)
# Easter's dates do not come round in 28 years.
_EASTER_YEARS = range(1700, 2200)
# A list of dates must span this many years to show a long-run mean.
_FEWEST_YEARS = 3
_WEEK = np.arange(1, 8)


@dataclass(frozen=True, eq=False)
class Regressor:
    name: str
    #: A "feast" is kept only where it is significant by itself.
    kind: Literal["weekday", "length", "easter", "holiday", "feast"]
    values: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Periods:
    """Each period's first day, and the day after its last."""

    calendar: Calendar
    starts: Dates
    stops: Dates

    @classmethod
    def of(cls, calendar: Calendar, dates: Dates, ending: bool = False) -> Periods:
        """`ending` is for weeks, whose dates do not say whether they are the first day or the last."""
        if calendar.months:
            first = (calendar.numbers(dates) * calendar.months + calendar.first_month - 1).astype(
                "datetime64[M]"
            )
            return cls(
                calendar, first.astype("datetime64[D]"), (first + calendar.months).astype("datetime64[D]")
            )
        days = 1 if calendar.frequency == "D" else 7 * round(52 / calendar.per_year)
        starts = dates - (days - 1) * ending
        return cls(calendar, starts, starts + days)

    @property
    def lengths(self) -> NDArray[np.int64]:
        return (self.stops - self.starts).astype(np.int64)

    @property
    def years(self) -> range:
        """With one to spare on each side, for feasts that reach across a year's end."""
        first, last = np.array([self.starts[0], self.stops[-1]]).astype("datetime64[Y]").astype(np.int64)
        return range(1969 + int(first), 1972 + int(last))

    def weekdays(self) -> NDArray[np.float64]:
        """How many of each weekday each period holds, a column each from Monday."""
        wait = (np.arange(7) - 3 - self.starts.astype(np.int64)[:, None]) % 7
        return np.asarray((self.lengths[:, None] - wait + 6) // 7, np.float64)

    def count(self, days: Dates) -> NDArray[np.float64]:
        days = np.sort(days)
        return np.asarray(np.searchsorted(days, self.stops) - np.searchsorted(days, self.starts), np.float64)

    def unusual(
        self, days_in: Callable[[range], Dates], usual: range, known: range | None = None
    ) -> NDArray[np.float64]:
        """The count of some days, less its mean at that time of year over the `usual` years.

        It is zero outside the `known` years. Weeks and days keep the whole count: a holiday is too sharp
        for their seasonal patterns to hold any of it.
        """
        counts = self.count(days_in(self.years))
        if not self.calendar.months or len(usual) < _FEWEST_YEARS:
            return counts
        means = np.bincount(days_in(usual).astype("datetime64[M]").astype(np.int64) % 12, minlength=12)
        months = self.starts.astype("datetime64[M]").astype(np.int64)[:, None] + np.arange(
            self.calendar.months
        )
        counts -= means[months % 12].sum(axis=1) / len(usual)
        if known is None:
            return counts
        years = 1970 + months // 12
        return np.where((years[:, 0] >= known.start) & (years[:, -1] < known.stop), counts, 0.0)


def regressors(periods: Periods, holidays: Holidays) -> list[Regressor]:
    easter_share = periods.unusual(_easter_days, _EASTER_YEARS) / len(_EASTER_DAYS)
    return [
        *_weekdays(periods),
        Regressor("Easter", "easter", easter_share),
        *(_holidays(periods, holidays) if holidays else ()),
    ]


def _weekdays(periods: Periods) -> Iterator[Regressor]:
    """Each weekday's count less that of the week's last day, and the leap day. Whole weeks have neither."""
    calendar, counts = periods.calendar, periods.weekdays()
    if not calendar.months and calendar.frequency != "D":
        return
    *days, last = (day for day in range(7) if calendar.week[day] == "1")
    for day in days:
        yield Regressor(WEEKDAYS[day], "weekday", counts[:, day] - counts[:, last])
    if calendar.months:
        yield Regressor("Leap day", "length", periods.unusual(_leap_days, USUAL_YEARS))


def _holidays(periods: Periods, holidays: Holidays) -> Iterator[Regressor]:
    place, week, own = holidays.place, holidays.week, np.array(holidays.own, "datetime64[D]")
    known = holidays.public_years if place else holidays.own_years
    usual = range(max(known.start, USUAL_YEARS.start), min(known.stop, USUAL_YEARS.stop)) if place else known

    def public(years: range) -> Dates:
        return public_days(place, years) if place else own[:0]

    def count(working: bool) -> NDArray[np.float64]:
        def among(days: Dates) -> Dates:
            return np.asarray(days[np.is_busday(days, week) == working])

        total = periods.unusual(lambda years: among(public(years)), usual, known)
        if own.size:
            extra = among(np.setdiff1d(own, public(holidays.own_years)))
            total += periods.unusual(lambda _: extra, holidays.own_years, holidays.own_years)
        return total

    yield Regressor("Holiday on a working day", "holiday", count(True))
    if periods.calendar.frequency == "D":
        yield Regressor("Holiday at a weekend", "feast", count(False))
    for name, names in (moving_feasts(place) if place else {}).items():
        yield from _feast(periods, name, partial(feast_days, place, names), usual, known)
    if place:
        yield from _customs(periods, week)
    if own.size:
        yield from _feast(periods, "Listed holidays", lambda _: own, holidays.own_years, holidays.own_years)


def _customs(periods: Periods, week: str) -> Iterator[Regressor]:
    """Days that many take off without a national holiday, or that cost more or less than others do."""
    for name, offsets in _AFTER_EASTER.items():
        yield Regressor(name, "feast", periods.unusual(partial(_easter_days, offsets=offsets), _EASTER_YEARS))

    def christmas(years: range) -> Dates:
        days = (
            (np.array(years) - 1969).astype("datetime64[Y]").astype("datetime64[D]")[:, None] - _CHRISTMAS
        ).ravel()
        return np.asarray(days[np.is_busday(days, week)])

    yield Regressor("Working day from 24 to 31 December", "feast", periods.unusual(christmas, USUAL_YEARS))


def _feast(
    periods: Periods, name: str, days_in: Callable[[range], Dates], usual: range, known: range
) -> Iterator[Regressor]:
    """A great feast moves work and spending by more than its days off, and in the weeks round it."""

    def beside(years: range, steps: NDArray[np.int64]) -> Dates:
        days = days_in(years)
        return np.setdiff1d(days[:, None] + steps, days)

    yield Regressor(f"{name}: each day", "feast", periods.unusual(days_in, usual, known))
    before = periods.unusual(lambda years: beside(years, -_WEEK), usual, known)
    yield Regressor(f"{name}: each day of the week before", "feast", before)
    after = periods.unusual(lambda years: beside(years, _WEEK), usual, known)
    yield Regressor(f"{name}: each day of the week after", "feast", after)


@lru_cache(maxsize=16)
def _easter_days(years: range, offsets: range = _EASTER_DAYS) -> Dates:
    return np.asarray((easter(np.array(years))[:, None] + np.array(offsets)).ravel())


def _leap_days(years: range) -> Dates:
    februaries = ((np.array(years) - 1970) * 12 + 1).astype("datetime64[M]")
    days = februaries.astype("datetime64[D]") + 28
    return np.asarray(days[days.astype("datetime64[M]") == februaries])
