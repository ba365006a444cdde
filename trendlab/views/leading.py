"""Does the series lead the second one?"""

from __future__ import annotations

from trendlab.economics.leading import Leading
from trendlab.figures.leading import correlation_chart, cycles_chart
from trendlab.figures.style import Chart
from trendlab.settings.economics import AGAINST, INVERT, MAX_LEAD
from trendlab.study.analysis import Analysis
from trendlab.views.common import Plot, window, years_setting


def cycles(found: Leading) -> Chart:
    return cycles_chart(found, window(found.study))


def _applies(study: Analysis) -> bool:
    return study.question == "cycle" and bool(study[AGAINST])


RANK = 45
PLOTS = {
    "lead": Plot(
        lambda study: cycles(Leading.of(study)),
        lambda study: [years_setting(study), INVERT, MAX_LEAD],
        _applies,
    ),
    "lead-correlation": Plot(
        lambda study: correlation_chart(Leading.of(study)), lambda study: [INVERT, MAX_LEAD], _applies
    ),
}
