"""What end filters assume about the future, and where their error comes from."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from filters.series import Floats, Series
from trendlab.figures.style import (
    DATA,
    INK,
    MUTED,
    PAPER,
    Chart,
    Trace,
    axis,
    colour,
    date_axis,
    figure,
    iso,
    label_at,
    line,
    plain,
    run_line,
    shortened,
    value_axis,
)
from trendlab.study.cards import Run
from trendlab.text.words import amount, counted, listed, percent

# How far an implied path may stray above or below the data, as a multiple of the data's range.
_ROOM = 1.5


def implied_chart(paths: Sequence[tuple[Run, Floats]], series: Series, units: str) -> Chart:
    horizon = min(max(len(path) for _, path in paths), max(series.per_year, 6))
    shown = min(3 * max(horizon, 6), len(series))
    dates = iso(np.append(series.dates[-1], series.future_dates(horizon)))
    traces = [line("Data", iso(series.dates[-shown:]), series.values[-shown:], DATA, 1.5)]
    nexts = [float(path[0]) for _, path in paths]
    # A symmetric filter's outer weights are tiny, so the far end of a path can be absurd.
    near = np.append(series.values[-shown:], nexts)
    low, high, remarks = near.min() - _ROOM * np.ptp(near), near.max() + _ROOM * np.ptp(near), {}
    for run, path in paths:
        values = np.append(series.values[-1], path[:horizon])
        if (wild := (values < low) | (values > high)).any():
            stop = int(wild.argmax())
            remarks[run.label] = (
                f"The path of {run.label} is drawn for {counted(stop - 1, series.unit)}. It then goes to "
                f"{amount(values[stop], 4)}, too far from the data to draw beside it."
            )
            values[stop:] = np.nan
        traces.append(run_line(run, dates[: len(values)], values, 0 if horizon < 30 else 8, dash="dot"))
    extremes = dict.fromkeys([int(np.argmin(nexts)), int(np.argmax(nexts))])
    parts = [f"{amount(nexts[index], 4)} ({paths[index][0].label})" for index in extremes]
    title = f"After {amount(series.values[-1], 4)}, the implied next figure is {' to '.join(parts)}"
    drawn = np.concatenate([trace["y"] for trace in traces])
    least, most = float(np.nanmin(drawn)), float(np.nanmax(drawn))
    y = value_axis(units, range=[least - (most - least) / 20, most + (most - least) / 20])
    corner = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "top"}
    notes = [label_at(f"Cut short: {shortened(listed(list(remarks)), 36)}", 0.01, 1, **corner)] * bool(
        remarks
    )
    x = date_axis(series, nticks=6)
    return Chart(title, figure(traces, x, y, annotations=notes), 360, tuple(remarks.values()))


def error_split_chart(splits: Sequence[tuple[Run, dict[str, float]]], units: str) -> Chart:
    """A stacked bar a filter. Shading tells the parts apart, and colour the filters."""

    names = [plain(run.label) for run, _ in splits]
    shadings = ["", "/", "x", "."]
    traces: list[Trace] = []
    for part, shape in zip(splits[0][1], shadings, strict=False):
        marker = {
            "pattern": {"shape": shape, "size": 6, "bgcolor": PAPER},
            "line": {"color": PAPER, "width": 1},
        }
        shared = {"type": "bar", "orientation": "h", "name": part, "legendgroup": part}
        coloured = {**marker, "color": [colour(run.slot) for run, _ in splits]}
        traces.append(
            {
                **shared,
                "y": names,
                "x": [parts[part] for _, parts in splits],
                "marker": coloured,
                "showlegend": False,
            }
        )
        traces.append({**shared, "y": [None], "x": [None], "marker": {**marker, "color": MUTED}})
    run, parts = max(splits, key=lambda split: sum(split[1].values()))
    total, largest = sum(parts.values()), max(parts, key=parts.__getitem__)
    share = percent(parts[largest] / (total or 1))
    title = f"The {largest.lower()} part is {share} of the error for {run.label}"
    if len(splits) > 1:
        title = f"{run.label} has the largest error to come; {share} of it is the {largest.lower()} part"
    if not total:
        title = "These weights are already the final ones, so no revision is to come"
    y = axis(
        type="category",
        autorange="reversed",
        automargin=True,
        showgrid=False,
        tickfont={"size": 13, "color": INK},
    )
    drawn = figure(traces, value_axis(units, rangemode="tozero"), y, barmode="stack", hovermode="closest")
    return Chart(title, drawn, 130 + 42 * len(splits))
