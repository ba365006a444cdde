"""The tables of a web page or of Excel's XML format, either of which may be named ".xls"."""

from __future__ import annotations

import re
from dataclasses import replace
from html.parser import HTMLParser

from filters.errors import TrendlabError
from trendlab.reading.grid import Grid
from trendlab.reading.limits import MOST_CELLS, check_count
from trendlab.reading.workbook_process import TYPED

_WIDEST_SPAN = 1000


def is_markup(text: str) -> bool:
    return bool(re.match(r"\s*<(\?xml|!doctype|!--|html|head|meta|body|style|div|table)", text[:200], re.I))


def markup_grid(text: str) -> Grid:
    """The tables one above another. A merged cell's text stands in its first cell, as in a workbook."""
    parser = _Tables()
    parser.feed(text)
    parser.close()
    if not any(parser.rows):
        raise TrendlabError(
            "The file is a web page or XML without a table, whatever its name says. "
            "Download the data as CSV or as a workbook.",
            "unreadable-file",
        )
    return replace(Grid.from_rows(parser.rows), separator="tab")


def _is_unseen(given: dict[str, str | None]) -> bool:
    style = (given.get("style") or "").replace(" ", "").lower()
    return "hidden" in given or "display:none" in style or "visibility:hidden" in style


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        #: For each column, the last row that a cell from above covers.
        self._covered: dict[int, int] = {}
        self._cell: int | None = None
        #: The element whose text is left out, once for each of its kind that is open.
        self._hidden: list[str] = []
        self._cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(attrs)

        def number(name: str) -> int:
            text = given.get(name) or ""
            return min(int(text), _WIDEST_SPAN) if re.fullmatch("[0-9]{1,9}", text) else 0

        if tag in ("table", "tr", "row", "caption"):
            self._covered = {} if tag == "table" else self._covered
            self.rows += [[]] if self.rows or tag != "table" else []
            self._cell, self._hidden = None, []
        if tag in ("td", "th", "cell", "caption") and self.rows:
            row = self.rows[-1]
            before = len(row)
            row += [""] * (number("ss:index") - 1 - len(row))
            while self._covered.get(len(row), 0) >= len(self.rows):
                row.append("")
            self._cell, self._hidden = len(row), []
            row += [""] * (number("colspan") or number("ss:mergeacross") + 1)
            last = len(self.rows) + (number("rowspan") or number("ss:mergedown") + 1) - 1
            self._covered |= dict.fromkeys(range(self._cell, len(row)), last)
            self._cells += len(row) - before
            check_count(self._cells, MOST_CELLS, "cells")
        elif self._hidden:
            self._hidden += [tag] * (tag == self._hidden[0])
        elif tag in ("sup", "script", "style", "comment") or (tag in ("span", "div") and _is_unseen(given)):
            # A raised footnote number or a hidden sort key would otherwise join the digits beside it.
            self._hidden = [tag]
        elif given.get("ss:type") == "Number":
            self._add(TYPED)
        elif tag in ("br", "p", "div"):
            self._add(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "cell", "caption", "tr", "row", "table"):
            self._cell = None
        elif tag in self._hidden:
            self._hidden.pop()

    def handle_data(self, data: str) -> None:
        self._add(data.replace(TYPED, ""))

    def _add(self, text: str) -> None:
        if self._cell is not None and not self._hidden:
            self.rows[-1][self._cell] += text
