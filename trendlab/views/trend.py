"""Trend: what does each filter say, and what did it say then?"""

from __future__ import annotations

import numpy as np

from filters.analysis.turns.direction import real_time_directions
from trendlab.figures.style import Chart
from trendlab.figures.trend import first_against_final, trend_chart
from trendlab.settings.as_of import AS_OF
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.study.sequel import Sequel
from trendlab.study.shock_notice import marked_in
from trendlab.text.words import listed, preposition, sentence, spelled
from trendlab.views.common import Plot, remarked, window, years_setting
from trendlab.views.position import Position

_POINTING = {1.0: "pointed up", -1.0: "pointed down", 0.0: "lay flat"}
_HIDDEN = {"shock": "a shock", "seasons": "seasonal swings"}


def trend(study: Analysis) -> Chart:
    sequel = Sequel.of(study)
    chart = trend_chart(
        _title(study), study.runs, study.series, window(study), study.units, study.truth, sequel
    )
    return remarked(chart, sequel.remarks if sequel else [])


def _title(study: Analysis) -> str:
    """The first filter's verdict, as on the series' tile and Brief, and then where the lines point."""
    series, question, first = study.series, study.question, study.runs[0]
    if len(series) - 1 in marked_in(study):
        return f"{series.label(-1)} is marked as a shock, so no filter measured a direction"
    position = Position.of(study, first)
    verdict, by = position.verdict, f", by {first.label}" * (len(study.runs) > 1)
    if verdict.withheld:
        claim = f"{_HIDDEN[verdict.withheld]} hid the {question}'s direction"
    elif verdict.kind == "unknown" and not (verdict.facts.combined and verdict.odds is None):
        claim = f"it was too early to tell where the {question} was heading{by}"
    else:
        state = "in " * (verdict.kind == "ripple" and not verdict.direction) + position.direction
        claim = f"the {question} was {state}{by}"
    return f"{sentence(preposition(series.frequency))} {series.label(-1)} {claim}; {_pointing(study.runs)}"


def _pointing(runs: list[Run]) -> str:
    """Which way the newest estimates point, which is a fact about the chart and no claim."""
    groups: dict[str, list[str]] = {}
    for run in runs:
        move = np.nan if run.vintages.blank_end else float(real_time_directions(run.vintages)[-1])
        way = _POINTING.get(move, "had no estimate yet")
        way += " by successive first estimates" * (run.method.gives_up_level and move in _POINTING)
        groups.setdefault(way, []).append(run.label)
    if len(groups) == 1:
        who = {1: "the line", 2: "both lines"}.get(len(runs), f"all {spelled(len(runs))} lines")
        return f"{who} {next(iter(groups))}"
    ranked = sorted(groups.items(), key=lambda group: -len(group[1]))
    return listed(
        [f"{spelled(len(who))} lines {way}" if who[1:] else f"{who[0]} {way}" for way, who in ranked]
    )


def first_final(study: Analysis) -> Chart:
    return first_against_final(study.runs, len(study.series) - window(study), study.units, study.columns)


RANK = 10
PLOTS = {
    "trend": Plot(trend, lambda study: [AS_OF, years_setting(study)]),
    "first-final": Plot(first_final, lambda study: [years_setting(study)]),
}
