"""Charts of one measure across many series. `labels` names the filters by slot, in the scores' order."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from trendlab.batch.summary import Spread
from trendlab.figures.style import (
    DATA,
    INK,
    Chart,
    axis,
    colour,
    empty,
    figure,
    line,
    plain,
    shortened,
    symbol,
)
from trendlab.text.words import counted, fixed, listed, percent

_HEIGHT = 330
_LEVELS = np.linspace(0, 1, 101)
_RATIO_TICKS = [0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 30, 100, 1000]


def leaders(spread: Spread, labels: Mapping[int, str]) -> list[str]:
    wins = spread.wins
    return [
        label for label, count in zip(labels.values(), wins, strict=True) if np.isclose(count, wins.max())
    ]


def share_text(share: float) -> str:
    """In a large panel, "0%" and "100%" must not hide the exceptions."""
    return ">99%" if 0.99 < share < 1 - 1e-9 else "<1%" if 0 < share < 0.01 else percent(share)


def wins_chart(spread: Spread, labels: Mapping[int, str]) -> Chart:
    name = spread.measure.title
    if not spread.contests:
        return empty(f"{name}: no series has a figure", _HEIGHT)
    shares, best = spread.win_shares, leaders(spread, labels)
    bars = {
        "type": "bar",
        "orientation": "h",
        "name": "Share of series won (%)",
        "x": 100 * shares,
        "y": [plain(label) for label in labels.values()],
        "text": [share_text(share) for share in shares],
        "textposition": "outside",
        "textfont": {"color": INK},
        "cliponaxis": False,
        "width": min(0.14 * len(labels), 0.7),
        "marker": {"color": [colour(slot) for slot in labels]},
        "hovertemplate": "%{y}: %{x:.1f}%<extra></extra>",
    }
    across = axis("Share of series won (%)", range=[0, 100], fixedrange=True, tickangle=0)
    down = axis(type="category", autorange="reversed", automargin=True, showgrid=False, fixedrange=True)
    margin = {"l": 10, "r": 44, "t": 10, "b": 46}
    drawn = figure(
        [bars], across, {**down, "ticklabelstandoff": 6}, showlegend=False, hovermode="y", margin=margin
    )
    verb = "wins" if len(best) == 1 else "each win"
    return Chart(f"{name}: {listed(best)} {verb} {share_text(shares.max())} of the series", drawn, _HEIGHT)


def distribution_chart(spread: Spread, labels: Mapping[int, str], baseline: int, unit: str) -> Chart:
    """Cumulative, so that filters can share one pair of axes and any decile can be read off."""
    name, slots = spread.measure.title, list(labels)
    rows = [row for row in range(len(slots)) if spread.known(row).size]
    if spread.as_ratio and len(rows) > 1:
        rows = [row for row in rows if row != baseline]
    if not rows:
        no_ratio = "the baseline's figure is zero or blank. Choose another baseline"
        reason = no_ratio if spread.contests else "no series has a figure"
        return empty(f"{name}: {reason}", _HEIGHT)
    traces = []
    for row in rows:
        slot, known = slots[row], np.sort(spread.known(row))
        few = len(known) < len(_LEVELS)
        x = np.append(known[0], known) if few else spread.quantiles(row, _LEVELS)
        marker = {"symbol": symbol(slot), "size": 7, "color": colour(slot), "maxdisplayed": 10}
        trace = line(labels[slot], x, np.linspace(0, 100, len(x)), colour(slot), mode="lines+markers")
        trace["line"]["shape"] = "hv" if few else "linear"
        traces.append(
            trace | {"marker": marker, "hovertemplate": "%{y:.0f}% of series at or below %{x:.3~g}"}
        )
    title = f"Ratio to {shortened(labels[slots[baseline]], 30)}" if spread.as_ratio else f"{name} ({unit})"
    across = axis(title.removesuffix(" ()"), tickangle=0, nticks=8)
    shapes = []
    if spread.as_ratio:
        lowest = min(spread.known(row).min() for row in rows)
        highest = max(spread.known(row).max() for row in rows)
        if lowest > 1e-4 and highest > 8 * lowest:
            ticks = _RATIO_TICKS if highest < 40 * lowest else (10.0 ** np.arange(-4, 7)).tolist()
            across |= {"type": "log", "tickvals": ticks, "ticktext": [f"{tick:g}" for tick in ticks]}
        stroke = {"color": DATA, "width": 1.5, "dash": "dash"}
        shapes = [{"type": "line", "x0": 1, "x1": 1, "y0": 0, "y1": 1, "yref": "paper", "line": stroke}]
    up = axis("Series at or below (%)", range=[-3, 103], dtick=20)
    drawn = figure(traces, across, up, hovermode="closest", shapes=shapes)
    best = min(rows, key=spread.median)
    return Chart(_finding(spread, labels[slots[best]], best, labels[slots[baseline]], unit), drawn, _HEIGHT)


def _finding(spread: Spread, label: str, row: int, baseline: str, unit: str) -> str:
    name, median = spread.measure.title, spread.median(row)
    if spread.as_ratio:
        return f"{name}: on the median series, {label} is at {fixed(median, 2)} times {baseline}"
    if spread.measure.unit in ("periods", "turns"):
        return f"{name}: {label} has the lowest median, {counted(median, unit.removesuffix('s'), 1)}"
    gap = "" if unit.startswith("%") else " "
    return f"{name}: {label} has the lowest median, {fixed(median, 2)}{gap}{unit}"
