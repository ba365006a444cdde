"""The trend of the Census Bureau's X-13ARIMA-SEATS program."""

from __future__ import annotations

from dataclasses import replace
from typing import ClassVar

import numpy as np

from filters.core.history import History
from filters.method import Method
from filters.prepare import census, regarima
from filters.prepare.yearly import fitting_span, yearly_fits
from filters.series import Floats, Series


class X13(Method):
    """Table D12, with the model identified once a year and the program run on every vintage."""

    name: ClassVar[str] = "x13"
    title: ClassVar[str] = "X-13"
    summary: ClassVar[str] = "The Census Bureau's own program, on automatic: the agencies' baseline."
    rank: ClassVar[int] = 81
    family: ClassVar[str] = "agency"
    used_by: ClassVar[str] = "The US Census Bureau and many statistical offices."
    adjusts_seasons: ClassVar[bool] = True
    adjusts_calendar: ClassVar[bool] = True

    @property
    def slow(self) -> bool:
        return True

    def check(self, series: Series) -> None:
        census.check_span(series.extended(np.zeros(self.forecast)))
        census.program()

    def minimum(self, series: Series) -> int:
        return regarima.FEWEST_YEARS * series.per_year

    def settling(self, series: Series) -> int:
        return 3 * series.per_year

    def usual_vintages(self, series: Series) -> int:
        return 96

    def smooth(self, series: Series) -> Floats:
        return np.asarray(self.smooth_history(History(series, len(series)))[0])

    def smooth_history(self, history: History) -> Floats:
        """Forecasts added to a vintage are filtered, but have no say in the choice of model."""
        rows = np.zeros((len(history), len(history.series)))
        observed = History(self.observed(history.series), history.shortest - self.forecast, history.revised)
        for row, (_, model) in enumerate(
            yearly_fits(observed, regarima.identify, self.minimum(history.series))
        ):
            vintage = history.vintage(row)
            rows[row, : len(vintage)] = _trend(model, vintage)
        return rows

    def remarks(self, series: Series) -> list[str]:
        span = fitting_span(self.observed(series), self.minimum(series))
        return [f"The model is chosen once a year; the latest from the data up to {span.label(-1)}."]


def _trend(model: regarima.Model, series: Series) -> Floats:
    trend = regarima.apply(model, series)[1]
    return (
        regarima.apply(replace(model, log=True), series)[1]
        if regarima.breaks_sign(model, series, trend)
        else trend
    )
