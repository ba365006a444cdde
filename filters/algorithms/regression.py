"""Hamilton's regression of each value on those some time before it, at one horizon or several."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from filters.algorithms.cycles import CycleMethod
from filters.algorithms.fitted import FittedMethod
from filters.core.history import History
from filters.core.weights import Response, Weights
from filters.parameters import PERIODS, parameter
from filters.series import Floats, Series

Refit: TypeAlias = Literal["yearly", "always"]

# A year of daily lags would be hundreds of coefficients.
_MOST_USUAL_LAGS = 52


def horizon_parameter(title: str, help: str) -> Any:
    return parameter(None, title, help, bounds=(1, 2000), slider=(1, 60), unit=PERIODS)


def refit_parameter(default: Refit | None) -> Any:
    return parameter(
        default,
        "Refit",
        "Once a year, or at every vintage, which gives the textbook result on the whole series.",
        labels={"yearly": "Once a year", "always": "At every vintage"},
        advanced=True,
    )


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


class RegressionMethod(CycleMethod, FittedMethod):
    """The mean residual over `horizons`, which subclasses supply. Each regression takes all its rows."""

    lags: int | None = parameter(
        None,
        "Lags",
        "Consecutive observations that each prediction is made from.",
        bounds=(1, 400),
        slider=(1, 24),
        unit=PERIODS,
    )
    refit: Refit | None = refit_parameter(None)

    @property
    def horizons(self) -> list[int]:
        """In rising order."""
        raise NotImplementedError

    def defaults(self, series: Series) -> dict[str, Any]:
        return {"lags": min(series.per_year, _MOST_USUAL_LAGS)}

    @property
    def _lags(self) -> int:
        assert self.lags is not None
        return self.lags

    @property
    def _terms(self) -> int:
        return self.horizons[-1] + self._lags

    @property
    def slow(self) -> bool:
        return self.refit == "always" or self._lags > 24

    def minimum(self, series: Series) -> int:
        """Two rows of the regression for each coefficient."""
        return self._terms - 1 + 2 * (self._lags + 1)

    def settling(self, series: Series) -> int:
        """Estimates move only when the coefficients do, so no age is special: two years is a convention."""
        return 2 * series.per_year

    def reach(self, series: Series) -> int:
        return 0

    def final_response(self, series: Series) -> Response | None:
        return self.fit(self.span(series)).weights(0, len(series)).response

    def span(self, series: Series) -> Series:
        return series if self.refit == "always" else super().span(series)

    def smooth_history(self, history: History) -> Floats:
        return history.each(self.smooth) if self.refit == "always" else super().smooth_history(history)

    def fit(self, span: Series) -> _Regression:
        residual, intercept, lags = np.zeros(self._terms), 0.0, self._lags
        windows = sliding_window_view(span.values, lags)
        for horizon in self.horizons:
            table = np.column_stack([windows[:-horizon], span.values[horizon + lags - 1 :]])
            means = table.mean(axis=0)
            table -= means
            slopes = np.linalg.lstsq(table[:, :-1], table[:, -1], rcond=1e-11)[0]
            residual[-horizon - lags : -horizon] -= slopes
            residual[-1] += 1
            intercept += float(means[-1] - means[:-1] @ slopes)
        return _Regression(residual / len(self.horizons), intercept / len(self.horizons))

    def remarks(self, series: Series) -> list[str]:
        series = self.observed(series)
        span = self.span(series)
        fitted = f"Fitted up to {span.label(-1)}"
        if len(span) < len(series):
            fitted += (
                " and held until the year is complete, so it differs from least squares on the whole "
                "sample. Set refit=always for that"
            )
        return [f"{fitted}. No estimate before {series.label(self._terms - 1)}."]
