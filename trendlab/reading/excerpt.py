"""A part of a sheet as it stands in the file, for the user to point at."""

from __future__ import annotations

from dataclasses import dataclass

from filters.errors import TrendlabError
from trendlab.reading.containers import open_sheets
from trendlab.reading.options import Log, ReadOptions
from trendlab.reading.ranges import blocks
from trendlab.reading.reader import chosen_sheets

_LETTERS = 60


@dataclass(frozen=True)
class Excerpt:
    """The cells from row `top` and column `left`, which count from 0, of a sheet of `height` by `width`."""

    sheet: str
    sheets: list[str]
    top: int
    left: int
    height: int
    width: int
    cells: list[list[str]]

    @classmethod
    def of(cls, content: bytes, options: ReadOptions, corner: str, rows: int, columns: int) -> Excerpt:
        """From the cell `corner` of the chosen sheet, or else of the one with most numbers."""
        everything, grids, failures = open_sheets(content), {}, []
        for sheet in chosen_sheets(everything, options, Log())[:20]:
            try:
                grids[sheet.name] = sheet.load(options, Log())
            except TrendlabError as error:
                failures.append(error)
        if not any(grid.cells.any() for grid in grids.values()):
            raise next(
                iter(failures), TrendlabError("The file has no cells. Choose another.", "unreadable-file")
            )
        name = max(grids, key=lambda name: grids[name].count_numbers())
        grid, start = grids[name], blocks(corner or "A1", "first cell")[0]
        height, width = grid.cells.shape
        top, left = max(min(start.top, height - 1), 0), min(start.left, width - 1)
        part = grid.cells[top : top + rows, left : left + columns]
        cells = [[text[:_LETTERS] for text in grid.texts_of(row)] for row in part]
        return cls(name, [each.name for each in everything if each.name], top, left, height, width, cells)
