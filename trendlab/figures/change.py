"""The estimates before and after an update."""

from __future__ import annotations

import numpy as np

from filters.series import Floats
from trendlab.data.record import Release
from trendlab.figures.style import (
    DATA,
    INK,
    PAPER,
    Figure,
    Trace,
    band,
    colour,
    date_axis,
    figure,
    iso,
    key,
    line,
    shaded,
    value_axis,
)
from trendlab.releases.change import LEVEL, Change

# In fewer pixels, a full legend would crowd out the chart.
_NARROW = 600


def change_figure(change: Change, first: int, slot: int) -> Figure:
    """From period `first` on. The numbers behind it hold the two parts of each revision."""
    study = change.study
    series = study.series
    dates = iso(series.dates[first:])
    traces = []
    if change.band is not None and change.scale:
        # The range opens from the last settled estimate.
        mouth = np.arange(len(series)) == np.isfinite(change.band[0]).argmax() - 1
        lower, upper = (np.where(mouth, change.before, each)[first:] for each in change.band)
        inside = np.isfinite(lower)
        x = [date for date, known in zip(dates, inside, strict=True) if known]
        traces += band(f"Last {LEVEL:.0%} range", x, lower[inside], upper[inside], "var(--haze)")
        traces.append(key(f"Last time's {LEVEL:.0%} range", "var(--haze)", width=10, legendrank=2000))
    if study.question == "trend":
        if change.old and change.revised:
            old = Release("", change.old.series.dates, change.old.series.values).on(series.dates)
            differs = np.where(np.isclose(old, series.values, 1e-12, 0), np.nan, old)
            hollow = {"color": PAPER, "size": 6, "line": {"color": DATA, "width": 1.2}}
            traces += _dots("Figures before", dates, differs[first:], hollow)
        traces += _dots("Figures", dates, series.values[first:], {"color": DATA, "size": 6})
    if change.newest is not None:
        traces.append(line("Before", dates, change.before[first:], INK, 1.8, "dash"))
    parts = {"Revised data": change.middle - change.before, "New data": change.after - change.middle}
    meta = {
        name: [None if np.isnan(value) else value for value in (part + 0 * change.before)[first:].tolist()]
        for name, part in parts.items()
    }
    traces.append(line("After", dates, change.after[first:], colour(slot), 2.6, meta=meta))
    added = change.added
    shapes = [shaded(str(series.dates[added[0] - 1]), dates[-1])] if added and added[0] > first else []
    if study.width < _NARROW:
        traces = [each | {"showlegend": each["name"] in ("Before", "After")} for each in traces]
    return figure(traces, date_axis(series), value_axis(study.units), shapes=shapes)


def _dots(name: str, dates: list[str], values: Floats, marker: Trace) -> list[Trace]:
    return (
        [line(name, dates, values, DATA, mode="markers", marker=marker)] if np.isfinite(values).any() else []
    )
