"""What the scores of many series add up to: deciles, and how often each filter wins."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters.analysis.averages import known_mean, quotient
from filters.analysis.paired import medians_differ
from filters.analysis.scoring.measures import MEASURES, Measure
from filters.series import Bools, Floats
from trendlab.batch.scores import Scores

OVERALL = Measure(
    "overall",
    "Overall score",
    "",
    "A blend of error, the time until a turn stays put, false turns, missed turns and wrong direction, "
    "as a ratio to the baseline's.",
)
SUMMARISED = {measure.key: measure for measure in (OVERALL, *MEASURES)}
#: The lowest figure, the nine deciles and the highest.
DECILES = np.linspace(0, 1, 11)
_TIE = 1e-9


@dataclass(frozen=True, eq=False)
class Spread:
    """One measure across series. Both tables are series × filters."""

    measure: Measure
    #: Whether `figures` are ratios to the baseline's, as they are where series differ in their units.
    as_ratio: bool
    figures: Floats
    #: True for the best filter on a series, and for any that tie with it.
    best: Bools
    #: What decides that, of which lower is better.
    contest: Floats

    @classmethod
    def of(cls, scores: Scores, key: str, baseline: int) -> Spread:
        measure, in_units = SUMMARISED[key], SUMMARISED[key].unit.startswith("units")
        sizes = np.abs(scores[key]) if measure.better == "zero" else scores[key]
        # A rank is known even where the baseline failed.
        contest = scores["rank"] if measure is OVERALL else sizes
        lowest = np.fmin.reduce(contest, axis=1, keepdims=True)
        figures = quotient(sizes, sizes[:, [baseline]]) if in_units else sizes
        return cls(
            measure, in_units or measure is OVERALL, figures, contest <= lowest + _TIE * abs(lowest), contest
        )

    @property
    def contests(self) -> int:
        """How many series have a winner."""
        return int(self.best.any(axis=1).sum())

    @property
    def wins(self) -> Floats:
        """By filter. Filters that tie share the win, so these add up to `contests`."""
        return np.asarray((self.best / np.maximum(self.best.sum(axis=1, keepdims=True), 1)).sum(axis=0))

    @property
    def win_shares(self) -> Floats:
        return quotient(self.wins, self.contests)

    @property
    def order(self) -> list[int]:
        """The rows of the filters that have a figure, by their wins and then by their mean."""
        means = known_mean(self.contest.T)
        return [row for row in np.lexsort((means, -self.wins)).tolist() if np.isfinite(means[row])]

    def lead(self, row: int, other: int) -> int:
        """1 if a filter beats another on more series than chance would give it, −1 if it loses so, else 0."""
        own, rival = self.contest[:, row], self.contest[:, other]
        return int(np.sign((own < rival).sum() - (own > rival).sum())) * medians_differ(own, rival)

    def known(self, row: int) -> Floats:
        """One filter's figures, without the blanks."""
        column: Floats = self.figures[:, row]
        return column[np.isfinite(column)]

    def quantiles(self, row: int, levels: Floats = DECILES) -> Floats:
        known = self.known(row)
        return np.quantile(known, levels) if known.size else np.full(len(levels), np.nan)

    def median(self, row: int) -> float:
        return float(self.quantiles(row)[5])
