"""Opens whatever was sent, by its content and not its name, as a list of sheets."""

from __future__ import annotations

import gzip
import io
import json
import lzma
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec
from typing import Any

from filters.errors import TrendlabError
from trendlab.reading import limits, workbook_process
from trendlab.reading.grid import Grid
from trendlab.reading.intraday import check_not_intraday
from trendlab.reading.json_stat import datasets, is_json_stat, json_stat_grid
from trendlab.reading.markup import is_markup, markup_grid
from trendlab.reading.options import Log, ReadOptions
from trendlab.reading.pc_axis import is_pc_axis, pc_axis_grid
from trendlab.reading.text import decode, split

_ZIP, _GZIP, _OLD_EXCEL = b"PK", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError, ValueError)
_WORKBOOK_SECONDS = 120
_GLANCE = 100_000


@dataclass(frozen=True)
class Sheet:
    name: str
    load: Callable[[ReadOptions, Log], Grid]
    hidden: bool = False
    strays: tuple[str, ...] = ()
    """Cells of its workbook, such as XFD1048576, that lay too far from any table to be loaded."""


def open_sheets(content: bytes) -> list[Sheet]:
    limits.check_size(len(content))
    try:
        sheets = _Opener().open(content, depth=0)
    except TrendlabError:
        raise
    except _DAMAGE:
        raise TrendlabError(
            "The archive is damaged or has a password. Unpack it, or download it again.", "unreadable-file"
        ) from None
    limits.check_count(len(sheets), limits.MOST_SHEETS, "sheets")
    return sheets


class _Opener:
    """Counts unpacked bytes across all the parts of one file."""

    def __init__(self) -> None:
        self.unpacked = 0

    def open(self, content: bytes, depth: int) -> list[Sheet]:
        if content.startswith(_OLD_EXCEL):
            return self._workbook(content)
        if content.startswith(_ZIP) and content[2:4] in (b"\x03\x04", b"\x05\x06"):
            return self._zip(content, depth)
        if content.startswith(_GZIP):
            _check_depth(depth)
            with gzip.GzipFile(fileobj=io.BytesIO(content)) as file:
                inner = file.read(limits.MOST_UNPACKED_BYTES + 1)
            self._count(len(inner))
            return self.open(inner, depth + 1)
        if kind := _typed_table(content):
            return self._workbook(content, kind)
        if is_json_stat(content):
            return [Sheet(name, partial(_dataset_grid, each)) for name, each in datasets(content).items()]
        return [Sheet("", partial(pc_axis_grid if is_pc_axis(content) else _text_grid, content))]

    def _count(self, size: int) -> None:
        self.unpacked += size
        limits.check_unpacked(self.unpacked)

    def _zip(self, content: bytes, depth: int) -> list[Sheet]:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            self._count(sum(member.file_size for member in archive.infolist()))
            if _WORKBOOK_PARTS & set(archive.namelist()):
                return self._workbook(content)
            _check_depth(depth)
            members = [member for member in archive.infolist() if _is_data(member)]
            limits.check_count(len(members), limits.MOST_SHEETS, "files")
            sheets = []
            for member in members:
                with archive.open(member) as file:
                    inner = self.open(file.read(member.file_size), depth + 1)
                prefix = member.filename if len(members) > 1 else ""
                sheets += [replace(each, name=f"{prefix}/{each.name}".strip("/")) for each in inner]
            return sheets

    def _workbook(self, content: bytes, kind: str = "workbook") -> list[Sheet]:
        bounds = (limits.MOST_UNPACKED_BYTES, limits.MOST_CELLS, limits.LONGEST_TEXT)
        command = [sys.executable, "-P", workbook_process.__file__, kind, *map(str, bounds)]
        try:
            done = subprocess.run(command, input=content, capture_output=True, timeout=_WORKBOOK_SECONDS)
        except subprocess.TimeoutExpired:
            raise limits.LimitError(
                f"The {kind} takes too long to open. Save the table as CSV.", "too-large"
            ) from None
        _check_exit(done, kind)
        sheets: list[Sheet] = []
        rows: list[bytes] = []
        for line in done.stdout.splitlines():
            if line.startswith(b"{"):
                about, rows = json.loads(line), []
                sheets.append(
                    Sheet(about["name"], partial(_sheet_grid, rows), about["hidden"], tuple(about["strays"]))
                )
            else:
                rows.append(line)
        return sheets


def _typed_table(content: bytes) -> str:
    """Stata's files before version 13 begin with their version, their byte order and a 1."""
    if content.startswith(b"<stata_dta>") or re.match(rb"[\x66-\x73][\x00-\x02]\x01", content):
        return workbook_process.STATA
    if not content.startswith(b"PAR1") or b"\x00" not in content:
        return ""
    if find_spec("pyarrow") is None:
        raise TrendlabError(
            "Parquet files need the pyarrow library. Install it with: pip install 'trendlab[parquet]'.",
            "missing-extra",
        )
    return workbook_process.PARQUET


def _check_exit(done: subprocess.CompletedProcess[bytes], kind: str) -> None:
    workbook = kind == "workbook"
    if done.returncode == workbook_process.TOO_LARGE or re.search(
        b"memory allocation|limit exceeded", done.stderr
    ):
        way = (
            "Delete stray cells far from the table, or copy it to a new workbook."
            if workbook
            else "Keep fewer series."
        )
        raise limits.LimitError(
            f"The {kind} spans more than the limit of {limits.MOST_CELLS:,} cells or "
            f"{limits.MOST_UNPACKED_BYTES // limits.MEGABYTE} MB. {way}",
            "too-large",
        )
    if done.returncode:
        fault = (
            ", has a password or is not a spreadsheet. Save it as xlsx or CSV"
            if workbook
            else ". Download it again"
        )
        raise TrendlabError(f"The {kind} is damaged{fault}.", "unreadable-file")


def _dataset_grid(dataset: dict[str, Any], options: ReadOptions, log: Log) -> Grid:
    return json_stat_grid(dataset)


def _check_depth(depth: int) -> None:
    if depth > 1:
        raise TrendlabError("The file holds archives within archives. Unpack it first.", "unreadable-file")


def _is_data(member: zipfile.ZipInfo) -> bool:
    hidden = any(part.startswith((".", "__MACOSX")) for part in member.filename.removeprefix("./").split("/"))
    return not (member.is_dir() or hidden)


def _text_grid(content: bytes, options: ReadOptions, log: Log) -> Grid:
    text = decode(content, options, log)
    if is_markup(text):
        return markup_grid(text)
    if len(text) > 10 * _GLANCE:
        check_not_intraday(split(text[: text.rfind("\n", 0, _GLANCE) + 1], options, Log()), options)
    return split(text, options, log)


def _sheet_grid(rows: list[bytes], options: ReadOptions, log: Log) -> Grid:
    grid = Grid.from_rows(map(json.loads, rows))
    if grid.cells.shape[1] == 1 and not grid.typed.any():
        # A CSV file opened with the wrong separator has whole lines in its first column.
        return split("\n".join(json.loads(row)[0] for row in rows), options, log)
    return grid
