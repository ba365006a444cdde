"""The cycle lengths of which a filter keeps one half."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from filters.core.kernels import henderson_weights
from filters.core.weights import Response

_OMEGA = 2 * np.pi / np.geomspace(50_000, 2, 900)


@dataclass(frozen=True)
class Cutoff:
    """A trend keeps most of every cycle longer than `period`; a cycle filter, most of those just shorter."""

    period: float
    #: Where a band-pass filter's gain falls to one half again.
    shortest: float | None = None


def half_gain(response: Response) -> Cutoff | None:
    """Coming from the longest cycles. None if the gain never passes one half."""
    kept = np.abs(response(_OMEGA)) > 0.5
    edges = np.flatnonzero(kept[1:] != kept[:-1])
    if not edges.size:
        return None
    banded = len(edges) == 2 and not kept[0]
    return Cutoff(*(_crossing(response, _OMEGA[edge], _OMEGA[edge + 1]) for edge in edges[: 1 + banded]))


def _crossing(response: Response, low: float, high: float) -> float:
    for _ in range(6):
        omega = np.linspace(low, high, 33)
        kept = np.abs(response(omega)) > 0.5
        edge = int((kept != kept[0]).argmax()) or len(omega) - 1
        low, high = omega[edge - 1], omega[edge]
    return float(f"{4 * np.pi / (low + high):.9g}")


@lru_cache(maxsize=16)
def henderson_cutoff(length: int) -> float:
    found = half_gain(henderson_weights(length).response)
    assert found is not None
    return found.period
