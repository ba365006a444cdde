"""The page that never changes: the header, and the frames of the side panel and the view."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from app.ui.panel import View
from app.ui.text import Node, asks, attributes, button, does, icon, icon_button, menu_target
from trendlab.figures.style import FONT
from trendlab.settings.scopes import declared
from trendlab.study.switching import EXAMPLE_OWNERS
from trendlab.study.workspace import OPENING, SLOTS

_NAVY = [
    "#eaf2fb",
    "#d3e3f5",
    "#a9c8ea",
    "#7fb0e6",
    "#5b98d9",
    "#3a7cc4",
    "#1f5fa8",
    "#194f8d",
    "#143f71",
    "#0f3057",
]
_THEME: Any = {
    "fontFamily": FONT,
    "primaryColor": "navy",
    "primaryShade": 6,
    "colors": {"navy": _NAVY},
    "defaultRadius": "sm",
    "respectReducedMotion": True,
}
_EXPORTS = [
    ("Copy link", does("copy-link")),
    ("Set as an exercise", asks("form")),
    ("Python for this view", does("export", "python")),
    ("Methods note", does("export", "note")),
    ("Excel workbook", does("export", "workbook")),
    ("Publication table", does("export", "publication")),
    ("Save workspace", does("export", "workspace")),
    ("Open workspace", does("open-workspace")),
]


def shell(views: Iterable[View], channels: str, study: dict[str, Any] | None = None) -> Node:
    """`channels` is the address that the page sends its requests to. A bare address opens `study`."""
    side = [
        html.Div(id="series", className="side-section"),
        html.H2("Filters", className="side-heading"),
        html.Div(id="adding"),
        *(html.Div(id=f"card-{slot}") for slot in SLOTS),
    ]
    toggle = html.Button(
        [icon("sliders"), "Series and filters"],
        className="button side-toggle",
        **does("side-panel"),
        **attributes(aria_expanded="false", aria_controls="side"),
    )
    body = [
        html.Aside([toggle, html.Div(side, id="side")], **attributes(aria_label="Series and filters")),
        html.Main([html.Div(id=name) for name in ("as-of", "notices", "view")], id="main", tabIndex=-1),
    ]
    page = [
        html.Nav(
            button("Skip to the charts", does("skip")), className="skip", **attributes(aria_label="Shortcut")
        ),
        _header(views),
        html.Div(body, className="columns"),
        dmc.Modal(id="dialog", size="xl", closeButtonProps=attributes(aria_label="Close")),
        dcc.Store(
            id="opening",
            data={
                "settings": OPENING,
                "settingAside": [each.key for each in declared() if each.sets_aside],
                "exampleOwners": list(EXAMPLE_OWNERS.values()),
                "channels": channels,
                "study": study,
            },
        ),
        dcc.Download(id="download"),
    ]
    return dmc.MantineProvider(page, theme=_THEME, defaultColorScheme="auto")


def _header(views: Iterable[View]) -> Node:
    tabs = [html.A(view.title, href=f"?view={view.key}", **does("view", view.key)) for view in views]
    target = menu_target("download", "Share")
    items = [dmc.MenuItem(label, **effect) for label, effect in _EXPORTS]
    theme = dmc.ColorSchemeToggle(
        lightIcon=icon("sun"),
        darkIcon=icon("moon"),
        variant="default",
        size=30,
        **attributes(aria_label="Light or dark"),
    )
    tools = [dmc.Menu([target, dmc.MenuDropdown(items)], position="bottom-end"), theme]
    parts = [
        html.H1([icon("logo"), "Trendlab"]),
        icon_button("fold", "Side panel", does("fold-side") | attributes(aria_expanded="true")),
        html.Nav(tabs, className="tabs", **attributes(aria_label="Views")),
        html.Div(tools, className="tools"),
    ]
    return html.Header(parts, className="top")
