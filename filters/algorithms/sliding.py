"""Methods that slide a symmetric filter along the series and switch to end filters near its ends."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from filters.algorithms.half_gain import henderson_cutoff
from filters.core.bank import USUAL_LENGTH, FilterBank
from filters.core.history import History
from filters.core.weights import Response, Weights
from filters.method import Method
from filters.parameters import PERIODS, parameter
from filters.series import Floats, Series


def usual_cutoff(series: Series) -> float:
    """That of the usual Henderson filter at this frequency."""
    return henderson_cutoff(USUAL_LENGTH[series.frequency])


def length_parameter(longest: int = 401) -> Any:
    return parameter(
        None,
        "Length (bandwidth)",
        "Observations in the symmetric filter. Longer is smoother, and slower to settle.",
        bounds=(5, longest),
        slider=(5, 49),
        unit=PERIODS,
        odd=True,
    )


def passband_parameter() -> Any:
    return parameter(
        None,
        "Pass band",
        "Delay is penalised for cycles longer than this.",
        bounds=(2, 2000),
        slider=(2, 60),
        step=1,
        unit=PERIODS,
        advanced=True,
    )


def blank_end(count: int, series: Series) -> list[str]:
    """The remark of a filter that stops `count` periods short of the end, if it does."""
    return [f"No estimate for the last {count} {series.unit}{'s' * (count > 1)}."] if count > 0 else []


class SlidingMethod(Method):
    """A method whose weights depend on its parameters alone. Subclasses supply `half` and `end_filter`."""

    @property
    def half(self) -> int:
        """The number of future points that the symmetric filter uses."""
        raise NotImplementedError

    def end_filter(self, q: int) -> Weights:
        """The weights on lags −h to `q`; the symmetric filter for `q` = h."""
        raise NotImplementedError

    @property
    def bank(self) -> FilterBank:
        return _bank(self)

    def minimum(self, series: Series) -> int:
        return 2 * self.half + 1

    def settling(self, series: Series) -> int:
        return self.half

    def memory(self, series: Series) -> int:
        return self.minimum(series)

    def smooth(self, series: Series) -> Floats:
        return self.bank.apply(series.values)

    def smooth_history(self, history: History) -> Floats:
        return self.bank.apply_history(history)

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        return self.bank.filters[min(q, self.half)]

    def final_response(self, series: Series) -> Response | None:
        return self.end_filter(self.half).response

    @property
    def dial(self) -> str | None:
        return "length" if "length" in type(self).model_fields else None

    def implied_future(self, series: Series) -> Floats | None:
        return self.bank.implied_future(series.values)


@lru_cache(maxsize=128)
def _bank(method: SlidingMethod) -> FilterBank:
    return FilterBank(tuple(method.end_filter(q) for q in range(method.half + 1)))
