"""The steps of Kamber, Morley and Wong's Beveridge-Nelson filter, for many vintages in lockstep.

- Demeaning: Each change less the trend's mean change over the `window` that ends there. All steps are
  repeated until the cycle settles within 0.001 of the changes' standard deviation, 20 times at most.
- Coefficients: They sum to 1 − 1/√δ. Those on past second differences are shrunk to zero, with prior
  variance 0.5/j².
- Start: The p changes before the sample are backcast from the model, and it is refitted until they settle.
- `delta=auto`: The first minimum of δ × the mean squared residual, from 0.01 in steps of 0.0005.

The minimum is bracketed by steps of a tenth and then found by halving.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from filters.core.progress import tracked
from filters.core.weights import Weights
from filters.series import Bools, Floats, Ints

LEAST_DELTA, DELTA_STEP = 0.01, 0.0005
_PRIOR_VARIANCE = 0.5
_MOST_BACKCASTS, _BACKCAST_TOLERANCE = 98, 1e-5
_MOST_ROUNDS, _ROUND_TOLERANCE = 20, 1e-3
# In standard deviations. A small δ can make the backcasts explode; beyond this no digit of a fit is left.
_WILDEST = 1e6
# The steps of δ's grid at which its criterion is first looked at: δ grows by a tenth, up to 100.
_LANDMARKS = np.round(LEAST_DELTA / DELTA_STEP * (1.1 ** np.arange(96) - 1)).astype(np.intp)
_AT_ONCE = 6


@dataclass(frozen=True, eq=False)
class Decomposition:
    cycle: Floats
    delta: float
    #: On the latest demeaned changes, newest first.
    loadings: Floats
    window: int

    def weights(self) -> Weights:
        """With the coefficients held. The cycle feeds back through the mean, so they never quite end."""
        from scipy.signal import lfilter

        mean = np.full(self.window, 1 / self.window)
        demeaned = np.convolve(self.loadings, np.eye(1, self.window)[0] - mean)
        feedback = -np.convolve(self.loadings, np.convolve(mean, [1, -1]))
        feedback[0] += 1
        on_changes = lfilter(demeaned, feedback, np.eye(1, len(self.cycle) - 1)[0])
        return Weights.ending_at(np.convolve(on_changes, [1, -1])[::-1], 0)


def decompose(vintages: list[Floats], lags: int, window: int, delta: float | None) -> list[Decomposition]:
    """Demean the changes, fit, and go round again with the cycle's own changes left out of the mean."""
    found = [Decomposition(np.zeros(len(each)), LEAST_DELTA, np.zeros(lags), window) for each in vintages]
    # A straight line has no cycle, only rounding error.
    going = [row for row, each in enumerate(vintages) if np.diff(each).std() > 1e-13 * np.abs(each).max()]
    for _ in tracked(range(_MOST_ROUNDS)):
        if not going:
            break
        changes = [_demeaned(vintages[row], found[row].cycle, window) for row in going]
        sizes = [each.std(ddof=1) for each in changes]
        samples = _Samples.of([each / size for each, size in zip(changes, sizes, strict=True)], lags)
        deltas = samples.best_deltas() if delta is None else np.full(len(going), delta)
        coefficients, before, _ = samples.backcast(np.arange(len(going)), deltas)
        # −e₁′F(I − F)⁻¹ for the companion matrix F, written out.
        loadings = -np.cumsum(coefficients[:, ::-1], axis=1)[:, ::-1] * np.sqrt(deltas)[:, None]
        rows, going = going, []
        for place, row in enumerate(rows):
            led = np.concatenate([before[place] * sizes[place], changes[place]])
            cycle = np.convolve(led, loadings[place], "valid")
            if (cycle - found[row].cycle).std(ddof=1) > _ROUND_TOLERANCE * sizes[place]:
                going.append(row)
            found[row] = Decomposition(cycle, float(deltas[place]), loadings[place], window)
    return found


def _demeaned(values: Floats, cycle: Floats, window: int) -> Floats:
    trend = values - cycle
    means = (trend[window:] - trend[:-window]) / window
    return np.asarray(np.diff(values) - np.pad(means, (window - 1, 0), mode="edge"))


def _falls(costs: Floats) -> Bools:
    """Whether the search goes on from each column to the next."""
    return costs[:, 1:] < costs[:, :-1]


@dataclass(frozen=True, eq=False)
class _Samples:
    """Demeaned changes of standard deviation one, a sample a row, reduced to what a fit needs."""

    #: The first p values, and the cross-products of each later value with its p lags.
    heads: Floats
    products: Floats
    counts: Ints

    @classmethod
    def of(cls, samples: list[Floats], lags: int) -> _Samples:
        tables = (sliding_window_view(each, lags + 1)[:, ::-1].copy() for each in samples)
        products = np.array([table.T @ table for table in tables])
        return cls(np.array([each[:lags] for each in samples]), products, np.array(list(map(len, samples))))

    def best_deltas(self) -> Floats:
        """The first local minimum on δ's grid: bracketed between landmarks, then found by halving."""
        rows = np.arange(len(self.heads))
        costs = np.full((len(rows), len(_LANDMARKS) + 1), np.inf)
        waiting = rows
        for first in range(0, len(_LANDMARKS), _AT_ONCE):
            stop = first + _AT_ONCE
            costs[waiting, first:stop] = self._costs(
                waiting, np.tile(_LANDMARKS[first:stop], (len(waiting), 1))
            )
            waiting = waiting[_falls(costs[waiting, :stop]).all(axis=1)]
            if not waiting.size:
                break
        best = _falls(costs).argmin(axis=1)
        low, high = (_LANDMARKS[(best + side).clip(0, len(_LANDMARKS) - 1)] for side in (-1, 1))
        while (waiting := rows[low < high]).size:
            middle = (low[waiting] + high[waiting]) // 2
            falling = _falls(self._costs(waiting, middle[:, None] + np.arange(2)))[:, 0]
            low[waiting] = np.where(falling, middle + 1, low[waiting])
            high[waiting] = np.where(falling, high[waiting], middle)
        return np.asarray(LEAST_DELTA + DELTA_STEP * low)

    def _costs(self, rows: Ints, steps: Ints) -> Floats:
        """The variance of the trend's shocks, up to a factor, at several steps of the grid for each row."""
        deltas = LEAST_DELTA + DELTA_STEP * steps.ravel()
        return np.asarray(deltas * self.backcast(rows.repeat(steps.shape[1]), deltas)[2]).reshape(steps.shape)

    def backcast(self, rows: Ints, deltas: Floats) -> tuple[Floats, Floats, Floats]:
        """The coefficients, the p values before the sample, and the sum of squared residuals."""
        lags = self.heads.shape[1]
        paths = np.concatenate([np.zeros((len(rows), lags + 2)), self.heads[rows]], axis=1)
        going = np.arange(len(rows))
        for _ in range(_MOST_BACKCASTS):
            path = paths[going]
            coefficients = self._fit(rows[going], deltas[going], path[:, 2:])[0]
            for place in range(lags + 1, -1, -1):
                path[:, place] = np.einsum("ij,ij->i", coefficients, path[:, place + 1 : place + 1 + lags])
            path[:, :-lags] /= np.abs(path / _WILDEST).max(axis=1, keepdims=True, initial=1)
            moved = np.abs((path - paths[going]).sum(axis=1)) / (lags + 2)
            paths[going] = path
            going = going[moved > _BACKCAST_TOLERANCE]
            if not going.size:
                break
        coefficients, table = self._fit(rows, deltas, paths[:, 2:])
        return coefficients, paths[:, 2 : lags + 2], self._squares(rows, table, coefficients)

    def _squares(self, rows: Ints, table: Floats, coefficients: Floats) -> Floats:
        """`table` has the first p rows of each regression, kept apart because backcasts can be huge."""
        residual = np.column_stack([np.ones(len(rows)), -coefficients])[:, :, None]
        return np.asarray(
            (residual * (self.products[rows] @ residual)).sum(axis=(1, 2))
            + ((table @ residual) ** 2).sum(axis=(1, 2))
        )

    def _fit(self, rows: Ints, deltas: Floats, starts: Floats) -> tuple[Floats, Floats]:
        """The posterior mean of an autoregression whose coefficients sum to 1 − 1/√δ, and its first rows."""
        lags = self.heads.shape[1]
        order = np.arange(lags + 1)
        table = starts[:, np.arange(lags, 2 * lags)[:, None] - order]
        products = self.products[rows] + table.transpose(0, 2, 1) @ table
        # A trace of noise gives a pure wave a fit too.
        products[:, order, order] = products[:, order, order] * (1 + 1e-15) + 1e-10
        free = np.asarray(np.linalg.solve(products[:, 1:, 1:], products[:, 1:, :1])[:, :, 0], np.float64)
        noise = np.maximum(self._squares(rows, table, free) / (self.counts[rows] - lags), 1e-12)
        total = 1 - 1 / np.sqrt(deltas)
        with_changes = products[:, :, 1:-1] - products[:, :, 2:]
        system = with_changes[:, 1:-1] - with_changes[:, 2:]
        system[:, order[:-2], order[:-2]] += noise[:, None] * order[1:-1] ** 2 / _PRIOR_VARIANCE
        aim = with_changes[:, 0] - total[:, None] * with_changes[:, 1]
        shrunk = np.linalg.solve(system, aim[:, :, None])[:, :, 0]
        return np.diff(np.column_stack([-total, shrunk, np.zeros(len(rows))])), table
