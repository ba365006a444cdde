"""What changed: the panel that heads the Trend view after an update."""

from __future__ import annotations

from dataclasses import replace

from dash import html

from app.ui.panel import Panel
from app.ui.text import button, does, icon, sets
from filters.errors import TrendlabError
from trendlab.releases.change import is_updated
from trendlab.releases.of_series import SEEN
from trendlab.study.analysis import Analysis
from trendlab.views.change import changed

_NAME = "What changed"
_NOTE = (
    "The dashed line is the first filter's estimate from the release before, with the range that it then "
    "gave. The solid line is from the new release, and the shaded strip marks the periods that it added. "
    "Revised data is the effect of the new file cut at the old end; new data is the rest."
)


def change_panels(study: Analysis) -> list[Panel]:
    if not is_updated(study):
        return []
    if SEEN in study.settings:
        again = button("Show what the last release changed", sets({SEEN: None}), "quiet")
        return [Panel("changes", "", body=again, style="bare")]
    hide = button("Hide", sets({SEEN: "true"}), "quiet")
    try:
        chart = changed(study)
    except TrendlabError as error:
        return [Panel("changes", error.text, _NAME, hide)]
    actions = [
        button("Save the updated workspace", does("export", "workspace"), "primary"),
        button([icon("download"), "Every date (CSV)"], does("many-download", "change")),
        hide,
    ]
    body = [
        html.Ul(list(map(html.Li, chart.remarks)), className="changes"),
        html.Div(actions, className="row"),
    ]
    return [Panel("changes", replace(chart, remarks=()), _NAME, body, note=_NOTE)]
