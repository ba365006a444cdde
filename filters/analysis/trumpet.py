"""The likely range of the final estimate, from the revisions that were complete at each vintage."""

from __future__ import annotations

from bisect import insort
from dataclasses import dataclass

import numpy as np

from filters.core.history import History
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.series import Floats, Ints

LEVELS = (0.5, 0.99)
# Volatility forgets at this half-life, or at the filter's settling age where that is longer.
_HALF_LIFE = 6
_HALF_LIVES_KEPT = 12
# This share of the mean absolute change keeps a straight stretch from closing the band.
_FLOOR = 0.02
# A range is not vouched for if, over this many past ones, its coverage fell this far short.
_FEWEST_TESTED, _SHORTFALL = 20, 0.1


@dataclass(frozen=True, eq=False)
class Trumpet:
    """The provisional end of one vintage, oldest period first. Empty for a filter that is never revised."""

    positions: Ints
    estimate: Floats
    lower: Floats
    upper: Floats
    level: float
    #: How many complete revisions the band rests on.
    count: int


@dataclass(frozen=True, eq=False)
class Coverage:
    """How often past bands held the final estimate, by age, youngest first."""

    ages: Ints
    hits: Ints
    counts: Ints

    @property
    def by_age(self) -> Floats:
        return self.hits / np.where(self.counts > 0, self.counts, np.nan)

    @property
    def count(self) -> int:
        return int(self.counts.sum())

    @property
    def overall(self) -> float:
        return int(self.hits.sum()) / self.count if self.count else np.nan

    def falls_short(self, level: float) -> bool:
        """Whether the bands of the newest estimate held well under `level` of the time."""
        return bool(self.counts[0] >= _FEWEST_TESTED and self.by_age[0] < level - _SHORTFALL)


@dataclass(frozen=True, eq=False)
class Bands:
    """Every vintage's trumpet, a row each: column j is the period `ends[row] − ages[j]`.

    `ages` falls, so a row reads oldest period first. A row with too few revisions behind it has NaN limits.
    """

    ends: Ints
    ages: Ints
    estimate: Floats
    lower: Floats
    upper: Floats
    #: What each estimate became once settled; NaN until then. For back-tests only: it looks ahead.
    outcome: Floats
    level: float

    def coverage(self, since: int = 0) -> Coverage:
        """The out-of-sample record of the vintages that end at period `since` or later."""
        tried = np.isfinite(self.lower) & np.isfinite(self.outcome) & (self.ends >= since)[:, None]
        slack = 1e-12 * np.abs(self.outcome)
        held = tried & (self.lower - slack <= self.outcome) & (self.outcome <= self.upper + slack)
        return Coverage(self.ages[::-1], held.sum(axis=0)[::-1], tried.sum(axis=0)[::-1])


def trumpet(vintages: Vintages, level: float = 0.9, published: History | None = None) -> Trumpet:
    """The band in which the latest vintage's provisional estimates should settle.

    Past revisions of each age are divided by the volatility of their day. Their `level` quantile, times
    today's volatility, is the band's half-width. Where the data itself is revised, pass it as `published`
    so that each vintage's volatility comes from its own release.
    """
    record = _Record.of(vintages, level, published)
    count = len(record.errors)
    rank = int(_rank(np.array(count), level))
    if record.ages.size and rank > count:
        needed = vintages.settling + int(np.ceil(level / (1 - level) - 1e-9))
        raise TrendlabError(
            f"A {level:.0%} range needs {needed} vintages, since this filter's estimates take "
            f"{vintages.settling} {vintages.series.unit}s to settle; there are {len(vintages)}. "
            "Use a longer series, more vintages, a shorter filter or a lower level.",
            "too-short",
        )
    quantiles = np.sort(record.errors, axis=0)[rank - 1] if record.ages.size else np.empty(0)
    lower, upper = record.limits(quantiles[None, :], slice(-1, None))
    return Trumpet(vintages.ends[-1] - record.ages, record.estimate[-1], lower[0], upper[0], level, count)


def bands(vintages: Vintages, level: float = 0.9, published: History | None = None) -> Bands:
    """`trumpet` of every vintage, each from what was known then."""
    record = _Record.of(vintages, level, published)
    counts = np.arange(1, len(record.errors) + 1)
    ranks = _rank(counts, level)
    places = (np.minimum(ranks, counts) - 1).tolist()
    quantiles = np.full(record.estimate.shape, np.nan)
    for column, errors in enumerate(record.errors.T.tolist()):
        seen: list[float] = []
        found = []
        for error, place in zip(errors, places, strict=True):
            insort(seen, error)
            found.append(seen[place])
        quantiles[vintages.settling :, column] = found
    quantiles[vintages.settling :][ranks > counts] = np.nan
    lower, upper = record.limits(quantiles, slice(None))
    return Bands(vintages.ends, record.ages, record.estimate, lower, upper, record.outcome, level)


def coverage(vintages: Vintages, level: float = 0.9, published: History | None = None) -> Coverage:
    """How often the bands of past vintages held the final estimate."""
    return bands(vintages, level, published).coverage()


def volatility(values: Floats, half_life: int = _HALF_LIFE) -> Floats:
    """At each period, an exponentially weighted mean of the absolute second differences up to it."""
    size = len(values)
    if size < 3:
        return np.zeros(size)
    weights = 0.5 ** (np.arange(min(_HALF_LIVES_KEPT * half_life, size - 2)) / half_life)
    sums = np.convolve(np.abs(np.diff(values, 2)), weights)[: size - 2]
    totals = np.cumsum(weights)[np.minimum(np.arange(size - 2), len(weights) - 1)]
    usual_change = np.cumsum(np.abs(np.diff(values)))[1:] / np.arange(2, size)
    return np.concatenate([np.zeros(2), sums / totals + _FLOOR * usual_change])


def check_level(level: float) -> None:
    if not LEVELS[0] <= level <= LEVELS[1]:
        raise TrendlabError(
            f"The level must be from {LEVELS[0]} to {LEVELS[1]}, not {level:g}.", "bad-option"
        )


def _rank(counts: Ints, level: float) -> Ints:
    """The order statistic that a further draw stays under with probability `level` or more."""
    return np.asarray(np.ceil((counts + 1) * level - 1e-9), dtype=np.intp)


@dataclass(frozen=True, eq=False)
class _Record:
    """Provisional ends and what became of them. A row of `errors` is a period, in order of settling."""

    ages: Ints
    estimate: Floats
    outcome: Floats
    scale: Floats
    errors: Floats
    proportional: bool

    @classmethod
    def of(cls, vintages: Vintages, level: float, published: History | None) -> _Record:
        check_level(level)
        oldest = min(vintages.settling, len(vintages.series))
        ages = np.arange(oldest - 1, vintages.blank_end - 1, -1)
        estimate = vintages.tails(oldest)[:, : len(ages)]
        periods = vintages.ends[:, None] - ages
        outcome = np.where(periods >= 0, vintages.at_age(vintages.settling)[periods.clip(0)], np.nan)
        proportional = vintages.logged and vintages.question == "trend"
        scale = _scale(vintages, published)
        misses = np.abs(np.log(outcome / estimate) if proportional else outcome - estimate)
        relative = np.nan_to_num(misses / np.where(scale > 0, scale, np.inf)[:, None])
        rows = np.arange(max(len(vintages) - vintages.settling, 0))[:, None] + ages
        return cls(ages, estimate, outcome, scale, relative[rows, np.arange(len(ages))], proportional)

    def limits(self, quantiles: Floats, rows: slice) -> tuple[Floats, Floats]:
        """Where a younger estimate would get the narrower band, it and the older one meet half way."""
        raised = np.maximum.accumulate(quantiles, axis=1)
        lowered = np.minimum.accumulate(quantiles[:, ::-1], axis=1)[:, ::-1]
        half, estimate = (raised + lowered) / 2 * self.scale[rows, None], self.estimate[rows]
        if self.proportional:
            factor = np.exp(np.minimum(half, 100))
            return estimate / factor, estimate * factor
        return estimate - half, estimate + half


def _scale(vintages: Vintages, published: History | None) -> Floats:
    """The volatility at each vintage."""

    def of(values: Floats) -> Floats:
        # Seasonal adjustment can take a shown value below zero even where the raw data has logs.
        logs = vintages.logged and values.min() > 0
        return volatility(np.log(values) if logs else values, max(_HALF_LIFE, vintages.settling))

    if published is None or published.revised is None:
        return np.asarray(of(vintages.series.values)[vintages.ends])
    return np.array([of(published.vintage(end + 1 - published.shortest).values)[-1] for end in vintages.ends])
