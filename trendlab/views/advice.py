"""Advice: a search for the filter that suits a series."""

from __future__ import annotations

from typing import cast

from filters.analysis.scoring.advice_result import Advice, Priority
from filters.errors import TrendlabError
from filters.spec import parse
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


def specs_in_use(study: Analysis, advice: Advice) -> dict[str, str]:
    """For each candidate that is one of the study's filters already, that filter's spec as it was given."""
    fitted = Evaluation(study, study.series, {}).fitted
    own = [
        (fitted(parse(card.spec)), card.spec) for card in study.filters if card.method and not card.problem
    ]
    families = {method.name for method, _ in own}
    tried = ((each.spec, fitted(parse(each.spec))) for each in advice.candidates if each.family in families)
    return {spec: given for spec, method in tried for each, given in own if each == method}


def advice_chart(study: Analysis, advice: Advice) -> Chart:
    return frontier_chart(advice, advice.verdict(priority_of(study)), specs_in_use(study, advice))


def frontier(study: Analysis) -> Chart:
    try:
        advice = finished(advice_of(Evaluation.of(study)))
    except TrendlabError as error:
        return remarked(empty(NO_ADVICE), [error.text])
    return advice_chart(study, advice)


RANK = 50
PLOTS = {"advice": Plot(frontier, lambda study: [PRIORITY])}
