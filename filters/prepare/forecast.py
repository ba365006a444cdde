"""Extending a vintage by forecasts, from a model refitted once a year.

An ARIMA model is fitted to the last 1,200 observations, or six years if that is more. With `order=auto`:

- a monthly or quarterly series whose second differences correlate above 0.5 with those a year earlier takes
  (0 1 1)(0 1 1);
- any other is differenced, twice at most, until it passes the KPSS test at 5%, and BIC then chooses p up to
  3 and q up to 2 from Hannan and Rissanen's regressions.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, Protocol, TypeAlias

import numpy as np

from filters.core.history import History
from filters.prepare.arima import arima_minimum, fit_arima
from filters.prepare.ridge import fit_ridge, ridge_minimum
from filters.prepare.yearly import fitting_span, yearly_fits
from filters.series import Floats, Series

ForecasterName: TypeAlias = Literal["arima", "ridge"]


class ForecastModel(Protocol):
    """A fitted model whose forecasts are linear in the data, plus a constant. `str` describes it."""

    def forecast(self, values: Floats, horizon: int) -> Floats: ...

    def loadings(self, size: int, horizon: int) -> Floats:
        """The weight of each of `size` observations (columns) in each forecast (rows)."""


@dataclass(frozen=True)
class Forecasting:
    """How far to forecast, and with what. A horizon of 0 leaves the data as it is."""

    horizon: int
    forecaster: ForecasterName = "arima"
    order: str = "auto"

    def minimum(self, series: Series) -> int:
        if not self.horizon:
            return 0
        if self.forecaster == "ridge":
            return ridge_minimum(series, self.horizon)
        return arima_minimum(series, self.order)

    def fit(self, series: Series) -> ForecastModel:
        """The model in force at this vintage."""
        return self._fit_span(fitting_span(series, self.minimum(series)))

    def extend(self, series: Series) -> Series:
        if not self.horizon:
            return series
        return series.extended(self.fit(series).forecast(series.values, self.horizon))

    def extend_history(self, history: History) -> History:
        return history.extended(self.futures(history)) if self.horizon else history

    def futures(self, history: History) -> Floats:
        """The forecasts of each vintage, a row each."""
        fits = yearly_fits(history, self._fit_span, self.minimum(history.series))
        return np.array([model.forecast(vintage.values, self.horizon) for vintage, model in fits])

    def _fit_span(self, span: Series) -> ForecastModel:
        return fit_ridge(span, self.horizon) if self.forecaster == "ridge" else fit_arima(span, self.order)
