"""The brief as one HTML file. It holds no script and asks for nothing, so it opens anywhere."""

from __future__ import annotations

from xml.etree.ElementTree import Element, tostring

import numpy as np

from trendlab.brief.frames import Frame
from trendlab.brief.sentences import LEADS
from trendlab.engine.workings import Workings
from trendlab.export.annex import annex
from trendlab.export.svg import date_ticks, line_chart, tag
from trendlab.figures.plain import VARIABLES
from trendlab.figures.style import FONT
from trendlab.settings.presentation import ANNEX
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
.annex {{ margin-top: 36pt; break-before: page; }}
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
@media print {{ body {{ padding: 0; }} .annex {{ margin-top: 0; }} }}
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def report(study: Workings) -> bytes:
    """The date that is on screen, with the annex if the settings ask for it."""
    briefing = Briefing(study)
    frame, title = briefing.on_screen(), briefing.texts["title"]
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        # Without an icon of its own, a browser asks the server for one.
        tag("link", rel="icon", href="data:,"),
        tag("style", _STYLE),
    )
    told = [
        tag("div", tag("dt", lead), tag("dd", text))
        for lead, text in zip(LEADS, frame.sentences, strict=False)
    ]
    main = tag(
        "main",
        tag("h1", title),
        tag("h2", frame.headline),
        _chart(briefing, frame),
        tag("dl", *told),
        tag("p", briefing.footnote(past=frame.end < len(study.series) - 1), class_="note"),
        annex(study, briefing.run) if study[ANNEX] and briefing.run else None,
    )
    page = tostring(tag("html", head, tag("body", main), lang="en-GB"), "unicode", method="html")
    return f"<!DOCTYPE html>\n{page}\n".encode(errors="replace")


def _chart(briefing: Briefing, frame: Frame) -> Element:
    figure, series = briefing.chart(frame, 720).figure, briefing.study.series.head(frame.end + 1)
    shown = len(figure["data"][0]["x"])
    days = series.dates[-shown:].astype(np.float64)
    return line_chart(figure, days, date_ticks(series, shown), frame.headline)
