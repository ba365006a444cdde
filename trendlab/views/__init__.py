"""One file a view: its charts, made from a study's analysis. Each declares them in `PLOTS`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from trendlab.figures.shading import with_downturns
from trendlab.figures.style import Chart
from trendlab.study.analysis import Analysis
from trendlab.study.reference_dates import reference_of
from trendlab.views.catalogue import chosen, declared_in, given_settings
from trendlab.views.common import Plot


def plots_of(study: Analysis) -> dict[str, Plot]:
    """The charts that this study has, in the dashboard's order."""
    return {name: plot for name, plot in declared_in(__name__, "PLOTS").items() if plot.applies(study)}


def chart_named(study: Analysis, name: str, keywords: Mapping[str, Any]) -> Chart:
    """One chart. `keywords` set its controls."""
    plot = chosen("plot", name, plots_of(study), declared_in(__name__, "PLOTS"))
    study.check_runs()
    changes = given_settings(plot.settings(study), keywords)
    chart = plot.draw(study.changed(changes) if changes else study)
    return with_downturns(chart, reference_of(study), study.series)
