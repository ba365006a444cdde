"""Direct filters: end weights fitted to a target on a spectrum, with no model of the series."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from filters.algorithms.response_fit import Complexes, Loss, Windows
from filters.algorithms.spectra import Spectrum, integrated, is_trending, periodogram
from filters.algorithms.targets import MONTH, Target, TargetMethod
from filters.core.progress import tracked
from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.parameters import PERIODS, parameter
from filters.series import Bools, Floats, Ints, Series

# Filters are fitted in batches of about this many matrix cells.
_BATCH_CELLS = 1_000_000
# A mean or drift that outweighs the rest of the periodogram by this much is a constraint already.
_DOMINANT = 1e6


@dataclass(frozen=True, eq=False)
class DirectFit:
    """End filters for q = 0 to h − 1, then the target. The start of a series takes them mirrored."""

    ends: tuple[Weights, ...]
    final: Weights
    #: Filters act on the distance from this level, so weights that do not sum to one still keep it.
    centre: float
    #: And from a line of this slope, so that a filter with a delay does not trail a steady rise.
    drift: float = 0.0

    @cached_property
    def _end_matrix(self) -> Floats:
        """Takes the last values to the last h estimates."""
        width = max(len(weights.values) for weights in self.ends)
        matrix = np.zeros((len(self.ends), width))
        for row, weights in zip(matrix[::-1], self.ends, strict=True):
            row[-len(weights.values) :] = weights.values
        return matrix

    def apply(self, values: Floats) -> Floats:
        line = self.centre + self.drift * np.arange(len(values))
        centred, width = values - line, self._end_matrix.shape[1]
        start, end = (self._end_matrix @ side[-width:] for side in (centred[::-1], centred))
        middle = np.correlate(centred, self.final.values, "valid")
        return np.asarray(line + np.concatenate([start[::-1], middle, end]))

    def near_end(self, values: Floats, q: int) -> float:
        """`apply` for the one period that is `q` before the end."""
        line, weights = self.centre + self.drift * np.arange(len(values)), self.weights(q, len(values))
        # A recursive filter's weights may reach before the start, where the series is taken as flat.
        periods = np.maximum(len(values) - 1 - q + weights.lags, 0)
        return float(line[-1 - q] + weights.values @ (values - line)[periods])

    def weights(self, q: int, size: int) -> Weights:
        return self.ends[q] if q < len(self.ends) else self.final


class DirectMethod(TargetMethod):
    """Subclasses supply `loss`; `keeps_level` and `free` have defaults."""

    length: int | None = parameter(
        None,
        "Fitted weights",
        "How many of the latest observations get a freely fitted weight. More can overfit.",
        bounds=(2, 240),
        slider=(4, 60),
        unit=PERIODS,
        advanced=True,
    )
    window: int | None = parameter(
        None,
        "Fitting window",
        "The most observations, up to the end of the last full year, from which the spectrum is taken.",
        bounds=(24, 5000),
        slider=(60, 600),
        unit=PERIODS,
        advanced=True,
    )
    series: Literal["auto", "bounded", "trending"] = parameter(
        "auto",
        "Kind of series",
        "A bounded series returns to its mean. A trending one is fitted through its changes.",
        labels={"auto": "Decide each year", "bounded": "Bounded", "trending": "Trending"},
        advanced=True,
    )

    def loss(self, spectrum: Spectrum) -> Loss:
        raise NotImplementedError

    def keeps_level(self, trending: bool) -> bool:
        """Whether the weights must sum to one."""
        return True

    def free(self, qs: Ints) -> Bools:
        """Which of the `length` newest observations each filter may use."""
        return np.ones((len(qs), self._length), dtype=np.bool_)

    def defaults(self, series: Series) -> dict[str, Any]:
        month = MONTH[series.frequency]
        window = self.window or max(round(360 * month), 2 * (self.length or 0))
        return {**super().defaults(series), "window": window, "length": min(round(24 * month), window // 2)}

    def check(self, series: Series) -> None:
        assert self.window is not None
        if self.window < 2 * self._length:
            raise TrendlabError(
                f"A window of {self.window} observations is too short to fit {self._length} weights. "
                f"Widen it to {2 * self._length} or fit fewer weights.",
                "bad-spec",
            )

    @property
    def _length(self) -> int:
        assert self.length is not None
        return self.length

    def minimum(self, series: Series) -> int:
        return max(self.aim.terms, 2 * self._length)

    def sample(self, span: Series) -> tuple[Floats, bool]:
        """The values in the fitting window, and whether the whole span counts as trending."""
        assert self.window is not None
        trending = is_trending(span.values) if self.series == "auto" else self.series == "trending"
        return span.values[-self.window :], trending

    def remarks(self, series: Series) -> list[str]:
        span = self.span(self.observed(series))
        values, trending = self.sample(span)
        kind = "trending" if trending else "bounded"
        return [f"Fitted to {span.label(-len(values))} – {span.label(-1)} as a {kind} series."]

    def fit(self, span: Series) -> DirectFit:
        values, trending = self.sample(span)
        spectrum = sample_spectrum(values, trending)
        return self.fit_spectrum(spectrum, self.keeps_level(trending), float(values.mean()))

    def fit_spectrum(self, spectrum: Spectrum, keep_level: bool, centre: float = 0.0) -> DirectFit:
        target, loss = self.aim, self.loss(spectrum)
        batch = max(_BATCH_CELLS // max(self._length**2, len(spectrum.omega)), 1)
        waves = np.exp(1j * np.outer(target.weights.lags, spectrum.omega))
        ends: list[Weights] = []
        for first in tracked(range(0, target.half, batch)):
            qs = np.arange(first, min(first + batch, target.half))
            ends += _end_filters(target, loss, waves, qs, self.free(qs), keep_level)
        return DirectFit(tuple(ends), target.weights, centre)

    def implied_future(self, series: Series) -> Floats | None:
        # The outer weights of the long targets are so small that the implied values explode.
        if self.target != "henderson":
            return None
        final, half = self.aim.weights.values, self.aim.half
        known = np.correlate(np.pad(series.values[-2 * half :], (0, half)), final, "valid")
        on_future = np.tril(final[::-1][np.subtract.outer(np.arange(half), np.arange(half))])
        return np.asarray(np.linalg.solve(on_future, self.smooth(series)[-half:] - known), np.float64)


def sample_spectrum(values: Floats, trending: bool) -> Spectrum:
    return integrated(_steadied(np.diff(values))) if trending else _steadied(values)


def _steadied(values: Floats) -> Spectrum:
    """The periodogram up to a factor, with a trace of white noise so that a pure line or wave has a fit."""
    spectrum = periodogram(values / (np.abs(values).max() or 1.0))
    moving = max(float(spectrum.variance[1:].sum()), 1e-24)
    variance = np.minimum(spectrum.variance / moving, _DOMINANT) + 1e-7 / len(values)
    return Spectrum(spectrum.omega, variance)


def _end_filters(
    target: Target, loss: Loss, waves: Complexes, qs: Ints, free: Bools, keep_level: bool
) -> list[Weights]:
    """Once a window is past its centre, the observations before it keep the target's own weights.

    Such filters aim at the target as cut, so they meet it exactly at q = h.
    """
    length, final = free.shape[1], target.weights
    late = qs[:, None] >= length // 2
    older = late & (final.lags <= qs[:, None] - length)
    held = final.values * older
    aimed = np.where(late, (final.values @ waves).real, target.response(loss.omega))
    totals = 1 - held.sum(axis=1) if keep_level else None
    fitted = Windows(loss.omega, qs, free, aimed, held @ waves, totals).best(loss)
    return [
        Weights.ending_at(np.concatenate([final.values[older[row]], fitted[row, free[row]]]), int(q))
        for row, q in enumerate(qs)
    ]
