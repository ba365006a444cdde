"""The press-notice chart (Knowles and Kenny, 1997): thin figures, a thick trend with a dashed end, a band."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from filters.core.vintages import Question
from filters.series import ADJECTIVES, Series
from trendlab.brief import frames as rows
from trendlab.brief.frames import Frame
from trendlab.figures.film import Film, Reel, Stretch
from trendlab.figures.style import (
    DATA,
    MUTED,
    Figure,
    Trace,
    band,
    colour,
    date_axis,
    figure,
    line,
    value_axis,
)
from trendlab.figures.trend import filled_marks

_RANGE = "Likely range"
_TICK_FORMATS = {"M": "%b\n%Y", "Q": "Q%q\n%Y", "A": "%Y", "W": "%e %b\n%Y", "D": "%e %b\n%Y"}


def brief_film(
    series: Series,
    frames: Sequence[Frame],
    question: Question,
    shown: int,
    texts: Mapping[str, Sequence[str]],
) -> Film:
    """The dashed end changes length from date to date, so each reel is blank where it is not drawn."""
    last = frames[-1].edge
    span = slice(max(frames[0].edge + 1 - shown, 0), last + 1)
    known = replace(series, values=series.values[span], dates=series.dates[span])
    lines = np.full((5, len(frames), len(known)), np.nan)
    for index, frame in enumerate(frames):
        stop = len(known) - (last - frame.edge)
        count = min(shown, stop)
        lines[:, index, stop - count : stop] = frame.lines[:, -count:]
    reels = [
        Reel(lines[row], [Stretch(trace)])
        for row, trace in brief_traces(series, question).items()
        if np.isfinite(lines[row]).any()
    ]
    filled = np.isin(known.dates, np.array(series.filled, "datetime64[D]"))
    if np.isfinite(rings := np.where(filled, lines[rows.DATA], np.nan)).any():
        reels.append(Reel(rings, [Stretch(filled_marks(known, known.filled, 0)[0])]))
    return Film(known, reels, min(shown, len(known)), len(frames), texts)


def brief_traces(series: Series, question: Question) -> dict[int, Trace]:
    """From the back of the chart to its front."""
    lower, upper = band(_RANGE, [], [], [], "var(--tint-1)")
    name, figures = question.capitalize(), f"{ADJECTIVES[series.frequency].capitalize()} figures"
    dots: Trace = {"mode": "lines+markers", "marker": {"size": 5, "color": DATA}}
    return {
        rows.LOWER: lower,
        rows.UPPER: upper,
        rows.DATA: line(figures, [], [], DATA, 1.5, legendrank=1, **dots),
        rows.SOLID: line(name, [], [], colour(1), 5, legendrank=2),
        rows.DASHED: line(f"{name}, less certain", [], [], colour(1), 5, "9px,6px", legendrank=3),
    }


def brief_figure(film: Film, frame: int, units: str, centre: float | None, width: int) -> Figure:
    """Type grows with `width`, to be read from the back of a room. `centre` is a cycle's long-run level."""
    size = int(np.clip(width / 62, 12, 24))
    font = {"size": size, "color": MUTED}
    traces = film.traces(len(film.series) - film.frames + frame)
    if any(trace.get("fill") for trace in traces):
        patch = {"symbol": "square", "size": 16, "color": "var(--tint-1)"}
        traces.append(line(_RANGE, [None], [None], DATA, mode="markers", marker=patch, hoverinfo="skip"))
    x = date_axis(film.series, tickfont=font, fixedrange=True, **_ticks(film, 5 if width < 500 else 9))
    y = value_axis(units, tickfont=font, fixedrange=True, tickformat=",~f", automargin=False)
    y["title"].update(font=font)
    digits = _label_length(film)
    margin = {"l": int(size * (3 + 0.62 * digits)), "r": 2 * size, "t": 3 * size, "b": int(3.6 * size)}
    drawn = figure(traces, x, y, margin=margin)
    drawn["layout"]["legend"].update(
        font={"size": size}, itemclick=False, itemdoubleclick=False, traceorder="normal"
    )
    if centre is not None:
        level = {"color": MUTED, "width": 1}
        place = {"xref": "paper", "x0": 0, "x1": 1, "y0": centre, "y1": centre, "layer": "below"}
        drawn["layout"]["shapes"] = [
            {"type": "line", **place, "line": level, "name": "Long-run level", "showlegend": True}
        ]
    return drawn


def _label_length(film: Film) -> int:
    """Room for the longest value label of any frame, so that the chart stays put while it plays."""
    values = np.array([reel.rows for reel in film.reels])
    spreads = np.nanmax(values, axis=(0, 2)) - np.nanmin(values, axis=(0, 2))
    step = float(spreads[spreads > 0].min(initial=math.inf)) / 7
    places = int(np.clip(-math.floor(math.log10(step)), 0, 8)) if math.isfinite(step) else 1
    return min(max(len(f"{extreme:,.{places}f}") for extreme in (np.nanmin(values), np.nanmax(values))), 16)


def _ticks(film: Film, most: int) -> dict[str, Any]:
    calendar = film.series.calendar
    ticks: dict[str, Any] = {"tickformat": _TICK_FORMATS[calendar.written_as], "nticks": most}
    if calendar.months:
        least = calendar.months * max(film.window / most, 1)
        months = next(
            (
                each
                for each in (1, 2, 3, 6, 12, 24, 60, 120, 240)
                if each >= least and not each % calendar.months
            ),
            600,
        )
        ticks |= {"dtick": f"M{months}", "tick0": f"2000-{calendar.first_month:02}-01"} | (
            {"tickformat": "%Y"} if months >= 12 else {}
        )
    return ticks
