"""A slide for a series, and the overview of a pack."""

from __future__ import annotations

import os
from itertools import islice
from typing import Any

from trendlab.export.pack import OVERVIEW_NOTE, Pack, Told
from trendlab.export.slides.chart import add_chart
from trendlab.export.slides.deck import Deck
from trendlab.export.slides.overview import Overview
from trendlab.export.slides.text import Box, Paragraph, add_text, fitted, height_of

_CHART_SHARE = 0.57
_MOST_OVERVIEWS = 5


def slide(told: Told, template: str | os.PathLike[str] | None = None) -> bytes:
    deck = Deck(template)
    _add_brief(deck, told)
    return deck.saved(told.title)


def slide_pack(pack: Pack, template: str | os.PathLike[str] | None = None) -> bytes:
    """An overview, then a slide for each series. A long overview lists only its first series."""
    deck = Deck(template)
    for _, told in pack.tellings():
        _add_brief(deck, told)
    rows = pack.overview
    cut = f"Only the first of the {len(rows):,} series are listed here. {OVERVIEW_NOTE}"
    table = Overview(_frame(deck, f"{pack.title} (1 of 2)", cut)[1], deck.scale, rows)
    pages = list(islice(table.pages(), _MOST_OVERVIEWS))
    note = OVERVIEW_NOTE if sum(map(len, pages)) == len(rows) else cut
    for number, page in enumerate(pages, 1):
        prepared = pack.title + f" ({number} of {len(pages)})" * (len(pages) > 1)
        table.add(_framed(deck, pack.headline, prepared, note)[0], page, before=len(pages))
    return deck.saved(pack.title, to_front=len(pages))


def _frame(deck: Deck, prepared: str, note: str) -> tuple[dict[str, tuple[list[Paragraph], Box, float]], Box]:
    """The subject under the title and the note at the foot, and the room between them."""
    body, scale, gap = deck.body, deck.scale, 8 * deck.scale
    head, large = fitted(
        [Paragraph(prepared, marked=True)], body._replace(height=44 * scale), 18 * scale, 10 * scale
    )
    foot, small = fitted([Paragraph(note)], body._replace(height=48 * scale), 10 * scale, 7.5 * scale)
    above, below = height_of(head, body.width, large), height_of(foot, body.width, small)
    texts = {
        "Subject": (head, body._replace(height=above), large),
        "Note": (foot, body._replace(top=body.bottom - below, height=below), small),
    }
    return texts, body._replace(top=body.top + above + gap, height=body.height - above - below - 2 * gap)


def _framed(deck: Deck, headline: str, prepared: str, note: str) -> tuple[Any, Box]:
    added, (texts, room) = deck.add(headline), _frame(deck, prepared, note)
    for name, text in texts.items():
        add_text(added, name, *text)
    return added, room


def _add_brief(deck: Deck, told: Told) -> None:
    added, room = _framed(deck, told.frame.headline, told.title, told.footnote)
    if cautions := told.cautions:
        # They take what room they need from the chart, since none may lose its end.
        most = room._replace(height=0.4 * room.height)
        words, size = fitted([Paragraph(" ".join(cautions))], most, 10.5 * deck.scale, 5 * deck.scale)
        height = height_of(words, room.width, size)
        add_text(added, "Cautions", words, room._replace(top=room.bottom - height, height=height), size)
        room = room._replace(height=room.height - height - 6 * deck.scale)
    width, gap = _CHART_SHARE * room.width, 16 * deck.scale
    add_chart(added, told, room._replace(width=width), round(11.5 * deck.scale))
    beside = room._replace(left=room.left + width + gap, width=room.width - width - gap)
    story = [
        paragraph
        for at, (lead, text) in enumerate(told.story)
        for paragraph in (Paragraph(lead, 0.9, 0.7 * bool(at), marked=True), Paragraph(text))
    ]
    words, size = fitted(story, beside, 15 * deck.scale, 6 * deck.scale)
    add_text(added, "In words", words, beside, size)
