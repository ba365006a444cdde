"""The Compare view's advice: a search for the filter that suits this series."""

from __future__ import annotations

from dash import html

from app.ui.panel import Panel
from app.ui.tables import table_body
from app.ui.text import Node, button, glossed, progress, remark, sets
from filters.errors import TrendlabError
from trendlab.settings.evaluation import SCORE_FROM, SCORE_TO
from trendlab.study.cache import Pending
from trendlab.study.evaluation import Evaluation, advice_of
from trendlab.tables.advice import candidates_table
from trendlab.views.advice import NO_ADVICE, PRIORITY, advice_chart, priority_of

_NOTE = (
    "Each dot is a filter that was tried. Lower is closer to the benchmark, further left sees turns "
    "sooner, and smaller has fewer false turns. The benchmark with ridge forecasts helps on most "
    "series, so others must lead it by a tenth. Candidates are ranked on the earlier vintages alone; "
    "the chart and the table show how they then did on later vintages that the choice never saw. Click "
    "a dot to add that filter."
)


def advice_panel(evaluation: Evaluation) -> Panel:
    study = evaluation.study

    def panel(title: str, body: Node = None) -> Panel:
        return Panel("advice", title, "Advice", body)

    if "advice-paused" in study.settings:
        return panel(
            "The search was cancelled", button("Search again", sets({"advice-paused": None}), "primary")
        )
    try:
        advice = advice_of(evaluation)
    except TrendlabError as error:
        return panel(NO_ADVICE, remark(str(error)))
    if isinstance(advice, Pending):
        return panel(
            "Looking for a better filter for this series",
            progress(advice, "Searching", {"advice-paused": "true"}),
        )
    dates = {
        SCORE_FROM.key: study.series.label(advice.held_out.first),
        SCORE_TO.key: study.series.label(advice.held_out.last),
    }
    body = [
        html.P(glossed(advice.verdict(priority_of(study)).detail)),
        *table_body("advice", candidates_table(evaluation, advice)),
    ]
    if any(study.settings.get(key) != date for key, date in dates.items()):
        body.append(button("Use these dates in the scoreboard", sets(dates), "quiet"))
    return Panel("advice", advice_chart(study, advice), "Advice", body, [PRIORITY], _NOTE, click="add")
