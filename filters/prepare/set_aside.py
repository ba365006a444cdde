"""Marked shocks and gaps, replaced by what the season would have brought, so that no factor holds them.

Before an adjustment, shocks and gaps are set aside, by the median of the three nearest sound changes at
that time of year (or of the week), earlier ones first. The calendar and seasonal factors come from what is
left, and are applied to the figures as given.
"""

from __future__ import annotations

import numpy as np

from filters.core.history import History
from filters.prepare.seasonal import MOST_SEASONS, seasonality
from filters.prepare.shocks import Marks, fading
from filters.series import Bools, Floats, Series

_USUAL_YEARS = 3


def undisturbed(vintage: Series, marks: Marks) -> Floats:
    """The vintage as it would have run without its shocks and gaps; in logs if it is positive.

    Across each it makes the usual changes for the time of year. What then separates it from the next sound
    value is the size of a shift or a temporary change, and is otherwise spread evenly.
    """
    marks, positive = marks.head(len(vintage)), marks.is_positive(vintage)
    sound, broken = ~marks.missing, marks.broken[1:]
    if not broken.any() or not sound.any():
        return vintage.values
    values = np.where(sound, vintage.values, vintage.values[sound.argmax()])
    values = np.log(values) if positive else values
    changes = np.diff(values)
    lag = vintage.calendar.week.count("1") if vintage.frequency == "D" else vintage.per_year
    excess = np.zeros(len(changes))
    excess[broken] = changes[broken] - _usual(changes, broken, lag)
    for ramp in marks.ramps:
        span = slice(max(ramp.start - 1, 0), ramp.stop - 1)
        if (clear := ~marks.jumps[1:][span]).any():
            slope = excess[span][clear].mean()
            changes[span] -= slope
            excess[span] -= slope
    excess *= marks.jumps[1:]
    # A stretch runs from one sound value to the next.
    stretch = np.cumsum(sound)[:-1]
    totals, lengths = np.bincount(stretch, excess), np.bincount(stretch)
    shifted, fades = (np.bincount(stretch, each[1:]) > 0 for each in (marks.shifts, marks.temporary))
    closed = np.bincount(stretch, sound[1:]) > 0
    spread = np.where(closed & ~shifted & ~fades & (np.arange(len(totals)) > 0), totals, 0.0)
    changes += spread[stretch] / lengths[stretch] - excess
    for each in np.flatnonzero(fades & closed & ~shifted).tolist():
        after = int(np.searchsorted(stretch, each, "right"))
        changes[after:] -= totals[each] * np.diff(fading(vintage, len(changes) - after + 1))
    path = np.append(0.0, np.cumsum(changes))
    path += values[sound.argmax()] - path[sound.argmax()]
    # Only a positive series may be adjusted by ratios.
    return np.asarray(np.exp(path) if positive else path - (path.min() > 0) * path.max())


def with_lines(values: Floats, gaps: Bools) -> Floats:
    """With straight lines across the gaps, and the last figure carried through one at the end."""
    real = np.flatnonzero(~gaps[: len(values)])
    return np.asarray(np.interp(np.arange(len(values)), real, values[real])) if real.size else values


def with_seasons(vintage: Series, gaps: Bools) -> Floats:
    """`with_lines` for a vintage that keeps its seasons, which then fill each gap after seasonal data."""
    lined = vintage.with_values(with_lines(vintage.values, gaps))
    return _refilled(lined, gaps[: len(vintage)]) if 1 < vintage.per_year <= MOST_SEASONS else lined.values


def with_seasons_in_gaps(history: History) -> History:
    """Each gap that follows seasonal data is filled with its season, from that data and the next figure."""
    series = history.series
    if history.revised is not None or not series.filled or not 1 < series.per_year <= MOST_SEASONS:
        return history
    return History(series.with_values(_refilled(series, history.filled)), history.shortest)


def with_seasons_at_ends(history: History) -> History:
    """The `explicit` history, in which a vintage that ends inside such a gap follows the season too."""
    if (
        history.revised is not None
        or not history.apart.size
        or not 1 < history.series.per_year <= MOST_SEASONS
    ):
        return history.explicit()
    rows = history.rows
    for row in history.apart.tolist():
        vintage = history.vintage(row)
        start = int(np.flatnonzero(~history.filled[: len(vintage)]).max(initial=0)) + 1
        rows[row, start : len(vintage)] = _across(vintage, history.filled, start, len(vintage))
    return history.with_rows(rows)


def _refilled(series: Series, gaps: Bools) -> Floats:
    values = series.values.copy()
    for start, stop in np.flatnonzero(np.diff(gaps, prepend=False, append=False)).reshape(-1, 2).tolist():
        values[start:stop] = _across(series.with_values(values), gaps, start, stop)
    return values


def _across(series: Series, gaps: Bools, start: int, stop: int) -> Floats:
    """The values for one gap: as they are, unless the data before it is seasonal."""
    if not start or not seasonality(series.head(start)).seasonal:
        return series.values[start:stop]
    known = series.head(stop + 1)
    path = undisturbed(known, Marks.of(known, (), gaps))
    return np.asarray(path[start:stop] + series.values[start - 1] - path[start - 1])


def _usual(changes: Floats, broken: Bools, lag: int) -> Floats:
    """For each broken change, the median of the three sound ones before it at that time of year.

    Later years make up the number near the series' start.
    """
    reach = np.arange(1, 2 * _USUAL_YEARS + 1)
    places = np.flatnonzero(broken)[:, None] + lag * np.concatenate([-reach, reach])
    inside = places.clip(0, len(changes) - 1)
    usable = (places == inside) & ~broken[inside]
    usable &= usable.cumsum(axis=1) <= _USUAL_YEARS
    ranked, counts = np.sort(np.where(usable, changes[inside], np.inf)), usable.sum(axis=1, keepdims=True)
    middle = np.take_along_axis(ranked, np.hstack([np.maximum(counts - 1, 0) // 2, counts // 2]), axis=1)
    return np.where(counts[:, 0] > 0, middle.mean(axis=1), 0.0)
