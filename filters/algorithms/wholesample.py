"""Methods whose every estimate draws on the whole sample, and the band limits of cycle filters."""

from __future__ import annotations

from typing import Any

from filters.algorithms.cycles import CycleMethod
from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.method import Method
from filters.parameters import PERIODS, parameter, scaled
from filters.series import Floats, Series


class WholeSampleMethod(Method):
    """A linear method without a fixed window. Its final filter is the one in mid-sample."""

    def row(self, period: int, size: int) -> Floats:
        """The weights on all `size` observations in the estimate for `period`."""
        raise NotImplementedError

    def reach(self, series: Series) -> int:
        return (len(series) - 1) // 2

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        q = min(q, len(series) - 1)
        return Weights.ending_at(self.row(len(series) - 1 - q, len(series)), q)


class BandPass(CycleMethod):
    """A method that keeps the cycles from `low` to `high` observations long."""

    low: float | None = parameter(
        None,
        "Shortest cycle",
        "The low band limit: anything quicker is removed as noise.",
        bounds=(2, 10_000),
        slider=(2, 60),
        step=1,
        unit=PERIODS,
    )
    high: float | None = parameter(
        None,
        "Longest cycle",
        "The high band limit: anything slower is removed as trend.",
        bounds=(3, 20_000),
        slider=(24, 240),
        step=1,
        unit=PERIODS,
    )

    def defaults(self, series: Series) -> dict[str, Any]:
        return {"low": scaled(12, series.per_year), "high": scaled(120, series.per_year)}

    @property
    def band(self) -> tuple[float, float]:
        assert self.low is not None and self.high is not None
        return self.low, self.high

    @property
    def band_label(self) -> str:
        return "{:g}–{:g}".format(*self.band)

    @property
    def dial(self) -> str | None:
        return "high"

    def remarks(self, series: Series) -> list[str]:
        noisy = self.subtracts and self.band[0] > 2
        return ["This trend is the series less its cycle, so it keeps the noise."] if noisy else []

    def check(self, series: Series) -> None:
        low, high = self.band
        if low >= high:
            raise TrendlabError(
                f"The low band limit ({low:g}) must be below the high one ({high:g}). "
                "Lower the shortest cycle or raise the longest.",
                "bad-spec",
            )
