"""The protocol that every method follows."""

from __future__ import annotations

import difflib
from functools import cache
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from filters.core.history import History
from filters.core.vintages import Question
from filters.core.weights import Response, Weights
from filters.errors import Note, Remedy, TrendlabError
from filters.parameters import PERIODS, Parameter, parameter, spell
from filters.prepare.arima import parse_order
from filters.prepare.forecast import ForecasterName, Forecasting
from filters.series import Floats, Ints, Series

FORECAST_PARAMETERS = ("forecast", "forecaster", "order")
LONGEST_VALUE = 4500
#: The groups in which the filters are offered, in order, with their headings.
FAMILIES = {
    "average": "Moving averages and local fits",
    "agency": "Statistical agencies' procedures",
    "band": "Band-pass filters",
    "detrending": "Trend and gap filters",
    "model": "Fitted to the series",
    "other": "Other",
}


class Method(BaseModel):
    """A way to estimate a trend or a cycle. Its fields are its parameters.

    A subclass supplies `smooth`, `minimum` and `settling`; the other hooks have defaults. Callers use
    `resolved` once, then `estimate`, `replay` and `weights`, which add the forecast extension.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, str_max_length=LONGEST_VALUE)

    #: The first word of a spec. A subclass that sets it is found by the registry.
    name: ClassVar[str]
    title: ClassVar[str]
    #: One sentence for someone choosing a method.
    summary: ClassVar[str]
    answers: ClassVar[tuple[Question, ...]] = ("trend",)
    #: Position in menus.
    rank: ClassVar[int] = 100
    #: Its group among the filters on offer: a key of `FAMILIES`.
    family: ClassVar[str] = "other"
    #: Who uses it, or whose paper it comes from, in a line.
    used_by: ClassVar[str] = ""
    #: Whether the method removes seasonality itself.
    adjusts_seasons: ClassVar[bool] = False
    #: Whether the method removes weekday effects itself.
    adjusts_calendar: ClassVar[bool] = False

    forecast: int = parameter(
        0,
        "Forecast horizon",
        "Forecasts added to the end of each vintage before filtering; 0 for none.",
        bounds=(0, 24),
        unit=PERIODS,
    )
    forecaster: ForecasterName = parameter(
        "arima",
        "Forecaster",
        "An ARIMA model, or a robust regression of each future change on the recent ones.",
        labels={"arima": "ARIMA", "ridge": "Ridge regression"},
        advanced=True,
    )
    order: str = parameter(
        "auto",
        "ARIMA order",
        "auto, or an order such as (0 1 1) or (0 1 1)(0 1 1). Refitted once a year.",
        advanced=True,
    )

    @field_validator("order")
    @classmethod
    def _canonical_order(cls, text: str) -> str:
        return "auto" if text == "auto" else str(parse_order(text))

    # Hooks for subclasses. `minimum`, `settling` and `defaults` may read only the series' frequency.

    def smooth(self, series: Series) -> Floats:
        """The estimate for every period of `series`, NaN where there is none."""
        raise NotImplementedError

    def minimum(self, series: Series) -> int:
        """The fewest observations that `smooth` needs."""
        raise NotImplementedError

    def settling(self, series: Series) -> int:
        """The age from which an estimate no longer changes, or changes too little to matter."""
        raise NotImplementedError

    def memory(self, series: Series) -> int:
        """How many earlier observations `smooth` needs, for an estimate that is the same to rounding."""
        return len(series)

    def defaults(self, series: Series) -> dict[str, Any]:
        """Values, by attribute, for the parameters that are None."""
        return {}

    def spelt_out(self, series: Series) -> Self:
        """This method with numbers for any words that stand for one at the series' frequency."""
        return self

    def check(self, series: Series) -> None:
        """Refuse parameters that conflict with each other, or a series that the method cannot take."""

    def smooth_history(self, history: History) -> Floats:
        """`smooth` of each vintage, a row each, in a new array. Beyond a vintage's end anything may stand."""
        return history.each(self.smooth)

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        """The weights that `smooth` applies `q` periods before the end; None if it is not linear."""
        return None

    def implied_future(self, series: Series) -> Floats | None:
        """The future values on which the final filter would agree with the end filters, if unique."""
        return None

    def reach(self, series: Series) -> int:
        """The `q` at which the weights are those of the final filter."""
        return min(self.settling(series), len(series) - 1)

    def final_response(self, series: Series) -> Response | None:
        """The response of the filter that `smooth` settles on; None if it is not linear."""
        weights = self.smoothing_weights(self.reach(series), series)
        return weights.response if weights else None

    def standard_errors(self, series: Series, periods: Ints) -> Floats | None:
        """How far its model puts the estimates for `periods` from the truth; None if it has no model."""
        return None

    @property
    def linear(self) -> bool:
        """Whether it has weights at all. One that has none can only be probed."""
        return type(self).smoothing_weights is not Method.smoothing_weights

    @property
    def gives_up_level(self) -> bool:
        """Whether its end filters are fitted for direction, so that their levels cannot be compared."""
        return False

    @property
    def refitted(self) -> bool:
        """Whether a refit can change even its final filter."""
        return False

    @property
    def dial(self) -> str | None:
        """The parameter that moves the cut-off, roughly in proportion, if one does."""
        return None

    def remarks(self, series: Series) -> list[str]:
        """What was chosen, fitted or swapped for `series`, which is the one that `smooth` receives."""
        return []

    def usual_vintages(self, series: Series) -> int:
        """How many vintages to replay unless told: enough to see many revisions through."""
        return max(300, 3 * self.settling(series))

    @property
    def slow(self) -> bool:
        """Whether a usual replay takes long enough to belong in the background."""
        return False

    @property
    def label(self) -> str:
        """A short name for legends, from resolved parameters, without the forecast."""
        return self.title

    @property
    def question(self) -> Question:
        return self.answers[0]

    def answering(self, question: Question) -> Self:
        """This method set to answer `question`."""
        if question != self.question:
            raise TrendlabError(
                f"{self.title} estimates a {self.question}, not a {question}. Choose a {question} filter.",
                "wrong-question",
            )
        return self

    def on_logs(self) -> Self:
        """This method set for data that is already in logs."""
        return self

    def knowing(self, shocks: tuple[str, ...]) -> Self:
        """This method told of the marked shocks, for one that builds them into its weights."""
        return self

    @property
    def subtracts(self) -> bool:
        """Whether the estimate is the series less what `smooth` gives."""
        return False

    def beneath(self) -> Method | None:
        """The method that gives the trend round which this one's cycle swings, if there is one."""
        return None

    # What callers use.

    @classmethod
    @cache
    def parameters(cls) -> tuple[Parameter, ...]:
        """The method's own parameters, then those of the forecast."""
        declared = [Parameter.from_field(name, info) for name, info in cls.model_fields.items()]
        return tuple(
            sorted(declared, key=lambda item: (item.attribute in FORECAST_PARAMETERS, item.name == "output"))
        )

    @classmethod
    def build(cls, values: dict[str, Any]) -> Self:
        """The method with these values, by their names in a spec, each checked against its bounds."""
        known = {item.name: item for item in cls.parameters()}
        given, values = values, {}
        for written, value in given.items():
            item = cls._parameter_called(written)
            if item.name in values:
                raise TrendlabError(f"{item.name} is given twice. Keep one.", "bad-spec")
            values[item.name] = item.plain(value)
        try:
            method = cls.model_validate(values)
            wrong = [
                name for name in values if not known[name].allows(getattr(method, known[name].attribute))
            ]
        except ValidationError as error:
            problem = error.errors()[0]
            if isinstance(cause := problem.get("ctx", {}).get("error"), TrendlabError):
                raise cause from None
            wrong = [str(problem["loc"][0])]
        for name in wrong:
            raise TrendlabError(
                f"{name} must be {known[name].accepts}, not '{spell(values[name])[:40]}'.", "bad-spec"
            )
        return method

    @classmethod
    def _parameter_called(cls, name: str) -> Parameter:
        """By its name, or by the λ that labels print for it."""
        for item in cls.parameters():
            if name == item.name or (name == "λ" and name in item.title):
                return item
        known = [item.name for item in cls.parameters()]
        begun = [each for each in known if len(name) > 1 and each.startswith(name.lower())]
        near = begun or difflib.get_close_matches(name.lower(), known, n=1)
        text = f"{cls.name} has no parameter '{name[:40]}'. It takes {', '.join(known)}."
        if near:
            raise TrendlabError(f"{text} Did you mean {near[0]}?", "bad-spec", Remedy(f"Write {near[0]}"))
        raise TrendlabError(text, "bad-spec", Remedy(f"Use one of {', '.join(known)}"))

    @property
    def given(self) -> dict[str, Any]:
        """The values that differ from the defaults, by their names in a spec."""
        values = ((item, getattr(self, item.attribute)) for item in self.parameters())
        return {item.name: value for item, value in values if value != item.default}

    @property
    def spec(self) -> str:
        """The spec that gives this method, naming only what differs from the defaults."""
        given = ",".join(f"{name}={spell(value)}" for name, value in self.given.items())
        return f"{self.name}:{given}" if given else self.name

    @property
    def full_label(self) -> str:
        if not self.forecast:
            return self.label
        return f"{self.label} + {self.forecast} {'ridge' if self.forecaster == 'ridge' else 'ARIMA'}"

    @property
    def forecasting(self) -> Forecasting:
        return Forecasting(self.forecast, self.forecaster, self.order)

    def with_defaults(self, series: Series) -> Self:
        method = self.spelt_out(series)
        defaults = method.defaults(series)
        unset = {name: value for name, value in defaults.items() if getattr(method, name) is None}
        return method.model_copy(update=unset)

    def resolved(self, series: Series) -> Self:
        """This method with its defaults filled in, checked against `series`."""
        method = self.with_defaults(series)
        method.check(series)
        needed = method.shortest(series)
        if len(series) < needed:
            remedy = "set the forecast to 0" if needed > method.minimum(series) else "choose a shorter filter"
            raise TrendlabError(
                f"{method.full_label} needs at least {needed} observations; the series has {len(series)}. "
                f"Use a longer series or {remedy}.",
                "too-short",
            )
        return method

    def shortest(self, series: Series) -> int:
        """The shortest vintage that the method and its forecaster can take."""
        return max(self.minimum(series), self.forecasting.minimum(series))

    def notes(self, series: Series) -> list[Note]:
        """What was chosen for `series`, the forecasting model included."""
        found = [Note("method-choice", text) for text in self.remarks(self.forecasting.extend(series))]
        if self.forecast:
            found.append(Note("forecast-model", f"Forecasts: {self.forecasting.fit(series)}."))
        return found

    def observed(self, extended: Series) -> Series:
        """The series that `smooth` receives, without its forecasts."""
        return extended.head(len(extended) - self.forecast)

    def estimate(self, series: Series) -> Floats:
        smoothed = self.smooth(self.forecasting.extend(series))[: len(series)]
        return series.values - smoothed if self.subtracts else smoothed

    def replay(self, history: History, extended: History | None = None) -> Floats:
        """`estimate` of each vintage, a row each, NaN beyond its end. `extended` has ready forecasts."""
        return self._as_estimates(
            self.smooth_history(extended or self.forecasting.extend_history(history)), history
        )

    def replay_with_changes(
        self, history: History, extended: History | None = None
    ) -> tuple[Floats, Floats | None]:
        """`replay`, and each vintage's change between successive first estimates if it gives up the level."""
        return self.replay(history, extended), None

    def _as_estimates(self, rows: Floats, history: History) -> Floats:
        rows = rows[:, : len(history.series)]
        if self.subtracts:
            np.subtract(history.rows, rows, out=rows)
        np.copyto(rows, np.nan, where=~history.known)
        return rows

    def weights(self, q: int, series: Series) -> Weights | None:
        """The weights on the data when `q` later observations are known, forecasts included."""
        return self.weights_for([q], series)[0]

    def weights_for(self, qs: list[int], series: Series) -> list[Weights | None]:
        """`weights` for several `q`, with the forecaster fitted once."""
        found = self._weights_on_data(qs, series)
        return [w.complement() if w and self.subtracts else w for w in found]

    def _weights_on_data(self, qs: list[int], series: Series) -> list[Weights | None]:
        if not self.forecast:
            return [self.smoothing_weights(q, series) for q in qs]
        model = self.forecasting.fit(series)
        extended = series.extended(model.forecast(series.values, self.forecast))
        loadings = model.loadings(len(series), self.forecast)
        found = [self.smoothing_weights(q + self.forecast, extended) for q in qs]
        return [None if w is None else _folded(w, q, loadings) for q, w in zip(qs, found, strict=True)]

    def implied_forecasts(self, series: Series) -> Floats | None:
        """The future that the end estimates assume: the forecasts, then what the end filters imply."""
        extended = self.forecasting.extend(series)
        implied = self.implied_future(extended)
        ahead = np.concatenate([extended.values[len(series) :], [] if implied is None else implied])
        return ahead if ahead.size else None


def _folded(weights: Weights, q: int, loadings: Floats) -> Weights:
    """Pass the weight on each forecast to the observations that the forecast was made from."""
    if weights.last <= q:
        return weights
    on_data, on_future = np.split(weights.values, [max(q + 1 - weights.first, 0)])
    skipped = max(weights.first - q - 1, 0)
    values = on_future @ loadings[skipped : skipped + len(on_future)]
    values[len(values) - len(on_data) :] += on_data
    start = min(int((np.abs(values) > 1e-15).argmax()), len(values) - len(on_data))
    return Weights.ending_at(values[start:], q)
