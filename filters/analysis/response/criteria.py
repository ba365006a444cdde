"""Bias, fidelity, smoothness and timeliness of a filter (Grun-Rehomme, Guggemos and Ladiray, 2018)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters.core.vintages import Question
from filters.core.weights import Weights
from filters.errors import TrendlabError


@dataclass(frozen=True)
class Criteria:
    """Each is better the nearer it is to zero."""

    #: Σw − 1 (Σw for a cycle): the error on a constant of one.
    constant_bias: float
    #: Σjw: the error on a line that rises by one a period. Negative for a filter that lags.
    linear_bias: float
    #: Σj²w: the error at the bottom of the parabola t².
    quadratic_bias: float
    #: Σw²: the share of white noise's variance that gets through.
    fidelity: float
    #: Σ(∇³w)², with zeros beyond both ends.
    smoothness: float
    #: ∫ρ² sin²φ dω over the pass band.
    timeliness: float


def criteria(weights: Weights, passband: float = 12.0, question: Question = "trend") -> Criteria:
    """The criteria of any weights. The pass band holds the cycles longer than `passband` periods.

    >>> criteria(Weights.ending_at(np.array([0.5, 0.5]), 0)).linear_bias
    -0.5
    """
    values, lags = weights.values, weights.lags
    return Criteria(
        constant_bias=float(values.sum()) - (question == "trend"),
        linear_bias=float(lags @ values),
        quadratic_bias=float(lags**2 @ values),
        fidelity=float(values @ values),
        smoothness=float((np.diff(np.pad(values, 3), 3) ** 2).sum()),
        timeliness=_timeliness(weights, band_edge(passband)),
    )


def band_edge(passband: float) -> float:
    """The frequency of a cycle that lasts `passband` periods."""
    if not 2 <= passband < np.inf:
        raise TrendlabError(
            f"The pass band must end at a cycle of 2 periods or more, not {passband:g}.", "bad-option"
        )
    return 2 * np.pi / passband


def _timeliness(weights: Weights, edge: float) -> float:
    """ρ sin φ is the response of the weights' odd part, so no matrix is needed however long they are."""
    reach = max(-weights.first, weights.last)
    centred = np.pad(weights.values, (reach + weights.first, reach - weights.last))
    odd = (centred - centred[::-1]) / 2
    products = np.fft.irfft(np.abs(np.fft.rfft(odd, 2 * len(odd))) ** 2)[: len(odd)]
    return max(float(edge * (2 * products @ np.sinc(np.arange(len(odd)) * edge / np.pi) - products[0])), 0.0)
