"""The user's own grid, coloured by what the reader made of each cell."""

from __future__ import annotations

from dash import html

from app.ui.text import Node, attributes
from trendlab.reading.account import Account
from trendlab.reading.options import Fate
from trendlab.reading.ranges import column_name
from trendlab.text.words import counted

_KINDS = {Fate.DATE: "Dates", Fate.VALUE: "Values", Fate.LABEL: "Labels"}
_BREAK = -1


def cells_shown(account: Account) -> Node:
    """Open where something was left out."""
    left = sum(each.count for each in account.left_out)
    place = f" in sheet {account.sheet}" if account.sheet else ""
    summary = f"Your cells{place}: {counted(account.values, 'value')} read, "
    summary += f"{counted(left, 'number')} left out" if left else "none left out"
    keys = [html.Span(name, className=f"cell-{fate.value}") for fate, name in _KINDS.items()]
    keys += [html.Span("Left out", className="cell-left")] * bool(left)
    columns = _with_breaks(account.columns)
    head = [html.Th(column_name(account.columns[at]) if at != _BREAK else "…", scope="col") for at in columns]
    rows = [
        html.Tr([html.Th("⋮", scope="row"), html.Td(colSpan=len(columns))], className="break")
        if row == _BREAK
        else html.Tr(
            [
                html.Th(str(account.rows[row] + 1), scope="row"),
                *(html.Td() if at == _BREAK else _cell(*account.cells[row][at]) for at in columns),
            ]
        )
        for row in _with_breaks(account.rows)
    ]
    grid = html.Table([html.Thead(html.Tr([html.Td(), *head])), html.Tbody(rows)])
    return html.Details(
        [
            html.Summary(summary),
            html.P(keys, className="cell-keys"),
            html.Div(
                grid, className="cell-grid", tabIndex=0, role="region", **attributes(aria_label="Your cells")
            ),
        ],
        open=bool(left),
        className="read-cells",
    )


def _with_breaks(lines: list[int]) -> list[int]:
    """Positions in `lines`, with a break wherever the excerpt skips some."""
    return [
        each
        for at, line in enumerate(lines)
        for each in [_BREAK] * (at > 0 and line > lines[at - 1] + 1) + [at]
    ]


def _cell(text: str, fate: Fate) -> Node:
    if fate is Fate.TEXT:
        return html.Td(text, title=text or None)
    if fate in _KINDS:
        return html.Td(text, className=f"cell-{fate.value}", title=text)
    return html.Td(html.S(text), className="cell-left", title=f"Left out: {fate.value}")
