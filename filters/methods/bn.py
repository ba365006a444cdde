"""The Beveridge-Nelson filter of Kamber, Morley and Wong (2025)."""

from __future__ import annotations

from typing import Any, ClassVar, Literal

import numpy as np

from filters.algorithms.beveridge_nelson import LEAST_DELTA, Decomposition, decompose
from filters.algorithms.cycles import CycleMethod
from filters.core.history import History
from filters.core.progress import tracked
from filters.core.weights import Response, Weights
from filters.errors import Remedy, TrendlabError
from filters.parameters import PERIODS, parameter
from filters.series import Floats, Series

_MOST_LAGS = 60
_VINTAGES_AT_ONCE = 100


class BeveridgeNelson(CycleMethod):
    """The cycle is minus the growth still expected beyond the usual. Every vintage is fitted afresh.

    >>> line = Series.regular(range(50), frequency="Q")
    >>> BeveridgeNelson().resolved(line).estimate(line)[-2:]
    array([0., 0.])
    """

    name: ClassVar[str] = "bn"
    title: ClassVar[str] = "Beveridge-Nelson"
    summary: ClassVar[str] = "The gap to where the series is expected to settle: small, and little revised."
    rank: ClassVar[int] = 63
    family: ClassVar[str] = "model"
    used_by: ClassVar[str] = "Kamber, Morley and Wong (2018), for output gaps."

    delta: float | Literal["auto"] = parameter(
        "auto",
        "Signal-to-noise δ",
        "The trend's share of a surprise, squared. Lower gives a larger cycle; auto, the calmest trend.",
        bounds=(0.005, 100),
        slider=(0.005, 1),
        log_scale=True,
    )
    lags: int | None = parameter(
        None,
        "Lags",
        "Past changes from which the coming ones are predicted.",
        bounds=(2, _MOST_LAGS),
        unit=PERIODS,
        advanced=True,
    )
    window: int | None = parameter(
        None,
        "Usual growth over",
        "The latest changes whose mean counts as the trend's growth.",
        bounds=(4, 5000),
        slider=(24, 240),
        unit=PERIODS,
        advanced=True,
    )

    def defaults(self, series: Series) -> dict[str, Any]:
        return {"lags": 3 * series.per_year, "window": 10 * series.per_year}

    def check(self, series: Series) -> None:
        if self._sizes[0] > _MOST_LAGS:
            raise TrendlabError(
                f"The Beveridge-Nelson filter looks back three years, and cannot fit {self.lags} lags. "
                f"Turn the series into a monthly or quarterly one, or set lags to {_MOST_LAGS} at most.",
                "wrong-frequency",
                Remedy("Turn it into months", "to", "M"),
            )

    @property
    def _sizes(self) -> tuple[int, int]:
        assert self.lags is not None and self.window is not None
        return self.lags, self.window

    @property
    def slow(self) -> bool:
        return True

    @property
    def label(self) -> str:
        return self.title if self.delta == "auto" else f"{self.title} δ={self.delta:g}"

    def minimum(self, series: Series) -> int:
        lags, window = self._sizes
        return max(3 * lags, window) + 1

    def settling(self, series: Series) -> int:
        """Estimates move only when the coefficients do, so two years is a convention."""
        return 2 * series.per_year

    def reach(self, series: Series) -> int:
        return 0

    def smooth(self, series: Series) -> Floats:
        return np.pad(self.fit(series).cycle, (0, self.forecast))

    def smooth_history(self, history: History) -> Floats:
        rows = np.zeros((len(history), len(history.series)))
        for first in tracked(range(0, len(rows), _VINTAGES_AT_ONCE)):
            block = range(len(rows))[first : first + _VINTAGES_AT_ONCE]
            for row, found in zip(block, self._fits([history.vintage(row) for row in block]), strict=True):
                rows[row, : len(found.cycle)] = found.cycle
        return rows

    def fit(self, series: Series) -> Decomposition:
        return self._fits([series])[0]

    def _fits(self, vintages: list[Series]) -> list[Decomposition]:
        """The filter is one-sided, so forecasts have nothing to add."""
        known = [self.observed(each).values for each in vintages]
        return decompose(known, *self._sizes, None if self.delta == "auto" else self.delta)

    def weights_for(self, qs: list[int], series: Series) -> list[Weights | None]:
        weights = self._on_data(series)
        return [weights.complement() if self.subtracts else weights] * len(qs)

    def final_response(self, series: Series) -> Response | None:
        return self._on_data(series).response

    def _on_data(self, series: Series) -> Weights:
        return self.model_copy(update={"forecast": 0}).fit(series).weights()

    def remarks(self, series: Series) -> list[str]:
        if self.delta != "auto":
            return []
        delta = self.fit(series).delta
        return [f"Chose δ = {delta:.4g}{', the least that is tried' * (delta == LEAST_DELTA)}."]
