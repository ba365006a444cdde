"""In the Trend view of a total or a composite: what its components add to it."""

from __future__ import annotations

from app.ui.panel import Panel
from app.ui.tables import table_body
from app.ui.text import remark
from filters.errors import TrendlabError
from trendlab.study.additivity import kind_of
from trendlab.study.analysis import Analysis
from trendlab.tables.combination import additivity_table, component_filter, contributions_table

_ROWS_IN_SIGHT = 10


def component_panels(study: Analysis) -> list[Panel]:
    """Nothing for a plain series."""
    if not (kind := kind_of(study)):
        return []
    try:
        added, sums = contributions_table(study), additivity_table(study) if kind == "sum" else None
    except TrendlabError as error:
        return [Panel("contributions", "", "Components", remark(error.text))]
    body, controls = table_body("contributions", added, _ROWS_IN_SIGHT), [component_filter(study)]
    panels = [Panel("contributions", added.finding, "Components", body, controls * (len(study.runs) > 1))]
    if sums:
        panels.append(Panel("additivity", sums.finding, "Does it add up?", table_body("additivity", sums)))
    return panels
