"""From months to quarters or years, and the like: complete periods only, inside each vintage."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from filters.calendars.calendar import Calendar
from filters.core.history import History
from filters.errors import Remedy, TrendlabError
from filters.series import UNITS, Floats, Ints, Series

Lower: TypeAlias = Literal["M", "Q", "H", "A"]
How: TypeAlias = Literal["mean", "sum", "last"]
_KEEP = Remedy("Keep the series' own frequency", "to", "")


def can_lower(series: Series, to: Lower) -> bool:
    own, wanted = series.calendar.months, Calendar(to).months
    return series.frequency in ("W", "D") or (0 < own < wanted and wanted % own == 0)


def edges(series: Series, to: Lower) -> Ints:
    """Where each complete period starts, and where the last one stops."""
    if not can_lower(series, to):
        raise TrendlabError(
            f"The {series.unit}s of this series do not make up {UNITS[to]}s. "
            "Choose a lower frequency that they fit into, or keep the series' own.",
            "wrong-frequency",
            _KEEP,
        )
    before = series.calendar.after(series.dates[0], np.array([-1]))
    numbers = _calendar(series, to).numbers(np.concatenate([before, series.dates, series.future_dates(1)]))
    found = np.flatnonzero(np.diff(numbers))
    if len(found) < 3:
        raise TrendlabError(
            f"There are not two complete {UNITS[to]}s in the data, which runs only from "
            f"{series.label(0)} to {series.label(-1)}. Use a longer series, or keep its own frequency.",
            "too-short",
            _KEEP,
        )
    return found


def lowered(history: History, to: Lower, how: How) -> History:
    """A period's vintage is the one in which it became complete; the last period's is the latest."""
    series, bounds = history.series, edges(history.series, to)
    if history.revised is None:
        # What follows the last complete period may close a gap in it, but comes after its vintage.
        history = History(series.head(bounds[-1]), min(history.shortest, bounds[-1]))
        series = history.series
    calendar = _calendar(series, to)
    dates = calendar.period_dates(series.dates[bounds[:-1]])
    touched = np.add.reduceat(history.filled[: bounds[-1]], bounds[:-1]) > 0
    values = _combined(series.values, bounds, how)
    result = Series(values, dates, calendar, series.name, tuple(map(str, dates[touched])))
    shortest = min(int(np.searchsorted(bounds[1:], history.shortest)) + 1, len(result))
    if history.revised is None and not touched.any():
        return History(result, shortest)
    rows = np.zeros((len(result) - shortest + 1, len(result)))
    for count in range(shortest, len(result)):
        vintage = history.vintage(bounds[count] - history.shortest)
        rows[count - shortest, :count] = _combined(vintage.values, bounds[: count + 1], how)
    rows[-1] = values
    return History(result, shortest, rows)


def _calendar(series: Series, to: Lower) -> Calendar:
    """Fiscal quarters make fiscal years."""
    return replace(series.calendar, frequency=to) if series.calendar.months else Calendar(to)


def _combined(values: Floats, bounds: Ints, how: How) -> Floats:
    if how == "last":
        return np.asarray(values[bounds[1:] - 1])
    sums = np.add.reduceat(values[: bounds[-1]], bounds[:-1])
    return sums if how == "sum" else sums / np.diff(bounds)
