"""Local polynomial filters with the end filters of Proietti and Luati (2008).

The kernels give these weights at lag j, with u = j / (h + 1):

- `henderson`: Π (1 − j² / (h + k)²) for k = 1, 2, 3.
- `uniform`, `triangular`: 1; 1 − |u|.
- `epanechnikov`, `biweight`, `triweight`: 1 − u², its square, its cube.
- `tricube`: (1 − |u|³)³.
- `gaussian`: exp(−2 j² / h²).
- `trapezoidal`: min(h + 1 − |j|, 3).

An end filter v is made from the symmetric weights w:

- `lc`, `ql`, `cq`: Treats polynomials up to degree 0, 1 or 2 as w does, and minimises |v − w|² + D (z′v −
  z′w)² + αT(v). z is the next power of the lag, α is `timeliness`, and T is the timeliness criterion.
- `daf`: The same fit on the points that are known.
- `cn`: The symmetric weights up to lag q, scaled to sum to one.
"""

from __future__ import annotations

from typing import Any, ClassVar, Literal

import numpy as np

from filters.algorithms.sliding import SlidingMethod, length_parameter, passband_parameter
from filters.core.bank import USUAL_LENGTH
from filters.core.kernels import Kernel, polynomial_fit, powers, slope_to_noise, usual_ic
from filters.core.weights import Weights, constrained_minimum, timeliness_matrix
from filters.errors import TrendlabError
from filters.methods.henderson import ic_parameter
from filters.parameters import parameter, scaled
from filters.series import Series

_DEGREE_KEPT = {"lc": 0, "ql": 1, "cq": 2}


class LocalPolynomial(SlidingMethod):
    """A kernel-weighted polynomial fit round each period.

    The `lc`, `ql` and `cq` ends minimise |v − w|² + (δ/σ)²(z'v − z'w)² + αT(v), where v treats
    polynomials up to degree 0, 1 or 2 as the symmetric w does and z is the next power of the lag.

    >>> LocalPolynomial(length=5, degree=1, kernel="uniform", ends="cn").end_filter(1).values.round(2)
    array([0.25, 0.25, 0.25, 0.25])
    """

    name: ClassVar[str] = "local-polynomial"
    title: ClassVar[str] = "Local polynomial"
    summary: ClassVar[str] = "A polynomial fitted round each point, with a choice of kernel and end filters."
    rank: ClassVar[int] = 20
    family: ClassVar[str] = "average"
    used_by: ClassVar[str] = "Proietti and Luati (2008); JDemetra+'s rjd3filters."

    length: int | None = length_parameter()
    ends: Literal["lc", "ql", "cq", "daf", "cn"] = parameter(
        "lc",
        "End filters",
        "What the ends follow without bias. Following more is quicker, but noisier.",
        labels={
            "lc": "LC: keeps a level",
            "ql": "QL: keeps a slope",
            "cq": "CQ: keeps a curve",
            "daf": "DAF: direct fit",
            "cn": "Cut and normalise",
        },
    )
    kernel: Kernel = parameter("henderson", "Kernel", "How quickly the weight falls with distance.")
    degree: int = parameter(3, "Degree", "Degree of the polynomial fitted.", bounds=(0, 6), advanced=True)
    ic: float | None = ic_parameter()
    timeliness: float = parameter(
        0.0,
        "Timeliness",
        "Penalty on delay in the LC, QL and CQ end filters.",
        bounds=(0, 1e6),
        slider=(0, 1000),
        step=1,
        advanced=True,
    )
    passband: float | None = passband_parameter()

    def defaults(self, series: Series) -> dict[str, Any]:
        length = self.length or USUAL_LENGTH[series.frequency]
        ic = usual_ic(length, series.per_year)
        return {"length": length, "ic": ic, "passband": scaled(12, series.per_year, 4)}

    def check(self, series: Series) -> None:
        points = self.half + 1 if self.ends == "daf" else 2 * self.half + 1
        if points <= self.degree:
            raise TrendlabError(
                f"A polynomial of degree {self.degree} cannot be fitted to {points} points. "
                f"Lengthen the filter or lower the degree to {points - 1}.",
                "bad-spec",
            )

    @property
    def label(self) -> str:
        kernel = "Polynomial" if self.kernel == "henderson" else self.kernel.capitalize()
        penalty = f" T{self.timeliness:g}" if self.timeliness and self.ends in _DEGREE_KEPT else ""
        return f"{kernel} {self.length} {self.ends.upper()}{penalty}"

    @property
    def half(self) -> int:
        assert self.length is not None
        return self.length // 2

    def end_filter(self, q: int) -> Weights:
        if q == self.half or self.ends == "daf":
            return polynomial_fit(self.kernel, self.half, self.degree, q)
        symmetric = self.end_filter(self.half)
        return symmetric.cut(q) if self.ends == "cn" else self._least_revision(symmetric, q)

    def _least_revision(self, symmetric: Weights, q: int) -> Weights:
        assert self.ic is not None and self.passband is not None
        size, kept = self.half + q + 1, _DEGREE_KEPT[self.ends]
        moments = powers(symmetric.lags, kept + 1)
        # The bias is one more unknown, tied to the weights by a constraint. As a penalty it would
        # swamp the rest of the system when I/C is small.
        allowance = 1 / (slope_to_noise(self.ic) * float(self.half) ** (kept + 1))
        constraints = np.column_stack([moments[:, :size], np.append(np.zeros(kept + 1), -allowance)])
        quadratic = np.eye(size + 1)
        quadratic[:size, :size] += self.timeliness * timeliness_matrix(symmetric.lags[:size], self.passband)
        linear = np.append(symmetric.values[:size], 0.0)
        solution = constrained_minimum(quadratic, linear, constraints, moments @ symmetric.values)
        return Weights(solution[:size], -self.half)
