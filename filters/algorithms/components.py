"""Unobserved-components models at given variances: the smoother, its weights, errors and likelihood.

The series is a trend plus a stationary remainder, which is white noise or an AR(2) cycle. Differencing
removes the trend's unknown start, and the AR polynomial then leaves a moving average, whose covariance
matrix Ω is banded (Ansley, 1979). With H for those two steps and Γ for the remainder's covariance, the
smoothed remainder is ΓH'Ω⁻¹Hy. That is what the Kalman smoother gives from an exactly diffuse start, and it
takes two banded solves in place of a loop over the periods.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from filters.core.weights import Weights
from filters.series import Bools, Floats, Ints

# Ω is Toeplitz beyond its first two rows, and has at most three bands below the diagonal.
_CORNER = 6
_APART = np.abs(np.subtract.outer(np.arange(_CORNER), np.arange(_CORNER)))
_BLOCK_CELLS = 1_000_000


@dataclass(frozen=True, eq=False)
class Unknowns:
    """The periods whose values are missing, and those at which the trend steps by an unknown amount."""

    missing: Ints = field(default_factory=lambda: np.zeros(0, np.intp))
    steps: Ints = field(default_factory=lambda: np.zeros(0, np.intp))

    @classmethod
    def of(cls, outliers: Bools, shifts: Bools, fewest: int) -> Unknowns:
        """From marked shocks. There are none if fewer than `fewest` observations would be left to use.

        A shift spread over several periods is taken as the preparation removed it.
        """
        sound, beside = np.flatnonzero(~outliers), np.pad(shifts, 1)
        steps = sound[1:][np.diff(np.cumsum(shifts & ~beside[:-2] & ~beside[2:])[sound]) > 0]
        return cls(np.flatnonzero(outliers), steps) if len(sound) - len(steps) >= fewest else cls()

    def __len__(self) -> int:
        return len(self.missing) + len(self.steps)

    def columns(self, size: int) -> Floats:
        """A regressor for each: a missing value is one whose own dummy explains it wholly."""
        periods = np.arange(size)[:, None]
        return np.hstack([periods == self.missing, periods >= self.steps]).astype(np.float64)


@dataclass(frozen=True)
class Components:
    """The variances of a model's shocks, and the coefficients of its cycle if it has one.

    >>> Components(level=1, slope=None, remainder=1).apply(np.array([0.0, 0.0, 8.0])).round(6)
    array([1., 2., 5.])
    """

    level: float
    #: None for a trend without a slope.
    slope: float | None
    #: That of the noise, or of the cycle's shocks.
    remainder: float
    ar: tuple[float, float] | None = None

    @property
    def differences(self) -> int:
        return 1 if self.slope is None else 2

    def scaled(self, factor: float) -> Components:
        slope = None if self.slope is None else self.slope * factor
        return Components(self.level * factor, slope, self.remainder * factor, self.ar)

    def trend_gain(self, omega: Floats) -> Floats:
        """What the trend keeps of each frequency, far from both ends: its share of the pseudo-spectrum."""
        unit, change = self.scaled(1 / self.remainder), (2 * np.sin(omega / 2)) ** 2
        trend = unit.level if unit.slope is None else unit.level * change + unit.slope
        if self.ar:
            lag = np.exp(-1j * omega)
            trend = trend * np.abs(1 - self.ar[0] * lag - self.ar[1] * lag**2) ** 2
        return np.asarray(trend / (trend + change**self.differences))

    def apply(self, values: Floats, unknowns: Unknowns | None = None, cycle: bool = False) -> Floats:
        """The smoothed trend, or with `cycle` the smoothed remainder."""
        trend, remainder = _Smoother(self, len(values), unknowns or Unknowns()).parts(values)
        return remainder if cycle else trend

    def weights(self, q: int, size: int, unknowns: Unknowns | None = None, cycle: bool = False) -> Weights:
        """The weights of `apply`, `q` periods before the end of `size` observations."""
        q = min(q, size - 1)
        rows, _ = _Smoother(self, size, unknowns or Unknowns()).rows(np.array([size - 1 - q]), cycle)
        return Weights.ending_at(rows[:, 0], q)

    def errors(self, periods: Ints, size: int, unknowns: Unknowns, cycle: bool = False) -> Floats:
        """The standard errors of `apply` at `periods`, taking the variances as known."""
        smoother = _Smoother(self, size, unknowns)
        blocks = np.array_split(periods, min(len(periods) * size // _BLOCK_CELLS + 1, len(periods)))
        variances = np.concatenate([smoother.rows(block, cycle)[1] for block in blocks])
        return np.asarray(np.sqrt(np.maximum(variances, 0) * self.remainder))

    def forecast(self, values: Floats, horizon: int, unknowns: Unknowns) -> Floats:
        """The series' expected values. After four steps the moving average has no more to add."""
        ahead = np.append(values, np.full(4, values[-1]))
        missing = np.append(unknowns.missing, np.arange(len(values), len(ahead)))
        path = list(np.add(*_Smoother(self, len(ahead), Unknowns(missing, unknowns.steps)).parts(ahead))[-4:])
        first, second = self.ar or (0.0, 0.0)
        recursion = -np.convolve(np.poly(np.ones(self.differences)), [1, -first, -second])[:0:-1]
        while len(path) < horizon:
            path.append(recursion @ path[-len(recursion) :])
        return np.array(path[:horizon])

    def likelihood(self, differenced: Floats) -> tuple[float, float]:
        """The greatest log likelihood of any multiple of these variances, and that multiple.

        `differenced` has a column for each of the unknowns and then the series, differenced as the trend is.
        """
        count, unknown = len(differenced), differenced.shape[1] - 1
        factor = _factor(self, count)
        whitened = _solve(factor, _filtered(differenced, self.ar))
        logs = float(np.log(factor[0]).sum())
        if unknown:
            pivots = np.abs(np.diagonal(np.linalg.qr(whitened, mode="r")))
            squares, logs = float(pivots[-1] ** 2), logs + float(np.log(pivots[:-1]).sum())
        else:
            squares = float(whitened[:, 0] @ whitened[:, 0])
        variance = max(squares / (count - unknown), 1e-280)
        return -(count - unknown) / 2 * (np.log(2 * np.pi * variance) + 1) - logs, variance / self.remainder


@dataclass(frozen=True, eq=False)
class _Smoother:
    """For `size` observations. Arrays have a row a period, and variances are relative to the remainder's."""

    model: Components
    size: int
    unknowns: Unknowns

    def parts(self, values: Floats) -> tuple[Floats, Floats]:
        """The trend, with its steps, and the remainder."""
        whitened = self._whitened(values[:, None])
        if len(self.unknowns):
            columns, basis, triangle = self._regressors
            explained, missing = basis.T @ whitened, len(self.unknowns.missing)
            values = values - columns[:, :missing] @ np.linalg.solve(triangle, explained)[:missing, 0]
            whitened = whitened - basis @ explained
        remainder = self._covariance_times(self._transposed(whitened))[:, 0]
        return values - remainder, remainder

    def rows(self, periods: Ints, cycle: bool) -> tuple[Floats, Floats]:
        """The weights in the estimates for `periods`, a column each, and their error variances."""
        impulses = (np.arange(self.size)[:, None] == periods).astype(np.float64)
        covariances = self._covariance_times(impulses)
        whitened = self._whitened(covariances)
        variances = covariances[periods, np.arange(len(periods))] - (whitened**2).sum(axis=0)
        if len(self.unknowns):
            columns, basis, triangle = self._regressors
            loadings = basis.T @ whitened
            if not cycle:
                own = columns[periods].T * (np.arange(columns.shape[1]) < len(self.unknowns.missing))[:, None]
                loadings -= np.linalg.solve(triangle.T, own)
            whitened, variances = whitened - basis @ loadings, variances + (loadings**2).sum(axis=0)
        weights = self._transposed(whitened)
        return weights if cycle else impulses - weights, variances

    @cached_property
    def _root(self) -> Floats:
        return _factor(self.model, self.size - self.model.differences)

    @cached_property
    def _regressors(self) -> tuple[Floats, Floats, Floats]:
        """The unknowns' columns, and the QR factors of those columns whitened."""
        columns = self.unknowns.columns(self.size)
        basis, triangle = np.linalg.qr(self._whitened(columns))
        return columns, basis, triangle

    def _whitened(self, columns: Floats) -> Floats:
        return _solve(self._root, _filtered(np.diff(columns, self.model.differences, axis=0), self.model.ar))

    def _transposed(self, whitened: Floats) -> Floats:
        """The transpose of `_whitened`."""
        order, solved = self.model.differences, _solve(self._root, whitened, "T")
        padded = np.zeros((self.size + order, solved.shape[1]))
        inner = padded[order:-order]
        inner += solved
        if self.model.ar:
            inner[1:-1] -= self.model.ar[0] * solved[2:]
            inner[:-2] -= self.model.ar[1] * solved[2:]
        return np.asarray((-1) ** order * np.diff(padded, order, axis=0), np.float64)

    def _covariance_times(self, columns: Floats) -> Floats:
        """Γ times `columns`. The inverse of Γ is Φ'Φ, where Φ turns a stationary cycle into its shocks."""
        if not self.model.ar:
            return columns
        first, second = self.model.ar
        variance, covariance = _autocovariances(first, second)[:2]
        correlation, spread = covariance / variance, np.sqrt(1 - second**2)
        bands = np.repeat([[1.0], [-first], [-second]], self.size, axis=1)
        bands[0, 0], bands[0, 1], bands[1, 0] = variance**-0.5, spread, -correlation * spread
        return _solve(bands, _solve(bands, columns, "T"))


def _autocovariances(first: float, second: float) -> list[float]:
    """Those of an AR(2) with shocks of variance one, from lag 0."""
    correlation = first / (1 - second)
    variance = 1 / ((1 - correlation**2) * (1 - second**2))
    found = [variance, variance * correlation]
    for _ in range(_CORNER):
        found.append(first * found[-1] + second * found[-2])
    return found


def _filtered(differenced: Floats, ar: tuple[float, float] | None) -> Floats:
    """The AR polynomial applied from the third row on."""
    if not ar:
        return differenced
    result = differenced.copy()
    result[2:] -= ar[0] * differenced[1:-1] + ar[1] * differenced[:-2]
    return result


def _factor(model: Components, count: int) -> Floats:
    """The bands of the Cholesky factor of Ω, for `count` differences."""
    from scipy.linalg import lapack

    level, slope = model.level / model.remainder, (model.slope or 0.0) / model.remainder
    if model.ar:
        bands = _cycle_bands(level, slope, model.ar, count)
    else:
        column = [2 + level, -1.0] if model.slope is None else [6 + 2 * level + slope, -4 - level, 1.0]
        bands = np.repeat([column], count, axis=0).T
    root, failed = lapack.dpbtrf(bands, lower=1)
    for nudge in (1e-13, 1e-11, 1e-9, 1e-6):
        if not failed:
            break
        # On a very long series a trend with no shocks leaves Ω singular to rounding.
        bands[0] *= 1 + nudge
        root, failed = lapack.dpbtrf(bands, lower=1)
    return np.asarray(root)


def _cycle_bands(level: float, slope: float, ar: tuple[float, float], count: int) -> Floats:
    first, second = ar
    cycle = _autocovariances(first, second)
    of_changes = np.convolve([cycle[2], cycle[1], *cycle], [1, -4, 6, -4, 1], "valid")
    of_changes[:2] += 2 * level + slope, -level
    # The first two columns, where the AR polynomial is applied to the rows alone.
    corner = _filtered(of_changes[_APART[:, :2]], ar)
    # The rest, term by term: a persistent cycle's own covariances would cancel badly.
    own = 1 + first**2 + second**2, first * (second - 1), -second
    column = [
        6 + slope * own[0] + level * 2 * (own[0] - own[1]),
        -4 + slope * own[1] + level * (2 * own[1] - own[0] - own[2]),
        1 + slope * own[2] + level * (2 * own[2] - own[1]),
        -level * own[2],
    ]
    bands = np.repeat([column], count, axis=0).T
    bands[:, 0], bands[:, 1] = corner[:4, 0], corner[1:5, 1]
    return bands


def _solve(bands: Floats, columns: Floats, transpose: str = "N") -> Floats:
    from scipy.linalg import lapack

    return np.asarray(lapack.dtbtrs(bands, columns, uplo="L", trans=transpose)[0])
