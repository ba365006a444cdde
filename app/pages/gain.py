"""Gain and phase: which cycles pass, and how late?"""

from __future__ import annotations

from dataclasses import replace

from app.pages.common import on_demand
from app.ui.panel import Panel, View
from app.ui.tables import table_body
from app.ui.text import remark
from trendlab.settings.kinds import Switch
from trendlab.study.analysis import Analysis
from trendlab.tables.response import quality
from trendlab.text.words import counted
from trendlab.views.gain import CURVES, INPUT, PARTS, Gain, future_setting, implied
from trendlab.views.through_growth import through_remarks, through_settings

MORE = Switch("gain-details", "Show implied forecasts, quality criteria and the parts of the error", False)
_DRAGGING = (
    "Drag a ring to change its weight, or pick one with ← → and move it with ↑ ↓. "
    "With Shift, its mirror image moves too."
)
_NOTES = {
    "gain": (
        "Any series is a mix of cycles. Gain is the share of each that gets through: 1 keeps it whole and "
        "0 removes it. A good filter is near 1 in the signal band and near 0 to its right, above all on "
        "ripples. The grey area is the series' own spectrum: gain matters most where it is high."
    ),
    "delay": (
        "How many periods late each cycle comes out; below zero it comes out early. Delay in the signal "
        "band means late turning points. A symmetric filter has none. Lines stop where less than a tenth "
        "of a cycle gets through."
    ),
    "weights": (
        "The estimate is the sum of each observation times its weight. At the end of the series nothing to "
        "the right of 0 is known, so the weights pile up on the left. Forecasts are folded into the "
        "weights of the observations that they were made from."
    ),
    "implied": (
        "Every end filter is the final filter applied to some guess about the future. These are the "
        "guesses. If the data follows one, that filter's latest estimates will not be revised. Wild paths "
        "show an end filter that no believable future would bear out."
    ),
    "convergence": (
        "As later observations arrive, an estimate is made with a new end filter each period until the "
        "final filter takes over. The further apart the curves, the larger the revisions. Filters that use "
        "the whole sample never quite arrive; the age given is that from which Trendlab counts their "
        "estimates as final."
    ),
    "criteria": (
        "Nearer to zero is better in every column. An FST filter is the best possible for some balance of "
        "fidelity, smoothness and timeliness; the last column says whether one with the same span, keeping "
        "the same polynomials, wins on all three at this number of future points."
    ),
    "split": (
        "The mean squared error between the end filter and the final filter, by cause. Amplitude is "
        "accuracy (in the pass band) plus smoothness (outside it). Time shift is timeliness (in the pass "
        "band) plus the residual."
    ),
}


def draw(study: Analysis) -> list[Panel]:
    found = Gain.of(study)
    meaning = [remark(text) for text in (_meaning(study, found.q), *through_remarks(study), *found.refusals)]
    gain, delay, dragged = found.gain(), found.delay(), found.draggable_weights()
    # Weights that can be dragged come first, and share the screen with the gain and delay that they move.
    if dragged:
        gain, delay = (replace(chart, height=300) for chart in (gain, delay))
    responses = [
        Panel("gain", gain, "Gain", note=_NOTES["gain"], style="half"),
        Panel("delay", delay, "Phase, as a delay", note=_NOTES["delay"], style="half"),
    ]
    if dragged:
        responses.insert(0, Panel("weights", dragged, "Your weights", remark(_DRAGGING), style="dragged"))
    if not dragged or len(found.responses) > len(found.editable):
        name = "all-weights" if dragged else "weights"
        responses.append(Panel(name, found.weights(), "Weights", note=_NOTES["weights"]))
    return [
        Panel(
            "future",
            "",
            body=meaning,
            controls=[future_setting(study), CURVES, *through_settings(study)],
            style="toolbar",
        ),
        *responses,
        *on_demand(study, MORE, [PARTS, INPUT], lambda: _details(study, found)),
    ]


def _details(study: Analysis, found: Gain) -> list[Panel]:
    return [
        Panel("implied", implied(study), "Implied forecasts", note=_NOTES["implied"]),
        Panel(
            "convergence",
            found.convergence(),
            "From the last point to the final filter",
            note=_NOTES["convergence"],
        ),
        _quality(found),
        Panel(
            "split", found.error_split(), "Where the error comes from", None, [PARTS, INPUT], _NOTES["split"]
        ),
    ]


def _meaning(study: Analysis, q: int) -> str:
    which = (
        f"{study.series.label(max(len(study.series) - 1 - q, 0))}, with "
        f"{counted(q, 'later ' + study.series.unit)} known"
    )
    return (
        f"These are the weights behind the estimate for {which}."
        if q
        else (
            "These are the last-point filters, behind the newest estimate. Drag right to watch them settle."
        )
    )


def _quality(found: Gain) -> Panel:
    table = quality(found)
    return Panel(
        "criteria", table.finding, table.caption, table_body("quality", table), note=_NOTES["criteria"]
    )


def python(study: Analysis) -> str:
    found = Gain.of(study)
    calls = {"weights": "filter_weights", "result": "frequency_response"}
    return (
        f"linear = {[item.run.method.spec for item in found.responses if item.q == found.q]!r}\n"
        + "".join(
            f"{name} = {{spec: trendlab.{call}(spec, series, q={found.q}, **options) for spec in linear}}\n"
            for name, call in calls.items()
        )
    )


VIEW = View("gain", "Gain and phase", 20, draw, python, plot="gain")
