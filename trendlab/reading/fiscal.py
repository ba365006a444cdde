"""Years that do not begin in January."""

from __future__ import annotations

import numpy as np

from filters.calendars.calendar import MONTH_NAMES, Dates, YearName
from filters.series import Ints
from trendlab.reading.options import AmbiguityError, Log, ReadOptions

# Fiscal years that begin this late are named after their end wherever they are used.
_NAMED_BY_END = 7


def first_month(years: Ints, months: Ints) -> int | None:
    """The month with which each stated year begins, if rows in order of time agree on one."""
    if np.mean(np.diff(months) % 12 > 6) > 0.5 if len(months) > 1 else False:
        years, months = years[::-1], months[::-1]
    steps, same = np.diff(months), np.diff(years) == 0
    starts = set(months[1:][np.diff(years) == 1].tolist()) or {int(months[0])}
    first = min(starts)
    onward = np.diff((months - first) % 12)[same] >= 0
    if len(starts) > 1 or np.mean(onward if onward.size else 1) < 0.95:
        return None
    return first if (steps[same] < 0).any() else 1


def calendar_days(days: Dates, first: int | None, name: YearName, options: ReadOptions, log: Log) -> Dates:
    """Months that were dated by the name of their fiscal year, moved to their calendar year."""
    first = options.year_start or first
    if name == "both" and first in (None, 1):
        raise AmbiguityError(
            "The years are split, as in 2019/20, and the order of the months leaves it unclear where they "
            "begin. Choose the first month of the year.",
            "year_start",
            ["4", "7", "10"],
        )
    if first is None or first == 1:
        return days
    named_by = "start" if name == "both" else options.fiscal_year or ("start" if name == "start" else None)
    month = MONTH_NAMES[first - 1]
    if named_by is None and name and first >= _NAMED_BY_END:
        named_by = "end"
        log.guess("fiscal_year", named_by)
        log.note(
            "fiscal-year", f"Fiscal years from {month} were taken to be named after the year they end in."
        )
    if named_by is None:
        raise AmbiguityError(
            f"The months run from {month} past December, so their calendar year is unclear. "
            "Choose whether a year is named after its start or its end.",
            "fiscal_year",
            ["start", "end"],
        )
    months = days.astype("datetime64[M]")
    later = months.astype(np.int64) % 12 + 1 < first
    return np.asarray((months + 12 * (later.astype(np.int64) - (named_by == "end"))).astype("datetime64[D]"))
