"""The filters' weights: at one age, at every age, and with handles to drag."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from filters.core.weights import Weights
from filters.series import Series
from trendlab.figures.response import Response, steady_range
from trendlab.figures.style import (
    INK,
    Chart,
    axis,
    colour,
    figure,
    key,
    line,
    plain,
    run_line,
    small_multiples,
    value_axis,
)
from trendlab.study.cards import Run
from trendlab.text.words import fixed


def weights_chart(responses: Sequence[Response], series: Series, final: bool = False) -> Chart:
    """`final` says that the weights are the final filters'."""
    traces = [
        run_line(item.run, item.weights.lags, item.weights.values, 0 if len(item.weights.values) < 60 else 30)
        for item in responses
    ]
    x = _lag_axis([item.weights for item in responses], series)
    newest = [float(item.weights.values[-1]) if item.weights.last == item.q else 0.0 for item in responses]
    most = int(np.argmax(np.abs(newest)))
    title = (
        f"{responses[most].run.label} leans most on the newest observation, with a weight of "
        f"{fixed(newest[most], 2)}"
    )
    if len(responses) == 1:
        title = f"{responses[0].run.label} gives the newest observation a weight of {fixed(newest[0], 2)}"
    if not any(newest):
        title = "These filters are final by now: they no longer use the newest observation"
    if final:
        own = [float(item.weights.values[item.weights.lags == 0].sum()) for item in responses]
        most = int(np.argmax(np.abs(own)))
        title = f"{responses[most].run.label} gives the period estimated a weight of {fixed(own[most], 2)}"
        title += ", the most of these" * (len(responses) > 1)
    y = value_axis("Weight", range=steady_range(traces), zeroline=True, hoverformat=".4f")
    return Chart(title, figure(traces, x, y), 360)


def _lag_axis(filters: Sequence[Weights], series: Series) -> dict[str, Any]:
    """Long tails of tiny weights are drawn, but start out of sight."""
    large = [each.lags[np.abs(each.values) >= 0.04 * np.abs(each.values).max()] for each in filters]
    back, ahead = -min(int(lags[0]) for lags in large), max(0, *(int(lags[-1]) for lags in large))
    # Round limits seldom move while a slider does.
    step = 2 ** max(int(np.log2(max(back + ahead, 1))) - 1, 0)
    span = [-step * math.ceil(back / step) - 1.5, step * math.ceil(ahead / step) + 1.5]
    return axis(
        f"{series.unit.capitalize()}s from the one estimated", range=span, zeroline=True, tickformat="d"
    )


def draggable_chart(
    responses: Sequence[Response], series: Series, editable: list[dict[str, Any]], final: bool
) -> Chart:
    """The weights that may be dragged, as bars with room to move in, and their end filters."""
    own = [item for item in responses if item.run.slot in {each["slot"] for each in editable}]
    chart = weights_chart(own, series, final)
    bars = [
        {
            "type": "bar",
            "name": plain(f"{item.run.label}, final filter"),
            "x": item.final.lags,
            "y": item.final.values,
            "width": 0.35,
            "marker": {"color": colour(item.run.slot), "opacity": 0.35},
        }
        for item in own
    ]
    lags = np.concatenate([item.final.lags for item in own])
    drawn = np.concatenate([*(item.final.values for item in own), *(item.weights.values for item in own)])
    room, layout = 0.4 * np.abs(drawn).max(), chart.figure["layout"]
    across = [
        min(layout["xaxis"]["range"][0], lags.min() - 1),
        max(layout["xaxis"]["range"][1], lags.max() + 1),
    ]
    axes = {
        "xaxis": {**layout["xaxis"], "range": across, "fixedrange": True},
        "yaxis": {
            **layout["yaxis"],
            "range": [min(drawn.min(), 0) - room, max(drawn.max(), 0) + 2 * room],
            "fixedrange": True,
        },
    }
    layout = {**layout, **axes, "barmode": "overlay", "meta": {"editable": editable}}
    return replace(
        chart,
        figure={"data": [*bars, *chart.figure["data"]], "layout": layout},
        height="clamp(190px, 27vh, 280px)",
    )


def end_filters_chart(paths: Sequence[tuple[Run, dict[int, Weights]]], series: Series, columns: int) -> Chart:
    """Each filter's weights for a growing `q`; the last entry is its final filter."""
    cells, falls = [], {}
    for run, path in paths:
        *ends, (_, final) = path.items()
        traces = []
        for step, (q, weights) in enumerate(ends):
            name, shade = f"{run.label}, q = {q}", colour(run.slot)
            # A dot marks the weight on the newest observation, where each end filter stops.
            dots = {
                "size": [0] * (len(weights.values) - 1) + [7],
                "color": shade,
                "line": {"width": 0},
                "opacity": 1,
            }
            style: dict[str, Any] = {"mode": "lines+markers", "marker": dots, "opacity": 0.55 if step else 1}
            traces.append(line(name, weights.lags, weights.values, shade, 1.2 if step else 2.4, **style))
        cells.append(
            (run.label, [*traces, line(f"{run.label}, final", final.lags, final.values, INK, 1.8, "dot")])
        )
        if ends:
            falls[run.label] = [float(each.values[each.lags == 0].sum()) for each in (ends[0][1], final)]
    cells[0][1].extend(
        [
            key("First end filter", width=2.4),
            key("Later ones", width=1.2, opacity=0.55),
            key("Final filter", INK, dash="dot"),
        ]
    )
    title = "These filters have no end filters: one set of weights serves every date"
    if falls:
        label = max(falls, key=lambda name: abs(falls[name][0] - falls[name][1]))
        first, last = (fixed(weight, 2) for weight in falls[label])
        title = (
            f"For {label}, the weight on the period estimated goes from {first} at first to {last} once final"
        )
    x = _lag_axis([each for _, path in paths for each in (path[min(path)], path[max(path)])], series)
    span = steady_range([trace for _, traces in cells for trace in traces])
    y = value_axis("Weight", range=span, zeroline=True, hoverformat=".4f")
    return small_multiples(title, cells, x, y, columns, 300, hovermode="closest")
