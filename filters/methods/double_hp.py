"""The OECD's double Hodrick-Prescott filter (Nilsson and Gyomai, 2011)."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from filters.algorithms.whittaker import cycle_gain, hp_cycle, hp_cycles, penalty_for, settling_for
from filters.algorithms.wholesample import BandPass, WholeSampleMethod
from filters.core.history import History
from filters.core.weights import Response
from filters.series import Floats, Series


class DoubleHp(BandPass, WholeSampleMethod):
    """Remove the HP trend with cut-off `high`, then smooth what is left with cut-off `low`.

    >>> [round(penalty_for(limit), 1) for limit in DoubleHp(low=12, high=120).band]
    [13.9, 133107.9]
    """

    name: ClassVar[str] = "double-hp"
    title: ClassVar[str] = "Double HP"
    summary: ClassVar[str] = "The OECD's choice: one HP filter removes the trend, a second the noise."
    rank: ClassVar[int] = 55
    family: ClassVar[str] = "band"
    used_by: ClassVar[str] = "The OECD's composite leading indicators, since 2008."

    @property
    def label(self) -> str:
        return f"Double HP {self.band_label}"

    def minimum(self, series: Series) -> int:
        return 4

    def settling(self, series: Series) -> int:
        return settling_for(self.band[1])

    def smooth(self, series: Series) -> Floats:
        quick, slow = map(penalty_for, self.band)
        detrended = hp_cycle(series.values, slow)
        return detrended - hp_cycle(detrended, quick)

    def smooth_history(self, history: History) -> Floats:
        quick, slow = map(penalty_for, self.band)
        detrended = hp_cycles(history, slow)
        detrended -= hp_cycles(history.with_rows(detrended), quick)
        return detrended

    def final_response(self, series: Series) -> Response | None:
        quick, slow = map(penalty_for, self.band)
        return lambda omega: cycle_gain(omega, slow) * (1 - cycle_gain(omega, quick))

    def row(self, period: int, size: int) -> Floats:
        # Both steps are symmetric matrices, so a row is an impulse sent through them in reverse.
        quick, slow = map(penalty_for, self.band)
        impulse = np.eye(1, size, period)[0]
        return hp_cycle(impulse - hp_cycle(impulse, quick), slow)
