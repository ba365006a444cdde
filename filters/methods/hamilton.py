"""Hamilton's (2018) regression filter."""

from __future__ import annotations

from typing import Any, ClassVar

from filters.algorithms.regression import Refit, RegressionMethod, horizon_parameter, refit_parameter
from filters.series import Series


class Hamilton(RegressionMethod):
    """The residual of y(t) on a constant and y(t − h), …, y(t − h − p + 1). It needs no end filters.

    >>> Hamilton(horizon=1, lags=1).smooth(Series.regular([0, 1, 0, 1, 2], frequency="A")).round(3)
    array([nan,  0., -1.,  0.,  1.])
    """

    name: ClassVar[str] = "hamilton"
    title: ClassVar[str] = "Hamilton"
    summary: ClassVar[str] = (
        "The cycle as the part of each value that could not be foreseen two years before."
    )
    rank: ClassVar[int] = 73
    family: ClassVar[str] = "detrending"
    used_by: ClassVar[str] = "Hamilton (2018), in place of HP."

    horizon: int | None = horizon_parameter(
        "Horizon", "How far ahead the regression predicts. Longer keeps longer cycles."
    )
    refit: Refit = refit_parameter("yearly")

    def defaults(self, series: Series) -> dict[str, Any]:
        return {**super().defaults(series), "horizon": 2 * series.per_year}

    @property
    def horizons(self) -> list[int]:
        assert self.horizon is not None
        return [self.horizon]

    @property
    def label(self) -> str:
        return f"Hamilton h{self.horizon} p{self.lags}"
