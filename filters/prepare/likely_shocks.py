"""The likely shocks of a whole series, found with hindsight for the user to mark."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from filters.prepare.shocks import Kind, Shock, fading
from filters.series import Floats, Series

#: In robust standard deviations. X-13's own limit for 30 years of months is about 4.
LIMIT = 5.0
MOST_OFFERED = 12
_FEWEST, _WINDOW, _NORMAL_MAD = 24, 61, 1.4826
# Changes this large and in one direction continue a shock.
_RUNNING = 2.5
# A jump that another undoes within this many periods is a run of outliers.
_LONGEST_RUN = 6


@dataclass(frozen=True)
class LikelyShock:
    #: What marks it: one shock, or outliers with the shift that they leave behind.
    shocks: tuple[Shock, ...]
    first: int
    last: int
    #: Its furthest move beyond the usual changes, in the series' units and in standard deviations.
    size: float
    strength: float


def likely_shocks(series: Series) -> list[LikelyShock]:
    """Oldest first. Each is a run of large changes, named after the shape that fits the level after it."""
    if len(series) < _FEWEST:
        return []
    logs = bool(series.values.min() > 0)
    changes = pd.Series(np.diff(np.log(series.values) if logs else series.values))
    window = max(_WINDOW, series.per_year + 1)
    odd = changes - changes.rolling(window, 1, center=True).median()
    local = _NORMAL_MAD * odd.abs().rolling(2 * window, 1, center=True).median().to_numpy()
    # After a long calm, as with a policy rate, an ordinary step is still no shock.
    scale = np.maximum(local, max(float(odd.abs().mean()) / 1.5, 1e-9 * float(changes.abs().max()), 1e-300))
    excess = np.append(0.0, odd.to_numpy())
    scale, found = np.append(1.0, scale), list[LikelyShock]()
    sizes = np.abs(excess) / scale
    while len(found) < MOST_OFFERED and sizes[peak := int(sizes.argmax())] > LIMIT:
        first, last = _run(sizes, excess, peak)
        shocks, final = _shape(series, excess, first, last)
        path = np.cumsum(excess[first : last + 1])
        far = float(path[np.abs(path).argmax()])
        size = float(series.values[first - 1] * np.expm1(far)) if logs else far
        found.append(LikelyShock(shocks, first, final, size, float(sizes[peak])))
        if shocks[0].kind == "temporary":
            excess[first:] -= excess[first] * np.diff(fading(series, len(series) - first), prepend=0)
        excess[first : last + 2] = 0
        sizes = np.where(sizes > 0, np.abs(excess) / scale, 0.0)
    return sorted(found, key=lambda each: each.first)


def _run(sizes: Floats, excess: Floats, peak: int) -> tuple[int, int]:
    """The large changes round a peak, with any one nearby that undoes them, or that they undo."""
    least, first, last = max(_RUNNING, sizes[peak] / 8), peak, peak
    while True:
        while first > 1 and sizes[first - 1] > least:
            first -= 1
        while last + 1 < len(sizes) and sizes[last + 1] > least:
            last += 1
        left = excess[first : last + 1].sum()
        near = np.arange(max(last - _LONGEST_RUN, 1), min(first + _LONGEST_RUN + 1, len(sizes)))
        near = near[((near < first) | (near > last)) & (sizes[near] > max(LIMIT - 1, sizes[peak] / 3))]
        undoing = near[np.abs(excess[near] + left) < 0.6 * abs(left)]
        if not undoing.size:
            return first, last
        first, last = min(first, int(undoing[-1])), max(last, int(undoing[-1]))


def _shape(series: Series, excess: Floats, first: int, last: int) -> tuple[tuple[Shock, ...], int]:
    """The shocks for a run of large changes, and the last period that they name."""

    def shock(kind: Kind, start: int, end: int) -> Shock:
        dates = (str(series.dates[at]) for at in (start, end))
        return Shock(kind, *(date.removesuffix("-01") if series.calendar.months else date for date in dates))

    if last == len(series) - 1 and first == last:
        return (shock("outlier", first, first),), first
    # The level's distance from its usual path, over the run and a little after.
    path = np.cumsum(excess[first : last + 4])
    run, far = path[: last - first + 1], path[np.abs(path[: last - first + 1]).argmax()]
    if abs(run[0]) == abs(far):
        shapes: dict[Kind, Floats] = {
            "outlier": np.eye(1, len(path))[0],
            "shift": np.ones(len(path)),
            "temporary": fading(series, len(path)),
        }
        errors = {kind: np.abs(path / far - shape).mean() for kind, shape in shapes.items()}
        kind = min(errors, key=errors.__getitem__)
        if (errors[kind] < 0.15 and (kind == "temporary" or last <= first + 1)) or first == last:
            return (shock(kind, first, first),), first
    if run[-1] / far > 0.7:
        return (shock("ramp", first - 1, last) if last > first + 1 else shock("shift", first, last),), last
    stayed = abs(path[last - first :].mean() / far) > 0.25
    return (shock("outlier", first, last - 1), *[shock("shift", first, first)] * int(stayed)), last - 1
