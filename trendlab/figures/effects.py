"""What goes into the filters and what comes out: one cycle, simple shapes, and the series' periodogram."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from filters.algorithms.spectra import smoothed_spectrum
from filters.analysis.response.effects import CycleEffect, periodogram_density, response_to, simple_input
from filters.series import Series
from trendlab.figures.response import Bands, Response, steady_range, timing
from trendlab.figures.style import (
    DATA,
    Chart,
    Trace,
    axis,
    colour,
    figure,
    line,
    plain,
    run_line,
    small_multiples,
    value_axis,
)
from trendlab.text.words import counted, fixed, percent

_SHAPES = {"outlier": "An outlier", "step": "A step", "turn": "A turn"}
# How many powers of ten below the series' own least variance the axis reaches.
_DEPTH = 3


def wave_finding(responses: Sequence[Response], bands: Bands) -> str:
    """What the filters that pass most and least of a cycle do to it."""
    effects = [CycleEffect.of(item.weights, bands.typical) for item in responses]

    def told(index: int) -> str:
        effect, label = effects[index], responses[index].run.label
        if math.isnan(effect.delay):
            return f"{label} passes nothing"
        how = "upside down" if effect.inverted else timing(effect.delay, bands.series.unit)
        return f"{label} passes {percent(effect.gain, int(effect.gain < 0.01))}, {how}"

    gains = [effect.gain for effect in effects]
    extremes = dict.fromkeys([int(np.argmax(gains)), int(np.argmin(gains))])
    return f"Of {bands.cycle}, {'; '.join(map(told, extremes))}"


def wave_chart(responses: Sequence[Response], bands: Bands) -> Chart:
    """Two rounds of a cycle of size one, and what each filter makes of it."""
    length = bands.typical
    times = np.linspace(0, 2 * length, 145)
    traces = [line("Going in", times, np.cos(2 * np.pi * times / length), DATA, 4, opacity=0.6)]
    traces += [
        run_line(item.run, times, CycleEffect.of(item.weights, length).output(times), 5) for item in responses
    ]
    x = axis(f"{bands.series.unit.capitalize()}s", range=[0, 2 * length], hoverformat=".2f")
    y = value_axis("Size of the cycle", range=steady_range(traces), zeroline=True, hoverformat=".3f")
    return Chart(wave_finding(responses, bands), figure(traces, x, y), 320)


def responses_chart(responses: Sequence[Response], series: Series, columns: int) -> Chart:
    """Each filter's estimates round an outlier, a step and a peak, all at time 0."""
    reaches = [
        np.abs(
            item.weights.lags[np.abs(item.weights.values) >= 0.1 * np.abs(item.weights.values).max()]
        ).max()
        for item in responses
    ]
    span = 4 * math.ceil((int(max(reaches)) + 2) / 4)
    times = np.arange(-span, span + 1)
    found = {
        shape: [response_to(item.weights, shape, times, span) for item in responses] for shape in _SHAPES
    }
    cells = []
    for shape, name in _SHAPES.items():
        given = line(f"{name}: data", times, simple_input(shape, times, span), DATA, 4, opacity=0.5)
        outputs = [
            {**run_line(item.run, times, values, 4), "name": plain(f"{name}: {item.run.label}")}
            for item, values in zip(responses, found[shape], strict=True)
        ]
        cells.append((name, [given, *outputs]))
    keys: list[Trace] = [line("Data", [None], [None], DATA, 4, opacity=0.5)]
    keys += [run_line(item.run, [None], [None]) for item in responses]
    cells[0][1].extend({**each, "showlegend": True, "hoverinfo": "skip"} for each in keys)
    shares = [float(np.abs(values).max()) for values in found["outlier"]]
    most = int(np.argmax(shares))
    title = f"An outlier moves {responses[most].run.label} by up to {percent(shares[most])} of its size"
    peaks = [int(times[values.argmax()]) for values in found["turn"]]
    last = int(np.argmax(peaks))
    if responses[0].run.vintages.question == "trend" and 0 < peaks[last] < span:
        title += f"; {responses[last].run.label} peaks {counted(peaks[last], series.unit)} after the data"
    x = axis(f"{series.unit.capitalize()}s from the event", zeroline=True, tickformat="d")
    limits = steady_range([trace for _, traces in cells for trace in traces])
    y = value_axis("Estimate", range=limits, zeroline=True, hoverformat=".3f")
    return small_multiples(title, cells, x, y, 3 if columns == 3 else 1, 290 if columns == 3 else 230)


def spectrum_chart(
    responses: Sequence[Response], bands: Bands, data: Series, units: str, smoothed: bool
) -> Chart:
    """The periodogram of the filters' input, `data`, and that times each one's squared gain."""
    found, trending = periodogram_density(data.values)
    omega, before = found.omega, found.variance
    squared = [item.weights.gain(omega) ** 2 for item in responses]
    noise = omega > 2 * np.pi / bands.signal[0]
    total = float(before[noise].sum())
    kept = [float((before * each)[noise].sum()) / total if total else math.nan for each in squared]
    if smoothed:
        omega = bands.omega[bands.omega >= omega[0]]
        # From a two-sided density in radians to a one-sided one in cycles.
        before = 4 * np.pi * smoothed_spectrum(data, omega)
        squared = [item.weights.gain(omega) ** 2 for item in responses]
    x, width = bands.place(omega), 2.2 if smoothed else 1.1
    traces = [line("Before filtering", x, before, DATA, width + 1)]
    traces += [
        line(item.run.label, x, before * each, colour(item.run.slot), width)
        for item, each in zip(responses, squared, strict=True)
    ]
    seen = [
        values[x <= bands.longest] if bands.scale == "length" else values
        for values in (each["y"] for each in traces)
    ]
    usual, top = float(np.quantile(seen[0], 0.1)), max(float(each.max()) for each in seen)
    floor = max(min(float(np.quantile(each, 0.02)) for each in seen), usual / 10**_DEPTH, top * 1e-16, 1e-300)
    span = [math.floor(math.log10(floor)), math.ceil(math.log10(max(top, 10 * floor)))]
    y = value_axis(
        f"Variance density ({units})", type="log", range=span, exponentformat="power", hoverformat=".4~g"
    )
    y["dtick"] = math.ceil((span[1] - span[0]) / 8)
    extremes = dict.fromkeys([int(np.argmax(kept)), int(np.argmin(kept))])
    parts = [f"{responses[index].run.label} passes {percent(kept[index], 1)}" for index in extremes]
    edge = f"{fixed(bands.signal[0], 1).removesuffix('.0')} {data.unit}s"
    title = f"Of the variance in cycles shorter than {edge}, {'; '.join(parts)}"
    remark = (
        "The series trends, so its periodogram is that of its changes, divided by the squared gain of "
        "differencing."
    )
    return Chart(title, figure(traces, bands.axis(), y, **bands.marks()), 400, (remark,) * trending)
