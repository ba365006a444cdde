"""The steps of the phase-average trend that work on plain numbers."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from filters.series import Floats, Ints

# Bry and Boschan's limit for an extreme value, in standard deviations.
_EXTREME = 3.5
_REDRAWS = 3


def moving_trend(values: Floats, window: int, run: int) -> Floats:
    """A centred moving average, carried to each end at its slope over its outer `run` periods."""
    sums = np.concatenate([[0.0], np.cumsum(values - values[0])])
    middle = values[0] + (sums[window:] - sums[:-window]) / window
    run = min(run, len(middle) - 1)
    steps = np.arange(1, window // 2 + 1) / run
    before, after = (side[-1] + steps * (side[-1] - side[-1 - run]) for side in (middle[::-1], middle))
    return np.concatenate([before[::-1], middle, after])


def without_extremes(values: Floats, smoother: Callable[[Floats], Floats]) -> Floats:
    """Values that lie far from their smooth curve are replaced by it.

    An extreme pulls the curve towards itself and away from its neighbours, so the curve is drawn again.
    """
    curve = smoother(values)
    limit = _EXTREME * np.sqrt(np.mean((values - curve) ** 2))
    for _ in range(_REDRAWS):
        extreme = np.abs(values - curve) > limit
        if not extreme.any():
            return values
        curve = smoother(np.where(extreme, curve, values))
    return np.where(np.abs(values - curve) > limit, curve, values)


def phase_trend(values: Floats, turns: Ints) -> Floats | None:
    """Averages over each three adjacent phases, at their centres, joined and carried to both ends.

    A turn counts half in each of its phases. With fewer than four turns the open phases at the ends
    count too; if there still are not three phases, there is no such trend.
    """
    edges = turns if len(turns) >= 4 else np.union1d(turns, [0, len(values) - 1])
    if len(edges) < 4:
        return None
    shifted = values - values[0]
    areas = (np.cumsum(shifted) - shifted / 2)[edges]
    centres = (edges[3:] + edges[:-3]) / 2
    levels = (areas[3:] - areas[:-3]) / (edges[3:] - edges[:-3])
    time = np.arange(len(values))
    trend = np.interp(time, centres, levels)
    # Each end is the straight line from the outer centre over which the deviations sum to zero.
    for outer, centre in ((time < centres[0], centres[0]), (time > centres[-1], centres[-1])):
        distance = time[outer] - centre
        trend[outer] += distance * (shifted[outer] - trend[outer]).sum() / distance.sum()
    return np.asarray(values[0] + trend)


def centred_average(values: Floats, span: int) -> Floats:
    """An even span takes half of each outer value. Near the ends it averages what there is."""
    weights = np.ones(span) if span % 2 else np.convolve(np.ones(span), [0.5, 0.5])
    totals, counts = (np.convolve(part, weights) for part in (values, np.ones(len(values))))
    return np.asarray(totals / counts)[span // 2 :][: len(values)]
