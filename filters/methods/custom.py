"""A filter with the user's own weights."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import field_validator, model_validator

from filters.algorithms import typed_weights
from filters.algorithms.cycles import EitherOutput, output_parameter
from filters.algorithms.sliding import blank_end
from filters.core.bank import FilterBank
from filters.core.kernels import musgrave_weights, usual_ic
from filters.core.vintages import Question
from filters.core.weights import Response, Weights
from filters.method import LONGEST_VALUE, Method
from filters.methods.henderson import ic_parameter
from filters.parameters import PERIODS, parameter
from filters.series import Floats, Series

# The share of a long filter's absolute weight that may be left off its two ends in a copy.
_NEGLIGIBLE = 1e-4


class Custom(EitherOutput):
    """Any weights, oldest first. Several groups or names are applied one after another.

    >>> Custom(weights="(1 1) (1 1 1 1)").final.values
    array([0.125, 0.25 , 0.25 , 0.25 , 0.125])
    """

    name: ClassVar[str] = "custom"
    title: ClassVar[str] = "Your own weights"
    summary: ClassVar[str] = "Type, paste or drag any weights, or start from the textbook's."
    rank: ClassVar[int] = 90
    used_by: ClassVar[str] = "Teachers, and anyone checking published weights."

    weights_text: str = parameter(
        "(1 2 3 2 1)",
        "Weights",
        "Numbers, oldest first, or 2x12, 3x3, spencer, exponential-0.3 or difference. "
        "Several, each in brackets or by name, are applied one after another.",
        alias="weights",
    )
    ends: Literal["none", "cn", "musgrave"] = parameter(
        "none",
        "End filters",
        "What is done where the weights reach beyond the data.",
        labels={"none": "None: leave blank", "cn": "Cut and normalise", "musgrave": "Musgrave"},
    )
    centred: bool = parameter(
        True,
        "Centred",
        "The middle weight falls on the period estimated; otherwise the last one does.",
        replaces=("ahead",),
    )
    scale: bool = parameter(True, "Scale to sum to one", "Divide the numbers by their sum.")
    ahead: int | None = parameter(
        None,
        "Weights ahead",
        "How many of the numbers fall after the period estimated, if neither half nor none.",
        bounds=(0, typed_weights.MOST_WEIGHTS - 1),
        slider=(0, 24),
        unit=PERIODS,
        advanced=True,
    )
    ic: float | None = ic_parameter()
    output: Question | None = output_parameter(None)

    @field_validator("weights_text", mode="before")
    @classmethod
    def _tidied(cls, given: Any) -> str:
        listed = isinstance(given, list | tuple | np.ndarray)
        text = typed_weights.tidied(" ".join(map(str, given)) if listed else str(given))
        if len(text) > LONGEST_VALUE:
            raise typed_weights.refusal(
                f"The weights take more than {LONGEST_VALUE:,} characters. Round them to fewer digits."
            )
        return text

    @model_validator(mode="after")
    def _readable(self) -> Self:
        _ = self.final
        return self

    @classmethod
    def copying(cls, weights: Weights) -> Custom:
        """With these weights written out, less a negligible tail at each end."""
        mass, values = np.abs(weights.values), weights.values
        start, stop = 0, len(values)
        if len(values) > 61:
            start, beyond = (
                int((side.cumsum() > _NEGLIGIBLE / 2 * mass.sum()).argmax()) for side in (mass, mass[::-1])
            )
            start, stop = min(start, -weights.first), max(stop - beyond, 1 - weights.first)
        kept, ahead = values[start:stop].copy(), weights.first + stop - 1
        kept += (values.sum() - kept.sum()) / len(kept)
        given: dict[str, Any] = {
            "weights": typed_weights.written(kept),
            "scale": abs(values.sum() - 1) < 1e-6,
        }
        if 2 * ahead + 1 != len(kept):
            given |= {"ahead": ahead} if ahead else {"centred": False}
        return cls.build(given)

    def written_out(self) -> Custom:
        """The same filter as one group of numbers."""
        if typed_weights.typed_numbers(self.weights_text) is not None:
            return self
        timing = {"weights_text", "centred", "scale", "ahead"}
        return self.model_copy(update=self.copying(self.final).model_dump(include=timing))

    @property
    def final(self) -> Weights:
        return _final(self.weights_text, self.centred, self.scale, self.ahead)

    @property
    def _removes_level(self) -> bool:
        return typed_weights.sums_to_zero(self.final.values)

    @property
    def question(self) -> Question:
        return self.output or ("cycle" if self._removes_level else "trend")

    @property
    def subtracts(self) -> bool:
        """Weights that sum to zero give a cycle as they stand; any others, a trend to take out."""
        return self.question == "cycle" and not self._removes_level

    def beneath(self) -> Method | None:
        return None if self._removes_level else super().beneath()

    @property
    def label(self) -> str:
        return typed_weights.name_of(self.weights_text) or f"Own weights {len(self.final.values)}"

    def defaults(self, series: Series) -> dict[str, Any]:
        return {"ic": usual_ic(len(self.final.values), series.per_year)}

    def check(self, series: Series) -> None:
        _ends(self, False), _ends(self, True)

    def minimum(self, series: Series) -> int:
        return max(len(self.final.values), 2)

    def settling(self, series: Series) -> int:
        return self.final.last

    def smooth(self, series: Series) -> Floats:
        values, span = series.values, len(self.final.values) - 1
        start = _ends(self, True) @ values[:span][::-1]
        end = _ends(self, False) @ values[len(values) - span :]
        return np.concatenate([start[::-1], np.correlate(values, self.final.values, "valid"), end])

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        return self.final if q >= self.final.last else self.end_filter(self.final, q)

    def final_response(self, series: Series) -> Response | None:
        return self.final.response

    def implied_future(self, series: Series) -> Floats | None:
        filters = [self.smoothing_weights(q, series) for q in range(self.final.last + 1)]
        if self.ends == "none" or self.final.first != -self.final.last:
            return None
        return FilterBank(tuple(filter(None, filters))).implied_future(series.values)

    def end_filter(self, final: Weights, q: int) -> Weights | None:
        if self.ends != "cn":
            return None if self.ends == "none" else musgrave_weights(final, q, self.ic or 1.0)
        if self._removes_level or typed_weights.sums_to_zero(final.values[: q + 1 - final.first]):
            raise typed_weights.refusal(
                "These weights sum to zero, whole or when cut, so they cannot be normalised. "
                "Set ends to musgrave or none."
            )
        return Weights(final.cut(q).values * final.values.sum(), final.first)

    def remarks(self, series: Series) -> list[str]:
        total = float(self.final.values.sum())
        found = blank_end(self.final.last - self.forecast, series) if self.ends == "none" else []
        found = [f"{text} End filters or forecasts would give one." for text in found]
        if self._removes_level:
            return found + ["The weights sum to zero, so they give a change, not a level."] * (
                self.question == "trend"
            )
        return found + [f"The weights sum to {total:.4g}, so they rescale the series."] * (
            abs(total - 1) > 1e-4
        )


_final = lru_cache(maxsize=128)(typed_weights.read)


@lru_cache(maxsize=64)
def _ends(method: Custom, mirrored: bool) -> Floats:
    """Takes the last values to the last estimates; mirrored, the first to the first, in reverse.

    A filter that never looks ahead has no estimate at the start either.
    """
    final = method.final
    reaching = Weights(final.values[::-1], -final.last) if mirrored else final
    matrix = np.zeros((reaching.last, len(final.values) - 1))
    for q, row in enumerate(matrix[::-1]):
        if weights := method.end_filter(reaching, q) if final.last else None:
            row[-len(weights.values) :] = weights.values
        else:
            row[:] = np.nan
    return matrix
