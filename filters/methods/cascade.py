"""The cascade linear filter of Dagum and Luati (2009).

With q future months known, the end filter `alf` (ALF) extends the series by an ARIMA (0 1 1) model with θ =
0.4.

The ARIMA forecast is the same at every horizon, so ALF's weight at lag j, from −6 to q, is

v_j = w_j + (Σ_{k>q} w_k) · θ^(q−j) / Σ_i θ^(q−i)

The ONS paper builds ALF from three parts: those forecasts, 5-term and 7-term averages of the residuals, and
the 13-term Henderson. It gives no weights for the 5-term average, but says that ALF and CLF share their
symmetric filter. So the published symmetric weights stand for the last two parts. The forecast is cut at
lag −6.
"""

from __future__ import annotations

from typing import ClassVar, Literal

import numpy as np

from filters.algorithms.sliding import SlidingMethod
from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.parameters import parameter
from filters.series import ADJECTIVES, Series

# Dagum and Luati's weights in thousandths, from lag −6, for 0 to 6 future points.
_PUBLISHED = (
    (45, 76, 114, 134, 182, 218, 230),
    (1, 33, 75, 108, 167, 205, 229, 182),
    (-20, 5, 46, 83, 149, 196, 226, 184, 130),
    (-25, -4, 34, 69, 137, 187, 222, 185, 131, 64),
    (-26, -7, 30, 64, 131, 182, 218, 183, 132, 65, 31),
    (-26, -7, 30, 65, 132, 183, 219, 183, 132, 65, 30, -6),
    (-27, -7, 31, 67, 136, 188, 224, 188, 136, 67, 31, -7, -27),
)
# ALF's forecasts come from an ARIMA (0 1 1) model with this parameter.
_THETA = 0.4


class Cascade(SlidingMethod):
    """One 13-term symmetric filter, with three kinds of end.

    ALF passes the weight on the missing months to an ARIMA (0 1 1) forecast, which is the same for all
    of them: an average of the known months whose weights fall by θ a month.

    >>> Cascade(ends="alf").end_filter(0).values.round(2)
    array([-0.03, -0.  ,  0.04,  0.08,  0.17,  0.28,  0.46])
    """

    name: ClassVar[str] = "cascade"
    title: ClassVar[str] = "Cascade"
    summary: ClassVar[str] = (
        "Statistics Canada's filter: smoother than Henderson. Monthly only: no other weights are published."
    )
    rank: ClassVar[int] = 42
    family: ClassVar[str] = "average"
    used_by: ClassVar[str] = "Dagum and Luati (2009); Statistics Canada's trend-cycle."

    ends: Literal["alf", "clf", "cn"] = parameter(
        "clf",
        "End filters",
        "How the last six months are estimated. ALF is the quickest and CLF the smoothest.",
        labels={"alf": "ALF: built-in forecasts", "clf": "CLF: smoothed twice", "cn": "Cut and normalise"},
    )

    def check(self, series: Series) -> None:
        if series.frequency != "M":
            raise TrendlabError(
                "The cascade filter's weights are designed for monthly data, and this series is "
                f"{ADJECTIVES[series.frequency]}. Use henderson or rkhs.",
                "wrong-frequency",
            )

    @property
    def label(self) -> str:
        return f"Cascade {self.ends.upper()}"

    @property
    def half(self) -> int:
        return len(_PUBLISHED) - 1

    def end_filter(self, q: int) -> Weights:
        row = np.array(_PUBLISHED[q if self.ends == "clf" else -1], dtype=np.float64)
        weights = Weights(row / row.sum(), -self.half)
        if self.ends != "alf":
            return weights.cut(q)
        known, missing = np.split(weights.values, [self.half + q + 1])
        forecast = _THETA ** np.arange(len(known))[::-1]
        return Weights(known + missing.sum() * forecast / forecast.sum(), -self.half)
