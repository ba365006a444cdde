"""Panels for the cycle question: the trends beneath the gaps, their reliability and their range."""

from __future__ import annotations

from app.pages.reference_controls import reference_menu
from app.ui.notices import remedy_button
from app.ui.panel import Panel
from app.ui.tables import table_body
from app.ui.text import Node, message, remark
from filters.errors import TrendlabError
from trendlab.economics.gaps import Gaps, Spread
from trendlab.settings.economics import PROVISIONAL
from trendlab.settings.kinds import Switch
from trendlab.study.analysis import Analysis
from trendlab.tables.gaps import reliability
from trendlab.views.gaps import ESTIMATES, gap_range, has_range, has_trends, trends

RANGE = Switch("gap-range", "Range across the filters", False)
_TRENDS_NOTE = (
    "Each coloured line is the series less that filter's cycle, from the whole series: for GDP, its idea of "
    "potential output. The cycles above are the distances from these lines to the data."
)
_RELIABILITY_NOTE = (
    "Orphanides and van Norden's measures. Each filter's first estimates are set against its own final "
    "ones, over the same dates. Where releases are known, the data's part is what today's figures for the "
    "same periods would have changed in the first estimate, and the filter's part is what later periods "
    "then changed. The parts can offset each other, so they do not add up."
)
_RANGE_NOTE = (
    "The band runs from the lowest gap to the highest. It shows how much the choice of filter matters, and "
    "is no confidence interval: the filters may all be wrong together."
)


def trend_panels(study: Analysis) -> list[Panel]:
    if not has_trends(study):
        return []
    return [
        Panel(
            "trend-over-data",
            trends(study),
            "The trends beneath",
            None,
            [reference_menu(study)],
            _TRENDS_NOTE,
        )
    ]


def reliability_panels(study: Analysis) -> list[Panel]:
    if study.question != "cycle":
        return []
    try:
        title, body = _reliability(study)
    except TrendlabError as error:
        title, body = (
            "The reliability of these gaps cannot be told",
            [message(str(error), remedy_button(error.remedy))],
        )
    controls = [PROVISIONAL, *[RANGE] * has_range(study)]
    panels = [Panel("reliability", title, "Gap reliability", body, controls, _RELIABILITY_NOTE)]
    if has_range(study) and study[RANGE]:
        panels.append(
            Panel("gap-range", gap_range(study), "Range across the filters", None, [ESTIMATES], _RANGE_NOTE)
        )
    return panels


def is_reliability_known(study: Analysis) -> bool:
    try:
        return bool(Gaps(study).rows)
    except TrendlabError:
        return False


def _reliability(study: Analysis) -> tuple[str, list[Node]]:
    table, spread = reliability(study), Spread.of(study) if not study[RANGE] else None
    across = spread and remark(f"{spread.finding}. {spread.record}")
    return table.finding, [*table_body("reliability", table), across]
