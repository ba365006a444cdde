"""Advice: a search for the filter that suits a series."""

from __future__ import annotations

from typing import cast

from filters.analysis.scoring.advice_result import Priority
from filters.errors import TrendlabError
from trendlab.figures.advice import frontier_chart
from trendlab.figures.style import Chart, empty
from trendlab.settings.kinds import Choice
from trendlab.study.analysis import Analysis, finished
from trendlab.study.evaluation import Evaluation, advice_of
from trendlab.views.common import Plot, remarked

PRIORITY = Choice(
    "priority",
    "What matters most",
    "balanced",
    options={"balanced": "A balance", "error": "Error", "delay": "Speed", "false_turns": "No false turns"},
)
NO_ADVICE = "No advice can be given here"


def priority_of(study: Analysis) -> Priority:
    return cast(Priority, study[PRIORITY])


def frontier(study: Analysis) -> Chart:
    try:
        advice = finished(advice_of(Evaluation.of(study)))
    except TrendlabError as error:
        return remarked(empty(NO_ADVICE), [error.text])
    return frontier_chart(advice, advice.verdict(priority_of(study)))


RANK = 50
PLOTS = {"advice": Plot(frontier, lambda study: [PRIORITY])}
