"""Direct forecasts: a robust ridge regression of each future change on the recent changes.

Each case is divided by the recent volatility, large errors get Huber's weights, and the slopes are shrunk
towards zero.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from filters.series import Floats, Series

# Errors beyond this many standard deviations count for less: Huber's usual limit.
_HUBER = 1.345
_ROUNDS = 3
# The pull of the slopes towards zero, in observations' worth.
_PENALTY = 20.0
# Each observation is weighed by the volatility of its day, with this half-life, plus a share of the usual.
_HALF_LIFE = 12
_FLOOR = 0.1
# Fits use no more than this many of the latest changes.
_LONGEST_FIT = 2400


@dataclass(frozen=True, eq=False)
class RidgeModel:
    """Row k of `slopes` takes the last changes, oldest first, to the change k + 1 periods ahead."""

    slopes: Floats
    drifts: Floats

    def __str__(self) -> str:
        return f"ridge regression on the last {self.slopes.shape[1]} changes"

    def forecast(self, values: Floats, horizon: int) -> Floats:
        changes = np.diff(values[-self.slopes.shape[1] - 1 :])
        return np.asarray(values[-1] + np.cumsum(self.slopes @ changes + self.drifts)[:horizon])

    def loadings(self, size: int, horizon: int) -> Floats:
        on_levels = -np.diff(np.cumsum(self.slopes[:horizon], axis=0), prepend=0.0, append=0.0)
        on_levels[:, -1] += 1
        return np.pad(on_levels, ((0, 0), (size - on_levels.shape[1], 0)))


def _lag_count(series: Series) -> int:
    return 4 if series.per_year <= 4 else 12


def ridge_minimum(series: Series, horizon: int) -> int:
    """The same for every horizon up to the number of lags, so that those horizons share their fits."""
    return 3 * _lag_count(series) + max(horizon, _lag_count(series))


def fit_ridge(series: Series, horizon: int) -> RidgeModel:
    """One regression for each step ahead, on all the cases that it has, so no step depends on `horizon`.

    Dividing each case by its volatility keeps the late years of a growing series, or one wild spell, from
    deciding the fit. The drift is not penalised, so a straight line is carried on exactly.
    """
    lags = _lag_count(series)
    changes = np.diff(series.values[-_LONGEST_FIT - 1 :])
    windows = sliding_window_view(np.append(changes, np.full(horizon - 1, np.nan)), lags + horizon)
    scales = _volatility(changes)[lags - 1 : -1, None]
    unit = float(np.median(scales))
    design = np.column_stack([windows[:, :lags], np.full(len(windows), unit)]) / scales
    table = _huber_ridge(design, (windows[:, lags:] / scales).T)
    return RidgeModel(table[:, :-1], table[:, -1] * unit)


def _volatility(changes: Floats) -> Floats:
    weights = 0.5 ** (np.arange(8 * _HALF_LIFE) / _HALF_LIFE)
    sizes = np.abs(changes - np.median(changes))
    sums, totals = (np.convolve(part, weights)[: len(sizes)] for part in (sizes, np.ones(len(sizes))))
    return np.asarray(sums / totals + _FLOOR * (float(np.abs(changes).mean()) or 1.0))


def _huber_ridge(design: Floats, targets: Floats) -> Floats:
    """A row of coefficients for each row of `targets` (NaN where unknown), by reweighted least squares."""
    known = ~np.isnan(targets)
    targets, weights = np.nan_to_num(targets), known.astype(np.float64)
    penalty = np.diag(np.append(np.full(design.shape[1] - 1, _PENALTY), 0.0))
    middle = known.sum(axis=1, keepdims=True) // 2
    for _ in range(_ROUNDS):
        weighted = design.T * weights[:, None, :]
        table = np.linalg.solve(weighted @ design + penalty, weighted @ targets[:, :, None])[:, :, 0]
        errors = np.where(known, np.abs(targets - table @ design.T), np.inf)
        median = np.take_along_axis(np.sort(errors, axis=1), middle, axis=1)
        limit = np.maximum(_HUBER * 1.4826 * median, 1e-6)
        weights = limit / np.maximum(errors, limit)
    return np.asarray(table)
