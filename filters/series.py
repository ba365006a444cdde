"""A regular time series without gaps: what every method takes."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from filters.calendars.calendar import ADJECTIVES as ADJECTIVES
from filters.calendars.calendar import MONTH_NAMES, Calendar
from filters.calendars.calendar import PER_YEAR as PER_YEAR
from filters.calendars.calendar import UNITS as UNITS
from filters.calendars.calendar import Dates as Dates
from filters.calendars.calendar import Frequency as Frequency
from filters.calendars.calendar import by_frequency as by_frequency
from filters.calendars.calendar import parse_date as parse_date
from filters.calendars.clock import begins_next_day, clock_notes
from filters.errors import Note, TrendlabError

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Bools: TypeAlias = NDArray[np.bool_]

MOST_OBSERVATIONS = 20_000
# Squares and sums of squares of anything smaller stay finite.
LARGEST_VALUE = 1e100


@dataclass(frozen=True, eq=False)
class Series:
    """Values at consecutive periods of a calendar. `dates` are days, mostly each period's first.

    The constructor trusts its arguments; `from_pandas` and `checked` check them.
    """

    values: Floats
    dates: Dates
    calendar: Calendar = field(default_factory=Calendar)
    name: str = ""
    #: The ISO dates whose values were interpolated across a gap. A cut may leave some outside the series.
    filled: tuple[str, ...] = ()

    @classmethod
    def from_pandas(
        cls, data: pd.Series[Any], frequency: Frequency | None = None, fill: bool = False
    ) -> Series:
        """Check a dated series, sort it, and trim its blank ends. `fill` draws lines across its gaps."""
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
        calendar = stated_calendar(data)
        if calendar is None or frequency not in (None, calendar.frequency):
            calendar = Calendar.of(dates, frequency)
        span = slice(present[0], present[-1] + 1)
        name = "" if data.name is None else str(data.name)
        return cls(values[span].copy(), calendar.period_dates(dates[span]), calendar, name).checked(fill)

    @classmethod
    def regular(cls, values: Any, start: str = "2000-01-01", frequency: Frequency | Calendar = "M") -> Series:
        """Date a bare run of numbers."""
        values = np.asarray(values, dtype=np.float64)
        calendar = frequency if isinstance(frequency, Calendar) else Calendar(frequency)
        return cls(values, calendar.after(np.datetime64(start, "D"), np.arange(len(values))), calendar)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def frequency(self) -> Frequency:
        return self.calendar.frequency

    @property
    def working_days(self) -> bool:
        return self.calendar.working_days

    @property
    def per_year(self) -> int:
        return self.calendar.per_year

    @property
    def unit(self) -> str:
        """The name of one period: "month", "quarter" and so on."""
        return UNITS[self.frequency]

    @property
    def index(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.dates, name="date")

    def to_pandas(self) -> pd.Series[float]:
        """Dates do not show what fiscal years are called, so `attrs` does."""
        data = pd.Series(self.values, index=self.index, name=self.name or None)
        if self.calendar.year_name:
            data.attrs["calendar"] = asdict(self.calendar)
        return data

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
        stop = len(self) if not end else self.stop(end)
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
        day = self.calendar.bounds(date)[0]
        if day < self.dates[0] and day <= self._before:
            return -1
        return int(np.searchsorted(self.dates, day))

    @property
    def _before(self) -> np.datetime64:
        """The latest date that names a period before the first."""
        earlier = self.calendar.after(self.dates[0], np.array([-1]))[0]
        return np.datetime64(earlier if self.calendar.months else self.dates[0])

    def stop(self, date: str) -> int:
        """How many periods there are up to the end of `date`."""
        return int(np.searchsorted(self.dates, self.calendar.bounds(date)[1], "right"))

    def future_dates(self, count: int) -> Dates:
        return self.calendar.after(self.dates[-1], np.arange(1, count + 1))

    def extended(self, future: Floats) -> Series:
        dates = np.concatenate([self.dates, self.future_dates(len(future))])
        return replace(self, values=np.concatenate([self.values, future]), dates=dates)

    def label(self, position: int) -> str:
        """A period as people write it: "Mar 2020", "2020 Q1", "2020" or "3 Mar 2020"."""
        return self.calendar.label(self.dates[position])

    def checked(self, fill: bool = False) -> Series:
        """This series if it is usable; with `fill`, after drawing straight lines across its gaps."""
        repeated = np.flatnonzero(np.diff(self.dates) == np.timedelta64(0, "D"))
        if not repeated.size and not self.working_days:
            repeated = np.flatnonzero(np.diff(self.calendar.numbers(self.dates)) == 0)
        if repeated.size:
            raise TrendlabError(
                f"{self.label(repeated[0])} appears twice. Keep one value a {self.unit}.", "bad-date"
            )
        blank = np.isnan(self.values)
        gaps = np.union1d(self.calendar.absent(self.dates), self.dates[blank])
        count = int((~blank).sum()) + fill * len(gaps)
        if count > MOST_OBSERVATIONS:
            raise TrendlabError(
                f"The series has {count:,} observations; the limit is {MOST_OBSERVATIONS:,}. "
                "Cut the span or use a lower frequency.",
                "too-large",
            )
        if gaps.size and not fill:
            raise TrendlabError(
                f"The series has a gap at {self.calendar.label(gaps[0])}. "
                "Fill it, or cut the span to one side of it.",
                "gap",
            )
        wild = np.flatnonzero(np.abs(self.values) > LARGEST_VALUE)
        if wild.size:
            raise TrendlabError(
                f"The value at {self.label(wild[0])} is too large to use. Correct it.", "unusable-series"
            )
        if not gaps.size:
            return self
        dates = np.union1d(self.dates, gaps)
        places = np.searchsorted(dates, self.dates[~blank])
        values = np.interp(np.arange(len(dates)), places, self.values[~blank])
        return replace(self, values=values, dates=dates, filled=tuple(map(str, gaps)))


def stated_calendar(data: pd.Series[Any] | pd.DataFrame) -> Calendar | None:
    """The fiscal calendar that an index of periods names, or that `Series.to_pandas` left in `attrs`."""
    if isinstance(data.index, pd.PeriodIndex):
        kind, _, month = data.index.freqstr.partition("-")
        if kind in ("Q", "Y") and month != "DEC":
            return Calendar("Q" if kind == "Q" else "A", MONTH_NAMES.index(month.title()) + 2, "end")
    try:
        calendar = Calendar(**data.attrs["calendar"])
        dates = np.unique(as_days(data.index))
        # Resampling keeps `attrs`.
        fits = (calendar.period_dates(dates) == dates).all() and (np.diff(calendar.numbers(dates)) == 1).any()
    except (KeyError, TypeError, ValueError):
        return None
    return calendar if fits else None


def as_days(index: pd.Index[Any]) -> Dates:
    return local_days(index)[0]


def local_days(index: pd.Index[Any]) -> tuple[Dates, tuple[Note, ...]]:
    """Each stamp's day: as written, unless it is the next day's local midnight in UTC."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex) or index.hasnans:
        raise TrendlabError(
            "Every value needs a date. Index the series by a DatetimeIndex or a PeriodIndex.", "bad-date"
        )
    stamps = index.tz_localize(None).to_numpy().astype("datetime64[s]")
    days = stamps.astype("datetime64[D]")
    utc = index.tz is not None and bool((index.tz_convert(None) == index.tz_localize(None)).all())
    seconds = (stamps - days).astype(np.int64)
    if not seconds.any():
        return days, ()
    later = begins_next_day(days, seconds, utc) & (index.tz is None or utc)
    return days + later, clock_notes(days, seconds, utc, later)
