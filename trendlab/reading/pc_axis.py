"""PC-Axis (.px) files: statements of the form KEYWORD[language]("variable")=value; and then the data."""

from __future__ import annotations

import re
from dataclasses import replace
from math import prod

import numpy as np

from filters.errors import TrendlabError
from filters.series import Floats, Ints
from trendlab.reading.code_pages import decoded
from trendlab.reading.cubes import Dimension, cube_grid, cube_size
from trendlab.reading.grid import Grid
from trendlab.reading.limits import MOST_CELLS, check_count
from trendlab.reading.options import Log, ReadOptions, quoted
from trendlab.reading.text import decode

_KEY = r'\s*+([A-Za-z][\w-]*+)\s*+(\[[\w-]*+\])?\s*+(?:\(((?:"[^"]*+"|[^")])*+)\))?\s*+='
_STATEMENT, _VALUE = re.compile(_KEY), re.compile(r'((?:"[^"]*+"|[^";])*+);')
_ITEM = re.compile(r'(?:"[^"]*+"\s*+)++')
_CELL = re.compile(r'"[^"]*+"|[^\s,;]++')
_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
_PERIODS = {"H": "{}-H{}", "Q": "{}-Q{}", "M": "{}-M{}", "W": "{}-W{}"}
#: The value of each keyword in the file's main language, by the keyword and the variable that it is about.
Keywords = dict[tuple[str, str], str]


def is_pc_axis(content: bytes) -> bool:
    head = content[:100_000].removeprefix(b"\xef\xbb\xbf")
    begins = re.match(rb'\s*[A-Z][A-Z-]+\s*=\s*["0-9]', head)
    return bool(begins and re.search(rb"\b(AXIS-VERSION|MATRIX|STUB|HEADING) ?=", head))


def pc_axis_grid(content: bytes, options: ReadOptions, log: Log) -> Grid:
    keywords, data = _statements(_text(content, options, log))
    stub, heading = (_items(keywords.get((key, ""), "")) for key in ("STUB", "HEADING"))
    if not stub + heading:
        raise _damaged("it has neither a STUB nor a HEADING")
    dimensions = [_dimension(name, keywords) for name in stub + heading]
    size, cells = cube_size(dimensions), _CELL.findall(data)
    check_count(len(cells), MOST_CELLS, "cells")
    if any(key == "KEYS" for key, _ in keywords):
        places, cells = _keyed(cells, dimensions, len(stub), keywords)
    elif len(cells) == size:
        places = np.arange(size)
    else:
        raise _damaged(f"its variables call for {size:,} figures, and it has {len(cells):,}")
    title, units = ("".join(_items(keywords.get((key, ""), ""))[:1]) for key in ("CONTENTS", "UNITS"))
    return cube_grid(dimensions, places, _figures(cells), title, units)


def _damaged(reason: str) -> TrendlabError:
    return TrendlabError(f"The PC-Axis file is damaged: {reason}. Download it again.", "unreadable-file")


def _text(content: bytes, options: ReadOptions, log: Log) -> str:
    """Files that were saved again as UTF-8 often keep their old CODEPAGE."""
    page = re.search(rb'CODEPAGE="((?:iso-8859|windows)-[0-9]{1,4})"', content[:5000], re.IGNORECASE)
    if page and not options.encoding and not decoded(content, "utf-8"):
        options = options.model_copy(update={"encoding": page[1].decode()})
    return decode(content, options, log)


def _statements(text: str) -> tuple[Keywords, str]:
    keywords: Keywords = {}
    at = 0
    while key := _STATEMENT.match(text, at):
        if key[1].upper() == "DATA":
            data = text[key.end() :]
            if not data[-1:].isspace() and not data.endswith(";"):
                raise _damaged("it stops in the middle of its figures")
            return keywords, data
        if not (value := _VALUE.match(text, key.end())):
            break
        if not key[2]:
            keywords[key[1].upper(), ",".join(_items(key[3] or ""))] = value[1]
        at = value.end()
    raise _damaged(f"it cannot be read beyond line {text.count(chr(10), 0, at) + 1}, and no DATA came before")


def _items(value: str) -> list[str]:
    """The texts of a list. A long one is written as several, with no comma between them."""
    return ["".join(item.split('"')[1::2]) for item in _ITEM.findall(value)]


def _dimension(name: str, keywords: Keywords) -> Dimension:
    labels, codes = (_items(keywords.get((key, name), "")) for key in ("VALUES", "CODES"))
    time = keywords.get(("TIMEVAL", name), "")
    scale = re.search(r"TLIST\(\s*([HQMW])", time)

    def spelled(texts: list[str]) -> list[str]:
        pattern = _PERIODS[scale[1]] if scale else "{}{}"
        return [pattern.format(t[:4], t[4:]) if re.fullmatch("[0-9]{5,6}", t) else t for t in texts]

    # A span, as in TLIST(A1,"1994"-"1996"), leaves the periods to the VALUES.
    periods = [] if re.search(r'"\s*-\s*"', time) else spelled(_items(time))
    labels = spelled(labels) or periods
    if not labels:
        raise _damaged(f"it lists no VALUES for {quoted([name])}")
    dimension = Dimension(name, labels, codes if len(codes) == len(labels) else (), is_time=bool(time))
    if _items(keywords.get(("CONTVARIABLE", ""), "")) == [name]:
        units = ["".join(_items(keywords.get(("UNITS", label), ""))) for label in labels]
        dimension = replace(dimension, units=units)
    return replace(dimension, periods=periods) if len(periods) == len(labels) else dimension


def _keyed(
    cells: list[str], dimensions: list[Dimension], stub: int, keywords: Keywords
) -> tuple[Ints, list[str]]:
    """With KEYS each row begins with its categories, and rows that are absent hold no figures."""
    width = prod(len(each.labels) for each in dimensions[stub:])
    if not cells or len(cells) % (stub + width):
        raise _damaged("its rows of figures are not all complete")
    rows = np.zeros(len(cells) // (stub + width), np.intp)
    for at, each in enumerate(dimensions[:stub]):
        keys = each.codes if "CODES" in keywords.get(("KEYS", each.name), "") else each.labels
        numbers = {key: number for number, key in enumerate(keys)}
        found = [numbers.get(cell.strip('"'), -1) for cell in cells[at :: stub + width]]
        if -1 in found:
            raise _damaged(f"a row has a key that {quoted([each.name])} does not list")
        rows = rows * len(each.labels) + found
    if len(np.unique(rows)) < len(rows):
        raise _damaged("two rows have the same keys")
    figures = [cell for at, cell in enumerate(cells) if at % (stub + width) >= stub]
    return (rows[:, None] * width + np.arange(width)).ravel(), figures


def _figures(cells: list[str]) -> Floats:
    """The format writes a dash for zero, and dots for each kind of missing figure."""
    values = {}
    for cell in set(cells):
        bare = cell.strip('"')
        if _NUMBER.fullmatch(bare):
            values[cell] = float(bare)
        elif re.search("[0-9]", bare) or (bare == cell and bare.strip(".-")):
            raise _damaged(f"{quoted([cell])} stands among its figures")
        else:
            values[cell] = 0.0 if bare == "-" else np.nan
    return np.fromiter(map(values.__getitem__, cells), np.float64, len(cells))
