"""Gain: send a wave through a filter."""

from __future__ import annotations

import numpy as np

from app.lessons.lesson import Answer, Lesson, Question, Stage, nearest, signal, weights_of
from app.lessons.pictures import FILTER, Plot, data_line, gain_plot, month_axis, picture
from trendlab.figures.style import Chart, line, value_axis
from trendlab.settings.kinds import Number
from trendlab.text.words import percent

_SHOWN = np.arange(12, 73)
_ASKED = 6
_OPTIONS = {"1": "Nearly all of it", "0.5": "About half", "0": "Hardly any"}


def setup(length: float) -> dict[str, str]:
    series = signal(short_cycle_length=length, short_cycle_size=5)
    return {"view": "gain", **series, "trend1": "henderson", "q": "6"}


def draw(stage: Stage, length: float) -> Chart:
    scene = stage(length)
    weights, months = weights_of(scene), _SHOWN - _SHOWN[0]
    traces = [
        data_line(months, scene.series.values[_SHOWN], "Wave going in"),
        line("Wave coming out", months, scene.runs[0].vintages.latest[_SHOWN], FILTER, 2.8),
    ]
    main = Plot(traces, month_axis(), value_axis(scene.units, range=[94, 106]))
    title = f"A wave that lasts {length:g} months keeps {percent(weights.gain_at(length))} of its height"
    return picture(title, scene, main, gain_plot(weights, [length], (2, 3, 6, 12, 24, 60), whole=False))


def solve(stage: Stage) -> Answer:
    gain = weights_of(stage(_ASKED)).gain_at(_ASKED)
    why = "Its highs and lows both fall inside the 13 months that are averaged, and nearly cancel."
    return Answer(nearest(gain, _OPTIONS), f"The gain at {_ASKED} months is {percent(gain)}. {why}", _ASKED)


LESSON = Lesson(
    "gain",
    "Gain",
    "A filter keeps slow waves and stops quick ones",
    (
        "Any series can be written as a sum of waves. The slow ones are its trend and cycles; the quick ones "
        "are mostly noise.",
        "Send one wave through a filter and a wave of the same length comes out, with a different height. "
        "The share of the height that gets through is the gain. The lower curve records it, length by "
        "length, for the 13-month Henderson filter.",
    ),
    "Drag the wave shorter, and watch the dot draw the rest of the curve.",
    Number("lesson-gain", "Length of the wave", 12, bounds=(3, 48), whole=True, unit="months"),
    setup,
    draw,
    Question(f"A wave repeats every {_ASKED} months. How much of its height gets through?", _OPTIONS, solve),
    (
        ("ω = 2π / p", "The frequency of a wave that lasts p months from one peak to the next."),
        (
            "G(ω) = | w_{0} + 2 Σ_{j≥1} w_{j} cos(jω) |",
            "The gain of a symmetric filter. Where the sum is negative, the wave comes out upside down.",
        ),
    ),
)
