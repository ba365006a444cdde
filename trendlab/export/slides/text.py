"""Text that fits its box. No font is at hand to measure, so letters are taken to be on the wide side."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.text import MSO_AUTO_SIZE
from pptx.util import Emu, Pt

# In ems.
_LETTER, _CAPITAL, _WIDE, _LINE = 0.56, 0.75, 1.05, 1.22
_UNWRITABLE = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]+")


class Box(NamedTuple):
    """In points."""

    left: float
    top: float
    width: float
    height: float

    @classmethod
    def of(cls, shape: Any) -> Box:
        return cls(*(Emu(each or 0).pt for each in (shape.left, shape.top, shape.width, shape.height)))

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def lengths(self) -> list[Any]:
        return [Pt(each) for each in self]


@dataclass(frozen=True)
class Paragraph:
    text: str
    #: Its type, and the space above it, as shares of the box's size of type.
    scale: float = 1.0
    above: float = 0.0
    #: Bold, in the theme's first accent.
    marked: bool = False


def clean(text: str) -> str:
    """On one line, and without what XML cannot hold."""
    return _UNWRITABLE.sub(" ", text)


def height_of(paragraphs: Sequence[Paragraph], width: float, size: float) -> float:
    return size * sum(
        each.above
        + _LINE * each.scale * _lines(each.text, width / (size * each.scale * (1 + 0.1 * each.marked)))
        for each in paragraphs
    )


def fitted(
    paragraphs: Sequence[Paragraph], box: Box, largest: float, smallest: float
) -> tuple[list[Paragraph], float]:
    """The largest type that fits. If the smallest does not, the longest paragraph loses its end."""
    kept, size = [replace(each, text=clean(each.text)) for each in paragraphs], math.floor(2 * largest) / 2
    while height_of(kept, box.width, size) > box.height:
        at = max(range(len(kept)), key=lambda index: len(kept[index].text))
        if size - 0.5 >= smallest:
            size -= 0.5
        elif len(text := kept[at].text) > 12:
            kept[at] = replace(kept[at], text=text[: int(0.93 * len(text)) - 1].rstrip() + "…")
        else:
            break
    return kept, size


def write(frame: Any, paragraphs: Sequence[Paragraph], size: float) -> None:
    """Fonts and colours are left to the theme."""
    for index, each in enumerate(paragraphs):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        if each.above:
            paragraph.space_before = Pt(each.above * size)
        run = paragraph.add_run()
        run.text, run.font.size = each.text, Pt(max(round(2 * size * each.scale) / 2, 1))
        if each.marked:
            run.font.bold, run.font.color.theme_color = True, MSO_THEME_COLOR.ACCENT_1


def add_text(slide: Any, name: str, paragraphs: Sequence[Paragraph], box: Box, size: float) -> None:
    shape = slide.shapes.add_textbox(*box.lengths)
    shape.name, frame = name, shape.text_frame
    frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    write(frame, paragraphs, size)


def _lines(text: str, room: float) -> int:
    lines, used = 1, 0.0
    for word in text.split():
        width = _LETTER * len(word) if word.isascii() and word.islower() else sum(map(_width, word))
        if used and used + width > room:
            lines, used = lines + 1, 0.0
        more, used = divmod(used + width, max(room, 1))
        lines, used = lines + int(more), used + _LETTER * 0.6
    return lines


def _width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "MW@%":
        return _WIDE
    return _CAPITAL if letter.isupper() else _LETTER
