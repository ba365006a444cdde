"""A study's findings on one page of plain text."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Iterable, Iterator

from filters.errors import TrendlabError
from trendlab.panel.whole_file import WholeFile
from trendlab.study.analysis import Analysis
from trendlab.tables import table_named
from trendlab.tables.table import Table
from trendlab.views import chart_named

_WIDTH = 100


class Summary(str):
    """Text that a console or a notebook shows as it is laid out."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self)}</pre>"


def summary_of(study: Analysis | WholeFile, heading: str, notes: Iterable[str]) -> Summary:
    """The latest verdict, the main tables and the notes, each read from where the dashboard reads it."""
    parts = [_paragraphs([heading])]
    if isinstance(study, Analysis):
        brief = chart_named(study, "brief", {})
        parts.append(_paragraphs([f"{brief.title}.", *brief.remarks]))
    for name in ("ranges", "scoreboard") if isinstance(study, Analysis) else ("latest",):
        try:
            parts.append("\n".join(_lines(table_named(study, name))))
        except TrendlabError as error:
            parts.append(_paragraphs([error.text]))
    parts.append(_paragraphs(f"Note: {note}" for note in notes))
    return Summary("\n\n".join(filter(None, parts)))


def _paragraphs(texts: Iterable[str]) -> str:
    return "\n".join(textwrap.fill(text, _WIDTH) for text in texts)


def _lines(table: Table) -> Iterator[str]:
    yield _paragraphs([f"{table.finding}."])
    cells = [list(map(str, row)) for row in (table.headers, *table.rows)]
    # A wide table of a few filters reads better with a column for each.
    if sum(map(len, cells[0])) > _WIDTH and len(cells) < len(cells[0]):
        cells = [list(column) for column in zip(*cells, strict=True)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for first, *rest in cells:
        yield "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()
    yield _paragraphs([*table.remarks, *(note.text for note in table.notes)])
