"""Unobserved-components models, estimated as the Kalman filter and smoother estimate them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

import numpy as np

from filters.algorithms.component_fit import LEAST_RATIO, ComponentFit, ModelName, at_ratio, fit_components
from filters.algorithms.components import Components, Unknowns
from filters.algorithms.cycles import EitherOutput, output_parameter
from filters.algorithms.fitted import FittedMethod
from filters.algorithms.half_gain import half_gain
from filters.algorithms.targets import MONTH
from filters.algorithms.whittaker import settling_for
from filters.core.history import History
from filters.core.vintages import Question
from filters.core.weights import Response, Weights
from filters.errors import Note, Remedy, TrendlabError
from filters.method import Method
from filters.parameters import PERIODS, parameter
from filters.prepare.shocks import marked_periods
from filters.prepare.yearly import yearly_fits
from filters.series import Floats, Ints, Series

_LONGEST_CUTOFF = 11_000
_TITLES = {"level": "local level", "linear": "local linear", "smooth": "smooth trend", "clark": "Clark"}
# The fewest sound observations with which marked shocks are left out of a smoothing, and of a fit.
_FEWEST_SMOOTHED, _FEWEST_FITTED = 3, 12
# A cycle with a partial autocorrelation beyond this does not die away within any sample.
_UNDAMPED = 0.9995
# A cycle whose shocks have less than this share of the variance of the level's has collapsed.
_COLLAPSED = 0.03


@dataclass(frozen=True)
class FittedModel:
    """The model in force at a vintage, and the data to which it was fitted."""

    fit: ComponentFit
    span: Series
    #: The periods of that span which were taken as missing.
    missing: int


class Kalman(EitherOutput, FittedMethod):
    """A trend with random shocks to its level or slope, plus white noise or Clark's AR(2) cycle.

    Each vintage is the Kalman smoother on its data, so first estimates are the Kalman filter's. The variances
    are fitted by maximum likelihood once a year. Marked outliers are missing values, and a marked level shift
    is a step of unknown size.

    >>> Kalman(model="level", ratio=1).smooth(Series.regular([0, 0, 0, 21])).round(6)
    array([ 1.,  2.,  5., 13.])
    """

    name: ClassVar[str] = "kalman"
    title: ClassVar[str] = "Kalman filter"
    summary: ClassVar[str] = "An unobserved-components model: the data decide how smooth the trend is."
    rank: ClassVar[int] = 65
    family: ClassVar[str] = "model"
    used_by: ClassVar[str] = "Harvey (1989) and Clark (1987); central banks' output gaps."

    model: ModelName | None = parameter(
        None,
        "Model",
        "What moves the trend: shocks to its level, its slope or both. Clark's adds an AR(2) cycle.",
        labels={
            "level": "Local level",
            "linear": "Local linear trend",
            "smooth": "Smooth trend",
            "clark": "Clark: trend and cycle",
        },
        replaces=("ratio", "cutoff"),
    )
    ratio: float | Literal["auto"] = parameter(
        "auto",
        "Signal-to-noise ratio",
        "The variance of the trend's shocks over that of the noise, or of the cycle's shocks. Smaller is "
        "stiffer. auto fits it once a year.",
        bounds=(LEAST_RATIO, 1000),
        slider=(1e-6, 10),
        log_scale=True,
        replaces=("cutoff",),
    )
    cutoff: float | Literal["auto"] = parameter(
        "auto",
        "Cut-off",
        "Fixes the ratio by the cycle length of which the trend keeps one half. Not for Clark's model.",
        bounds=(2, _LONGEST_CUTOFF),
        slider=(6, 353),
        unit=PERIODS,
        log_scale=True,
        advanced=True,
        replaces=("ratio",),
    )
    output: Question | None = output_parameter(None)
    _shocks: tuple[str, ...] = ()

    @property
    def question(self) -> Question:
        return self.output or ("cycle" if self.model == "clark" else "trend")

    @property
    def _model(self) -> ModelName:
        return self.model or ("clark" if self.output == "cycle" and self.cutoff == "auto" else "smooth")

    @property
    def _ratio(self) -> float | None:
        """The ratio that was given, as such or as a cut-off."""
        if self.cutoff == "auto":
            return None if self.ratio == "auto" else self.ratio
        change = (2 * math.sin(math.pi / self.cutoff)) ** 2
        return {"level": change, "linear": 2 * (math.sqrt(2) - 1) * change}.get(self._model, change**2)

    @property
    def _fixed(self) -> Components | None:
        """The model, if the estimates need no fit."""
        return None if self._ratio is None or self._model == "clark" else at_ratio(self._model, self._ratio)

    def defaults(self, series: Series) -> dict[str, Any]:
        return {"model": self._model}

    def check(self, series: Series) -> None:
        if self.cutoff != "auto" and self.ratio != "auto":
            raise TrendlabError("ratio and cutoff set the same thing. Give only one of them.", "bad-spec")
        if self.cutoff != "auto" and self._model == "clark":
            raise TrendlabError(
                "Clark's model has a fitted cycle, so its cut-off cannot be set. Give a ratio instead.",
                "bad-spec",
            )

    def beneath(self) -> Method | None:
        return self.model_copy(update={"output": "trend", "model": self._model})

    def knowing(self, shocks: tuple[str, ...]) -> Self:
        told = self.model_copy()
        told._shocks = shocks
        return told

    @property
    def label(self) -> str:
        given = "" if self._ratio is None else f" q={self._ratio:.3g}"
        return f"Kalman {_TITLES[self._model]}{given}"

    @property
    def slow(self) -> bool:
        return self._fixed is None and self._model in ("linear", "clark")

    @property
    def refitted(self) -> bool:
        return self._fixed is None

    @property
    def dial(self) -> str | None:
        return None if self._model == "clark" else "cutoff"

    def minimum(self, series: Series) -> int:
        if self._fixed:
            return 4
        months = 96 if self._model == "clark" else 48
        return max(round(months * MONTH[series.frequency]), months // 3)

    def settling(self, series: Series) -> int:
        """A fitted model has no fixed reach, so it takes two years, and Clark's the usual HP filter's."""
        if self._ratio is None or self._model == "clark":
            years = settling_for(10 * series.per_year)
            return years if self._model == "clark" else max(round(24 * MONTH[series.frequency]), 8)
        share = {"level": self._ratio, "linear": self._ratio / (2 * (math.sqrt(2) - 1))}
        change = share.get(self._model, math.sqrt(self._ratio))
        return settling_for(min(math.pi / math.asin(min(math.sqrt(change) / 2, 1)), _LONGEST_CUTOFF))

    def reach(self, series: Series) -> int:
        return (len(series) - 1) // 2

    def fit(self, span: Series) -> Components:
        return self._fixed or self._fitted(span).fit.components

    def in_force(self, series: Series) -> FittedModel:
        """The model for a vintage without forecasts. At a fixed ratio, only its scale is fitted."""
        return self._fitted(self.span(series))

    def _fitted(self, span: Series) -> FittedModel:
        """The fit does not depend on the forecasts, so the odds' many variants of this method share it."""
        bare = self.model_copy(update={"forecast": 0})
        return next(yearly_fits(History(span, len(span)), bare._maximised, len(span)))[1]

    def _maximised(self, span: Series) -> FittedModel:
        unknowns = self._unknowns(span, _FEWEST_FITTED)
        fit = fit_components(self._model, span.values, unknowns, self._ratio)
        return FittedModel(fit, span, len(unknowns.missing))

    def _unknowns(self, observed: Series, fewest: int = _FEWEST_SMOOTHED) -> Unknowns:
        return Unknowns.of(*marked_periods(observed, self._shocks), fewest) if self._shocks else Unknowns()

    def _components(self, extended: Series) -> Components:
        found = self._fixed or self._in_force(extended)
        assert isinstance(found, Components)
        return found

    def smooth(self, series: Series) -> Floats:
        unknowns = self._unknowns(self.observed(series))
        return self._components(series).apply(series.values, unknowns, self.question == "cycle")

    def smooth_history(self, history: History) -> Floats:
        rows, cycle = np.zeros((len(history), len(history.series))), self.question == "cycle"
        outliers, shifts = marked_periods(history.series, self._shocks)
        for row, (values, components) in zip(rows, self.fits(history), strict=True):
            assert isinstance(components, Components)
            known = len(values) - self.forecast
            unknowns = (
                Unknowns.of(outliers[:known], shifts[:known], _FEWEST_SMOOTHED) if self._shocks else None
            )
            row[: len(values)] = components.apply(values, unknowns, cycle)
        return rows

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        unknowns = self._unknowns(self.observed(series))
        return self._components(series).weights(q, len(series), unknowns, self.question == "cycle")

    def final_response(self, series: Series) -> Response | None:
        gain = self.fit(self.span(series)).trend_gain
        return (lambda omega: 1 - gain(omega)) if self.question == "cycle" else gain

    def implied_future(self, series: Series) -> Floats | None:
        """The model's own forecasts, which would change none of its estimates."""
        unknowns = self._unknowns(self.observed(series))
        return self._components(series).forecast(series.values, self.settling(series), unknowns)

    def standard_errors(self, series: Series, periods: Ints) -> Floats | None:
        components = self.in_force(series).fit.components
        return components.errors(periods, len(series), self._unknowns(series), self.question == "cycle")

    def notes(self, series: Series) -> list[Note]:
        if self._fixed:
            return super().notes(series)
        found = self.in_force(series)
        return [self._account(found), *self._troubles(found), *super().notes(series)]

    def _account(self, found: FittedModel) -> Note:
        model, zero = found.fit.components, found.fit.zero
        variances = {"level": model.level, "slope": model.slope, "remainder": model.remainder}
        names = {"remainder": "cycle" if model.ar else "noise"}
        parts = ", ".join(
            f"{names.get(name, name)} {0 if name in zero else value:,.4g}"
            for name, value in variances.items()
            if value
        )
        cycle = "; AR coefficients {:.3f} and {:.3f}".format(*model.ar).replace("-", "−") if model.ar else ""
        missing = f", with {found.missing} marked as missing" * bool(found.missing)
        return Note(
            "method-choice", f"Variances fitted up to {found.span.label(-1)}{missing}: {parts}{cycle}."
        )

    def _troubles(self, found: FittedModel) -> Iterator[Note]:
        """What went wrong with the fit, if anything did; only the gravest is told."""
        model, zero, series = found.fit.components, set(found.fit.zero), found.span
        of_trend = {"level": {"level"}, "smooth": {"slope"}}.get(self._model, {"level", "slope"})
        if model.ar:
            mend = "Mark any shocks, such as 2020, or " + (
                "fix the signal-to-noise ratio" if self._ratio is None else "try another ratio"
            )
            first, second = model.ar[0] / (1 - model.ar[1]), model.ar[1]
            if self._ratio is None and ("remainder" in zero or model.remainder < _COLLAPSED * model.level):
                text = "The cycle's variance collapsed to almost zero, so the gap says little"
                yield _note("fit-collapsed", text, mend)
                return
            if max(abs(first), abs(second)) > _UNDAMPED:
                text = (
                    "The cycle's coefficients ran to their bound: it never dies away, so the gap is unsound"
                )
                yield _note("fit-at-bound", text, mend)
                return
            if first < 0.7 ** (4 / min(series.per_year, 12)):
                text = "The cycle collapsed to short-lived noise, so the trend takes up the business cycle"
                yield _note("fit-collapsed", text, mend)
                return
        elif "remainder" in zero:
            mend = "Fix the signal-to-noise ratio" + ", or choose the smooth trend" * (
                self._model != "smooth"
            )
            yield _note(
                "fit-collapsed", "The noise variance collapsed to zero, so the trend is the series", mend
            )
            return
        if of_trend <= zero:
            shape = "constant" if self._model == "level" else "straight line"
            text = f"The trend's variance collapsed to zero, so it is one {shape} that never settles"
            yield _note("fit-collapsed", text, "Fix the signal-to-noise ratio to let it move")
        elif zero:
            text = (
                "The level's variance ran to zero, so only the slope moves"
                if "level" in zero
                else "The slope's variance ran to zero, so the trend is a random walk with a constant drift"
            )
            yield _note(
                "fit-at-bound", text, "Keep it if that is plausible, or fix the signal-to-noise ratio"
            )
        elif not model.ar and (cutoff := half_gain(model.trend_gain)):
            needed, allowed = settling_for(cutoff.period), self.settling(series)
            if needed > 2 * allowed:
                text = (
                    f"This trend takes about {needed:,} {series.unit}s to settle, but ranges and scores "
                    f"count it as final after {allowed}"
                )
                yield _note(
                    "slow-to-settle", text, f"Fix the cut-off at {cutoff.period:.0f} to judge it fairly"
                )


def _note(code: str, text: str, remedy: str) -> Note:
    return Note(code, f"{text}. {remedy}.", Remedy(remedy))
