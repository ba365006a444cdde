"""The methods note as one HTML file, with no script, for the screen and for A4."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from trendlab.export.drawing import drawing_of
from trendlab.export.drawing_svg import legend, pictures
from trendlab.export.methods.document import Document, Figure, Listing, Part, Prose
from trendlab.export.report import html_document, written
from trendlab.export.svg import tag
from trendlab.figures.style import colour
from trendlab.tables.table import Cell

_STYLE = """
@page { @bottom-right { content: counter(page); font: 9pt sans-serif; color: #536070; } }
body { font-size: 10pt; }
header h1 { font-size: 21pt; line-height: 1.2; }
header > p { margin: 8pt 0; }
header h2 { margin: 14pt 0 0; font-size: 14.5pt; }
header dl { margin: 0; }
header dl div { margin: 9pt 0; }
header dt { font-size: 10.5pt; }
header dd { font-size: 10.5pt; }
nav { margin-top: 14pt; padding-top: 6pt; border-top: 1px solid var(--grid); columns: 2; font-size: 9pt;
  break-inside: avoid; }
nav a { display: block; text-decoration: none; }
section > h2 { margin: 20pt 0 4pt; font-size: 14pt; color: var(--accent); break-after: avoid; }
section > p { margin: 5pt 0; }
figure { margin: 10pt 0 12pt; }
figure.long { break-inside: auto; }
figcaption { display: block; margin: 0 0 4pt; font-size: 10pt; break-after: avoid; break-inside: avoid; }
figcaption b { display: block; }
.legend { display: flex; flex-wrap: wrap; gap: 1pt 11pt; font-size: 8.5pt; break-after: avoid; }
.legend span { display: inline-flex; align-items: center; gap: 4pt; }
.panes { display: flex; break-inside: avoid; }
.panes svg { flex: 0 0 calc(100% / var(--columns)); min-width: 0; font-size: 11px; fill: var(--muted); }
.pane { font-size: 12px; font-weight: 600; fill: var(--ink); }
figure .note { margin: 3pt 0 0; font-size: 8.5pt; break-before: avoid; }
th, td { overflow-wrap: normal; }
:is(th, td) > span { white-space: nowrap; }
small { display: block; font-size: 85%; font-weight: 400; color: var(--muted); }
.words :is(th, td) { text-align: left; overflow-wrap: break-word; }
.words small, .words td { overflow-wrap: anywhere; }
.words { table-layout: fixed; }
.words thead th:first-child { width: 24%; }
tbody th { min-width: 8em; }
tbody th:not(:has(.swatch)) small { display: inline; margin-left: 4pt; }
.wide { font-size: 7.5pt; }
.widest { font-size: 6.5pt; }
.wide :is(th, td) { padding-inline: 2pt; }
.wide thead th { font-size: 6.5pt; }
.widest thead th { font-size: 5.5pt; }
.swatch { display: inline-block; width: 0; margin-right: 4pt; border: 3pt solid; border-radius: 50%; }
.good { color: #00704f; }
.bad { color: #b3261e; }
pre { margin: 5pt 0; padding: 7pt; border: 1px solid var(--grid); font-size: 9pt; white-space: pre-wrap; }
section:last-child { break-inside: avoid; }
pre span { display: inline-block; }
@media print { header { break-after: page; } header + section > h2 { margin-top: 0; } }
@media screen { .scroll { overflow-x: auto; } }
@media screen and (max-width: 560px) { .panes { display: block; } }
"""
# With more rows, or rows of panes, than these, an exhibit may run on to the next printed page.
_MOST_ROWS, _MOST_PANE_ROWS = 14, 2
# In letters. A longer name may take two lines.
_LONGEST_NAME = 18


def page(note: Document) -> bytes:
    links = (tag("a", each.title, href=f"#section-{at}") for at, each in enumerate(note.sections, 1))
    header = tag(
        "header",
        tag("h1", note.title),
        tag("p", note.subject, class_="note"),
        tag("p", note.paragraph) if note.paragraph else None,
        tag("h2", note.headline),
        tag("dl", *(tag("div", tag("dt", lead), tag("dd", text)) for lead, text in note.answers)),
        tag("nav", *links, aria_label="Contents"),
    )
    sections = (
        tag("section", tag("h2", each.title), *map(_part, each.parts), id=f"section-{at}")
        for at, each in enumerate(note.sections, 1)
    )
    return html_document(note.title, map(written, [header, *sections]), _STYLE)


def _part(part: Part) -> Element:
    if isinstance(part, Prose):
        if part.kind != "command":
            return tag("p", part.text, class_=part.kind)
        # A line must not break at a flag's hyphen.
        words = re.split("( )", part.text)
        return tag("pre", *(tag("span", each) if "-" in each else each for each in words))
    body, long = _chart(part) if isinstance(part, Figure) else _table(part)
    cautions = part.table.notes if isinstance(part, Listing) else ()
    return tag(
        "figure",
        tag("figcaption", tag("b", f"{part.label}. {part.caption}"), part.finding and f"{part.finding}."),
        *body,
        tag("p", " ".join(part.remarks), class_="note") if part.remarks else None,
        *(tag("p", each.text, class_="note caution") for each in cautions),
        id=part.label.lower().replace(" ", "-"),
        class_="long" * long,
        data_name=part.name,
    )


def _chart(figure: Figure) -> tuple[list[Element | None], bool]:
    drawing = drawing_of(figure.chart)
    panes, across = list(pictures(drawing, figure.finding)), drawing.columns
    rows = [
        tag("div", *panes[at : at + across], class_="panes", style=f"--columns:{across}")
        for at in range(0, len(panes), across)
    ]
    return [legend(drawing), *rows], len(rows) > _MOST_PANE_ROWS


def _table(listing: Listing) -> tuple[list[Element | None], bool]:
    headers, *rows = listing.cells
    head = tag("thead", tag("tr", *(tag("th", *_cell(each), scope="col") for each in headers)))
    body = (
        tag(
            "tr",
            tag("th", *_cell(first, unbroken=len(first.text) <= _LONGEST_NAME), scope="row"),
            *(tag("td", *_cell(each, unbroken=not listing.is_wordy)) for each in rest),
        )
        for first, *rest in rows
    )
    style = (
        "words"
        if listing.is_wordy
        else "wide" * (len(headers) > 8) + " widest" * (len(headers) > 11 and listing.name == "by-age")
    )
    table = tag("div", tag("table", head, tag("tbody", *body), class_=style), class_="scroll")
    return [table], len(rows) > _MOST_ROWS or (listing.is_wordy and len(rows) > 4)


def _cell(cell: Cell, unbroken: bool = False) -> list[Element | str | None]:
    text = "≈ " * cell.by_chance + cell.text
    content: Element | str = tag("b", text, class_=cell.tone) if cell.bold else text
    swatch = tag("i", class_="swatch", style=f"color:{colour(cell.slot)}") if cell.slot else None
    return [
        *([tag("span", swatch, content)] if unbroken else [swatch, content]),
        tag("small", cell.detail) if cell.detail else None,
    ]
