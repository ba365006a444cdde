"""Whether one release of a series is on another base than the next."""

from __future__ import annotations

import numpy as np

from filters.core.history import History
from filters.series import Floats

#: Ordinary revisions seldom move all the older half of a series alike by this share.
NEW_BASE = 0.01
_FEWEST_COMPARED = 2


def base_change(old: Floats, new: Floats) -> float:
    """The new figures over the old, if the older half of them all moved alike; otherwise 1.

    Both are for the same periods, oldest first.

    >>> base_change(np.array([50.0, 60, 70, 80]), np.array([100.0, 120, 141, 158]))
    2.0
    """
    old, new = (each[: (len(each) + 1) // 2] for each in (old, new))
    ratios = new[old != 0] / old[old != 0]
    if len(ratios) < _FEWEST_COMPARED:
        return 1.0
    ratio = float(np.median(ratios))
    shift, spread = abs(ratio - 1), float(np.median(np.abs(ratios - ratio)))
    return ratio if ratio > 0 and shift > NEW_BASE and spread < min(shift / 2, ratio / 10) else 1.0


def base_changes(history: History) -> Floats:
    """`base_change` from each release to the latest."""
    latest, releases = history.series.values, zip(history.rows, history.lengths, strict=True)
    return np.array([base_change(row[:length], latest[:length]) for row, length in releases])
