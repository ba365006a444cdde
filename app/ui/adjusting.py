"""The buttons with which notices and the side panel offer an adjustment, and ask for the country."""

from __future__ import annotations

from dash import html

from app.ui.text import Node, attributes, button, does, icon, sets
from filters.calendars.public_holidays import NONE, countries
from filters.errors import Note
from trendlab.settings.data import ADJUST, ADJUSTMENT, HOLIDAYS, TRADING_DAYS
from trendlab.study.analysis import Analysis
from trendlab.study.calendar_notice import adjusting


def adjusting_buttons(study: Analysis, note: Note) -> list[Node]:
    """For a note whose remedy takes more than one plain button; empty for any other."""
    remedy = note.remedy
    if remedy is None:
        return []
    if note.code == "seasonal":
        return [button(remedy.text, sets(adjusting(study)), "primary")]
    if remedy.setting == HOLIDAYS.key and remedy.value is None:
        return [_country_menu(), button("No holidays", sets({HOLIDAYS.key: NONE, TRADING_DAYS.key: "true"}))]
    if note.code in ("adjusted", "adjusted-each"):
        undone = {ADJUST.key: None, TRADING_DAYS.key: None} if not study[HOLIDAYS] else {ADJUST.key: None}
        return [
            None if study[ADJUSTMENT] or study.dataset.combination else _showing("Show the work"),
            button(remedy.text, sets(undone)),
        ]
    return []


def preparation_buttons() -> list[Node]:
    """For the side panel."""
    upload = button([icon("upload"), "Holidays from a file"], does("holidays-file"), "quiet")
    return [html.Div([_showing("Adjustment and likely shocks"), upload], className="row")]


def _showing(label: str) -> Node:
    return button(label, sets({"view": "trend", ADJUSTMENT.key: "true"}))


def _country_menu() -> Node:
    """`assets/scripts/holidays.js` writes the choice to the settings."""
    options = [html.Option(name, value=code) for code, name in countries().items()]
    first = html.Option("Choose the country…", value="")
    return html.Select([first, *options], className="country-menu", **attributes(aria_label="Country"))
