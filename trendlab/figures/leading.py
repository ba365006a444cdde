"""Two cycles on one chart, and their correlation at each lead."""

from __future__ import annotations

import numpy as np

from filters.analysis.turns.turning import PEAK, TROUGH
from trendlab.economics.leading import Leading
from trendlab.figures.style import (
    INK,
    MUTED,
    Chart,
    axis,
    colour,
    date_axis,
    figure,
    iso,
    level_line,
    line,
    value_axis,
)
from trendlab.figures.turns import ARROWS, KINDS, points
from trendlab.text.words import fixed, sentence


def cycles_chart(found: Leading, window: int) -> Chart:
    """Each is scaled by its own spread, since their units may have nothing in common."""
    series, pairing, (first, last) = found.study.series, found.pairing, found.shared[[0, -1]]
    span = np.arange(max(first, last + 1 - window), last + 1)
    matched = np.isfinite(pairing.leads)
    own = np.append((pairing.positions - pairing.leads)[matched].astype(np.intp), pairing.extra.positions)
    turns = (own, np.append(pairing.kinds[matched], pairing.extra.kinds)), (pairing.positions, pairing.kinds)
    traces = []
    for name, cycle, shade, dash, (positions, kinds) in zip(
        map(sentence, found.names),
        found.cycles,
        (colour(found.slot), INK),
        ("solid", "5px,3px"),
        turns,
        strict=True,
    ):
        scaled = (cycle - cycle[found.compared].mean()) / cycle[found.compared].std()
        traces.append(line(name, iso(series.dates[span]), scaled[span], shade, 1.8, dash))
        for kind in (PEAK, TROUGH):
            at = positions[(kinds == kind) & np.isin(positions, span)]
            quiet = {"showlegend": False, "hoverinfo": "skip"}
            traces.append(
                points(
                    f"{name}, {KINDS[kind]}",
                    iso(series.dates[at]),
                    scaled[at],
                    shade,
                    ARROWS[kind],
                    10,
                    **quiet,
                )
            )
    drawn = figure(traces, date_axis(series), value_axis("Standard deviations"), shapes=[level_line(0)])
    return Chart(found.verdict, drawn, remarks=(found.evidence,))


def correlation_chart(found: Leading) -> Chart:
    result, unit = found.correlation, found.study.series.unit
    leads, at = result.leads, int(result.values.argmax())
    ends, limit = leads[[0, -1]].tolist(), result.threshold
    traces = [
        line("Correlation", leads, result.values, colour(found.slot), 2.2),
        line(
            "Reached by chance",
            [*ends, None, *ends],
            [limit, limit, None, -limit, -limit],
            MUTED,
            1.2,
            "dot",
            hoverinfo="skip",
        ),
        points(
            "",
            [result.best],
            [result.values[at]],
            colour(found.slot),
            "circle",
            showlegend=False,
            hoverinfo="skip",
        ),
    ]
    x = axis(f"Lead of the first series, in {unit}s", zeroline=True, showgrid=False)
    y = value_axis("Correlation", range=[-1.05, 1.05], zeroline=True, hoverformat=".2f")
    chance = "within" if result.highest <= limit else "beyond"
    title = (
        f"The correlation is highest at a lead of {fixed(result.best, 0)}, where {fixed(result.highest, 2)} "
        f"is {chance} the usual reach of chance"
    )
    return Chart(title, figure(traces, x, y), 300)
