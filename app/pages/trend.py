"""Trend: what does each filter say, and what did it say then?"""

from __future__ import annotations

from app.pages.adjustment import adjustment_panels
from app.pages.change import change_panels
from app.pages.common import manual_turn_panels
from app.pages.components import component_panels
from app.pages.gaps import trend_panels
from app.ui.panel import Panel, View
from trendlab.study.analysis import Analysis
from trendlab.study.as_of import PastAnalysis
from trendlab.views.common import years_setting
from trendlab.views.trend import first_final, trend

_AS_OF = (
    "Each coloured line is a filter's estimate from the data known at the date under “As of”. Its "
    "dashed end is provisional: later data will still move it. Drag the slider or press play to replay "
    "history, and watch the dashed ends swing. Drag across the chart to zoom; double-click to zoom out."
)
_FIRST_AND_FINAL = (
    "The coloured line joins each period's first estimate, made when that period was the latest. The "
    "dark line is the final estimate. The gap between them is the revision. A filter with no gap is "
    "not thereby right: it may simply be late. The Compare view scores every filter against one "
    "benchmark."
)


def draw(study: Analysis) -> list[Panel]:
    return [
        # What the last release changed is news of today.
        *([] if isinstance(study, PastAnalysis) else change_panels(study)),
        *adjustment_panels(study),
        Panel("trend", trend(study), "What each filter said", controls=[years_setting(study)], note=_AS_OF),
        *component_panels(study),
        *trend_panels(study),
        *manual_turn_panels(study),
        Panel("first-final", lambda: first_final(study), "First and final estimates", note=_FIRST_AND_FINAL),
    ]


VIEW = View("trend", "Trend", 10, draw, lambda study: "result = study.estimates", follows_as_of=True)
