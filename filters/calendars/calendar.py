"""How a series divides time: its periods, their dates, and the names that people give them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from filters.errors import TrendlabError

Dates: TypeAlias = NDArray[np.datetime64]
Frequency: TypeAlias = Literal["M", "Q", "A", "W", "D", "H", "2M", "4M", "2W", "4W"]
YearName: TypeAlias = Literal["", "start", "end", "both"]
_Default = TypeVar("_Default")

# Periods in a year, the name of one, the adjective, and the days between two dates.
_FREQUENCIES: dict[Frequency, tuple[int, str, str, range]] = {
    "M": (12, "month", "monthly", range(26, 35)),
    "Q": (4, "quarter", "quarterly", range(84, 99)),
    "A": (1, "year", "annual", range(360, 372)),
    "W": (52, "week", "weekly", range(6, 9)),
    "D": (365, "day", "daily", range(1, 4)),
    "H": (2, "half-year", "half-yearly", range(178, 190)),
    "2M": (6, "two-month period", "two-monthly", range(56, 64)),
    "4M": (3, "four-month period", "four-monthly", range(118, 127)),
    "2W": (26, "fortnight", "fortnightly", range(14, 15)),
    "4W": (13, "four-week period", "four-weekly", range(28, 29)),
}
PER_YEAR = {key: each[0] for key, each in _FREQUENCIES.items()}
UNITS = {key: each[1] for key, each in _FREQUENCIES.items()}
ADJECTIVES = {key: each[2] for key, each in _FREQUENCIES.items()}
MONTHS_APART: dict[Frequency, int] = {"M": 1, "2M": 2, "Q": 3, "4M": 4, "H": 6, "A": 12}
EVERY_DAY, MONDAY_TO_FRIDAY = "1111111", "1111100"
MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_YEAR = r"(?:FY ?)?(?P<year>\d{4})(?:(?P<mark>[-/–])(?P<next>\d\d|\d{4}))?"
_PART = r"(?P<unit>[QHS])(?P<number>[1-4])"
_NAMED = [re.compile(each, re.IGNORECASE) for each in (rf"{_YEAR}(?:[- ]?{_PART})?", rf"{_PART}[- ]?{_YEAR}")]
_LABEL = re.compile(r"(\d\d? )?[A-Za-z]{3,9} \d{4}")


@dataclass(frozen=True)
class Calendar:
    """The periods of a series. `Calendar.of` finds them from its dates."""

    frequency: Frequency = "M"
    #: The month in which the year, and so its first quarter or half, begins.
    first_month: int = 1
    #: A fiscal year is named after the calendar year of its start, its end or both. "" has no such names.
    year_name: YearName = ""
    #: By a period's first day or its last, or as given where it is a whole number of weeks.
    dated: Literal["start", "end", "weeks"] = "start"
    #: For days: which of Monday to Sunday are working days.
    week: str = EVERY_DAY

    def __post_init__(self) -> None:
        if not 1 <= self.first_month <= 12 or not re.fullmatch("(?=.*1)[01]{7}", self.week):
            raise TrendlabError("A calendar needs a first month from 1 to 12 and a working day.", "bad-date")

    @classmethod
    def of(cls, dates: Dates, frequency: Frequency | None = None) -> Calendar:
        """The calendar that sorted dates follow. Dates that follow none fall into the usual periods."""
        frequency = frequency or infer_frequency(dates)
        if frequency == "D":
            return cls("D", week=_working_week(dates))
        usual = cls(frequency)
        if frequency not in MONTHS_APART or len(dates) < 2:
            return usual
        if len(dates) > 3 and not (np.diff(dates).astype(np.int64) % 7).any():
            # The first Friday of each month is a month, but 4-4-5 weeks drift across the months' ends.
            weeks = cls(frequency, dated="weeks")
            steps = np.diff(weeks.numbers(dates))
            if steps.all() and (frequency != "M" or (steps != np.diff(usual.numbers(dates))).any()):
                return weeks
        for dated, starts in (("start", dates), ("end", dates + 1)):
            months = starts.astype("datetime64[M]")
            phases = months.astype(np.int64) % MONTHS_APART[frequency]
            if phases[0] and (phases == phases[0]).all() and (months == starts).all():
                return cls(frequency, int(phases[0]) + 1, dated="end" if dated == "end" else "start")
        return usual

    @property
    def working_days(self) -> bool:
        return self.week != EVERY_DAY

    @property
    def per_year(self) -> int:
        return round(365.25 * self.week.count("1") / 7) if self.working_days else PER_YEAR[self.frequency]

    @property
    def months(self) -> int:
        """The months in a period; 0 where it is made of weeks or days."""
        return 0 if self.dated == "weeks" else MONTHS_APART.get(self.frequency, 0)

    @property
    def written_as(self) -> Frequency:
        """The one of M, Q, A, W and D whose way of writing a date tells these periods apart."""
        if not self.months:
            return "D" if self.frequency == "D" else "W"
        own_year = self.first_month == 1 or not self.year_name or self.year_name == "start"
        if self.frequency == "A" and own_year:
            return "A"
        return "Q" if self.frequency == "Q" and self.first_month == 1 else "M"

    def numbers(self, dates: Dates) -> NDArray[np.int64]:
        """For sorted dates, numbers that rise by one from each period to the next."""
        if self.months:
            return (dates.astype("datetime64[M]").astype(np.int64) - self.first_month + 1) // self.months
        if self.frequency == "D":
            return np.asarray(np.busday_count(dates[0], dates, self.week), np.int64)
        steps = np.diff(dates, prepend=dates[:1]).astype(np.int64) * self.per_year / 364
        return np.cumsum(np.rint(steps).astype(np.int64))

    def period_dates(self, days: Dates) -> Dates:
        """The date of the period that holds each day. Weeks and days keep their own."""
        return self._dates(self.numbers(days)) if self.months else days

    def after(self, date: np.datetime64, steps: NDArray[np.intp]) -> Dates:
        """The dates so many periods after one."""
        if self.months:
            return self._dates(self.numbers(np.array([date])) + steps)
        if self.frequency == "D":
            return np.asarray(np.busday_offset(date, steps, "backward", self.week))
        return np.asarray(date + 7 * np.rint(steps * 52 / self.per_year).astype(np.int64))

    def absent(self, dates: Dates) -> Dates:
        """The periods missing between sorted dates. Less than two working weeks is a closure, not a gap."""
        steps = np.diff(self.numbers(dates))
        wide = np.flatnonzero(steps > (2 * self.week.count("1") if self.working_days else 1))
        return np.concatenate([dates[:0], *(self.after(dates[at], np.arange(1, steps[at])) for at in wide)])

    def label(self, date: np.datetime64) -> str:
        """A period as people write it: "Mar 2020", "2020 Q1", "2019/20 H2", "2020" or "3 Mar 2020"."""
        year, month, day = (int(part) for part in str(date)[:10].split("-"))
        named = f"{MONTH_NAMES[month - 1]} {year}"
        if not self.months:
            return f"{day} {named}"
        if self.frequency == "A" and not self.year_name:
            return str(year)
        if self.frequency not in ("A", "Q", "H") or (self.first_month > 1 and not self.year_name):
            return named
        year, within = divmod(12 * year + month - self.first_month, 12)
        name = f"{year}/{(year + 1) % 100:02}" if self.year_name == "both" else str(year + self._named_later)
        return name if self.frequency == "A" else f"{name} {self.frequency}{within // self.months + 1}"

    def bounds(self, text: str) -> tuple[np.datetime64, np.datetime64]:
        """The periods that `text` names are those dated from one day to the other.

        A day, or anything else shorter than a period, names the period that holds it.
        """
        first, last = self._days(text)
        if (last - first).astype(np.int64) < 28 * self.months - 1:
            first, last = self.period_dates(np.array([first, last]))
        return first, last

    @property
    def _named_later(self) -> bool:
        return self.year_name == "end" and self.first_month > 1

    def _dates(self, numbers: NDArray[np.int64]) -> Dates:
        at_end = int(self.dated == "end")
        months = (numbers + at_end) * self.months + self.first_month - 1
        return np.asarray(months.astype("datetime64[M]").astype("datetime64[D]") - at_end)

    def _days(self, text: str) -> tuple[np.datetime64, np.datetime64]:
        """The first and the last day of a year, half, quarter, month or day."""
        tidy = text.strip()
        try:
            named = next(filter(None, (each.fullmatch(tidy) for each in _NAMED)), None)
            if named and (months := self._named_months(named)):
                first, stop = np.array(months).astype("datetime64[M]").astype("datetime64[D]")
                return first, stop - 1
            period = pd.Period(tidy)
            if not 1000 <= period.year <= 9999 or not (tidy[:4].isdigit() or _LABEL.fullmatch(tidy)):
                raise ValueError(text)
            first, last = (np.datetime64(str(period.asfreq("D", side)), "D") for side in ("start", "end"))
        except (ValueError, TypeError, AttributeError, OverflowError):
            raise TrendlabError(
                f"'{text[:40]}' is not a date. Write it as 2020, 2020-Q2, 2020-04 or 2020-04-15.", "bad-date"
            ) from None
        return first, last

    def _named_months(self, named: re.Match[str]) -> tuple[int, int] | None:
        """The first month of a named year, half or quarter, and the one after its last, from 1970."""
        year, following = int(named["year"]), named["next"]
        if following:
            is_month = int(following) <= 12 and not named["unit"]
            if int(following) % 100 != (year + 1) % 100 or (is_month and not self._splits(named["mark"])):
                return None
        length = 12 if not named["unit"] else 3 if named["unit"] in "Qq" else 6
        within = length * (int(named["number"] or 1) - 1)
        if year < 1000 or within >= 12:
            raise ValueError(named[0])
        start = 12 * (year - 1970 - (self._named_later and not following)) + within
        start += self.first_month - 1 if self.year_name else 0
        return start, start + length

    def _splits(self, mark: str) -> bool:
        """Whether "2011/12" is a fiscal year, as against December."""
        return bool(self.year_name) and mark != "-"


def by_frequency(table: Mapping[Any, _Default], odd: bool = False) -> dict[Frequency, _Default]:
    """Defaults for every frequency, from those for some. The others follow from their periods in a year.

    Numbers are interpolated on logarithmic scales, and anything else is the nearest frequency's.

    >>> lengths = by_frequency({"A": 5, "Q": 5, "M": 13, "W": 53}, odd=True)
    >>> lengths["H"], lengths["2M"], lengths["2W"]
    (5, 7, 27)
    """
    given = sorted(table, key=PER_YEAR.__getitem__)
    places = np.log([PER_YEAR[each] for each in given])

    def between(place: float, values: list[Any]) -> Any:
        if all(isinstance(each, tuple) for each in values) and len(set(map(len, values))) == 1:
            return tuple(between(place, list(each)) for each in zip(*values, strict=True))
        if not all(type(each) in (int, float) and each > 0 for each in values):
            return values[int(np.abs(places - place).argmin())]
        number = float(np.exp(np.interp(place, places, np.log(values))))
        if any(isinstance(each, float) for each in values):
            return number
        return int(number) // 2 * 2 + 1 if odd else round(number)

    values = [table[each] for each in given]
    return {
        key: table[key] if key in table else cast(_Default, between(np.log(count), values))
        for key, count in PER_YEAR.items()
    }


def infer_frequency(dates: Dates) -> Frequency:
    """The frequency that the usual step between sorted dates implies."""
    steps = np.diff(dates).astype(np.int64)
    steps = steps[steps > 0]
    if not steps.size:
        raise TrendlabError("One date does not show a frequency. Give a longer series.", "too-short")
    step = int(np.sort(steps)[(len(steps) - 1) // 4])
    if len(steps) > 5 and np.mean(steps == 28) > 0.85:
        return "4W"
    for frequency, (*_, days) in _FREQUENCIES.items():
        # Twice a month is no fortnight.
        if step in days and (frequency != "2W" or np.mean(steps % 14 == 0) > 0.7):
            return frequency
    raise TrendlabError(
        f"The dates are about {step} days apart. Give a series by the day, by 1, 2 or 4 weeks, "
        "or by 1, 2, 3, 4, 6 or 12 months.",
        "bad-date",
    )


def parse_date(text: str, last: bool = False) -> np.datetime64:
    """The first (or last) day of "2020", "2020-H1", "2020-Q2", "2020-04" or "2020-04-15".

    These are calendar years. For a series' own periods, use its calendar's `bounds`.
    """
    return Calendar("D").bounds(text)[last]


def _working_week(dates: Dates) -> str:
    """The days of the week that are usually there. One Saturday session does not make Saturday one."""
    counts = np.bincount((dates.astype(np.int64) + 3) % 7, minlength=7)
    if len(dates) > 5 and not counts[5:].any() and (counts.max() < 3 or 2 * counts[:5].min() >= counts.max()):
        return MONDAY_TO_FRIDAY
    if counts.max() < 3 or counts.min() > counts.max() / 10:
        return EVERY_DAY
    return "".join("1" if 2 * count >= counts.max() else "0" for count in counts)
