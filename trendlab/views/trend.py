"""Trend: what does each filter say, and what did it say then?"""

from __future__ import annotations

from trendlab.figures.film import Film
from trendlab.figures.style import Chart
from trendlab.figures.trend import first_against_final, trend_chart, trend_film
from trendlab.settings.kinds import Text
from trendlab.study.analysis import Analysis
from trendlab.study.shock_notice import marked_in
from trendlab.views.common import Plot, remarked, window, years_setting

AS_OF = Text("asof", "As of", "", "The date at which the data ends. By default the latest.")


def as_of(study: Analysis) -> int:
    """The last period of the vintage on show."""
    return max(
        study.position(AS_OF.key, len(study.series) - 1), *(run.vintages.first_end for run in study.runs)
    )


def film(study: Analysis) -> Film:
    return trend_film(study.runs, study.prepared.history, window(study), study.truth)


def trend(study: Analysis) -> Chart:
    series, end = study.series, as_of(study)
    chart = trend_chart(film(study), study.runs, end, study.units, marked_in(study))
    missed = study[AS_OF] and study.position(AS_OF.key, -1) != end
    return remarked(
        chart, [f"No vintage ends at '{study[AS_OF][:40]}', so {series.label(end)} is shown."] * bool(missed)
    )


def first_final(study: Analysis) -> Chart:
    return first_against_final(study.runs, len(study.series) - window(study), study.units, study.columns)


RANK = 10
PLOTS = {
    "trend": Plot(trend, lambda study: [AS_OF, years_setting(study)]),
    "first-final": Plot(first_final, lambda study: [years_setting(study)]),
}
