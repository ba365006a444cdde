"""Many cycles against one reference: each one's best lead, and what the best of so many reaches by chance.

A p-value is the share of 499 copies of the reference, with its spectrum and random phases, for which the
best of all series, leads and signs does as well. Each correlation is scaled by its own spread under chance.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from filters.analysis.leading import CLEARLY, pearson
from filters.series import Bools, Floats, Ints

_DRAWS, _SEED = 499, 0
_MOST_KEPT = 32


@dataclass(frozen=True, eq=False)
class Fit:
    """One cycle's best lead. It is `inverted` if a negative correlation is clearly the stronger."""

    lead: int
    #: At that lead, after any inversion.
    correlation: float
    inverted: bool
    #: The correlation, and the strongest with each copy of the reference, in units of their spread by chance.
    score: float
    by_chance: Floats


class Search:
    """A reference cycle, and copies of it with its spectrum and random phases.

    Every candidate meets the same copies, so that candidates that move alike count as one try.
    """

    def __init__(self, reference: Floats) -> None:
        self._reference = reference
        self._sums: dict[bytes, tuple[Floats, Floats, Floats]] = {}

    @cached_property
    def _rows(self) -> Floats:
        """The reference, then its copies; zero where it has no estimate."""
        known = np.isfinite(self._reference)
        values = self._reference[known]
        values = (values - values.mean()) / values.std()
        spectrum = fft.rfft(values)
        phases = np.exp(2j * np.pi * np.random.default_rng(_SEED).random((_DRAWS, len(spectrum))))
        rows = np.zeros((_DRAWS + 1, len(known)))
        rows[:, known] = np.vstack([values, fft.irfft(spectrum * phases, len(values))])
        return rows

    @cached_property
    def _squares(self) -> Floats:
        return self._rows**2

    def correlations(self, cycle: Floats, judged: Bools, leads: Ints) -> Floats:
        """Of `cycle` at t with each row at t + lead, a column a lead. NaN marks the cycle's unused dates."""
        known = np.isfinite(cycle)
        values = np.where(known, (cycle - cycle[known].mean()) / cycle[known].std(), 0.0)
        most = int(np.abs(leads).max())

        def shifted(line: Floats) -> Floats:
            return np.asarray(sliding_window_view(np.pad(line, most), len(line))[most - leads] * judged)

        key, x = known.tobytes() + judged.tobytes() + leads.tobytes(), shifted(values)
        if key not in self._sums:
            if len(self._sums) == _MOST_KEPT:
                self._sums.clear()
            pairs = shifted(known.astype(np.float64))
            self._sums[key] = pairs.sum(axis=1), self._rows @ pairs.T, self._squares @ pairs.T
        count, y, yy = self._sums[key]
        return pearson(count, x.sum(axis=1), y, (x * x).sum(axis=1), yy, self._rows @ x.T)

    def fit(self, cycle: Floats, most: int) -> Fit:
        """Over leads from −`most` to `most`, on the dates that the cycle has."""
        leads = np.arange(-most, most + 1)
        found = self.correlations(cycle, np.isfinite(cycle), leads)
        inverted = bool(-found[0].min() > found[0].max() + CLEARLY)
        own = -found[0] if inverted else found[0]
        strongest = np.append(own.max(), np.abs(found[1:]).max(axis=1))
        spread = float(np.sqrt(np.mean(_fisher(found[1:, most]) ** 2)))
        scores = _fisher(strongest) / spread
        return Fit(int(leads[own.argmax()]), float(own.max()), inverted, float(scores[0]), scores[1:])

    def tested(self, cycle: Floats, judged: Bools, lead: int) -> tuple[float, float]:
        """The correlation at a lead that was fixed beforehand, and how often chance does as well."""
        found = self.correlations(cycle, judged, np.array([lead]))[:, 0]
        return float(found[0]), float(np.mean(found >= found[0]))


def p_values(fits: Sequence[Fit]) -> Floats:
    """How often the best of all the candidates, at any lead and with either sign, does as well by chance.

    This is Westfall and Young's (1993) single-step maximum, which holds the chance of any false find.
    """
    best = np.max([each.by_chance for each in fits], axis=0)
    return np.array([(1 + int((best >= each.score).sum())) / (1 + len(best)) for each in fits])


def _fisher(correlations: Floats) -> Floats:
    return np.asarray(np.arctanh(correlations.clip(-1 + 1e-12, 1 - 1e-12)))
