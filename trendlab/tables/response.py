"""The tables of Gain and phase: what the filters do to one cycle, and what they are good at."""

from __future__ import annotations

import math

import pandas as pd

from filters.analysis.response.criteria import criteria
from filters.analysis.response.dominance import beating_fst
from filters.analysis.response.effects import CycleEffect
from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.parameters import scaled
from trendlab.figures.effects import wave_finding
from trendlab.settings.response import CURVES, WAVE
from trendlab.study.analysis import Analysis
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import NOTHING, amount, fixed, listed
from trendlab.views.gain import Gain, filter_settings, future_setting

_BIASES = {
    "constant_bias": Cell(
        "Level bias", explanation="What the filter makes of a constant 1, less what it should."
    ),
    "linear_bias": Cell(
        "Slope bias", explanation="Its error on a line that rises by 1 a period. −1 is one period late."
    ),
    "quadratic_bias": Cell("Curve bias", explanation="Its error on a parabola."),
}
_SCORES = ("fidelity", "smoothness", "timeliness")


def wave(found: Gain) -> Table:
    """Each linear filter's gain, delay and phase angle at one cycle length, and its final filter's."""
    study, length = found.study, found.bands.typical
    records, rows = [], list[Row]()
    for item in found.shown:
        now, final = (CycleEffect.of(each, length) for each in (item.weights, item.final))
        records.append(
            [item.q, length, now.gain, now.delay, now.angle, now.inverted, final.gain, final.delay]
        )
        cells: Row = [
            _gain(now),
            fixed(now.delay, 3),
            fixed(now.angle, 3),
            *([] if found.is_final else [_gain(final)]),
        ]
        rows.append([Cell(item.run.label, slot=item.run.slot), *cells])
    columns = ["q", "length", "gain", "delay", "phase", "inverted", "final_gain", "final_delay"]
    headers = [Cell("Gain"), Cell("Delay", f"{study.series.unit}s"), Cell("Phase", "radians")]
    cycles, radians = amount(1 / length, 4), amount(2 * math.pi / length, 4)
    frequency = f"Its frequency is {cycles} cycles a {study.series.unit}, or {radians} radians."
    return Table(
        "One cycle",
        wave_finding(found.shown, found.bands) if rows else "No filter has a gain to show here",
        pd.DataFrame(records, study.filter_index(item.run for item in found.shown), columns),
        ["Filter", *headers, *([] if found.is_final else [Cell("Gain once final")])],
        rows,
        [frequency, *found.refusals],
    )


def _gain(effect: CycleEffect) -> Cell:
    return Cell(fixed(effect.gain, 4), "upside down" * effect.inverted)


def quality(found: Gain) -> Table:
    """Bias, fidelity, smoothness and timeliness, and any FST filter that is better on the last three."""
    study, records, beaten = found.study, [], []
    passband = scaled(12, study.series.per_year, 4)
    rows: list[Row] = []
    for item in found.chosen:
        measured, rival = (
            criteria(item.weights, passband, study.question),
            _rival(study, item.weights, passband),
        )
        figures = {key: getattr(measured, key) for key in (*_BIASES, *_SCORES)}
        records.append([item.q, *figures.values(), rival.adds])
        beaten += [item.run.label] * bool(rival.adds)
        biases, scores = (
            (fixed(figures[key], 3) for key in _BIASES),
            (round(figures[key], 12) for key in _SCORES),
        )
        rows.append([Cell(item.run.label, slot=item.run.slot), *biases, *map(amount, scores), rival])
    index = study.filter_index(item.run for item in found.responses)
    title = f"An FST filter beats {listed(beaten)}" if beaten else "No comparable FST filter beats these"
    return Table(
        "Quality criteria",
        f"{title} on fidelity, smoothness and timeliness at once",
        pd.DataFrame(records, index, ["q", *_BIASES, *_SCORES, "beaten_by"]),
        ["Filter", *_BIASES.values(), *map(str.capitalize, _SCORES), "Beaten by FST?"],
        rows,
    )


def _rival(study: Analysis, weights: Weights, passband: float) -> Cell:
    if study.question == "cycle":
        return Cell(NOTHING, explanation="FST filters estimate trends, not cycles.")
    try:
        spec = beating_fst(weights, passband)
    except TrendlabError as error:
        return Cell("Not comparable", explanation=str(error))
    return Cell("Yes: add it", adds=spec) if spec else Cell("No")


RANK = 20
TABLES = {
    "wave": NamedTable[Analysis](
        lambda study: wave(Gain.of(study)), lambda study: [*filter_settings(study), WAVE]
    ),
    "quality": NamedTable[Analysis](
        lambda study: quality(Gain.of(study)), lambda study: [future_setting(study), CURVES]
    ),
}
