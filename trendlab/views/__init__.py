"""One file a view: its charts, made from a study's analysis. Each declares them in `PLOTS`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from trendlab.figures.shading import with_downturns
from trendlab.figures.style import Chart
from trendlab.settings.as_of import AS_OF, LATER
from trendlab.study.analysis import Analysis
from trendlab.study.reference_dates import reference_of
from trendlab.views.catalogue import asked, chosen, declared_in
from trendlab.views.common import Plot, remarked


def plots_of(study: Analysis) -> dict[str, Plot]:
    """The charts that this study has, in the dashboard's order."""
    return {name: plot for name, plot in declared_in(__name__, "PLOTS").items() if plot.applies(study)}


def chart_named(study: Analysis, name: str, keywords: Mapping[str, Any]) -> Chart:
    """One chart. `keywords` set its controls; with `asof` it is that of the series cut at that date."""
    plot = chosen("plot", name, plots_of(study), declared_in(__name__, "PLOTS"))
    study, notes = asked(study, plot.settings, keywords, [AS_OF, LATER])
    chart = remarked(plot.draw(study), [note.text for note in notes])
    return with_downturns(chart, reference_of(study), study.series)
