"""Henderson's filter with Musgrave's end filters, as in X-11."""

from __future__ import annotations

from typing import Any, ClassVar, Literal, Self

import numpy as np

from filters.algorithms.adapted_henderson import AdaptedHenderson
from filters.algorithms.sliding import SlidingMethod, length_parameter
from filters.core.bank import USUAL_LENGTH, FilterBank
from filters.core.history import History
from filters.core.kernels import henderson_weights, musgrave_weights, slope_to_noise, usual_ic
from filters.core.weights import Response, Weights
from filters.parameters import parameter
from filters.prepare.noise import ic_ratio
from filters.prepare.shocks import parse_shock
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


def ic_parameter(more: str = "") -> Any:
    return parameter(
        None,
        "I/C ratio",
        "Noise over trend movement that the end filters assume. Lower follows the latest slope more." + more,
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
    family: ClassVar[str] = "average"
    used_by: ClassVar[str] = "The US Census Bureau's X-11 and the Australian Bureau of Statistics."

    length: int | Literal["auto"] | None = length_parameter()
    ic: float | Literal["local"] | None = ic_parameter(" local estimates it at each of the last dates.")
    robust: bool = parameter(
        False,
        "Build shocks into the weights",
        "A marked outlier gets no weight, and no weights average across a marked shift.",
        advanced=True,
    )
    _shocks: tuple[str, ...] = ()

    def defaults(self, series: Series) -> dict[str, Any]:
        length = self.length or USUAL_LENGTH[series.frequency]
        return {} if length == "auto" else {"length": length, "ic": usual_ic(length, series.per_year)}

    @property
    def label(self) -> str:
        return f"Henderson {self.length}" + " robust" * self.robust + " local I/C" * (self.ic == "local")

    @property
    def half(self) -> int:
        assert isinstance(self.length, int)
        return self.length // 2

    def end_filter(self, q: int) -> Weights:
        assert isinstance(self.ic, float | int)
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

    def knowing(self, shocks: tuple[str, ...]) -> Self:
        told = self.model_copy()
        told._shocks = shocks if self.robust else ()
        return told

    @property
    def _adapts(self) -> bool:
        return bool(self._shocks) or self.ic == "local"

    def _adapted(self, series: Series) -> AdaptedHenderson:
        """A shock is known from the vintage that holds it, never from a forecast's date."""
        chosen, observed = self.chosen(series), self.observed(series)
        marked: dict[str, set[int]] = {"outlier": set(), "shift": set()}
        for shock in map(parse_shock, self._shocks):
            marked.get(shock.kind, set()).update(shock.periods(observed))
        outliers, shifts = (np.array(sorted(each), np.intp) for each in marked.values())
        ic = None if chosen.ic == "local" else chosen.ic
        return AdaptedHenderson(series.values, chosen.half, ic, outliers, shifts)

    def smooth(self, series: Series) -> Floats:
        return (
            self._adapted(series).apply() if self._adapts else self.chosen(series).bank.apply(series.values)
        )

    def memory(self, series: Series) -> int:
        return len(series) if self.length == "auto" or self._adapts else super().memory(series)

    def smooth_history(self, history: History) -> Floats:
        if self.length == "auto" or self._adapts:
            return history.each(self.smooth)
        return self.bank.apply_history(history)

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        chosen = self.chosen(series)
        if self._adapts:
            return self._adapted(series).weights(max(len(series) - 1 - q, chosen.half))
        return chosen.bank.filters[min(q, chosen.half)]

    def final_response(self, series: Series) -> Response | None:
        """Away from any shock."""
        return henderson_weights(2 * self.chosen(series).half + 1).response

    def implied_future(self, series: Series) -> Floats | None:
        chosen = self.chosen(series)
        if not self._adapts:
            return chosen.bank.implied_future(series.values)
        adapted, last = self._adapted(series), len(series) - 1
        if max([-1, *adapted.outliers, *adapted.shifts]) >= last - 2 * chosen.half:
            return None
        filters = tuple(adapted.weights(last - q) for q in range(chosen.half + 1))
        return FilterBank(filters).implied_future(series.values)

    def remarks(self, series: Series) -> list[str]:
        found = []
        if self.length == "auto":
            found.append(
                f"Chose {self.chosen(series).length} terms for an I/C ratio of {ic_ratio(series):.2f}."
            )
        adapted = self._adapted(series)
        if self.robust and not adapted.outliers.size + adapted.shifts.size:
            found.append("No shock is marked in this span, so the weights are Henderson's usual ones.")
        if self.ic == "local" and (ratio := adapted.slope_to_noise(len(series) - 1)):
            # The I/C ratio and δ/σ are the same function of each other.
            found.append(f"The local I/C ratio at the end is {slope_to_noise(ratio):.2f}.")
        return found
