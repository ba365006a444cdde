"""Henderson's weights, adapted period by period to marked shocks and to the local slope.

D is the price that Musgrave's end filters put on missing a slope.

- `robust=true`: The local cubic gets one more regressor for each marked shock in its window, so an outlier
  has no weight and a shift passes whole, on its date. An end filter is the nearest to those weights that
  treats a constant and the shocks as they do, with the same price D on missing a slope. A regressor that
  the window cannot tell from the others is dropped.
- `ic=local`: Each end filter has its own D = b²/s². b is the slope at its date of a cubic fitted to the
  known lags (a parabola on three). s² is the mean of (y − symmetric trend)² over the vintage, divided by 1
  − 2w₀ + Σw².

Without `robust`, a marked shock is bridged by the series' usual changes and the plain weights are applied.
With it the bridge gets no weight, and serves only forecasts and I/C ratios.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from filters.core.kernels import henderson_weights, kernel_values, powers, slope_to_noise
from filters.core.weights import Weights
from filters.series import Floats, Ints

# A slope this many times the noise is followed exactly already.
_STEEPEST = 1e4


@dataclass(frozen=True)
class _Window:
    """The lags known round a period, and those among them that have a shock."""

    half: int
    first: int
    last: int
    outliers: tuple[int, ...] = ()
    shifts: tuple[int, ...] = ()

    @property
    def lags(self) -> Ints:
        return np.arange(-self.half, self.half + 1)

    @property
    def known(self) -> slice:
        return slice(self.half + self.first, self.half + self.last + 1)

    @property
    def shocks(self) -> list[Floats]:
        """A shift is measured from the level at lag 0, so that the trend takes it on its own date."""
        return [
            *(1.0 * (self.lags == lag) for lag in self.outliers),
            *(1.0 * (self.lags >= lag) - (lag <= 0) for lag in self.shifts),
        ]


@dataclass(frozen=True, eq=False)
class AdaptedHenderson:
    """Quartier-la-Tente's filters on one vintage. Shocks are positions; an `ic` of None is the local one."""

    values: Floats
    half: int
    ic: float | None
    outliers: Ints
    shifts: Ints

    def apply(self) -> Floats:
        size, half = len(self.values), self.half
        trend = np.pad(self._middle, half)
        special = np.pad(np.zeros(size - 2 * half, np.bool_), half, constant_values=True)
        for shock in (*self.outliers, *self.shifts):
            special[max(shock - half, 0) : shock + half + 1] = True
        for period in np.flatnonzero(special).tolist():
            weights = self.weights(period)
            trend[period] = weights.values @ self.values[period + weights.first : period + weights.last + 1]
        return trend

    def weights(self, period: int) -> Weights:
        first, last = self._span(period)
        outliers = tuple(lag for lag in (self.outliers - period).tolist() if first <= lag <= last)
        shifts = tuple(lag for lag in (self.shifts - period).tolist() if first < lag <= last)
        nearest, tilt, bias = _parts(_Window(self.half, first, last, outliers, shifts))
        if last - first == 2 * self.half:
            return Weights(nearest, first)
        price = self.slope_to_noise(period) ** 2
        return Weights(nearest + tilt * price * bias / (1 + price * (tilt @ tilt)), first)

    def slope_to_noise(self, period: int) -> float:
        if self.ic is not None:
            return slope_to_noise(self.ic)
        first, last = self._span(period)
        around = self.values[period + first : period + last + 1]
        slope = abs(float(_slope_weights(_Window(self.half, first, last)) @ (around - around[0])))
        return slope / max(self._noise, slope / _STEEPEST) if slope else 0.0

    def _span(self, period: int) -> tuple[int, int]:
        return -min(period, self.half), min(len(self.values) - 1 - period, self.half)

    @cached_property
    def _middle(self) -> Floats:
        return np.correlate(self.values, henderson_weights(2 * self.half + 1).values, "valid")

    @cached_property
    def _noise(self) -> float:
        weights = henderson_weights(2 * self.half + 1).values
        left = self.values[self.half : -self.half] - self._middle
        return float(np.sqrt(np.mean(left**2) / (1 - 2 * weights[self.half] + weights @ weights)))


@lru_cache(maxsize=4096)
def _parts(window: _Window) -> tuple[Floats, Floats, float]:
    """The nearest weights on the known lags that treat a constant and the shocks as the symmetric ones do.

    Then the direction in which they may still move to follow a slope, and how far they miss it by.
    """
    root, known = np.sqrt(kernel_values("henderson", window.half)), window.known
    design = np.array([*powers(window.lags, 3), *window.shocks])
    symmetric = np.linalg.pinv((design[_independent(design)] * root).T)[0] * root
    kept = np.array([design[0], *window.shocks])
    kept = kept[_independent(kept[:, known])]
    spread, lags = np.linalg.pinv(kept[:, known]), window.lags[known]
    nearest = symmetric[known] + spread @ (kept @ symmetric - kept[:, known] @ symmetric[known])
    tilt = (lags - spread @ (kept[:, known] @ lags)) * (len(kept) < len(lags))
    return nearest, tilt, float(window.lags @ symmetric - lags @ nearest)


def _independent(rows: Floats) -> list[int]:
    """The rows that are no combination of earlier ones."""
    kept: list[int] = []
    for row in range(len(rows)):
        if np.linalg.matrix_rank(rows[[*kept, row]]) > len(kept):
            kept.append(row)
    return kept


@lru_cache(maxsize=1024)
def _slope_weights(window: _Window) -> Floats:
    """For the slope at lag 0 of a cubic; of a parabola where only three points are known."""
    lags, root = window.lags[window.known], np.sqrt(kernel_values("henderson", window.half))[window.known]
    design = powers(lags, min(3, len(lags) - 1)) * root
    return np.asarray(np.linalg.pinv(design.T)[1] * root / np.abs(lags).max())
