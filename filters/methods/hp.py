"""The Hodrick-Prescott filter."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from filters.algorithms.cycles import EitherOutput, output_parameter
from filters.algorithms.penalised import Penalised
from filters.algorithms.whittaker import cycle_gain, hp_cycle, hp_cycles
from filters.algorithms.wholesample import WholeSampleMethod
from filters.core.history import History
from filters.core.vintages import Question
from filters.core.weights import Response
from filters.series import Floats, Series


class HodrickPrescott(Penalised, EitherOutput, WholeSampleMethod):
    """The trend τ that minimises Σ(y − τ)² + λΣ(∇²τ)², or the cycle y − τ.

    By default λ is 1600 for quarters, and the cut-off stays near ten years at every frequency.

    >>> HodrickPrescott.build({"lambda": 1600}).smooth(Series.regular([1, 2, 3, 4]))
    array([1., 2., 3., 4.])
    """

    name: ClassVar[str] = "hp"
    title: ClassVar[str] = "Hodrick-Prescott"
    summary: ClassVar[str] = "The economists' standard: a curve whose stiffness is set by λ."
    rank: ClassVar[int] = 60
    family: ClassVar[str] = "detrending"
    used_by: ClassVar[str] = "Central banks and finance ministries, for output gaps."

    output: Question = output_parameter("trend")

    @property
    def label(self) -> str:
        return f"HP {self.penalty_label}"

    def memory(self, series: Series) -> int:
        # The weights fall by a factor e in about √2 λ^¼ periods.
        return int(60 * (1 + self._lambda**0.25))

    def smooth(self, series: Series) -> Floats:
        return self._filtered(series.values)

    def smooth_history(self, history: History) -> Floats:
        cycles = hp_cycles(history, self._lambda)
        return cycles if self.output == "cycle" else np.subtract(history.rows, cycles, out=cycles)

    def row(self, period: int, size: int) -> Floats:
        # The smoother matrix is symmetric, so a row is the response to an impulse.
        return self._filtered(np.eye(1, size, period)[0])

    def final_response(self, series: Series) -> Response | None:
        if self.output == "cycle":
            return lambda omega: cycle_gain(omega, self._lambda)
        return lambda omega: 1 - cycle_gain(omega, self._lambda)

    def implied_future(self, series: Series) -> Floats | None:
        """Data on the trend's own tangent adds no error and no bend, so it changes nothing."""
        trend = series.values - hp_cycle(series.values, self._lambda)
        return np.asarray(trend[-1] + (trend[-1] - trend[-2]) * np.arange(1, self.settling(series) + 1))

    def _filtered(self, values: Floats) -> Floats:
        cycle = hp_cycle(values, self._lambda)
        return cycle if self.output == "cycle" else values - cycle
