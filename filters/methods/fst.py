"""The fidelity, smoothness and timeliness filters of Grun-Rehomme, Guggemos and Ladiray (2018)."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from filters.algorithms.sliding import SlidingMethod, length_parameter, passband_parameter
from filters.core.bank import USUAL_LENGTH
from filters.core.kernels import powers
from filters.core.weights import Weights, constrained_minimum, smoothness_matrix, timeliness_matrix
from filters.errors import TrendlabError
from filters.parameters import parameter, scaled
from filters.series import Series


class Fst(SlidingMethod):
    """For each q, the weights that minimise αF + βS + γT and keep polynomials up to `degree`.

    >>> Fst(length=5, smoothness=1, timeliness=0, passband=12).bank.symmetric.values.round(3)
    array([-0.073,  0.294,  0.559,  0.294, -0.073])
    """

    name: ClassVar[str] = "fst"
    title: ClassVar[str] = "FST"
    summary: ClassVar[str] = "Your own balance of noise reduction (fidelity), smoothness and timeliness."
    rank: ClassVar[int] = 40
    family: ClassVar[str] = "average"
    used_by: ClassVar[str] = "Grun-Rehomme, Guggemos and Ladiray (2018), at Insee."

    length: int | None = length_parameter(longest=201)
    smoothness: float | None = parameter(
        None,
        "Smoothness",
        "Share given to smooth weights. Fidelity takes what this and timeliness leave.",
        bounds=(0, 1),
        step=0.01,
    )
    timeliness: float | None = parameter(
        None,
        "Timeliness",
        "Share given to a short delay. It must stay below 1.",
        bounds=(0, 0.999999),
        slider=(0, 0.99),
        step=0.01,
    )
    degree: int = parameter(2, "Degree", "Polynomials up to this degree pass unchanged.", bounds=(0, 4))
    passband: float | None = passband_parameter()

    def defaults(self, series: Series) -> dict[str, Any]:
        return {
            "length": USUAL_LENGTH[series.frequency],
            "smoothness": min(0.5, round(1 - (self.timeliness or 0), 12)),
            "timeliness": min(0.25, round(1 - (self.smoothness or 0), 12)),
            "passband": scaled(12, series.per_year, 4),
        }

    def check(self, series: Series) -> None:
        assert self.smoothness is not None and self.timeliness is not None
        if self.smoothness + self.timeliness > 1 + 1e-9:
            raise TrendlabError(
                f"Smoothness ({self.smoothness:g}) and timeliness ({self.timeliness:g}) add up to more "
                "than 1. Lower one of them.",
                "bad-spec",
            )
        if self.degree > self.half:
            raise TrendlabError(
                f"The last-point filter has {self.half + 1} weights, too few to keep degree {self.degree}. "
                f"Lengthen the filter or lower the degree to {self.half}.",
                "bad-spec",
            )

    @property
    def label(self) -> str:
        return f"FST {self.length} S{self.smoothness:.3g} T{self.timeliness:.3g}"

    @property
    def half(self) -> int:
        assert self.length is not None
        return self.length // 2

    def end_filter(self, q: int) -> Weights:
        assert self.smoothness is not None and self.timeliness is not None and self.passband is not None
        lags = np.arange(-self.half, q + 1)
        quadratic = (
            max(1 - self.smoothness - self.timeliness, 0.0) * np.eye(len(lags))
            + self.smoothness * smoothness_matrix(len(lags))
            + self.timeliness * timeliness_matrix(lags, self.passband)
        )
        kept = np.eye(self.degree + 1)[0]
        values = constrained_minimum(quadratic, np.zeros(len(lags)), powers(lags, self.degree), kept)
        return Weights(values, -self.half)
