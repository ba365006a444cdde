"""The trend policy of the UK's Office for National Statistics (Knowles and Kenny, 1997)."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from filters.core.history import History
from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.method import Method
from filters.prepare.arima import ArimaModel, fit_arima
from filters.prepare.noise import ic_ratio
from filters.prepare.yearly import fitting_span, yearly_fits
from filters.series import ADJECTIVES, Floats, Series
from filters.x11.averages import census_henderson
from filters.x11.decomposition import FEWEST_YEARS, Settings, decompose, decompose_history

_SMOOTH_BELOW = 1.8
_ORDER = "(0 2 1)(0 0 1)"
_SHORT, _LONG = census_henderson(13, 3.5), census_henderson(23, 4.5)
_CORRECTION = Settings(_SHORT, "none")


class Ons(Method):
    """Below an I/C ratio of 1.8: correct the outliers twice, forecast, and apply the 13-term Henderson.

    Otherwise the plain 23-term Henderson. The choice and the model are renewed once a year.

    >>> Ons().remarks(Series.regular([0, 1] * 24))[0].endswith("the plain 23-term Henderson.")
    True
    """

    name: ClassVar[str] = "ons"
    title: ClassVar[str] = "ONS policy"
    summary: ClassVar[str] = (
        "The UK's rule: a short Henderson with forecasts, or a long one for noisy data. "
        "Monthly only: it was set for no other data."
    )
    rank: ClassVar[int] = 46
    family: ClassVar[str] = "agency"
    used_by: ClassVar[str] = "The UK's Office for National Statistics."

    def check(self, series: Series) -> None:
        if series.frequency != "M":
            raise TrendlabError(
                f"The ONS policy is for monthly data, and this series is {ADJECTIVES[series.frequency]}. "
                "Use henderson with length=auto.",
                "wrong-frequency",
            )

    def minimum(self, series: Series) -> int:
        return FEWEST_YEARS * series.per_year

    def settling(self, series: Series) -> int:
        return series.per_year

    def reach(self, series: Series) -> int:
        return _LONG.half

    def smooth(self, series: Series) -> Floats:
        return np.asarray(self.smooth_history(History(series, len(series)))[0])

    def smooth_history(self, history: History) -> Floats:
        rows = decompose_history(history, _CORRECTION, lambda tables: tables.corrected)
        fits = yearly_fits(history, _model, self.minimum(history.series))
        for (vintage, model), row in zip(fits, rows, strict=True):
            values = row[: len(vintage)]
            if model is None:
                values[:] = _LONG.apply(vintage.values)
            else:
                values[:] = _SHORT.apply(np.append(values, model.forecast(values, _SHORT.half)))[
                    : len(values)
                ]
        return rows

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        """Only the rule for noisy series is linear."""
        return None if self._ratio(series) < _SMOOTH_BELOW else _LONG.filters[min(q, _LONG.half)]

    def remarks(self, series: Series) -> list[str]:
        ratio = self._ratio(series)
        if ratio < _SMOOTH_BELOW:
            return [f"I/C is {ratio:.2f}, below 1.8: outliers corrected, ARIMA {_ORDER}, 13-term Henderson."]
        return [f"I/C is {ratio:.2f}, not below 1.8: the plain 23-term Henderson."]

    def _ratio(self, series: Series) -> float:
        return ic_ratio(_corrected(fitting_span(series, self.minimum(series))))


def _corrected(span: Series) -> Series:
    return span.with_values(decompose(span, _CORRECTION).corrected)


def _model(span: Series) -> ArimaModel | None:
    """None for a noisy series."""
    corrected = _corrected(span)
    return fit_arima(corrected, _ORDER) if ic_ratio(corrected) < _SMOOTH_BELOW else None
