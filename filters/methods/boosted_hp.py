"""The boosted Hodrick-Prescott filter of Phillips and Shi (2021).

With M the matrix that takes a series to its HP cycle, the cycle after m `passes` is c_m = Mᵐy (Phillips and
Shi, 2021). `auto` keeps, at each vintage, the first m after which this criterion rises, and 100 at most:

IC(m) = var(c_m) / var(c₁) + ln n · tr(I − Mᵐ) / tr M
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import ClassVar, Literal

import numpy as np

from filters.algorithms.cycles import CycleMethod
from filters.algorithms.penalised import Penalised
from filters.algorithms.whittaker import bending_eigenvalues, cycle_gain, hp_cycle, hp_cycles
from filters.core.history import History
from filters.core.progress import tracked
from filters.core.weights import Response, Weights
from filters.parameters import parameter
from filters.series import Floats, Ints, Series

MOST_PASSES = 100


class BoostedHp(Penalised, CycleMethod):
    """The HP filter, run again on its own cycle until an information criterion stops falling.

    >>> BoostedHp.build({"lambda": 1, "passes": 2}).smooth(Series.regular([0, 0, 49])).round(6)
    array([  6., -12.,   6.])
    """

    name: ClassVar[str] = "boosted-hp"
    title: ClassVar[str] = "Boosted HP"
    summary: ClassVar[str] = "The HP filter run again and again, to take out the trend left in its cycle."
    rank: ClassVar[int] = 62
    family: ClassVar[str] = "detrending"
    used_by: ClassVar[str] = "Phillips and Shi (2021)."

    passes: int | Literal["auto"] = parameter(
        "auto",
        "Passes",
        "How often the filter is applied. auto stops, at each vintage, where the criterion is first least.",
        bounds=(1, MOST_PASSES),
        slider=(1, 30),
    )

    @property
    def slow(self) -> bool:
        return True

    @property
    def label(self) -> str:
        return f"Boosted HP {self.penalty_label}" + ("" if self.passes == "auto" else f" ×{self.passes}")

    @property
    def dial(self) -> str | None:
        """Left to itself it makes up for a stiffer λ with more passes."""
        return None if self.passes == "auto" else super().dial

    def reach(self, series: Series) -> int:
        return (len(series) - 1) // 2

    def smooth(self, series: Series) -> Floats:
        return np.asarray(self.smooth_history(History(series, len(series)))[0])

    def smooth_history(self, history: History) -> Floats:
        return self._boosted(history)[0]

    def passes_on(self, series: Series) -> int:
        return int(self._boosted(History(series, len(series)))[1][0])

    def weights_for(self, qs: list[int], series: Series) -> list[Weights | None]:
        held = self.model_copy(update={"passes": self.passes_on(self.forecasting.extend(series))})
        return CycleMethod.weights_for(held, qs, series)

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        # Every pass is the same symmetric matrix, so a row is the response to an impulse.
        q = min(q, len(series) - 1)
        row = np.eye(1, len(series), len(series) - 1 - q)[0]
        for _ in range(self.passes_on(series) if self.passes == "auto" else self.passes):
            row = hp_cycle(row, self._lambda)
        return Weights.ending_at(row, q)

    def final_response(self, series: Series) -> Response | None:
        passes = self.passes_on(series)
        return lambda omega: cycle_gain(omega, self._lambda) ** passes

    def remarks(self, series: Series) -> list[str]:
        if self.passes != "auto":
            return []
        passes = self.passes_on(series)
        if passes == MOST_PASSES:
            return [f"Stopped at the limit of {passes} passes, with the criterion still falling."]
        return [f"Chose {passes} pass{'es' * (passes > 1)} by the information criterion."]

    def criteria(self, history: History) -> Iterator[tuple[Floats, Floats]]:
        """After each pass: every vintage's cycle, and its criterion. A cycle's mean is zero."""
        kept = np.zeros((len(history), len(history.series)))
        for row, size in zip(kept, history.lengths, strict=True):
            row[: size - 2] = 1 / (1 + 1 / (self._lambda * bending_eigenvalues(int(size))))
        price = np.log(history.lengths) / kept.sum(axis=1)
        cycles, left = hp_cycles(history, self._lambda), kept.copy()
        first = np.maximum(np.einsum("ij,ij->i", cycles, cycles), np.finfo(float).tiny)
        while True:
            fit = np.einsum("ij,ij->i", cycles, cycles) / first
            yield cycles, fit + price * (history.lengths - left.sum(axis=1))
            cycles = hp_cycles(history.with_rows(cycles), self._lambda)
            left *= kept

    def _boosted(self, history: History) -> tuple[Floats, Ints]:
        """Each vintage's cycle, and its number of passes."""
        steps = self.criteria(history)
        best, least = next(steps)
        passes, going = np.ones(len(history), np.intp), np.ones(len(history), np.bool_)
        result = best.copy()
        for _ in tracked(range(1, MOST_PASSES if self.passes == "auto" else self.passes)):
            cycles, criterion = next(steps)
            going &= (criterion <= least) | (self.passes != "auto")
            if not going.any():
                break
            result[going], least, passes = cycles[going], criterion, passes + going
        return result, passes
