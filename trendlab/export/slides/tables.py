"""Any table as PowerPoint's own, in type that fits the slide's width, and in as many parts as it needs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from trendlab.export.slides.text import Box, Paragraph, fitted, height_of
from trendlab.tables.table import Cell

_MARGIN, _LETTER, _SMALL = 4, 0.65, 0.8
# Beyond so many letters, a word may break and a text wraps.
_LONGEST_WORD, _LONGEST_LINE = 20, 60


@dataclass(frozen=True, eq=False)
class Grid:
    box: Box
    scale: float
    headers: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    #: Whether all its cells are set from the left.
    wordy: bool
    #: In points on a slide of the usual size.
    largest: float

    def pages(self) -> Iterator[list[Sequence[Cell]]]:
        page: list[Sequence[Cell]] = []
        left = room = self.box.height - self._height(self.headers)
        for row in self.rows:
            height = self._height(row)
            if page and height > left:
                yield page
                page, left = [], room
            page, left = [*page, row], left - height
        yield page

    def height(self, page: Sequence[Sequence[Cell]]) -> float:
        return sum(map(self._height, [self.headers, *page]))

    def add(self, slide: Any, name: str, page: Sequence[Sequence[Cell]]) -> None:
        shape = slide.shapes.add_table(len(page) + 1, len(self.headers), *self.box.lengths)
        shape.name, table = name, shape.table
        for column, width in zip(table.columns, self._widths, strict=True):
            column.width = Pt(width)
        # The library takes a millisecond to style a cell, so whole rows are written at once.
        for old, cells in zip(list(table._tbl.tr_lst), [self.headers, *page], strict=True):
            inside = "".join(self._cell(cell, at) for at, cell in enumerate(cells))
            table._tbl.replace(
                old, parse_xml(f'<a:tr {nsdecls("a")} h="{Pt(self._height(cells)):d}">{inside}</a:tr>')
            )
        shape.height = Pt(self.height(page))

    def _cell(self, cell: Cell, column: int) -> str:
        side, margin = "r" if column and not self.wordy else "l", f"{Pt(_MARGIN):d}"
        paragraphs = "".join(
            f'<a:p><a:pPr algn="{side}"/><a:r><a:rPr sz="{max(50 * round(2 * self._size * each.scale), 100)}"'
            + ' b="1"' * (cell.bold and not at)
            + f"/><a:t>{escape(each.text)}</a:t></a:r></a:p>"
            for at, each in enumerate(self._words(cell, column)[0])
        )
        frame = f'<a:tcPr marL="{margin}" marR="{margin}" marT="0" marB="0" anchor="ctr"/>'
        return f"<a:tc><a:txBody><a:bodyPr/><a:lstStyle/>{paragraphs}</a:txBody>{frame}</a:tc>"

    @cached_property
    def _letters(self) -> Any:
        """For each column, the letters that it needs and those that it would like."""

        def unbroken(cell: Cell, whole: bool) -> int:
            longest = max(map(len, f"{cell.text} {cell.detail}".split()), default=1)
            return min(max(longest, whole * (len(cell.text) + 2 * cell.by_chance)), _LONGEST_WORD)

        return np.array(
            [
                (
                    max(1.1 * unbroken(head, False), *(unbroken(each, not self.wordy) for each in cells), 2),
                    min(
                        max(len(head.text) / 2, *(max(len(e.text), len(e.detail)) for e in cells), 2),
                        _LONGEST_LINE,
                    ),
                )
                for head, *cells in zip(self.headers, *self.rows, strict=True)
            ]
        ).T

    @cached_property
    def _size(self) -> float:
        room = self.box.width - 2 * _MARGIN * len(self.headers)
        largest = self.largest * self.scale
        return float(min(largest, room / (_LETTER * self._letters[0].sum())) * 2 // 1 / 2)

    @cached_property
    def _widths(self) -> list[float]:
        needed = self._letters[0] * _LETTER * self._size + 2 * _MARGIN
        wishes = np.maximum(self._letters[1] - self._letters[0], 1)
        return list((needed + (self.box.width - needed.sum()) * wishes / wishes.sum()).tolist())

    def _words(self, cell: Cell, column: int) -> tuple[list[Paragraph], float]:
        room = Box(0, 0, self._widths[column] - 2 * _MARGIN, 0.7 * self.box.height)
        return _set("≈\u00a0" * cell.by_chance + cell.text, cell.detail, room, self._size)

    def _height(self, cells: Sequence[Cell]) -> float:
        tallest = max(self._words(cell, at)[1] for at, cell in enumerate(cells))
        return tallest + (0.9 if len(self.rows) <= 5 else 0.5) * self._size


@lru_cache(maxsize=2048)
def _set(text: str, detail: str, room: Box, size: float) -> tuple[list[Paragraph], float]:
    """A cell's paragraphs and their height. An empty cell would take the table's large default type."""
    words = fitted([Paragraph(text or " "), *[Paragraph(detail, _SMALL)] * bool(detail)], room, size, size)[0]
    return words, height_of(words, room.width, size)
