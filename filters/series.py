"""A regular time series without gaps: what every method takes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from filters.errors import TrendlabError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Bools: TypeAlias = NDArray[np.bool_]
Dates: TypeAlias = NDArray[np.datetime64]
Frequency: TypeAlias = Literal["M", "Q", "A", "W", "D"]

PER_YEAR: dict[Frequency, int] = {"M": 12, "Q": 4, "A": 1, "W": 52, "D": 365}
UNITS: dict[Frequency, str] = {"M": "month", "Q": "quarter", "A": "year", "W": "week", "D": "day"}
ADJECTIVES: dict[Frequency, str] = {
    "M": "monthly",
    "Q": "quarterly",
    "A": "annual",
    "W": "weekly",
    "D": "daily",
}
WORKING_DAYS = 261
MOST_OBSERVATIONS = 20_000
# Squares and sums of squares of anything smaller stay finite.
LARGEST_VALUE = 1e100
# A daily series without weekends may skip this many weekdays in a row: holidays, not gaps.
LONGEST_HOLIDAY = 5

_MONTHS_APART: dict[Frequency, int] = {"M": 1, "Q": 3, "A": 12}
_MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


@dataclass(frozen=True, eq=False)
class Series:
    """Values at consecutive periods. `dates` are days, at each period's start.

    The constructor trusts its arguments; `from_pandas` checks them.
    """

    values: Floats
    dates: Dates
    frequency: Frequency = "M"
    name: str = ""
    working_days: bool = False
    #: The ISO dates whose values were interpolated across a gap. A cut may leave some outside the series.
    filled: tuple[str, ...] = ()

    @classmethod
    def from_pandas(cls, data: pd.Series[Any], frequency: Frequency | None = None) -> Series:
        """Check a dated series, sort it, and trim its blank ends."""
        dates = as_days(data.index)
        try:
            values = data.to_numpy(dtype=np.float64, na_value=np.nan)
        except (TypeError, ValueError):
            raise TrendlabError(
                "The series holds text. Convert its values to numbers.", "unusable-series"
            ) from None
        order = np.argsort(dates, kind="stable")
        dates, values = dates[order], values[order]
        present = np.flatnonzero(~np.isnan(values))
        if not present.size:
            raise TrendlabError("The series has no values. Choose another series.", "unusable-series")
        frequency = frequency or infer_frequency(dates)
        span = slice(present[0], present[-1] + 1)
        dates = period_start(dates[span], frequency)
        working_days = frequency == "D" and len(dates) > 5 and bool(np.is_busday(dates).all())
        name = "" if data.name is None else str(data.name)
        series = cls(values[span].copy(), dates, frequency, name, working_days)
        series._check()
        return series

    @classmethod
    def regular(cls, values: Any, start: str = "2000-01-01", frequency: Frequency = "M") -> Series:
        """Date a bare run of numbers."""
        values = np.asarray(values, dtype=np.float64)
        first = period_start(np.array([start], dtype="datetime64[D]"), frequency)[0]
        return cls(values, _advance(first, np.arange(len(values)), frequency), frequency)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def per_year(self) -> int:
        return WORKING_DAYS if self.working_days else PER_YEAR[self.frequency]

    @property
    def unit(self) -> str:
        """The name of one period: "month", "quarter" and so on."""
        return UNITS[self.frequency]

    @property
    def index(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.dates, name="date")

    def to_pandas(self) -> pd.Series[float]:
        return pd.Series(self.values, index=self.index, name=self.name or None)

    def with_values(self, values: Floats) -> Series:
        return replace(self, values=values)

    def head(self, count: int) -> Series:
        """The series as it stood when it had `count` observations."""
        return replace(self, values=self.values[:count], dates=self.dates[:count])

    def between(self, start: str | None = None, end: str | None = None) -> Series:
        """The periods from the one holding `start` to the one holding `end`.

        `end="2019"` runs to the end of 2019.
        """
        first = 0 if not start else self.position(start)
        stop = len(self) if not end else int(np.searchsorted(self.dates, parse_date(end, last=True), "right"))
        if max(first, 0) >= stop:
            raise TrendlabError(
                f"No observations lie between {start or 'the start'} and {end or 'the end'}: the series "
                f"runs from {self.label(0)} to {self.label(-1)}. Widen the span.",
                "empty-span",
            )
        span = slice(max(first, 0), stop)
        return replace(self, values=self.values[span], dates=self.dates[span])

    def position(self, date: str) -> int:
        """Index of the period that holds `date`: -1 before the series, `len` after it."""
        day = period_start(np.array([parse_date(date)]), self.frequency)[0]
        if day < self.dates[0]:
            return -1
        return int(np.searchsorted(self.dates, day))

    def future_dates(self, count: int) -> Dates:
        steps = np.arange(1, count + 1)
        if self.working_days:
            return np.busday_offset(self.dates[-1], steps)
        return _advance(self.dates[-1], steps, self.frequency)

    def extended(self, future: Floats) -> Series:
        dates = np.concatenate([self.dates, self.future_dates(len(future))])
        return replace(self, values=np.concatenate([self.values, future]), dates=dates)

    def label(self, position: int) -> str:
        """A period as people write it: "Mar 2020", "2020 Q1", "2020" or "3 Mar 2020"."""
        return date_label(self.dates[position], self.frequency)

    def _check(self) -> None:
        if len(self) > MOST_OBSERVATIONS:
            raise TrendlabError(
                f"The series has {len(self):,} observations; the limit is {MOST_OBSERVATIONS:,}. "
                "Cut the span or use a lower frequency.",
                "too-large",
            )
        repeated = np.flatnonzero(np.diff(self.dates) == np.timedelta64(0, "D"))
        if repeated.size:
            raise TrendlabError(
                f"{self.label(repeated[0])} appears twice. Keep one value a {self.unit}.", "bad-date"
            )
        gap = self._first_gap()
        if gap is not None:
            raise TrendlabError(
                f"The series has a gap at {date_label(gap, self.frequency)}. "
                "Fill it, or cut the span to one side of it.",
                "gap",
            )
        wild = np.flatnonzero(np.abs(self.values) > LARGEST_VALUE)
        if wild.size:
            raise TrendlabError(
                f"The value at {self.label(wild[0])} is too large to use. Correct it.", "unusable-series"
            )

    def _first_gap(self) -> np.datetime64 | None:
        if self.working_days:
            skipped = np.busday_count(self.dates[:-1], self.dates[1:]) > LONGEST_HOLIDAY + 1
            absent = np.busday_offset(self.dates[:-1][skipped], 1)
        else:
            expected = _advance(self.dates[0], np.arange(len(self)), self.frequency)
            absent = expected[expected != self.dates]
        missing = np.concatenate([absent, self.dates[np.isnan(self.values)]])
        return np.datetime64(missing.min()) if missing.size else None


def infer_frequency(dates: Dates) -> Frequency:
    """The frequency that the usual step between sorted dates implies."""
    steps = np.diff(dates).astype(np.int64)
    steps = steps[steps > 0]
    if not steps.size:
        raise TrendlabError("One date does not show a frequency. Give a longer series.", "too-short")
    step = int(np.quantile(steps, 0.25, method="lower"))
    ranges: dict[Frequency, range] = {
        "D": range(1, 4),
        "W": range(6, 9),
        "M": range(26, 35),
        "Q": range(86, 96),
        "A": range(360, 371),
    }
    for frequency, days in ranges.items():
        if step in days:
            return frequency
    raise TrendlabError(
        f"The dates are about {step} days apart. Give a daily, weekly, monthly, quarterly or annual series.",
        "bad-date",
    )


def period_start(dates: Dates, frequency: Frequency) -> Dates:
    """The first day of each date's month, quarter or year. Weeks and days keep their own dates."""
    if frequency not in _MONTHS_APART:
        return dates
    months = dates.astype("datetime64[M]").astype(np.int64)
    return (months - months % _MONTHS_APART[frequency]).astype("datetime64[M]").astype("datetime64[D]")


def parse_date(text: str, last: bool = False) -> np.datetime64:
    """The first (or last) day of "2020", "2020-Q2", "2020-04" or "2020-04-15"."""
    try:
        period = pd.Period(text.strip())
        if not 1000 <= period.year <= 9999 or not text.strip()[:4].isdigit():
            raise ValueError(text)
        day = period.asfreq("D", "end" if last else "start")
    except (ValueError, TypeError, AttributeError, OverflowError):
        raise TrendlabError(
            f"'{text[:40]}' is not a date. Write it as 2020, 2020-Q2, 2020-04 or 2020-04-15.", "bad-date"
        ) from None
    return np.datetime64(str(day), "D")


def date_label(date: np.datetime64, frequency: Frequency) -> str:
    year, month, day = (int(part) for part in str(date)[:10].split("-"))
    if frequency == "A":
        return str(year)
    if frequency == "Q":
        return f"{year} Q{(month + 2) // 3}"
    named = f"{_MONTH_NAMES[month - 1]} {year}"
    return named if frequency == "M" else f"{day} {named}"


def _advance(first: np.datetime64, steps: Ints, frequency: Frequency) -> Dates:
    if frequency in _MONTHS_APART:
        months: Dates = first.astype("datetime64[M]") + steps * _MONTHS_APART[frequency]
        return months.astype("datetime64[D]")
    days: Dates = first + steps * (7 if frequency == "W" else 1)
    return days


def as_days(index: pd.Index[Any]) -> Dates:
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex) or index.hasnans:
        raise TrendlabError(
            "Every value needs a date. Index the series by a DatetimeIndex or a PeriodIndex.", "bad-date"
        )
    return index.tz_localize(None).to_numpy().astype("datetime64[D]")
