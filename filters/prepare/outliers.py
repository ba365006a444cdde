"""Correcting spikes of one or two periods in each vintage. Steps and steady runs are left alone.

1. The drift is the median of a window of earlier changes, and σ is 1.4826 times their median absolute
  deviation, or half their mean absolute deviation if that is larger.
2. With the drift removed, a spike is a value's distance from the median of the five values round it.
3. A spike is kept up to 2.5σ and removed from 3.5σ, with a straight line between.
4. In monthly and quarterly data a spike is kept if one at least half as large came a year earlier: it is a
  season.

The window is 60 months, 40 quarters, 30 years, 105 weeks or 260 days, and is renewed five times in that
span. The first window also serves its own periods. Vintages under 8 observations are left alone.

The last value but one is compared with the median of three. The last counts as a spike only beyond both the
three values before it and their latest change continued. So a real break is held back for one period, until
the next value confirms it.
"""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from filters.core.history import History
from filters.prepare.seasonal import MOST_SEASONS
from filters.series import Floats, Ints, Series, by_frequency

#: In standard deviations of a change: a spike is kept up to the first, and removed from the second.
LIMITS = (2.5, 3.5)
# The changes from which the drift and the standard deviation come. Both are renewed five times a window.
_WINDOWS = by_frequency({"M": 60, "Q": 40, "A": 30, "W": 105, "D": 260})
_FEWEST = 8
# From a median absolute deviation to a normal standard deviation.
_NORMAL_MAD = 1.4826


def without_outliers(history: History) -> History:
    series = history.series
    window = _WINDOWS[series.frequency]
    rows = history.rows.copy()
    # A vintage shorter than the window has its own yardstick; the others share theirs.
    brief = int(np.clip(window + 1 - history.shortest, 0, len(history)))
    for row, length in enumerate(history.lengths[:brief]):
        if length >= _FEWEST:
            rows[row, :length] = _corrected(
                rows[row : row + 1, :length], np.array([length]), length - 1, series
            )
    if brief < len(history):
        source = series.values[None] if history.revised is None else rows[brief:]
        rows[brief:] = _corrected(source, history.lengths[brief:], window, series) * history.known[brief:]
    return history.with_rows(rows)


def _corrected(source: Floats, lengths: Ints, window: int, series: Series) -> Floats:
    """A row for each of `lengths`, from a row each in `source` or from one that they share."""
    drift, scale = _yardsticks(source, window)
    level = source - np.cumsum(drift, axis=1)
    spikes = np.zeros(source.shape)
    spikes[:, 2:-2] = level[:, 2:-2] - _median_of_five(level)
    spikes[:, 1::-1] = _end_spikes(level[:, 3::-1])
    # What came at the same time the year before (the year after, at the start) is a season.
    echoes = np.zeros(source.shape)
    if 1 < (season := series.per_year) <= MOST_SEASONS and lengths[0] >= 2 * season + 2:
        echoes = np.concatenate([spikes[:, season : 2 * season], spikes[:, :-season]], axis=1)
    rows = np.repeat(source - _excess(spikes, echoes, scale), len(lengths) // len(source), axis=0)
    tail = np.arange(len(lengths))[:, None] % len(source), lengths[:, None] + np.arange(-4, 0)
    ends = tail[0], tail[1][:, 2:]
    corrected = source[ends] - _excess(_end_spikes(level[tail]), echoes[ends], scale[ends])
    np.put_along_axis(rows, ends[1], corrected, axis=1)
    return rows


def _yardsticks(source: Floats, window: int) -> tuple[Floats, Floats]:
    """For each period, the median and the robust standard deviation of a window of earlier changes."""
    step = max(window // 5, 1)
    changes = np.sort(sliding_window_view(np.diff(source), window, axis=1)[:, ::step])
    middle = [(window - 1) // 2, window // 2]
    drift = changes[..., middle].mean(axis=-1)
    deviations = np.sort(np.abs(changes - drift[..., None]))
    # Rounded data can have a median deviation of zero, so the mean one sets a floor.
    scale = np.maximum(_NORMAL_MAD * deviations[..., middle].mean(axis=-1), deviations.mean(axis=-1) / 2)
    block = np.maximum(np.arange(source.shape[1]) - window, 0) // step
    return drift[:, block], scale[:, block]


def _median_of_five(rows: Floats) -> Floats:
    a, b, c, d, e = np.moveaxis(sliding_window_view(rows, 5, axis=1), -1, 0)
    low = np.maximum(np.minimum(a, b), np.minimum(d, e))
    return _median_of_three(low, c, np.minimum(np.maximum(a, b), np.maximum(d, e)))


def _median_of_three(a: Floats, b: Floats, c: Floats) -> Floats:
    return np.clip(b, np.minimum(a, c), np.maximum(a, c))


def _end_spikes(tails: Floats) -> Floats:
    """The spikes at the last two of four values.

    The last has no later neighbour: it counts only beyond both the three before it and their latest
    change continued.
    """
    a, b, c, d = tails.T
    bounds = np.array([a, b, c, 2 * c - b])
    return np.column_stack(
        [c - _median_of_three(b, c, d), d - d.clip(bounds.min(axis=0), bounds.max(axis=0))]
    )


def _excess(spikes: Floats, echoes: Floats, scale: Floats) -> Floats:
    """The part of each spike to remove."""
    size = np.abs(spikes) / np.where(scale > 0, scale, np.inf)
    share = np.clip((size - LIMITS[0]) / (LIMITS[1] - LIMITS[0]), 0, 1)
    return np.where(2 * echoes * spikes > spikes**2, 0.0, share * spikes)
