"""What each filter said at a date, and how its first estimates compare with its final ones."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from filters.analysis.averages import known_mean
from filters.series import Floats, Series
from trendlab.figures.style import (
    DATA,
    INK,
    MUTED,
    Chart,
    Trace,
    colour,
    date_axis,
    dated_line,
    end_mark,
    figure,
    iso,
    key,
    level_line,
    line,
    small_multiples,
    value_axis,
)
from trendlab.study.cards import Run
from trendlab.study.sequel import Sequel
from trendlab.text.words import amount

LATER_FIGURES, FINAL_LINE = "Later figures", "Final line"


def trend_chart(
    title: str,
    runs: Sequence[Run],
    data: Series,
    window: int,
    units: str,
    truth: Floats | None = None,
    sequel: Sequel | None = None,
) -> Chart:
    """The data (for a trend) and each filter's line, dashed where it is provisional.

    Its traces are the same at every date, so that a line hidden in the legend stays hidden.
    """
    size, cycle = len(data), runs[0].vintages.question == "cycle"
    first = max(size - window, 0)
    dates = iso(data.dates[first:])
    traces = [] if cycle else [line("Data", dates, data.values[first:], DATA, 1.2, uid="data")]
    if truth is not None:
        traces.append(line("Truth", dates, truth[first:], INK, 1.2, "dot", uid="truth"))
    for run in runs:
        latest, settling = run.vintages.latest[first:], run.vintages.settling
        settled, newest = max(len(dates) - settling, 0), max(len(dates) - 1 - run.vintages.blank_end, 0)
        # The dashes start at the last settled point, which the solid line already reports on hover.
        opening = max(settled - 1, 0)
        parts = [
            dated_line(run, dates[:settled], latest[:settled]),
            *[dated_line(run, dates[opening:], latest[opening:], dash="6px,4px")] * bool(settling),
            end_mark(run, dates[newest : newest + 1], latest[newest : newest + 1]),
        ]
        traces += [{**part, "uid": f"filter{run.slot}-{number}"} for number, part in enumerate(parts)]
    traces += [] if cycle else filled_marks(data, data.filled, first)
    if sequel:
        traces += later_figures(sequel, size) * (not cycle)
        for run in runs:
            start = max(size - 1 - max(run.vintages.settling, data.per_year), first)
            grouped = {"legendgroup": str(run.slot), "showlegend": False, "uid": f"final{run.slot}"}
            traces += final_line(sequel, run, start, colour(run.slot), opacity=0.45, width=4, **grouped)
        traces.append(key(FINAL_LINE, opacity=0.45, width=4, uid="final"))
    shapes = [level_line(runs[0].vintages.centre)] * cycle
    return Chart(title, figure(traces, date_axis(data), value_axis(units), shapes=shapes), 440)


def later_figures(sequel: Sequel, size: int, **extra: Any) -> list[Trace]:
    """The figures after the first `size`, joined to the last of those."""
    first = sequel.position(size - 1)
    dates, values = iso(sequel.series.dates[first : sequel.stop]), sequel.series.values[first : sequel.stop]
    return [line(LATER_FIGURES, dates, values, MUTED, 1.2, "dot", **extra)]


def final_line(sequel: Sequel, run: Run, first: int, shade: str = INK, **extra: Any) -> list[Trace]:
    """Today's line of a filter, from the past's period `first`; nothing if it has none."""
    if (final := sequel.lines.get(run.slot)) is None:
        return []
    span = slice(sequel.position(first), sequel.stop)
    style: dict[str, Any] = {"width": 1.6, **extra}
    return [line(f"{run.label}, final", iso(sequel.series.dates[span]), final[span], shade, **style)]


def _rings(dates: Sequence[str], values: Floats | Sequence[float]) -> Trace:
    marker = {"symbol": "circle-open", "size": 9, "color": INK}
    return line("Filled gap", dates, values, INK, mode="markers", marker=marker)


def filled_marks(series: Series, filled: Sequence[str], first: int) -> list[Trace]:
    """Rings round the values that were interpolated, from period `first` on."""
    marked = np.isin(series.dates, np.array(filled, dtype="datetime64[D]"))
    marked[:first] = False
    return [_rings(iso(series.dates[marked]), series.values[marked])] if marked.any() else []


def first_against_final(runs: Sequence[Run], first: int, units: str, columns: int) -> Chart:
    series = runs[0].vintages.series
    start = max(first, *(run.vintages.first_end for run in runs))
    dates = iso(series.dates[start:])
    cells = [
        (
            run.label,
            [
                line(f"{run.label}, final", dates, run.vintages.final[start:], INK, 1.3),
                line(f"{run.label}, first", dates, run.vintages.first[start:], colour(run.slot), 1.8),
            ],
        )
        for run in runs
    ]
    cells[0][1].extend(
        [
            key("Final estimate", INK, width=1.3),
            key("First estimate (in the filter's colour)", MUTED, width=3),
        ]
    )
    return small_multiples(
        _revision_title(runs, start), cells, date_axis(series, nticks=6), value_axis(units), columns
    )


def _revision_title(runs: Sequence[Run], start: int) -> str:
    """Over the dates of the chart that every filter has both estimates of."""
    revised = [run for run in runs if run.vintages.revises]
    if not revised:
        return "First estimates were never revised, which does not make them right"
    gaps = np.array([np.abs(run.vintages.final - run.vintages.first) for run in revised])
    shared = np.isfinite(gaps).all(axis=0) & (np.arange(gaps.shape[1]) >= start)
    sizes = known_mean(np.where(shared, gaps, np.nan))
    if np.isnan(sizes).any():
        return "None of the dates shown has a final estimate from every filter yet"
    least, most = int(sizes.argmin()), int(sizes.argmax())
    span = " to ".join(map(runs[0].vintages.series.label, np.flatnonzero(shared)[[0, -1]]))
    title = f"First estimates for {span} were revised by {amount(sizes[least])} on average"
    title += f" for {revised[least].label}"
    return title if least == most else f"{title} and {amount(sizes[most])} for {revised[most].label}"
