"""The Hodrick-Prescott filter."""

from __future__ import annotations

from typing import Any, ClassVar, Self

import numpy as np

from filters.core.history import History
from filters.core.vintages import Question
from filters.errors import TrendlabError
from filters.machinery.whittaker import cutoff_for, hp_cycle, hp_cycles, penalty_for, settling_for
from filters.machinery.wholesample import WholeSampleMethod
from filters.parameters import PERIODS, parameter
from filters.series import Floats, Series


class HodrickPrescott(WholeSampleMethod):
    """The trend τ that minimises Σ(y − τ)² + λΣ(∇²τ)², or the cycle y − τ.

    By default λ is 1600 for quarters, scaled by the fourth power of the frequency (Ravn and Uhlig,
    2002), which keeps the cut-off near ten years.

    >>> HodrickPrescott.build({"lambda": 1600}).smooth(Series.regular([1, 2, 3, 4]))
    array([1., 2., 3., 4.])
    """

    name: ClassVar[str] = "hp"
    title: ClassVar[str] = "Hodrick-Prescott"
    summary: ClassVar[str] = "The economists' standard: a curve whose stiffness is set by λ."
    answers: ClassVar[tuple[Question, ...]] = ("trend", "cycle")
    rank: ClassVar[int] = 60

    penalty: float | None = parameter(
        None,
        "λ",
        "The price of bending the trend. Larger is stiffer. It moves with the cut-off.",
        alias="lambda",
        bounds=(0.0625, 1e13),
        slider=(1, 1e7),
        log_scale=True,
        replaces=("cutoff",),
    )
    cutoff: float | None = parameter(
        None,
        "Cut-off",
        "The cycle length of which the trend keeps one half. It moves with λ.",
        bounds=(2, 11_000),
        slider=(6, 353),
        unit=PERIODS,
        log_scale=True,
        replaces=("lambda",),
    )
    output: Question = parameter("trend", "Output", "The trend, or the cycle that is left round it.")

    def defaults(self, series: Series) -> dict[str, Any]:
        if self.cutoff is not None:
            return {"penalty": penalty_for(self.cutoff)}
        penalty = self.penalty or 1600 * (series.per_year / 4) ** 4
        return {"penalty": penalty, "cutoff": cutoff_for(penalty)}

    def check(self, series: Series) -> None:
        assert self.cutoff is not None
        if abs(penalty_for(self.cutoff) / self._lambda - 1) > 1e-6:
            raise TrendlabError("lambda and cutoff set the same thing. Give only one of them.", "bad-spec")

    @property
    def _lambda(self) -> float:
        assert self.penalty is not None
        return self.penalty

    @property
    def label(self) -> str:
        return f"HP λ={self._lambda:,.0f}" if 100 <= self._lambda < 1e7 else f"HP λ={self._lambda:.3g}"

    @property
    def question(self) -> Question:
        return self.output

    def answering(self, question: Question) -> Self:
        return self.model_copy(update={"output": question})

    def minimum(self, series: Series) -> int:
        return 4

    def settling(self, series: Series) -> int:
        return settling_for(cutoff_for(self._lambda))

    def smooth(self, series: Series) -> Floats:
        return self._filtered(series.values)

    def smooth_history(self, history: History) -> Floats:
        cycles = hp_cycles(history, self._lambda)
        return cycles if self.output == "cycle" else np.subtract(history.rows, cycles, out=cycles)

    def row(self, period: int, size: int) -> Floats:
        # The smoother matrix is symmetric, so a row is the response to an impulse.
        return self._filtered(np.eye(1, size, period)[0])

    def implied_future(self, series: Series) -> Floats | None:
        """Data on the trend's own tangent adds no error and no bend, so it changes nothing."""
        trend = series.values - hp_cycle(series.values, self._lambda)
        return np.asarray(trend[-1] + (trend[-1] - trend[-2]) * np.arange(1, self.settling(series) + 1))

    def _filtered(self, values: Floats) -> Floats:
        cycle = hp_cycle(values, self._lambda)
        return cycle if self.output == "cycle" else values - cycle
