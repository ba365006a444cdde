"""Growth rates, taken inside each vintage."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from filters.core.history import History
from filters.core.weights import Weights
from filters.errors import Remedy, TrendlabError
from filters.series import LARGEST_VALUE, Ints, Series

Growth: TypeAlias = Literal["period", "year", "annualised", "change"]
_USE_CHANGES = Remedy("Take changes instead", "growth", "change")


def grown(history: History, growth: Growth) -> History:
    """The vintages as rates in per cent, or as changes. The first periods have none, and go."""
    history = history.explicit()
    series, bases = history.series, _bases(history.series, growth)
    lost = int((bases < 0).sum())
    if lost > len(series) - 2:
        raise TrendlabError(
            f"Growth on {'a year' if growth == 'year' else 'the ' + series.unit} before needs more than the "
            f"{len(series)} observations that the series has. Use a longer series, or no growth rate.",
            "too-short",
            Remedy("Use the level", "growth", ""),
        )
    history = history.since(lost + 1)
    rows = series.values[None] if history.revised is None else np.where(history.known, history.revised, 1.0)
    now, before = rows[:, lost:], rows[:, bases[lost:]]
    if growth == "change":
        rates = now - before
    else:
        if rows.min() <= 0:
            row, period = np.argwhere(rows <= 0)[-1 if len(rows) > 1 else 0]
            raise TrendlabError(
                f"A growth rate needs positive values, but {series.label(period)} is {rows[row, period]:g}. "
                "Take changes instead.",
                "not-positive",
                _USE_CHANGES,
            )
        with np.errstate(over="ignore"):
            rates = 100 * ((now / before) ** (series.per_year if growth == "annualised" else 1) - 1)
    if history.revised is not None:
        rates = np.where(history.known[:, lost:], rates, 0.0)
    if (wild := np.abs(rates).max(axis=0) > LARGEST_VALUE).any():
        raise TrendlabError(
            f"The growth into {series.label(lost + int(wild.argmax()))} is too large to use. "
            "Take changes instead.",
            "unusable-series",
            _USE_CHANGES,
        )
    result = replace(series, values=rates[-1], dates=series.dates[lost:])
    return History(result, history.shortest - lost, None if history.revised is None else rates)


def after_growth(weights: Weights, growth: Growth, per_year: int, on_level: bool) -> Weights:
    """A filter's weights on growth rates, passed back to each period's own growth or to the level.

    Growth over a year is the mean of that year's annualised rates, and those are differences of the level.
    Both hold for logs, and so nearly for small rates.

    >>> round(after_growth(Weights(np.ones(1), 0), "year", 12, on_level=False).delay_at(60), 9)
    5.5
    """
    steps = np.full(per_year, 1 / per_year) if growth == "year" else np.ones(1)
    if on_level:
        steps = np.convolve(steps, [-1.0, 1.0]) * (per_year if growth in ("year", "annualised") else 1)
    return Weights.ending_at(np.convolve(weights.values, steps), weights.last)


def _bases(series: Series, growth: Growth) -> Ints:
    """The period that each is compared with; negative for none. Days go by their dates."""
    if growth == "year" and series.frequency == "D":
        earlier = (series.index - pd.DateOffset(years=1)).to_numpy().astype("datetime64[D]")
        return np.searchsorted(series.dates, earlier, "right") - 1
    return np.arange(len(series)) - (series.per_year if growth == "year" else 1)
