"""Like with like: a filter's cut-off, and the setting at which another filter shares it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from filters.algorithms.half_gain import Cutoff, half_gain
from filters.algorithms.wholesample import BandPass
from filters.errors import TrendlabError
from filters.method import Method
from filters.series import Series

#: Beyond this ratio of cut-offs, a ranking tells more of smoothness than of methods.
FAIR_RATIO = 1.5
_MOST_TRIES = 8


def cutoff_of(method: Method, series: Series) -> Cutoff | None:
    """Where a resolved method's final gain is one half. None if it is not linear, or has no such length."""
    response = method.final_response(series)
    if response is None:
        return None
    return half_gain((lambda omega: 1 - response(omega)) if method.subtracts else response)


def matched(method: Method, wanted: Cutoff, series: Series) -> Method:
    """`method`, as given, with its dial set as near to `wanted` as it and the series allow.

    One without a dial is returned as it is.
    """
    if method.dial is None:
        return method
    if isinstance(method, BandPass):
        low = wanted.shortest or min(method.with_defaults(series).band[0], max(wanted.period / 3, 2))
        return method.model_copy(
            update={"low": _rounded(low), "high": min(max(_rounded(wanted.period), 3), 20_000)}
        )
    dial = next(item for item in method.parameters() if item.attribute == method.dial)
    assert dial.bounds is not None
    replaced = {item.attribute: item.default for item in method.parameters() if item.name in dial.replaces}
    tried: dict[float, tuple[float, Method]] = {}

    def miss(value: float) -> float:
        """The log of the wanted cut-off over the one at this value; infinite if there is none."""
        if value not in tried:
            trial = method.model_copy(update=replaced | {dial.attribute: value})
            try:
                found = cutoff_of(trial.resolved(series), series)
            except TrendlabError:
                found = None
            tried[value] = math.log(wanted.period / found.period) if found else math.inf, trial
        return tried[value][0]

    def allowed(value: float) -> Any:
        value = min(max(value, dial.bounds[0]), dial.bounds[1]) if dial.bounds else value
        if dial.kind == "integer":
            return int(value) // 2 * 2 + 1 if dial.odd else round(value)
        return _rounded(value)

    # A cut-off is close to proportional to its dial, so scaling the dial by the miss converges quickly.
    value = allowed(wanted.period)
    for _ in range(_MOST_TRIES):
        value = allowed(value * (math.exp(miss(value)) if math.isfinite(miss(value)) else 0.5))
    if dial.kind == "integer":
        for step in (-2, -1, 0, 1, 2):
            miss(allowed(value + step * (1 + dial.odd)))
    error, best = min(tried.values(), key=lambda each: abs(each[0]))
    return best if math.isfinite(error) else method


def furthest_apart(cutoffs: Mapping[int, Cutoff | None]) -> tuple[int, int] | None:
    """The keys of the shortest and the longest cut-off, if they are too far apart for a fair ranking."""
    periods = {key: found.period for key, found in cutoffs.items() if found}
    order = sorted(periods, key=periods.__getitem__)
    return (order[0], order[-1]) if order and periods[order[-1]] > FAIR_RATIO * periods[order[0]] else None


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
