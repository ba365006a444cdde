"""A slide for a series, and the overview of a pack."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from trendlab.export.pack import HEADINGS, OVERVIEW_NOTE, Pack, Row, Told
from trendlab.export.slides.chart import add_chart
from trendlab.export.slides.deck import Deck
from trendlab.export.slides.text import Box, Paragraph, add_text, fitted, height_of, write

_CHART_SHARE = 0.57
_ROWS_A_SLIDE, _MOST_OVERVIEWS = 12, 5
#: Each column's share of the table's width, and whether it holds numbers.
_COLUMNS = ((0.29, False), (0.11, True), (0.45, False), (0.09, True), (0.06, True))
_CELL_MARGIN = 5


def slide(told: Told, template: str | os.PathLike[str] | None = None) -> bytes:
    deck = Deck(template)
    _add_brief(deck, told)
    return deck.saved(told.title)


def slide_pack(pack: Pack, template: str | os.PathLike[str] | None = None) -> bytes:
    """An overview, then a slide for each series. A long overview lists only its first series."""
    deck = Deck(template)
    for _, told in pack.tellings():
        _add_brief(deck, told)
    rows, most = pack.overview, _ROWS_A_SLIDE * _MOST_OVERVIEWS
    note = f"The first {most} of {len(rows):,} series are listed. " * (len(rows) > most) + OVERVIEW_NOTE
    count = math.ceil(min(len(rows), most) / _ROWS_A_SLIDE)
    for page in range(count):
        subject = pack.title + f" ({page + 1} of {count})" * (count > 1)
        added, box = _framed(deck, pack.headline, subject, note)
        _add_table(added, rows[page * _ROWS_A_SLIDE :][:_ROWS_A_SLIDE], box, deck.scale, count)
    return deck.saved(pack.title, to_front=count)


def _framed(deck: Deck, headline: str, subject: str, note: str) -> tuple[Any, Box]:
    """A slide with its subject under the title and its note at the foot, and the room between them."""
    added, body, scale = deck.add(headline), deck.body, deck.scale
    head, size = fitted(
        [Paragraph(subject, marked=True)], body._replace(height=38 * scale), 18 * scale, 11 * scale
    )
    above = height_of(head, body.width, size)
    add_text(added, "Subject", head, body._replace(height=above), size)
    foot, size = fitted([Paragraph(note)], body._replace(height=48 * scale), 10 * scale, 7.5 * scale)
    below = height_of(foot, body.width, size)
    add_text(added, "Note", foot, body._replace(top=body.bottom - below, height=below), size)
    gap = 8 * scale
    return added, body._replace(top=body.top + above + gap, height=body.height - above - below - 2 * gap)


def _add_brief(deck: Deck, told: Told) -> None:
    added, room = _framed(deck, told.frame.headline, told.title, told.footnote)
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


def _add_table(added: Any, rows: Sequence[Row], box: Box, scale: float, before: int) -> None:
    """`before` slides come before the first series' own."""
    texts = [(*HEADINGS, "Slide")]
    texts += [(row.title, *row.cells, str(row.number + before) if row.number else "") for row in rows]
    height = box.height / (_ROWS_A_SLIDE + 1)
    shape = added.shapes.add_table(
        len(texts), len(_COLUMNS), *box._replace(height=height * len(texts)).lengths
    )
    shape.name, table = "Overview", shape.table
    for at, (share, numeric) in enumerate(_COLUMNS):
        table.columns[at].width = Pt(share * box.width)
        inner = Box(0, 0, share * box.width - 2 * _CELL_MARGIN, height - 2)
        for line, cells in enumerate(texts):
            cell = table.cell(line, at)
            cell.margin_left = cell.margin_right = Pt(_CELL_MARGIN)
            cell.margin_top, cell.margin_bottom, cell.vertical_anchor = 0, 0, MSO_ANCHOR.MIDDLE
            write(cell.text_frame, *fitted([Paragraph(cells[at] or " ")], inner, 11 * scale, 8 * scale))
            cell.text_frame.paragraphs[0].alignment = PP_ALIGN.RIGHT if numeric else PP_ALIGN.LEFT
