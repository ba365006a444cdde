"""Gain and phase: what a filter does to a cycle of each length."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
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
    MUTED,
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
    run_line,
    shaded,
    small_multiples,
    value_axis,
)
from trendlab.study.cards import Run
from trendlab.text.words import article, counted, fixed, percent, sentence

# Where less than this is left of a cycle, its delay is of no interest and swings wildly.
_LEAST_GAIN = 0.1
# Stands in for frequency zero, at which a delay is a limit.
_NEAR_ZERO = 1e-6
#: On each axis but the length, where a cycle of one period would stand.
_TURNS = {"frequency": 1.0, "radians": 2 * math.pi}
_SIXTHS = ["0", "π/6", "π/3", "π/2", "2π/3", "5π/6", "π"]
_QUARTERS = ["0", "π/4", "π/2", "3π/4", "π"]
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
    """An axis of cycles, with the lengths in periods that are signal and those that make ripples."""

    series: Series
    longest: float
    signal: tuple[float, float]
    ripple: tuple[float, float] | None
    #: "length", "frequency" or "radians".
    scale: str = "length"
    #: The length that the reader picked.
    picked: float | None = None

    @classmethod
    def of(
        cls,
        series: Series,
        question: Question = "trend",
        runs: Sequence[Run] = (),
        scale: str = "length",
        picked: float | None = None,
    ) -> Bands:
        """A trend's signal is Dagum's, above 16.7 months; a cycle's is the first band-pass filter's band."""
        year = series.per_year
        signal = (scaled(1 / 0.06, year, 4), np.inf)
        if question == "cycle":
            given = (run.method.band for run in runs if isinstance(run.method, BandPass))
            signal = next(given, (scaled(12, year), scaled(120, year)))
        longest = max(scaled(240, year, 40), 2 * signal[1] if question == "cycle" else 0)
        ripple = (9 * year / 12, 10 * year / 12) if year >= 4 else None
        return cls(series, longest, signal, ripple, scale, picked)

    @cached_property
    def lengths(self) -> Floats:
        """The cycles drawn on an axis of length, longest first."""
        return np.geomspace(self.longest, 2, 240)

    @cached_property
    def omega(self) -> Floats:
        """The frequencies drawn, in radians. On an even axis the low ones are filled in, where gain falls."""
        uneven = 2 * np.pi / self.lengths
        if self.scale == "length":
            return uneven
        even = np.linspace(0, np.pi, 241)
        return np.union1d(even, uneven[uneven < even[8]][::2])

    @property
    def x(self) -> Floats:
        """Where `omega` stands on the axis."""
        return self.lengths if self.scale == "length" else self.place(self.omega)

    def place(self, omega: Any) -> Any:
        """Where frequencies in radians stand on the axis."""
        return 2 * np.pi / omega if self.scale == "length" else omega * (_TURNS[self.scale] / (2 * np.pi))

    @property
    def typical(self) -> float:
        """The length that headlines speak of: the one picked, or else that of a usual business cycle."""
        return self.picked or float(np.clip(scaled(48, self.series.per_year, 8), *self.signal))

    @property
    def cycle(self) -> str:
        """That cycle in words, as in "a 48-month cycle"."""
        length = self.picked or round(self.typical)
        return f"{article(int(length))} {length:g}-{self.series.unit} cycle"

    def axis(self) -> dict[str, Any]:
        unit = self.series.unit
        if self.scale == "frequency":
            return axis(f"Frequency (cycles a {unit})", range=[0, 0.5], dtick=0.1, hoverformat=".4f")
        if self.scale == "radians":
            names = _SIXTHS if self.series.per_year == 12 else _QUARTERS
            marks = {"tickvals": np.linspace(0, np.pi, len(names)).tolist(), "ticktext": names}
            return axis(f"Frequency (radians a {unit})", range=[0, math.pi], hoverformat=".3f", **marks)
        ticks = _TICKS[self.series.frequency]
        return axis(
            f"Cycle length ({unit}s)",
            type="log",
            range=[math.log10(self.longest), math.log10(2)],
            tickvals=ticks,
            ticktext=list(map(str, ticks)),
            hoverformat=".1f",
            tickangle=0,
        )

    def marks(self) -> dict[str, Any]:
        """The two bands, shaded and named; the cycle picked; and what a click needs to pick another."""
        by_length = self.scale == "length"
        signal = self.signal[0], min(self.signal[1], self.longest) if by_length else self.signal[1]
        shapes, names = [], []
        for name, limits, fill in (("Signal band", signal, SHADE), ("Ripples", self.ripple, WARNING)):
            if limits is None:
                continue
            ends = [float(self.place(2 * np.pi / length)) for length in limits]
            shapes.append(shaded(ends[0], ends[1], fill))
            at = float(np.log10(ends).mean()) if by_length else min(ends)
            place: dict[str, Any] = {"xanchor": "center" if by_length else "left", "yanchor": "top"}
            # On an even axis the bands lie close together, so one name stands at the foot.
            if fill == WARNING and not by_length:
                place["yanchor"] = "bottom"
            names.append(label_at(name, at, int(place["yanchor"] == "top"), yref="paper", **place))
        if self.picked:
            at = float(self.place(2 * np.pi / self.picked))
            stroke = {"color": MUTED, "width": 1.5, "dash": "dot"}
            shapes.append(
                {"type": "line", "x0": at, "x1": at, "y0": 0, "y1": 1, "yref": "paper", "line": stroke}
            )
        return {"shapes": shapes, "annotations": names, "meta": {"turn": _TURNS.get(self.scale)}}


def steady_range(traces: Sequence[Trace], least: float = 0.0) -> list[float]:
    """Round limits that hold zero and every line, so that the axis seldom moves while a slider does."""
    values = np.concatenate([[0.0], *(np.asarray(trace["y"], np.float64) for trace in traces)])
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    if high - low <= least:
        return [-1.0, 1.0]
    rough = (high - low) / 8
    power = 10 ** math.floor(math.log10(rough))
    step = power * next(size for size in (1, 2, 5, 10) if size * power >= rough)
    limits = step * math.floor(low / step + 1e-6), step * math.ceil(high / step - 1e-6)
    return [round(limits[0] - step / 5, 12), round(limits[1] + 0.4 * step, 12)]


def gain_chart(
    responses: Sequence[Response], bands: Bands, both: bool, behind: Series | None = None
) -> Chart:
    """With `both`, the final filters' gain is drawn too. The spectrum of `behind` is shaded behind it."""
    traces = []
    for item in responses:
        run = item.run
        traces.append(run_line(run, bands.x, item.weights.gain(bands.omega), 6))
        if both:
            gain = item.final.gain(bands.omega)
            final = line(f"{run.label}, final filter", bands.x, gain, colour(run.slot), 2.6, _FINAL_DASH)
            traces.append({**final, "showlegend": False, "legendgroup": str(run.slot)})
    span = [0, max(steady_range(traces)[1], 1.08)]
    y = value_axis("Gain (share of a cycle kept)", range=span, hoverformat=".3f", zeroline=True)
    traces += [key("Final filter", width=2.6, dash=_FINAL_DASH)] * both
    extra = bands.marks()
    if behind is not None:
        traces.insert(0, _spectrum(behind, bands))
        y |= {"overlaying": "y2", "tickmode": "auto"}
        extra["yaxis2"] = {"visible": False, "range": [0, 1.05], "fixedrange": True}
    return Chart(_gain_title(responses, bands), figure(traces, bands.axis(), y, **extra), 400)


def _spectrum(data: Series, bands: Bands) -> Trace:
    density = smoothed_spectrum(data, np.maximum(bands.omega, 2 * np.pi / bands.longest))
    level = np.log10(np.maximum(density, max(density.max() * 1e-12, 1e-300)))
    height = 0.05 + 0.95 * (level - level.min()) / (np.ptp(level) or 1.0)
    fill: Trace = {
        "fill": "tozeroy",
        "fillcolor": "var(--haze)",
        "yaxis": "y2",
        "hoverinfo": "skip",
        "legendrank": 2000,
    }
    return line("Spectrum (log scale)", bands.x, height, DATA, 0, **fill)


def _gain_title(responses: Sequence[Response], bands: Bands) -> str:
    trend = responses[0].run.vintages.question == "trend"
    length, subject = bands.typical, bands.cycle
    if bands.ripple and trend and not bands.picked:
        length, subject = float(np.mean(bands.ripple)), "ripples of 9 to 10 months"
    gains = [item.weights.gain_at(length) for item in responses]
    least, most = int(np.argmin(gains)), int(np.argmax(gains))
    title = f"{responses[most].run.label} passes {percent(gains[most])} of {subject}"
    return title if least == most else f"{title}; {responses[least].run.label} passes {percent(gains[least])}"


def timing(delay: float, unit: str) -> str:
    """A delay in words: "on time", or "1.5 months late"."""
    if abs(delay) < 0.05:
        return "on time"
    return f"{counted(abs(delay), unit, 1)} {'late' if delay > 0 else 'early'}"


def phase_chart(responses: Sequence[Response], bands: Bands, as_angle: bool = False) -> Chart:
    """The phase as a delay in periods, or as that delay times the frequency: an angle in radians."""
    unit, traces, omega = bands.series.unit, [], np.maximum(bands.omega, _NEAR_ZERO)
    for item in responses:
        delay = item.weights.delay(omega)
        if not as_angle:
            delay[item.weights.gain(omega) < _LEAST_GAIN] = np.nan
        # Where the phase wraps round, break the line rather than draw a cliff.
        delay[1:][np.abs(np.diff(delay * omega)) > np.pi] = np.nan
        traces.append(run_line(item.run, bands.x, delay * bands.omega if as_angle else delay, 6))
    name = "Phase (radians late)" if as_angle else f"Delay ({unit}s)"
    low, high = steady_range(traces, 0.05)
    # The bands' names stand at the top.
    y = value_axis(name, range=[low, high + (high - low) / 12], zeroline=True, hoverformat=".3f")
    delays = {item.run.label: item.weights.delay_at(bands.typical) for item in responses}
    delays = {label: delay for label, delay in delays.items() if math.isfinite(delay)}

    def shift(label: str) -> str:
        angle = delays[label] * 2 * np.pi / bands.typical
        if as_angle and abs(angle) >= 0.005:
            return f"{fixed(abs(angle), 2)} radians {'late' if angle > 0 else 'early'} from {label}"
        return f"{timing(0 if as_angle else delays[label], unit)} from {label}"

    title = f"Nothing is left of {bands.cycle}, so it has no phase"
    if delays:
        extremes = dict.fromkeys(pick(delays, key=delays.__getitem__) for pick in (min, max))
        title = f"{sentence(bands.cycle)} comes out {' and '.join(map(shift, extremes))}"
    return Chart(title, figure(traces, bands.axis(), y, **bands.marks()), 400)


def convergence_chart(paths: Sequence[tuple[Run, dict[int, Weights]]], bands: Bands, columns: int) -> Chart:
    """Each filter's gain for a growing `q`; the last entry is its final filter."""
    cells = []
    for run, path in paths:
        *ends, (_, final) = path.items()
        traces = [
            line(
                f"{run.label}, q = {q}",
                bands.x,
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
                    line(f"{run.label}, final", bands.x, final.gain(bands.omega), INK, 1.6, "dot"),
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
