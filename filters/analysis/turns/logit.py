"""Wildi's (2006) logit model of whether the trend is rising, run in real time.

P = 1 / (1 + exp(−c − a·y_t − b₀Δy_t − … − b₄Δy_(t−4)))

It is refitted each December on the directions that were final then, once there are 35 of them. A ridge
penalty of 10⁻⁶ on the standardised coefficients keeps them finite under perfect separation.
"""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from filters.core.history import History
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.prepare.yearly import fitting_span
from filters.series import Bools, Floats

_CHANGES = 5
# Five directions for each coefficient.
_FEWEST_DIRECTIONS = 5 * (_CHANGES + 2)
# Too small to move an ordinary fit, but it keeps the coefficients finite under perfect separation.
_RIDGE = 1e-6


def rise_probabilities(benchmark: Vintages, data: History | None = None) -> Floats:
    """For each period, the probability given at the time that the final trend rose into it.

    The regressors are the latest level and five changes (the paper's equation 16). The model is refitted
    once a year, on the directions that were final in the benchmark's vintage of that time. Periods before
    the first fit, or before the benchmark's oldest vintage, are blank. `data` gives published vintages to
    use in place of the benchmark's series.
    """
    history = (data or History(benchmark.series)).since(benchmark.first_end + 1)
    if len(history.series) != len(benchmark.series):
        raise TrendlabError(
            "The data and the benchmark cover different periods. Give both the same span.", "bad-option"
        )
    blank = int(np.isfinite(benchmark.latest).argmax())
    needed = max(blank + 1, _CHANGES) + _FEWEST_DIRECTIONS + benchmark.settling
    if len(history.series) < needed:
        raise TrendlabError(
            f"The logit model needs at least {needed} observations, to learn from {_FEWEST_DIRECTIONS} final "
            f"directions; the series has {len(history.series)}. Use a longer series or a shorter benchmark.",
            "too-short",
        )
    history = history.since(needed)
    probabilities = np.full(len(history.series), np.nan)
    fitted, coefficients = 0, np.zeros(_CHANGES + 2)
    for vintage in history:
        values = np.log(vintage.values) if benchmark.logged else vintage.values
        size = len(fitting_span(vintage, history.shortest))
        if size != fitted:
            change = np.diff(benchmark.as_of(size - 1).final)[_CHANGES - 1 :]
            final = np.isfinite(change)
            fitted, coefficients = size, _fit(_regressors(values[:size])[final], change[final] > 0)
        score = coefficients[0] + _regressors(values[-_CHANGES - 1 :])[0] @ coefficients[1:]
        probabilities[len(vintage) - 1] = _logistic(score)
    return probabilities


def fitted_in_sample(values: Floats, final: Floats) -> tuple[Floats, Floats]:
    """One fit to every final direction, as in the paper: c, a and b₀ to b₄, and each period's probability."""
    change, regressors = np.diff(final)[_CHANGES - 1 :], _regressors(values)
    known = np.isfinite(change)
    found = _fit(regressors[known], change[known] > 0)
    probabilities = np.append(np.full(_CHANGES, np.nan), _logistic(found[0] + regressors @ found[1:]))
    return np.append(found[:2], found[:1:-1]), probabilities


def _regressors(values: Floats) -> Floats:
    """A row for each period from the sixth: its level, then its last five changes."""
    return np.column_stack([values[_CHANGES:], sliding_window_view(np.diff(values), _CHANGES)])


def _logistic(score: Floats) -> Floats:
    return np.asarray((1 + np.tanh(score / 2)) / 2)


def _fit(regressors: Floats, rose: Bools) -> Floats:
    """The intercept and slopes of greatest likelihood, by Newton's method with step halving."""
    means, spreads = regressors.mean(axis=0), regressors.std(axis=0)
    # A regressor that varies only by rounding error is dropped.
    spreads = np.where(spreads > 1e-12 * np.abs(regressors).max(), spreads, np.inf)
    design = np.column_stack([np.ones(len(rose)), (regressors - means) / spreads])

    def cost(trial: Floats) -> float:
        return float(
            np.logaddexp(0, np.where(rose, -1, 1) * (design @ trial)).sum() + _RIDGE * trial @ trial / 2
        )

    found = np.zeros(design.shape[1])
    for _ in range(100):
        chance = _logistic(design @ found)
        gradient = design.T @ (rose - chance) - _RIDGE * found
        step = np.linalg.solve(
            (design.T * chance * (1 - chance)) @ design + _RIDGE * np.eye(len(found)), gradient
        )
        if gradient @ step < 1e-12:
            break
        before = cost(found)
        found = found + next((step / 2**k for k in range(30) if cost(found + step / 2**k) <= before), 0.0)
    slopes = found[1:] / spreads
    return np.concatenate([[found[0] - slopes @ means], slopes])
