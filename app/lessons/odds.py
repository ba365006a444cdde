"""The odds of a turn, and the price of calling it early."""

from __future__ import annotations

import numpy as np

from app.lessons.lesson import Answer, Lesson, Question, Stage
from app.lessons.pictures import FILTER, Plot, dots, picture
from filters.analysis.turns.turning import PEAK
from trendlab.figures.odds import calls_title, record_sentence
from trendlab.figures.style import INK, MUTED, Chart, colour, date_axis, iso, line, value_axis
from trendlab.settings.kinds import Number
from trendlab.text.words import counted, fixed
from trendlab.views.odds import THRESHOLD, OddsView

_EAGER, _WARY = 50, 90
_OPTIONS = {
    "free": "Turns are seen sooner, at no cost",
    "trade": "Turns are seen sooner, with more false turns",
    "same": "Nothing changes",
}


def setup(threshold: float) -> dict[str, str]:
    chosen = {
        "series": "us-housing-starts",
        "end": "2013-12",
        "vintages": "132",
        THRESHOLD.key: f"{threshold:.0f}",
    }
    return {"view": "turns", **chosen, "trend1": "henderson"}


def draw(stage: Stage, threshold: float) -> Chart:
    scene = stage(threshold)
    record, series = OddsView(scene).record, scene.series
    odds, first = record.odds, int(record.odds.ends[0])
    dates, trend, at = series.dates, record.final.latest, first + np.flatnonzero(record.turns[first:])
    match = record.matched(threshold / 100)
    false = match.false_turns(record.settled)
    called, peaks = match.tracks.first_seen[false], match.tracks.kinds[false] == PEAK
    heights = np.where(peaks, odds.peak[called - first], -odds.trough[called - first])
    shown = iso(dates[first:])
    above = [
        line("Trend", shown, trend[first:], FILTER, 2.8),
        dots("Turn", iso(dates[at]), trend[at], INK),
    ]
    below = [
        line("Odds of a peak", shown, 100 * odds.peak, FILTER, 1.6),
        line("Odds of a trough, drawn downwards", shown, -100 * odds.trough, MUTED, 1.6),
        *(
            line("Your level", shown[:: len(shown) - 1], [side * threshold] * 2, INK, 1, "dot")
            for side in (1, -1)
        ),
        dots("False turn", iso(dates[called]), 100 * heights, colour(2), showlegend=True),
    ]
    ticks = {"tickvals": [-100, 0, 100], "ticktext": ["Trough", "0%", "Peak"]}
    return picture(
        calls_title(record.calls(threshold / 100), series.unit) + f", {len(false)} in all" * bool(len(false)),
        scene,
        Plot(above, date_axis(series, range=[shown[0], shown[-1]]), value_axis(scene.units)),
        Plot(
            below,
            date_axis(series, range=[shown[0], shown[-1]]),
            value_axis("Odds", range=[-108, 108], **ticks),
        ),
    )


def solve(stage: Stage) -> Answer:
    record = OddsView(stage(_WARY)).record
    eager, wary = record.calls(_EAGER / 100), record.calls(_WARY / 100)
    right = (
        "same" if eager.delay >= wary.delay else "trade" if eager.false_a_year > wary.false_a_year else "free"
    )
    explanation = (
        f"At {_WARY}% a turn was first seen after {counted(wary.delay, 'month', 1)}, with {wary.missed} of "
        f"{wary.turns} missed and {fixed(wary.false_a_year, 2)} false turns a year. At {_EAGER}% it took "
        f"{fixed(eager.delay)}, with {eager.missed} missed and {fixed(eager.false_a_year, 2)} false turns a "
        f"year. The odds can be checked too. {record_sentence(record.reliability('turn'))}."
    )
    return Answer(right, explanation, _EAGER)


LESSON = Lesson(
    "odds",
    "Odds",
    "Has it turned? The honest answer is odds",
    (
        "Whether the trend has just peaked depends on figures that are still to come. So imagine hundreds of "
        "likely futures, draw the final trend for each, and count those with a peak in the last six months. "
        "That share is the odds.",
        "Odds of 80% should come true four times in five, and fail once. To announce a turn you must pick "
        "the odds that are good enough. The picture shows US housing starts through a boom and a bust.",
    ),
    "Drag the level at which a turn is called, and watch the dotted lines.",
    Number("lesson-odds", "Call a turn at odds of", _WARY, bounds=(30, 95), step=5, whole=True, unit="%"),
    setup,
    draw,
    Question(f"You call turns at odds of {_EAGER}% instead of {_WARY}%. What happens?", _OPTIONS, solve),
    (
        (
            "p_{t} = (futures with a peak in t−5 … t) / (all futures)",
            "The odds at month t. Each future is a forecast plus surprises drawn from the series' own past.",
        ),
        (
            "B = mean of (p_{t} − o_{t})^{2}",
            "The Brier score, which judges odds: o is 1 if the thing happened and 0 if not. Lower is better.",
        ),
    ),
)
