"""Panels on demand in Compare: the first estimates, their errors over time and at turns, and the logit."""

from __future__ import annotations

from app.ui.panel import Panel
from app.ui.tables import table_body
from app.ui.text import remark
from filters.errors import TrendlabError
from trendlab.settings.evaluation import OVER_TIME
from trendlab.study.analysis import Analysis
from trendlab.tables.errors import turn_errors
from trendlab.views.common import years_setting
from trendlab.views.errors import Errors, logit_path


def error_panels(study: Analysis) -> list[Panel]:
    if not study[OVER_TIME]:
        return []
    found, panels = Errors(study), list[Panel]()
    try:
        table = turn_errors(found)
        panels += [
            Panel(
                "first-estimates", found.first_estimates(), "First estimates", controls=[years_setting(study)]
            ),
            Panel("errors", found.over_time(), "Errors over time"),
            Panel("turn-errors", table.finding, table.caption, table_body("turn-errors", table)),
        ]
        if study.question == "trend":
            panels.append(Panel("logit", logit_path(study), "Wildi's logit model"))
    except TrendlabError as error:
        panels.append(Panel("errors-refused", "", "Errors over time", remark(error.text)))
    return panels
