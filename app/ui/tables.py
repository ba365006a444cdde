"""The library's tables, laid out for the page."""

from __future__ import annotations

from collections.abc import Sequence

from dash import html

from app.ui.text import Node, attributes, button, does, explained, glossed, icon, remark, swatch, table
from trendlab.tables.table import Cell, Row, Table

_CHANCE = "The gap to the baseline could be chance, by a test at the 5% level."


def table_body(name: str, found: Table, in_sight: int | None = None, of_file: bool = False) -> list[Node]:
    """The table, its remarks and cautions, and the button that downloads it by its `name`.

    Rows after the first `in_sight` open on demand. `of_file` marks a table of a whole file.
    """
    rows, rest = (found.rows[:in_sight], found.rows[in_sight:]) if in_sight else (found.rows, ())
    more = [html.Summary(f"{len(rest)} more"), grid(f"{found.caption}, continued", found.headers, rest)]
    return [
        grid(found.caption, found.headers, rows) if rows else None,
        html.Details(more) if rest else None,
        csv_button(name, found.caption, of_file=of_file) if rows else None,
        *map(remark, [*found.remarks, *(note.text for note in found.notes)]),
    ]


def csv_button(name: str, caption: str, label: str = "CSV", of_file: bool = False) -> Node:
    effect = does("many-download" if of_file else "export", f"table:{name}")
    named = attributes(aria_label=f"{label}: {caption}")
    return html.Div(button([icon("download"), label], effect | named, "quiet"), className="table-download")


def grid(caption: str, headers: Row, rows: Sequence[Row]) -> Node:
    heads = [glossed(each) if isinstance(each, str) else cell_node(each) for each in headers]
    return table(caption, heads, [list(map(cell_node, row)) for row in rows])


def cell_node(cell: Cell | str | int) -> Node:
    if not isinstance(cell, Cell):
        return cell
    text: Node = explained(cell.text, cell.explanation) if cell.explanation else cell.text
    if cell.adds:
        text = button(cell.text, does("add", cell.adds))
    elif cell.slot:
        text = swatch(cell.slot, cell.text)
    elif cell.bold:
        text = html.B(text, className=cell.tone or None)
    parts = [explained("≈", _CHANCE), " ", text] if cell.by_chance else [text]
    if cell.detail:
        parts.append(html.Small(cell.detail, className=None if cell.bold else cell.tone or None))
    return parts if len(parts) > 1 else text
