"""Finds the gaps whose figures the file may hold after all, in cells that were not read for the series."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from filters.series import Bools
from trendlab.reading.assembly import Places, Unnamed
from trendlab.reading.grid import NUMBER, Codes, Grid
from trendlab.reading.options import Fate, quoted
from trendlab.reading.ranges import cell_name

_ACCOUNTED_FOR = (Fate.VALUE, Fate.DATE, Fate.LABEL, Fate.MISSING, Fate.REPEATED, Fate.NOT_POINTED)
_MOST_GAPS = 100


def with_suspect_gaps(found: list[Unnamed], grid: Grid, fates: Codes) -> list[Unnamed]:
    """The series, each with the first number that was left out where one of its gaps lies."""
    gapped = [each for each in found if each.places and each.series.gaps]
    if not gapped:
        return found
    numbers = (grid.kinds == NUMBER)[grid.cells]
    left = numbers & ~np.isin(fates, [list(Fate).index(fate) for fate in _ACCOUNTED_FOR])
    # A row that was read as a year, among months, may be the missing month.
    totals = np.zeros_like(left)
    for each in found:
        if each.places and each.series.frequency == "A":
            (totals.T if each.places.turned else totals)[each.places.rows, each.places.columns] = True
    left |= totals
    suspects = {id(each): _suspects(each, grid, left, totals) for each in gapped} if left.any() else {}
    return [
        replace(each, series=replace(each.series, suspect_gaps=own))
        if (own := suspects.get(id(each)))
        else each
        for each in found
    ]


def _suspects(each: Unnamed, grid: Grid, left: Bools, totals: Bools) -> dict[str, str]:
    assert each.places is not None
    series, places = each.series, each.places
    grid, left, totals = (grid.turn(), left.T, totals.T) if places.turned else (grid, left, totals)
    absent = series.calendar.absent(series.dates)
    after, firsts, counts = np.unique(np.searchsorted(series.dates, absent), True, False, True)
    found = {}
    for at, first, count in list(zip(after.tolist(), firsts, counts.tolist(), strict=True))[:_MOST_GAPS]:
        if cell := _near(left, totals, places, at, count, absent[first] in places.listed):
            found[str(absent[first])] = f"{quoted([grid.text(*cell)])} in {cell_name(*cell, grid.turned)}"
    return found


def _near(
    left: Bools, totals: Bools, places: Places, at: int, count: int, listed: bool
) -> tuple[int, int] | None:
    """A number that was left out between the values on either side of `count` missing periods."""
    (top, bottom), (before, after) = sorted(places.rows[at - 1 : at + 1]), places.columns[at - 1 : at + 1]
    if before != after:
        # In a grid of years by months, the missing periods would follow along the row.
        row = int(places.rows[at - 1])
        following = left[row, before + 1 : min(before + 1 + count, places.columns.max() + 2)]
        if following.any() and (top == bottom or len(set(places.columns.tolist())) not in (2, 4, 12)):
            return row, int(before + 1 + following.argmax())
    # A column of codes or weights has numbers in every row, and says nothing about this gap.
    between = left[top + 1 : bottom] & ~(left[top] & left[bottom])
    # Beside a total in the series' own column stand those of the other series.
    beside = totals[top + 1 : bottom] | between[:, [before]]
    between &= ~beside | (np.arange(left.shape[1]) == before)
    # Where the missing periods have rows of their own, a further row is a total.
    between[:, before] &= not listed
    rows, columns = between.nonzero()
    if not rows.size:
        return None
    nearest = np.abs(columns - before).argmin()
    return int(top + 1 + rows[nearest]), int(columns[nearest])
