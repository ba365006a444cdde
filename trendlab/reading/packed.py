"""Headings that hold a measure and a period at once, as PxWeb writes them: "Index 2018M01"."""

from __future__ import annotations

import re

import numpy as np

from trendlab.reading.grid import TEXT, Grid
from trendlab.reading.workbook_process import TYPED

_PERIOD = r"(?P<period>[0-9]{4}(?:[MKQHU][0-9][0-9]?)?)\*?"
_PACKED = [re.compile(each) for each in (rf"(?P<measure>.*\D) {_PERIOD}", rf"{_PERIOD} (?P<measure>\D.*)")]
_FIRST_ROWS, _LEAST = 12, 4


def unpacked(grid: Grid) -> Grid | None:
    """The grid with only the periods in that row, and their measures in a new last row."""
    for row in np.flatnonzero((grid.kinds[grid.cells[:_FIRST_ROWS]] == TEXT).sum(axis=1) >= _LEAST):
        texts = grid.texts_of(grid.cells[row])
        for pattern in _PACKED:
            found = [pattern.fullmatch(text) for text in texts]
            # Without a column of labels first, these are the names of undated columns.
            if found[0] or len({each["period"] for each in found if each}) < _LEAST:
                continue
            written = [
                TYPED * typed + text for typed, text in zip(grid.typed.tolist(), grid.texts, strict=True)
            ]
            rows = [[written[code] for code in line] for line in grid.cells.tolist()]
            rows[row] = [each["period"] if each else text for each, text in zip(found, texts, strict=True)]
            return Grid.from_rows(
                [*rows, [each["measure"] if each else "" for each in found]], grid.separator
            )
    return None
