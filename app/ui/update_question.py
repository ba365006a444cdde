"""What the dashboard asks before it takes a doubtful file for the next release."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from dash import html

from app.ui.region import Region
from app.ui.text import Node, button, does
from trendlab.reading.options import quoted
from trendlab.releases.of_series import NOTHING_NEW, Update


def question(lead: str, reasons: Sequence[str], *buttons: Node) -> Node:
    points = html.Ul(list(map(html.Li, reasons))) if reasons else None
    parts = [html.B(lead), points, html.Div(list(buttons), className="row") if buttons else None]
    return html.Div(parts, className="message notice question", role="alert")


def series_question(update: Update) -> Node:
    assert update.match is not None
    name = quoted([update.match.old.title]) if update.match.old.title else "the series on screen"
    if NOTHING_NEW in update.notes and not update.doubts:
        return question(f"This file has the same figures for {name}, so there is nothing to update.", [])
    choice = (
        "Updating keeps its shocks, title and every other setting. ‘Use this series’, below, starts afresh. "
        "Either way, the old series stays in the Series menu."
    )
    if not update.doubts:
        return question(
            f"This is a new release of {name}.",
            [*(each.text for each in update.leaves_out), choice],
            button("Update", does("accept-update"), "primary"),
        )
    reasons = [*(each.text for each in update.doubts), choice]
    return question(
        f"Is this a new release of {name}?", reasons, button("Update anyway", does("accept-update"))
    )


def headed(preview: Region, content: Node) -> Region:
    """The upload dialog, with a question above it."""

    def build() -> Node:
        rest = preview.build() if preview.build else None
        return [html.Div(id="file-update"), *(rest if isinstance(rest, list) else [rest])]

    return replace(preview, build=build, updates=[*preview.updates, ("file-update", {"children": content})])
