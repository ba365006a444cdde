"""The reproducing-kernel filters of Dagum and Bianconcini (2008, 2015).

Each end filter's bandwidth b minimises an integral over the pass band. With Γ for the symmetric filter's
response and Γ_q for the end filter's, the integrands and default pass bands are:

- `response`: |Γ_q − Γ|²; 2: all cycles.
- `gain`: (|Γ_q| − |Γ|)²; 2.
- `phase`: The absolute delay of Γ_q; 16⅔ months.
- `timeliness`: 2 |Γ| |Γ_q| sin²(arg Γ_q / 2); 12 months.

The search is global. Under `phase` it leaves out b = h, where the last end filter is trivially symmetric.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar, Literal

import numpy as np

from filters.algorithms.sliding import SlidingMethod, length_parameter
from filters.core.bank import USUAL_LENGTH
from filters.core.weights import Weights, quadrature
from filters.methods.henderson import Henderson
from filters.parameters import PERIODS, parameter, scaled
from filters.series import Floats, Series

# Dagum's signal band: up to 0.06 cycles a month.
_SIGNAL_MONTHS = 1 / 0.06


class Rkhs(SlidingMethod):
    """The third-order biweight kernel (1 − 3u²)(1 − u²)², u = lag / bandwidth, cut and normalised.

    The symmetric filter has bandwidth h + 1. Each end filter has its own, the best from h to 3h.

    >>> round(Rkhs(length=13, criterion="gain", passband=2).bandwidth_at(0), 2)
    11.78
    """

    name: ClassVar[str] = "rkhs"
    title: ClassVar[str] = "RKHS kernel"
    summary: ClassVar[str] = "Dagum's kernel form of Henderson, with a bandwidth tuned for each end filter."
    rank: ClassVar[int] = 30
    family: ClassVar[str] = "average"
    used_by: ClassVar[str] = "Dagum and Bianconcini, for current economic analysis."

    length: int | None = length_parameter(longest=201)
    criterion: Literal["response", "gain", "phase", "timeliness"] = parameter(
        "response",
        "Criterion",
        "What each end filter's bandwidth minimises.",
        labels={
            "response": "Response: gain and delay",
            "gain": "Gain: least noise",
            "phase": "Phase: least delay",
            "timeliness": "Timeliness",
        },
        replaces=("bandwidth",),
    )
    bandwidth: float | None = parameter(
        None,
        "Fixed bandwidth",
        "One bandwidth for every end filter, in place of the criterion.",
        bounds=(1, 1000),
        slider=(2, 36),
        step=0.1,
        unit=PERIODS,
        advanced=True,
    )
    passband: float | None = parameter(
        None,
        "Band",
        "The criterion covers the cycles longer than this.",
        bounds=(2, 2000),
        slider=(2, 60),
        step=1,
        unit=PERIODS,
        advanced=True,
    )

    def defaults(self, series: Series) -> dict[str, Any]:
        months = {"phase": _SIGNAL_MONTHS, "timeliness": 12}.get(self.criterion)
        passband = scaled(months, series.per_year, 4) if months else 2.0
        return {"length": USUAL_LENGTH[series.frequency], "passband": passband}

    @property
    def slow(self) -> bool:
        return self.bandwidth is None and self.half > 30

    @property
    def label(self) -> str:
        return f"RKHS {self.length} {self.criterion if self.bandwidth is None else f'b={self.bandwidth:g}'}"

    def remarks(self, series: Series) -> list[str]:
        """The gain criterion ignores delay, so its price in delay is told."""
        if self.criterion != "gain" or self.bandwidth is not None:
            return []
        musgrave = Henderson(length=self.length).with_defaults(series)
        own, usual = (-(each.values @ each.lags) for each in (self.end_filter(0), musgrave.end_filter(0)))
        return [
            f"The gain criterion ignores delay: its latest estimate lags a steady trend by {own:.2f} "
            f"{series.unit}s, and Henderson's with Musgrave's ends by {usual:.2f}."
        ]

    @property
    def half(self) -> int:
        assert self.length is not None
        return self.length // 2

    def end_filter(self, q: int) -> Weights:
        return Weights(self._kernels(q, np.array([self.bandwidth_at(q)]))[0], -self.half)

    def bandwidth_at(self, q: int) -> float:
        if q == self.half:
            return self.half + 1.0
        if self.bandwidth is not None:
            return self.bandwidth
        # At h itself the outer weights vanish, so the last end filter is symmetric and has no delay.
        # Dagum sets that trivial minimum aside.
        lowest = self.half + (0.01 if self.criterion == "phase" else 0.0)
        return _global_minimum(self._cost(q), lowest, 3.0 * self.half)

    def _kernels(self, q: int, bandwidths: Floats) -> Floats:
        squared = np.minimum((np.arange(-self.half, q + 1) / bandwidths[:, None]) ** 2, 1.0)
        kernels = (1 - 3 * squared) * (1 - squared) ** 2
        return np.asarray(kernels / kernels.sum(axis=1, keepdims=True))

    def _cost(self, q: int) -> Callable[[Floats], Floats]:
        """The criterion as a function of bandwidths."""
        assert self.passband is not None
        panels = max(16, int((100 + 2 * self.half) / self.passband))
        omega, widths = quadrature(0, 2 * np.pi / self.passband, panels)
        angles = np.outer(np.arange(-self.half, q + 1), omega)
        cosines, sines = np.cos(angles), np.sin(angles)
        target = self.end_filter(self.half).response(omega).real

        def cost(bandwidths: Floats) -> Floats:
            kernels = self._kernels(q, bandwidths)
            real, imaginary = kernels @ cosines, kernels @ sines
            if self.criterion == "response":
                loss = (real - target) ** 2 + imaginary**2
            elif self.criterion == "phase":
                loss = np.abs(np.arctan2(imaginary, real)) / omega
            elif self.criterion == "gain":
                loss = (np.sqrt(real**2 + imaginary**2) - np.abs(target)) ** 2
            else:
                # 2ρ sin²(φ/2) = ρ − Re Γ
                loss = np.abs(target) * (np.sqrt(real**2 + imaginary**2) - real)
            return np.asarray(loss @ widths)

        return cost


def _global_minimum(cost: Callable[[Floats], Floats], low: float, high: float) -> float:
    """Zoom in on every dip of a coarse grid; of equally deep ones take the narrowest bandwidth."""
    grid = np.linspace(low, high, 61)
    values = np.pad(cost(grid), 1, constant_values=np.inf)
    best = grid[(values[1:-1] <= values[:-2]) & (values[1:-1] <= values[2:])]
    step = float(grid[1] - grid[0])
    while step > 1e-6:
        trials = np.clip(best[:, None] + np.linspace(-step, step, 9), low, high)
        best = trials[np.arange(len(best)), cost(trials.ravel()).reshape(trials.shape).argmin(axis=1)]
        step /= 4
    depths = cost(best)
    return float(best[depths <= depths.min() + 1e-15][0])
