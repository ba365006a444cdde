"""Bytes to text, and text to cells."""

from __future__ import annotations

import codecs
import csv
import re
from collections.abc import Iterator
from itertools import chain, islice

from filters.errors import TrendlabError
from trendlab.reading.aligned import spaced_rows
from trendlab.reading.code_pages import CODE_PAGES, decoded, guess_code_page
from trendlab.reading.grid import Grid
from trendlab.reading.numbers import is_number
from trendlab.reading.options import AmbiguityError, Log, ReadOptions, Separator
from trendlab.reading.periods import part_of_year, readings
from trendlab.reading.vocabulary import TIME, means

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CHARACTERS: dict[Separator, str] = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
_FORMATS = (
    "Give a CSV, text, xlsx, xls, ods, PC-Axis, JSON-stat, Stata or Parquet file, or a zip or gzip of one."
)
_SAMPLE_LINES, _SAMPLE_CELLS = 200, 30


def decode(content: bytes, options: ReadOptions, log: Log) -> str:
    encoding = options.encoding or _guess_encoding(content, log)
    try:
        if re.search("escape|idna|punycode", codecs.lookup(encoding).name):
            raise LookupError(encoding)
        # Windows leaves five bytes of its Western code page unassigned.
        text = content.decode(encoding, "replace" if encoding == "cp1252" else "strict")
    except (LookupError, ValueError):
        raise AmbiguityError(
            f"The file cannot be read as '{encoding}'. Choose another encoding.",
            "encoding",
            ["utf-8", "utf-16", *CODE_PAGES],
        ) from None
    log.guess("encoding", encoding)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text or text.startswith("%PDF"):
        raise TrendlabError(f"The file is not a table of text. {_FORMATS}", "unreadable-file")
    if re.match(r'\s*(\{\s*"|\[\s*[{\[])', text[:200]):
        raise TrendlabError(
            f"The file is JSON, whatever its name says, and not JSON-stat. {_FORMATS}", "unreadable-file"
        )
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _guess_encoding(content: bytes, log: Log) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    if head.count(0) > len(head) / 4 and decoded(content, "utf-16-le") + decoded(content, "utf-16-be"):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if content.isascii() or decoded(content, "utf-8"):
        return "utf-8"
    encoding = guess_code_page(content.removeprefix(codecs.BOM_UTF8))
    log.note(
        "encoding",
        f"The file is not Unicode and was read as {encoding}. If names look wrong, set the encoding.",
    )
    return encoding


def split(text: str, options: ReadOptions, log: Log) -> Grid:
    separator = options.separator or _guess_separator(text)
    log.guess("separator", separator)
    if re.match(r'"?sep=', text):
        text = text[text.find("\n") :]
    rows = _checked(_rows(text, separator), separator) if '"' in text else _rows(text, separator)
    try:
        return Grid.from_rows(_with_corner(rows, separator), separator)
    except csv.Error:
        raise TrendlabError(
            "A quotation mark is never closed, or a cell is far too long. Correct it.", "unreadable-file"
        ) from None


def _rows(text: str, separator: Separator) -> Iterator[list[str]]:
    if separator == "space":
        return spaced_rows(_lines(text), _is_datum)
    if separator == "none":
        return ([line.strip().strip('"')] for line in _lines(text))
    return csv.reader(_lines(text), delimiter=_CHARACTERS[separator], skipinitialspace=True)


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))


def _checked(rows: Iterator[list[str]], separator: Separator) -> Iterator[list[str]]:
    """An unclosed quotation mark swallows the rows after it, which would cut the series short."""
    mark = _CHARACTERS.get(separator, ",")
    for number, row in enumerate(rows, 1):
        if "\n" in (joined := "".join(row)):
            for line in joined.split("\n")[1:20]:
                cells = [cell.strip() for cell in line.split(mark, 5)[:5]]
                if sum(map(_is_datum, cells)) > 1:
                    raise TrendlabError(
                        f"A quotation mark in row {number} is never closed. Remove it.", "unreadable-file"
                    )
        yield row


def _with_corner(rows: Iterator[list[str]], separator: Separator) -> Iterator[list[str]]:
    """Statistical packages leave out the heading of the first column, which shifts all the others."""
    top = list(islice(rows, 3))
    if (
        len(top) == 3
        and top[0]
        and all(len(row) == len(top[0]) + 1 and is_number(row[-1]) for row in top[1:])
    ):
        heading = not any(map(is_number, top[0])) or all(map(readings, top[0]))
        over_dates = bool(readings(top[1][0])) and (separator == "comma" or means(top[0][0], TIME))
        if heading and not over_dates and not (len(top[0]) == 1 and readings(top[0][0])):
            top[0].insert(0, "")
    return chain(top, rows)


def _is_datum(cell: str) -> bool:
    return is_number(cell) or bool(readings(cell) or part_of_year(cell))


def _guess_separator(text: str) -> Separator:
    """The one that leaves the most characters in cells that are numbers or dates."""
    for name, character in _CHARACTERS.items():
        if re.match(rf'"?sep={re.escape(character)}', text):
            return name
    lines = [line[:400] for line in islice(filter(str.strip, _lines(text)), 20 * _SAMPLE_LINES)]
    lines = lines[:: len(lines) // _SAMPLE_LINES + 1]
    candidates: list[Separator] = [name for name, mark in _CHARACTERS.items() if mark in text]
    if all(is_number(line.strip().strip('"')) for line in lines[1:] or lines) and not _starts_with_years(
        lines
    ):
        return "none"
    candidates += ["space", "none"]
    scores = {name: sum(_score(line, name) for line in lines) for name in candidates}
    # Titles fall apart into years and months at their spaces, which is no evidence.
    scores["space"] *= 0.8
    return max(scores, key=scores.__getitem__)


def _starts_with_years(lines: list[str]) -> bool:
    """Tells "2001,5" under "2000,7", a year and its value, from a column with decimal commas."""
    starts = [line.split(",")[0] for line in lines[-12:] if "," in line]
    years = [int(start) for start in starts if start.isdigit() and readings(start)]
    return len(years) > 1 and len(set(years)) == len(starts) and sorted(years) in (years, years[::-1])


def _score(line: str, separator: Separator) -> float:
    cells = [cell.strip() for cell in next(_rows(line, separator), [])[:_SAMPLE_CELLS]]
    if separator not in _CHARACTERS and len(cells) > 1 and re.search(r"[;|\t]", line.strip()):
        return 0
    return sum(sum(map(str.isalnum, cell)) for cell in cells if _is_datum(cell))
