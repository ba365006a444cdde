"""The bar that sets the date of a whole view, and plays through the dates."""

from __future__ import annotations

import json

from dash import html

from app.ui.controls import Updates, control, control_id, props
from app.ui.panel import date_slider
from app.ui.region import Region
from app.ui.text import Node, attributes, button, does, icon_button
from trendlab.figures.style import iso
from trendlab.settings.as_of import AS_OF, LATER
from trendlab.study.analysis import Analysis
from trendlab.study.as_of import earliest, end_of
from trendlab.study.cache import content_key

_ID = "as-of"
_FRAME_MS = 180
#: The bar's part in `assets/player.js`. It has no film: the server draws each date.
PLAYER = {"key": AS_OF.key, "slider": _ID, "frameMs": _FRAME_MS}


def as_of_region(study: Analysis | None) -> Region:
    """Empty without a study. The dates travel once, with the bar, and not with each drawing."""
    if study is None:
        return Region(_ID)
    series, end = study.series, end_of(study)
    track = {"min": earliest(study), "max": len(series) - 1, "value": end}
    updates: Updates = [
        (control_id(_ID, "frame"), track),
        (f"{_ID}-date", {"children": series.label(end)}),
        *props(LATER, study.settings.get(LATER.key)),
    ]
    return Region(_ID, content_key(series.dates), lambda: _bar(study), updates, [LATER])


def _bar(study: Analysis) -> Node:
    def step(sign: str, way: str, by: int) -> Node:
        label = f"One {study.series.unit} {way}"
        return button(sign, does("step", str(by)) | attributes(aria_label=label) | {"title": label}, "quiet")

    parts = [
        icon_button("play", "Play or pause", does("play")),
        html.Span(["As of ", html.B(id=f"{_ID}-date")], className="player-label"),
        html.Div([step("‹", "earlier", -1), date_slider(_ID), step("›", "later", 1)], className="dates"),
        button("Latest", does("latest"), "quiet"),
        control(LATER),
    ]
    named = attributes(data_dates=json.dumps(iso(study.series.dates)), aria_label="The date of this view")
    return html.Div(parts, className="player", role="group", **named)
