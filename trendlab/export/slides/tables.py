"""Any table as PowerPoint's own, in type that fits the slide's width, and in as many parts as it needs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from trendlab.export.slides.text import Box, Paragraph, fitted, height_of, write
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
        for line, cells in zip(table.rows, [self.headers, *page], strict=True):
            line.height = Pt(self._height(cells))
            for at, (place, cell) in enumerate(zip(line.cells, cells, strict=True)):
                place.margin_left = place.margin_right = Pt(_MARGIN)
                place.margin_top, place.margin_bottom, place.vertical_anchor = 0, 0, MSO_ANCHOR.MIDDLE
                write(place.text_frame, self._words(cell, self._widths[at]), self._size)
                for paragraph in place.text_frame.paragraphs:
                    paragraph.alignment = PP_ALIGN.RIGHT if at and not self.wordy else PP_ALIGN.LEFT
                place.text_frame.paragraphs[0].runs[0].font.bold = cell.bold or None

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
        return list(needed + (self.box.width - needed.sum()) * wishes / wishes.sum())

    def _words(self, cell: Cell, width: float) -> list[Paragraph]:
        """An empty cell would take the table's large default type."""
        words = [Paragraph("≈\u00a0" * cell.by_chance + cell.text or " ")]
        words += [Paragraph(cell.detail, _SMALL)] * bool(cell.detail)
        return fitted(words, Box(0, 0, width - 2 * _MARGIN, 0.7 * self.box.height), self._size, self._size)[0]

    def _height(self, cells: Sequence[Cell]) -> float:
        pairs = zip(cells, self._widths, strict=True)
        heights = (
            height_of(self._words(cell, width), width - 2 * _MARGIN, self._size) for cell, width in pairs
        )
        return max(heights) + (0.9 if len(self.rows) <= 5 else 0.5) * self._size
