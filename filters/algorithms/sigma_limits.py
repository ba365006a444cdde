"""The sigma limits, as parameters of a method."""

from __future__ import annotations

from typing import Any, ClassVar

from filters.errors import TrendlabError
from filters.method import Method
from filters.parameters import parameter
from filters.series import Series


def sigma_parameter(upper: bool, advanced: bool) -> Any:
    return parameter(
        None,
        f"{'Upper' if upper else 'Lower'} sigma limit",
        "An irregular beyond this many standard deviations "
        + ("is removed entirely." if upper else "starts to lose weight."),
        bounds=(0.2, 100) if upper else (0.1, 99),
        slider=(0.5, 5),
        step=0.1,
        advanced=advanced,
    )


class SigmaLimited(Method):
    """A method that corrects extreme values as X-11 does. A limit left unset makes way for the other."""

    usual_limits: ClassVar[tuple[float, float]] = (1.5, 2.5)

    sigma_low: float | None = sigma_parameter(upper=False, advanced=True)
    sigma_high: float | None = sigma_parameter(upper=True, advanced=True)

    @property
    def limits(self) -> tuple[float, float]:
        low, high = self.usual_limits
        given_low, given_high = self.sigma_low, self.sigma_high
        return (
            given_low or (low if given_high is None or given_high > low else given_high / 2),
            given_high or (high if given_low is None or given_low < high else given_low + 1),
        )

    def defaults(self, series: Series) -> dict[str, Any]:
        return dict(zip(("sigma_low", "sigma_high"), self.limits, strict=True))

    def check(self, series: Series) -> None:
        low, high = self.limits
        if low >= high:
            raise TrendlabError(
                f"The lower sigma limit ({low:g}) must be below the upper one ({high:g}). "
                "Lower the first or raise the second.",
                "bad-spec",
            )
