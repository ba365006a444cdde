"""Does a series move with the count of weekdays? A test that is quick enough for every series and date.

The test regresses the last ten years' changes (two years for days), less their mean at each time of year,
on two of their lags and the weekday counts. Effects are found if the F-test's p is below 0.001 and the
counts explain a fifth of the variance.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from filters.calendars.regressors import Periods
from filters.series import Floats, Series

#: Effects count as found below this p-value, if they also explain this share of the changes' variance.
SIGNIFICANCE, LEAST_SHARE = 0.001, 0.2
_TESTED_YEARS, _TESTED_DAYS = 10, 730
_LAGS, _FEWEST_SPARE = 2, 16
# In median absolute deviations: about three standard deviations.
_CLIPPED = 4.5


@dataclass(frozen=True)
class WeekdayTest:
    """All is NaN where the series cannot be tested."""

    statistic: float = math.nan
    p_value: float = math.nan
    #: Of the variance of the changes that the time of year leaves.
    share: float = math.nan

    @property
    def found(self) -> bool:
        return self.p_value < SIGNIFICANCE and self.share >= LEAST_SHARE


def weekday_test(series: Series) -> WeekdayTest:
    """The F-test of the weekday counts in a regression of the recent changes, with two of their own lags.

    Each time of year has its own mean change, so the test suits raw and adjusted series alike.
    """
    daily, season = series.frequency == "D", series.per_year
    if not daily and not (series.calendar.months and season > 2):
        return WeekdayTest()
    season = 1 if daily else season
    size = min(len(series) - 1, _TESTED_DAYS if daily else _TESTED_YEARS * season) // season * season
    if size - season - _LAGS * 2 - 6 < _FEWEST_SPARE:
        return WeekdayTest()
    values = series.values[-size - 1 :]
    values = np.log(values) if values.min() > 0 else values
    counts = Periods.of(series.calendar, series.dates[-size - 1 :]).weekdays()
    *days, last = (day for day in range(7) if series.calendar.week[day] == "1")
    table = np.diff(np.column_stack([values, counts[:, days] - counts[:, [last]]]), axis=0)
    years = table.reshape(-1, season, table.shape[1])
    years[..., 0] = _clipped(years[..., 0])
    table = (years - years.mean(axis=0)).reshape(table.shape)
    if not days or (unit := np.abs(table[:, 0]).max()) <= 1e-11 * np.abs(values).max():
        return WeekdayTest()
    changes = table[:, 0] / unit
    lags = [changes[_LAGS - lag : size - lag] for lag in range(_LAGS + 1)]
    columns = np.column_stack([*lags, table[_LAGS:, 1:]])
    gram = columns.T @ columns + 1e-9 * np.eye(columns.shape[1])
    own, weekdays = list(range(1, _LAGS + 1)), list(range(_LAGS + 1, len(gram)))
    without, alone, both = (_left(gram, used) for used in (own, weekdays, own + weekdays))
    spare = len(columns) - season - len(gram) + 1
    statistic = max(without - both, 0.0) / len(days) / (both / spare)
    return WeekdayTest(statistic, f_tail(statistic, len(days), spare), float(1 - alone / gram[0, 0]))


def f_tail(statistic: float, first: int, second: int) -> float:
    """The upper tail of F on these degrees of freedom, by Paulson's approximation, which needs no SciPy."""
    a, b, root = 2 / (9 * first), 2 / (9 * second), max(statistic, 0.0) ** (1 / 3)
    return math.erfc(((1 - b) * root - (1 - a)) / math.sqrt(2 * (b * root**2 + a))) / 2


def _clipped(years: Floats) -> Floats:
    """Changes, a row a year, less their median at each time of year and with shocks pulled in."""
    centred = years - np.sort(years, axis=0)[[(len(years) - 1) // 2, len(years) // 2]].mean(axis=0)
    sizes = np.sort(np.abs(centred), axis=None)
    limit = _CLIPPED * max(sizes[len(sizes) // 2], sizes[len(sizes) * 9 // 10] / 3)
    return np.asarray(centred.clip(-limit, limit))


def _left(gram: Floats, used: list[int]) -> float:
    """The sum of squares that a regression of the first column on those `used` leaves."""
    cross = gram[0, used]
    return max(float(gram[0, 0] - cross @ np.linalg.solve(gram[used][:, used], cross)), 1e-12)
