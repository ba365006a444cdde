"""Past episodes worth replaying, found in the series itself."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters.prepare.seasonal import seasonality
from filters.series import Floats, Series

_EPISODES = 4
_LONGEST_YEARS, _MOST_PERIODS = 3, 52
# Beyond this skewness of its yearly changes, a series' dramas are its rises, as with unemployment.
_SPIKY = 0.5


@dataclass(frozen=True)
class Episode:
    """A fall or a rise between two periods, and the periods from a little before it to a little after."""

    label: str
    start: int
    stop: int
    shown: range


def episodes(series: Series, earliest: int = 0) -> list[Episode]:
    """The largest falls from period `earliest` on, oldest first; in a series that spikes, rises too."""
    level = _level(series)
    reach = int(np.clip(_LONGEST_YEARS * series.per_year, 5, _MOST_PERIODS))
    yearly = level[series.per_year :] - level[: -series.per_year]
    centred = yearly - yearly.mean() if yearly.size else np.zeros(1)
    spiky = centred.std() > 1e-9 * np.ptp(level) and ((centred / centred.std()) ** 3).mean() > _SPIKY
    rises = _EPISODES - 1 if spiky else 0
    found = [("fall", *pair) for pair in _falls(level, earliest, reach, _EPISODES - rises)]
    found += [("rise", *pair) for pair in _falls(-level, earliest, reach, rises)]
    margin = int(np.clip(series.per_year // 4, 1, 4))
    return [
        Episode(
            _label(series, kind, start, stop),
            start,
            stop,
            range(max(start - margin, earliest), min(stop + 3 * margin + 1, len(series))),
        )
        for kind, start, stop in sorted(found, key=lambda item: item[1])
    ]


def _level(series: Series) -> Floats:
    """In logs where it can be, so that early falls count as much as late ones; without seasons."""
    values = np.log(series.values) if series.values.min() > 0 else series.values
    if not seasonality(series).seasonal:
        return values
    year = series.per_year
    means = np.convolve(values, np.full(year, 1 / year), "valid")
    return np.pad(means, (year // 2, (year - 1) // 2), "edge")


def _falls(level: Floats, earliest: int, reach: int, count: int) -> list[tuple[int, int]]:
    """The deepest drops within `reach` periods that do not touch, each from its top to its bottom."""
    free = np.concatenate([level, np.full(reach, np.nan)])
    free[:earliest] = np.nan
    found: list[tuple[int, int]] = []
    while len(found) < count:
        ahead = np.lib.stride_tricks.sliding_window_view(free, reach + 1)
        drops = np.nan_to_num(ahead[:, :1] - ahead)
        # A drop may not reach across one that is already taken.
        drops[np.logical_or.accumulate(np.isnan(ahead), axis=1)] = 0
        start, length = divmod(int(drops.argmax()), reach + 1)
        if drops[start, length] <= 1e-9 * np.ptp(level):
            break
        found.append((start + _lull(level[start : start + length + 1]), start + length))
        free[max(start - reach // 3, 0) : start + length + reach // 3 + 1] = np.nan
    return found


def _lull(fall: Floats) -> int:
    """How long it stayed at its top, or drifted before a sudden drop that makes up nearly all the fall."""
    top = int(np.flatnonzero(fall - fall[-1] >= 0.98 * (fall[0] - fall[-1]))[-1])
    high = int(np.flatnonzero(fall - fall[-1] >= 0.8 * (fall[0] - fall[-1]))[-1])
    while high and fall[high - 1] > fall[high] + 0.05 * (fall[0] - fall[-1]):
        high -= 1
    return high if high > 0.75 * (len(fall) - 1) else top


def _label(series: Series, kind: str, start: int, stop: int) -> str:
    if series.frequency == "D":
        return f"{series.label(start)} {kind}"
    first, last = (str(series.dates[at])[:4] for at in (start + 1, stop))
    return (
        f"{first} {kind}"
        if first == last
        else f"{first}–{last[2:] if first[:2] == last[:2] else last} {kind}"
    )
