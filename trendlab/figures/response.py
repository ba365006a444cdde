"""Gain, delay and weights: what a filter does to a cycle of each length."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from filters.algorithms.spectra import smoothed_spectrum
from filters.algorithms.wholesample import BandPass
from filters.core.vintages import Question
from filters.core.weights import Weights
from filters.parameters import scaled
from filters.series import Floats, Series, by_frequency
from trendlab.figures.style import (
    DATA,
    INK,
    SHADE,
    WARNING,
    Chart,
    Trace,
    axis,
    colour,
    figure,
    key,
    label_at,
    line,
    plain,
    run_line,
    shaded,
    small_multiples,
    value_axis,
)
from trendlab.study.cards import Run
from trendlab.text.words import article, counted, fixed, percent

# Where less than this is left of a cycle, its delay is of no interest and swings wildly.
_LEAST_GAIN = 0.1
_FINAL_DASH = "7px,4px"
_TICKS = by_frequency(
    {
        "M": [2, 3, 6, 12, 24, 60, 120, 240],
        "Q": [2, 4, 8, 20, 40, 80],
        "A": [2, 3, 5, 10, 20, 40],
        "W": [2, 4, 13, 26, 52, 260, 1040],
        "D": [2, 7, 30, 91, 365, 1825],
    }
)


@dataclass(frozen=True, eq=False)
class Response:
    """A filter's weights with `q` later observations known, and its final weights."""

    run: Run
    q: int
    weights: Weights
    final: Weights


@dataclass(frozen=True, eq=False)
class Bands:
    """Cycle lengths, in periods: those drawn, those that are signal, and those that make ripples."""

    series: Series
    lengths: Floats
    signal: tuple[float, float]
    ripple: tuple[float, float] | None

    @classmethod
    def of(cls, series: Series, question: Question = "trend", runs: Sequence[Run] = ()) -> Bands:
        """A trend's signal is Dagum's, above 16.7 months; a cycle's is the first band-pass filter's band."""
        year = series.per_year
        signal = (scaled(1 / 0.06, year, 4), np.inf)
        if question == "cycle":
            given = (run.method.band for run in runs if isinstance(run.method, BandPass))
            signal = next(given, (scaled(12, year), scaled(120, year)))
        longest = max(scaled(240, year, 40), 2 * signal[1] if question == "cycle" else 0)
        ripple = (9 * year / 12, 10 * year / 12) if year >= 4 else None
        return cls(series, np.geomspace(longest, 2, 240), (signal[0], min(signal[1], longest)), ripple)

    @property
    def omega(self) -> Floats:
        return 2 * np.pi / self.lengths

    @property
    def typical(self) -> float:
        """The length of a usual business cycle, for headlines."""
        return float(np.clip(scaled(48, self.series.per_year, 8), *self.signal))

    def axis(self) -> dict[str, Any]:
        span = [float(np.log10(self.lengths[0])), float(np.log10(2))]
        ticks = _TICKS[self.series.frequency]
        title = f"Cycle length ({self.series.unit}s)"
        return axis(
            title,
            type="log",
            range=span,
            tickvals=ticks,
            ticktext=list(map(str, ticks)),
            hoverformat=".1f",
            tickangle=0,
        )

    def marks(self) -> dict[str, Any]:
        """The two bands, shaded and named."""
        named = [("Signal band", self.signal, SHADE)] + (
            [("Ripples", self.ripple, WARNING)] if self.ripple else []
        )
        place = {"yref": "paper", "yanchor": "bottom"}
        return {
            "shapes": [shaded(*limits, fill) for _, limits, fill in named],
            "annotations": [
                label_at(name, float(np.log10(limits).mean()), 1, **place) for name, limits, _ in named
            ],
            "legend": {"orientation": "h", "x": 0, "y": 1.07, "yanchor": "bottom", "tracegroupgap": 0},
        }


def gain_chart(responses: Sequence[Response], bands: Bands, data: Series, curves: str = "both") -> Chart:
    """`data` is what the filters receive; its spectrum is drawn behind. `curves` may be "end" or "final"."""
    if curves == "final":
        responses = [replace(item, weights=item.final) for item in responses]
    traces = [_spectrum(data, bands)]
    for item in responses:
        run = item.run
        traces.append(run_line(run, bands.lengths, item.weights.gain(bands.omega), 6))
        if curves == "both":
            gain = item.final.gain(bands.omega)
            final = line(
                f"{run.label}, final filter", bands.lengths, gain, colour(run.slot), 2.6, _FINAL_DASH
            )
            traces.append({**final, "showlegend": False, "legendgroup": str(run.slot)})
    traces += [key("Final filter", width=2.6, dash=_FINAL_DASH)] * (curves == "both")
    y = value_axis(
        "Gain (share of a cycle kept)",
        rangemode="tozero",
        hoverformat=".3f",
        overlaying="y2",
        tickmode="auto",
        zeroline=True,
    )
    behind = {"visible": False, "range": [0, 1.05], "fixedrange": True}
    title = "Once final, " * (curves == "final") + _gain_title(responses, bands)
    return Chart(title, figure(traces, bands.axis(), y, yaxis2=behind, **bands.marks()), 400)


def _spectrum(data: Series, bands: Bands) -> Trace:
    density = smoothed_spectrum(data, bands.omega)
    level = np.log10(np.maximum(density, max(density.max() * 1e-12, 1e-300)))
    height = 0.05 + 0.95 * (level - level.min()) / (np.ptp(level) or 1.0)
    fill: Trace = {
        "fill": "tozeroy",
        "fillcolor": "var(--haze)",
        "yaxis": "y2",
        "hoverinfo": "skip",
        "legendrank": 2000,
    }
    return line("Spectrum (log scale)", bands.lengths, height, DATA, 0, **fill)


def _gain_title(responses: Sequence[Response], bands: Bands) -> str:
    on_ripples = bands.ripple is not None and responses[0].run.vintages.question == "trend"
    length = float(np.mean(bands.ripple)) if bands.ripple and on_ripples else bands.typical
    cycle = f"{article(length)} {length:.0f}-{bands.series.unit} cycle"
    subject = "ripples of 9 to 10 months" if on_ripples else cycle
    gains = [item.weights.gain_at(length) for item in responses]
    least, most = int(np.argmin(gains)), int(np.argmax(gains))
    title = f"{responses[most].run.label} passes {percent(gains[most])} of {subject}"
    return title if least == most else f"{title}; {responses[least].run.label} passes {percent(gains[least])}"


def delay_chart(responses: Sequence[Response], bands: Bands) -> Chart:
    unit, traces = bands.series.unit, []
    for item in responses:
        delay = np.where(
            item.weights.gain(bands.omega) >= _LEAST_GAIN, item.weights.delay(bands.omega), np.nan
        )
        # Where the phase wraps round, break the line rather than draw a cliff.
        delay[1:][np.abs(np.diff(delay * bands.omega)) > np.pi] = np.nan
        traces.append(run_line(item.run, bands.lengths, delay, 6))
    y = value_axis(f"Delay ({unit}s)", rangemode="tozero", zeroline=True, hoverformat=".2f")
    if not any(np.nanmax(np.abs(trace["y"]), initial=0) > 0.05 for trace in traces):
        y["range"] = [-1, 1]
    delays = [np.nan_to_num(item.weights.delay_at(bands.typical)) for item in responses]

    def shift(index: int) -> str:
        size = counted(abs(delays[index]), unit, 1)
        timing = (
            "on time" if abs(delays[index]) < 0.05 else f"{size} {'late' if delays[index] > 0 else 'early'}"
        )
        return f"{timing} from {responses[index].run.label}"

    extremes = dict.fromkeys([int(np.argmin(delays)), int(np.argmax(delays))])
    cycle = f"{article(bands.typical).capitalize()} {bands.typical:.0f}-{unit} cycle"
    title = f"{cycle} comes out {' and '.join(map(shift, extremes))}"
    return Chart(title, figure(traces, bands.axis(), y, **bands.marks()), 400)


def weights_chart(responses: Sequence[Response], series: Series) -> Chart:
    traces = [
        run_line(item.run, item.weights.lags, item.weights.values, 0 if len(item.weights.values) < 60 else 30)
        for item in responses
    ]
    # Long tails of tiny weights are drawn, but start out of sight.
    large = [
        item.weights.lags[np.abs(item.weights.values) >= 0.04 * np.abs(item.weights.values).max()]
        for item in responses
    ]
    span = [min(int(lags[0]) for lags in large) - 1.5, max(0, *(int(lags[-1]) for lags in large)) + 1.5]
    x = axis(f"{series.unit.capitalize()}s from the one estimated", range=span, zeroline=True, tickformat="d")
    newest = [float(item.weights.values[-1]) if item.weights.last == item.q else 0.0 for item in responses]
    most = int(np.argmax(np.abs(newest)))
    title = (
        f"{responses[most].run.label} leans most on the newest observation, with a weight of "
        f"{fixed(newest[most], 2)}"
    )
    if len(responses) == 1:
        title = f"{responses[0].run.label} gives the newest observation a weight of {fixed(newest[0], 2)}"
    if not any(newest):
        title = "These filters are final by now: they no longer use the newest observation"
    return Chart(title, figure(traces, x, value_axis("Weight", zeroline=True, hoverformat=".4f")), 360)


def draggable_chart(responses: Sequence[Response], series: Series, editable: list[dict[str, Any]]) -> Chart:
    """The weights that may be dragged, as bars with room to move in, and their end filters."""
    own = [item for item in responses if item.run.slot in {each["slot"] for each in editable}]
    chart = weights_chart(own, series)
    bars = [
        {
            "type": "bar",
            "name": plain(f"{item.run.label}, final filter"),
            "x": item.final.lags,
            "y": item.final.values,
            "width": 0.35,
            "marker": {"color": colour(item.run.slot), "opacity": 0.35},
        }
        for item in own
    ]
    lags = np.concatenate([item.final.lags for item in own])
    drawn = np.concatenate([*(item.final.values for item in own), *(item.weights.values for item in own)])
    room, layout = 0.4 * np.abs(drawn).max(), chart.figure["layout"]
    across = [
        min(layout["xaxis"]["range"][0], lags.min() - 1),
        max(layout["xaxis"]["range"][1], lags.max() + 1),
    ]
    axes = {
        "xaxis": {**layout["xaxis"], "range": across, "fixedrange": True},
        "yaxis": {
            **layout["yaxis"],
            "range": [min(drawn.min(), 0) - room, max(drawn.max(), 0) + 2 * room],
            "fixedrange": True,
        },
    }
    layout = {**layout, **axes, "barmode": "overlay", "meta": {"editable": editable}}
    return replace(
        chart,
        figure={"data": [*bars, *chart.figure["data"]], "layout": layout},
        height="clamp(190px, 27vh, 280px)",
    )


def convergence_chart(paths: Sequence[tuple[Run, dict[int, Weights]]], bands: Bands, columns: int) -> Chart:
    """Each filter's gain for a growing `q`; the last entry is its final filter."""
    cells = []
    for run, path in paths:
        *ends, (_, final) = path.items()
        traces = [
            line(
                f"{run.label}, q = {q}",
                bands.lengths,
                weights.gain(bands.omega),
                colour(run.slot),
                1.2 if step else 2.4,
                opacity=0.45 if step else 1,
            )
            for step, (q, weights) in enumerate(ends)
        ]
        cells.append(
            (
                run.label,
                [
                    *traces,
                    line(f"{run.label}, final", bands.lengths, final.gain(bands.omega), INK, 1.6, "dot"),
                ],
            )
        )
    cells[0][1].extend(
        [
            key("First end filter", width=2.4),
            key("Later ones", width=1.2, opacity=0.5),
            key("Final filter", INK, dash="dot"),
        ]
    )
    ages = [run.vintages.settling for run, _ in paths]
    quick, slow = int(np.argmin(ages)), int(np.argmax(ages))

    def wait(index: int) -> str:
        return f"after {counted(ages[index], bands.series.unit)}" if ages[index] else "at once"

    title = f"{paths[quick][0].label} reaches its final filter {wait(quick)}"
    title += "" if quick == slow else f", {paths[slow][0].label} {wait(slow)}"
    top = max(
        float(np.max(trace["y"])) for _, traces in cells for trace in traces if "showlegend" not in trace
    )
    y = value_axis("Gain", range=[0, 1.05 * top], hoverformat=".3f")
    return small_multiples(title, cells, bands.axis(), y, columns, hovermode="closest")
