"""The papers' two summaries of delays, for one series or pooled over many."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters.analysis.averages import quotient
from filters.analysis.turns.turn_history import Delays
from filters.series import Floats, Ints

LAG_LABELS = ("1", "2", "3", "4+", "Missed")
DECILE_LABELS = ("Min", "D1", "D2", "D3", "D4", "Median", "D6", "D7", "D8", "D9", "Max")


@dataclass(frozen=True, eq=False)
class LagTable:
    """The number of turns under each of `LAG_LABELS`."""

    counts: Ints

    @property
    def total(self) -> int:
        return int(self.counts.sum())

    @property
    def percentages(self) -> Floats:
        return quotient(100 * self.counts, self.total)


@dataclass(frozen=True, eq=False)
class Deciles:
    """A delay for each of `DECILE_LABELS`, and the mean. The `missed` turns count at their penalty."""

    values: Floats
    mean: float
    count: int
    missed: int

    @classmethod
    def of(cls, charged: Floats, missed: int) -> Deciles:
        if not charged.size:
            return cls(np.full(len(DECILE_LABELS), np.nan), np.nan, 0, 0)
        deciles = np.quantile(charged, np.linspace(0, 1, len(DECILE_LABELS)))
        return cls(deciles, float(charged.mean()), len(charged), missed)

    @property
    def median(self) -> float:
        return float(self.values[DECILE_LABELS.index("Median")])


def lag_columns(*delays: Delays) -> Ints:
    """Each turn's place among `LAG_LABELS`.

    The ONS's lag runs from the first period of the new direction, so it is one less than the delay.
    """
    lags = np.concatenate([np.empty(0), *(each.first_dated for each in delays)]) - 1
    return np.where(np.isnan(lags), len(LAG_LABELS), lags.clip(1, 4)).astype(np.intp) - 1


def lag_table(*delays: Delays) -> LagTable:
    """The ONS table of how soon turns were first shown."""
    return LagTable(np.bincount(lag_columns(*delays), minlength=len(LAG_LABELS)))


def delay_deciles(*delays: Delays, lasting: bool = True) -> Deciles:
    """Deciles of the delay until a turn stays put, or until it is first shown at its final date."""
    charged = np.concatenate([np.empty(0), *(each.charged(lasting) for each in delays)])
    return Deciles.of(charged, sum(int(each.missed.sum()) for each in delays))
