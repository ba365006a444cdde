"""Charts of first estimates and their errors over time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from filters.analysis.turns.turning import PEAK, TROUGH, Turns
from filters.series import Floats, Series
from trendlab.figures.style import (
    DATA,
    INK,
    SHADE,
    Chart,
    colour,
    date_axis,
    figure,
    iso,
    level_line,
    line,
    run_line,
    value_axis,
)
from trendlab.study.cards import Run

Lines = Sequence[tuple[Run, Floats]]


def first_estimates_chart(
    title: str, lines: Lines, benchmark: Floats, name: str, start: int, units: str
) -> Chart:
    series = lines[0][0].vintages.series
    dates = iso(series.dates[start:])
    traces = [line(name, dates, benchmark[start:], INK, 2.6)]
    traces += [run_line(run, dates, values[start:], width=1.5) for run, values in lines]
    return Chart(title, figure(traces, date_axis(series), value_axis(units)))


def errors_chart(title: str, lines: Lines, turns: Turns, shown: slice, units: str) -> Chart:
    """The benchmark's turns stand on the zero line."""
    series = lines[0][0].vintages.series
    traces = [run_line(run, iso(series.dates[shown]), values[shown], width=1.5) for run, values in lines]
    for kind, name, shape in (
        (PEAK, "Benchmark's peak", "triangle-up"),
        (TROUGH, "Benchmark's trough", "triangle-down"),
    ):
        dates = iso(series.dates[shown][turns[shown] == kind])
        marker = {"symbol": shape, "size": 11, "color": INK}
        traces.append(
            line(name, dates, [0] * len(dates), INK, mode="markers", marker=marker, hoverinfo="x+name")
        )
    return Chart(title, figure(traces, date_axis(series), value_axis(units), shapes=[level_line(0)]))


def logit_chart(title: str, series: Series, rising: Floats, final: Floats, start: int) -> Chart:
    dates, changes = iso(series.dates[start:]), np.diff(final, prepend=np.nan)[start:]
    rose = line(
        "The final line rose", dates, np.where(np.isnan(changes), np.nan, 100.0 * (changes > 0)), DATA, 0
    )
    rose |= {
        "fill": "tozeroy",
        "fillcolor": SHADE,
        "hoverinfo": "skip",
        "line": {**rose["line"], "shape": "hvh"},
    }
    traces = [rose, line("Probability of a rise", dates, 100 * rising[start:], colour(1), 2)]
    scale = value_axis("Per cent", range=[-2, 102], hoverformat=".0f")
    return Chart(title, figure(traces, date_axis(series), scale, shapes=[level_line(50)]), 300)
