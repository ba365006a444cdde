"""The likely range of the final estimate, from the revisions that each vintage had seen.

1. Each past revision, from a given age to the settling age, is divided by the volatility of its day.
2. The ⌈level × (n + 1)⌉-th smallest absolute value, times today's volatility, is the half-width at that
  age. A 90% band therefore needs 9 settled dates.
3. Where a younger estimate would get the narrower band, it and the older one meet half way.

Volatility is an exponentially weighted mean of the data's absolute second differences, plus 2% of its mean
absolute change. The half-life is 6 periods, or the settling age if longer. Under logs a trend's band is
proportional.
"""

from __future__ import annotations

from bisect import insort
from dataclasses import dataclass

import numpy as np

from filters.analysis.revisions.slow_ranges import is_slow, slow_widths
from filters.core.history import History
from filters.core.vintages import Vintages
from filters.errors import Note, Remedy, TrendlabError
from filters.series import Floats, Ints

LEVELS = (0.5, 0.99)
# Volatility forgets at this half-life, or at the filter's settling age (a third of a slow one's) if longer.
_HALF_LIFE = 6
_HALF_LIVES_KEPT = 12
# This share of the mean absolute change keeps a straight stretch from closing the band.
_FLOOR = 0.02
# A range is not vouched for if, over this many past ones, its coverage fell this far short.
_FEWEST_TESTED, _SHORTFALL = 20, 0.1
# A slow filter's past band is tested only if it had this share of the vintages behind today's.
_LIKE_RECORD = 1 / 3
_FEW_SETTLINGS = 5
_BLOCK_CELLS = 500_000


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

    @property
    def is_rough(self) -> bool:
        """Whether the bands tested span so few settling times that they hold or fail together."""
        return bool(self.count and self.counts[0] < _FEW_SETTLINGS * len(self.ages))

    def falls_short(self, level: float) -> bool:
        """Whether the bands of the newest estimate held well under `level` of the time."""
        return bool(self.count and self.counts[0] >= _FEWEST_TESTED and self.by_age[0] < level - _SHORTFALL)

    def warning(self, level: float, label: str) -> Note | None:
        """What every face says of a record that falls short."""
        if not self.falls_short(level):
            return None
        text = (
            f"Past {level:.0%} ranges of {label} held only {self.by_age[0]:.0%} of the time for the newest "
            "estimate, so this one may be too narrow."
        )
        return Note("poor-ranges", text, Remedy("Allow for larger revisions, or choose a quicker filter"))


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

    Past revisions of each age are divided by the volatility of their day. For a quick filter their `level`
    quantile, times today's volatility, is the band's half-width; `slow_widths` serves the others. Where the
    data itself is revised, pass it as `published` so that each vintage's volatility is its own release's.
    """
    record = _Record.of(vintages, level, published)
    if record.ages.size and len(vintages) < record.fewest:
        raise TrendlabError(
            f"A {level:.0%} range needs {record.fewest} vintages, since this filter's estimates take "
            f"{vintages.settling} {vintages.series.unit}s to settle; there are {len(vintages)}. "
            "Use a longer series, more vintages, a shorter filter or a lower level.",
            "too-short",
        )
    rows = np.array([len(vintages) - 1])
    found, count = record.bands(rows, record.widths(rows)), max(len(vintages) - vintages.settling, 0)
    return Trumpet(
        found.ends[0] - found.ages, found.estimate[0], found.lower[0], found.upper[0], level, count
    )


def bands(vintages: Vintages, level: float = 0.9, published: History | None = None) -> Bands:
    """`trumpet` of every vintage, each from what was known then."""
    record, rows = _Record.of(vintages, level, published), np.arange(len(vintages))
    return record.bands(rows, record.widths(rows))


def coverage(vintages: Vintages, level: float = 0.9, published: History | None = None) -> Coverage:
    """How often past bands held the final estimate; for a slow filter, those on a record like today's."""
    if not is_slow(vintages):
        return bands(vintages, level, published).coverage()
    record = _Record.of(vintages, level, published)
    rows = np.arange(int(_LIKE_RECORD * len(vintages)), len(vintages))
    blocks = np.array_split(rows, len(rows) * len(record.ages) // _BLOCK_CELLS + 1)
    parts = [record.bands(block, record.widths(block)).coverage() for block in blocks]
    hits, counts = np.sum([(part.hits, part.counts) for part in parts], axis=0)
    return Coverage(record.ages[::-1], hits, counts)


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
    """Provisional ends and what became of them."""

    vintages: Vintages
    level: float
    #: The provisional ages, oldest first.
    ages: Ints
    #: Each period's estimate at the age at which it settles.
    settled: Floats
    #: The volatility at each vintage.
    scale: Floats

    @classmethod
    def of(cls, vintages: Vintages, level: float, published: History | None) -> _Record:
        check_level(level)
        ages = np.arange(min(vintages.settling, len(vintages.series)) - 1, vintages.blank_end - 1, -1)
        return cls(vintages, level, ages, vintages.at_age(vintages.settling), _scale(vintages, published))

    @property
    def fewest(self) -> int:
        """The vintages that a band needs."""
        return self.vintages.settling + int(np.ceil(self.level / (1 - self.level) - 1e-9))

    def widths(self, rows: Ints) -> Floats:
        """The half-width at each age, for these vintages; NaN for those with too few before them."""
        widths, ready = np.full((len(rows), len(self.ages)), np.nan), rows >= self.fewest - 1
        if ready.any() and self.ages.size:
            widths[ready] = (
                slow_widths(self.vintages, rows[ready], self.ages, self.scale, self.level)
                if is_slow(self.vintages)
                else self._quantiles(rows[ready]) * self.scale[rows[ready], None]
            )
        return widths

    def bands(self, rows: Ints, widths: Floats) -> Bands:
        """Where a younger estimate would get the narrower band, it and the older one meet half way."""
        ends = self.vintages.ends[rows]
        periods = ends[:, None] - self.ages
        estimate = self.vintages.cells(rows[:, None], periods)
        outcome = np.where(periods >= 0, self.settled[periods.clip(0)], np.nan)
        raised = np.maximum.accumulate(widths, axis=1)
        half = (raised + np.minimum.accumulate(widths[:, ::-1], axis=1)[:, ::-1]) / 2
        if self.vintages.proportional:
            factor = np.exp(np.minimum(half, 100))
            return Bands(ends, self.ages, estimate, estimate / factor, estimate * factor, outcome, self.level)
        return Bands(ends, self.ages, estimate, estimate - half, estimate + half, outcome, self.level)

    def _quantiles(self, rows: Ints) -> Floats:
        """Of the scaled revisions that were complete at each of these vintages."""
        vintages, counts = self.vintages, rows + 1 - self.vintages.settling
        done = np.arange(counts.max())[:, None]
        periods, then = vintages.first_end + done, done + self.ages
        misses = vintages.distance(vintages.cells(then, periods), self.settled[periods])
        errors = np.nan_to_num(misses / np.where(self.scale > 0, self.scale, np.inf)[then])
        if len(rows) == 1:
            return np.asarray(np.sort(errors, axis=0)[_rank(counts, self.level) - 1])
        every = done[:, 0] + 1
        places = (np.minimum(_rank(every, self.level), every) - 1).tolist()
        quantiles = np.empty(errors.shape)
        for column, values in enumerate(errors.T.tolist()):
            seen: list[float] = []
            found = []
            for error, place in zip(values, places, strict=True):
                insort(seen, error)
                found.append(seen[place])
            quantiles[:, column] = found
        return np.asarray(quantiles[counts - 1])


def _scale(vintages: Vintages, published: History | None) -> Floats:
    """The volatility at each vintage."""
    memory = vintages.settling // 3 if is_slow(vintages) else vintages.settling

    def of(values: Floats) -> Floats:
        # Seasonal adjustment can take a shown value below zero even where the raw data has logs.
        logs = vintages.logged and values.min() > 0
        return volatility(np.log(values) if logs else values, max(_HALF_LIFE, memory))

    data = (History(vintages.series) if published is None else published).since(vintages.first_end + 1)
    scale = np.asarray(of(vintages.series.values)[vintages.ends])
    for row in data.apart[data.apart < len(vintages)].tolist():
        scale[row] = of(data.vintage(row).values)[-1]
    return scale
