"""An empty presentation, our own or the house's, and the room that its slides leave for content."""

from __future__ import annotations

import io
import itertools
import os
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pptx
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.opc.packuri import PackURI
from pptx.util import Emu, Pt

from filters.errors import TrendlabError
from trendlab.export.slides.text import Box, Paragraph, add_text, clean, fitted, write
from trendlab.figures.plain import PALETTE

_TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
_BODIES = (PP_PLACEHOLDER.BODY, PP_PLACEHOLDER.OBJECT)
_FOOTERS = (PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.DATE, PP_PLACEHOLDER.SLIDE_NUMBER)
_WIDTH, _HEIGHT = 960, 540
_OWN_TITLE, _OWN_BODY = Box(33, 18, 894, 62), Box(40, 82, 880, 440)
# A text box's own margins, in points.
_INSET = 7.2
_MOST_BYTES = 500_000_000
_TYPES = "[Content_Types].xml"


class Deck:
    """A template gives its size, fonts, colours and artwork. Its own slides are left out."""

    def __init__(self, template: str | os.PathLike[str] | None = None) -> None:
        self._deck: Any = _own() if template is None else _opened(template)
        slide = Box(
            0, 0, Emu(self._deck.slide_width or 0).pt or 720, Emu(self._deck.slide_height or 0).pt or 540
        )
        self._layout = min(_layouts(self._deck), key=_unfitness)
        #: Type grows with the slide.
        self.scale = min(slide.height / _HEIGHT, slide.width / 800)
        title = next((Box.of(each) for each in _of(self._layout, _TITLES)), None)
        # A cover's title, in the middle of the slide, leaves no room under it.
        self._has_title = title is not None and title.height > 0 and title.bottom < 0.35 * slide.height
        usual = Box(0.04 * slide.width, 0.04 * slide.height, 0.92 * slide.width, 0.12 * slide.height)
        self._title = title if title and self._has_title else usual
        self.body = _room(self._layout, self._title, slide)
        _number_parts(self._deck.part.package)

    def add(self, headline: str) -> Any:
        """A slide that has only its title."""
        slide, box = self._deck.slides.add_slide(self._layout), self._title
        title = slide.shapes.title if self._has_title else None
        for shape in list(slide.placeholders):
            if title is None or shape.shape_id != title.shape_id:
                shape.element.getparent().remove(shape.element)
        # Titles are often bold.
        inner = Box(box.left + _INSET, box.top, (box.width - 2 * _INSET) / 1.2, box.height - _INSET)
        words, size = fitted([Paragraph(headline)], inner, 28 * self.scale, 11 * self.scale)
        if title is None:
            add_text(slide, "Title", words, box, size)
        else:
            write(title.text_frame, words, size)
        return slide

    def saved(self, title: str, to_front: int = 0) -> bytes:
        """The last `to_front` slides are put first."""
        order = self._deck.slides.element
        for place, entry in enumerate(list(order)[len(order) - to_front :]):
            order.insert(place, entry)
        about = self._deck.core_properties
        about.title, about.last_modified_by, about.comments = clean(title)[:255], "", ""
        output = io.BytesIO()
        self._deck.save(output)
        return output.getvalue()


def _own() -> Any:
    """The library's plain presentation, made wide and given our colours."""
    deck: Any = pptx.Presentation()
    stretch, master = Pt(_WIDTH) / deck.slide_width, deck.slide_master
    deck.slide_width, deck.slide_height, deck.core_properties.author = Pt(_WIDTH), Pt(_HEIGHT), ""
    deck.element.sldSz.attrib.pop("type", None)
    for part in (master, *master.slide_layouts):
        for shape in part.placeholders:
            if shape.element.xpath("p:spPr/a:xfrm"):
                shape.left, shape.width = int(shape.left * stretch), int(shape.width * stretch)
    for shape in master.placeholders:
        kind = shape.placeholder_format.type
        if kind in _FOOTERS:
            shape.top, shape.height = Pt(_OWN_BODY.bottom), Pt(_HEIGHT - _OWN_BODY.bottom)
        else:
            shape.left, shape.top, shape.width, shape.height = (
                _OWN_TITLE if kind in _TITLES else _OWN_BODY
            ).lengths
            shape.text_frame.vertical_anchor = MSO_ANCHOR.BOTTOM if kind in _TITLES else MSO_ANCHOR.TOP
    (style,) = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    style.set("algn", "l")
    style[-1].attrib.update({"b": "1", "sz": "2800"})
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    for slot, accent in enumerate((b"4F81BD", b"C0504D", b"9BBB59", b"8064A2", b"4BACC6", b"F79646"), 1):
        theme.blob = theme.blob.replace(accent, PALETTE[f"slot-{slot}"][1:].upper().encode())
    return deck


def _opened(template: str | os.PathLike[str]) -> Any:
    name = Path(template).name[:80]
    try:
        deck: Any = pptx.Presentation(_as_presentation(template))
        usable = bool(list(_layouts(deck)))
    except OSError as error:
        raise TrendlabError(
            f"The template '{name}' cannot be read. {error.strerror}. Check its path.", "bad-template"
        ) from None
    # The libraries raise errors of many kinds for a file that is not what they expect.
    except Exception:
        usable = False
    if not usable:
        raise TrendlabError(
            f"The template '{name}' is not a PowerPoint file that can be used. Save it from PowerPoint as "
            ".pptx or .potx, without a password, and try again.",
            "bad-template",
        )
    for entry in list(order := deck.slides.element):
        order.remove(entry)
        deck.part.rels.pop(entry.rId)
    # Sections and custom shows would point to the slides that have gone.
    for stale in deck.element.xpath("p:custShowLst | p:extLst/p:ext[*[local-name()='sectionLst']]"):
        stale.getparent().remove(stale)
    _unlink_slides(deck.part.package)
    return deck


def _unlink_slides(package: Any) -> None:
    """A master's or a layout's link to one of the template's slides would keep that slide in the file."""
    for part in list(package.iter_parts()):
        for key in [key for key, link in part.rels.items() if link.reltype == RELATIONSHIP_TYPE.SLIDE]:
            part.rels.pop(key)
            for node in part._element.xpath(f'//*[@r:id="{key}"]') if hasattr(part, "_element") else ():
                node.getparent().remove(node)


def _as_presentation(template: str | os.PathLike[str]) -> io.BytesIO:
    """A .potx differs from a .pptx only in the type that it declares."""
    output = io.BytesIO()
    with zipfile.ZipFile(template) as given, zipfile.ZipFile(output, "w") as made:
        if sum(
            each.file_size for each in given.infolist()
        ) > _MOST_BYTES or b"macroEnabled.main" in given.read(_TYPES):
            raise ValueError(template)
        for name in given.namelist():
            content = given.read(name)
            made.writestr(
                name, content.replace(b".template.main", b".presentation.main") if name == _TYPES else content
            )
    return output


def _layouts(deck: Any) -> Iterator[Any]:
    return (layout for master in deck.slide_masters for layout in master.slide_layouts)


def _of(part: Any, kinds: tuple[PP_PLACEHOLDER, ...]) -> list[Any]:
    return [shape for shape in part.placeholders if shape.placeholder_format.type in kinds]


def _unfitness(layout: Any) -> tuple[bool, bool, int]:
    """Least for a layout with an ordinary title and nothing else."""
    titles = _of(layout, _TITLES[:1])
    others = len(layout.placeholders) - len(titles) - len(_of(layout, _FOOTERS))
    return not titles, layout.element.get("type") != "titleOnly", others


def _room(layout: Any, title: Box, slide: Box) -> Box:
    """Where the house puts a slide's body, less whatever its title, footers and artwork take of that."""
    master = layout.slide_master
    bodies = (Box.of(each) for part in (layout, master) for each in _of(part, _BODIES))
    usual = Box(
        title.left, title.bottom, max(title.width, 0.8 * slide.width), 0.95 * slide.height - title.bottom
    )
    body = next(
        (each for each in bodies if each.width * each.height > 0.4 * slide.width * slide.height), usual
    )
    top, bottom = max(body.top, title.bottom), body.bottom
    left, right = body.left, min(body.left + body.width, slide.width)
    artwork = [each for part in (layout, master) for each in part.shapes if not each.is_placeholder]
    for box in map(Box.of, [*artwork, *_of(layout, _FOOTERS)]):
        if box.left < right and box.left + box.width > left:
            bottom = min(bottom, box.top) if box.top > 0.8 * slide.height else bottom
            top = max(top, box.bottom) if box.bottom < 0.3 * slide.height else top
    indent = _INSET * (abs(left - title.left) < 2)
    return Box(left + indent, top + 2, right - left - 2 * indent, bottom - top - 4)


def _number_parts(package: Any) -> None:
    """The library names each new part by walking all the others, which takes minutes for a large pack."""
    taken, numbers = {part.partname for part in package.iter_parts()}, itertools.count(1)

    def next_partname(pattern: str) -> PackURI:
        return next(name for number in numbers if (name := PackURI(pattern % number)) not in taken)

    package.next_partname = next_partname
