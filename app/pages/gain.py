"""Gain and phase: which cycles pass, and how late?"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from app.ui.panel import Panel, View
from app.ui.tables import table_body
from app.ui.text import button, remark, sets
from filters.parameters import scaled
from trendlab.settings.kinds import Setting, Text
from trendlab.settings.response import (
    AXIS,
    BEHIND,
    CURVES,
    INPUT,
    PARTS,
    PHASE,
    SHOW_DETAILS,
    SHOW_END_FILTERS,
    SHOW_PERIODOGRAM,
    SHOW_RESPONSES,
    SMOOTHED,
    WAVE,
)
from trendlab.study.analysis import Analysis
from trendlab.tables.response import quality, wave
from trendlab.text.words import counted
from trendlab.views.gain import Gain, future_setting, implied
from trendlab.views.through_growth import through_remarks, through_settings

_DRAGGING = (
    "Drag a ring to change its weight, or pick one with ← → and move it with ↑ ↓. "
    "With Shift, its mirror image moves too."
)
_NOTES = {
    "gain": (
        "Any series is a mix of cycles. Gain is the share of each that gets through: 1 keeps it whole and "
        "0 removes it. A good filter is near 1 in the signal band and near 0 to its right, above all on "
        "ripples. Click anywhere on a curve to see that cycle go in and come out."
    ),
    "delay": (
        "How many periods late each cycle comes out; below zero it comes out early. Delay in the signal "
        "band means late turning points. A symmetric filter has none. Lines of delay stop where less than a "
        "tenth of a cycle gets through. The angle is the delay times the frequency, within half a turn of "
        "zero; a cycle that is only turned upside down counts as not shifted."
    ),
    "spectrum": (
        "The periodogram shows how the series' variance is spread over cycles: on an axis of frequency, the "
        "area under it is the variance. A filter multiplies it by its squared gain. Each step up the axis "
        "multiplies the variance by a power of ten."
    ),
    "end-filters": (
        "Each line is the set of weights used when q later observations are known, and its dot is the weight "
        "on the newest one. The bold line makes the first estimate, and the dotted line the final one."
    ),
    "responses": (
        "The grey line is made-up data with one event at 0. Each filter's line joins its estimates, all made "
        "with the chosen number of future points known. Weights are held as they are: nothing is refitted, "
        "and no outlier is corrected."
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
    said = *through_remarks(study), *found.refusals, *_misread(found)
    controls: list[Setting[Any]] = [
        future_setting(study),
        CURVES,
        _wave_setting(found),
        *through_settings(study),
    ]
    return [
        Panel("future", "", body=list(map(remark, said)), controls=controls, style="toolbar"),
        *_main(study, found),
        *_on_demand(study, found),
    ]


def _main(study: Analysis, found: Gain) -> list[Panel]:
    gain, phase, dragged = found.gain(), found.phase(study[PHASE] == "angle"), found.draggable_weights()
    # Weights that can be dragged, and a cycle that is picked, share the screen with the gain and the phase.
    shares = dragged or (found.bands.picked and study.columns > 1)
    height = 290 if shares else "clamp(290px, 100vh - 325px, 400px)"
    gain, phase = (replace(chart, height=height) if found.responses else chart for chart in (gain, phase))
    panels = [
        Panel("gain", gain, "Gain", None, [AXIS, BEHIND], _NOTES["gain"], "half", click="wave"),
        Panel("delay", phase, "Phase", None, [PHASE], _NOTES["delay"], "half", click="wave"),
    ]
    if found.bands.picked and found.responses:
        # The toolbar already says why a filter is absent.
        table = wave(replace(found, refusals=[]))
        close = button("Close", sets({WAVE.key: None}), "quiet")
        body = [*table_body("wave", table), close]
        panels.append(
            Panel(
                "wave",
                replace(found.wave(), height=230 if study.columns > 1 else 320),
                "One cycle, in and out",
                body,
            )
        )
    if dragged:
        panels.insert(0, Panel("weights", dragged, "Your weights", remark(_DRAGGING), style="dragged"))
    if not dragged or len(found.responses) > len(found.editable):
        name = "all-weights" if dragged else "weights"
        panels.append(
            Panel(name, found.weights(), "Weights", remark(_meaning(found)), note=_NOTES["weights"])
        )
    return panels


def _wave_setting(found: Gain) -> Setting[Any]:
    """A plain box, which gains a slider once it holds a length."""
    series = found.study.series
    if found.bands.picked:
        return replace(WAVE, slider=(2, scaled(240, series.per_year, 40)), unit=f"{series.unit}s")
    return Text(WAVE.key, WAVE.label, "", WAVE.help, placeholder=f"length in {series.unit}s")


def _misread(found: Gain) -> list[str]:
    typed = found.study.settings.get(WAVE.key, "").strip()
    return [f"A cycle's length must be {WAVE.accepts}."] * bool(typed and not found.bands.picked)


def _on_demand(study: Analysis, found: Gain) -> list[Panel]:
    """A row of switches, and the panels that they ask for. A link that sets a panel's control asks for it."""
    details = replace(SHOW_DETAILS, default=any(each.key in study.settings for each in (PARTS, INPUT)))
    switches = [SHOW_PERIODOGRAM, SHOW_END_FILTERS, SHOW_RESPONSES, details]
    panels = [Panel("more", "", controls=switches, style="bare")]
    if study[SHOW_PERIODOGRAM]:
        name = "Periodogram"
        panels.append(
            Panel("spectrum", found.spectrum(), name, None, [SMOOTHED], _NOTES["spectrum"], click="wave")
        )
    if study[SHOW_END_FILTERS]:
        panels.append(
            Panel("end-filters", found.end_filters(), "All end filters", note=_NOTES["end-filters"])
        )
    if study[SHOW_RESPONSES]:
        panels.append(
            Panel("responses", found.simple_responses(), SHOW_RESPONSES.label, note=_NOTES["responses"])
        )
    return [*panels, *(_details(study, found) if study[details] else ())]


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


def _meaning(found: Gain) -> str:
    study, q = found.study, found.q
    if found.is_final:
        return "These are the final filters, behind the estimates that are no longer revised."
    which = (
        f"{study.series.label(max(len(study.series) - 1 - q, 0))}, with "
        f"{counted(q, 'later ' + study.series.unit)} known"
    )
    return (
        f"These are the weights behind the estimate for {which}."
        if q
        else (
            "These are the last-point filters, behind the newest estimate. Raise the future points known to "
            "watch them settle. As of changes only filters that are fitted to the data."
        )
    )


def _quality(found: Gain) -> Panel:
    table = quality(found)
    return Panel(
        "criteria", table.finding, table.caption, table_body("quality", table), note=_NOTES["criteria"]
    )


def python(study: Analysis) -> str:
    found = Gain.of(study)
    q, calls = (
        None if found.is_final else found.q,
        {"weights": "filter_weights", "result": "frequency_response"},
    )
    linear = [item.run.method.spec for item in found.responses if q in (None, item.q)]
    return f"linear = {linear!r}\n" + "".join(
        f"{name} = {{spec: trendlab.{call}(spec, series, q={q}, **options) for spec in linear}}\n"
        for name, call in calls.items()
    )


VIEW = View("gain", "Gain and phase", 20, draw, python, plot="gain", follows_as_of=True)
