"""Trend: what does each filter say, and what did it say then?"""

from __future__ import annotations

from trendlab.figures.film import Film
from trendlab.figures.style import Chart
from trendlab.figures.trend import first_against_final, trend_chart, trend_film
from trendlab.settings.as_of import AS_OF
from trendlab.study.analysis import Analysis
from trendlab.study.shock_notice import marked_in
from trendlab.views.common import Plot, window, years_setting


def film(study: Analysis) -> Film:
    return trend_film(study.runs, study.prepared.history, window(study), study.truth)


def trend(study: Analysis) -> Chart:
    return trend_chart(film(study), study.runs, len(study.series) - 1, study.units, marked_in(study))


def first_final(study: Analysis) -> Chart:
    return first_against_final(study.runs, len(study.series) - window(study), study.units, study.columns)


RANK = 10
PLOTS = {
    "trend": Plot(trend, lambda study: [AS_OF, years_setting(study)]),
    "first-final": Plot(first_final, lambda study: [years_setting(study)]),
}
