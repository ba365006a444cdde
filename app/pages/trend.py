"""Trend: what does each filter say, and what did it say then?"""

from __future__ import annotations

from dataclasses import replace

from app.pages.common import for_each_spec, manual_turn_panels, window, years_control
from app.ui.panel import Panel, Player, View
from filters.core.history import History
from trendlab.engine.workings import Study
from trendlab.figures.film import Film
from trendlab.figures.style import iso
from trendlab.figures.trend import (
    direction_titles,
    filled_marks,
    first_against_final,
    trend_chart,
    trend_film,
)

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


def _as_of(study: Study) -> int:
    return max(study.position("asof", len(study.series) - 1), *(run.vintages.first_end for run in study.runs))


def draw(study: Study) -> list[Panel]:
    series, runs, shown = study.series, study.runs, window(study)
    film = trend_film(runs, study.subject.published or History(series), shown, study.truth)
    ends = range(len(series) - film.frames, len(series))
    end = _as_of(study)

    def titled() -> Film:
        return replace(film, texts={"trend-title": direction_titles(runs, ends)})

    player = Player(iso(series.dates[ends[0] :]), [series.label(at) for at in ends], end - ends[0], titled)
    marks = (
        filled_marks(series, study.subject.dataset.filled, len(series) - shown)
        if study.question == "trend"
        else []
    )
    chart = trend_chart(film, runs, end, study.units, marks)
    revisions = first_against_final(runs, len(series) - shown, study.units, study.columns)
    return [
        Panel(
            "trend",
            chart,
            "What each filter said",
            controls=[years_control(study)],
            note=_AS_OF,
            player=player,
        ),
        *manual_turn_panels(study),
        Panel("first-final", revisions, "First and final estimates", note=_FIRST_AND_FINAL),
    ]


def python(study: Study) -> str:
    date = str(study.series.dates[_as_of(study)])
    column = f"result = pd.DataFrame({{spec: table[{date!r}] for spec, table in vintages.items()}})\n"
    return for_each_spec("vintages", "replay") + column


VIEW = View("trend", "Trend", 10, draw, python)
