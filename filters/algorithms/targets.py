"""The symmetric filters that the direct and model-based approaches try to reach in real time."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from filters.algorithms.fitted import FittedMethod
from filters.algorithms.spectra import within
from filters.core.bank import USUAL_LENGTH
from filters.core.kernels import henderson_weights
from filters.core.weights import Response, Weights, ideal_lowpass
from filters.parameters import PERIODS, parameter
from filters.series import Floats, Series, by_frequency

TargetName: TypeAlias = Literal["trapezoid", "ideal", "henderson"]

#: The observations that stand for a month in defaults. Annual and daily data follow `USUAL_LENGTH`.
MONTH = by_frequency({"M": 1, "Q": 1 / 3, "A": 1 / 3, "W": 52 / 12, "D": 7})


@dataclass(frozen=True)
class Target:
    """The trapezoid falls from 1 at twice `cutoff` to 0 at `cutoff`. Henderson's shape follows `terms`.

    >>> Target("trapezoid", 14, 101).response(2 * np.pi / np.array([28, 56 / 3, 14])).round(3)
    array([1. , 0.5, 0. ])
    """

    name: TargetName
    cutoff: float
    terms: int

    def __str__(self) -> str:
        if self.name == "henderson":
            return f"H{self.terms}"
        return f"{self.name} {self.cutoff:.3g}"

    @property
    def half(self) -> int:
        return self.terms // 2

    @cached_property
    def weights(self) -> Weights:
        """The final filter: cut at `terms` weights and scaled to sum to one."""
        if self.name == "henderson":
            return henderson_weights(self.terms)
        count = self.half + 1
        if self.name == "ideal":
            side = ideal_lowpass(self.cutoff, count)
        else:
            # A trapezoid is a step at the middle of its slope, averaged over the slope's width.
            side = ideal_lowpass(self.cutoff / 0.75, count) * np.sinc(np.arange(count) / (2 * self.cutoff))
        values = np.concatenate([side[:0:-1], side])
        return Weights.centred(values / values.sum())

    def response(self, omega: Floats) -> Floats:
        """The response aimed at, before any cut."""
        if self.name == "henderson":
            return self.weights.response(omega).real
        if self.name == "ideal":
            return within(omega, self.cutoff).astype(np.float64)
        return np.asarray(np.clip(2 - omega * self.cutoff / np.pi, 0, 1))


def target_parameter(default: TargetName) -> Any:
    return parameter(
        default,
        "Target",
        "The symmetric filter whose result the latest estimates try to foresee.",
        labels={"trapezoid": "Wildi's trapezoid", "ideal": "Ideal low-pass", "henderson": "Henderson"},
        replaces=("terms",),
    )


def cutoff_parameter(help: str) -> Any:
    return parameter(
        None, "Cut-off", help, bounds=(2, 2000), slider=(4, 60), step=1, unit=PERIODS, advanced=True
    )


class TargetMethod(FittedMethod):
    """A fitted method whose final filter is a fixed symmetric target."""

    target: TargetName = target_parameter("trapezoid")
    cutoff: float | None = cutoff_parameter(
        "The trapezoid and the ideal target remove cycles shorter than this."
    )
    terms: int | None = parameter(
        None,
        "Target's length",
        "Observations in the symmetric target. An estimate is final once half of them have followed it.",
        bounds=(5, 1001),
        slider=(5, 121),
        unit=PERIODS,
        odd=True,
        advanced=True,
    )

    def defaults(self, series: Series) -> dict[str, Any]:
        month = MONTH[series.frequency]
        return {
            "cutoff": round((14 if self.target == "trapezoid" else 12) * float(month), 2),
            "terms": USUAL_LENGTH[series.frequency]
            if self.target == "henderson"
            else 2 * round(50 * month) + 1,
        }

    @property
    def aim(self) -> Target:
        assert self.cutoff is not None and self.terms is not None
        return Target(self.target, self.cutoff, self.terms)

    def final_response(self, series: Series) -> Response | None:
        return self.aim.weights.response

    @property
    def dial(self) -> str | None:
        return "terms" if self.target == "henderson" else "cutoff"

    def minimum(self, series: Series) -> int:
        return self.aim.terms

    def settling(self, series: Series) -> int:
        return self.aim.half
