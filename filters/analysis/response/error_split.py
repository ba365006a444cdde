"""Where an end filter's mean squared revision comes from (Wildi, 2006; Wildi and McElroy, 2019)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from filters.algorithms.spectra import Spectrum, integrated, is_trending, model_spectrum, periodogram, within
from filters.analysis.response.criteria import band_edge
from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.series import Series

Input: TypeAlias = Series | Literal["white-noise", "random-walk"]

# Sums of weights that are closer than this count as equal.
_SAME_LEVEL = 1e-7


@dataclass(frozen=True)
class ErrorSplit:
    """Four parts, none negative, that add up to the mean squared error."""

    #: Wrong gain in the pass band.
    accuracy: float
    #: Wrong phase in the pass band.
    timeliness: float
    #: Wrong gain in the stop band.
    smoothness: float
    #: Wrong phase in the stop band.
    residual: float

    @property
    def amplitude(self) -> float:
        return self.accuracy + self.smoothness

    @property
    def time_shift(self) -> float:
        return self.timeliness + self.residual

    @property
    def total(self) -> float:
        return self.amplitude + self.time_shift


def error_split(
    end: Weights, final: Weights, data: Input = "white-noise", passband: float = 12.0
) -> ErrorSplit:
    """Split the mean squared difference between two filters' outputs.

    On a series it is in the series' squared units; on white noise or a random walk, in units of the
    shocks' variance. The pass band holds the cycles of `passband` periods or longer.

    >>> mean = Weights.centred(np.full(3, 1 / 3))
    >>> round(error_split(mean.cut(0), mean).total, 6)
    0.166667
    """
    band_edge(passband)
    spectrum = _spectrum(end, final, data, passband)
    actual, wanted = end.response(spectrum.omega), final.response(spectrum.omega)
    amplitude = spectrum.variance * (np.abs(actual) - np.abs(wanted)) ** 2
    # The rest is 4ρρ′ sin²((φ − φ′)/2), in which a negative response has the phase π.
    shift = np.maximum(spectrum.variance * np.abs(actual - wanted) ** 2 - amplitude, 0.0)
    passed = within(spectrum.omega, passband)
    return ErrorSplit(*(float(part[band].sum()) for band in (passed, ~passed) for part in (amplitude, shift)))


def _spectrum(end: Weights, final: Weights, data: Input, passband: float) -> Spectrum:
    same_level = abs(end.values.sum() - final.values.sum()) < _SAME_LEVEL
    if isinstance(data, Series):
        if same_level and is_trending(data.values):
            return integrated(periodogram(np.diff(data.values)))
        # A filter that does not keep a constant comes with an intercept that restores the mean.
        return periodogram(data.values - data.values.mean())
    if data not in ("white-noise", "random-walk"):
        raise TrendlabError(
            f"There is no spectrum '{data[:40]}'. Give white-noise, random-walk or a series.", "bad-option"
        )
    if data == "random-walk" and not same_level:
        raise TrendlabError(
            f"The end filter's weights sum to {end.values.sum():.6g} and the final filter's to "
            f"{final.values.sum():.6g}, so on a random walk its error grows without limit. "
            "Choose white noise or the series' own spectrum.",
            "bad-option",
        )
    return model_spectrum(data, passband, max(end.last, final.last) - min(end.first, final.first) + 1)
