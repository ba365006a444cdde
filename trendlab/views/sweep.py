"""A sweep: what does each value of a parameter buy, and at what price?"""

from __future__ import annotations

from collections.abc import Callable

from trendlab.figures.style import Chart
from trendlab.figures.sweep import sweep_chart, trade_off_chart
from trendlab.study.analysis import Analysis, finished
from trendlab.study.sweep import Sweep, Swept, sweep_settings
from trendlab.views.common import Plot, remarked


def _plot(chart: Callable[[Swept], Chart]) -> Plot:
    def draw(study: Analysis) -> Chart:
        swept = finished(Sweep.of(study).scored(), "The sweep")
        return remarked(chart(swept), [note.text for note in swept.notes])

    return Plot(draw, sweep_settings)


RANK = 55
PLOTS = {"sweep": _plot(sweep_chart), "trade-off": _plot(trade_off_chart)}
