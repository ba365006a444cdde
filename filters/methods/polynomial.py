"""A polynomial in time, fitted to the whole vintage."""

from __future__ import annotations

from typing import ClassVar

import numpy as np
from numpy.polynomial.legendre import legvander

from filters.algorithms.cycles import EitherOutput, output_parameter
from filters.algorithms.whittaker import settling_for
from filters.algorithms.wholesample import WholeSampleMethod
from filters.core.vintages import Question
from filters.parameters import parameter
from filters.series import Floats, Series


class Polynomial(EitherOutput, WholeSampleMethod):
    """Least squares on powers of time: the linear and quadratic trends of Orphanides and van Norden (2002).

    >>> Polynomial().smooth(Series.regular([0, 0, 6])).round(6)
    array([-1.,  2.,  5.])
    """

    name: ClassVar[str] = "polynomial"
    title: ClassVar[str] = "Linear or quadratic trend"
    summary: ClassVar[str] = "One straight line or curve through the whole series: the oldest output gap."
    rank: ClassVar[int] = 66
    family: ClassVar[str] = "detrending"
    used_by: ClassVar[str] = "Taylor (1993); Orphanides and van Norden (2002)."

    degree: int = parameter(1, "Degree", "1 is a straight line, 2 a parabola and 3 a cubic.", bounds=(1, 3))
    output: Question = output_parameter("trend")

    @property
    def label(self) -> str:
        return f"{('Linear', 'Quadratic', 'Cubic')[self.degree - 1]} trend"

    def minimum(self, series: Series) -> int:
        return self.degree + 2

    def settling(self, series: Series) -> int:
        """It never settles. The usual HP filter's age is taken, so that both are judged on the same dates."""
        return settling_for(10 * series.per_year)

    def remarks(self, series: Series) -> list[str]:
        age = f"{self.settling(series):,} {series.unit}s"
        return [f"Every new figure moves the whole line, even the part that counts as final after {age}."]

    def smooth(self, series: Series) -> Floats:
        return self._filtered(series.values)

    def row(self, period: int, size: int) -> Floats:
        # A projection is symmetric, so a row is the response to an impulse.
        return self._filtered(np.eye(1, size, period)[0])

    def implied_future(self, series: Series) -> Floats | None:
        """Data on the fitted curve would leave it where it is."""
        size = len(series)
        curve = np.polynomial.Legendre.fit(np.arange(size), series.values, self.degree)
        return np.asarray(curve(np.arange(size, size + self.settling(series))))

    def _filtered(self, values: Floats) -> Floats:
        # Legendre's polynomials are all but orthogonal here, so the normal equations lose no accuracy.
        basis = legvander(np.linspace(-1, 1, len(values)), self.degree)
        trend = np.asarray(basis @ np.linalg.solve(basis.T @ basis, basis.T @ values), np.float64)
        return values - trend if self.output == "cycle" else trend
