"""Henderson's filter with Musgrave's end filters, as in X-11."""

from __future__ import annotations

from typing import Any, ClassVar, Literal

from filters.core.history import History
from filters.core.kernels import henderson_weights, musgrave_weights, usual_ic
from filters.core.weights import Weights
from filters.machinery.sliding import USUAL_LENGTH, SlidingMethod, length_parameter
from filters.parameters import parameter
from filters.prepare.noise import ic_ratio
from filters.series import Floats, Series, by_frequency

# The lengths for a smooth, a usual and a noisy series.
_AUTO_LENGTHS = by_frequency(
    {
        "M": (9, 13, 23),
        "Q": (5, 5, 7),
        "A": (5, 5, 7),
        "W": (37, 53, 93),
        "D": (63, 91, 161),
    },
    odd=True,
)


def ic_parameter() -> Any:
    return parameter(
        None,
        "I/C ratio",
        "Noise over trend movement that the end filters assume. Lower follows the latest slope more.",
        bounds=(0.001, 1000),
        slider=(0.1, 20),
        log_scale=True,
        advanced=True,
    )


class Henderson(SlidingMethod):
    """The smoothest weights that keep a cubic. With `length=auto` each vintage's I/C picks the length.

    >>> Henderson(length=5, ic=1).bank.symmetric.values.round(3)
    array([-0.073,  0.294,  0.559,  0.294, -0.073])
    """

    name: ClassVar[str] = "henderson"
    title: ClassVar[str] = "Henderson"
    summary: ClassVar[str] = "The statistical agencies' standard trend, with Musgrave's end filters."
    rank: ClassVar[int] = 10

    length: int | Literal["auto"] | None = length_parameter()
    ic: float | None = ic_parameter()

    def defaults(self, series: Series) -> dict[str, Any]:
        length = self.length or USUAL_LENGTH[series.frequency]
        return {} if length == "auto" else {"length": length, "ic": usual_ic(length, series.per_year)}

    @property
    def label(self) -> str:
        return f"Henderson {self.length}"

    @property
    def half(self) -> int:
        assert isinstance(self.length, int)
        return self.length // 2

    def end_filter(self, q: int) -> Weights:
        assert self.ic is not None
        return musgrave_weights(henderson_weights(2 * self.half + 1), q, self.ic)

    def chosen(self, series: Series) -> Henderson:
        """The fixed-length filter that this one is on `series`."""
        if self.length != "auto":
            return self
        # X-11 puts a quarterly ratio on the monthly scale, so 7 terms start at 3.5 / 3.
        ratio = ic_ratio(series) * (3 if series.frequency == "Q" else 1)
        return self._of_length(_AUTO_LENGTHS[series.frequency][(ratio >= 1) + (ratio >= 3.5)], series)

    def _of_length(self, length: int, series: Series) -> Henderson:
        return Henderson(length=length, ic=self.ic).with_defaults(series)

    def minimum(self, series: Series) -> int:
        return 2 * self.settling(series) + 1

    def settling(self, series: Series) -> int:
        return _AUTO_LENGTHS[series.frequency][-1] // 2 if self.length == "auto" else self.half

    def reach(self, series: Series) -> int:
        return self.chosen(series).half

    def smooth(self, series: Series) -> Floats:
        return self.chosen(series).bank.apply(series.values)

    def smooth_history(self, history: History) -> Floats:
        return history.each(self.smooth) if self.length == "auto" else self.bank.apply_history(history)

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        bank = self.chosen(series).bank
        return bank.filters[min(q, bank.half)]

    def implied_future(self, series: Series) -> Floats | None:
        return self.chosen(series).bank.implied_future(series.values)

    def remarks(self, series: Series) -> list[str]:
        if self.length != "auto":
            return []
        return [f"Chose {self.chosen(series).length} terms for an I/C ratio of {ic_ratio(series):.2f}."]
