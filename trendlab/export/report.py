"""A brief, or a pack of them, as one HTML file. It holds no script and asks for nothing."""

from __future__ import annotations

from collections.abc import Iterable
from xml.etree.ElementTree import Element, tostring

import numpy as np

from trendlab.brief.frames import Frame
from trendlab.export.annex import annex
from trendlab.export.pack import HEADINGS, OVERVIEW_NOTE, Pack, Told
from trendlab.export.svg import date_ticks, line_chart, tag
from trendlab.figures.plain import VARIABLES
from trendlab.figures.style import FONT
from trendlab.settings.presentation import ANNEX
from trendlab.study.analysis import Analysis
from trendlab.views.briefing import Briefing

_STYLE = f"""
:root {{ {VARIABLES} color-scheme: light; }}
@page {{ size: A4; margin: 18mm; }}
body {{ max-width: 174mm; margin: 0 auto; padding: 28px 16px; font: 11pt/1.4 {FONT}; color: var(--ink);
  background: #fff; overflow-wrap: anywhere; }}
h1, h2, h3, p, figure, dd {{ margin: 0; }}
h1 {{ font-size: 14pt; color: var(--accent); }}
h2 {{ margin: 2pt 0 14pt; font-size: 20pt; line-height: 1.2; }}
h3 {{ margin: 14pt 0 3pt; font-size: 11.5pt; break-after: avoid; }}
figure > svg {{ display: block; width: 100%; font-size: 12.5px; fill: var(--muted); }}
figcaption {{ display: flex; flex-wrap: wrap; gap: 2pt 13pt; margin: 6pt 0 8pt; font-size: 9pt; }}
figcaption span {{ display: inline-flex; align-items: center; gap: 5pt; }}
dl div {{ margin: 11pt 0; padding-left: 9pt; border-left: 3px solid var(--tint-1); }}
dt {{ font-size: 9.5pt; font-weight: 600; color: var(--accent); }}
dd {{ font-size: 12.5pt; }}
.note {{ margin: 4pt 0; font-size: 9pt; color: var(--muted); }}
.caution {{ padding-left: 9pt; border-left: 3px solid var(--muted); color: var(--ink); }}
.annex {{ margin-top: 36pt; break-before: page; }}
.annex h3 {{ margin-top: 8pt; }}
.annex .note {{ margin: 2pt 0; font-size: 8pt; line-height: 1.25; }}
.annex :is(th, td) {{ padding-block: 1pt; }}
.annex h2 {{ margin-bottom: 0; font-size: 16pt; }}
.annex section, figure, tr, dl div {{ break-inside: avoid; }}
table {{ width: 100%; border-collapse: collapse; font-size: 9pt; font-variant-numeric: tabular-nums; }}
th, td {{ padding: 2pt 4pt; text-align: right; vertical-align: top; border-bottom: 1px solid var(--grid); }}
th {{ font-weight: 600; overflow-wrap: break-word; }}
thead th {{ vertical-align: bottom; font-size: 8pt; line-height: 1.2; color: var(--muted); }}
td {{ overflow-wrap: normal; }}
.words td {{ overflow-wrap: anywhere; }}
th:first-child, .words td {{ text-align: left; }}
th:first-child {{ padding-left: 0; }}
article + article {{ margin-top: 48pt; break-before: page; content-visibility: auto;
  contain-intrinsic-size: auto 900px; }}
.overview {{ table-layout: fixed; }}
.overview :is(th, td) {{ text-align: left; }}
.overview thead th:nth-child(even) {{ width: 12%; }}
.overview thead th:first-child {{ width: 26%; }}
.overview thead th:last-child {{ width: 22%; }}
.overview tbody th {{ font-weight: 400; overflow-wrap: anywhere; }}
a {{ color: var(--accent); }}
@media print {{ body {{ padding: 0; }} .annex, article + article {{ margin-top: 0; }} }}
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def report(study: Analysis) -> bytes:
    """The date that is on screen, with the annex if the settings ask for it."""
    return html_document(study.prepared.title, [written(_page(Told.of(study)))])


def html_pack(pack: Pack) -> bytes:
    """An overview, then a page for each series. Each is kept only as its text."""
    pages = [written(_page(told, id=f"series-{number}")) for number, told in pack.tellings()]
    rows = [
        tag(
            "tr",
            tag(
                "th",
                tag("a", row.title, href=f"#series-{row.number}") if row.number else row.title,
                scope="row",
            ),
            *(tag("td", cell) for cell in row.cells),
        )
        for row in pack.overview
    ]
    head = tag("thead", tag("tr", *(tag("th", cell, scope="col") for cell in HEADINGS)))
    table = tag("table", head, tag("tbody", *rows), class_="words overview")
    parts = tag("h1", pack.title), tag("h2", pack.headline), table, tag("p", OVERVIEW_NOTE, class_="note")
    return html_document(pack.title, [written(tag("article", *parts)), *pages])


def html_document(title: str, articles: Iterable[bytes], style: str = "") -> bytes:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="generator", content="Trendlab"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        # Without an icon of its own, a browser asks the server for one.
        tag("link", rel="icon", href="data:,"),
        tag("style", _STYLE + style),
    )
    start = b'<!DOCTYPE html>\n<html lang="en-GB">', written(head), b"<body><main>"
    return b"".join([*start, *articles, b"</main></body></html>\n"])


def written(element: Element) -> bytes:
    return tostring(element, "unicode", method="html").encode(errors="replace")


def _page(told: Told, **attributes: str) -> Element:
    briefing, frame, study = told.briefing, told.frame, told.briefing.study
    return tag(
        "article",
        tag("h1", told.title),
        tag("h2", frame.headline),
        _chart(briefing, frame),
        tag("dl", *(tag("div", tag("dt", lead), tag("dd", text)) for lead, text in told.story)),
        *(tag("p", text, class_="note caution") for text in told.cautions),
        tag("p", told.footnote, class_="note"),
        annex(study, briefing.run) if study[ANNEX] and briefing.run else None,
        **attributes,
    )


def _chart(briefing: Briefing, frame: Frame) -> Element:
    figure, series = briefing.chart(frame, 720).figure, briefing.study.series.head(frame.end + 1)
    shown = len(figure["data"][0]["x"])
    days = series.dates[-shown:].astype(np.float64)
    return line_chart(figure, days, date_ticks(series, shown), frame.headline)
