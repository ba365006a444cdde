"""Methods that slide a symmetric filter along the series and switch to end filters near its ends."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from filters.core.history import History
from filters.core.weights import Response, Weights
from filters.machinery.half_gain import henderson_cutoff
from filters.method import Method
from filters.parameters import PERIODS, parameter
from filters.series import Floats, Series, by_frequency

#: About a year of data, as X-11 does; five points at least, and a quarter of a year for daily data.
USUAL_LENGTH = by_frequency({"M": 13, "Q": 5, "A": 5, "W": 53, "D": 91}, odd=True)


def usual_cutoff(series: Series) -> float:
    """That of the usual Henderson filter at this frequency."""
    return henderson_cutoff(USUAL_LENGTH[series.frequency])


def length_parameter(longest: int = 401) -> Any:
    return parameter(
        None,
        "Length (bandwidth)",
        "Observations in the symmetric filter. Longer is smoother, and slower to settle.",
        bounds=(5, longest),
        slider=(5, 49),
        unit=PERIODS,
        odd=True,
    )


def passband_parameter() -> Any:
    return parameter(
        None,
        "Pass band",
        "Delay is penalised for cycles longer than this.",
        bounds=(2, 2000),
        slider=(2, 60),
        step=1,
        unit=PERIODS,
        advanced=True,
    )


def blank_end(count: int, series: Series) -> list[str]:
    """The remark of a filter that stops `count` periods short of the end, if it does."""
    return [f"No estimate for the last {count} {series.unit}{'s' * (count > 1)}."] if count > 0 else []


@dataclass(frozen=True, eq=False)
class FilterBank:
    """The filters for q = 0 to h future points, each on lags −h to q. The last is the symmetric one.

    The start of a series takes the same end filters, mirrored.
    """

    filters: tuple[Weights, ...]

    @property
    def half(self) -> int:
        return len(self.filters) - 1

    @property
    def symmetric(self) -> Weights:
        return self.filters[-1]

    @cached_property
    def _end_matrix(self) -> Floats:
        """Takes the last 2h values to the last h estimates."""
        matrix = np.zeros((self.half, 2 * self.half))
        for row, weights in enumerate(self.filters[-2::-1]):
            matrix[row, -len(weights.values) :] = weights.values
        return matrix

    def apply(self, values: Floats) -> Floats:
        """Estimates for every period. There must be at least 2h + 1."""
        span = 2 * self.half
        start = self._end_matrix @ values[:span][::-1]
        middle = np.correlate(values, self.symmetric.values, "valid")
        return np.concatenate([start[::-1], middle, self._end_matrix @ values[len(values) - span :]])

    def apply_history(self, history: History) -> Floats:
        """`apply` to each vintage. Unrevised ones share all but their last h estimates."""
        if history.revised is None:
            rows = np.tile(self.apply(history.series.values), (len(history), 1))
        else:
            # One pass over the vintages laid end to end. What it mixes at the joins is replaced.
            rows = np.correlate(history.revised.ravel(), self.symmetric.values, "same")
            rows = rows.reshape(history.revised.shape)
            starts = history.revised[:, : 2 * self.half][:, ::-1] @ self._end_matrix.T
            rows[:, : self.half] = starts[:, ::-1]
        periods = history.lengths[:, None] - np.arange(self.half, 0, -1)
        np.put_along_axis(rows, periods, history.tails(2 * self.half) @ self._end_matrix.T, axis=1)
        return rows

    def implied_future(self, values: Floats) -> Floats | None:
        """Each end estimate, oldest first, fixes one more future value of the symmetric filter."""
        weights, span = self.symmetric.values, 2 * self.half
        if not self.half or abs(weights[-1]) < 1e-10:
            return None
        path = np.concatenate([values[-span:], np.zeros(self.half)])
        for step, estimate in enumerate(self._end_matrix @ values[-span:]):
            path[span + step] = (estimate - weights[:-1] @ path[step : span + step]) / weights[-1]
        return path[span:]


class SlidingMethod(Method):
    """A method whose weights depend on its parameters alone. Subclasses supply `half` and `end_filter`."""

    @property
    def half(self) -> int:
        """The number of future points that the symmetric filter uses."""
        raise NotImplementedError

    def end_filter(self, q: int) -> Weights:
        """The weights on lags −h to `q`; the symmetric filter for `q` = h."""
        raise NotImplementedError

    @property
    def bank(self) -> FilterBank:
        return _bank(self)

    def minimum(self, series: Series) -> int:
        return 2 * self.half + 1

    def settling(self, series: Series) -> int:
        return self.half

    def smooth(self, series: Series) -> Floats:
        return self.bank.apply(series.values)

    def smooth_history(self, history: History) -> Floats:
        return self.bank.apply_history(history)

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        return self.bank.filters[min(q, self.half)]

    def final_response(self, series: Series) -> Response | None:
        return self.end_filter(self.half).response

    @property
    def dial(self) -> str | None:
        return "length" if "length" in type(self).model_fields else None

    def implied_future(self, series: Series) -> Floats | None:
        return self.bank.implied_future(series.values)


@lru_cache(maxsize=128)
def _bank(method: SlidingMethod) -> FilterBank:
    return FilterBank(tuple(method.end_filter(q) for q in range(method.half + 1)))
