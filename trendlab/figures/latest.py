"""Small charts of the recent past of many series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from filters.core.vintages import Vintages
from filters.series import Dates, Floats, by_frequency
from trendlab.figures.style import (
    DATA,
    Chart,
    colour,
    date_axis,
    iso,
    line,
    plain,
    shortened,
    small_multiples,
    value_axis,
)

_SHOWN = {
    "trend": by_frequency({"M": 36, "Q": 20, "A": 20, "W": 52, "D": 90}),
    "cycle": by_frequency({"M": 96, "Q": 40, "A": 30, "W": 156, "D": 250}),
}
_BOX = 300, 80


@dataclass(frozen=True, eq=False)
class Cell:
    name: str
    words: str
    vintages: Vintages


def recent_lines(vintages: Vintages) -> tuple[Dates, Floats]:
    """The dates, and a row each for the figures, the settled estimates and the provisional ones."""
    series, estimates = vintages.series, vintages.latest
    periods, joint = np.arange(len(series)), len(series) - 1 - vintages.settling
    figures = series.values if vintages.question == "trend" else np.full(len(series), np.nan)
    settled, provisional = (np.where(at, estimates, np.nan) for at in (periods <= joint, periods >= joint))
    shown = slice(-_SHOWN[vintages.question][series.frequency], None)
    return series.dates[shown], np.array([figures, settled, provisional])[:, shown]


def sparklines(vintages: Vintages) -> tuple[str, str]:
    """Two black SVG pictures to lay one over the other: the figures or the cycle's centre, and the line."""
    lines, (width, height) = recent_lines(vintages)[1], _BOX
    if vintages.question == "cycle":
        lines[0] = vintages.centre
    low, high = np.nanmin(lines), np.nanmax(lines)
    xs, rows = (
        np.linspace(2, width - 2, lines.shape[1]),
        3 + (height - 6) * (high - lines) / (high - low or 1),
    )

    def path(ys: Floats, stroke: str) -> str:
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True) if y == y)
        return f"<polyline points='{points}' vector-effect='non-scaling-stroke' {stroke}/>"

    frame = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' preserveAspectRatio='none' "
        "fill='none' stroke='black' stroke-linejoin='round'>{}</svg>"
    )
    trend = path(rows[1], "stroke-width='2.2'") + path(rows[2], "stroke-width='2.2' stroke-dasharray='5 3'")
    return frame.format(path(rows[0], "stroke-width='1'")), frame.format(trend)


def latest_chart(title: str, cells: Sequence[Cell], columns: int, remarks: tuple[str, ...] = ()) -> Chart:
    """Each series has axes of its own."""
    drawn = []
    for cell in cells:
        dates, (figures, settled, provisional) = recent_lines(cell.vintages)
        x = iso(dates)
        traces = [line("Figures", x, figures, DATA, 1)] * bool(np.isfinite(figures).any())
        traces += [
            line("Estimate", x, settled, colour(1)),
            line("Provisional", x, provisional, colour(1), 2, "dot"),
        ]
        drawn.append((shortened(cell.name, 38), traces))
    x_axis, y_axis = date_axis(cells[0].vintages.series, nticks=4), value_axis("", nticks=4, automargin=False)
    chart = small_multiples(title, drawn, x_axis, y_axis, columns, 200)
    layout = chart.figure["layout"]
    for name, axis in layout.items():
        if name.startswith("xaxis"):
            axis |= {"matches": None, "domain": [axis["domain"][0], axis["domain"][1] - 0.035]}
        elif name.startswith("yaxis"):
            axis |= {"matches": None, "showticklabels": True}
    for label, cell in zip(layout["annotations"], cells, strict=True):
        words = f'<span style="font-size:10px;font-weight:400">{plain(shortened(cell.words, 66))}</span>'
        label |= {"text": f"{label['text']}<br>{words}", "align": "left"}
    layout["margin"] |= {"t": 16}
    return replace(chart, remarks=remarks)
