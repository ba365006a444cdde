"""How a series' movement is spread over cycles of each length."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from filters.core.weights import quadrature
from filters.series import Bools, Floats, Series

# Stands in for frequency zero in a pseudo-periodogram, as a share of the first Fourier frequency.
_NEAR_ZERO = 0.01


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Variance at each frequency from 0 to π: a filter's output has mean square Σ `variance` |Γ(ω)|²."""

    omega: Floats
    variance: Floats


def difference_gain(omega: Floats) -> Floats:
    """|1 − exp(−iω)|, the gain of a first difference."""
    return 2 * np.sin(omega / 2)


def within(omega: Floats, period: float) -> Bools:
    """True for the cycles that last `period` or longer, whatever the rounding."""
    return omega * period <= 2 * np.pi * (1 + 1e-12)


def periodogram(values: Floats) -> Spectrum:
    """At the Fourier frequencies. Frequency zero holds the squared mean."""
    size = len(values)
    variance = np.abs(np.fft.rfft(values) / size) ** 2
    # Every frequency but 0 and π also stands for its negative.
    variance[1 : (size + 1) // 2] *= 2
    return Spectrum(2 * np.pi * np.arange(len(variance)) / size, variance)


def integrated(changes: Spectrum) -> Spectrum:
    """The pseudo-periodogram of a series, from the periodogram of its changes.

    It suits only filters whose weights sum to zero, such as the difference of two that keep a constant.
    Their gain over that of a first difference has a limit at zero, which charges for lagging a drift.
    """
    omega = np.maximum(changes.omega, _NEAR_ZERO * 2 * np.pi / (2 * len(changes.omega)))
    return Spectrum(omega, changes.variance / difference_gain(omega) ** 2)


def model_spectrum(model: Literal["white-noise", "random-walk"], passband: float, terms: int) -> Spectrum:
    """For shocks of variance one, fine enough for `terms` weights and with a break at the pass band."""
    edge, density = 2 * np.pi / passband, min(max(terms, 48), 2000) / np.pi
    bands = [
        quadrature(low, high, int(density * (high - low)) + 2) for low, high in ((0, edge), (edge, np.pi))
    ]
    omega, widths = np.concatenate(bands, axis=1)
    return Spectrum(omega, widths / np.pi / (difference_gain(omega) ** 2 if model == "random-walk" else 1))


def is_trending(values: Floats) -> bool:
    """Whether most of the variance lies in swings that last half the sample or longer."""
    variance = periodogram(values - values.mean()).variance
    return bool(variance[1:3].sum() > variance.sum() / 2)


def smoothed_spectrum(series: Series, omega: Floats) -> Floats:
    """The spectral density at each ω > 0, for drawing; the pseudo-spectrum if the series trends.

    The first autocorrelation is taken out before smoothing with Parzen's window and put back after, so
    that long cycles do not leak into short ones. Twice its integral from 0 to π is about the variance.
    """
    centred = series.values - series.values.mean()
    if len(centred) < 3 or not centred.any():
        return np.zeros(len(omega))
    carried = 1.0 if is_trending(centred) else float(centred[1:] @ centred[:-1] / (centred @ centred))
    rest = centred[1:] - carried * centred[:-1]
    rest -= rest.mean()
    size = len(rest)
    count = min(int(3 * np.sqrt(size)), size)
    covariances = np.fft.irfft(np.abs(np.fft.rfft(rest, 2 * size)) ** 2)[:count] / size
    share = np.arange(count) / count
    taper = np.where(share <= 0.5, 1 - 6 * share**2 * (1 - share), 2 * (1 - share) ** 3)
    density = 2 * np.cos(np.outer(omega, np.arange(count))) @ (taper * covariances) - covariances[0]
    return np.asarray(np.maximum(density, 0) / (2 * np.pi * np.abs(1 - carried * np.exp(1j * omega)) ** 2))
