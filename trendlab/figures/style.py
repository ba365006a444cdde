"""The one visual language of the charts.

Figures are plain dictionaries, which are far quicker to build than Plotly's classes. Colours are the
style sheet's variables; the browser fills them in, so a figure is the same in light and dark.
"""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from filters.series import Dates, Floats, Series
from trendlab.study.cards import Run

Trace: TypeAlias = dict[str, Any]
Figure: TypeAlias = dict[str, Any]

INK, MUTED, DATA, GRID = "var(--ink)", "var(--muted)", "var(--data)", "var(--grid)"
PAPER, SHADE, WARNING = "var(--paper)", "var(--shade)", "var(--warning)"
FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"
# In the order of the markers in the style sheet. Triangles are kept for peaks and troughs.
_SYMBOLS = ("circle", "square", "diamond", "bowtie", "hourglass", "cross", "x", "star")
_DATE_FORMATS = {"M": "%b %Y", "Q": "%Y Q%q", "A": "%Y", "W": "%e %b %Y", "D": "%e %b %Y"}


@dataclass(frozen=True)
class Chart:
    """A figure and the finding that it shows."""

    title: str
    figure: Figure
    height: int | str = 380
    #: What its reader must also be told, such as why a filter is absent.
    remarks: tuple[str, ...] = ()


def colour(slot: int) -> str:
    return f"var(--slot-{slot})"


def tint(slot: int) -> str:
    """The colour, faint enough to fill an area."""
    return f"var(--tint-{slot})"


def symbol(slot: int) -> str:
    return _SYMBOLS[slot - 1]


def plain(text: str) -> str:
    """Text that Plotly must not read as markup, or as a template to fill in."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def shortened(text: str, limit: int = 48) -> str:
    return text if len(text) <= limit else f"{text[: limit - 1]}…"


def iso(dates: Dates) -> list[str]:
    return list(dates.astype(str).tolist())


def line(
    name: str, x: Any, y: Any, shade: str, width: float = 2.0, dash: str = "solid", **extra: Any
) -> Trace:
    """`name` is also the column's heading when the chart's numbers are downloaded."""
    stroke = {"color": shade, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "name": plain(name), "x": x, "y": y, "line": stroke, **extra}


def run_line(run: Run, x: Any, y: Any, markers: int = 8, **extra: Any) -> Trace:
    """A filter's line, with a few of its markers so that colour is never the only sign. 0 marks all."""
    marker = {"symbol": symbol(run.slot), "size": 7, "color": colour(run.slot), "maxdisplayed": markers}
    shared = {"mode": "lines+markers", "marker": marker, "legendgroup": str(run.slot)}
    return line(run.label, x, y, colour(run.slot), **{"width": 2.2, **shared, **extra})


def dated_line(run: Run, x: Any, y: Any, width: float = 2.2, dash: str = "solid") -> Trace:
    """A filter's line over time, where markers would look like turns. `end_mark` names it."""
    return line(run.label, x, y, colour(run.slot), width, dash, legendgroup=str(run.slot), showlegend=False)


def end_mark(run: Run, x: Any, y: Any) -> Trace:
    """The filter's marker on the last value of its `dated_line`, and its entry in the legend."""
    last = np.flatnonzero(np.isfinite(y))[-1:].tolist()
    mark = run_line(run, [x[at] for at in last], np.asarray(y)[last], 0, hoverinfo="skip", cliponaxis=False)
    mark["marker"]["size"] = 10
    return mark


def band(name: str, x: Any, lower: Any, upper: Any, fill: str) -> list[Trace]:
    return [
        line(f"{name}, lower", x, lower, fill, 0, showlegend=False),
        line(f"{name}, upper", x, upper, fill, 0, showlegend=False, fill="tonexty", fillcolor=fill),
    ]


def joined(pieces: Floats) -> Floats:
    """Rows end to end with a gap after each: one trace draws far faster than hundreds."""
    return np.column_stack([pieces, np.full(len(pieces), np.nan)]).ravel()


def axis(title: str = "", **extra: Any) -> dict[str, Any]:
    return {
        "title": {"text": plain(shortened(title)), "standoff": 6, "font": {"size": 12, "color": MUTED}},
        "gridcolor": GRID,
        "linecolor": GRID,
        "zerolinecolor": DATA,
        "zeroline": False,
        "tickfont": {"size": 12, "color": MUTED},
        "separatethousands": True,
        "exponentformat": "none",
        **extra,
    }


def value_axis(title: str, **extra: Any) -> dict[str, Any]:
    return axis(
        title, **{"hoverformat": ",.6~r", "ticklabelstandoff": 4, "automargin": True, "nticks": 7, **extra}
    )


def date_axis(series: Series, title: str = "", **extra: Any) -> dict[str, Any]:
    shared = {"type": "date", "hoverformat": _DATE_FORMATS[series.calendar.written_as], "showgrid": False}
    return axis(
        title, **{**shared, "showline": True, "ticks": "outside", "tickcolor": GRID, "tickangle": 0, **extra}
    )


def figure(traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], **extra: Any) -> Figure:
    layout = {
        "xaxis": x,
        "yaxis": y,
        "font": {"family": FONT, "size": 13, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "margin": {"l": 64, "r": 14, "t": 36, "b": 46},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "tracegroupgap": 0,
            "traceorder": "normal",
        },
        "showlegend": True,
        "hovermode": "x unified",
        "hoverlabel": {"bgcolor": PAPER, "bordercolor": DATA, "font": {"color": INK}, "namelength": -1},
        **extra,
    }
    return {"data": list(traces), "layout": layout}


def empty(title: str, height: int | str = 120) -> Chart:
    """Stands in for a chart that cannot be drawn; the title says why."""
    return Chart(title, figure([], {"visible": False}, {"visible": False}), height)


def label_at(text: str, x: Any, y: Any, **extra: Any) -> dict[str, Any]:
    return {
        "text": plain(text),
        "x": x,
        "y": y,
        "showarrow": False,
        "font": {"size": 12, "color": MUTED},
        **extra,
    }


def level_line(level: float) -> dict[str, Any]:
    """Across the whole chart, behind the lines."""
    place = {"xref": "paper", "x0": 0, "x1": 1, "y0": level, "y1": level}
    return {"type": "line", **place, "line": {"color": DATA, "width": 1}, "layer": "below"}


def shaded(start: Any, end: Any, fill: str = SHADE) -> dict[str, Any]:
    """A strip of the chart's whole height, behind the lines."""
    place = {"x0": start, "x1": end, "y0": 0, "y1": 1, "yref": "paper"}
    return {"type": "rect", **place, "fillcolor": fill, "line": {"width": 0}, "layer": "below"}


def small_multiples(
    title: str,
    cells: Sequence[tuple[str, Sequence[Trace]]],
    x: dict[str, Any],
    y: dict[str, Any],
    columns: int,
    cell_height: int = 270,
    **extra: Any,
) -> Chart:
    """Named cells on the same axes. Only a trace with `showlegend` set enters the legend."""
    rows = math.ceil(len(cells) / columns)
    columns = math.ceil(len(cells) / rows)
    above, below = 30, 52 if x["title"]["text"] else 40
    total = rows * cell_height
    overflow = "hide past domain" if columns > 1 else "hide past div"
    traces, axes, names = [], {}, []
    for index, (name, cell) in enumerate(cells):
        row, column = divmod(index, columns)
        suffix = str(index + 1) if index else ""
        left, top = column * 1.03 / columns, 1 - (row * cell_height + above) / total
        across = [left, min(left + 1.03 / columns - 0.03, 1)]
        down = [1 - ((row + 1) * cell_height - below) / total, top]
        axes[f"xaxis{suffix}"] = {
            **x,
            "domain": across,
            "ticklabeloverflow": overflow if x.get("type") == "date" else "allow",
            "anchor": f"y{suffix}",
            "matches": "x" if index else None,
        }
        hidden = {"showticklabels": False, "title": {"text": ""}} if column else {}
        shared = {"domain": down, "anchor": f"x{suffix}", "matches": "y" if index else None}
        axes[f"yaxis{suffix}"] = {**y, **shared, **hidden}
        traces += [
            {"showlegend": False, **trace, "xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in cell
        ]
        place = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom", "yshift": 3}
        names.append(label_at(name, left, top, **place, font={"size": 13, "color": INK, "weight": 600}))
    keyed = any(trace["showlegend"] for trace in traces)
    margin = {"l": 76, "r": 14, "t": 30 * keyed, "b": 0}
    drawn = figure(
        traces, x, y, **{"annotations": names, "margin": margin, "showlegend": keyed, **axes, **extra}
    )
    drawn["layout"]["legend"].update(y=1, itemclick=False, itemdoubleclick=False)
    return Chart(title, drawn, total + margin["t"])


def key(name: str, shade: str = MUTED, **style: Any) -> Trace:
    """A legend entry without data, for a line style that every cell shares."""
    return line(name, [None], [None], shade, **{"showlegend": True, "hoverinfo": "skip", **style})
