"""X-11 seasonal adjustment, with any linear trend filter in Henderson's place."""

from __future__ import annotations

import re
from typing import Any, ClassVar, Literal, Self

from pydantic import field_validator

from filters import spec
from filters.algorithms.sigma_limits import SigmaLimited
from filters.algorithms.sliding import SlidingMethod
from filters.core.bank import USUAL_LENGTH
from filters.core.history import History
from filters.core.kernels import usual_ic
from filters.errors import TrendlabError
from filters.method import Method
from filters.methods.henderson import Henderson
from filters.parameters import PERIODS, parameter
from filters.series import Floats, Series
from filters.x11.averages import census_henderson, fewest_years, seasonal_reach
from filters.x11.decomposition import (
    FEWEST_YEARS,
    Seasonal,
    Settings,
    TrendFilter,
    chosen_length,
    decompose,
    decompose_history,
    require_positive,
    require_seasons,
)

# Fills in the trend filter's defaults where no series is at hand.
_MONTHLY = Series.regular([0.0])


class X11(SigmaLimited):
    """The trend (table D12) of the Census Bureau's X-11, without forecasts or calendar effects.

    >>> X11(trend="cascade(ends=alf)").resolved(Series.regular(range(1, 61))).label
    'X-11 Cascade ALF'
    """

    name: ClassVar[str] = "x11"
    title: ClassVar[str] = "X-11"
    summary: ClassVar[str] = "Removes the seasons from each vintage, with the trend filter of your choice."
    rank: ClassVar[int] = 80
    family: ClassVar[str] = "agency"
    used_by: ClassVar[str] = "Statistical offices, inside X-12 and X-13."
    adjusts_seasons: ClassVar[bool] = True

    trend: Literal["henderson", "local-polynomial", "rkhs", "fst"] | str = parameter(
        "henderson",
        "Trend filter",
        "Any linear trend filter, with its parameters in brackets, such as rkhs(criterion=gain).",
    )
    length: int | Literal["auto"] | None = parameter(
        None,
        "Length (bandwidth)",
        "Observations in the trend filter. With Henderson, auto chooses by the I/C ratio.",
        bounds=(5, 101),
        slider=(5, 35),
        unit=PERIODS,
        odd=True,
    )
    mode: Literal["mult", "add"] = parameter(
        "mult",
        "Mode",
        "Whether the seasons multiply the trend or add to it. With logs on, it is always additive.",
        labels={"mult": "Multiplicative", "add": "Additive"},
    )
    seasonal: Seasonal = parameter(
        "s3x5",
        "Seasonal filter",
        "The average across years that finds the seasons. Longer lets them change more slowly.",
        labels={
            "s3x3": "3×3: 5 years",
            "s3x5": "3×5: 7 years",
            "s3x9": "3×9: 11 years",
            "s3x15": "3×15: 17 years",
            "s3x1": "3×1: 3 years",
            "stable": "Stable: all years",
            "x11default": "3×3, then 3×5",
            "none": "None: already adjusted",
        },
        advanced=True,
    )

    @field_validator("trend")
    @classmethod
    def _canonical_trend(cls, text: str) -> str:
        name, values = _split(text)
        method = spec.method_class(name)
        if method.adjusts_seasons or "trend" not in method.answers:
            raise _not_a_trend(method.title)
        name, _, given = method.build(dict(values)).spec.partition(":")
        return f"{name}({given})" if given else name

    def inner(self) -> Method:
        """The trend filter. A length in its brackets comes before `length`."""
        name, values = _split(self.trend)
        shared = {"length": self.length} if self.length and self._takes_length else {}
        return spec.method_class(name).build({**shared, **values})

    @property
    def _takes_length(self) -> bool:
        """Only a sliding filter's length means what X-11's does."""
        name, values = _split(self.trend)
        method = spec.method_class(name)
        return (
            issubclass(method, SlidingMethod) and "length" in method.model_fields and "length" not in values
        )

    def defaults(self, series: Series) -> dict[str, Any]:
        length = {"length": USUAL_LENGTH[series.frequency]} if self._takes_length else {}
        return super().defaults(series) | length

    def on_logs(self) -> Self:
        return self.model_copy(update={"mode": "add"})

    def check(self, series: Series) -> None:
        require_seasons(series, self.title)
        super().check(series)
        if self.mode == "mult":
            require_positive(series)
        inner = self.inner().with_defaults(series)
        inner.check(series)
        fitted = len(series) >= inner.shortest(series)
        if inner.question != "trend" or (fitted and inner.weights(0, series) is None):
            raise _not_a_trend(inner.title)

    @property
    def label(self) -> str:
        inner = self.inner()
        named = isinstance(inner, SlidingMethod) and getattr(inner, "length", True)
        return f"X-11 {inner.with_defaults(_MONTHLY).full_label if named else self.trend}"

    @property
    def slow(self) -> bool:
        inner = self.inner().with_defaults(_MONTHLY)
        return inner.slow or bool(inner.forecast)

    def minimum(self, series: Series) -> int:
        return max(FEWEST_YEARS * series.per_year, self.inner().with_defaults(series).shortest(series))

    def settling(self, series: Series) -> int:
        """The seasonal filter's reach, or the two years over which the extremes are judged."""
        years = 3 if self.seasonal in ("x11default", "stable") else 2
        if self.seasonal not in ("x11default", "none"):
            years = max(years, seasonal_reach(self.seasonal))
        return max(years * series.per_year, self.inner().with_defaults(series).settling(series))

    def smooth(self, series: Series) -> Floats:
        return decompose(series, self.settings(series)).trend

    def smooth_history(self, history: History) -> Floats:
        return decompose_history(history, self.settings(history.series), lambda tables: tables.trend)

    def remarks(self, series: Series) -> list[str]:
        remarks = self._seasonal_swap(series)
        if self.length is not None and not self._takes_length:
            remarks.append(f"The length is not used: {self.trend} sets its own.")
        if len(series) >= self.minimum(series) and (settings := self.settings(series)).trend is None:
            length = chosen_length(series, settings)
            remarks.append(f"The I/C ratio chose {length} terms for the latest vintage.")
        return remarks

    def _seasonal_swap(self, series: Series) -> list[str]:
        """Where the series is too short for the seasonal filter that was asked for."""
        if self.seasonal in ("stable", "none"):
            return []
        average = "s3x5" if self.seasonal == "x11default" else self.seasonal
        years, reach = len(series) / series.per_year, seasonal_reach(average)
        if average == "s3x15" and 0 < fewest_years(average) - years < 1:
            return [
                "The seasonal filter s3x15 needs 20 years, so stable took its place in part of each year."
            ]
        if years < fewest_years(average) or years <= reach:
            needs = f"over {reach}" if reach >= fewest_years(average) else fewest_years(average)
            return [
                f"The seasonal filter {self.seasonal} needs {needs} years of data, so stable took its place: "
                "one pattern for all years."
            ]
        if years < 2 * reach:
            return [
                f"The seasonal filter {self.seasonal} needs {2 * reach} years of data to reach every year, "
                "so stable took its place in the middle ones."
            ]
        return []

    def settings(self, series: Series) -> Settings:
        return Settings(self._trend_filter(series), self.seasonal, self.mode == "mult", self.limits)

    def _trend_filter(self, series: Series) -> TrendFilter:
        given = self.inner()
        inner = given.with_defaults(series)
        if isinstance(given, Henderson) and given.ic is None and not given.forecast:
            length = given.length or USUAL_LENGTH[series.frequency]
            return None if length == "auto" else census_henderson(length, usual_ic(length, series.per_year))
        if (
            isinstance(inner, SlidingMethod)
            and type(inner).smooth is SlidingMethod.smooth
            and not inner.forecast
        ):
            return inner.bank
        return inner.replay


def _split(text: str) -> tuple[str, dict[str, str]]:
    """A nested spec: `name` or `name(parameters)`."""
    found = re.fullmatch(r"([^():]+)(?:\((.*)\))?", text.strip(), re.DOTALL)
    if found is None:
        raise TrendlabError(
            f"'{text[:40]}' is not a trend filter. Write its parameters in brackets: rkhs(criterion=gain).",
            "bad-spec",
        )
    return spec.split(f"{found[1]}:{found[2] or ''}")


def _not_a_trend(title: str) -> TrendlabError:
    return TrendlabError(
        f"X-11 needs a linear trend filter, and {title} is not one. Choose henderson, rkhs or the like.",
        "bad-spec",
    )
