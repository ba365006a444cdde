"""The three passes of X-11, with the Census Bureau's table names.

"Remove" means divide in `mult` mode and subtract in `add` mode. Each of three passes does this:

1. Remove a centred average of one year, and smooth each month across the years with the `seasonal` filter.
  Centre these factors on their own yearly average.
2. Remove the factors and apply the `trend` filter.
3. Remove that trend from the data, and estimate the factors again.

After each of the first two passes, an irregular I gets the weight (high − |I|/σ) / (high − low), kept
between 0 and 1, and the next pass takes the data with only that share of I. σ is a five-year moving
standard deviation, taken again without the values beyond `sigma_high`. D12 is the trend filter on the last
pass's adjusted data.

As in the Census program, the 7-term Henderson ends as the 5-term does; and the automatic length, on
returning to 13 terms, keeps the end filters' I/C ratio from the length before.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from filters.core.bank import FilterBank
from filters.core.history import History
from filters.core.kernels import usual_ic
from filters.core.progress import tracked
from filters.errors import TrendlabError
from filters.series import ADJECTIVES, Floats, Ints, Series
from filters.x11 import averages
from filters.x11.averages import SeasonalAverage, census_henderson, slide
from filters.x11.extremes import extreme_weights, replace_extremes

Seasonal: TypeAlias = Literal["s3x3", "s3x5", "s3x9", "s3x15", "s3x1", "stable", "x11default", "none"]
#: Fixed weights; or any smoother of vintages; or None for Henderson with its length chosen by I/C.
TrendFilter: TypeAlias = FilterBank | Callable[[History], Floats] | None

FEWEST_YEARS = 3
# By periods a year, the Henderson filters for a low, a middling and a high I/C ratio.
_LENGTHS = {12: (9, 13, 23), 6: (5, 7, 13), 4: (5, 5, 7), 2: (5, 5, 5)}
# Vintages go through in groups of about this many values, which stay in the processor's cache.
_GROUP_CELLS = 30_000
# Each step of a moving average costs a call, which fewer vintages than this would not repay.
_NARROWEST_GROUP = 25


@dataclass(frozen=True)
class Settings:
    trend: TrendFilter = None
    #: "none" skips the seasonal steps: the Census program's `type=trend`.
    seasonal: Seasonal = "x11default"
    multiplicative: bool = False
    limits: tuple[float, float] = (1.5, 2.5)
    #: Estimate the seasons only to find the extremes, and leave them in: `type=summary`.
    summary: bool = False


@dataclass(frozen=True, eq=False)
class Tables:
    """The results, with a row a period."""

    weights: Floats  # C17
    corrected: Floats  # D1: the data with its extremes corrected
    adjusted: Floats  # D11
    trend: Floats  # D12

    @property
    def modified(self) -> Floats:
        """E2: the adjusted series, with the trend in place of each value that has no weight."""
        return np.where(self.weights > 0, self.adjusted, self.trend)


def usual_henderson(series: Series) -> FilterBank:
    """13 terms for months and 5 for quarters."""
    length = _LENGTHS[series.per_year][1]
    return census_henderson(length, usual_ic(length, series.per_year))


def takes(series: Series) -> bool:
    return series.frequency != "D" and series.per_year in _LENGTHS


def require_seasons(series: Series, who: str) -> None:
    if not takes(series):
        raise TrendlabError(
            f"{who} takes only half-yearly, two-monthly, monthly or quarterly data, and this series is "
            f"{ADJECTIVES[series.frequency]}. Use a monthly or quarterly series, or another filter.",
            "wrong-frequency",
        )


def require_positive(series: Series) -> None:
    if series.values.min() <= 0:
        period = int((series.values <= 0).argmax())
        raise TrendlabError(
            f"The multiplicative form needs positive values, but {series.label(period)} is "
            f"{series.values[period]:g}. Set the mode to add, the additive form.",
            "not-positive",
        )


def decompose(series: Series, settings: Settings) -> Tables:
    tables = _Run(History(series, len(series)), settings).tables()
    return Tables(*(table[: len(series), 0] for table in vars(tables).values()))


def chosen_length(series: Series, settings: Settings) -> int:
    """The length of the last Henderson filter, where `settings` leave it to the I/C ratio."""
    run = _Run(History(series, len(series)), settings)
    run.tables()
    return int(run.lengths[0])


def decompose_history(history: History, settings: Settings, pick: Callable[[Tables], Floats]) -> Floats:
    """One table of each vintage, a row each, zero beyond its end."""
    rows = np.zeros((len(history), len(history.series)))
    step = max(_GROUP_CELLS // len(history.series), _NARROWEST_GROUP)
    for start in tracked(range(0, len(history), step)):
        stop = min(start + step, len(history))
        latest = history.vintage(stop - 1)
        cells = np.s_[start:stop, : len(latest)]
        group = History(
            latest, history.shortest + start, None if history.revised is None else history.revised[cells]
        )
        np.copyto(rows[cells], pick(_Run(group, settings).tables())[: len(latest)].T, where=group.known)
    return rows


class _Run:
    """One decomposition of a group of vintages."""

    def __init__(self, history: History, settings: Settings) -> None:
        series = history.series
        self.history, self.settings, self.counts = history, settings, history.lengths
        self.season = series.per_year
        self.offset = int(series.dates[0].astype("datetime64[M]").astype(np.int64)) % 12 * self.season // 12
        self.neutral = float(settings.multiplicative)
        self.remove: Callable[[Floats, Floats], Floats] = (
            np.divide if settings.multiplicative else np.subtract
        )
        self.data = np.ones((len(series) + -len(series) % self.season, len(history)))
        np.copyto(self.data[: len(series)], history.rows.T, where=history.known.T)
        if settings.multiplicative and self.data.min() <= 0:
            require_positive(history.vintage(int(self.data.min(axis=0).argmin())))
        # Each vintage's length of filter, where it is chosen, and the I/C ratio behind its end filters.
        self.lengths = np.full(len(history), _LENGTHS[self.season][1])
        self.end_ratios = np.full(len(history), usual_ic(_LENGTHS[self.season][1], self.season))

    def tables(self) -> Tables:
        # What lies beyond a vintage's end may be divided by zero, and is never read.
        with np.errstate(all="ignore"):
            corrected = self.data
            for first in (True, False):
                trend, factors = self._pass(corrected, first)
                irregular = self.remove(self.remove(self.data, factors), trend)
                weights = self._weights(irregular, self.counts, self.offset)
                corrected = self._corrected(irregular, weights)
            if self.settings.summary or self.settings.seasonal == "none":
                return Tables(weights, corrected, self.data, self._trend(corrected))
            factors = self._pass(corrected, first=False)[1]
            trend = self._trend(self.remove(corrected, factors))
            return Tables(weights, corrected, self.remove(self.data, factors), trend)

    def _pass(self, values: Floats, first: bool) -> tuple[Floats, Floats]:
        """Tables 2 to 10 of a pass: the trend and the seasonal factors."""
        seasonal, season, half = self.settings.seasonal, self.season, self.season // 2
        if seasonal == "none":
            return self._trend(values, first), np.full(1, self.neutral)
        rough: SeasonalAverage = "s3x3" if seasonal == "x11default" else seasonal
        fine: SeasonalAverage = "s3x5" if seasonal == "x11default" else seasonal
        ratios, inner = (
            self.remove(values[half:-half], averages.year_average(values, season)),
            self.counts - season,
        )
        if first:
            ratios = self._without_extremes(ratios, inner, (self.offset + half) % season, rough)
        factors = averages.to_both_ends(self._factors(ratios, inner, rough), inner, season)
        trend = self._trend(self.remove(values, factors), first)
        ratios = self.remove(values, trend)
        if first:
            ratios = self._without_extremes(ratios, self.counts, self.offset, fine)
        return trend, self._factors(ratios, self.counts, fine)

    def _factors(self, ratios: Floats, counts: Ints, average: SeasonalAverage) -> Floats:
        factors = averages.seasonal_average(ratios, counts, self.season, average)
        return self.remove(factors, averages.seasonal_level(factors, counts, self.season))

    def _without_extremes(
        self, ratios: Floats, counts: Ints, offset: int, average: SeasonalAverage
    ) -> Floats:
        """B4 and B9."""
        irregular = self.remove(ratios, self._factors(ratios, counts, average))
        return replace_extremes(ratios, self._weights(irregular, counts, offset), counts, self.season)

    def _weights(self, irregular: Floats, counts: Ints, offset: int) -> Floats:
        return extreme_weights(irregular - self.neutral, counts, self.season, offset, self.settings.limits)

    def _corrected(self, irregular: Floats, weights: Floats) -> Floats:
        """C1 and D1: the data with only the weighted part of its irregular."""
        if self.settings.multiplicative:
            return self.data / irregular * (1 + weights * (irregular - 1))
        return self.data - irregular * (1 - weights)

    def _trend(self, values: Floats, first: bool = False) -> Floats:
        smoother = self.settings.trend
        if smoother is None:
            trend = self._chosen_henderson(values, first)
        elif isinstance(smoother, FilterBank):
            trend = slide(values, self.counts, smoother)
        else:
            size, trend = len(self.history.series), values.copy()
            found = smoother(self.history.with_rows(np.where(self.history.known, values[:size].T, 0.0))).T
            np.copyto(trend[:size], found, where=np.isfinite(found))
        if self.settings.multiplicative:
            # Negative weights can take the trend of a collapsing series below zero.
            np.copyto(trend, values, where=trend <= 0)
        return trend

    def _chosen_henderson(self, values: Floats, first: bool) -> Floats:
        """The length that each vintage's I/C ratio calls for. The first pass never takes the longest."""
        season, half = self.season, self.season // 2
        trend = slide(values, self.counts, usual_henderson(self.history.series))
        inner = np.arange(half + 1, len(values))[:, None] < self.counts - half
        noise, signal = (
            np.abs(self.remove(part[half + 1 :], part[half:-1]) - self.neutral).sum(axis=0, where=inner)
            for part in (self.remove(values, trend), trend)
        )
        ratio = np.where(signal > 0, noise / signal * 12 / season, np.inf)
        short, usual, long = _LENGTHS[season]
        self.lengths = lengths = np.select([ratio < 1, first | (ratio < 3.5)], [short, usual], long)
        if season == 12:
            # As in the Census program, a return to 13 terms keeps the ratio of the length chosen before.
            self.end_ratios = np.select([lengths == short, lengths == long], [1.0, 4.5], self.end_ratios)
        for length, ic in set(zip(lengths.tolist(), self.end_ratios.tolist(), strict=True)):
            chosen = (lengths == length) & (self.end_ratios == ic)
            trend[:, chosen] = slide(values[:, chosen], self.counts[chosen], census_henderson(length, ic))
        return trend
