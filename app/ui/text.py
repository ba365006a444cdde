"""Small pieces of page: explained terms, buttons, messages, tables and progress bars.

Buttons need no callbacks. They carry what they do as data attributes, which `assets/actions.js` reads.
"""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

import dash_mantine_components as dmc
from dash import html

from app.ui.glossary import split_terms
from trendlab.study.cache import Pending

#: Anything that Dash takes as children.
Node: TypeAlias = Any
_MOST_STACKED = 9


def attributes(**named: str) -> dict[str, Any]:
    """`data_tip=…` as `data-tip`, for Dash's wildcard attributes."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def explained(content: Node, explanation: str) -> Node:
    """Shows `explanation` on hover or focus."""
    if not explanation:
        return content
    return html.Span(content, className="term", tabIndex=0, **attributes(data_tip=explanation))


def glossed(text: str) -> Node:
    """`text` with its terms of art explained from the glossary."""
    pieces = [explained(piece, explanation or "") for piece, explanation in split_terms(text)]
    return pieces[0] if len(pieces) == 1 else pieces


def icon(name: str) -> Node:
    return html.Span(className=f"icon icon-{name}", **attributes(aria_hidden="true"))


def sets(changes: Mapping[str, str | None]) -> dict[str, Any]:
    """Attributes for a button that changes settings; None removes one."""
    return attributes(data_set=json.dumps(changes))


def does(action: str, argument: str = "") -> dict[str, Any]:
    """Attributes for a button that runs one of the browser's named actions."""
    return attributes(data_action=action, data_argument=argument)


def asks(kind: str, **details: object) -> dict[str, Any]:
    """Attributes for a button whose effect the server works out, in `app.web.tool_replies`."""
    return does("tool", json.dumps({"kind": kind, **details}))


def button(label: Node, effect: dict[str, Any], style: Literal["", "primary", "quiet"] = "") -> Node:
    return html.Button(label, className=f"button {style}".strip(), type="button", **effect)


def menu_target(name: str, label: str) -> Node:
    """The menu's state is announced on the target's wrapper, so that wrapper is itself the button."""
    wrapper: Any = {"component": "button", "type": "button", "className": "button menu-button"}
    return dmc.MenuTarget(html.Span([icon(name), label], className="row"), boxWrapperProps=wrapper)


def icon_button(name: str, label: str, effect: dict[str, Any]) -> Node:
    named = attributes(aria_label=label)
    return html.Button(icon(name), className="icon-button", type="button", title=label, **named, **effect)


def message(text: str, *buttons: Node, tone: Literal["problem", "notice"] = "notice") -> Node:
    role = "alert" if tone == "problem" else "status"
    return html.Div([html.Span(glossed(text)), *buttons], className=f"message {tone}", role=role)


def remark(text: str) -> Node:
    return html.P(glossed(text), className="remark")


def progress(pending: Pending, label: str, cancel: Mapping[str, str | None]) -> Node:
    """A bar that the browser keeps moving until the job is done."""
    named = attributes(data_job=pending.key, aria_label=label)
    bar = html.Progress(value=f"{pending.progress:.2f}", max="1", **named)
    return html.Div([html.Span(label), bar, button("Cancel", sets(cancel), "quiet")], className="progress")


def swatch(slot: int, label: str) -> Node:
    """A filter's name behind its coloured marker."""
    marker = html.Span(className=f"marker slot-{slot}", **attributes(aria_hidden="true"))
    return html.Span([marker, label], className="swatch")


def table(caption: str, headers: Sequence[Node], rows: Sequence[Sequence[Node]]) -> Node:
    """Each row starts with its own header.

    On a phone a wide table of a few rows shows each as a block; a longer one scrolls inside its frame.
    """
    head = html.Tr(
        [html.Th(glossed(cell) if isinstance(cell, str) else cell, scope="col") for cell in headers]
    )
    names = [attributes(data_label=_words(cell)) for cell in headers[1:]]
    body = [
        html.Tr(
            [
                html.Th(row[0], scope="row"),
                *(html.Td(cell, **name) for cell, name in zip(row[1:], names, strict=False)),
            ]
        )
        for row in rows
    ]
    style = "table" + " stacks" * (len(headers) > 3 and len(rows) <= _MOST_STACKED)
    content = html.Table([html.Thead(head), html.Tbody(body)])
    return html.Div(content, className=style, tabIndex=0, role="group", **attributes(aria_label=caption))


def _words(node: Node) -> str:
    """A heading as plain text, with its small print in brackets."""
    if isinstance(node, list | tuple):
        return "".join(map(_words, node))
    text = _words(node.children) if hasattr(node, "children") else "" if node is None else str(node)
    return f" ({text})" if text and isinstance(node, html.Small) else text
