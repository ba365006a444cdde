"""The methods note as slides: one for each chart and table, all of which can be edited in PowerPoint."""

from __future__ import annotations

import math
import os
import textwrap
from collections.abc import Sequence
from itertools import groupby, islice
from typing import Any

from trendlab.export.drawing import drawing_of
from trendlab.export.methods.document import Document, Figure, Listing, Prose
from trendlab.export.slides.deck import Deck
from trendlab.export.slides.panes import add_legend, add_pane
from trendlab.export.slides.tables import Grid
from trendlab.export.slides.text import Box, Paragraph, add_text, fitted, height_of

_MOST_PANES, _MOST_SLIDES, _MOST_ROWS = 4, 8, 300
_CUT = "Only the first rows are shown here: the note as .html or .xlsx has them all."
# In letters. A longer caution runs on, so that none loses its end.
_LONGEST_PARAGRAPH = 1500


def slides(note: Document, template: str | os.PathLike[str] | None = None) -> bytes:
    deck = Deck(template)
    cover = [Paragraph(note.subject, marked=True), *[Paragraph(note.paragraph, 1, 1)] * bool(note.paragraph)]
    cover += [Paragraph(each.title, 0.75, 1.2 * (not at)) for at, each in enumerate(note.sections)]
    _add_words(deck.add(note.title), "Subject", cover, deck.body, 18 * deck.scale)
    answers = [
        paragraph
        for at, (lead, text) in enumerate(note.answers)
        for paragraph in (Paragraph(lead, 1, 0.7 * bool(at), marked=True), Paragraph(text))
    ]
    _add_words(deck.add(note.headline), "In words", answers, deck.body, 17 * deck.scale)
    for section in note.sections:
        for _, run in groupby(section.parts, lambda part: isinstance(part, Prose)):
            parts = list(run)
            _add_prose(deck, section.title, [part for part in parts if isinstance(part, Prose)])
            for part in parts:
                if isinstance(part, Figure):
                    _add_figure(deck, section.title, part)
                elif isinstance(part, Listing):
                    _add_table(deck, section.title, part)
    return deck.saved(note.title)


def _add_words(slide: Any, name: str, words: Sequence[Paragraph], box: Box, largest: float) -> None:
    kept, size = fitted(words, box, largest, 0.3 * largest)
    add_text(slide, name, kept, box, size)


def _add_prose(deck: Deck, title: str, parts: Sequence[Prose]) -> None:
    size, pages = 15 * deck.scale, list[list[Paragraph]]()
    for part in parts:
        for text in [part.text] if part.kind == "command" else textwrap.wrap(part.text, _LONGEST_PARAGRAPH):
            paragraph = Paragraph(text, 1, 0.7, marked=part.kind == "command")
            if not pages or height_of([*pages[-1], paragraph], deck.body.width, size) > deck.body.height:
                pages.append([])
            pages[-1].append(paragraph)
    for number, words in enumerate(pages, 1):
        _add_words(deck.add(title + _counted(number, len(pages))), "Text", words, deck.body, size)


def _counted(number: int, count: int) -> str:
    return f" ({number} of {count})" * (count > 1)


class _Frame:
    """An exhibit's finding, its number and caption, and its remarks, with the room that they leave."""

    def __init__(self, deck: Deck, section: str, part: Figure | Listing, more: Sequence[str] = ()) -> None:
        self._deck, self._part, self._section = deck, part, section
        body, scale = deck.body, deck.scale
        cautions = [each.text for each in part.table.notes] if isinstance(part, Listing) else []
        texts = filter(None, [" ".join([*more, *part.remarks]), " ".join(cautions)])
        most = body._replace(height=0.25 * body.height)
        self._foot, self._size = fitted(
            [Paragraph(text, 1, 0.3) for text in texts], most, 10.5 * scale, 6 * scale
        )
        self._below = height_of(self._foot, body.width, self._size)
        self.room = body._replace(top=body.top + 26 * scale, height=body.height - self._below - 30 * scale)

    def add(self, number: int, count: int, used: float = math.inf) -> Any:
        """The remarks follow the height that is `used` of the room."""
        deck, part, body = self._deck, self._part, self._deck.body
        slide = deck.add(part.finding or self._section)
        caption = [Paragraph(f"{part.label}. {part.caption}{_counted(number, count)}", marked=True)]
        _add_words(slide, "Caption", caption, body._replace(height=22 * deck.scale), 15 * deck.scale)
        if self._foot:
            top = min(body.bottom - self._below, self.room.top + used + 14 * deck.scale)
            foot = body._replace(top=top, height=self._below)
            add_text(slide, "Note", self._foot, foot, self._size)
        return slide


def _add_figure(deck: Deck, section: str, figure: Figure) -> None:
    frame, drawing = _Frame(deck, section, figure), drawing_of(figure.chart)
    size, room = round(11 * deck.scale), frame.room
    keys = [Paragraph(" ".join(f"WWW{name.replace(' ', 'i')}" for name, _ in drawing.keys))]
    above = height_of(keys, room.width, size) * bool(drawing.keys)
    count = math.ceil(len(drawing.panes) / _MOST_PANES)
    each = math.ceil(len(drawing.panes) / count)
    across = each if each < _MOST_PANES else 2
    width, height = room.width / across, (room.height - above) / math.ceil(each / across)
    for number in range(count):
        slide = frame.add(number + 1, count)
        if drawing.keys:
            add_legend(slide, drawing, room._replace(height=above), size)
        for at, pane in enumerate(drawing.panes[number * each : (number + 1) * each]):
            box = Box(
                room.left + at % across * width, room.top + above + at // across * height, width, height
            )
            add_pane(slide, pane, box, size - (each > 2), f"{figure.caption}. {figure.finding}.")


def _add_table(deck: Deck, section: str, listing: Listing) -> None:
    headers, *rows = listing.cells
    # The largest type that gives one slide; or else several slides, and last only the first rows.
    for size, most, more in (
        *((each, 1, []) for each in (15, 13, 11, 10)),
        (11, _MOST_SLIDES, []),
        (11, _MOST_SLIDES, [_CUT]),
    ):
        frame = _Frame(deck, section, listing, more)
        grid = Grid(frame.room, deck.scale, headers, rows[:_MOST_ROWS], listing.is_wordy, size)
        pages = list(islice(grid.pages(), most))
        if sum(map(len, pages)) == len(rows):
            break
    for number, page in enumerate(pages, 1):
        grid.add(frame.add(number, len(pages), grid.height(page)), listing.label, page)
