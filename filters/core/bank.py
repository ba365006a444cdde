"""A symmetric filter with its end filters, and its usual length."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from filters.core.history import History
from filters.core.weights import Weights
from filters.series import Floats, by_frequency

#: About a year of data, as X-11 does; five points at least, and a quarter of a year for daily data.
USUAL_LENGTH = by_frequency({"M": 13, "Q": 5, "A": 5, "W": 53, "D": 91}, odd=True)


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
