"""Accuracy, speed, smoothness: you cannot have all three."""

from __future__ import annotations

import numpy as np

from app.lessons.lesson import Answer, Lesson, Question, Stage, signal, weights_of
from app.lessons.pictures import FILTER, Plot, bars, data_line, picture, truth_line
from filters.analysis.response.criteria import criteria
from filters.series import Floats
from trendlab.figures.style import Chart, axis, colour, date_axis, iso, line, value_axis
from trendlab.settings.kinds import Number
from trendlab.study.analysis import Analysis
from trendlab.text.words import fixed, percent

_WAVE, _START, _MOST = 30, 50, 98
_SHOWN = slice(48, None)
_OPTIONS = {"size": "Only the size of the swings", "noise": "Only the noise", "both": "Both"}


def setup(speed: float) -> dict[str, str]:
    """Accuracy and smoothness share what speed leaves."""
    shares = f"timeliness={speed / 100:g},smoothness={(100 - speed) / 200:g}"
    spec = f"ats:{shares},spectrum=white-noise,target=henderson,terms=23,cutoff=24"
    return {"view": "trend", **signal(cycle_length=_WAVE, cycle_size=4, noise=1.5), "trend1": spec}


def _faults(scene: Analysis) -> Floats:
    """The first estimate's error in the wave's height, its delay, and the share of noise that it keeps."""
    weights = weights_of(scene, 0)
    return np.array([weights.gain_at(_WAVE) - 1, weights.delay_at(_WAVE), criteria(weights).fidelity])


def _size(error: float) -> str:
    return f"{percent(abs(error))} too {'large' if error > 0 else 'small'}"


def draw(stage: Stage, speed: float) -> Chart:
    scene = stage(speed)
    assert scene.truth is not None
    dates, faults = iso(scene.series.dates[_SHOWN]), _faults(scene)
    size, delay, noise = faults
    traces = [
        data_line(dates, scene.series.values[_SHOWN]),
        truth_line(dates, scene.truth[_SHOWN]),
        line("First estimates", dates, scene.runs[0].vintages.first[_SHOWN], FILTER, 2.8),
    ]
    worst = np.abs([_faults(stage(0)), _faults(stage(_MOST))]).max(axis=0)
    texts = [_size(size), f"{fixed(delay)} months", f"{percent(noise)} kept"]
    labelled = {
        "text": texts,
        "textposition": "outside",
        "cliponaxis": False,
        "constraintext": "none",
        "hoverinfo": "skip",
    }
    names = ["Swings", "Delay", "Noise"]
    below = Plot(
        [bars("Share of the worst", names, np.abs(faults) / worst, colour(2), width=0.5, **labelled)],
        axis("Three faults, each against its worst", showgrid=False, showline=True),
        axis(range=[0, 1.25], showticklabels=False, showgrid=False),
    )
    title = (
        f"First estimates run {fixed(delay)} months late, keep {percent(noise)} of the noise, and make the "
        f"swings {_size(size)}"
    )
    time = date_axis(scene.series, range=[dates[0], dates[-1]])
    return picture(title, scene, Plot(traces, time, value_axis(scene.units, range=[92, 108])), below)


def solve(stage: Stage) -> Answer:
    before, after = _faults(stage(_START)), _faults(stage(_MOST))
    size, _, noise = np.abs(after) > np.abs(before)
    explanation = (
        f"The delay falls from {fixed(before[1])} months to {fixed(after[1])}. But the noise kept goes from "
        f"{percent(before[2])} to {percent(after[2])}, and the swings from {_size(before[0])} to "
        f"{_size(after[0])}. To be on time, the filter has to carry the latest move forward, real or not."
    )
    return Answer("both" if size and noise else "size" if size else "noise", explanation, _MOST)


LESSON = Lesson(
    "trade-off",
    "Trade-off",
    "Accurate, quick, smooth: you cannot have all three",
    (
        "A first estimate can go wrong in three ways. Its swings can be the wrong size, it can be late, and "
        "it can be noisy. Their opposites are called accuracy, timeliness and smoothness.",
        "This filter is the best that can be had for the priorities you give it. So when one fault shrinks, "
        "another must grow. Choosing a filter is choosing which fault you mind least.",
    ),
    "Drag the slider, and try to make all three bars short.",
    Number("lesson-trade-off", "Priority for speed", _START, bounds=(0, _MOST), step=2, whole=True, unit="%"),
    setup,
    draw,
    Question(
        "Push speed as far as it goes, and the delay nearly vanishes. What gets worse?", _OPTIONS, solve
    ),
    (
        (
            "mean squared revision = A + T + S + R",
            "Accuracy A is the wrong height of slow waves, timeliness T their delay, and smoothness S the "
            "quick waves let through. The residual R is the shift of those quick waves.",
        ),
        (
            "θ T + (1 − θ) (A + S) / 2",
            "The weights make this as small as they can. The slider is θ (Wildi and McElroy, 2019).",
        ),
        ("noise kept = Σ w_{j}^{2}", "The share of the variance of pure noise that gets through."),
    ),
)
