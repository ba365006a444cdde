"""Any chart of the dashboard as plain geometry, from which pages, slides and workbooks draw their own.

A chart becomes panes, each with two axes and some marks. Dates count days from 1970, and categories count
from 0. Colours stay as the style sheet's variables.
"""

from __future__ import annotations

import html
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from filters.series import Floats
from trendlab.export.svg import Ticks, value_ticks
from trendlab.figures.plain import PALETTE
from trendlab.figures.style import DATA, INK, MUTED, Chart, Trace

_DAY_MS = 86_400_000
_USUAL_HEIGHT = 380
_DASHES = {"dot": "2,3", "dash": "7,4", "longdash": "12,4", "dashdot": "7,3,2,3", "solid": ""}


@dataclass(frozen=True, eq=False)
class Mark:
    """A line or a filled area through the points, a symbol or a text at each, or a box for each pair."""

    kind: Literal["line", "area", "points", "boxes", "text"]
    #: NaN makes a gap.
    x: Floats
    y: Floats
    colour: str
    #: Empty for what is only decoration, or repeats another mark's numbers.
    name: str = ""
    #: In pixels: of a line, a symbol or the type.
    size: float = 1.0
    #: A line's dashes and gaps in pixels, a symbol's name, or the side by which a text is anchored.
    style: str = ""
    opacity: float = 1.0
    #: A text may have several lines.
    texts: Sequence[str] = ()
    #: The colour of a symbol's outline, if that is not its own.
    border: str = ""


@dataclass(frozen=True)
class Axis:
    kind: Literal["linear", "log", "date", "named", "hidden"]
    #: The values at the left and right, or at the bottom and top.
    start: float
    stop: float
    title: str = ""
    #: Given where the chart chooses its own.
    given: Ticks = ()
    whole: bool = False
    #: The least value that is drawn.
    lowest: float = -math.inf

    def shares(self, values: Any) -> Floats:
        """How far along the axis these values lie, from 0 to 1."""
        found = np.append(np.asarray(values, np.float64), [self.start, self.stop])
        found = np.log(np.where(found > 0, found, np.nan)) if self.kind == "log" else found
        return np.asarray((found[:-2] - found[-2]) / (found[-1] - found[-2]))

    def at(self, shares: Any) -> Floats:
        along = np.asarray(shares, np.float64)
        if self.kind == "log":
            return np.asarray(self.start * (self.stop / self.start) ** along)
        return np.asarray(self.start + (self.stop - self.start) * along)

    def ticks(self, most: int = 8) -> Ticks:
        low, high = sorted((self.start, self.stop))
        found = self.given
        if self.kind == "hidden":
            return ()
        if not found and self.kind == "date":
            found = _date_ticks(low, high, most)
        elif not found and self.kind == "log":
            powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
            found = [(each * 10.0**at, f"{each * 10.0**at:g}") for at in powers for each in (1, 2, 5)]
        elif not found:
            found = [each for each in value_ticks(low, high) if not self.whole or each[0] % 1 == 0]
            found = [(value, text.removesuffix(".0") if self.whole else text) for value, text in found]
        room = 1e-6 * (high - low)
        return [each for each in found if low - room <= each[0] <= high + room]


@dataclass(frozen=True, eq=False)
class Pane:
    title: str
    x: Axis
    y: Axis
    marks: list[Mark]
    #: In pixels, as the dashboard draws it, without its axes.
    height: float


@dataclass(frozen=True, eq=False)
class Drawing:
    panes: list[Pane] = field(default_factory=list)
    #: How many panes stand side by side.
    columns: int = 1
    #: The legend: each entry's name, and a sample of its marks.
    keys: list[tuple[str, list[Mark]]] = field(default_factory=list)


def drawing_of(chart: Chart) -> Drawing:
    layout, traces = chart.figure["layout"], [each for each in chart.figure["data"] if _is_shown(each)]
    if not traces:
        return Drawing()
    reader, groups = _Reader(layout, traces), dict[tuple[Any, ...], list[Trace]]()
    for trace in traces:
        across, up = (reader.axis(trace.get(f"{side}axis", side)).get("domain", [0, 1]) for side in "xy")
        groups.setdefault((-up[1], across[0], up[1] - up[0]), []).append(trace)
    margin = layout.get("margin", {})
    height = chart.height if isinstance(chart.height, int) else _USUAL_HEIGHT
    height -= margin.get("t", 0) + margin.get("b", 0)
    panes = [reader.pane(groups[at], at[1], -at[0], at[2] * height) for at in sorted(groups)]
    return Drawing(reader.ranged(panes), len({at[1] for at in groups}), list(_keys(layout, traces)))


def rgba(colour: str) -> tuple[str, float]:
    """A colour's six hexadecimal digits and its opacity, on white paper."""
    colour = PALETTE.get(colour[6:-1], PALETTE["muted"]) if colour.startswith("var(") else colour
    if colour.startswith("rgb"):
        red, green, blue, alpha = [*map(float, re.findall(r"[\d.]+", colour)), 1.0][:4]
        return f"{int(red):02X}{int(green):02X}{int(blue):02X}", alpha
    if not re.fullmatch(r"#([0-9a-fA-F]{2}){3,4}", colour):
        return rgba(MUTED)
    return colour[1:7].upper(), int(colour[7:] or "ff", 16) / 255


class _Reader:
    """Reads the traces, shapes and annotations of one figure. Axes that match share their range."""

    def __init__(self, layout: dict[str, Any], traces: Sequence[Trace]) -> None:
        self._layout, self._names = layout, list[tuple[str, str]]()
        self._categories: dict[str, list[str]] = {}
        for trace in traces:
            for side in "xy":
                name = self._leader(trace.get(f"{side}axis", side))
                words = [each for each in trace.get(side, ()) if isinstance(each, str)]
                if words and self.axis(name).get("type") != "date":
                    known = self._categories.get(name, self.axis(name).get("categoryarray", []))
                    self._categories[name] = list(dict.fromkeys([*known, *words]))

    def axis(self, name: str) -> dict[str, Any]:
        return dict(self._layout.get(f"{name[0]}axis{name[1:]}", {}))

    def pane(self, traces: Sequence[Trace], left: float, top: float, height: float) -> Pane:
        """Its axes have no range yet. A trace on a hidden second axis is scenery, and is left out."""
        ups = [each.get("yaxis", "y") for each in traces]
        y = next((each for each in ups if self.axis(each).get("visible", True)), ups[0])
        x, marks, below = traces[0].get("xaxis", "x"), list[Mark](), None
        for trace in (each for each, up in zip(traces, ups, strict=True) if up == y):
            xs, ys = (self._numbers(trace.get(side, ()), name) for side, name in (("x", x), ("y", y)))
            if trace.get("type") == "bar":
                base = self._numbers(np.ravel(trace.get("base", 0)), x if _is_sideways(trace) else y)
                marks += _bars(trace, xs, ys, base)
            elif np.isfinite(xs + ys).any():
                marks += _scattered(trace, xs, ys, below)
                below = xs, ys
        self._names.append((x, y))
        titles = (
            _words(each["text"])
            for each in self._layout.get("annotations", ())
            if each.get("xref") == each.get("yref") == "paper"
            and abs(each["x"] - left) + abs(each["y"] - top) < 0.02
        )
        return Pane(next(titles, ""), Axis("linear", 0, 1), Axis("linear", 0, 1), marks, height)

    def ranged(self, panes: Sequence[Pane]) -> list[Pane]:
        """With their axes, and with the shapes and labels that are placed by those."""
        done = []
        for pane, names in zip(panes, self._names, strict=True):
            x, y = (self._ranged(name, at, panes) for at, name in enumerate(names))
            shapes = list(self._shapes(names, x, y))
            marks = [*shapes, *pane.marks, *self._labels(names, x, y)]
            done.append(_trimmed(replace(pane, x=x, y=y, marks=marks)))
        return done

    def _leader(self, name: str) -> str:
        return self.axis(name).get("matches") or name

    def _numbers(self, values: Any, name: str) -> Floats:
        if words := self._categories.get(self._leader(name)):
            values = [words.index(each) if each in words else each for each in values]
        elif self.axis(name).get("type") == "date":
            values = np.asarray(values).astype(str) if _are_dates(values) else values
            found = [
                np.datetime64(each.replace(" ", "T"), "ms").astype(np.int64)
                if isinstance(each, str)
                else each
                for each in values
            ]
            return np.array(found, np.float64) / _DAY_MS
        return np.array(values, np.float64)

    def _ranged(self, name: str, side: int, panes: Sequence[Pane]) -> Axis:
        leader = self._leader(name)
        given, words = self.axis(leader), self._categories.get(leader)
        kind: Any = given["type"] if given.get("type") in ("log", "date") else "linear"
        sharing = (
            p for p, names in zip(panes, self._names, strict=True) if self._leader(names[side]) == leader
        )
        values = np.concatenate([[], *((mark.x, mark.y)[side] for each in sharing for mark in each.marks)])
        values = values[np.isfinite(values) & ((values > 0) | (kind != "log"))]
        if given.get("range") and None not in given["range"]:
            ends = self._numbers(given["range"], name)
            start, stop = (10**ends if kind == "log" else ends).tolist()
        elif words:
            start, stop = -0.5, len(words) - 0.5
        else:
            start, stop = _reach(values, kind, given.get("rangemode") == "tozero", side == 1)
        start, stop = (stop, start) if given.get("autorange") == "reversed" else (start, stop)
        ticks = [(float(at), _words(each)) for at, each in enumerate(words or ())]
        if len(places := given.get("tickvals", ())):
            texts = given.get("ticktext") or [f"{each:g}" for each in places]
            ticks = list(zip(self._numbers(places, name).tolist(), map(_words, texts), strict=True))
        if kind == "linear" and not all(re.fullmatch(r"[-−+\d.,]+", text) for _, text in ticks):
            kind = "named"
        kind = kind if given.get("visible", True) else "hidden"
        title = _words(given.get("title", {}).get("text", ""))
        whole, lowest = given.get("tickformat") == "d", float(values.min(initial=max(start, stop)))
        return Axis(kind, start, stop + (start == stop), title, ticks, whole, lowest)

    def _placed(
        self, item: dict[str, Any], keys: Sequence[str], name: str, axis: Axis, logged: bool = False
    ) -> Floats | None:
        """Where a shape or a label lies along one axis; None if it belongs to another pane."""
        reference, values = item.get(f"{name[0]}ref", name[0]), [item[key] for key in keys]
        if reference in ("paper", f"{name} domain"):
            return axis.at(values)
        if reference != name:
            return None
        found = self._numbers(values, name)
        return 10**found if logged and axis.kind == "log" else found

    def _shapes(self, names: tuple[str, str], x: Axis, y: Axis) -> Iterator[Mark]:
        for shape in self._layout.get("shapes", ()):
            if shape.get("type") not in ("line", "rect") or not _is_shown(shape):
                continue
            xs, ys = (
                self._placed(shape, ("x0", "x1"), names[0], x),
                self._placed(shape, ("y0", "y1"), names[1], y),
            )
            if xs is None or ys is None:
                continue
            if shape["type"] == "line":
                yield _line(shape, xs, ys)
            else:
                yield Mark("boxes", xs, ys, shape.get("fillcolor", DATA), opacity=shape.get("opacity", 1))

    def _labels(self, names: tuple[str, str], x: Axis, y: Axis) -> Iterator[Mark]:
        for label in self._layout.get("annotations", ()):
            if label.get("xref") == label.get("yref") == "paper" or not _is_shown(label):
                continue
            xs, ys = (
                self._placed(label, name[0], name, axis, True)
                for name, axis in zip(names, (x, y), strict=True)
            )
            if xs is not None and ys is not None:
                side = {"left": "start", "right": "end"}.get(label.get("xanchor", ""), "middle")
                side += {"bottom": " above", "top": " below"}.get(label.get("yanchor", ""), "")
                shade = label.get("font", {}).get("color", MUTED)
                yield Mark("text", xs, ys, shade, size=11, style=side, texts=[_words(label["text"])])


def _trimmed(pane: Pane) -> Pane:
    """Without the room that a screen keeps below rows that are laid out in pixels."""
    shares = pane.y.shares(np.concatenate([[], *(mark.y for mark in pane.marks)]))
    spare = float(np.nanmin(shares, initial=1))
    if pane.y.kind != "hidden" or not 0 < spare < 1:
        return pane
    return replace(pane, y=replace(pane.y, start=float(pane.y.at(spare))), height=pane.height * (1 - spare))


def _is_shown(item: dict[str, Any]) -> bool:
    return item.get("visible", True) is True and item.get("opacity", 1) != 0


def _is_sideways(trace: Trace) -> bool:
    return trace.get("orientation") == "h"


def _are_dates(values: Any) -> bool:
    return isinstance(values, np.ndarray) and values.dtype.kind == "M"


def _words(text: object, newline: str = " ") -> str:
    """Plotly's markup, as plain text."""
    return html.unescape(re.sub(r"<[^>]*>", "", str(text).replace("<br>", newline)))


def _each(value: Any, count: int) -> list[Any]:
    """An attribute that is given once, or for each point."""
    return list(value) if isinstance(value, list | tuple | np.ndarray) else [value] * count


def _line(trace: Trace, x: Floats, y: Floats, name: str = "") -> Mark:
    line = trace.get("line", {})
    dashes = _DASHES.get(line.get("dash", "solid"), line.get("dash", "").replace("px", ""))
    return Mark(
        "line", x, y, line.get("color", DATA), name, line.get("width", 2), dashes, trace.get("opacity", 1)
    )


def _scattered(trace: Trace, x: Floats, y: Floats, below: tuple[Floats, Floats] | None) -> Iterator[Mark]:
    name, mode, fill = _words(trace.get("name", "")), trace.get("mode", "lines"), trace.get("fill")
    if fill in ("tonexty", "tozeroy", "toself"):
        known = np.isfinite(x + y) | (fill == "toself")
        floor = below if fill == "tonexty" and below else (x[known], np.zeros(known.sum()))
        back = np.isfinite(floor[0] + floor[1]) & (fill != "toself")
        ring = [np.append(own[known], other[back][::-1]) for own, other in zip((x, y), floor, strict=True)]
        yield Mark("area", ring[0], ring[1], trace.get("fillcolor", DATA))
    if lined := "lines" in mode and (len(x) > 1 or "markers" not in mode):
        step = trace.get("line", {}).get("shape")
        twice = x.repeat(2), y.repeat(2)
        corners = {"hv": (twice[0][1:], twice[1][:-1]), "vh": (twice[0][:-1], twice[1][1:])}.get(step, (x, y))
        yield _line(trace, *corners, name)
    if "markers" in mode:
        yield from _points(trace, x, y, "" if lined else name)
    if "text" in mode:
        place = str(_each(trace.get("textposition", ""), 1)[0])
        side = "start" if "right" in place else "end" if "left" in place else "middle"
        side += " above" if "top" in place else " below" * ("bottom" in place)
        font, texts = trace.get("textfont", {}), [_words(each, "\n") for each in _each(trace["text"], len(x))]
        shade, size = _each(font.get("color", INK), 1)[0], min(_each(font.get("size", 10), 1)[0], 11)
        if said := [at for at in np.flatnonzero(np.isfinite(x + y)).tolist() if texts[at]]:
            yield Mark("text", x[said], y[said], shade, "", size, side, texts=[texts[at] for at in said])


def _points(trace: Trace, x: Floats, y: Floats, name: str) -> Iterator[Mark]:
    """A mark for each look that the points have."""
    marker, known = trace.get("marker", {}), np.flatnonzero(np.isfinite(x + y))
    if most := marker.get("maxdisplayed"):
        known = known[:: max(math.ceil(len(known) / most), 1)]
    border = _each(marker.get("line", {}).get("color", ""), 1)[0]
    usual = {
        "color": border or trace.get("line", {}).get("color", INK),
        "size": 6,
        "symbol": "circle",
        "opacity": 1,
    }
    looks = list(zip(*(_each(marker.get(key, value), len(x)) for key, value in usual.items()), strict=True))
    for look in dict.fromkeys(looks[at] for at in known):
        if look[1] and look[3]:
            chosen = [at for at in known if looks[at] == look]
            yield Mark(
                "points", x[chosen], y[chosen], look[0], name, look[1], look[2], look[3], border=border
            )


def _bars(trace: Trace, x: Floats, y: Floats, base: Floats) -> Iterator[Mark]:
    sideways, name = _is_sideways(trace), _words(trace.get("name", ""))
    places, ends = (y, x + base) if sideways else (x, y + base)
    gaps = np.diff(np.unique(places[np.isfinite(places)]))
    width = np.asarray(trace.get("width", 0.8 * (gaps.min() if gaps.size else 1)), np.float64)
    edge = places + np.asarray(trace.get("offset", -width / 2))
    along, across = np.column_stack([base + 0 * ends, ends]), np.column_stack([edge, edge + width])
    shades = np.array(_each(trace.get("marker", {}).get("color", DATA), len(x)))
    opacity = trace.get("opacity", 1) * _each(trace.get("marker", {}).get("opacity", 1), 1)[0]
    for shade in dict.fromkeys(shades.tolist()):
        chosen = (shades == shade) & np.isfinite(places + ends)
        sides = along[chosen].ravel(), across[chosen].ravel()
        style = "across" if sideways else "up"
        yield Mark("boxes", *(sides if sideways else sides[::-1]), shade, name, 1, style, opacity)
    if "text" in trace and trace.get("textposition") != "none":
        texts, side = list(map(_words, _each(trace["text"], len(x)))), "start" if sideways else "middle above"
        yield Mark("text", *((ends, places) if sideways else (places, ends)), INK, "", 11, side, texts=texts)


def _keys(layout: dict[str, Any], traces: Sequence[Trace]) -> Iterator[tuple[str, list[Mark]]]:
    listed = [each for each in traces if each.get("showlegend", True) and each.get("name")]
    listed += [each for each in layout.get("shapes", ()) if each.get("showlegend")]
    x, y, seen = np.array([0, 0.5, 1]), np.full(3, 0.5), set()
    for trace in sorted(listed, key=lambda each: each.get("legendrank", 1000)) * layout.get(
        "showlegend", True
    ):
        marker = {key: _each(value, 1)[0] for key, value in trace.get("marker", {}).items() if np.size(value)}
        mode = trace.get("mode", "lines")
        if fill := trace.get("fillcolor") or (trace.get("type") == "bar" and marker.get("color", DATA)):
            marks = [Mark("boxes", np.array([0.0, 1]), np.array([0.1, 0.9]), fill)]
        else:
            marks = [_line(trace, x, y)] * ("lines" in mode)
            marks += _points({**trace, "marker": marker}, x[1:2], y[1:2], "") if "markers" in mode else ()
        if (name := _words(trace["name"])) not in seen:
            seen.add(name)
            yield name, marks


def _reach(values: Floats, kind: str, to_zero: bool, rounded: bool) -> tuple[float, float]:
    """An axis that holds these values with a little room; if `rounded`, from one tick to another."""
    if not values.size:
        return 1.0, 2.0
    low, high = float(values.min()), float(values.max())
    if kind == "log":
        return low / 1.05, high * 1.05
    low, high = (min(low, 0), max(high, 0)) if to_zero else (low, high)
    if kind == "linear" and (rounded or low == high):
        ticks = value_ticks(low, high)
        return ticks[0][0], ticks[-1][0]
    room = 0.02 * (high - low) or 15
    return low - room * (low != 0 or not to_zero), high + room


def _date_ticks(low: float, high: float, most: int) -> Ticks:
    """At the starts of years or of months, or else a few days apart."""
    first, last = np.datetime64(math.floor(low), "D"), np.datetime64(math.ceil(high), "D")
    if high - low < 90:
        days = np.arange(first, last + 1, math.ceil((high - low + 1) / (most - 1)))
        return [(float(day.astype(np.int64)), f"{day.item().day} {day.item():%b %Y}") for day in days]
    steps = (1, 2, 3, 6, *(12 * years for years in (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 5000)))
    # A month's name makes its label twice as wide as a year's.
    step = next(each for each in steps if (high - low) / 30.4 / each <= most * (1 if each >= 12 else 0.7))
    months = np.arange(first.astype("datetime64[M]"), last.astype("datetime64[M]") + 1)
    days = months[(months.astype(np.int64) + 12 * 1970) % step == 0].astype("datetime64[D]")
    return [(float(day.astype(np.int64)), f"{day.item():{'%b %Y' if step < 12 else '%Y'}}") for day in days]
