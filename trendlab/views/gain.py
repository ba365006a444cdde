"""Gain and phase: which cycles pass, and how late?"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

import numpy as np

from filters.algorithms.typed_weights import typed_numbers
from filters.analysis.response.error_split import Input, error_split
from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.methods.custom import Custom
from filters.parameters import scaled, spell
from filters.series import Floats
from filters.spec import join
from trendlab.figures.end_filters import error_split_chart, implied_chart
from trendlab.figures.response import (
    Bands,
    Response,
    convergence_chart,
    delay_chart,
    draggable_chart,
    gain_chart,
    weights_chart,
)
from trendlab.figures.style import Chart, empty
from trendlab.settings.kinds import Choice, Number
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Card, Run
from trendlab.teaching.exercise import may_move
from trendlab.text.words import counted
from trendlab.views.common import Plot, for_each, remarked
from trendlab.views.through_growth import through_growth, through_settings

PARTS = Choice("parts", "Split into", "four", options={"two": "Two parts", "four": "Four parts"})
INPUT = Choice(
    "spectrum",
    "Data",
    "series",
    "The kind of data on which the error is worked out.",
    options={"series": "This series", "white-noise": "White noise", "random-walk": "Random walk"},
)
CURVES = Choice(
    "curves",
    "Gain of",
    "both",
    "The filter behind the estimate with this many future points known, or the one that it settles on.",
    options={"both": "Both", "end": "End filter", "final": "Final filter"},
)
_NOTHING = "No filter has weights to show here"


def future_setting(study: Analysis) -> Number:
    most = max(run.method.reach(study.filter_input) for run in study.runs)
    useful = min(max(run.vintages.settling for run in study.runs), most)
    return Number(
        "q",
        "Future points known",
        0,
        "0 is the estimate for the latest period; 1 is the one before it, and so on.",
        bounds=(0, len(study.series)),
        slider=(0, max(useful, 1)),
        whole=True,
        unit=f"{study.series.unit}s",
    )


@dataclass(frozen=True, eq=False)
class Gain:
    """The filters' weights with `q` later observations known, and the charts that are read from them."""

    study: Analysis
    q: int
    responses: list[Response]
    #: For each linear filter, its weights at a few ages from the first to the final.
    paths: list[tuple[Run, dict[int, Weights]]]
    #: Why some filters are absent.
    refusals: list[str]
    bands: Bands

    @classmethod
    def of(cls, study: Analysis) -> Gain:
        q = int(study[future_setting(study)])
        found, refusals = for_each(study.runs, lambda run: _path(study, run, q))
        responses = []
        for run, (weights, path) in found:
            if weights is None:
                later = counted(min(path), f"later {study.series.unit}")
                verb = "is" if min(path) == 1 else "are"
                refusals.append(
                    f"{run.label} gives no estimate until {later} {verb} known, and is drawn as it is then."
                )
            responses.append(
                Response(run, q if weights else min(path), weights or path[min(path)], path[max(path)])
            )
        paths = [(run, path) for run, (_, path) in found]
        return cls(study, q, responses, paths, refusals, Bands.of(study.series, study.question, study.runs))

    @property
    def shown(self) -> list[Response]:
        """`responses`, with the growth rate folded in if the study asks for that."""
        fold = partial(through_growth, self.study)
        return [replace(item, weights=fold(item.weights), final=fold(item.final)) for item in self.responses]

    def gain(self) -> Chart:
        if not self.responses:
            return empty(_NOTHING)
        return gain_chart(self.shown, self.bands, self.study.filter_input, self.study[CURVES])

    def delay(self) -> Chart:
        return delay_chart(self.shown, self.bands) if self.responses else empty(_NOTHING)

    def weights(self) -> Chart:
        return weights_chart(self.shown, self.study.series) if self.responses else empty(_NOTHING)

    @property
    def editable(self) -> list[dict[str, Any]]:
        """For each filter whose weights may be dragged, what `assets/scripts/weights.js` must know."""
        found = []
        for card in self.study.asked:
            if (
                isinstance(card.method, Custom)
                and any(item.run.slot == card.slot for item in self.responses)
                and may_move(self.study, f"{card.key}.weights")
            ):
                found.append(_editable(card, card.method.written_out(), self.study.labels[card.slot]))
        return found

    def draggable_weights(self) -> Chart | None:
        """A chart for the handles, if any filter has them and is shown as it was typed."""
        folded = any(
            shown.final is not item.final for shown, item in zip(self.shown, self.responses, strict=True)
        )
        editable = [] if folded else self.editable
        return draggable_chart(self.responses, self.study.series, editable) if editable else None

    def convergence(self) -> Chart:
        return (
            convergence_chart(self.paths, self.bands, self.study.columns) if self.paths else empty(_NOTHING)
        )

    def error_split(self) -> Chart:
        study, by_run, data = self.study, {item.run: item for item in self.responses}, self.study[INPUT]

        def parts(run: Run) -> dict[str, float]:
            given: Input = study.filter_input if data == "series" else cast(Input, data)
            passband = scaled(12, study.series.per_year, 4)
            split = error_split(by_run[run].weights, by_run[run].final, given, passband)
            if study[PARTS] == "two":
                return {"Amplitude": split.amplitude, "Time shift": split.time_shift}
            names = ("accuracy", "timeliness", "smoothness", "residual")
            return {name.capitalize(): getattr(split, name) for name in names}

        splits, refusals = for_each(list(by_run), parts)
        squared = "logs, squared" if study.preparation.log else "units squared"
        title = f"Mean squared error ({squared if data == 'series' else 'shock variances'})"
        return remarked(error_split_chart(splits, title) if splits else empty("No error to split"), refusals)


def _editable(card: Card, method: Custom, label: str) -> dict[str, Any]:
    values = {name: spell(value) for name, value in method.given.items() if name != "output"}
    largest = float(np.abs(method.final.values).max())
    return {
        "card": card.key,
        "slot": card.slot,
        "label": label,
        "spec": join(method.name, {"weights": "()"} | values | {"weights": "()"}),
        "numbers": typed_numbers(method.weights_text),
        "scaled": method.scale,
        "first": method.final.first,
        "step": 10 ** np.floor(np.log10(largest) - 1),
    }


def _path(study: Analysis, run: Run, q: int) -> tuple[Weights | None, dict[int, Weights]]:
    """The weights at `q`, and a few more from the first to the final ones."""
    reach = run.method.reach(study.filter_input)
    settled = min(run.vintages.settling, reach)
    steps = range(settled) if settled <= 7 else np.geomspace(1, settled, 7).round().astype(int) - 1
    qs = sorted({*map(int, steps), reach})
    *found, asked = run.method.weights_for([*qs, min(q, reach)], study.filter_input)
    path = {step: weights for step, weights in zip(qs, found, strict=True) if weights is not None}
    if not path:
        raise TrendlabError("it is not a linear filter, so it has no weights, gain or phase.", "not-linear")
    return asked, path


def implied(study: Analysis) -> Chart:
    def future(run: Run) -> Floats:
        path = run.method.implied_forecasts(study.filter_input)
        if path is None:
            raise TrendlabError("it implies no single forecast.", "not-linear")
        return np.exp(path.clip(-200, 200)) if study.preparation.log else path

    paths, refusals = for_each(study.runs, future)
    given = study.filter_input
    data = given.with_values(np.exp(given.values)) if study.preparation.log else given
    units = study.prepared.dataset.units or "Value"
    chart = implied_chart(paths, data, units) if paths else empty("None of these filters implies a forecast")
    return remarked(chart, refusals)


def _plot(chart: Callable[[Gain], Chart], *settings: Choice) -> Plot:
    def draw(study: Analysis) -> Chart:
        found = Gain.of(study)
        return remarked(chart(found), found.refusals)

    return Plot(draw, lambda study: [future_setting(study), *through_settings(study), *settings])


RANK = 20
PLOTS = {
    "gain": _plot(Gain.gain, CURVES),
    "delay": _plot(Gain.delay),
    "weights": _plot(Gain.weights),
    "implied": Plot(implied),
    "convergence": _plot(Gain.convergence),
    "error-split": _plot(Gain.error_split, PARTS, INPUT),
}
