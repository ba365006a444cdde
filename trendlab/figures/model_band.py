"""A model's own band, drawn with the trumpet."""

from __future__ import annotations

from collections.abc import Sequence

from trendlab.figures.style import (
    DATA,
    Chart,
    Trace,
    band,
    colour,
    date_axis,
    iso,
    key,
    line,
    small_multiples,
    tint,
    value_axis,
)
from trendlab.study.model_bands import TwoBands
from trendlab.text.words import amount, percent


def model_band_chart(bands: Sequence[TwoBands], level: float, units: str, columns: int) -> Chart:
    """A panel a filter: the trumpet is shaded, and the model's band lies between dotted lines."""
    series, question = bands[0].run.vintages.series, bands[0].run.vintages.question
    cells = [(each.run.label, _traces(each)) for each in bands]
    cells[0][1].append(key(f"True {question}, by the model", width=1.6, dash="dot"))
    if any(each.revisions for each in bands):
        cells[0][1].append(key("Final estimate, by past revisions", "var(--haze)", width=12))
    title = band_finding(bands[0], level)
    return small_multiples(title, cells, date_axis(series, nticks=5), value_axis(units), columns, 310)


def band_finding(bands: TwoBands, level: float) -> str:
    """The half-widths of both bands at the last period."""
    model, revisions = bands.model, bands.revisions
    finding = (
        f"{bands.run.label} puts the true {bands.run.vintages.question} within "
        f"±{amount(float(model.upper[-1] - model.lower[-1]) / 2)} of its latest estimate, with "
        f"{percent(level)} probability"
    )
    if revisions is None:
        return finding
    reach = float(revisions.upper[-1] - revisions.lower[-1]) / 2
    return f"{finding}; revisions should stay within ±{amount(reach)}"


def _traces(bands: TwoBands) -> list[Trace]:
    run, model, found = bands.run, bands.model, bands.revisions
    series, shade = run.vintages.series, colour(run.slot)
    dates, traces = iso(series.dates[model.positions]), []
    if run.vintages.question == "trend":
        traces.append(line("Data", dates, series.values[model.positions], DATA, 1))
    if found is not None:
        kept = found.positions >= model.positions[0]
        provisional = iso(series.dates[found.positions[kept]])
        traces += band(run.label, provisional, found.lower[kept], found.upper[kept], tint(run.slot))
    return [
        *traces,
        line("Model's upper limit", dates, model.upper, shade, 1.6, "dot"),
        line(run.label, dates, model.estimate, shade, 2.2),
        line("Model's lower limit", dates, model.lower, shade, 1.6, "dot"),
    ]
