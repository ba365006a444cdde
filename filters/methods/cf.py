"""The Christiano-Fitzgerald (2003) band-pass filter, in its random-walk form.

The ideal band-pass weights are B_0 = (b − a)/π and B_j = (sin jb − sin ja) / πj, with a = 2π/`high` and b =
2π/`low`.

They are applied to a series that stays at its end values for ever. Each new observation adds one term to
every estimate, so a replay is a running sum.
"""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from filters.algorithms.spectra import within
from filters.algorithms.wholesample import BandPass, WholeSampleMethod
from filters.core.history import History
from filters.core.weights import Response, ideal_lowpass
from filters.parameters import parameter
from filters.series import Floats, Series


class ChristianoFitzgerald(BandPass, WholeSampleMethod):
    """The ideal band-pass filter on a series that stays at its end values for ever.

    In changes, c_t = Σ K(s − t)(Δy_s − μ): K(k) sums the ideal weights from lag k on, and μ is the
    mean change if `drift` is set. Each new observation adds one term to every estimate.

    >>> ChristianoFitzgerald(low=2, high=8).smooth(Series.regular([1, 2, 3, 4]))
    array([0., 0., 0., 0.])
    """

    name: ClassVar[str] = "cf"
    title: ClassVar[str] = "Christiano-Fitzgerald"
    summary: ClassVar[str] = "A sharp band-pass filter that uses the whole series and reaches its end."
    rank: ClassVar[int] = 56
    family: ClassVar[str] = "band"
    used_by: ClassVar[str] = "Christiano and Fitzgerald (2003); central banks."

    drift: bool = parameter(True, "Remove drift", "First take out the line from the first value to the last.")

    @property
    def label(self) -> str:
        return f"CF {self.band_label}"

    def minimum(self, series: Series) -> int:
        return 4

    def settling(self, series: Series) -> int:
        # Revisions fade only like 1/age. The double HP's age lets the two be scored on the same dates.
        return math.ceil(2 * self.band[1] / 3)

    def smooth(self, series: Series) -> Floats:
        changes = np.diff(series.values)
        changes = changes - self.drift * changes.mean()
        return _correlate(self._tail_sums(len(series)), changes)

    def smooth_history(self, history: History) -> Floats:
        if history.revised is not None:
            return super().smooth_history(history)
        values, start = history.series.values, history.shortest - 1
        sums = self._tail_sums(len(values))
        changes = np.diff(values)
        rows = np.empty((len(history), len(values)))
        rows[0] = _correlate(sums, changes * (np.arange(len(changes)) < start))
        np.multiply(sliding_window_view(sums, len(values))[start:, ::-1], changes[start:, None], out=rows[1:])
        # Σ K(s − t) over a vintage's changes is a difference of two running totals.
        totals = sliding_window_view(np.concatenate([[0.0], np.cumsum(sums)]), len(values))[:, ::-1]
        for row in range(1, len(rows)):
            rows[row] += rows[row - 1]
        if self.drift:
            slopes = (values[start:] - values[0]) / np.arange(start, len(values))
            for row, slope in enumerate(slopes):
                rows[row] -= slope * (totals[start + row] - totals[0])
        return rows

    def final_response(self, series: Series) -> Response | None:
        """The ideal one, which the weights approach as the series grows."""
        low, high = self.band
        return lambda omega: 1.0 * (within(omega, low) & ~within(omega, high))

    def row(self, period: int, size: int) -> Floats:
        on_changes = self._tail_sums(size)[size - 1 - period :][: size - 1]
        on_changes = on_changes - self.drift * on_changes.mean()
        return np.asarray(-np.diff(on_changes, prepend=0.0, append=0.0))

    def implied_future(self, series: Series) -> Floats | None:
        slope = self.drift * np.diff(series.values).mean()
        return np.asarray(series.values[-1] + slope * np.arange(1, self.settling(series) + 1))

    def _tail_sums(self, size: int) -> Floats:
        """K(k) for k from 2 − size to size − 1. The ideal weights sum to zero, so K(1 − k) = −K(k)."""
        low, high = self.band
        ideal = ideal_lowpass(low, size - 1) - ideal_lowpass(high, size - 1)
        ahead = ideal[0] / 2 - np.cumsum(ideal)
        return np.concatenate([-ahead[::-1], ahead])


def _correlate(sums: Floats, changes: Floats) -> Floats:
    """Σ K(s − t) Δy_s for every t."""
    if len(changes) < 1000:
        return np.correlate(sums, changes, "valid")[::-1]
    size = 1 << len(sums).bit_length()
    product = np.fft.rfft(sums, size) * np.fft.rfft(changes, size).conj()
    return np.fft.irfft(product, size)[len(changes) :: -1]
