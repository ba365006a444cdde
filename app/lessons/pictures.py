"""The parts that the lessons' pictures share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from filters.core.weights import Weights
from trendlab.figures.style import (
    DATA,
    INK,
    PAPER,
    Chart,
    Trace,
    axis,
    colour,
    figure,
    label_at,
    line,
    value_axis,
)
from trendlab.study.analysis import Analysis
from trendlab.text.words import percent

FILTER = colour(1)


@dataclass(frozen=True)
class Plot:
    traces: Sequence[Trace]
    x: dict[str, Any]
    y: dict[str, Any]


def picture(title: str, scene: Analysis, main: Plot, below: Plot | None = None, **layout: Any) -> Chart:
    """One plot, or one with the reason for it underneath. Low enough to share a phone with its slider."""
    narrow = scene.width < 600
    traces, x, y = list(main.traces), main.x, main.y
    if below:
        traces += [{"showlegend": False, **trace, "xaxis": "x2", "yaxis": "y2"} for trace in below.traces]
        y = {**y, "domain": [0.47 if narrow else 0.43, 1]}
        layout |= {"xaxis2": {**below.x, "anchor": "y2"}, "yaxis2": {**below.y, "domain": [0, 0.3]}}
    margin = {"l": 56, "r": 14, "t": 52 if narrow else 34, "b": 46}
    drawn = figure(traces, x, y, margin=margin, dragmode=False, **layout)
    drawn["layout"]["legend"].update(traceorder="normal", font={"size": 12 if narrow else 13})
    return Chart(title, drawn, 440 if narrow else "clamp(330px, 100vh - 320px, 560px)")


def data_line(x: Any, y: Any, name: str = "Data") -> Trace:
    return line(name, x, y, DATA, 1.3, mode="lines+markers", marker={"size": 4, "color": DATA})


def truth_line(x: Any, y: Any) -> Trace:
    return line("True trend", x, y, INK, 1.4, "dot")


def dots(name: str, x: Any, y: Any, shade: str = FILTER, **extra: Any) -> Trace:
    marker = {"size": 11, "color": shade, "line": {"color": PAPER, "width": 1.5}}
    return line(name, x, y, shade, **{"mode": "markers", "marker": marker, "cliponaxis": False, **extra})


def bars(name: str, x: Any, y: Any, shade: str = FILTER, **extra: Any) -> Trace:
    return {"type": "bar", "name": name, "x": x, "y": y, "marker": {"color": shade}, **extra}


def month_axis(**extra: Any) -> dict[str, Any]:
    return axis("Month", showgrid=False, showline=True, dtick=12, **extra)


def share_axis(title: str, low: float, high: float, step: float) -> dict[str, Any]:
    return value_axis(
        title, range=[low, high], dtick=step, tickformat=".0%", hoverformat=".1%", zeroline=True
    )


def gain_plot(weights: Weights, waves: Sequence[float], ticks: Sequence[int], whole: bool = True) -> Plot:
    """The gain between the outer `ticks`, with a dot for each wave. Unless `whole`, it ends at the quickest.

    Long cycles are on the left, as in the Gain and phase view.
    """
    lengths = np.geomspace(ticks[0] if whole else min(waves), ticks[-1], 160)
    gains = [weights.gain_at(wave) for wave in waves]
    labels = list(map(percent, gains))
    traces = [
        line("Gain", lengths, weights.gain(2 * np.pi / lengths), FILTER),
        dots(
            "Gain of the wave", list(waves), gains, mode="markers+text", text=labels, textposition="top right"
        ),
    ]
    span = np.log10([ticks[-1], ticks[0]]).tolist()
    x = axis(
        "Length of the wave (months), slow to quick",
        type="log",
        range=span,
        tickvals=list(ticks),
        hoverformat=".1f",
    )
    return Plot(traces, {**x, "ticktext": list(map(str, ticks))}, share_axis("Gain", -0.05, 1.3, 0.5))


def upright(x: Any, plot: str = "") -> dict[str, Any]:
    """A thin line up a plot: "" for the main one, "2" for that below."""
    place = {"x0": x, "x1": x, "xref": f"x{plot}", "y0": 0, "y1": 1, "yref": f"y{plot} domain"}
    return {"type": "line", **place, "line": {"color": INK, "width": 1, "dash": "dot"}}


def caption(text: str, x: Any, **extra: Any) -> Mapping[str, Any]:
    """A label along the top of the main plot."""
    return label_at(text, x, 1, **{"yref": "y domain", "yanchor": "top", **extra})
