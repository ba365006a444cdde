"""Ripples: cycles made from pure noise."""

from __future__ import annotations

import numpy as np

from app.lessons.lesson import Answer, Lesson, Question, Stage, odd, signal
from app.lessons.pictures import FILTER, Plot, data_line, dots, picture, truth_line
from filters.analysis.turns.turning import PEAK, find_turns, parse_rule
from filters.series import Ints
from trendlab.figures.style import Chart, colour, date_axis, iso, line, value_axis
from trendlab.settings.kinds import Number
from trendlab.study.analysis import Analysis
from trendlab.text.words import article, counted, fixed

_USUAL, _ASKED = 13, 27
_OPTIONS = {"none": "They vanish", "fewer": "They get longer", "more": "They get shorter"}


def setup(length: float) -> dict[str, str]:
    return {"view": "turns", **signal(noise=2), "trend1": f"henderson:length={odd(length)}"}


def _peaks(scene: Analysis) -> Ints:
    rule = parse_rule(None, "trend", scene.series)
    return np.flatnonzero(find_turns(scene.runs[0].vintages.latest, rule) == PEAK)


def _spacing(peaks: Ints) -> str:
    return f", about {fixed(float(np.diff(peaks).mean()), 0)} months apart" if len(peaks) > 1 else ""


def draw(stage: Stage, length: float) -> Chart:
    scene = stage(length)
    series, trend, peaks = scene.series, scene.runs[0].vintages.latest, _peaks(scene)
    dates = iso(series.dates)
    traces = [
        data_line(dates, series.values, "Pure noise") | {"opacity": 0.55},
        truth_line(dates, scene.truth),
        line("Trend", dates, trend, FILTER, 2.8),
        dots("Peak", iso(series.dates[peaks]), trend[peaks], colour(2), showlegend=True),
    ]
    title = (
        f"Nothing happened in these ten years, yet {article(odd(length))} {odd(length)}-month trend shows "
        f"{counted(len(peaks), 'peak')}{_spacing(peaks)}"
    )
    time = date_axis(series, range=[dates[0], dates[-1]])
    return picture(title, scene, Plot(traces, time, value_axis(scene.units)))


def solve(stage: Stage) -> Answer:
    usual, longer = _peaks(stage(_USUAL)), _peaks(stage(_ASKED))
    explanation = (
        f"With {_USUAL} months there are {len(usual)} peaks{_spacing(usual)}. With {_ASKED} there are still "
        f"{len(longer)}{_spacing(longer)}. The waves are lower, but their length comes from the filter, "
        "not from the economy."
    )
    right = "none" if not len(longer) else "fewer" if len(longer) < len(usual) else "more"
    return Answer(right, explanation, _ASKED)


LESSON = Lesson(
    "ripples",
    "Ripples",
    "A filter can make cycles out of pure noise",
    (
        "This series is random numbers round a flat line. It has no cycle at all.",
        "Neighbouring averages share most of their months, so one lucky figure lifts several of them in a "
        "row. The trend then rises and falls in smooth waves, called ripples, and each looks like a real "
        "turning point.",
    ),
    "Drag the length, and try to get rid of them.",
    Number(
        "lesson-ripples", "Length of the average", _USUAL, bounds=(5, 45), step=2, whole=True, unit="months"
    ),
    setup,
    draw,
    Question(f"Make the average twice as long, {_ASKED} months. What happens to the waves?", _OPTIONS, solve),
    (
        (
            "Var(T) = σ^{2} Σ w_{j}^{2}",
            "How much is left of noise with variance σ². It shrinks as the average grows, but never to zero.",
        ),
        (
            "ρ_{1} = Σ w_{j} w_{j+1} / Σ w_{j}^{2}",
            "The autocorrelation of the trend. The noise had none; the filter puts it there (the "
            "Slutsky-Yule effect).",
        ),
    ),
)
