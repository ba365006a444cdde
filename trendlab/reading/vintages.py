"""Recognises a revisions triangle: the same series as each release had it."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pandas as pd

from filters.errors import TrendlabError
from filters.series import Dates, Floats, Ints
from trendlab.reading.dates import read_dates
from trendlab.reading.limits import MOST_CELLS, check_count
from trendlab.reading.options import Log, ReadOptions, quoted

# A release may carry the name of its quarter's first day, and so seem to precede its last figure.
_EARLY_NAME = np.timedelta64(92, "D")


@dataclass(frozen=True, eq=False)
class Triangle:
    days: Dates
    values: Floats
    """A row for each of `days`, a column for each release, oldest first."""
    releases: list[str]
    latest: int = 0
    """Which of the file's columns is the last release."""
    stem: str = ""
    columns: tuple[int, ...] = ()
    """Which of the file's columns are releases."""


def from_columns(
    days: Dates, values: Floats, headers: list[list[str]], options: ReadOptions, log: Log
) -> Triangle | None:
    """Columns are releases if their headings are dates and each ends no earlier than the one before."""
    if options.vintages is False or values.shape[1] < 2:
        return None
    ends = np.where(np.isnan(values), np.iinfo(np.int64).min, days.astype(np.int64)[:, None]).max(axis=0)
    for texts in reversed(headers):
        stem = _stem(texts)
        issued = _release_days([text.removeprefix(stem) for text in texts])
        dated = np.flatnonzero(~np.isnat(issued))
        if len(dated) < max(2, 0.7 * len(texts)) or len(np.unique(issued[dated])) < 0.7 * len(dated):
            continue
        order = dated[np.lexsort((ends[dated], issued[dated]))]
        steps = np.diff(ends[order])
        in_time = np.mean(ends[order] <= (issued[order] + _EARLY_NAME).astype(np.int64)) > 0.9
        if options.vintages or (in_time and np.mean(steps >= 0) > 0.9 and np.mean(steps > 0) >= 0.2):
            names = [texts[at].removeprefix(stem) for at in order]
            return Triangle(
                days, values[:, order], names, int(order[-1]), stem.strip(" _-:."), tuple(order.tolist())
            )
    steps = np.diff(ends)
    if options.vintages:
        order = np.arange(len(ends))[:: -1 if ends[0] > ends[-1] else 1]
        names = [headers[-1][at] if headers else str(at + 1) for at in order]
        return Triangle(days, values[:, order], names, int(order[-1]), "", tuple(order.tolist()))
    if len(steps) > 2 and ((steps > 0).all() or (steps < 0).all()):
        log.note(
            "vintages",
            "Each series ends later than its neighbour. If they are releases of one, choose vintages.",
        )
    return None


def _stem(texts: list[str]) -> str:
    """The series' name before each release date, as in "GDPC1_20200130" and "ROUTPUT65Q4"."""
    shared = "".join(
        each[0] for each in takewhile(lambda each: len(set(each)) == 1, zip(*texts, strict=False))
    )
    if not np.isnat(_release_days(texts[:3])).any():
        return ""
    divided = re.match(r".*[^\W\d].*[_ ]", shared)
    return divided[0] if divided else re.sub(r"[\d\-/.:]+[QM]?\d*$", "", shared)


def _release_days(texts: list[str]) -> Dates:
    dates = read_dates(texts, np.arange(len(texts)), ReadOptions())
    return dates.days if dates else np.full(len(texts), np.datetime64("NaT"), dtype="datetime64[D]")


def from_rows(days: Dates, values: Floats, releases: list[str]) -> tuple[Triangle, Ints]:
    """A row for each figure and release; a figure stands until it is revised.

    Also returns the rows that hold each period's latest figure.
    """
    which, names = pd.factorize(np.array(releases, dtype=object))
    issued = _release_days(list(names))
    if np.isnat(issued).any():
        raise TrendlabError(
            f"The release {quoted([names[np.isnat(issued).argmax()]])} is not a date, so the releases cannot "
            "be put in order. Name them by date, or say that the file does not hold vintages.",
            "unreadable-file",
        )
    order = np.argsort(issued, kind="stable")
    column = np.argsort(order)[which]
    periods, row = np.unique(days, return_inverse=True)
    check_count(len(periods) * len(names), MOST_CELLS, "cells")
    table = np.full((len(periods), len(names)), np.nan)
    table[row, column] = values
    last = np.zeros(len(periods), dtype=np.intp)
    known = ~np.isnan(values)
    np.maximum.at(last, row[known], column[known])
    if (table[row, column] != values)[known].any():
        at = int(((table[row, column] != values) & known).argmax())
        raise TrendlabError(
            f"The release {quoted([releases[at]])} has two values for {days[at]}. Keep one.",
            "unreadable-file",
        )
    standing = pd.DataFrame(table).ffill(axis=1).to_numpy()
    return Triangle(periods, standing, list(names[order])), np.flatnonzero(column == last[row])
