"""The Hodrick-Prescott smoother, for one series or for many vintages at once.

The cycle is D′(I/λ + DD′)⁻¹Dy, where D takes second differences. That matrix is Toeplitz, so one banded
Cholesky factor serves every vintage.
"""

from __future__ import annotations

import math

import numpy as np

from filters.core.history import History
from filters.series import Floats

# Vintages are filtered in blocks of about this many values, which stay in the processor's cache.
_BLOCK_CELLS = 15_000


def penalty_for(cutoff: float) -> float:
    """The λ whose gain is one half for a cycle of `cutoff` observations."""
    return math.pow(2 * math.sin(math.pi / cutoff), -4)


def cutoff_for(penalty: float) -> float:
    return math.pi / math.asin(min(penalty**-0.25 / 2, 1.0))


def cycle_gain(omega: Floats, penalty: float) -> Floats:
    """What the cycle keeps of each frequency, far from both ends."""
    bending = penalty * (2 * np.sin(omega / 2)) ** 4
    return np.asarray(bending / (1 + bending))


def settling_for(cutoff: float) -> int:
    """Weights fade like exp(−√2 π lag / cutoff): to a twentieth by two thirds of the cut-off."""
    return max(math.ceil(2 * cutoff / 3), 3)


def hp_cycle(values: Floats, penalty: float) -> Floats:
    """The series less its trend: D'(I/λ + DD')⁻¹Dy, where D takes second differences."""
    return np.asarray(_cycles(values[None], len(values), 1, penalty)[0])


def hp_cycles(history: History, penalty: float) -> Floats:
    """`hp_cycle` of each vintage, a row each, zero beyond its end."""
    values = history.series.values[None] if history.revised is None else history.revised
    return _cycles(values, history.shortest, len(history), penalty)


def latest_cycles(values: Floats, penalty: float) -> Floats:
    """The last value of `hp_cycle` for each start of the series. It needs only the forward pass."""
    factor, pivots = _factor(len(values) - 2, penalty)
    return np.concatenate([[0.0, 0.0], _solve(factor, np.diff(values, 2)[None], "N")[0] / pivots])


def bending_eigenvalues(size: int) -> Floats:
    """The eigenvalues of D'D on `size` observations, without its two zeros, in linear time.

    An eigenvector of DD' is a wave of frequency ω plus a hyperbolic one of rate β, where
    sinh(β/2) = sin(ω/2). Their sum must vanish on two points beyond each end, which fixes ω.
    """
    order = np.arange(1, size - 1)
    omega = (order + 0.5) * np.pi / size
    for _ in range(60):
        sine = np.sin(omega / 2)
        fading = np.tanh(size * np.arcsinh(sine))
        slant = np.cos(omega / 2) / np.sqrt(1 + sine**2) * np.where(order % 2, fading, 1 / fading)
        before, omega = omega, ((order + 1) * np.pi - 2 * np.arctan(slant)) / size
        if np.abs(omega - before).max() < 1e-14:
            break
    return np.asarray((2 * np.sin(omega / 2)) ** 4)


def _cycles(values: Floats, shortest: int, count: int, penalty: float) -> Floats:
    """For `count` vintages from length `shortest` up. `values` has a row for each, or one for all.

    I/λ + DD' is Toeplitz, so a vintage's Cholesky factor is the top corner of the longest one's. The
    forward pass never looks ahead; cut at the vintage's end, the backward pass starts there. That cut
    leaves two zeros at the end of every row, so both differences can run over the rows laid end to end.
    """
    size = values.shape[1]
    factor, pivots = _factor(size, penalty)

    def forward(rows: Floats) -> Floats:
        bends = np.diff(rows.ravel(), 2, append=[0.0, 0.0]).reshape(rows.shape)
        return _solve(factor, bends, "N") / pivots[: rows.shape[1]]

    shared = forward(values) if len(values) == 1 else None
    cycles, step = np.zeros((count, size)), max(_BLOCK_CELLS // size, 1)
    for first in range(0, count, step):
        stop = min(first + step, count)
        width = shortest + stop - 1
        passed = forward(values[first:stop, :width]) if shared is None else shared[:, :width]
        cut = passed * np.tri(stop - first, width, shortest + first - 3, dtype=np.bool_)
        solved = _solve(factor, cut, "T").ravel()
        cycles[first:stop, :width] = np.convolve(solved, [1.0, -2.0, 1.0])[:-2].reshape(cut.shape)
    return cycles


def _factor(size: int, penalty: float) -> tuple[Floats, Floats]:
    """The bands of L and the diagonal of P in LPL', with ones on L's diagonal: no pass has to divide."""
    from scipy.linalg import cholesky_banded

    bands = np.repeat([[6 + 1 / penalty], [-4.0], [1.0]], size, axis=1)
    root = np.asarray(cholesky_banded(bands, lower=True, check_finite=False), np.float64)
    return root / root[0], root[0] ** 2


def _solve(factor: Floats, rows: Floats, transpose: str) -> Floats:
    from scipy.linalg import lapack

    bands = factor[:, : rows.shape[1]]
    solved, _ = lapack.dtbtrs(bands, rows.T, uplo="L", trans=transpose, diag="U", overwrite_b=True)
    return np.asarray(solved.T)
