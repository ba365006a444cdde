"""A program that turns a workbook, Stata or Parquet file into JSON lines: a sheet's name, then its rows.

It runs apart because their parsers allocate whatever a file says that it holds. A damaged
file, or one stray cell in the far corner, would otherwise take the server down with it.
"""

import contextlib
import datetime
import decimal
import functools
import importlib
import io
import json
import math
import os
import re
import sys
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any

TYPED = "\x01"
TOO_LARGE = 3
STATA, PARQUET = "Stata file", "Parquet file"
_MOST_MEMORY = 3 * 2**30
# A few cells this many empty rows or columns away from the rest are strays.
_FAR_ROWS, _FAR_COLUMNS, _MOST_STRAYS = 2000, 200, 20
_CELL = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,7})"[^>]*(?<!/)>.*?</c>', re.DOTALL)
#: A sheet's name and other facts, its number of cells, and its rows.
Sheets = Iterator[tuple[dict[str, Any], int, Callable[[], Iterable[Iterable[object]]]]]
_ONE_TABLE = {"name": "", "hidden": False, "strays": []}
# Stata counts periods from 1960. For each of its formats: how many a year has, and how to write one.
_STATA_PERIODS = {"m": (12, "{}-M{:02}"), "q": (4, "{}-Q{}"), "h": (2, "{}-H{}")}
_NEW_YEAR_1900 = datetime.date(1900, 1, 1)


def _text(cell: object, longest: int) -> str:
    if cell is None or (isinstance(cell, float) and not math.isfinite(cell)):
        return ""
    if isinstance(cell, decimal.Decimal):
        cell = float(cell)
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else f"{TYPED}{cell!r}"
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:19].removesuffix("T00:00:00")
    return str(cell)[:longest].replace(TYPED, "")


def _rewritten(content: bytes, change: Callable[[str, bytes], bytes | None]) -> bytes:
    """An xlsx file with each part changed, or dropped for None."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            if (part := change(name, old.read(name))) is not None:
                new.writestr(name, part)
    return result.getvalue()


def _edge(lines: set[int], far: int) -> int:
    """The last line before the first wide stretch of empty ones."""
    return next((a for a, b in pairwise(sorted(lines)) if b - a > far), max(lines, default=0))


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))


def _without_strays(name: str, part: bytes, strays: list[str]) -> bytes:
    size = re.search(rb'<dimension ref="\w+:([A-Z]{1,3})([0-9]{1,7})"', part[:2000])
    if not name.startswith("xl/worksheets/") or (size and _column(size[1]) * int(size[2]) < len(part)):
        return part
    places = [(_column(cell[1]), int(cell[2]), cell.span()) for cell in _CELL.finditer(part)]
    right = _edge({column for column, _, _ in places}, _FAR_COLUMNS)
    bottom = _edge({row for _, row, _ in places}, _FAR_ROWS)
    far = [span for column, row, span in places if column > right or row > bottom]
    if len(far) > _MOST_STRAYS:
        return part
    for start, stop in reversed(far):
        strays.append(part[start:stop].split(b'"')[1].decode())
        part = part[:start] + part[stop:]
    return re.sub(rb"<dimension [^>]*/>", b"", part, count=1) if far else part


def _with_early_dates(rows: list[list[Any]], serials: list[list[Any]], zero: datetime.date) -> None:
    """Excel has no dates before 1900. Other programs write negative serials, which come back as times."""
    last = None
    for row, numbers in zip(rows, serials, strict=False):
        for at, (cell, serial) in enumerate(zip(row, numbers, strict=False)):
            if not isinstance(cell, datetime.time) or not isinstance(serial, int | float):
                continue
            if -600_000 < serial < 0:
                row[at] = last = zero + datetime.timedelta(serial // 1)
            elif serial == 0:
                # Writers give the last days of 1899 and the first of 1900 this one serial.
                days = (zero, datetime.date(1899, 12, 31), _NEW_YEAR_1900)
                follows = (day for day in days if last and _follows(last, day))
                row[at] = last = next(follows, _NEW_YEAR_1900)


def _follows(last: datetime.date, day: datetime.date) -> bool:
    month_ends = all((each + datetime.timedelta(1)).day == 1 for each in (last, day))
    return (day - last).days in (1, 7) or (month_ends and day > last)


def _day_zero(content: bytes) -> datetime.date | None:
    """Writers differ by a day in what negative serials count from."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        about = b"".join(archive.read(name) for name in archive.namelist() if name.startswith("docProps/"))
        if re.search(rb'date1904="(1|true)"', archive.read("xl/workbook.xml")):
            return None
    return datetime.date(1899, 12, 30 if re.search(rb"(?i)openpyxl|libreoffice", about) else 31)


def _workbook(content: bytes) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    is_xlsx = content.startswith(b"PK") and b"xl/workbook.xml" in content
    strays: list[str] = []
    if is_xlsx:
        content = _rewritten(content, lambda name, part: _without_strays(name, part, strays))

    @functools.cache
    def unstyled() -> CalamineWorkbook:
        plain = _rewritten(content, lambda name, part: None if name == "xl/styles.xml" else part)
        return CalamineWorkbook.from_filelike(io.BytesIO(plain))

    def rows_of(sheet: Any) -> list[list[Any]]:
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        if is_xlsx and any(datetime.time in map(type, row) for row in rows) and (zero := _day_zero(content)):
            _with_early_dates(rows, unstyled().get_sheet_by_name(sheet.name).to_python(False), zero)
        return rows

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            facts = {"name": about.name, "hidden": about.visible != SheetVisibleEnum.Visible}
            size = (last_row + 1) * (last_column + 1)
            yield facts | {"strays": strays[::-1]}, size, functools.partial(rows_of, sheet)


def _stata_date(count: float, style: str) -> object:
    if style in _STATA_PERIODS:
        per_year, pattern = _STATA_PERIODS[style]
        return pattern.format(1960 + int(count) // per_year, int(count) % per_year + 1)
    if style == "w":
        return datetime.date(1960 + int(count) // 52, 1, 1) + datetime.timedelta(int(count) % 52 * 7)
    return datetime.datetime(1960, 1, 1) + datetime.timedelta(count if style == "d" else count / 86_400_000)


def _stata(content: bytes) -> Sheets:
    from pandas.io.stata import StataReader

    reader: Any = StataReader(io.BytesIO(content), convert_dates=False, convert_categoricals=False)
    with reader:
        table, titles, labels = reader.read(), reader.variable_labels(), reader.value_labels()
        # pandas gives no public way to each variable's format and set of labels.
        styles, sets = reader._fmtlist, reader._lbllist
    columns = []
    for name, style, labelled in zip(table, styles, sets, strict=True):
        line = table[name]
        # The shortest decimal that gives a 4-byte number is the one that was typed.
        cells = (line.astype(str).astype(float) if line.dtype == "float32" else line).tolist()
        if time := re.match(r"%-?(?:t([cCdwmqh])|d)", style):
            cells = [_stata_date(cell, time[1] or "d") if cell == cell else None for cell in cells]
        names = labels.get(labelled, {})
        columns.append([titles.get(name), name, *(names.get(cell, cell) for cell in cells)])
    first = 0 if any(titles.values()) else 1
    yield _ONE_TABLE, table.size, lambda: list(zip(*columns, strict=True))[first:]


def _parquet(content: bytes) -> Sheets:
    os.environ["ARROW_DEFAULT_MEMORY_POOL"] = "system"
    file = importlib.import_module("pyarrow.parquet").ParquetFile(io.BytesIO(content))

    def rows() -> Iterable[Iterable[object]]:
        import pandas as pd

        table = pd.read_parquet(io.BytesIO(content), use_threads=False)
        named = any(table.index.names) or table.index.dtype.kind not in "iu"
        table = table.reset_index(allow_duplicates=True) if named else table
        yield [" · ".join(map(str, name)) if isinstance(name, tuple) else name for name in table]
        lines = [
            line.astype(str).astype(float) if line.dtype == "float32" else line for _, line in table.items()
        ]
        yield from zip(*(line.astype(object).where(line.notna(), None) for line in lines), strict=True)

    yield _ONE_TABLE, file.metadata.num_rows * file.metadata.num_columns, rows


def _main(kind: str, most_bytes: int, most_cells: int, longest: int) -> int:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    # Each thread of numpy's linear algebra would reserve some of that memory.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    sheets = {STATA: _stata, PARQUET: _parquet}.get(kind, _workbook)
    for about, size, rows in sheets(sys.stdin.buffer.read()):
        most_cells -= size
        if most_cells < 0:
            return TOO_LARGE
        print(json.dumps(about))
        for row in rows():
            most_bytes -= sys.stdout.write(json.dumps([_text(cell, longest) for cell in row]) + "\n")
            if most_bytes < 0:
                return TOO_LARGE
    return 0


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1], *map(int, sys.argv[2:])))
