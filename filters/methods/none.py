"""No filter at all."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from filters.algorithms.cycles import EitherOutput
from filters.core.history import History
from filters.core.weights import Weights
from filters.method import Method
from filters.series import Floats, Series


class Unfiltered(EitherOutput):
    """The series itself, taken as a trend, or as a cycle if it is a gap or a balance already.

    >>> Unfiltered(output="cycle").smooth(Series.regular([1, -2]))
    array([ 1., -2.])
    """

    name: ClassVar[str] = "none"
    title: ClassVar[str] = "No filter"
    summary: ClassVar[str] = "The series itself: to date its own turns, or when it is a trend or gap already."
    rank: ClassVar[int] = 99
    used_by: ClassVar[str] = "Dating committees, which read the figures themselves."

    @property
    def label(self) -> str:
        return "Unfiltered"

    def beneath(self) -> Method | None:
        return None

    def minimum(self, series: Series) -> int:
        return 2

    def settling(self, series: Series) -> int:
        return 0

    def smooth(self, series: Series) -> Floats:
        return series.values.copy()

    def smooth_history(self, history: History) -> Floats:
        return history.rows.copy()

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        return Weights(np.ones(1), 0)
