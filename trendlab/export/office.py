"""A pane as the scatter chart that PowerPoint and Excel both have: two scales, and series of points."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from filters.series import Floats
from trendlab.export.drawing import Axis, Mark, Pane
from trendlab.figures.style import PAPER

# Office counts days from the end of 1899, and has no earlier dates.
_DAYS_TO_1970, _FIRST_DAY, _YEAR = 25_569, -25_000, 365.2425
_SYMBOLS = {"triangle-up": "triangle", "triangle-down": "diamond", "cross": "plus", "x-thin": "x"}
_SYMBOLS |= {"bowtie": "triangle", "hourglass": "dash", "line-ns": "plus", "line-ew": "dash"}
_SYMBOLS |= {name: name for name in ("circle", "square", "diamond", "x", "star")}

#: In points for each pixel.
POINTS = 0.75
#: How much white a pale symbol has; and the symbols that are strokes, which a fill would hide.
PALE, STROKED = 0.65, ("x", "plus", "star")
# In pixels. A thicker box is drawn as its outline.
_THICKEST = 60


@dataclass(frozen=True)
class Scale:
    """An axis whose ticks are evenly spaced from its lower end, which is all that Office can draw."""

    axis: Axis
    step: float | None = None
    format: str = "General"

    @classmethod
    def of(cls, axis: Axis, most: int) -> Scale:
        low, high = sorted((axis.start, axis.stop))
        ticks, step, pattern = axis.ticks(most), None, "General"
        if not _has_own_labels(axis) and len(ticks) > 1:
            step, label = (ticks[-1][0] - ticks[0][0]) / (len(ticks) - 1), ticks[0][1]
            low = ticks[0][0] - step * (
                ticks[0][0] - max(low, axis.lowest) > (15 if axis.kind == "date" else 1e-6 * step)
            )
            places = len(label.partition(".")[2])
            pattern = "General" if "e" in label else f"#,##0{'.' * bool(places)}{'0' * places}"
        if _has_own_labels(axis):
            # Blank labels keep their room between the axis and its title.
            pattern = '" ";" ";" "'
        if axis.kind == "date":
            pattern = "yyyy" if (step or 0) > 360 else "mmm yyyy" if (step or 0) > 27 else "d mmm yyyy"
            # Months differ in length, so a tick a little into one keeps its name.
            low += 3 * ((step or 0) > 27)
            pattern = "0" if low < _FIRST_DAY else pattern
        start, stop = (low, high) if axis.start < axis.stop else (high, low)
        return cls(replace(axis, start=start, stop=stop), step, pattern)

    @property
    def is_reversed(self) -> bool:
        return self.axis.start > self.axis.stop

    @property
    def has_own_labels(self) -> bool:
        """Whether a series of texts stands in for the ticks."""
        return _has_own_labels(self.axis)

    @property
    def ends(self) -> list[float]:
        return sorted(self.numbers(np.array([self.axis.start, self.axis.stop])).tolist())

    @property
    def major(self) -> float | None:
        return self.step and self.step / (_YEAR if self._in_years else 1)

    def numbers(self, values: Floats) -> Floats:
        """As the chart's sheet holds them: dates as Office's, or as years if some are too early for that."""
        if self.axis.kind != "date":
            return values
        return 1970 + values / _YEAR if self._in_years else values + _DAYS_TO_1970

    @property
    def _in_years(self) -> bool:
        return self.axis.kind == "date" and self.format == "0"


def _has_own_labels(axis: Axis) -> bool:
    return (bool(axis.given) and axis.kind != "date") or axis.kind in ("log", "hidden")


def symbol_of(mark: Mark) -> tuple[str, bool]:
    """The nearest of Office's symbols, and whether it is solid. A hollow one is drawn pale."""
    name = _SYMBOLS.get(mark.style.removesuffix("-open"), "circle")
    return name, not (mark.style.endswith("-open") or mark.colour == PAPER)


def series_of(pane: Pane, x: Scale, y: Scale, width: float, height: float) -> Iterator[Mark]:
    """Lines, points and texts for a plot of this size in pixels.

    A scatter chart fills nothing, so an area becomes its outline, and a box a line as thick as it is.
    """
    for mark in pane.marks:
        if mark.kind == "area":
            ring = np.append(mark.x, mark.x[:1]), np.append(mark.y, mark.y[:1])
            yield Mark("line", *ring, mark.colour.replace("tint", "slot"), "Band", 1.2, opacity=0.6)
        elif mark.kind == "boxes":
            yield from _thick_lines(mark, x.axis, y.axis, width, height)
        elif mark.kind == "text":
            yield _inside(mark, x.axis, y.axis)
        elif mark.size:
            yield replace(
                mark, size=mark.size * (min(height / pane.height, 1) if pane.y.kind == "hidden" else 1)
            )
    for scale in (each for each in (x, y) if each.has_own_labels and each.axis.ticks()):
        places, texts = zip(*scale.axis.ticks(), strict=True)
        edge = np.full(len(places), (y if scale is x else x).axis.start)
        across, up = (np.array(places), edge) if scale is x else (edge, np.array(places))
        side = "middle below" if scale is x else "end"
        yield _inside(Mark("text", across, up, "var(--muted)", "", 11, side, texts=texts), x.axis, y.axis)


def _inside(mark: Mark, x: Axis, y: Axis) -> Mark:
    """Labels on the frame move just within it, since rounding would put some outside and lose them."""
    across, up = (
        axis.at(axis.shares(each).clip(1e-4, 1 - 1e-4)) for axis, each in ((x, mark.x), (y, mark.y))
    )
    return replace(mark, x=across, y=up)


def _thick_lines(mark: Mark, x: Axis, y: Axis, width: float, height: float) -> Iterator[Mark]:
    across, up = (axis.shares(each).clip(0, 1).reshape(-1, 2) for axis, each in ((x, mark.x), (y, mark.y)))
    upright = mark.style == "up" or (
        not mark.style and np.ptp(up, axis=1).sum() * height > np.ptp(across, axis=1).sum() * width
    )
    along, thick, axes = (up, across, (y, x)) if upright else (across, up, (x, y))
    sizes = (np.ptp(thick, axis=1) * (width if upright else height)).round(1)
    for left, right, low, high in np.column_stack([across, up])[sizes > _THICKEST].tolist():
        ring = x.at([left, right, right, left, left]), y.at([low, low, high, high, low])
        yield Mark("line", *ring, mark.colour if mark.name else "var(--data)", mark.name, 1, "2,3")
    for size in np.unique(sizes[(sizes > 0) & (sizes <= _THICKEST)]).tolist():
        rows = sizes == size
        ends = np.column_stack([along[rows], np.full(rows.sum(), np.nan)])
        points = axes[0].at(ends.ravel()), axes[1].at(thick[rows].mean(axis=1).repeat(3))
        xs, ys = points[::-1] if upright else points
        yield Mark("line", xs, ys, mark.colour, mark.name, size, "", mark.opacity)


def plain_bars(pane: Pane) -> list[tuple[str, float, str]]:
    """Each bar's name, length and colour, if the pane is one bar from zero for each name down its side."""
    marks, names = [each for each in pane.marks if each.kind != "text"], dict(pane.y.given)
    if not all(each.kind == "boxes" and each.style == "across" and not each.x[::2].any() for each in marks):
        return []
    bars = sorted(
        (round(float(place)), float(length), each.colour)
        for each in marks
        for place, length in zip(each.y.reshape(-1, 2).mean(axis=1), each.x[1::2], strict=True)
    )
    whole = [place for place, _, _ in bars] == list(names)
    return [(names[place], length, shade) for place, length, shade in bars] if whole else []
