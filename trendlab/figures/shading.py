"""Reference downturns, shaded on any chart over time."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from filters.series import Series
from trendlab.data.reference import Reference
from trendlab.figures.style import Chart, shaded

_FILL = "var(--haze)"
_NAME = "downturn"
_NBER_KEY = "Shaded: US recessions, as dated by the National Bureau of Economic Research."


def with_downturns(chart: Chart, reference: Reference | None, series: Series) -> Chart:
    """A shape widens its axis, so each is cut to the dates drawn."""
    layout = chart.figure["layout"]
    axes = [name[5:] for name, each in layout.items() if name[:5] == "xaxis" and each.get("type") == "date"]
    if reference is None or not axes or not (days := _days(chart)):
        return chart
    spans, first, last = reference.downturns(series), min(days), max(days)
    strip = {**shaded(first, last, _FILL), "name": _NAME}
    cells = [{"xref": f"x{each}", "yref": f"y{each} domain"} for each in axes] if axes[1:] else [{}]
    strips = [
        {**strip, "x0": max(start, first), "x1": min(end, last), **cell}
        for cell in cells
        for start, end in spans
        if start < last and end > first
    ]
    layout = {**layout, "shapes": [*layout.get("shapes", ()), *strips]}
    key = _NBER_KEY if reference.nber else "Shaded: from each reference peak to its trough."
    return replace(chart, figure={**chart.figure, "layout": layout}, remarks=(*chart.remarks, key))


def _days(chart: Chart) -> list[str]:
    """The first and last date of each trace. Long ones give theirs in milliseconds, with gaps between."""
    days = []
    for trace in chart.figure["data"]:
        known = [x for x in trace["x"] if x is not None and x == x]
        for x in (min(known), max(known)) if known else ():
            days.append(x[:10] if isinstance(x, str) else str(np.datetime64(int(x), "ms"))[:10])
    return days
