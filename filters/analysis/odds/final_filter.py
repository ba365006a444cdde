"""How the final line of any method answers to observations that are still to come."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters.analysis.odds.futures import convolved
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


@dataclass(frozen=True, eq=False)
class FinalFilter:
    """The weights of a method's settled estimates, read at the lags `window` from a vintage's end."""

    weights: Weights
    window: range
    #: Whether the weights are the whole story, with no refit or choice that could move the line.
    fixed: bool

    @classmethod
    def of(
        cls, method: Method, span: Series, future: Floats, window: range, volatility: float
    ) -> FinalFilter:
        extended, supposing = span.extended(future), with_future(method, len(future))
        own = supposing.smoothing_weights(horizon_of(method, span), extended)
        weights = own or _probed(supposing, extended, len(span), _NUDGE * volatility)
        fixed = own is not None and own.last >= method.settling(span) and not method.refitted
        return cls(weights.complement() if method.subtracts else weights, window, fixed)

    def of_futures(self, paths: Floats) -> Floats:
        """How the line moves if the observations to come move by each of `paths`."""
        weights, window = self.weights, self.window
        spread = convolved(paths, weights.values[max(-window.stop - weights.first, 0) :][::-1])
        places = np.arange(window.start, window.stop) + weights.last - 1
        return np.where(places >= 0, spread[..., places.clip(0, spread.shape[-1] - 1)], 0.0)

    def of_revisions(self, changes: Floats) -> Floats:
        """How it moves if the latest changes are revised by each row of `changes`, for good."""
        beyond = np.append(np.cumsum(self.weights.values[::-1])[::-1], 0.0)
        lags = np.arange(1 - changes.shape[1], 1)[:, None] - np.arange(self.window.start, self.window.stop)
        return np.asarray(changes @ beyond[(lags - self.weights.first).clip(0, len(beyond) - 1)])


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


def refits(method: Method, span: Series, shape: tuple[int, int], random: np.random.Generator) -> Floats:
    """Stretches of how settled estimates moved over the last third of the record, as fits and choices did."""
    shorter = max(2 * len(span) // 3, method.minimum(span))
    moves = (method.smooth(span)[:shorter] - method.smooth(span.head(shorter)))[
        : max(shorter - min(method.reach(span), horizon_of(method, span)), 0)
    ]
    moves = moves[np.isfinite(moves)][-max(10 * span.per_year, shape[1]) :]
    if len(moves) < 2:
        return np.zeros(shape)
    moves = np.concatenate([moves, moves[::-1]])
    return np.take(moves, random.integers(len(moves), size=(shape[0], 1)) + np.arange(shape[1]), mode="wrap")
