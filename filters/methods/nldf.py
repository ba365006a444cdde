"""The non-linear filter of Dagum (1996)."""

from __future__ import annotations

from typing import ClassVar

import numpy as np
from pydantic import field_validator

from filters.algorithms.sigma_limits import SigmaLimited, sigma_parameter
from filters.core.history import History
from filters.parameters import parameter
from filters.prepare.arima import ArimaModel, arima_minimum, fit_arima, parse_order
from filters.prepare.yearly import fitting_span, yearly_fits
from filters.series import Floats, Series
from filters.x11.decomposition import (
    FEWEST_YEARS,
    Settings,
    decompose,
    decompose_history,
    require_seasons,
    usual_henderson,
)


class Nldf(SigmaLimited):
    """Replace the extremes, add a year of ARIMA forecasts, then take X-11's trend with strict limits.

    >>> Nldf().resolved(Series.regular(range(48))).label
    'NLDF 0.7–1'
    """

    name: ClassVar[str] = "nldf"
    title: ClassVar[str] = "Non-linear Dagum"
    summary: ClassVar[str] = "Henderson on a series trimmed of its noise and extended by forecasts."
    rank: ClassVar[int] = 44
    family: ClassVar[str] = "agency"
    used_by: ClassVar[str] = "Dagum (1996), at Statistics Canada."
    usual_limits: ClassVar[tuple[float, float]] = (0.7, 1.0)

    sigma_low: float | None = sigma_parameter(upper=False, advanced=False)
    sigma_high: float | None = sigma_parameter(upper=True, advanced=False)
    model: str = parameter(
        "(0 1 1)",
        "ARIMA model",
        "The model behind the filter's own year of forecasts: auto, or an order such as (0 1 1)(0 0 1).",
        advanced=True,
    )

    @field_validator("model")
    @classmethod
    def _canonical_model(cls, text: str) -> str:
        return "auto" if text == "auto" else str(parse_order(text))

    @property
    def label(self) -> str:
        return "NLDF {:g}–{:g}".format(*self.limits)

    def check(self, series: Series) -> None:
        require_seasons(series, "The non-linear Dagum filter")
        super().check(series)

    def minimum(self, series: Series) -> int:
        return max(FEWEST_YEARS * series.per_year, arima_minimum(series, self.model))

    def settling(self, series: Series) -> int:
        return 2 * series.per_year

    def smooth(self, series: Series) -> Floats:
        return np.asarray(self.smooth_history(History(series, len(series)))[0])

    def smooth_history(self, history: History) -> Floats:
        series = history.series
        modified = decompose_history(history, _first_step(series), lambda tables: tables.modified)
        fits = yearly_fits(history, self._fit, self.minimum(series))
        futures = [
            model.forecast(row[: len(vintage)], series.per_year)
            for (vintage, model), row in zip(fits, modified, strict=True)
        ]
        extended = history.with_rows(modified).extended(np.array(futures))
        strict = Settings(usual_henderson(series), limits=self.limits, summary=True)
        return decompose_history(extended, strict, lambda tables: tables.trend)[:, : len(series)]

    def remarks(self, series: Series) -> list[str]:
        return [f"Extended by a year of {self._fit(fitting_span(series, self.minimum(series)))}."]

    def _fit(self, span: Series) -> ArimaModel:
        return fit_arima(span.with_values(decompose(span, _first_step(span)).modified), self.model)


def _first_step(series: Series) -> Settings:
    return Settings(usual_henderson(series), "none")
