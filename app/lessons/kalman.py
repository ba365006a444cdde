"""The Kalman filter is the first estimate, the smoother is the final one, and HP is a special case."""

from __future__ import annotations

import numpy as np

from app.lessons.lesson import Answer, Lesson, Question, Stage, signal
from app.lessons.pictures import FILTER, Plot, data_line, picture
from filters.methods.hp import HodrickPrescott
from filters.methods.kalman import Kalman
from trendlab.figures.style import INK, Chart, colour, date_axis, iso, line, value_axis
from trendlab.settings.kinds import Number
from trendlab.study.analysis import Analysis
from trendlab.text.words import amount, fixed

_OPENING, _USUAL = 0.01, 1600
# Eight years from the middle of the series, where the smoother has settled.
_MONTHS, _SHOWN = 240, slice(60, 156)
_STIFF = 0.0001
_OPTIONS = {"smaller": "They shrink", "same": "They stay the same", "larger": "They grow"}


def setup(ratio: float) -> dict[str, str]:
    wave = signal(months=_MONTHS, cycle_length=48, cycle_size=5, noise=1.5)
    kalman = Kalman.build({"model": "smooth", "ratio": ratio})
    hp = HodrickPrescott.build({"lambda": _USUAL})
    return {"view": "trend", **wave, "trend1": kalman.spec, "trend2": hp.spec}


def draw(stage: Stage, ratio: float) -> Chart:
    scene = stage(ratio)
    series, (kalman, hp) = scene.series, (run.vintages for run in scene.runs)
    dates, first, final = iso(series.dates[_SHOWN]), kalman.first[_SHOWN], kalman.latest[_SHOWN]
    traces = [
        data_line(dates, series.values[_SHOWN]),
        line("Filter: first estimates", dates, first, colour(2), 2),
        line("Smoother: final estimates", dates, final, FILTER, 3.2),
        line(f"HP, λ = {_USUAL:,}", dates, hp.latest[_SHOWN], INK, 1.4, "dot"),
    ]
    title = (
        f"At a ratio of {ratio:.3g} the smoother is HP with λ = {fixed(1 / ratio, 0)}, and it revises the "
        f"filter's estimates by {amount(_revision(scene), 2)} on average"
    )
    return picture(title, scene, Plot(traces, date_axis(series), value_axis(scene.units, range=[88, 112])))


def _revision(scene: Analysis) -> float:
    """The mean distance from the filter to the smoother, over the years shown."""
    vintages = scene.runs[0].vintages
    return float(np.abs(vintages.latest - vintages.first)[_SHOWN].mean())


def solve(stage: Stage) -> Answer:
    before, after = _revision(stage(_OPENING)), _revision(stage(_STIFF))
    explanation = (
        f"They go from {amount(before, 2)} to {amount(after, 2)}. A stiff trend takes each turn for noise at "
        "first, and the smoother has to correct it later. That is HP's end-point problem. A fitted "
        "model asks the data for the ratio, where HP assumes it."
    )
    return Answer("larger" if after > before else "smaller", explanation, _STIFF)


LESSON = Lesson(
    "kalman",
    "Kalman filter",
    "The Kalman filter is the first estimate, and the smoother is the final one",
    (
        "Suppose that the series is a trend plus noise, and that the trend's slope takes a random step each "
        "month. The Kalman filter gives the best estimate of the trend from the data so far. The Kalman "
        "smoother gives the best estimate from all the data, later months included. The gap between them "
        "is the revision.",
        "Both depend on one number, the signal-to-noise ratio: the variance of the slope's steps over that "
        "of the noise. The Hodrick-Prescott filter is this very smoother, with the ratio fixed at 1/λ.",
    ),
    f"Drag the ratio down. At 1/{_USUAL:,}, or {1 / _USUAL:g}, the smoother lies on the dotted HP line.",
    Number("lesson-kalman", "Signal-to-noise ratio", _OPENING, bounds=(1e-5, 1), log_scale=True),
    setup,
    draw,
    Question(
        f"Cut the ratio from {_OPENING} to {_STIFF}, for a stiffer trend. What happens to the revisions?",
        _OPTIONS,
        solve,
    ),
    (
        ("y_{t} = T_{t} + ε_{t}", "Each figure is the true trend T plus noise."),
        ("T_{t} − 2T_{t−1} + T_{t−2} = ζ_{t}", "The trend's slope changes by a random step."),
        ("q = var(ζ) / var(ε) = 1/λ", "The signal-to-noise ratio, and the λ of the same HP filter."),
        ("E(T_{t} | y_{1} … y_{t})", "The filter: what is expected of the trend, from the data up to then."),
        ("E(T_{t} | y_{1} … y_{n})", "The smoother: the same, from all n figures."),
    ),
)
