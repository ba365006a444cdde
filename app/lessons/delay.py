"""The end of the series: why delay appears."""

from __future__ import annotations

import numpy as np

from app.lessons.lesson import Answer, Lesson, Question, Stage, nearest, signal, weights_of
from app.lessons.pictures import FILTER, Plot, bars, data_line, month_axis, picture, share_axis, upright
from filters.core.weights import Weights
from filters.methods.henderson import Henderson
from trendlab.figures.style import WARNING, Chart, axis, line, shaded, value_axis
from trendlab.settings.kinds import Number
from trendlab.text.words import counted, fixed

_WAVE, _HALF = 36, 6
_SHOWN = np.arange(27, 76)
_OPTIONS = {"0": "On time", "3": "3 months late", "6": "6 months late"}


def setup(known: float) -> dict[str, str]:
    series = signal(cycle_length=_WAVE, cycle_size=5)
    return {"view": "gain", **series, "trend1": "moving-average:length=13,centred=true", "q": f"{known:g}"}


def _delay(weights: Weights) -> float:
    return round(weights.delay_at(_WAVE), 1)


def _months(count: float) -> str:
    return counted(count, "month", 0 if count.is_integer() else 1)


def draw(stage: Stage, known: float) -> Chart:
    scene, q = stage(known), int(known)
    weights, months, wave = weights_of(scene, q), _SHOWN - _SHOWN[0], scene.series.values[_SHOWN]
    delay, peak = _delay(weights), int(wave.argmax())
    traces = [
        data_line(months, wave),
        line("Trend at the time", months, scene.runs[0].vintages.at_age(q)[_SHOWN], FILTER, 2.8),
    ]
    lags = axis(
        "Months before (−) or after (+) the one estimated", range=[-6.6, 6.6], dtick=2, showgrid=False
    )
    below = Plot([bars("Weight", weights.lags, weights.values)], lags, share_axis("Weight", 0, 0.2, 0.1))
    late = shaded(peak, peak + delay, WARNING) | {"yref": "y domain"}
    outcome = f"lean on the past, and the peak shows {_months(delay)} late"
    title = (
        f"With {counted(q, 'later month') if q else 'no later month'} known, the weights "
        f"{outcome if delay else 'are balanced, and the peak shows on time'}"
    )
    main = Plot(traces, month_axis(), value_axis(scene.units, range=[94, 106]))
    return picture(title, scene, main, below, shapes=[late, upright(peak), upright(0, "2")])


def solve(stage: Stage) -> Answer:
    scene = stage(0)
    delay = _delay(weights_of(scene, 0))
    quicker = _delay(Henderson().resolved(scene.series).end_filter(0))
    explanation = (
        f"Only this month and the {_HALF} before it are left, and their middle lies {_months(delay)} back. "
        f"Henderson's end filter cuts the delay to {fixed(quicker)} months by leaning on the newest figures, "
        "at the price of more noise."
    )
    return Answer(nearest(delay, _OPTIONS), explanation, 0)


LESSON = Lesson(
    "delay",
    "Delay",
    "At the end of the series, the trend runs late",
    (
        "A 13-month average needs six months from the future. For the latest months, the ones that everyone "
        "asks about, those figures do not exist yet.",
        "So an end filter has to make do with the past. Its weights are lopsided, and what it describes is "
        "a little out of date. That is the delay. This filter is a plain average of the months that it has.",
    ),
    "Drag the slider left to take the future away, a month at a time.",
    Number("lesson-delay", "Later months known", _HALF, bounds=(0, _HALF), whole=True),
    setup,
    draw,
    Question("With no later month known, when does the trend show the peak?", _OPTIONS, solve),
    (
        (
            "T_{t} = (y_{t−6} + … + y_{t+q}) / (7 + q)",
            "The plain average for month t when only q later months are known.",
        ),
        (
            "delay ≈ −Σ j w_{j} = (6 − q) / 2",
            "A slow wave is delayed by the distance back to the point where the weights balance.",
        ),
    ),
)
