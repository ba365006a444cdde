"""Lays out a cube, which has a value for each combination of its dimensions' categories, as a sheet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from math import prod

import numpy as np

from filters.errors import TrendlabError
from filters.series import Floats, Ints
from trendlab.reading import vocabulary as words
from trendlab.reading.grid import Grid
from trendlab.reading.limits import MOST_CELLS, MOST_SERIES, check_count
from trendlab.reading.options import quoted
from trendlab.reading.periods import part_of_year, readings
from trendlab.reading.ranges import column_name
from trendlab.reading.workbook_process import TYPED

_MOST_DIMENSIONS, _SAMPLE = 50, 200


@dataclass(frozen=True)
class Dimension:
    """`codes`, `units` and `periods` are empty, or have an entry for each of the `labels`."""

    name: str
    labels: Sequence[str]
    codes: Sequence[str] = ()
    units: Sequence[str] = ()
    #: Whether the file says that this is time.
    is_time: bool = False
    periods: Sequence[str] = ()

    @property
    def dates(self) -> Sequence[str]:
        """Whichever of its spellings has most dates."""
        return max((self.labels, self.periods, self.codes), key=_share_of_dates)


def cube_size(dimensions: Sequence[Dimension]) -> int:
    """How many cells the cube has. Those without a value cost nothing, so only absurd sizes are refused."""
    check_count(len(dimensions), _MOST_DIMENSIONS, "dimensions")
    size = prod(len(each.labels) for each in dimensions)
    check_count(size, 10**18, "combinations of categories")
    return size


def cube_grid(dimensions: Sequence[Dimension], places: Ints, values: Floats, title: str, units: str) -> Grid:
    """A row for each period and a column for each series that has a value, with the ranges that say so.

    `places` count the cells with the last dimension running fastest.
    """
    places, values = places[np.isfinite(values)], values[np.isfinite(values)]
    if not len(places):
        raise TrendlabError("The file's table has no figures. Download another.", "unreadable-file")
    time = _time(dimensions)
    sizes = [len(each.labels) for each in dimensions]

    def category(at: int, cells: Ints) -> Ints:
        return cells // prod(sizes[at + 1 :]) % sizes[at]

    period = sum((category(at, places) * prod(sizes[at + 1 :]) for at in time), np.zeros_like(places))
    periods, row = np.unique(period, return_inverse=True)
    series, column = np.unique(places - period, return_inverse=True)
    check_count(len(series), MOST_SERIES, "series")
    check_count(len(series) * len(periods), MOST_CELLS, "cells")
    margin = [""] * (len(time) - 1)
    head = [["Title", *margin, *[title] * len(series)]] * (len(series) == 1)
    for at, each in enumerate(dimensions):
        own = category(at, series).tolist()
        lines = {each.name: each.labels, f"{each.name} code": each.codes, "Unit": each.units}
        for caption, texts in lines.items() if at not in time else ():
            head += [[caption, *margin, *(texts[number] for number in own)]] if any(texts) else []
    head.append(["Unit", *margin, *[units] * len(series)])
    spellings = [dimensions[time[0]].dates, *(dimensions[at].labels for at in time[1:])]
    dates = [
        [texts[n] for n in category(at, periods).tolist()] for at, texts in zip(time, spellings, strict=True)
    ]

    def body() -> Iterator[list[str]]:
        order = np.argsort(row, kind="stable")
        for number, cells in enumerate(np.split(order, np.flatnonzero(np.diff(row[order])) + 1)):
            line = [""] * len(series)
            for at, value in zip(column[cells].tolist(), values[cells].tolist(), strict=True):
                line[at] = f"{TYPED}{value!r}"
            yield [*(texts[number] for texts in dates), *line]

    top, bottom = len(head) + 1, len(head) + len(periods)
    left, right = column_name(len(time)), column_name(len(time) + len(series) - 1)
    stated = {
        "dates": f"A{top}:{column_name(len(time) - 1)}{bottom}",
        "values": f"{left}{top}:{right}{bottom}",
        "names": f"{left}1:{right}{len(head)}",
        "nines": "figure",
    }
    return replace(Grid.from_rows(chain(head, body())), stated=stated)


def _share_of_dates(texts: Sequence[str]) -> float:
    return sum(bool(readings(text)) for text in texts[:_SAMPLE]) / max(len(texts[:_SAMPLE]), 1)


def _time(dimensions: Sequence[Dimension]) -> list[int]:
    """The dimension of time, and then any of months or quarters that divides its years."""
    parts = [at for at, each in enumerate(dimensions) if _divides_years(each)]
    free = {at: each for at, each in enumerate(dimensions) if at not in parts}
    found = [at for at, each in free.items() if each.is_time]
    found = found or [at for at, each in free.items() if _share_of_dates(each.dates) > 0.8]
    found = [at for at in found if words.means(free[at].name, words.TIME)] or found
    if not found:
        raise TrendlabError(
            f"The file's table is by {quoted((each.name for each in dimensions), 6)}, and none of those is "
            "time. Download a table that has several periods.",
            "unreadable-file",
        )
    time = max(found, key=lambda at: len(free[at].labels))
    yearly = all(len(text) == 4 for text in free[time].dates[:_SAMPLE])
    return [time, *parts[:yearly]]


def _divides_years(dimension: Dimension) -> bool:
    labels = dimension.labels[:_SAMPLE]
    if (dimension.is_time or words.means(dimension.name, words.TIME)) and len(labels) > 1:
        labels = [f"M{text}" if text.isdigit() else text for text in labels]
    parts = [part_of_year(text) for text in labels if text.lower() not in words.ROMAN]
    return sum(part is not None and part.unit != "A" for part in parts) >= max(0.75 * len(labels), 2)
