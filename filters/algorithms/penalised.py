"""What the Hodrick-Prescott filter and its variants share: a stiffness, given as λ or as a cut-off."""

from __future__ import annotations

from typing import Any, Literal, Self

from filters.algorithms.sliding import usual_cutoff
from filters.algorithms.whittaker import cutoff_for, penalty_for, settling_for
from filters.errors import TrendlabError
from filters.method import Method
from filters.parameters import PERIODS, parameter
from filters.series import Series

_STIFFEST = 1e13


class Penalised(Method):
    """By default λ is scaled from quarters by the fourth power of the frequency (Ravn and Uhlig, 2002)."""

    penalty: float | None = parameter(
        None,
        "λ",
        "The price of bending the trend. Larger is stiffer. It moves with the cut-off.",
        alias="lambda",
        bounds=(0.0625, _STIFFEST),
        slider=(1, 1e7),
        log_scale=True,
        replaces=("cutoff",),
    )
    cutoff: float | Literal["henderson"] | None = parameter(
        None,
        "Cut-off",
        "The cycle length of which the trend keeps one half. It moves with λ. "
        "henderson takes the usual Henderson filter's, at any frequency.",
        bounds=(2, 11_000),
        slider=(6, 353),
        unit=PERIODS,
        log_scale=True,
        replaces=("lambda",),
    )

    @property
    def quarterly_penalty(self) -> float:
        """The default λ on quarterly data."""
        return 1600

    @property
    def dial(self) -> str | None:
        return "cutoff"

    def spelt_out(self, series: Series) -> Self:
        if self.cutoff != "henderson":
            return self
        return self.model_copy(update={"cutoff": float(f"{usual_cutoff(series):.3g}")})

    def defaults(self, series: Series) -> dict[str, Any]:
        if isinstance(self.cutoff, float | int):
            return {"penalty": penalty_for(self.cutoff)}
        penalty = self.penalty or min(self.quarterly_penalty * (series.per_year / 4) ** 4, _STIFFEST)
        return {"penalty": penalty, "cutoff": cutoff_for(penalty)}

    def check(self, series: Series) -> None:
        assert isinstance(self.cutoff, float | int)
        if abs(penalty_for(self.cutoff) / self._lambda - 1) > 1e-6:
            raise TrendlabError("lambda and cutoff set the same thing. Give only one of them.", "bad-spec")

    @property
    def _lambda(self) -> float:
        assert self.penalty is not None
        return self.penalty

    @property
    def penalty_label(self) -> str:
        return f"λ={self._lambda:,.0f}" if 100 <= self._lambda < 1e7 else f"λ={self._lambda:.3g}"

    def minimum(self, series: Series) -> int:
        return 4

    def settling(self, series: Series) -> int:
        return settling_for(cutoff_for(self._lambda))
