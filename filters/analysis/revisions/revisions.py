"""Revisions by age, and the scorecard that compares filters on them (Nilsson and Gyomai, 2011)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from filters.analysis.averages import known_mean, quotient, signs
from filters.analysis.scoring.measures import Measure
from filters.analysis.turns.turning import rounding_noise
from filters.core.history import History
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.series import Bools, Floats, Ints

#: The fields of `RevisionsByAge`, in the order of the paper. The scorecard rates all but `t`.
AGE_MEASURES = (
    Measure(
        "mean_absolute", "Mean absolute revision", "units", "The usual size of the revision made at each age."
    ),
    Measure(
        "deviation", "Standard deviation", "units", "The spread of the revisions; large ones count for more."
    ),
    Measure(
        "cumulated_absolute",
        "Cumulated absolute revision",
        "units",
        "How far the estimate has moved from the first one by each age.",
    ),
    Measure(
        "mean", "Mean revision", "units", "Above zero, estimates tend to be revised up at this age.", "zero"
    ),
    Measure(
        "t",
        "Newey-West t",
        "",
        "The mean revision over its standard error. Beyond ±2 the bias is unlikely to be chance.",
        "zero",
    ),
    Measure(
        "standard_error",
        "Newey-West standard error",
        "units",
        "The uncertainty of the mean revision, allowing for runs of like revisions.",
    ),
    Measure(
        "cumulated_mean",
        "Cumulated revision",
        "units",
        "The mean move from the first estimate, with its sign.",
        "zero",
    ),
    Measure(
        "autocorrelation",
        "Autocorrelation",
        "",
        "How well one period's revision predicts the next period's at the same age.",
        "zero",
    ),
    Measure(
        "conditional_bias",
        "Conditional bias",
        "units",
        "Above zero, revisions push the estimate away from the centre line; below zero, towards it.",
        "zero",
    ),
    Measure(
        "sign_changes",
        "Sign changes",
        "%",
        "How often the revision moves the estimate across the centre line.",
    ),
    Measure(
        "direction_changes",
        "Direction changes",
        "%",
        "How often the revision turns a rise into a fall, or a fall into a rise.",
    ),
)
#: The scorecard's measures.
RATED = tuple(measure for measure in AGE_MEASURES if measure.key != "t")
# A filter gets 3 points within the first multiple of the best filter's figure, and 2 within the second.
_POINT_LIMITS = (1.1, 1.5)
_FEWEST_AGES = 6


@dataclass(frozen=True, eq=False)
class RevisionsByAge:
    """One value for each of `ages`, from `counts` revisions; NaN where there are too few.

    The revision at age i is the estimate with i later observations less that with i − 1. The measures
    about the centre line are NaN for a trend that never crosses zero. See `AGE_MEASURES`.
    """

    ages: Ints
    counts: Ints
    mean_absolute: Floats
    deviation: Floats
    cumulated_absolute: Floats
    mean: Floats
    t: Floats
    standard_error: Floats
    cumulated_mean: Floats
    autocorrelation: Floats
    conditional_bias: Floats
    sign_changes: Floats
    direction_changes: Floats
    #: Whether any estimate was revised at each age, other than by the filling of a gap in the data.
    moved: Bools

    @property
    def revised(self) -> bool:
        return bool(self.moved.any())

    def until(self, oldest: int) -> RevisionsByAge:
        return (
            self
            if oldest >= len(self.ages)
            else RevisionsByAge(*(each[:oldest] for each in vars(self).values()))
        )

    def __getitem__(self, key: str) -> Floats:
        return np.asarray(getattr(self, key))


@dataclass(frozen=True, eq=False)
class Scorecard:
    """A row a filter and a column a measure. 0 points means not rated, as for a filter never revised."""

    measures: tuple[Measure, ...]
    #: Each measure's absolute value, averaged over the ages.
    figures: Floats
    points: Ints

    @classmethod
    def of(cls, figures: Floats, revised: Bools) -> Scorecard:
        """Points for the filters that are `revised`, from their figures for `RATED`."""
        rated = revised[:, None] & np.isfinite(figures)
        best = np.where(rated, figures, np.inf).min(axis=0)
        points = 1 + sum((figures <= limit * best).astype(np.intp) for limit in _POINT_LIMITS)
        return cls(RATED, figures, np.where(rated, points, 0))

    @property
    def totals(self) -> Ints:
        return np.asarray(self.points.sum(axis=1))


def revisions_by_age(
    vintages: Vintages, oldest: int | None = None, periods: Bools | None = None
) -> RevisionsByAge:
    """The measures for the ages 1 to `oldest`, by default until the estimates settle.

    They cover the dates from the oldest vintage's end on, or those of them marked in `periods`.
    """
    if oldest is None:
        oldest = usual_oldest(vintages)
    if oldest < 1:
        raise TrendlabError(f"The oldest age must be 1 or more, not {oldest}.", "bad-option")
    oldest = min(oldest, max(len(vintages) - 1, 1))
    levels, moves = _paths(vintages, oldest, periods)
    noise = float(rounding_noise(vintages).max())
    steps = _cleaned(np.diff(levels, axis=0), noise)
    cumulated = _cleaned(levels[1:] - levels[min(vintages.blank_end, oldest)], noise)
    known = np.isfinite(steps)
    cumulated[~known] = np.nan
    filled, counts = np.where(known, steps, 0.0), known.sum(axis=1)
    sizes, mean = np.abs(filled), quotient(filled.sum(axis=1), counts)
    centred = np.where(np.abs(gaps := steps - mean[:, None]) > noise, gaps, 0.0)
    squares = _products(centred, 0)
    standard_error = newey_west(centred, counts)
    data = vintages.series.values
    centre = vintages.centre if vintages.question == "cycle" or data.min() < 0 < data.max() else np.nan
    sides, blank = (signs(levels - centre, noise) if centre == centre else None), np.full(oldest, np.nan)
    return RevisionsByAge(
        ages=np.arange(1, oldest + 1),
        counts=counts,
        mean_absolute=quotient(sizes.sum(axis=1), counts),
        deviation=np.sqrt(quotient(squares, np.maximum(counts - 1, 0))),
        cumulated_absolute=known_mean(np.abs(cumulated)),
        mean=mean,
        t=quotient(mean, standard_error),
        standard_error=standard_error,
        cumulated_mean=known_mean(cumulated),
        autocorrelation=quotient(_products(centred, 1), squares),
        conditional_bias=blank if sides is None else known_mean(sides[:-1] * steps),
        sign_changes=blank if sides is None else _changes(sides),
        direction_changes=_changes(signs(moves, noise)),
        moved=np.asarray(((sizes > 0) & ~_after_gaps(vintages, oldest)).any(axis=1)),
    )


def usual_oldest(vintages: Vintages) -> int:
    return max(vintages.settling, vintages.blank_end + _FEWEST_AGES)


def newey_west(centred: Floats, counts: Ints) -> Floats:
    """The standard error of each row's mean, from its deviations (zero where blank) and their number.

    Bartlett weights on ⌊4 (n/100)^(2/9)⌋ lags, with no small-sample correction.
    """
    lags = np.floor(4 * (counts / 100) ** (2 / 9))
    total = _products(centred, 0)
    for lag in range(1, int(lags.max()) + 1):
        weight = np.maximum(1 - lag / (lags + 1), 0)
        total += 2 * weight * _products(centred, lag)
    return quotient(np.sqrt(np.maximum(total, 0)), np.where(counts > 1, counts, 0))


def scorecard(filters: Sequence[Vintages], periods: Bools | None = None) -> Scorecard:
    """Rate each filter from 1 to 3 on each measure, over the same dates and ages.

    The paper's points are a judgement. Here 3 is within 10% of the best filter and 2 within 50%.
    """
    if not filters:
        raise TrendlabError("There is no filter to rate. Add one.", "no-filter")
    watched, oldest = _shared(filters)
    periods = watched if periods is None else periods & watched
    return _rated([revisions_by_age(each, oldest, periods) for each in filters])


def by_age_and_scorecard(filters: Sequence[Vintages]) -> tuple[list[RevisionsByAge], Scorecard]:
    """Each filter's `revisions_by_age` and their `scorecard`, without measuring anything twice."""
    (watched, oldest), own, shared = _shared(filters), [], []
    for each in filters:
        alike = watched[each.first_end]
        table = revisions_by_age(each, max(usual_oldest(each), oldest if alike else 1))
        own.append(table.until(usual_oldest(each)))
        shared.append(table.until(oldest) if alike else revisions_by_age(each, oldest, watched))
    return own, _rated(shared)


def _shared(filters: Sequence[Vintages]) -> tuple[Bools, int]:
    """The dates and the oldest age on which filters are rated."""
    watched = np.arange(len(filters[0].series)) >= max(each.first_end for each in filters)
    return watched, min(max(max(each.settling for each in filters), 1), max(min(map(len, filters)) // 2, 1))


def _rated(tables: Sequence[RevisionsByAge]) -> Scorecard:
    figures = known_mean(np.abs([[table[measure.key] for measure in RATED] for table in tables]))
    return Scorecard.of(figures, np.array([table.revised for table in tables]))


def _paths(vintages: Vintages, oldest: int, periods: Bools | None) -> tuple[Floats, Floats]:
    """Each watched date's estimate (column) at each age (row), and its change on the date before."""
    start = vintages.first_end
    dates = np.arange(start - 1, len(vintages.series))
    estimates = vintages.cells(dates - start + np.arange(oldest + 2)[:, None], dates)
    levels, before = estimates[:-1, 1:], estimates[1:, :-1]
    if periods is not None:
        levels = np.where(periods[start:], levels, np.nan)
    return levels, levels - before


def _after_gaps(vintages: Vintages, oldest: int) -> Bools:
    """By age and watched date, the revisions that only a filled gap can have caused.

    A vintage that ends in a gap carries the last figure forward, and the one after the gap interpolates it.
    That moves even a filter that never revises itself.
    """
    if vintages.revises or not vintages.series.filled:
        return np.zeros(1, np.bool_)
    filled = np.append(History(vintages.series).filled, np.zeros(oldest, np.bool_))
    return np.asarray(filled[vintages.ends + np.arange(oldest)[:, None]])


def _products(rows: Floats, lag: int) -> Floats:
    """Each row's sum of products with itself, `lag` places on."""
    return np.asarray(np.einsum("ij,ij->i", rows[:, lag:], rows[:, : max(rows.shape[1] - lag, 0)]))


def _cleaned(values: Floats, noise: float) -> Floats:
    return np.where(np.abs(values) <= noise, 0.0, values)


def _changes(sides: Floats) -> Floats:
    """The percentage of dates whose sign differs from that at the age before."""
    return 100 * known_mean(np.minimum(np.abs(np.diff(sides, axis=0)), 1))
