"""The Kalman filter is the first estimate, the smoother is the final one, and HP is a special case."""

from __future__ import annotations

import numpy as np

from app.lessons.lesson import Answer, Lesson, Question, Stage, signal
from app.lessons.pictures import FILTER, Plot, data_line, picture
from filters.methods.hp import HodrickPrescott
from filters.methods.kalman import Kalman
from trendlab.figures.style import INK, Chart, colour, date_axis, iso, line, value_axis
from trendlab.settings.kinds import Number
from trendlab.text.words import amount, fixed

_OPENING, _USUAL = 0.01, 1600
# Eight years from the middle of the series, where the smoother has settled.
_MONTHS, _SHOWN = 240, slice(60, 156)
_OPTIONS = {"same": "It is the same line", "smoother": "It is smoother", "later": "It turns later"}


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
        f"filter's estimates by {amount(float(np.abs(final - first).mean()), 2)} on average"
    )
    return picture(title, scene, Plot(traces, date_axis(series), value_axis(scene.units, range=[88, 112])))


def solve(stage: Stage) -> Answer:
    kalman, hp = (run.vintages for run in stage(1 / _USUAL).runs)
    apart = float(np.nanmax(np.abs(kalman.rows - hp.rows)))
    explanation = (
        f"The two differ by {apart:.6f} at most, in every vintage. Using HP with λ = {_USUAL:,} amounts to "
        f"assuming that the noise has {_USUAL:,} times the variance of the shocks to the trend's slope. A "
        "fitted model asks the data for that ratio instead."
    )
    return Answer("same" if apart < 1e-6 else "smoother", explanation, 1 / _USUAL)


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
    "Drag the ratio down, and watch the filter fall behind the smoother at each turn.",
    Number("lesson-kalman", "Signal-to-noise ratio", _OPENING, bounds=(1e-5, 1), log_scale=True),
    setup,
    draw,
    Question(
        f"At a ratio of 1/{_USUAL:,}, how does the smoother compare with the dotted HP line?", _OPTIONS, solve
    ),
    (
        ("y_{t} = T_{t} + ε_{t}", "Each figure is the true trend T plus noise."),
        ("T_{t} − 2T_{t−1} + T_{t−2} = ζ_{t}", "The trend's slope changes by a random step."),
        ("q = var(ζ) / var(ε) = 1/λ", "The signal-to-noise ratio, and the λ of the same HP filter."),
        ("E(T_{t} | y_{1} … y_{t})", "The filter: what is expected of the trend, from the data up to then."),
        ("E(T_{t} | y_{1} … y_{n})", "The smoother: the same, from all n figures."),
    ),
)
