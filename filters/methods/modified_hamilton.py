"""Quast and Wolters' (2022) modification of Hamilton's filter."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from filters.algorithms.regression import RegressionMethod, horizon_parameter
from filters.errors import TrendlabError
from filters.series import Series

# Every month from one year to three. A wider range is covered by as many, evenly spaced.
_MOST_HORIZONS = 25


class ModifiedHamilton(RegressionMethod):
    """The mean of Hamilton's cycles over a range of horizons, which evens out his filter's gain.

    >>> ModifiedHamilton().with_defaults(Series.regular([1, 2], frequency="Q")).horizons
    [4, 5, 6, 7, 8, 9, 10, 11, 12]
    """

    name: ClassVar[str] = "modified-hamilton"
    title: ClassVar[str] = "Modified Hamilton"
    summary: ClassVar[str] = (
        "Hamilton's cycle averaged over horizons of one to three years: a smoother trend."
    )
    rank: ClassVar[int] = 73
    family: ClassVar[str] = "detrending"
    used_by: ClassVar[str] = "Quast and Wolters (2022), for output gaps."

    low: int | None = horizon_parameter("Shortest horizon", "The nearest of the predictions averaged.")
    high: int | None = horizon_parameter("Longest horizon", "The furthest of the predictions averaged.")

    def defaults(self, series: Series) -> dict[str, Any]:
        year = series.per_year
        return {
            **super().defaults(series),
            "low": min(year, self.high or year),
            "high": max(3 * year, self.low or 0),
            "refit": "always" if year <= 12 else "yearly",
        }

    def check(self, series: Series) -> None:
        assert self.low is not None and self.high is not None
        if self.low > self.high:
            raise TrendlabError(
                f"The shortest horizon ({self.low}) is beyond the longest ({self.high}). "
                "Lower the one or raise the other.",
                "bad-spec",
            )

    @property
    def horizons(self) -> list[int]:
        assert self.low is not None and self.high is not None
        return sorted({round(each) for each in np.linspace(self.low, self.high, _MOST_HORIZONS)})

    @property
    def label(self) -> str:
        return f"Modified Hamilton {self.low}–{self.high}"

    def remarks(self, series: Series) -> list[str]:
        thinned = self.horizons[-1] - self.horizons[0] >= _MOST_HORIZONS
        return super().remarks(series) + [f"Averaged over {_MOST_HORIZONS} evenly spaced horizons."] * thinned
