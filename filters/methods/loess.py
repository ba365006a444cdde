"""Cleveland's (1979) locally weighted regression."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from filters.algorithms.sliding import SlidingMethod
from filters.core.bank import USUAL_LENGTH
from filters.core.history import History
from filters.core.weights import Response, Weights
from filters.parameters import PERIODS, parameter
from filters.series import Floats, Series

_ROBUST_PASSES = 3


class Loess(SlidingMethod):
    """A polynomial fitted round each period, with tricube weights on the nearest `length` observations.

    At an end the window keeps its size and reaches further back. The farthest point has a weight of zero.

    >>> Loess(length=5).end_filter(2).values.round(3)
    array([0.   , 0.286, 0.427, 0.286, 0.   ])
    """

    name: ClassVar[str] = "loess"
    title: ClassVar[str] = "Loess"
    summary: ClassVar[str] = "A line fitted to the nearest points: the smoother of scatter plots and of STL."
    rank: ClassVar[int] = 25
    family: ClassVar[str] = "average"
    used_by: ClassVar[str] = "Cleveland (1979); the trend of STL and of many charts."

    length: int | None = parameter(
        None,
        "Length (span)",
        "How many of the nearest observations each fit uses. Longer is smoother, and slower to settle.",
        bounds=(5, 1001),
        slider=(5, 97),
        unit=PERIODS,
    )
    degree: int = parameter(1, "Degree", "0 fits a level, 1 a line and 2 a parabola.", bounds=(0, 2))
    robust: bool = parameter(
        False,
        "Robust",
        "Refit three times with less weight on large residuals. The filter is then not linear.",
    )

    def defaults(self, series: Series) -> dict[str, Any]:
        return {"length": max(USUAL_LENGTH[series.frequency], 7)}

    @property
    def _length(self) -> int:
        assert self.length is not None
        return self.length

    @property
    def half(self) -> int:
        return self._length // 2

    @property
    def label(self) -> str:
        return (
            f"Loess {self.length}" + f" degree {self.degree}" * (self.degree != 1) + " robust" * self.robust
        )

    @property
    def linear(self) -> bool:
        return not self.robust

    @property
    def slow(self) -> bool:
        return self.robust

    def settling(self, series: Series) -> int:
        """Robust weights rest on the neighbours' residuals, which settle later."""
        return self.half * (1 + self.robust)

    def memory(self, series: Series) -> int:
        return len(series) if self.robust else super().memory(series)

    def end_filter(self, q: int) -> Weights:
        """An end filter has 2h weights, since the window's oldest point has none."""
        lags, kernel = self._window(q)
        powers = lags ** np.arange(self.degree + 1)[:, None]
        return Weights.ending_at(np.linalg.solve((powers * kernel) @ powers.T, powers * kernel)[0], q)

    def smooth(self, series: Series) -> Floats:
        values, trend = series.values, super().smooth(series)
        for _ in range(_ROBUST_PASSES * self.robust):
            sizes = np.abs(values - trend)
            # Where most residuals are zero, rounding error must not decide which points count.
            limit = max(6 * float(np.median(sizes)), 1e-12 * float(np.abs(values).max()), 1e-300)
            trend = self._refitted(values, (1 - (np.minimum(sizes, limit) / limit) ** 2) ** 2)
        return trend

    def smooth_history(self, history: History) -> Floats:
        return history.each(self.smooth) if self.robust else super().smooth_history(history)

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        return None if self.robust else super().smoothing_weights(q, series)

    def final_response(self, series: Series) -> Response | None:
        return None if self.robust else super().final_response(series)

    @property
    def dial(self) -> str | None:
        return None if self.robust else "length"

    def implied_future(self, series: Series) -> Floats | None:
        """The symmetric filter's outer weight is zero, so the end filters fix no future value."""
        return None

    def _window(self, q: int) -> tuple[Floats, Floats]:
        """The lags as shares of the farthest point's, and their tricube weights."""
        if q == self.half:
            lags = np.arange(-q, q + 1) / q
        else:
            lags = np.arange(q + 1 - 2 * self.half, q + 1) / (self._length - 1 - q)
        return lags, (1 - np.minimum(np.abs(lags), 1) ** 3) ** 3

    def _refitted(self, values: Floats, trust: Floats) -> Floats:
        """The fits with each weight multiplied by `trust`; the value itself where too few count."""
        lags, kernel = self._window(self.half)
        end_lags, end_kernels = map(np.array, zip(*map(self._window, range(self.half)), strict=True))

        def sums(data: Floats, middle: Floats, ends: Floats) -> Floats:
            first, last = (ends @ side[-2 * self.half :] for side in (data[::-1], data))
            return np.concatenate([first, np.correlate(data, middle, "valid"), last[::-1]])

        kernels = [(kernel * lags**p, end_kernels * end_lags**p) for p in range(2 * self.degree + 1)]
        terms, centre = np.arange(self.degree + 1), float(np.median(values))
        moments = np.column_stack([sums(trust, *each) for each in kernels])[:, terms[:, None] + terms]
        totals = np.column_stack([sums(trust * (values - centre), *kernels[p]) for p in terms])
        counts = sums(np.sign(trust * (trust > 1e-12)), np.sign(kernel), np.sign(end_kernels))
        enough = (counts > max(self.degree, 1)) & (np.linalg.det(moments) > 0)
        trend = values.copy()
        trend[enough] = centre + np.linalg.solve(moments[enough], totals[enough, :, None])[:, 0, 0]
        return trend
