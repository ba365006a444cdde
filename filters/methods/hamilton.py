"""Hamilton's (2018) regression filter."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from filters.core.history import History
from filters.core.vintages import Question
from filters.core.weights import Weights
from filters.machinery.fitted import FittedMethod
from filters.parameters import PERIODS, parameter
from filters.series import Floats, Series

# A year of daily lags would be hundreds of coefficients.
_MOST_USUAL_LAGS = 52


@dataclass(frozen=True, eq=False)
class _Regression:
    """The residual as a filter: minus the slopes, zeros over the horizon, then one."""

    residual: Floats
    intercept: float

    def apply(self, values: Floats) -> Floats:
        cycle = np.correlate(values, self.residual, "valid") - self.intercept
        return np.concatenate([np.full(len(self.residual) - 1, np.nan), cycle])

    def weights(self, q: int, size: int) -> Weights:
        return Weights.ending_at(self.residual, 0)


class Hamilton(FittedMethod):
    """The residual of y(t) on a constant and y(t − h), …, y(t − h − p + 1). It needs no end filters.

    >>> Hamilton(horizon=1, lags=1).smooth(Series.regular([0, 1, 0, 1, 2], frequency="A")).round(3)
    array([nan,  0., -1.,  0.,  1.])
    """

    name: ClassVar[str] = "hamilton"
    title: ClassVar[str] = "Hamilton"
    summary: ClassVar[str] = (
        "The cycle as the part of each value that could not be foreseen two years before."
    )
    answers: ClassVar[tuple[Question, ...]] = ("cycle",)
    rank: ClassVar[int] = 73

    horizon: int | None = parameter(
        None,
        "Horizon",
        "How far ahead the regression predicts. Longer keeps longer cycles.",
        bounds=(1, 2000),
        slider=(1, 60),
        unit=PERIODS,
    )
    lags: int | None = parameter(
        None,
        "Lags",
        "Consecutive observations that each prediction is made from.",
        bounds=(1, 400),
        slider=(1, 24),
        unit=PERIODS,
    )
    refit: Literal["yearly", "always"] = parameter(
        "yearly",
        "Refit",
        "Once a year, or at every vintage, which gives the textbook result on the whole series.",
        labels={"yearly": "Once a year", "always": "At every vintage"},
        advanced=True,
    )

    def defaults(self, series: Series) -> dict[str, Any]:
        return {"horizon": 2 * series.per_year, "lags": min(series.per_year, _MOST_USUAL_LAGS)}

    @property
    def _sizes(self) -> tuple[int, int]:
        assert self.horizon is not None and self.lags is not None
        return self.horizon, self.lags

    @property
    def slow(self) -> bool:
        return self.refit == "always" or self._sizes[1] > 24

    @property
    def label(self) -> str:
        return "Hamilton h{} p{}".format(*self._sizes)

    def minimum(self, series: Series) -> int:
        """Two rows of the regression for each coefficient."""
        horizon, lags = self._sizes
        return horizon + lags - 1 + 2 * (lags + 1)

    def settling(self, series: Series) -> int:
        """Estimates move only when the coefficients do, so no age is special: two years is a convention."""
        return 2 * series.per_year

    def reach(self, series: Series) -> int:
        return 0

    def span(self, series: Series) -> Series:
        return series if self.refit == "always" else super().span(series)

    def smooth_history(self, history: History) -> Floats:
        return history.each(self.smooth) if self.refit == "always" else super().smooth_history(history)

    def fit(self, span: Series) -> _Regression:
        horizon, lags = self._sizes
        windows = sliding_window_view(span.values, horizon + lags)
        table = np.column_stack([windows[:, :lags], windows[:, -1]])
        means = table.mean(axis=0)
        table -= means
        slopes = np.linalg.lstsq(table[:, :-1], table[:, -1], rcond=1e-11)[0]
        residual = np.concatenate([-slopes, np.zeros(horizon - 1), [1.0]])
        return _Regression(residual, float(means[-1] - means[:-1] @ slopes))

    def remarks(self, series: Series) -> list[str]:
        series = self.observed(series)
        span, start = self.span(series), series.label(sum(self._sizes) - 1)
        fitted = f"Fitted up to {span.label(-1)}"
        if len(span) < len(series):
            fitted += (
                " and held until the year is complete, so it differs from least squares on the whole "
                "sample. Set refit=always for that"
            )
        return [f"{fitted}. No estimate before {start}."]
