"""Gain and phase: which cycles pass, and how late?"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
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
from trendlab.figures.effects import responses_chart, spectrum_chart, wave_chart
from trendlab.figures.end_filters import error_split_chart, implied_chart
from trendlab.figures.response import Bands, Response, convergence_chart, gain_chart, phase_chart
from trendlab.figures.style import Chart, empty
from trendlab.figures.weights import draggable_chart, end_filters_chart, weights_chart
from trendlab.settings.kinds import Number, Setting
from trendlab.settings.response import AXIS, BEHIND, CURVES, INPUT, PARTS, PHASE, SMOOTHED, WAVE
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Card, Run
from trendlab.teaching.exercise import may_move
from trendlab.text.words import counted
from trendlab.views.common import Plot, for_each, remarked
from trendlab.views.through_growth import through_growth, through_settings

# With more end filters than this, a chart of them all shows a selection.
_MOST_END_FILTERS = 24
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
    #: Of each linear filter, with the end filter as its weights.
    responses: list[Response]
    #: Why some filters are absent.
    refusals: list[str]
    bands: Bands

    @classmethod
    def of(cls, study: Analysis) -> Gain:
        q = int(study[future_setting(study)])
        found, refusals = for_each(study.runs, lambda run: _response(study, run, q))
        for run, item in found:
            if item.q != q and study[CURVES] != "final":
                later, verb = counted(item.q, f"later {study.series.unit}"), "is" if item.q == 1 else "are"
                refusals.append(
                    f"{run.label} gives no estimate until {later} {verb} known, and is drawn as it is then."
                )
        picked = None if math.isnan(study[WAVE]) else study[WAVE]
        bands = Bands.of(study.series, study.question, study.runs, study[AXIS], picked)
        return cls(study, q, [item for _, item in found], refusals, bands)

    @property
    def is_final(self) -> bool:
        """Whether the final filters are shown in place of the end filters."""
        return self.study[CURVES] == "final"

    @cached_property
    def chosen(self) -> list[Response]:
        """`responses`, or the final filters if the study asks for those."""
        if not self.is_final:
            return self.responses
        return [replace(item, q=item.final.last, weights=item.final) for item in self.responses]

    @cached_property
    def shown(self) -> list[Response]:
        """`chosen`, with the growth rate as a part of each filter if the study asks for that."""
        whole = partial(through_growth, self.study)
        return [replace(item, weights=whole(item.weights), final=whole(item.final)) for item in self.chosen]

    def gain(self) -> Chart:
        behind = self.study.filter_input if self.study[BEHIND] else None
        return self._drawn(lambda: gain_chart(self.shown, self.bands, self.study[CURVES] == "both", behind))

    def phase(self, as_angle: bool) -> Chart:
        return self._drawn(lambda: phase_chart(self.shown, self.bands, as_angle))

    def weights(self) -> Chart:
        return self._drawn(lambda: weights_chart(self.shown, self.study.series, self.is_final))

    def wave(self) -> Chart:
        return self._drawn(lambda: wave_chart(self.shown, self.bands))

    def simple_responses(self) -> Chart:
        return self._drawn(lambda: responses_chart(self.shown, self.study.series, self.study.columns))

    def spectrum(self) -> Chart:
        """Of the series as the filters receive it, so a growth rate is no part of them here."""
        study = self.study
        given = self.chosen, self.bands, study.filter_input, self._squared_units, study[SMOOTHED]
        return self._drawn(lambda: spectrum_chart(*given))

    def _drawn(self, draw: Callable[[], Chart]) -> Chart:
        return self._titled(draw()) if self.responses else empty(_NOTHING)

    def _titled(self, chart: Chart) -> Chart:
        return replace(chart, title=f"Once final: {chart.title}") if self.is_final else chart

    @property
    def _squared_units(self) -> str:
        return "logs, squared" if self.study.preparation.log else "units squared"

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
        as_typed = all(one.final is other.final for one, other in zip(self.shown, self.chosen, strict=True))
        if not as_typed or not (editable := self.editable):
            return None
        return self._titled(draggable_chart(self.chosen, self.study.series, editable, self.is_final))

    def convergence(self) -> Chart:
        paths = self._paths(7)
        return convergence_chart(paths, self.bands, self.study.columns) if paths else empty(_NOTHING)

    def end_filters(self) -> Chart:
        study, paths = self.study, self._paths(_MOST_END_FILTERS)
        if not paths:
            return empty(_NOTHING)
        remarks = [
            f"{run.label} takes {counted(run.vintages.settling, study.series.unit)} to settle, so a "
            "selection of its end filters is drawn."
            for run, _ in paths
            if min(run.vintages.settling, run.method.reach(study.filter_input)) > _MOST_END_FILTERS
        ]
        return remarked(end_filters_chart(paths, study.series, study.columns), remarks)

    def _paths(self, most: int) -> list[tuple[Run, dict[int, Weights]]]:
        return [(item.run, _path(self.study, item.run, most)) for item in self.responses]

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
        title = f"Mean squared error ({self._squared_units if data == 'series' else 'shock variances'})"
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


def _response(study: Analysis, run: Run, q: int) -> Response:
    """The weights at `q`; or, if the filter gives no estimate so soon, the first that it has."""
    reach = run.method.reach(study.filter_input)
    weights, final = run.method.weights_for([min(q, reach), reach], study.filter_input)
    if final is None:
        raise TrendlabError("it is not a linear filter, so it has no weights, gain or phase.", "not-linear")
    if weights is None:
        q = min(max(run.vintages.blank_end, q), reach)
        weights = run.method.weights(q, study.filter_input)
    return Response(run, q, weights, final) if weights else Response(run, reach, final, final)


def _path(study: Analysis, run: Run, most: int) -> dict[int, Weights]:
    """By `q`, every end filter, or a few if they are more than `most`; and last the final filter."""
    reach = run.method.reach(study.filter_input)
    settled = min(run.vintages.settling, reach)
    steps = (
        range(settled) if settled <= most else np.geomspace(1, settled, min(most, 12)).round().astype(int) - 1
    )
    qs = sorted({*map(int, steps), reach})
    found = run.method.weights_for(qs, study.filter_input)
    return {q: weights for q, weights in zip(qs, found, strict=True) if weights is not None}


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


def filter_settings(study: Analysis) -> list[Setting[Any]]:
    """The controls that say which of each filter's weights are shown."""
    return [future_setting(study), *through_settings(study), CURVES]


def _plot(chart: Callable[[Gain], Chart], *settings: Setting[Any]) -> Plot:
    def draw(study: Analysis) -> Chart:
        found = Gain.of(study)
        return remarked(chart(found), found.refusals)

    return Plot(draw, lambda study: [*filter_settings(study), *settings])


# The chart named "delay" is there for the other form.
_ANGLE = replace(PHASE, default="angle")
RANK = 20
PLOTS = {
    "gain": _plot(Gain.gain, AXIS, BEHIND, WAVE),
    "delay": _plot(lambda found: found.phase(False), AXIS, WAVE),
    "phase": _plot(lambda found: found.phase(found.study[_ANGLE] == "angle"), AXIS, _ANGLE, WAVE),
    "wave": _plot(Gain.wave, WAVE),
    "weights": _plot(Gain.weights),
    "spectrum": _plot(Gain.spectrum, AXIS, SMOOTHED),
    "end-filters": _plot(Gain.end_filters),
    "responses": _plot(Gain.simple_responses),
    "implied": Plot(implied),
    "convergence": _plot(Gain.convergence, AXIS),
    "error-split": _plot(Gain.error_split, PARTS, INPUT),
}
