"""The trends that cycles swing about, and the range of the gaps across filters."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from filters.series import Floats, Series
from trendlab.economics.gaps import Spread
from trendlab.figures.style import (
    INK,
    WARNING,
    Chart,
    band,
    date_axis,
    dated_line,
    end_mark,
    figure,
    iso,
    level_line,
    line,
    value_axis,
)
from trendlab.figures.turns import points
from trendlab.study.cards import Run
from trendlab.text.words import listed, preposition, sentence, spelled


def trends_chart(series: Series, trends: Sequence[tuple[Run, Floats]], first: int, units: str) -> Chart:
    dates = iso(series.dates[first:])
    traces = [line("Data", dates, series.values[first:], INK, 1.2)]
    for run, trend in trends:
        traces += [dated_line(run, dates, trend[first:], 1.6), end_mark(run, dates, trend[first:])]
    return Chart(_standing(series, trends), figure(traces, date_axis(series), value_axis(units)))


def _standing(series: Series, trends: Sequence[tuple[Run, Floats]]) -> str:
    at = max(int(np.flatnonzero(np.isfinite(trend))[-1]) for _, trend in trends)
    sides: dict[str, list[str]] = {}
    for run, trend in trends:
        if np.isfinite(gap := series.values[at] - trend[at]):
            side = "on" if abs(gap) <= 1e-9 * abs(trend[at]) else "above" if gap > 0 else "below"
            sides.setdefault(side, []).append(run.label)

    def whose(labels: list[str]) -> str:
        if len(labels) == len(trends) > 1:
            return "both trends" if len(labels) == 2 else f"all {spelled(len(labels))} trends"
        return f"the trend{'s' * (len(labels) > 1)} of {listed(labels)}"

    parts = ", but ".join(f"{side} {whose(labels)}" for side, labels in sides.items())
    return f"{sentence(preposition(series.frequency))} {series.label(at)} the series stood {parts}"


def range_chart(spread: Spread, start: int, first: bool) -> Chart:
    """Of today's estimates, or of the `first` ones."""
    study, span = spread.study, spread.first if first else spread.latest
    series, centre = study.series, study.runs[0].vintages.centre
    start = max(start, int(np.isfinite(span.lowest).argmax()))
    dates, split = iso(series.dates[start:]), np.flatnonzero(span.split[start:]) + start
    traces = band("Range", dates, span.lowest[start:], span.highest[start:], WARNING)
    for run in study.runs:
        gaps = run.vintages.at_age(0) if first else run.vintages.latest
        traces += [dated_line(run, dates, gaps[start:], 1.3), end_mark(run, dates, gaps[start:])]
    marks = np.full(len(split), centre)
    traces.append(points("Signs disagree", iso(series.dates[split]), marks, INK, "square", 5))
    drawn = figure(traces, date_axis(series), value_axis(study.units), shapes=[level_line(centre)])
    return Chart(spread.finding, drawn, remarks=tuple(filter(None, [spread.record])))
