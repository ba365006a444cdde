"""How the final line of any method answers to observations that are still to come."""

from __future__ import annotations

import numpy as np

from filters.analysis.futures import convolved
from filters.core.weights import Weights
from filters.method import Method
from filters.series import Floats, Series

# A method without weights is probed by nudging this many observations, by this share of the volatility.
_PROBES, _NUDGE = 3, 0.05


def horizon_of(method: Method, series: Series) -> int:
    """How many later observations bear on a final estimate. Slow filters still move a little once settled."""
    return 3 * method.settling(series) // 2


def with_future(method: Method, count: int) -> Method:
    """`method` for series whose last `count` values are supposed: they are filtered, but never fitted to."""
    return method.model_copy(update={"forecast": count})


def departures_of_line(
    method: Method,
    span: Series,
    future: Floats,
    paths: Floats,
    window: range,
    volatility: float,
    random: np.random.Generator,
) -> tuple[Floats, Floats]:
    """How far the final line strays from that of the central `future`, at the lags `window` from the end.

    First for each of `paths`, which are departures from that future; then what no path explains.
    """
    extended, supposing = span.extended(future), with_future(method, len(future))
    own = supposing.smoothing_weights(horizon_of(method, span), extended)
    weights = own or _probed(supposing, extended, len(span), _NUDGE * volatility)
    weights = weights.complement() if method.subtracts else weights
    kept = weights.values[max(-window.stop - weights.first, 0) :]
    places = np.arange(window.start, window.stop) + weights.last - 1
    spread = convolved(paths, kept[::-1])
    strays = np.where(places >= 0, spread[..., places.clip(0, spread.shape[-1] - 1)], 0.0)
    shape = paths.shape[-2], len(window)
    if own is not None and own.last >= method.settling(span):
        return strays, np.zeros(shape)
    return strays, _refits(with_future(method, 0), span, shape, random)


def _probed(method: Method, extended: Series, known: int, nudge: float) -> Weights:
    """The median response to a nudge of single observations: the weights of the filter as it acts there."""
    reach = len(extended) - known
    base, found = method.smooth(extended), []
    for period in range(known - _PROBES, known):
        moved = method.smooth(extended.with_values(extended.values + nudge * np.eye(1, len(base), period)[0]))
        response = np.pad(np.nan_to_num(moved - base) / nudge, reach)
        found.append(response[period : period + 2 * reach + 1][::-1])
    last = horizon_of(method, extended)
    return Weights.ending_at(np.median(found, axis=0)[: reach + last + 1], last)


def _refits(method: Method, span: Series, shape: tuple[int, int], random: np.random.Generator) -> Floats:
    """Stretches of how settled estimates moved over the last third of the record, as fits and choices did."""
    shorter = max(2 * len(span) // 3, method.minimum(span))
    moves = (method.smooth(span)[:shorter] - method.smooth(span.head(shorter)))[
        : shorter - method.reach(span)
    ]
    moves = moves[np.isfinite(moves)][-max(10 * span.per_year, shape[1]) :]
    if len(moves) < 2:
        return np.zeros(shape)
    moves = np.concatenate([moves, moves[::-1]])
    return np.take(moves, random.integers(len(moves), size=(shape[0], 1)) + np.arange(shape[1]), mode="wrap")
