"""A line chart as plain SVG, which needs no script and prints sharply.

It draws the few things that the report's figures use: lines, dots, rings, a band, a level and a legend.
"""

from __future__ import annotations

import html
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias
from xml.etree.ElementTree import Element

import numpy as np

from filters.series import Floats, Series
from trendlab.figures.style import Figure, Trace
from trendlab.text.words import fixed

Ticks: TypeAlias = Sequence[tuple[float, str]]
_Scale: TypeAlias = Callable[[Any], Floats]
_RING = "fill:none;stroke:var(--ink)"
_WIDTH, _TOP, _RIGHT, _BOTTOM = 720, 26, 34, 44


def tag(name: str, /, *children: Element | str | None, **attributes: object) -> Element:
    """An element whose text and attributes are escaped when it is written. `class_` stands for `class`."""
    named = {key.rstrip("_").replace("_", "-"): str(value) for key, value in attributes.items()}
    element = Element(name, named)
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif child and len(element):
            element[-1].tail = (element[-1].tail or "") + child
        elif child:
            element.text = (element.text or "") + child
    return element


def line_chart(figure: Figure, xs: Floats, ticks: Ticks, label: str, height: int = 380) -> Element:
    """Every line has a value for each of `xs`, which run from left to right. Rings stand at their dates."""
    traces = [trace for trace in figure["data"] if trace["x"][0] is not None]
    layout = figure["layout"]
    levels = layout.get("shapes", [])
    values = np.concatenate([*(trace["y"] for trace in traces), [shape["y0"] for shape in levels]])
    marks = value_ticks(float(np.nanmin(values)), float(np.nanmax(values)))
    left, floor = 14 + 7 * max(len(text) for _, text in marks), height - _BOTTOM
    across = _scale(xs[0], xs[-1], left, _WIDTH - _RIGHT)
    up = _scale(marks[0][0], marks[-1][0], floor, _TOP)

    def rule(value: float, shade: str) -> Element:
        return tag("path", d=f"M{left} {up(value):.1f}H{_WIDTH - _RIGHT}", style=f"stroke:{shade}")

    parts = [
        _text(_title(layout["yaxis"]), 0, 12, "start"),
        _text(_title(layout["xaxis"]), _WIDTH / 2, height - 4),
    ]
    parts += [rule(value, "var(--grid)") for value, _ in marks]
    parts += [rule(shape["y0"], shape["line"]["color"]) for shape in levels]
    parts += [_text(text, left - 8, float(up(value)) + 4, "end") for value, text in marks]
    for value, text in ticks:
        parts += [tag("path", d=f"M{across(value):.1f} {floor}v5", style="stroke:var(--data)")]
        parts += [_text(text, float(across(value)), floor + 20)]
    parts += _lines(traces, xs, across, up)
    keys = [*figure["data"], *({"name": shape["name"], "line": shape["line"]} for shape in levels)]
    keys = sorted(
        (each for each in keys if each.get("showlegend", True)), key=lambda each: each.get("legendrank", 9)
    )
    chart = tag("svg", *parts, viewBox=f"0 0 {_WIDTH} {height}", role="img", aria_label=label)
    return tag("figure", tag("figcaption", *map(_key, keys)), chart)


def date_ticks(series: Series, shown: int) -> Ticks:
    """For a chart of the last `shown` periods, whose `xs` are days."""
    places = range(len(series) - 1, len(series) - shown - 1, -math.ceil(shown / 8))
    return [(float(series.dates[at].astype(np.float64)), series.label(at)) for at in places]


def _lines(traces: Sequence[Trace], xs: Floats, across: _Scale, up: _Scale) -> Iterator[Element]:
    below: list[str] = []
    for trace in traces:
        drawn, own = np.isfinite(trace["y"]), len(trace["y"]) != len(xs)
        x = across(np.array(trace["x"], "datetime64[D]").astype(np.float64) if own else xs)
        pairs = list(zip(x[drawn], up(trace["y"][drawn]), strict=True))
        points = [f"{a:.1f},{b:.1f}" for a, b in pairs]
        name = html.unescape(trace["name"])
        if trace.get("fill"):
            yield tag("polygon", points=" ".join(points + below[::-1]), style=f"fill:{trace['fillcolor']}")
        elif trace.get("mode") == "markers":
            yield from (tag("circle", cx=f"{a:.1f}", cy=f"{b:.1f}", r=5, style=_RING) for a, b in pairs)
            continue
        elif trace["line"]["width"]:
            yield tag("polyline", points=" ".join(points), style=_stroke(trace), data_name=name)
        if "marker" in trace:
            fill = f"fill:{trace['marker']['color']}"
            yield from (tag("circle", cx=f"{a:.1f}", cy=f"{b:.1f}", r=2, style=fill) for a, b in pairs)
        below = points


def _key(trace: Trace) -> Element:
    patch = trace.get("mode") == "markers"
    style = f"stroke:{trace['marker']['color']};stroke-width:12" if patch else _stroke(trace)
    mark = tag("path", d="M0 6H30", style=style)
    if patch and trace["x"][0] is not None:
        mark = tag("circle", cx=15, cy=6, r=5, style=_RING)
    sample = tag("svg", mark, width=30, height=12, aria_hidden="true")
    return tag("span", sample, html.unescape(trace["name"]))


def _stroke(trace: Trace) -> str:
    line = trace["line"]
    dashes = line.get("dash", "solid").replace("solid", "none")
    width = min(line["width"], 4)
    stroke = f"stroke:{line['color']};stroke-width:{width};stroke-dasharray:{dashes}"
    return f"fill:none;stroke-linejoin:round;{stroke}"


def _title(axis: dict[str, Any]) -> str:
    return html.unescape(axis["title"]["text"])


def _text(text: str, x: float, y: float, anchor: str = "middle") -> Element:
    return tag("text", text, x=f"{x:.1f}", y=f"{y:.1f}", text_anchor=anchor)


def _scale(low: float, high: float, start: float, stop: float) -> _Scale:
    return lambda values: start + (np.asarray(values) - low) / ((high - low) or 1) * (stop - start)


def value_ticks(low: float, high: float) -> Ticks:
    """Round values that enclose the range."""
    if high - low <= 1e-9 * abs(high):
        room = abs(high) / 10 or 1
        low, high = low - room, high + room
    power = math.floor(math.log10((high - low) / 6))
    step = next(each * 10.0**power for each in (1, 2, 5, 10) if each * 10.0**power >= (high - low) / 6.01)
    places = max(-math.floor(math.log10(step) + 1e-9), 0)
    values = [count * step for count in range(math.floor(low / step), math.ceil(high / step) + 1)]
    plain = places <= 8 and max(-low, high) < 1e15
    return [(value, fixed(value, places) if plain else f"{value:.6g}") for value in values]
