"""Kernels, local polynomial fits, and Henderson's filter with Musgrave's ends."""

from __future__ import annotations

from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np

from filters.core.weights import Weights
from filters.series import Floats, Ints

Kernel: TypeAlias = Literal[
    "henderson",
    "uniform",
    "triangular",
    "epanechnikov",
    "biweight",
    "triweight",
    "tricube",
    "gaussian",
    "trapezoidal",
]

# Kernels of the form (1 − |u|^a)^b.
_POWERS = {
    "uniform": (1, 0),
    "triangular": (1, 1),
    "epanechnikov": (2, 1),
    "biweight": (2, 2),
    "triweight": (2, 3),
    "tricube": (3, 3),
}


def kernel_values(kernel: Kernel, half: int) -> Floats:
    """The kernel at lags −h to h, up to a constant factor."""
    lags = np.arange(-half, half + 1)
    if kernel == "henderson":
        return np.asarray(np.prod([1 - (lags / (half + k)) ** 2 for k in (1, 2, 3)], axis=0))
    if kernel == "gaussian":
        return np.asarray(np.exp(-2 * (lags / half) ** 2))
    if kernel == "trapezoidal":
        return np.minimum(half + 1.0 - np.abs(lags), 3.0)
    inner, outer = _POWERS[kernel]
    return np.asarray((1 - np.abs(lags / (half + 1)) ** inner) ** outer)


def powers(lags: Ints, degree: int) -> Floats:
    """Rows 1, u, … u^degree, with the lags scaled into [−1, 1] to keep systems well conditioned."""
    return np.asarray((lags / np.abs(lags).max()) ** np.arange(degree + 1)[:, None])


def polynomial_fit(kernel: Kernel, half: int, degree: int, q: int) -> Weights:
    """The weights that give a weighted least-squares polynomial's value at lag 0, from lags −h to `q`."""
    root = np.sqrt(kernel_values(kernel, half)[: half + q + 1])
    design = powers(np.arange(-half, q + 1), degree).T * root[:, None]
    return Weights(np.linalg.pinv(design)[0] * root, -half)


def slope_to_noise(ic: float) -> float:
    """δ/σ, the local slope over the noise, that an I/C ratio implies."""
    return float(2 / (ic * np.sqrt(np.pi)))


@lru_cache(maxsize=64)
def henderson_weights(length: int) -> Weights:
    half = length // 2
    return polynomial_fit("henderson", half, 3, half)


def musgrave_weights(symmetric: Weights, q: int, ic: float) -> Weights:
    """The end filter with the least expected revision on a noisy straight line (Doherty, 2001)."""
    size = q + 1 - symmetric.first
    kept, lost = np.split(symmetric.values, [size])
    offsets = np.arange(len(symmetric.values)) - (size - 1) / 2
    ratio = slope_to_noise(ic) ** 2
    tilt = ratio / (1 + ratio * size * (size**2 - 1) / 12) * (offsets[size:] @ lost)
    return Weights(kept + lost.sum() / size + offsets[:size] * tilt, symmetric.first)


def usual_ic(length: int, per_year: int) -> float:
    """The I/C ratio that X-11 assumes for a Henderson filter of this length."""
    if per_year == 4:
        return 0.001 if length <= 5 else 4.5
    return 1.0 if length <= 9 else 3.5 if length <= 13 else 4.5
