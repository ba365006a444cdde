"""The usual range of a numeric parameter, and values spread across it."""

from __future__ import annotations

import math

import numpy as np

from filters.parameters import PERIODS, Parameter
from filters.series import Series


def slider_range(item: Parameter, series: Series) -> tuple[float, float] | None:
    """The part of a parameter's bounds that its slider spans; None if it spans them all.

    Ranges are declared for months: periods scale with the frequency, and λ with its fourth power.
    """
    if item.slider is None or item.bounds is None:
        return None
    low, high = item.slider
    factor = series.per_year / 12
    if item.name == "lambda":
        low, high = low * factor**4, high * factor**4
    elif item.unit == PERIODS:
        low, high = min(low, math.ceil(low * factor)), max(math.ceil(high * factor), 15)
    return max(low, item.bounds[0]), min(high, item.bounds[1])


def spread_values(item: Parameter, series: Series, count: int = 16) -> list[float]:
    """`count` round values from one end of a slider to the other, or all that it has if they are fewer.

    Lengths and other counts lie closer together at the short end, where a step matters more.
    """
    assert item.bounds is not None
    low, high = slider_range(item, series) or item.bounds
    shift = 0.0 if low > 0 else 1.0
    by_ratio = item.log_scale or item.kind == "integer" or item.unit == PERIODS

    def rounded(value: float) -> float:
        if item.kind == "integer":
            return 2 * round((value - 1) / 2) + 1 if item.odd else round(value)
        if item.log_scale:
            return float(f"{value:.2g}")
        step = item.step or 0.01
        return round(round(value / step) * step, 10)

    found: set[float] = set()
    for size in range(count, 8 * count):
        grid = (
            np.geomspace(low + shift, high + shift, size) - shift
            if by_ratio
            else np.linspace(low, high, size)
        )
        values = set(filter(item.allows, map(rounded, grid.tolist())))
        found = max(found, values, key=len)
        if len(found) >= count:
            break
    return sorted(found)
