"""The plain moving average that statistical releases quote."""

from __future__ import annotations

from typing import Any, ClassVar, Literal, Self

import numpy as np

from filters.algorithms.sliding import SlidingMethod, usual_cutoff
from filters.core.history import History
from filters.core.weights import Weights
from filters.parameters import PERIODS, parameter, scaled
from filters.series import Floats, Series

# An average of n values has a gain of about sinc(n / period), which is one half here.
_LENGTH_PER_CUTOFF = 0.6034


class MovingAverage(SlidingMethod):
    """Equal weights on the last `length` values, or round the period with cut-and-normalise ends.

    A centred average of even length halves its two outer weights.

    >>> MovingAverage(length=4, centred=True).bank.symmetric.values
    array([0.125, 0.25 , 0.25 , 0.25 , 0.125])
    """

    name: ClassVar[str] = "moving-average"
    title: ClassVar[str] = "Moving average"
    summary: ClassVar[str] = "The average of the last few periods: never revised, but always late."
    rank: ClassVar[int] = 50
    family: ClassVar[str] = "average"
    used_by: ClassVar[str] = "Press releases and market commentary."

    length: int | Literal["henderson"] | None = parameter(
        None,
        "Length",
        "Observations averaged. henderson takes as many as match the usual Henderson filter's cut-off.",
        bounds=(2, 401),
        slider=(2, 36),
        unit=PERIODS,
    )
    centred: bool = parameter(False, "Centred", "Average round each period instead of up to it.")

    def spelt_out(self, series: Series) -> Self:
        if self.length != "henderson":
            return self
        return self.model_copy(update={"length": max(round(_LENGTH_PER_CUTOFF * usual_cutoff(series)), 2)})

    def defaults(self, series: Series) -> dict[str, Any]:
        return {"length": round(scaled(3, series.per_year, 3))}

    @property
    def label(self) -> str:
        if self.centred and self._terms % 2 == 0:
            return f"2×{self.length} average"
        return f"{'Centred' if self.centred else 'Trailing'} average {self.length}"

    @property
    def half(self) -> int:
        return self._terms // 2 if self.centred else 0

    @property
    def _terms(self) -> int:
        assert isinstance(self.length, int)
        return self.length

    def end_filter(self, q: int) -> Weights:
        equal = np.full(self._terms, 1 / self._terms)
        if not self.centred:
            return Weights.ending_at(equal, 0)
        return Weights.centred(equal if self._terms % 2 else np.convolve(equal, [0.5, 0.5])).cut(q)

    def minimum(self, series: Series) -> int:
        return max(self._terms, 2 * self.half + 1)

    def smooth(self, series: Series) -> Floats:
        if self.centred:
            return super().smooth(series)
        averages = np.correlate(series.values, self.end_filter(0).values, "valid")
        return np.concatenate([np.full(self._terms - 1, np.nan), averages])

    def smooth_history(self, history: History) -> Floats:
        return super().smooth_history(history) if self.centred else history.each_unchanged(self.smooth)
