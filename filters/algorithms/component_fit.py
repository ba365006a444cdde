"""The variances of an unobserved-components model, by maximum likelihood.

The search starts from fixed points. Ratios lie between 10⁻¹³ and 10⁸, and the cycle's partial
autocorrelations within ±0.9999.

A variance counts as zero if removing it lowers the log likelihood by less than 0.001.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from filters.algorithms.components import Components, Unknowns
from filters.series import Floats

ModelName: TypeAlias = Literal["level", "linear", "smooth", "clark"]

#: The bounds of a trend's variance over the remainder's. A variance at a bound stands for zero.
LEAST_RATIO, MOST_RATIO = 1e-13, 1e8
#: The bound on the size of a cycle's two partial autocorrelations, which keeps it stationary.
MOST_CORRELATION = 0.9999

_RATIO_BOUNDS = math.log(LEAST_RATIO), math.log(MOST_RATIO)
_AR_BOUNDS = -math.atanh(MOST_CORRELATION), math.atanh(MOST_CORRELATION)
_LOG_RATIOS = np.log([LEAST_RATIO, *10.0 ** np.arange(-10, 4), MOST_RATIO]).tolist()
# The level's and the slope's ratios, and the partial autocorrelations, from which Clark's model is sought.
_CLARK_RATIOS = list(itertools.product(np.log([0.03, 1, 10]), np.log([1e-4, 1e-2, 0.3])))
_CLARK_CYCLES = np.arctanh([(0.97, -0.65), (0.997, -0.85), (0.95, -0.1), (0.4, 0.0)]).tolist()
# A variance counts as zero if the log likelihood is within this of its value without that variance.
_NO_LOSS = 1e-3


@dataclass(frozen=True)
class ComponentFit:
    """A fitted model."""

    components: Components
    log_likelihood: float
    #: Which of "level", "slope" and "remainder" were fitted and came out as zero.
    zero: tuple[str, ...] = ()


def at_ratio(model: ModelName, ratio: float) -> Components:
    """A trend model whose noise has variance one. `linear` is then Brown's double exponential smoothing."""
    if model == "level":
        return Components(ratio, None, 1.0)
    return Components(ratio, ratio**2 / 4, 1.0) if model == "linear" else Components(0.0, ratio, 1.0)


def fit_components(
    model: ModelName, values: Floats, unknowns: Unknowns, ratio: float | None = None
) -> ComponentFit:
    """The search starts from fixed points, so a fit depends on nothing but its data.

    `ratio` leaves only the scale of a trend model to be fitted. In Clark's it holds the level's variance
    at that multiple of the cycle's.
    """
    order = 1 if model == "level" else 2
    differenced = np.diff(np.column_stack([unknowns.columns(len(values)), values]), order, axis=0)
    # The search's tolerances then hold in any units.
    unit = float(np.abs(differenced[:, -1]).max()) or 1.0
    differenced = np.asfortranarray(differenced / np.append(np.ones(len(unknowns)), unit))

    def components(point: Sequence[float]) -> Components:
        if model in ("level", "smooth"):
            return at_ratio(model, math.exp(point[0]))
        level, slope = math.exp(point[0]), math.exp(point[1])
        if model == "linear":
            return Components(level, slope, 1.0)
        first, second = math.tanh(point[2]), math.tanh(point[3])
        return Components(level, slope, 1.0, (first * (1 - second), second))

    def cost(point: Sequence[float]) -> float:
        return -components(point).likelihood(differenced)[0]

    zero: tuple[str, ...] = ()
    if ratio is not None and model != "clark":
        found = at_ratio(model, ratio)
    else:
        point = _search(model, cost, None if ratio is None else math.log(ratio))
        names = {"level": ["level"], "smooth": ["slope"]}.get(model, ["level", "slope"])
        point, zero = _without_idle_variances(cost, point, names, held=ratio is not None)
        found = components(point)
    likelihood, scale = found.likelihood(differenced)
    likelihood -= (len(differenced) - len(unknowns)) * math.log(unit)
    return ComponentFit(found.scaled(scale * unit**2 or 1e-280), float(likelihood), zero)


_Cost: TypeAlias = Callable[[Sequence[float]], float]


def _search(model: ModelName, cost: _Cost, held: float | None) -> list[float]:
    """The logs of the variance ratios, and then the cycle's partial autocorrelations as inverse tanh."""
    from scipy.optimize import minimize, minimize_scalar

    if model in ("level", "smooth"):
        best = int(np.argmin([cost([each]) for each in _LOG_RATIOS]))
        around = _LOG_RATIOS[max(best - 1, 0)], _LOG_RATIOS[min(best + 1, len(_LOG_RATIOS) - 1)]
        return [float(minimize_scalar(lambda x: cost([x]), bounds=around, options={"xatol": 1e-6}).x)]
    bounds = [_RATIO_BOUNDS if held is None else (held, held), _RATIO_BOUNDS]
    if model == "linear":
        starts = [min(map(list, itertools.product(_LOG_RATIOS[3:-1:2], repeat=2)), key=cost)]
    else:
        ratios = sorted({(level if held is None else held, slope) for level, slope in _CLARK_RATIOS})
        starts = [min(([*each, *cycle] for each in ratios), key=cost) for cycle in _CLARK_CYCLES]
        bounds += [_AR_BOUNDS] * 2

    def with_slope(point: Floats) -> tuple[float, Floats]:
        place, slope = point.tolist(), np.zeros(len(point))
        value = cost(place)
        for axis in range(held is not None, len(place)):
            slope[axis] = (cost([*place[:axis], place[axis] + 1e-6, *place[axis + 1 :]]) - value) / 1e-6
        return value, slope

    def descended(start: list[float]) -> list[float]:
        found = minimize(
            with_slope,
            np.array(start),
            jac=True,
            bounds=bounds,
            options={"ftol": 1e-10, "gtol": 1e-4, "maxiter": 100},
        )
        return list(found.x.tolist())

    point = min(map(descended, starts), key=cost)
    # The likelihood is flat in the log of a tiny variance, so a descent can stall there.
    for _ in range(3):
        lines = [[point[0], each, *point[2:]] for each in _LOG_RATIOS]
        if held is None:
            lines += [[each, *point[1:]] for each in _LOG_RATIOS]
            lines += [_with_larger_ratio(point, each) for each in _LOG_RATIOS]
        better = min(lines, key=cost)
        if cost(better) > cost(point) - 1e-5:
            break
        point = descended(better)
    return point


def _with_larger_ratio(point: list[float], log_ratio: float, count: int = 2) -> list[float]:
    """The first `count` ratios moved together, which changes only the remainder's variance."""
    shift = log_ratio - max(point[:count])
    return [*(max(each + shift, _RATIO_BOUNDS[0]) for each in point[:count]), *point[count:]]


def _without_idle_variances(
    cost: _Cost, point: list[float], names: list[str], held: bool
) -> tuple[list[float], tuple[str, ...]]:
    """Name each variance that adds nothing to the likelihood, and put it at its bound if that costs none."""
    zero: list[str] = []
    least = cost(point)
    for axis, name in [*enumerate(names), (-1, "remainder")]:
        if held and name != "slope":
            continue
        if name == "remainder":
            trial = _with_larger_ratio(point, _RATIO_BOUNDS[1], len(names))
        else:
            trial = [*point[:axis], _RATIO_BOUNDS[0], *point[axis + 1 :]]
        if name == "remainder" and len(zero) == len(names):
            break
        loss = cost(trial) - least
        if loss < _NO_LOSS:
            zero.append(name)
            point = trial if loss < 1e-7 else point
    return point, tuple(zero)
