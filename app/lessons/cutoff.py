"""λ and band limits are cycle lengths."""

from __future__ import annotations

import numpy as np

from app.lessons.lesson import Answer, Lesson, Question, Stage, nearest, signal, weights_of
from app.lessons.pictures import FILTER, Plot, data_line, gain_plot, picture, upright
from filters.algorithms.whittaker import cutoff_for, penalty_for
from filters.methods.hp import HodrickPrescott
from trendlab.figures.style import Chart, date_axis, iso, label_at, line, value_axis
from trendlab.settings.kinds import Number
from trendlab.text.words import fixed, percent

_SLOW, _QUICK, _USUAL = 96, 18, 1600
# The middle of a long series, where even a stiff trend is clear of both ends.
_MONTHS, _SHOWN = 720, slice(264, 457)
_OPTIONS = {"3200": "3,200", "6400": "6,400", "25600": "25,600"}


def setup(penalty: float) -> dict[str, str]:
    waves = signal(
        months=_MONTHS, cycle_length=_SLOW, cycle_size=5, short_cycle_length=_QUICK, short_cycle_size=2
    )
    method = HodrickPrescott.build({"lambda": penalty})
    return {"view": "gain", **waves, "trend1": method.spec, "vintages": "120", "q": str(_MONTHS // 2)}


def draw(stage: Stage, penalty: float) -> Chart:
    scene = stage(penalty)
    series, weights, cutoff = scene.series, weights_of(scene, _MONTHS // 2), cutoff_for(penalty)
    dates = iso(series.dates[_SHOWN])
    traces = [
        data_line(dates, series.values[_SHOWN], "Two waves added") | {"mode": "lines"},
        line("Trend", dates, scene.runs[0].vintages.latest[_SHOWN], FILTER, 2.8),
    ]
    title = (
        f"λ = {fixed(penalty, 0)} is a cut-off of {fixed(cutoff, 0)} months: the trend keeps "
        f"{percent(weights.gain_at(_SLOW))} of the {_SLOW}-month wave and "
        f"{percent(weights.gain_at(_QUICK))} of the {_QUICK}-month wave"
    )
    place = {"xref": "x2", "yref": "y2 domain", "yanchor": "bottom"}
    return picture(
        title,
        scene,
        Plot(traces, date_axis(series), value_axis(scene.units, range=[92, 108])),
        gain_plot(weights, [_SLOW, _QUICK], (6, 12, 24, 60, 120, 240)),
        shapes=[upright(cutoff, "2")],
        annotations=[label_at("Cut-off", float(np.log10(cutoff)), 1, **place)],
    )


def solve(_: Stage) -> Answer:
    right = nearest(penalty_for(2 * cutoff_for(_USUAL)), _OPTIONS)
    each = "; ".join(f"{text} gives {fixed(cutoff_for(float(key)), 0)}" for key, text in _OPTIONS.items())
    why = "λ grows with the fourth power of the cut-off, so twice the length takes 16 times the λ."
    return Answer(right, f"In months, {each}. {why}", float(right))


LESSON = Lesson(
    "cutoff",
    "λ and bands",
    "λ and band limits are cycle lengths",
    (
        "The Hodrick-Prescott filter is set by a number, λ, that means little by itself. But each λ stands "
        "for a cycle length, its cut-off. Longer waves go mostly into the trend; shorter ones are mostly "
        "left out.",
        "A band-pass filter has two cut-offs, its band limits, and keeps what lies between. The OECD keeps "
        f"12 to 120 months, which is λ = {fixed(penalty_for(12), 0)} and λ = {fixed(penalty_for(120), 0)}.",
    ),
    "Drag λ, and watch the cut-off pass each wave.",
    Number("lesson-cutoff", "λ", _USUAL, bounds=(2, 1_000_000), log_scale=True),
    setup,
    draw,
    Question(
        f"λ = {_USUAL:,} puts the cut-off at {fixed(cutoff_for(_USUAL), 0)} months. Which λ doubles that?",
        _OPTIONS,
        solve,
    ),
    (
        (
            "Σ (y_{t} − T_{t})^{2} + λ Σ (T_{t+1} − 2T_{t} + T_{t−1})^{2}",
            "The trend T makes this as small as it can: distance from the data, plus λ times the bending.",
        ),
        ("G(p) = 1 / (1 + λ (2 sin(π/p))^{4})", "The gain for a wave of p months, far from both ends."),
        ("λ = (2 sin(π/p))^{−4} ≈ (p / 2π)^{4}", "The λ whose gain is one half at p months."),
    ),
)
