"""The seasons of weeks, days and other periods that X-11 cannot take, by STL (Cleveland and others, 1990)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from filters.core.history import History
from filters.prepare.yearly import fitting_span
from filters.series import Dates, Floats, Ints, Series
from filters.x11.decomposition import FEWEST_YEARS

FEWEST_WEEKS = 8
# The years, and the weeks, over which each pattern is smoothed.
_YEARS, _WEEKS = 11, 53


@dataclass(frozen=True, eq=False)
class _Pattern:
    """An effect for each of a run of numbered slots. Beyond the last, its last round repeats."""

    slots: Callable[[Dates], Ints]
    period: int
    first: int
    effects: Floats

    def at(self, dates: Dates) -> Floats:
        places = self.slots(dates) - self.first
        beyond = np.maximum(places - len(self.effects) + self.period, 0) // self.period
        return np.asarray(self.effects[places - beyond * self.period])


def fewest(series: Series) -> int:
    """The observations that an adjustment needs. Days have a weekly pattern, which needs fewer."""
    if series.frequency == "D" and (days := series.calendar.week.count("1")) > 1:
        return FEWEST_WEEKS * days
    return FEWEST_YEARS * series.per_year


def has_years(series: Series) -> bool:
    """Whether there is enough to find the yearly pattern."""
    years = (series.future_dates(1)[0] - series.dates[0]).astype(np.int64) / 364
    return bool(len(series) >= FEWEST_YEARS * series.per_year or years >= FEWEST_YEARS)


def without_seasons(series: Series) -> Floats:
    """Multiplicative if the series is positive."""
    positive = bool(series.values.min() > 0)
    return _removed(series.values, effects(series, positive, series.dates), positive)


def without_seasons_each(history: History) -> Floats:
    """A row a vintage. The patterns are found once a year and carried forward, as agencies do."""
    rows, dates = np.zeros((len(history), len(history.series))), history.series.dates
    held: tuple[Floats, bool, Floats] | None = None
    for row, vintage in enumerate(history):
        span, positive = renewed_span(vintage), bool(vintage.values.min() > 0)
        if held is None or held[1] != positive or not np.array_equal(held[0], span.values):
            held = span.values, positive, effects(span, positive, dates)
        rows[row, : len(vintage)] = _removed(vintage.values, held[2][: len(vintage)], positive)
    return rows


def renewed_span(vintage: Series) -> Series:
    """The data that patterns are found from: whole years, or before there are three, runs of eight weeks."""
    years, weeks = FEWEST_YEARS * vintage.per_year, fewest(vintage)
    return (
        fitting_span(vintage, years) if len(vintage) >= years else vintage.head(len(vintage) // weeks * weeks)
    )


def _removed(values: Floats, effects: Floats, multiplicative: bool) -> Floats:
    return values / np.exp(effects) if multiplicative else values - effects


def effects(span: Series, logs: bool, dates: Dates) -> Floats:
    """The seasonal effects that `span` shows, at `dates`: those of the weekday, then of the time of year."""
    values, found = np.log(span.values) if logs else span.values, np.zeros(len(dates))
    rounds: list[tuple[Callable[[Dates], Ints], int, int]] = []
    if span.frequency == "D" and (days := span.calendar.week.count("1")) > 1:
        rounds.append((partial(_working_day, week=span.calendar.week), days, _WEEKS))
    if has_years(span):
        period = 365 if span.frequency == "D" else span.per_year
        rounds.append((partial(_time_of_year, period=period), period, _YEARS))
    for slots, period, window in rounds:
        found += _fit(values - found[: len(span)], span.dates, slots, period, window).at(dates)
    return found


def _working_day(dates: Dates, week: str) -> Ints:
    return np.asarray(np.busday_count(dates[0], dates, week), np.intp)


def _time_of_year(dates: Dates, period: int) -> Ints:
    """Equal parts of the calendar year, so that a 53rd week or a leap day does not move the seasons."""
    years = dates.astype("datetime64[Y]")
    start, stop = years.astype("datetime64[D]"), (years + 1).astype("datetime64[D]")
    return np.asarray(
        years.astype(np.intp) * period + np.rint((dates - start) / (stop - start) * period), np.intp
    )


def _fit(values: Floats, dates: Dates, slots: Callable[[Dates], Ints], period: int, window: int) -> _Pattern:
    """A slot with two observations takes their mean, and one with none is interpolated."""
    from statsmodels.tsa.seasonal import STL  # type: ignore[import-untyped, unused-ignore]

    numbers = slots(dates)
    places, group = np.unique(numbers - numbers[0], return_inverse=True)
    grid = np.interp(np.arange(places[-1] + 1), places, np.bincount(group, values) / np.bincount(group))
    jump = max(period // 10, 1)
    model = STL(grid, period, window, seasonal_deg=0, robust=True, trend_jump=jump, low_pass_jump=jump)
    return _Pattern(
        slots, period, int(numbers[0]), np.asarray(model.fit(inner_iter=2, outer_iter=2).seasonal)
    )
