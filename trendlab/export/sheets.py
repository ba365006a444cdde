"""Writes an Excel file. The library lays it out, and the blocks of numbers that it is slow on go in after."""

from __future__ import annotations

import io
import math
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import orjson

from filters.series import Floats

# Excel has no dates before 1900, and miscounts that year.
_DAY_ZERO, _FIRST_YEAR = date(1899, 12, 30), 1901
_BLOCK_CELLS = 50_000


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of any cells, the first of them the heading; then rows of a name or a date and its numbers."""

    rows: Sequence[Sequence[Any]]
    leads: Sequence[str | date] = ()
    numbers: Floats | None = None


def written(sheets: Mapping[str, Sheet]) -> bytes:
    import xlsxwriter

    frame, output = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(frame, {"in_memory": True}) as book:
        book.set_properties({"author": "Trendlab"})
        bold, day = {"bold": True}, {"num_format": "yyyy-mm-dd", "align": "left"}
        styles: list[Any] = [book.add_format(style) for style in ({}, day, bold, bold | day)]
        day_style = styles[1]._get_xf_index()
        for name, sheet in sheets.items():
            _write(book.add_worksheet(name), sheet.rows, styles)
    parts = {f"xl/worksheets/sheet{number}.xml": each for number, each in enumerate(sheets.values(), 1)}
    with (
        zipfile.ZipFile(frame) as given,
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as made,
    ):
        for name in given.namelist():
            with made.open(name, "w") as file:
                file.writelines(_filled(given.read(name), parts.get(name), day_style))
    return output.getvalue()


def _write(sheet: Any, rows: Sequence[Sequence[Any]], styles: list[Any]) -> None:
    """Text is always written as text, so nothing becomes a formula or a link."""
    sheet.freeze_panes(1, 1)
    sheet.set_column(0, len(rows[0]) - 1, 22)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, float | int):
                if math.isfinite(cell):
                    sheet.write_number(row, column, cell)
            elif isinstance(cell, date) and cell.year >= _FIRST_YEAR:
                sheet.write_datetime(row, column, cell, styles[1 if row else 3])
            else:
                sheet.write_string(row, column, str(cell), styles[0 if row else 2])


def _filled(content: bytes, sheet: Sheet | None, day_style: int) -> Iterator[bytes]:
    if sheet is None or sheet.numbers is None or not sheet.leads:
        yield content
        return
    head, end, tail = content.partition(b"</sheetData>")
    first, last = len(sheet.rows) + 1, len(sheet.rows) + len(sheet.leads)
    yield re.sub(rb'(<dimension ref="A1:[A-Z]+)\d+', rb"\g<1>%d" % last, head, count=1)
    step = max(_BLOCK_CELLS // sheet.numbers.shape[1], 1)
    for start in range(0, len(sheet.leads), step):
        # A cell without an address follows the one before it, so JSON's rows need only other separators.
        block = np.ascontiguousarray(sheet.numbers[start : start + step], np.float64)
        text = orjson.dumps(block, option=orjson.OPT_SERIALIZE_NUMPY)[2:-2].replace(b"],[", b"\n")
        rows = zip(
            sheet.leads[start : start + step], text.replace(b",", b"</v></c><c><v>").split(b"\n"), strict=True
        )
        yield b"".join(
            b'<row r="%d">%s<c><v>%s</v></c></row>' % (number, _lead(lead, day_style), cells)
            for number, (lead, cells) in enumerate(rows, first + start)
        ).replace(b"<c><v>null</v></c>", b"<c/>")
    yield end + tail


def _lead(cell: str | date, day_style: int) -> bytes:
    if isinstance(cell, date) and cell.year >= _FIRST_YEAR:
        return b'<c s="%d"><v>%d</v></c>' % (day_style, (cell - _DAY_ZERO).days)
    return b'<c t="inlineStr"><is><t>%s</t></is></c>' % escape(str(cell)).encode(errors="replace")
