"""The table that opens a pack. Rows grow to hold long names, and run on to further slides."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from trendlab.export.pack import HEADINGS, Row
from trendlab.export.slides.text import Box, Paragraph, fitted, height_of, write

_HEADINGS = (*HEADINGS, "Slide")
#: The columns that hold numbers, with their shares of the width. Names and findings share the rest.
_NUMBERS = {1: 0.1, 3: 0.16, 4: 0.07}
# In points on a slide of the usual size.
_TYPE, _MARGIN, _TALLEST = 11, 5, 110


@dataclass(frozen=True, eq=False)
class Overview:
    box: Box
    scale: float
    rows: Sequence[Row]

    def pages(self) -> Iterator[list[Row]]:
        page: list[Row] = []
        left = room = self.box.height - self._height(_HEADINGS)
        for row in self.rows:
            height = self._height((row.title, *row.cells, ""))
            if page and height > left:
                yield page
                page, left = [], room
            page, left = [*page, row], left - height
        yield page

    def add(self, slide: Any, page: Sequence[Row], before: int) -> None:
        """`before` slides come before the first series' own."""
        texts = [
            _HEADINGS,
            *((row.title, *row.cells, str(row.number + before) if row.number else "") for row in page),
        ]
        shape = slide.shapes.add_table(len(texts), len(_HEADINGS), *self.box.lengths)
        shape.name, table = "Overview", shape.table
        for column, width in zip(table.columns, self._widths, strict=True):
            column.width = Pt(width)
        for line, cells in zip(table.rows, texts, strict=True):
            line.height = Pt(self._height(cells))
            for at, (cell, words) in enumerate(zip(line.cells, self._fitted(cells), strict=True)):
                cell.margin_left = cell.margin_right = Pt(_MARGIN)
                cell.margin_top, cell.margin_bottom, cell.vertical_anchor = 0, 0, MSO_ANCHOR.MIDDLE
                write(cell.text_frame, words, self._size)
                cell.text_frame.paragraphs[0].alignment = PP_ALIGN.RIGHT if at in _NUMBERS else PP_ALIGN.LEFT

    @property
    def _size(self) -> float:
        return round(_TYPE * self.scale)

    @cached_property
    def _widths(self) -> list[float]:
        longest = max(len(row.title) for row in self.rows)
        names = min(max(0.65 * longest * self._size / self.box.width, 0.15), 0.38)
        shares = {0: names, 2: 1 - names - sum(_NUMBERS.values()), **_NUMBERS}
        return [shares[at] * self.box.width for at in range(len(_HEADINGS))]

    def _fitted(self, cells: Sequence[str]) -> list[list[Paragraph]]:
        """An empty cell would take the table's large default type."""
        boxes = (Box(0, 0, width - 2 * _MARGIN, _TALLEST * self.scale) for width in self._widths)
        return [
            fitted([Paragraph(text or " ")], box, self._size, self._size)[0]
            for text, box in zip(cells, boxes, strict=True)
        ]

    def _height(self, cells: Sequence[str]) -> float:
        pairs = zip(self._fitted(cells), self._widths, strict=True)
        return (
            max(height_of(words, width - 2 * _MARGIN, self._size) for words, width in pairs) + 8 * self.scale
        )
