"""A trend is a weighted average."""

from __future__ import annotations

import numpy as np

from app.lessons.lesson import Answer, Lesson, Question, Stage, odd, signal, weights_of
from app.lessons.pictures import FILTER, Plot, bars, data_line, dots, picture, share_axis, truth_line
from trendlab.figures.style import Chart, date_axis, iso, line, shaded, value_axis
from trendlab.settings.kinds import Number
from trendlab.study.analysis import Analysis
from trendlab.text.words import fixed, listed, percent

_MONTH = 60
_OPTIONS = {"5": "5 months", "23": "23 months", "61": "61 months"}


def setup(length: float) -> dict[str, str]:
    series = signal(growth=0.6, cycle_length=34, cycle_size=4, noise=2)
    return {"view": "trend", **series, "trend1": f"henderson:length={odd(length)}"}


def _miss(scene: Analysis) -> float:
    assert scene.truth is not None
    return float(np.abs(scene.runs[0].vintages.latest - scene.truth).mean())


def draw(stage: Stage, length: float) -> Chart:
    scene = stage(length)
    series, trend, weights = scene.series, scene.runs[0].vintages.latest, weights_of(scene)
    dates, month = iso(series.dates), series.label(_MONTH)
    window = iso(series.dates[_MONTH + weights.lags])
    traces = [
        data_line(dates, series.values),
        truth_line(dates, scene.truth),
        line("Trend", dates, trend, FILTER, 2.8),
        dots(f"Trend for {month}", [dates[_MONTH]], [trend[_MONTH]], showlegend=False),
    ]
    time = date_axis(series, range=[dates[0], dates[-1]])
    tallest = max(0.3, 1.1 * weights.values.max())
    below = Plot([bars("Weight", window, weights.values)], time, share_axis("Weight", -0.1, tallest, 0.2))
    title = (
        f"The trend for {month} is {fixed(trend[_MONTH])}: an average of {len(window)} months, in which "
        f"{month} itself counts for {percent(weights.values.max())}"
    )
    main = Plot(traces, time, value_axis(scene.units))
    return picture(title, scene, main, below, shapes=[shaded(window[0], window[-1])])


def solve(stage: Stage) -> Answer:
    misses = {key: _miss(stage(float(key))) for key in _OPTIONS}
    best = min(misses, key=misses.__getitem__)
    each = listed([f"{fixed(miss, 2)} with {key} months" for key, miss in misses.items()])
    why = "A short average follows the noise. A long one flattens the real swings."
    return Answer(best, f"On average the true trend is missed by {each}. {why}", float(best))


LESSON = Lesson(
    "average",
    "Averages",
    "A trend is a weighted average",
    (
        "Monthly figures jump about. To see where they are heading, replace each one by an average of the "
        "months round it, so that chance ups and downs cancel.",
        "The recipe for that average is called a filter, and its weights say how much each month counts. "
        "The Henderson filter gives most to the middle month, and a little less than nothing to the outer "
        "ones, which helps it to follow a bend.",
    ),
    "Drag the length. The shaded months, times the bars under them, add up to the big dot.",
    Number("lesson-average", "Length of the average", 13, bounds=(5, 61), step=2, whole=True, unit="months"),
    setup,
    draw,
    Question(
        "This series is made up, so we know its true trend. Which length comes closest to it?",
        _OPTIONS,
        solve,
    ),
    (
        (
            "T_{t} = w_{−h} y_{t−h} + … + w_{0} y_{t} + … + w_{h} y_{t+h}",
            "The trend T for month t, from the data y of h months on each side. The length is 2h + 1.",
        ),
        ("w_{−h} + … + w_{h} = 1", "The weights add up to one, so a flat series comes out unchanged."),
    ),
)
