"""A drawing as SVG inside a page: a picture a pane, so that a tall chart can run over printed pages."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias
from xml.etree.ElementTree import Element

import numpy as np

from filters.series import Floats
from trendlab.export.drawing import Drawing, Mark, Pane
from trendlab.export.svg import tag

_Scale: TypeAlias = Callable[[Any], Floats]
_WIDTH, _TALLEST, _TALLEST_OF_SEVERAL = 680, 235, 170
_LETTER, _ROW = 6.1, 13
#: Outlines round the origin, for a symbol two units wide.
_SYMBOLS: dict[str, list[tuple[float, float]]] = {
    "square": [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    "diamond": [(0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)],
    "triangle-up": [(0, -1.1), (1.1, 0.8), (-1.1, 0.8)],
    "triangle-down": [(0, 1.1), (1.1, -0.8), (-1.1, -0.8)],
    "triangle-right": [(1.1, 0), (-0.8, 1.1), (-0.8, -1.1)],
    "triangle-left": [(-1.1, 0), (0.8, 1.1), (0.8, -1.1)],
    "bowtie": [(-1, -1), (1, 1), (1, -1), (-1, 1)],
    "hourglass": [(-1, -1), (1, 1), (-1, 1), (1, -1)],
    "star": [(0, -1.3), (0.8, 1.1), (-1.25, -0.4), (1.25, -0.4), (-0.8, 1.1)],
}
#: Symbols that are strokes: the ends of each.
_STROKES = {
    "x": [(-1, -1, 1, 1), (-1, 1, 1, -1)],
    "x-thin": [(-1, -1, 1, 1), (-1, 1, 1, -1)],
    "cross": [(-1.2, 0, 1.2, 0), (0, -1.2, 0, 1.2)],
    "line-ns": [(0, -1.4, 0, 1.4)],
    "line-ew": [(-1.4, 0, 1.4, 0)],
}


def legend(drawing: Drawing) -> Element | None:
    def sample(marks: list[Mark]) -> Element:
        parts = (part for mark in marks for part in _drawn(mark, lambda x: 26 * x, lambda y: 12 * y))
        return tag("svg", *parts, width=26, height=12, aria_hidden="true")

    entries = [tag("span", sample(marks), name) for name, marks in drawing.keys]
    return tag("p", *entries, class_="legend") if entries else None


def pictures(drawing: Drawing, label: str) -> Iterator[Element]:
    for pane in drawing.panes:
        tallest = _TALLEST if len(drawing.panes) == 1 else _TALLEST_OF_SEVERAL
        height = min(pane.height, tallest * (1.4 if pane.y.kind == "date" else 1))
        height = max(height, _ROW * len(pane.y.given)) if pane.y.kind == "named" else height
        # Without a scale, the rows are laid out in pixels.
        height = pane.height if pane.y.kind == "hidden" else height
        yield _picture(pane, _WIDTH // drawing.columns, height, pane.title or label)


def _picture(pane: Pane, width: int, height: float, label: str) -> Element:
    ups = pane.y.ticks(max(int(height // 28), 3))
    labelled = any(mark.kind == "text" and "above" in mark.style for mark in pane.marks)
    left = min(10 + _LETTER * max((len(text) for _, text in ups), default=0), width / 2) + 16 * bool(
        pane.y.title
    )
    top, right = 8 + 16 * bool(pane.title) + 10 * labelled, width - (36 if pane.y.kind == "named" else 18)
    floor = top + height

    def across(values: Any) -> Floats:
        return left + (right - left) * pane.x.shares(values)

    def up(values: Any) -> Floats:
        return floor - height * pane.y.shares(values)

    parts = [_text(pane.title, left, 13, "start", class_="pane")] * bool(pane.title)
    for (value, text), y in zip(ups, up([value for value, _ in ups]), strict=True):
        shade = "data" if value == 0 and pane.y.kind == "linear" else "grid"
        parts += [tag("path", d=f"M{left:.0f} {y:.1f}H{right}", style=f"stroke:var(--{shade})")]
        parts += [_text(text, left - 6, y + 4, "end")]
    taken = -np.inf
    for x, text in sorted((across([at])[0], text) for at, text in pane.x.ticks(int((right - left) // 48))):
        parts += [tag("path", d=f"M{x:.1f} {floor:.0f}v4", style="stroke:var(--data)")]
        if x - (half := _LETTER * len(text) / 2) > taken and x + half <= width:
            parts, taken = [*parts, _text(text, x, floor + 16)], x + half + 3
    parts += [_text(pane.x.title, (left + right) / 2, floor + 32)] * bool(pane.x.title)
    if title := pane.y.title:
        squeezed = {"textLength": height + 20, "lengthAdjust": "spacingAndGlyphs"}
        fit = squeezed if 0.9 * _LETTER * len(title) > height + 20 else {}
        parts += [_text(title, -(top + floor) / 2, 11, "middle", transform="rotate(-90)", **fit)]
    # Symbols on the frame stay whole, and lines end just beyond it.
    frame = {"x": left - 4, "y": top - 5, "width": right - left + 8, "height": height + 10}
    name = f"frame-{hashlib.sha256(repr(frame).encode()).hexdigest()[:8]}"
    inside = (part for mark in pane.marks if mark.kind != "text" for part in _drawn(mark, across, up))
    parts += [tag("clipPath", tag("rect", **frame), id=name), tag("g", *inside, clip_path=f"url(#{name})")]
    parts += [part for mark in pane.marks if mark.kind == "text" for part in _drawn(mark, across, up)]
    box = f"0 0 {width} {floor + (40 if pane.x.title else 24):.0f}"
    return tag("svg", *parts, viewBox=box, role="img", aria_label=label)


def _drawn(mark: Mark, across: _Scale, up: _Scale) -> Iterator[Element]:
    x, y = across(mark.x), up(mark.y)
    known, shade = np.isfinite(x + y), f"{mark.colour};opacity:{mark.opacity:g}"
    named = {"data_name": mark.name} if mark.name else {}
    if mark.kind == "text":
        anchor, _, side = mark.style.partition(" ")
        dx, dy = (
            {"start": 5, "end": -5}.get(anchor, 0),
            {"above": -4, "below": 12}.get(side, 0.35 * mark.size),
        )
        look = f"fill:{mark.colour};font-size:{mark.size}px"
        for at in np.flatnonzero(known).tolist():
            lines = mark.texts[at].split("\n")
            for row, text in enumerate(lines):
                down = dy + 1.2 * mark.size * (row - (len(lines) - 1) / 2)
                yield _text(text, x[at] + dx, y[at] + down, anchor, style=look)
    elif mark.kind == "points":
        yield _symbols(mark, x[known], y[known], shade, named)
    elif mark.kind == "boxes":
        corners = zip(x[::2], y[::2], x[1::2], y[1::2], strict=True)
        path = "".join(f"M{a:.1f} {b:.1f}H{c:.1f}V{d:.1f}H{a:.1f}Z" for a, b, c, d in corners)
        yield tag("path", d=path, style=f"fill:{shade}", **named)
    elif mark.size:
        starts = known & ~np.append(False, known[:-1])
        points = zip(starts[known].tolist(), x[known].tolist(), y[known].tolist(), strict=True)
        path = "".join(f"{'M' if new else ' '}{a:.1f},{b:.1f}" for new, a, b in points)
        stroke = f"stroke:{shade};stroke-width:{0.85 * mark.size:.2g};stroke-dasharray:{mark.style or 'none'}"
        look = f"fill:{shade}" if mark.kind == "area" else f"fill:none;stroke-linejoin:round;{stroke}"
        yield tag("path", d=path, style=look, **named)


def _symbols(mark: Mark, x: Floats, y: Floats, shade: str, named: dict[str, str]) -> Element:
    name, radius = mark.style.removesuffix("-open"), 0.45 * mark.size

    def one(a: float, b: float) -> str:
        if name in _STROKES:
            ends = np.array(_STROKES[name]) * 0.85 * radius + [a, b, a, b]
            return "".join("M{:.1f},{:.1f} {:.1f},{:.1f}".format(*each) for each in ends)
        if name in _SYMBOLS:
            return (
                "M" + " ".join(f"{a + radius * u:.1f},{b + radius * v:.1f}" for u, v in _SYMBOLS[name]) + "Z"
            )
        return f"M{a - radius:.1f},{b:.1f}a{radius:.1f},{radius:.1f} 0 1 0 0,-.01Z"

    hollow = f"fill:none;stroke-width:{1.7 if name in _STROKES else 1.1};stroke:{shade}"
    look = (
        hollow if name != mark.style or name in _STROKES else f"fill:{shade};stroke:{mark.border or 'none'}"
    )
    return tag("path", d="".join(map(one, x.tolist(), y.tolist())), style=look, **named)


def _text(text: str, x: float, y: float, anchor: str = "middle", **more: object) -> Element:
    return tag("text", text, x=f"{x:.1f}", y=f"{y:.1f}", text_anchor=anchor, **more)
