"""Gain and phase: which cycles pass, and how late?"""

from __future__ import annotations

from typing import cast

import numpy as np

from app.pages.common import for_each
from app.ui.controls import Choice, Number
from app.ui.panel import Panel, View
from app.ui.text import Node, button, does, explained, remark, swatch, table
from filters.analysis.criteria import criteria
from filters.analysis.dominance import beating_fst
from filters.analysis.error_split import Input, error_split
from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.parameters import scaled
from filters.series import Floats
from trendlab.engine.workings import Study
from trendlab.figures.end_filters import error_split_chart, implied_chart
from trendlab.figures.response import (
    Bands,
    Response,
    convergence_chart,
    delay_chart,
    gain_chart,
    weights_chart,
)
from trendlab.figures.style import Run, empty
from trendlab.text.words import NOTHING, amount, counted, fixed, listed

PARTS = Choice("parts", "Split into", "four", options={"two": "Two parts", "four": "Four parts"})
INPUT = Choice(
    "spectrum",
    "Data",
    "series",
    "The kind of data on which the error is worked out.",
    options={"series": "This series", "white-noise": "White noise", "random-walk": "Random walk"},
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


def future_control(study: Study) -> Number:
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


def draw(study: Study) -> list[Panel]:
    control = future_control(study)
    q = int(study[control])
    paths, refusals = for_each(study.runs, lambda run: _path(study, run, q))
    responses = []
    for run, (weights, path) in paths:
        if weights is None:
            refusals.append(
                remark(
                    f"{run.label} gives no estimate until "
                    f"{counted(min(path), 'later ' + study.series.unit)} are known."
                )
            )
        else:
            responses.append(Response(run, q, weights, path[max(path)]))
    bands = Bands.of(study.series, study.question, study.runs)
    nothing = empty("No filter has weights to show here")
    return [
        Panel(
            "future", "", body=[remark(_meaning(study, q)), *refusals], controls=[control], style="toolbar"
        ),
        Panel(
            "gain",
            gain_chart(responses, bands, study.filter_input) if responses else nothing,
            "Gain",
            note=_NOTES["gain"],
            style="half",
        ),
        Panel(
            "delay",
            delay_chart(responses, bands) if responses else nothing,
            "Phase, as a delay",
            note=_NOTES["delay"],
            style="half",
        ),
        Panel(
            "weights",
            weights_chart(responses, study.series) if responses else nothing,
            "Weights",
            note=_NOTES["weights"],
            style="half",
        ),
        _implied(study),
        Panel(
            "convergence",
            convergence_chart([(run, path) for run, (_, path) in paths], bands, study.columns)
            if paths
            else nothing,
            "From the last point to the final filter",
            note=_NOTES["convergence"],
        ),
        _criteria(study, responses),
        _split(study, responses, bands),
    ]


def _meaning(study: Study, q: int) -> str:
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


def _path(study: Study, run: Run, q: int) -> tuple[Weights | None, dict[int, Weights]]:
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


def _implied(study: Study) -> Panel:
    def future(run: Run) -> Floats:
        path = run.method.implied_forecasts(study.filter_input)
        if path is None:
            raise TrendlabError("it implies no single forecast.", "not-linear")
        return np.exp(path.clip(-200, 200)) if study.preparation.log else path

    paths, refusals = for_each(study.runs, future)
    given = study.filter_input
    data = given.with_values(np.exp(given.values)) if study.preparation.log else given
    units = study.subject.dataset.units or "Value"
    chart = implied_chart(paths, data, units) if paths else empty("None of these filters implies a forecast")
    return Panel("implied", chart, "Implied forecasts", refusals, note=_NOTES["implied"], style="half")


def _criteria(study: Study, responses: list[Response]) -> Panel:
    passband = scaled(12, study.series.per_year, 4)
    rows, beaten = [], []
    for item in responses:
        found = criteria(item.weights, passband, study.question)
        verdict, rival = _rival(study, item.weights, passband)
        beaten += [item.run.label] * rival
        biases = (fixed(bias, 3) for bias in (found.constant_bias, found.linear_bias, found.quadratic_bias))
        scores = (amount(round(score, 12)) for score in (found.fidelity, found.smoothness, found.timeliness))
        rows.append([swatch(item.run.slot, item.run.label), *biases, *scores, verdict])
    headers = [
        "Filter",
        explained("Level bias", "What the filter makes of a constant 1, less what it should."),
        explained("Slope bias", "Its error on a line that rises by 1 a period. −1 is one period late."),
        explained("Curve bias", "Its error on a parabola."),
        "Fidelity",
        "Smoothness",
        "Timeliness",
        "Beaten by FST?",
    ]
    title = f"An FST filter beats {listed(beaten)}" if beaten else "No comparable FST filter beats these"
    body = table("Quality criteria", headers, rows) if rows else None
    return Panel(
        "criteria",
        f"{title} on fidelity, smoothness and timeliness at once",
        "Quality criteria",
        body,
        note=_NOTES["criteria"],
    )


def _rival(study: Study, weights: Weights, passband: float) -> tuple[Node, bool]:
    if study.question == "cycle":
        return explained(NOTHING, "FST filters estimate trends, not cycles."), False
    try:
        spec = beating_fst(weights, passband)
    except TrendlabError as error:
        return explained("Not comparable", str(error)), False
    return (button("Yes: add it", does("add", spec)), True) if spec else ("No", False)


def _split(study: Study, responses: list[Response], bands: Bands) -> Panel:
    by_run = {item.run: item for item in responses}
    data = study[INPUT]

    def parts(run: Run) -> dict[str, float]:
        given: Input = study.filter_input if data == "series" else cast(Input, data)
        split = error_split(
            by_run[run].weights, by_run[run].final, given, scaled(12, bands.series.per_year, 4)
        )
        if study[PARTS] == "two":
            return {"Amplitude": split.amplitude, "Time shift": split.time_shift}
        return {
            name.capitalize(): getattr(split, name)
            for name in ("accuracy", "timeliness", "smoothness", "residual")
        }

    splits, refusals = for_each(list(by_run), parts)
    scale = (
        "shock variances"
        if data != "series"
        else "logs, squared"
        if study.preparation.log
        else "units squared"
    )
    chart = (
        error_split_chart(splits, f"Mean squared error ({scale})") if splits else empty("No error to split")
    )
    return Panel("split", chart, "Where the error comes from", refusals, [PARTS, INPUT], _NOTES["split"])


def python(study: Study) -> str:
    q = int(study[future_control(study)])
    linear = [
        run.method.spec
        for run in study.runs
        if run.method.weights(min(q, run.method.reach(study.filter_input)), study.filter_input)
    ]
    return (
        f"linear = {linear!r}\n"
        f"weights = {{spec: filters.filter_weights(spec, series, q={q}, **options) for spec in linear}}\n"
        f"result = {{spec: filters.frequency_response(spec, series, q={q}, **options) for spec in linear}}"
    )


VIEW = View("gain", "Gain and phase", 20, draw, python)
