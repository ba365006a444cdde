"""The Baxter-King (1999) band-pass filter."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from filters.algorithms.sliding import blank_end
from filters.algorithms.wholesample import BandPass
from filters.core.history import History
from filters.core.weights import Weights, ideal_lowpass
from filters.parameters import PERIODS, parameter, scaled
from filters.series import Floats, Series


class BaxterKing(BandPass):
    """The ideal band-pass weights, cut at `lags` and shifted to sum to zero. It has no end filters.

    >>> BaxterKing(low=2, high=4, lags=1).smooth(Series.regular([0, 1, 0])).round(3)
    array([  nan, 0.546,   nan])
    """

    name: ClassVar[str] = "bk"
    title: ClassVar[str] = "Baxter-King"
    summary: ClassVar[str] = "A symmetric band-pass filter: never revised, but blank for the latest periods."
    rank: ClassVar[int] = 57
    family: ClassVar[str] = "band"
    used_by: ClassVar[str] = "Baxter and King (1999); business-cycle research."

    lags: int | None = parameter(
        None,
        "Lags",
        "Observations used on each side. As many at each end have no estimate.",
        bounds=(1, 2000),
        slider=(6, 72),
        unit=PERIODS,
    )

    def defaults(self, series: Series) -> dict[str, Any]:
        return {**super().defaults(series), "lags": round(scaled(36, series.per_year))}

    @property
    def label(self) -> str:
        return f"BK {self.band_label}"

    @property
    def _symmetric(self) -> Weights:
        assert self.lags is not None
        low, high = self.band
        side = ideal_lowpass(low, self.lags + 1) - ideal_lowpass(high, self.lags + 1)
        values = np.concatenate([side[:0:-1], side])
        return Weights.centred(values - values.mean())

    def minimum(self, series: Series) -> int:
        return 2 * self.settling(series) + 1

    def settling(self, series: Series) -> int:
        assert self.lags is not None
        return self.lags

    def smooth(self, series: Series) -> Floats:
        middle = np.correlate(series.values, self._symmetric.values, "valid")
        return np.pad(middle, self.settling(series), constant_values=np.nan)

    def smooth_history(self, history: History) -> Floats:
        rows, lags = history.each_unchanged(self.smooth), self.settling(history.series)
        np.put_along_axis(rows, history.lengths[:, None] - np.arange(lags, 0, -1), np.nan, axis=1)
        return rows

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        return self._symmetric if q >= self.settling(series) else None

    def remarks(self, series: Series) -> list[str]:
        blank = self.settling(series) - self.forecast
        return [*blank_end(blank, series), *super().remarks(series)]
