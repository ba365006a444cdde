"""The days that time stamps stand for."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from filters.calendars.calendar import MONDAY_TO_FRIDAY, Dates
from filters.errors import Note

_HOUR = 3600
# Midnight is no earlier than this in UTC anywhere east of Greenwich.
_EARLIEST = 10 * _HOUR

LOCAL_DAYS = Note(
    "time-zone",
    "The times are local midnights written in UTC, so each was read as the local day that it begins.",
)


def begins_next_day(days: Dates, seconds: NDArray[np.int64], utc: bool) -> NDArray[np.bool_]:
    """Which stamps are a local midnight that falls on the evening before in UTC.

    `seconds` count from midnight. Closing times and noons stay on their own days.
    """
    late = seconds >= _EARLIEST
    times = np.unique(np.where(late, seconds - 24 * _HOUR, seconds))
    summer_time = len(times) > 1
    if not late.any() or (times % 900).any() or np.ptp(times) > 2 * _HOUR or not (utc or summer_time):
        return np.zeros_like(late)
    local = days + late
    if _on_first(local) or _on_first(local + 1):
        return late
    weekdays = [np.is_busday(each, MONDAY_TO_FRIDAY).all() for each in (days, local)]
    if weekdays[0] != weekdays[1]:
        return late & weekdays[1]
    # Nothing else tells them from an evening's figures, so only the hours of western Europe count.
    return late & (times[0] >= -2 * _HOUR and times[-1] >= -_HOUR and summer_time and not _on_first(days + 1))


def clock_notes(
    days: Dates, seconds: NDArray[np.int64], utc: bool, moved: NDArray[np.bool_]
) -> tuple[Note, ...]:
    """That stamps were `moved` to the next day, or that they were not but could be midnights elsewhere."""
    if moved.any():
        return (LOCAL_DAYS,)
    if seconds.min() < _EARLIEST or (seconds % 900).any() or np.ptp(seconds) > _HOUR:
        return ()
    if not _on_first(days + 1) and not (utc and not np.is_busday(days, MONDAY_TO_FRIDAY).all()):
        return ()
    time = f"{days[0]} {seconds[0] // _HOUR}:{seconds[0] % _HOUR // 60:02}"
    return (
        Note(
            "time-zone",
            f"Times such as {time} were read as the day written. If they are the next day's midnight in "
            "another time zone, every period is one too early: write the dates in that zone.",
        ),
    )


def _on_first(days: Dates) -> bool:
    return bool((days.astype("datetime64[M]") == days).all())
