"""How noisy a series is beside its trend: the I/C ratio and the months for cyclical dominance."""

from __future__ import annotations

import numpy as np

from filters.core.bank import USUAL_LENGTH, FilterBank
from filters.core.kernels import henderson_weights, musgrave_weights, usual_ic
from filters.errors import TrendlabError
from filters.series import Floats, Series


def noise_minimum(series: Series) -> int:
    """The fewest observations from which the ratio can be measured."""
    return USUAL_LENGTH[series.frequency] + 1


def ic_ratio(series: Series, span: int = 1) -> float:
    """Mean absolute change over `span` periods of the irregular, over that of the trend.

    The trend is the usual symmetric Henderson filter's, so the ends of the series are left out.
    """
    _require_length(series)
    weights = henderson_weights(USUAL_LENGTH[series.frequency])
    trend = np.correlate(series.values, weights.values, "valid")
    return _ratio(series.values[weights.last : len(series) - weights.last], trend, span)


def cyclical_dominance(series: Series, cap: int = 6) -> int:
    """MCD: the shortest span over which the trend moves more than the irregular, `cap` at most.

    As in the Census program, and unlike the I/C ratio, this counts the ends of the series.
    """
    _require_length(series)
    symmetric = henderson_weights(length := USUAL_LENGTH[series.frequency])
    ic = usual_ic(length, series.per_year)
    bank = FilterBank(tuple(musgrave_weights(symmetric, q, ic) for q in range(symmetric.last + 1)))
    trend = bank.apply(series.values)
    spans = range(1, min(cap, len(series)))
    return next((span for span in spans if _ratio(series.values, trend, span) < 1), cap)


def _ratio(values: Floats, trend: Floats, span: int) -> float:
    noise, signal = (float(np.abs(part[span:] - part[:-span]).sum()) for part in (values - trend, trend))
    return noise / signal if signal > 0 else np.inf if noise > 0 else 0.0


def _require_length(series: Series) -> None:
    if len(series) < (needed := noise_minimum(series)):
        raise TrendlabError(
            f"Measuring noise needs at least {needed} observations; the series has {len(series)}. "
            "Use a longer series.",
            "too-short",
        )
