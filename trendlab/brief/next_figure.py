"""The next observation that would point the estimate the other way."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from filters import pipeline
from filters.errors import TrendlabError
from filters.method import Method
from filters.prepare.preparation import Preparation
from trendlab.brief.facts import Facts
from trendlab.brief.quantities import decimals, published_decimals, usual_step

# How far from the last figure the search looks, in usual steps.
_REACHES = (2, 6, 20)


@dataclass(frozen=True)
class NextFigure:
    """With `value` as the next observation, the newest estimate moves in `direction`.

    `value` is rounded to `places`, and has been put through the filter as it is.
    """

    value: float
    places: int
    direction: int
    #: −1 or 1: the side of the break-even figure that `value` lies on. If there is no such figure
    #: within reach, the side of the last observation. 0 if a figure far out on that side loses the effect.
    side: int
    found: bool = True


def next_figure(facts: Facts, method: Method, preparation: Preparation) -> NextFigure | None:
    """Solved on the filter itself, so that it holds for those that are not linear. None if that fails."""
    series = facts.series
    step = usual_step(series.values, facts.recent)

    @cache
    def move(value: float) -> float:
        estimates = pipeline.estimate(series.extended(np.array([value])), method, preparation)
        change = float(estimates[facts.last + 1] - estimates[facts.last])
        return change if abs(change) > facts.noise else 0.0

    last = float(series.values[-1])
    # A series that has always been positive is not asked to change sign.
    floor = last / 10 if series.values.min() > 0 else -math.inf
    places = int(min(decimals(step), published_decimals(series.values)))
    try:
        return _solved(move, last, step, floor, places, -facts.direction or 1)
    except TrendlabError:
        return None


def _solved(
    move: Callable[[float], float], last: float, step: float, floor: float, places: int, wanted: int
) -> NextFigure | None:
    from scipy.optimize import brentq

    now = 1 if move(last) > 0 else -1
    grain = 10.0**-places

    def probe(side: int, reach: int) -> float:
        nearest = side * math.ceil(side * (last + side * reach * step) / grain)
        return max(nearest, math.ceil(floor / grain) if floor > 0 else nearest) * grain

    for reach in _REACHES:
        for side in (-now, now):
            if move(far := probe(side, reach)) * now < 0:
                root = brentq(move, last, far, xtol=grain / 20)
                side = side if wanted != now else -side
                nearest = side * math.ceil(side * root / grain)
                # The root is only nearly exact, so the rounded figure may fall just short of it.
                for value in (nearest * grain, (nearest + side) * grain):
                    if move(value) * wanted > 0:
                        onwards = move(probe(side, _REACHES[-1])) * wanted > 0
                        return NextFigure(value, places, wanted, side * onwards)
                return None
    side = min((-now, now), key=lambda side: now * move(probe(side, _REACHES[-1])))
    value = probe(side, _REACHES[-1])
    return NextFigure(value, places, now, side, found=False) if move(value) * now > 0 else None
