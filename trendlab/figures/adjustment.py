"""The raw, adjusted and trend lines, over the factors that separate them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from filters.series import Floats, Series
from trendlab.figures.style import DATA, INK, MUTED, Chart, colour, date_axis, figure, iso, line, value_axis

_LINES_HEIGHT, _FACTOR_HEIGHT, _GAP = 270, 110, 18


def adjustment_chart(
    title: str,
    raw: Series,
    adjusted: Floats | None,
    trend: tuple[str, int, Floats],
    factors: Mapping[str, Floats],
    units: tuple[str, str],
    shown: int,
) -> Chart:
    """`trend` is a name, a slot and a line. `units` are those of the lines, then of the factors."""
    dates, (name, slot, smooth) = iso(raw.dates[-shown:]), trend
    traces = [line("Raw", dates, raw.values[-shown:], DATA, 1)]
    if adjusted is not None:
        traces.append(line("Adjusted", dates, adjusted[-shown:], INK, 1.3))
    traces.append(line(name, dates, smooth[-shown:], colour(slot), 2.4))
    step = _FACTOR_HEIGHT + _GAP
    height = _LINES_HEIGHT + step * len(factors)
    axes: dict[str, Any] = {}
    for row, (label, values) in enumerate(factors.items(), 2):
        bottom = step * (len(factors) + 1 - row)
        axes[f"yaxis{row}"] = value_axis(
            label + units[1],
            domain=[bottom / height, (bottom + _FACTOR_HEIGHT) / height],
            zeroline=True,
            nticks=4,
        )
        drawn = line(f"{label} effect{units[1]}", dates, values[-shown:], MUTED, 1.3, showlegend=False)
        traces.append(drawn | {"yaxis": f"y{row}"})
    x = date_axis(raw, anchor=f"y{len(factors) + 1}" if factors else "y")
    y = value_axis(units[0], domain=[1 - _LINES_HEIGHT / height, 1])
    return Chart(title, figure(traces, x, y, hoversubplots="axis", **axes), height + 82)
