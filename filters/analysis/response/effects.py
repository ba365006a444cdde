"""What a filter makes of simple inputs: one cycle, an outlier, a step, a turn, and a series' periodogram."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from filters.algorithms.spectra import Spectrum, integrated, is_trending, periodogram
from filters.core.weights import Weights
from filters.series import Floats, Ints


@dataclass(frozen=True)
class CycleEffect:
    """What a filter does to a cycle of one length."""

    length: float
    gain: float
    #: In periods; positive for a cycle that comes out late, and NaN where nothing is left of it.
    delay: float
    #: Whether it comes out upside down and not shifted, as from the side lobe of a symmetric filter.
    inverted: bool

    @classmethod
    def of(cls, weights: Weights, length: float) -> CycleEffect:
        """The effect of `weights` on a cycle of `length` periods.

        >>> round(CycleEffect.of(Weights.ending_at(np.full(3, 1 / 3), 0), 12).delay, 6)
        1.0
        """
        response, delay = weights.response(np.array([2 * np.pi / length]))[0], weights.delay_at(length)
        return cls(length, float(abs(response)), delay, bool(delay == 0 and response.real < 0))

    @property
    def angle(self) -> float:
        """The delay in radians."""
        return 2 * math.pi * self.delay / self.length

    def output(self, times: Floats) -> Floats:
        """What comes out when cos(2πt / `length`) goes in."""
        late = np.nan_to_num(self.delay)
        return np.asarray(
            (-1) ** self.inverted * self.gain * np.cos(2 * np.pi * (times - late) / self.length)
        )


def simple_input(shape: str, times: Ints, span: int) -> Floats:
    """An "outlier", a "step" or a "turn" of size one at time 0. The turn rises and falls by 1 in `span`."""
    if shape == "turn":
        return 1 - np.abs(times) / span
    return (times == 0 if shape == "outlier" else times >= 0).astype(np.float64)


def response_to(weights: Weights, shape: str, times: Ints, span: int) -> Floats:
    """The estimates of consecutive `times` that `weights` make from a `simple_input`."""
    reached = np.arange(times[0] + weights.first, times[-1] + weights.last + 1)
    return np.correlate(simple_input(shape, reached, span), weights.values)


def periodogram_density(values: Floats) -> tuple[Spectrum, bool]:
    """The periodogram above frequency zero, as variance per cycle a period; and whether the series trends.

    A trend would leak into every frequency, so a series with one gets the periodogram of its changes,
    divided by the squared gain of differencing.
    """
    trending = is_trending(values)
    data = np.diff(values) if trending else values
    found = periodogram(data - data.mean())
    found = integrated(found) if trending else found
    return Spectrum(found.omega[1:], found.variance[1:] * len(data)), trending
