"""The one-sided Hodrick-Prescott filter, and the credit gap of the Bank for International Settlements."""

from __future__ import annotations

from typing import Any, ClassVar, Literal

import numpy as np

from filters.algorithms.cycles import CycleMethod
from filters.algorithms.penalised import Penalised
from filters.algorithms.whittaker import hp_cycle, latest_cycles
from filters.core.history import History
from filters.core.weights import Weights
from filters.parameters import PERIODS, parameter
from filters.series import Floats, Series


class OneSidedHp(Penalised, CycleMethod):
    """Each period keeps the estimate that the HP filter gave when the data ended there.

    >>> OneSidedHp.build({"lambda": 1, "skip": 0}).smooth(Series.regular([0, 0, 7, 7])).round(2)
    array([ 0.  ,  0.  ,  1.  , -0.64])
    """

    name: ClassVar[str] = "one-sided-hp"
    title: ClassVar[str] = "One-sided HP"
    summary: ClassVar[str] = "The HP filter's first estimates, never revised: the basis of the credit gap."
    rank: ClassVar[int] = 61
    family: ClassVar[str] = "detrending"
    used_by: ClassVar[str] = "The Basel Committee and the BIS."

    preset: Literal["output", "bis"] = parameter(
        "output",
        "Preset",
        "The usual λ, or the BIS's for credit as a per cent of GDP, without logs. It starts ten years in.",
        labels={"output": "Output gap", "bis": "BIS credit gap"},
        replaces=("lambda", "cutoff", "skip"),
    )
    skip: int | None = parameter(
        None,
        "Blank start",
        "Periods at the start that get no estimate, while the trend still hugs the data.",
        bounds=(0, 5000),
        slider=(0, 120),
        unit=PERIODS,
        advanced=True,
    )

    @property
    def quarterly_penalty(self) -> float:
        return 400_000 if self.preset == "bis" else super().quarterly_penalty

    def defaults(self, series: Series) -> dict[str, Any]:
        return {**super().defaults(series), "skip": 10 * series.per_year if self.preset == "bis" else 0}

    @property
    def label(self) -> str:
        return f"One-sided HP {self.penalty_label}"

    def minimum(self, series: Series) -> int:
        return max(super().minimum(series), (self.skip or 0) + 1)

    def settling(self, series: Series) -> int:
        return 0

    def smooth(self, series: Series) -> Floats:
        cycle = latest_cycles(series.values, self._lambda)
        cycle[: self.skip or 0] = np.nan
        return cycle

    def smooth_history(self, history: History) -> Floats:
        return history.each_unchanged(self.smooth)

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        size = max(len(series) - q, 3)
        return Weights.ending_at(hp_cycle(np.eye(1, size, size - 1)[0], self._lambda), 0)

    def remarks(self, series: Series) -> list[str]:
        return [f"No estimate before {series.label(self.skip)}."] if self.skip else []
