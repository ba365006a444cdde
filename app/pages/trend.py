"""Trend: what does each filter say, and what did it say then?"""

from __future__ import annotations

from dataclasses import replace

from app.pages.change import change_panels
from app.pages.common import for_each_spec, manual_turn_panels
from app.pages.gaps import trend_panels
from app.ui.panel import Panel, Player, View
from trendlab.figures.film import Film
from trendlab.figures.style import iso
from trendlab.figures.trend import direction_titles
from trendlab.study.analysis import Analysis
from trendlab.study.as_of import as_of, end_of
from trendlab.study.shock_notice import marked_in
from trendlab.views.common import years_setting
from trendlab.views.trend import film, first_final, trend

_AS_OF = (
    "Each coloured line is a filter's estimate from the data known at the date under the chart. Its "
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
    series, reels = study.series, film(study)
    ends = range(len(series) - reels.frames, len(series))

    def titled() -> Film:
        return replace(reels, texts={"trend-title": direction_titles(study.runs, ends, marked_in(study))})

    player = Player(
        iso(series.dates[ends[0] :]), list(map(series.label, ends)), max(end_of(study) - ends[0], 0), titled
    )
    controls = [years_setting(study)]
    return [
        *change_panels(study),
        Panel(
            "trend",
            trend(as_of(study)),
            "What each filter said",
            controls=controls,
            note=_AS_OF,
            player=player,
        ),
        *trend_panels(study),
        *manual_turn_panels(study),
        Panel("first-final", first_final(study), "First and final estimates", note=_FIRST_AND_FINAL),
    ]


def python(study: Analysis) -> str:
    end = end_of(study)
    if end == len(study.series) - 1:
        return "result = study.estimates"
    column = f"result = {{spec: table[{str(study.series.dates[end])!r}] for spec, table in vintages.items()}}"
    return for_each_spec("vintages", "replay") + column


VIEW = View("trend", "Trend", 10, draw, python)
