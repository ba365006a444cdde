"""The model-based approach that Wildi (2006) sets against his direct filters."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np
from pydantic import field_validator

from filters.algorithms.targets import TargetMethod
from filters.core.weights import Weights
from filters.parameters import parameter
from filters.prepare.arima import ArimaModel, arima_minimum, fit_arima, parse_order
from filters.series import Floats, Series


@dataclass(frozen=True, eq=False)
class _Extension:
    """The target, run over a series that the model has extended at both ends."""

    model: ArimaModel
    final: Weights
    _loadings: dict[int, Floats] = field(default_factory=dict)

    def apply(self, values: Floats) -> Floats:
        # Backwards in time the model is the same, except that a drift changes sign.
        backwards = replace(self.model, mean=self.model.mean * self.model.differencing[-1])
        before = backwards.forecast(values[::-1], self.final.last)[::-1]
        after = self.model.forecast(values, self.final.last)
        return np.correlate(np.concatenate([before, values, after]), self.final.values, "valid")

    def weights(self, q: int, size: int) -> Weights:
        half = self.final.last
        if q >= half:
            return self.final
        if size not in self._loadings:
            self._loadings[size] = self.model.loadings(size, half)
        on_data, on_future = np.split(self.final.values, [half + q + 1])
        values = on_future @ self._loadings[size][: half - q] + np.pad(on_data, (size - len(on_data), 0))
        return Weights.ending_at(values[int((np.abs(values) > 1e-15).argmax()) :], q)


class ModelBased(TargetMethod):
    """The paper's equation 1: ARIMA forecasts stand in for the observations that the target lacks.

    >>> line = Series.regular(np.arange(120.0))
    >>> ModelBased().resolved(line).estimate(line)[[0, -1]].round(6) + 0
    array([  0., 119.])
    """

    name: ClassVar[str] = "model-based"
    title: ClassVar[str] = "Model-based"
    summary: ClassVar[str] = "A symmetric target run over ARIMA forecasts: the direct filter's rival."
    rank: ClassVar[int] = 72
    family: ClassVar[str] = "model"
    used_by: ClassVar[str] = "The approach of X-11-ARIMA and SEATS."

    model: str = parameter(
        "auto", "ARIMA model", "auto, or an order such as (0 1 1) or (0 1 1)(0 1 1). Refitted once a year."
    )

    @field_validator("model")
    @classmethod
    def _canonical_model(cls, text: str) -> str:
        return text if text == "auto" else str(parse_order(text))

    @property
    def slow(self) -> bool:
        return True

    @property
    def label(self) -> str:
        return f"Model-based {self.aim}"

    def minimum(self, series: Series) -> int:
        return max(self.aim.terms, arima_minimum(series, self.model))

    def fit(self, span: Series) -> _Extension:
        return _Extension(fit_arima(span, self.model), self.aim.weights)

    def implied_future(self, series: Series) -> Floats | None:
        span = self.span(self.observed(series))
        return self.fit(span).model.forecast(series.values, self.aim.half)

    def remarks(self, series: Series) -> list[str]:
        span = self.span(self.observed(series))
        return [f"{self.fit(span).model}, fitted up to {span.label(-1)}."]
