"""How a study shows itself in a notebook: plain HTML with no script, so it survives saving and sharing."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import tostring

import numpy as np

from trendlab.export.svg import date_ticks, line_chart, tag
from trendlab.figures.plain import VARIABLES
from trendlab.figures.style import DATA, FONT, colour, date_axis, figure, iso, line, value_axis
from trendlab.figures.trend import filled_marks
from trendlab.study.analysis import Analysis
from trendlab.text.words import amount
from trendlab.views.common import window

_STYLE = f"""
.trendlab {{ {VARIABLES} max-width: 760px; padding: 12px; font: 13px/1.4 {FONT};
  color: var(--ink); background: var(--paper); }}
.trendlab figure {{ margin: 6px 0; }}
.trendlab figure > svg {{ width: 100%; font-size: 12px; fill: var(--muted); }}
.trendlab figcaption span {{ display: inline-flex; align-items: center; gap: 5px; margin-right: 14px; }}
.trendlab tr, .trendlab td, .trendlab th {{ color: var(--ink); background: var(--paper); padding: 2px 10px; }}
"""
_LATEST = 3


def summary(study: Analysis, notes: Sequence[str], plots: Sequence[str]) -> str:
    series, shown = study.series, slice(len(study.series) - window(study), None)
    dates, runs = series.dates[shown], study.runs
    marks = filled_marks(series, series.filled, len(series) - len(dates))
    traces = [line("Data", iso(dates), series.values[shown], DATA, 1.2), *marks] * (study.question == "trend")
    traces += [line(run.label, iso(dates), run.vintages.latest[shown], colour(run.slot)) for run in runs]
    latest = range(max(len(series) - _LATEST, 0), len(series))
    rows = [("Data", series.values), *((run.label, run.vintages.latest) for run in runs)]
    table = tag(
        "table",
        tag("tr", tag("th"), *(tag("th", series.label(at)) for at in latest)),
        *(
            tag("tr", tag("th", name), *(tag("td", amount(row[at], 5)) for at in latest))
            for name, row in rows
        ),
    )
    drawn, title = figure(traces, date_axis(series), value_axis(study.units)), study.prepared.title
    parts = [
        tag("style", _STYLE),
        tag("b", f"{title}, {series.label(0)} to {series.label(-1)}"),
        line_chart(drawn, dates.astype(np.float64), date_ticks(series, len(dates)), "The estimates", 280)
        if runs
        else None,
        table,
        tag("ul", *(tag("li", note) for note in notes)) if notes else None,
        tag("small", f"study.plot(name) draws: {', '.join(plots)}."),
    ]
    return tostring(tag("div", *parts, class_="trendlab"), "unicode", method="html")
