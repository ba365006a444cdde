"""The weights of a linear filter, and what they do to a cycle of each length."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from filters.series import Floats, Ints

#: A filter's response, real or complex, at each frequency.
Response: TypeAlias = Callable[[Floats], NDArray[Any]]

# Below this gain almost nothing of a cycle is left, so its delay means nothing.
_AUDIBLE_GAIN = 1e-6
_GAUSS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True, eq=False)
class Weights:
    """Weights, oldest first: the estimate for t is the sum of `values[i] * y[t + first + i]`."""

    values: Floats
    first: int

    @classmethod
    def centred(cls, values: Floats) -> Weights:
        return cls(values, -(len(values) // 2))

    @classmethod
    def ending_at(cls, values: Floats, q: int) -> Weights:
        """Weights whose newest one falls `q` periods after the period estimated."""
        return cls(values, q + 1 - len(values))

    @property
    def lags(self) -> Ints:
        """Negative in the past."""
        return np.arange(self.first, self.first + len(self.values))

    @property
    def last(self) -> int:
        return self.first + len(self.values) - 1

    def response(self, omega: Floats) -> NDArray[np.complex128]:
        """Γ(ω) = Σ w_j exp(iωj): a filter that looks back has a negative angle."""
        turn = np.exp(1j * omega)
        if len(self.values) < 64:
            return np.asarray(np.exp(1j * np.outer(omega, self.lags)) @ self.values)
        # Long filters go block by block, which spares most of the exponentials.
        size = int(np.sqrt(len(self.values))) + 1
        blocks = np.pad(self.values, (0, -len(self.values) % size)).reshape(-1, size)
        within = turn[:, None] ** np.arange(size) @ blocks.T
        starts = np.exp(1j * np.outer(omega, self.first + size * np.arange(len(blocks))))
        return np.asarray((within * starts).sum(axis=1))

    def gain(self, omega: Floats) -> Floats:
        return np.abs(self.response(omega))

    def delay(self, omega: Floats) -> Floats:
        """Periods by which a cycle of frequency ω > 0 comes out late; negative for a lead.

        The phase is taken within half a turn of zero. A response that is real has no delay: where
        it is negative the cycle is turned upside down, not shifted.
        """
        response = self.response(omega)
        gain = np.abs(response)
        phase = np.where(np.abs(response.imag) <= 1e-9 * gain + 1e-13, 0.0, -np.angle(response))
        return np.where(gain > _AUDIBLE_GAIN, phase / omega, np.nan)

    def gain_at(self, length: float) -> float:
        """For one cycle of `length` periods."""
        return float(self.gain(np.array([2 * np.pi / length]))[0])

    def delay_at(self, length: float) -> float:
        """For one cycle of `length` periods."""
        return float(self.delay(np.array([2 * np.pi / length]))[0])

    def then(self, other: Weights) -> Weights:
        """This filter, and `other` applied to its result."""
        return Weights(np.convolve(self.values, other.values), self.first + other.first)

    def complement(self) -> Weights:
        """The weights of the series less this filter's estimate."""
        first = min(self.first, 0)
        values = np.pad(-self.values, (self.first - first, max(-self.last, 0)))
        values[-first] += 1
        return Weights(values, first)

    def cut(self, q: int) -> Weights:
        """Cut and normalise: drop the weights beyond `q` and scale the rest to sum to one."""
        kept = self.values[: q + 1 - self.first]
        return Weights(kept / kept.sum(), self.first)


def quadrature(low: float, high: float, panels: int) -> tuple[Floats, Floats]:
    """Nodes and widths for an integral over a band of frequencies: eight Gauss points a panel."""
    nodes, widths = _GAUSS
    size = (high - low) / panels
    return low + size * (np.arange(panels)[:, None] + (nodes + 1) / 2).ravel(), np.tile(
        widths * size / 2, panels
    )


def timeliness_matrix(lags: Ints, passband: float) -> Floats:
    """T such that w'Tw = ∫ρ² sin²φ dω over the cycles longer than `passband` periods."""
    edge = 2 * np.pi / passband
    apart, summed = np.subtract.outer(lags, lags), np.add.outer(lags, lags)
    return np.asarray(edge / 2 * (np.sinc(apart * edge / np.pi) - np.sinc(summed * edge / np.pi)))


def smoothness_matrix(size: int) -> Floats:
    """S such that w'Sw = Σ(∇³w)², with zeros beyond both ends."""
    band = np.array([20.0, -15.0, 6.0, -1.0, 0.0])
    apart = np.abs(np.subtract.outer(np.arange(size), np.arange(size)))
    return np.asarray(band[np.minimum(apart, 4)])


def constrained_minimum(quadratic: Floats, linear: Floats, constraints: Floats, totals: Floats) -> Floats:
    """The w that minimises w'Qw − 2 l'w subject to Cw = t."""
    count = len(constraints)
    system = np.block([[quadratic, constraints.T], [constraints, np.zeros((count, count))]])
    return np.asarray(np.linalg.solve(system, np.concatenate([linear, totals]))[: len(linear)], np.float64)


def ideal_lowpass(period: float, count: int) -> Floats:
    """Weights at lags 0 to `count` − 1 of the filter that keeps exactly the cycles longer than `period`."""
    return np.asarray(2 / period * np.sinc(2 * np.arange(count) / period))
