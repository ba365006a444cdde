"""Collapses and rebounds so large that X-11 would take them for seasons, and spoil the years round them."""

from __future__ import annotations

import numpy as np

from filters.core.history import History
from filters.series import Floats

#: A step counts if it at least halves or doubles the series, and is this many times the mean surprise so far.
SURPRISES = 8


def gross_steps(history: History) -> Floats | None:
    """For positive vintages, the product of such steps up to each period; None if there is none.

    A step is a change in logs, less the median of those at that time of year in the three years before.
    """
    season = history.series.per_year
    rows = (
        history.series.values[None]
        if not history.apart.size
        else np.where(history.known, history.rows, np.nan)
    )
    changes = np.diff(np.log(rows))
    count = changes.shape[1] - 3 * season
    if count <= season:
        return None
    a, b, c, now = (changes[:, year * season :][:, :count] for year in range(4))
    surprises = now - np.clip(b, np.minimum(a, c), np.maximum(a, c))
    sizes = np.abs(surprises)
    # What came before the last year sets the scale, so that a collapse does not hide its own rebound.
    usual = np.minimum(sizes, np.log(2)).cumsum(axis=1)[:, :-season] / np.arange(1, count - season + 1)
    gross = sizes[:, season:] > np.maximum(SURPRISES * usual, np.log(2))
    if not gross.any():
        return None
    steps = np.where(gross, surprises[:, season:], 0.0).cumsum(axis=1)
    return np.asarray(np.exp(np.pad(steps, ((0, 0), (4 * season + 1, 0)))))
