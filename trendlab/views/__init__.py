"""One file a view: its charts, made from a study's workings. Each declares them in `PLOTS`."""

from __future__ import annotations

import difflib
import importlib
import pkgutil
from collections.abc import Mapping
from functools import cache
from typing import Any

from filters.errors import Remedy, TrendlabError
from filters.spec import check_keywords
from trendlab.engine.economy.dating import reference_of
from trendlab.engine.workings import Workings
from trendlab.figures.shading import with_downturns
from trendlab.figures.style import Chart
from trendlab.views.common import Plot


@cache
def _registry() -> dict[str, Plot]:
    modules = [importlib.import_module(each.name) for each in pkgutil.iter_modules(__path__, f"{__name__}.")]
    declaring = sorted((each for each in modules if hasattr(each, "PLOTS")), key=lambda each: each.RANK)
    return {name: plot for module in declaring for name, plot in module.PLOTS.items()}


def plots_of(study: Workings) -> dict[str, Plot]:
    """Those that this study has, in the dashboard's order."""
    return {name: plot for name, plot in _registry().items() if plot.applies(study)}


def chart_named(study: Workings, name: str, keywords: Mapping[str, Any]) -> Chart:
    plots = plots_of(study)
    if name not in plots:
        near = difflib.get_close_matches(str(name), plots, n=1)
        advice = f"Write {near[0]}" if near and name not in _registry() else f"Choose from {', '.join(plots)}"
        raise TrendlabError(
            f"This study has no plot '{str(name)[:40]}'. {advice}.", "bad-option", Remedy(advice)
        )
    if not study.runs:
        problems = (card.problem for card in study.cards if card.problem)
        raise next(problems, TrendlabError("There is no filter to plot. Give one.", "no-filter"))
    declared = {each.keyword: each for each in plots[name].settings(study)}
    check_keywords(keywords, declared)
    changes = {declared[key].key: declared[key].written(value) for key, value in keywords.items()}
    chart = plots[name].draw(study.changed(changes) if changes else study)
    return with_downturns(chart, reference_of(study), study.series)
