"""The brief's chart as PowerPoint's own. Its workbook holds dates and numbers, and no text of the user's."""

from __future__ import annotations

import html
import math
from typing import Any

import numpy as np
from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_MARKER_STYLE, XL_TICK_LABEL_POSITION
from pptx.enum.dml import MSO_LINE, MSO_THEME_COLOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.opc.package import Part
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from filters.series import Floats
from trendlab.brief.frames import DASHED, DATA, LOWER, SOLID, UPPER
from trendlab.export.pack import Told
from trendlab.export.slides.text import Box, Paragraph, clean, fitted, write
from trendlab.export.svg import value_ticks
from trendlab.figures.brief import brief_traces

_CENTRE = -1
_INK, _ACCENT = MSO_THEME_COLOR.TEXT_1, MSO_THEME_COLOR.ACCENT_1
#: Width in points, dashes, colour, and how opaque.
_STROKES: dict[int, tuple[float, Any, Any, float]] = {
    _CENTRE: (1, None, _INK, 0.7),
    DATA: (1.25, None, _INK, 0.45),
    SOLID: (4, None, _ACCENT, 1),
    DASHED: (4, MSO_LINE.SQUARE_DOT, _ACCENT, 1),
    UPPER: (1.25, None, _ACCENT, 0.55),
    LOWER: (1.25, None, _ACCENT, 0.55),
}


def add_chart(slide: Any, told: Told, box: Box, size: float) -> None:
    briefing, frame, series = told.briefing, told.frame, told.briefing.study.series
    shown = min(briefing.shown, frame.edge + 1)
    names = {
        row: html.unescape(each["name"]) for row, each in brief_traces(series, briefing.question).items()
    }
    lines = {row: frame.lines[row, -shown:] for row in _STROKES if row in names}
    if briefing.centre is not None:
        lines[_CENTRE], names[_CENTRE] = np.full(shown, briefing.centre), "Long-run level"
    lines = {row: values for row, values in lines.items() if np.isfinite(values).any()}
    data: Any = CategoryChartData()  # type: ignore[no-untyped-call]
    data.categories = [series.label(at) for at in range(frame.edge + 1 - shown, frame.edge + 1)]
    for row, values in lines.items():
        name = "Likely range" if row == UPPER else names[row]
        data.add_series(name, [value if math.isfinite(value) else None for value in values.tolist()])
    shape = slide.shapes.add_chart(XL_CHART_TYPE.LINE, *box.lengths, data)
    shape.name, chart = "Chart", shape.chart
    shape.element.xpath(".//p:cNvPr")[0].set("descr", clean(f"{told.title}. {frame.headline}."))
    chart.has_title, chart.font.size, chart.font.color.theme_color = False, Pt(size), _INK
    for row, each in zip(lines, chart.plots[0].series, strict=True):
        _stroke(each.format.line, *_STROKES[row])
        each.smooth, each.marker.style = False, XL_MARKER_STYLE.NONE
    _legend(chart, [at for at, row in enumerate(lines) if row == LOWER])
    _date_axis(
        chart.category_axis, math.ceil(shown * (len(series.label(-1)) + 3) * 0.6 * size / (0.85 * box.width))
    )
    _value_axis(chart.value_axis, np.concatenate(list(lines.values())))
    if briefing.units:
        title = chart.value_axis.axis_title.text_frame
        write(
            title,
            *fitted([Paragraph(briefing.units)], Box(0, 0, 0.7 * box.height, 2.5 * size), size, 0.8 * size),
        )
        title.paragraphs[0].runs[0].font.bold = False
    _put_away(slide, shape)


def _stroke(line: Any, width: float, dashes: Any, shade: Any, opacity: float) -> None:
    """See-through and not paler, so that it suits a dark slide too."""
    line.color.theme_color, line.width = shade, Pt(width)
    if dashes:
        line.dash_style = dashes
    if opacity < 1:
        alpha = parse_xml(f'<a:alpha {nsdecls("a")} val="{round(100_000 * opacity)}"/>')
        line._ln.xpath("a:solidFill/a:schemeClr")[0].append(alpha)


def _legend(chart: Any, without: list[int]) -> None:
    chart.has_legend = True
    chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.BOTTOM, False
    for at in without:
        entry = f'<c:legendEntry {nsdecls("c")}><c:idx val="{at}"/><c:delete val="1"/></c:legendEntry>'
        chart.element.xpath(".//c:legendPos")[0].addnext(parse_xml(entry))


def _date_axis(axis: Any, every: int) -> None:
    axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    _stroke(axis.format.line, 0.75, None, _INK, 0.3)
    (last,) = axis._element.xpath("c:noMultiLvlLbl")
    for name in ("tickLblSkip", "tickMarkSkip"):
        last.addprevious(parse_xml(f'<c:{name} {nsdecls("c")} val="{max(every, 1)}"/>'))
    axis._element.xpath("c:crosses")[0].set("val", "min")


def _value_axis(axis: Any, values: Floats) -> None:
    """Left alone, PowerPoint starts many an axis at zero."""
    ticks = value_ticks(float(np.nanmin(values)), float(np.nanmax(values)))
    (low, label), (second, _), (high, _) = ticks[0], ticks[1], ticks[-1]
    axis.minimum_scale, axis.maximum_scale, axis.major_unit = low, high, second - low
    places = len(label.partition(".")[2])
    plain = not any("e" in text for _, text in ticks)
    axis.tick_labels.number_format = f"#,##0{'.' * bool(places)}{'0' * places}" if plain else "General"
    axis.tick_labels.number_format_is_linked = False
    axis.format.line.fill.background()
    _stroke(axis.major_gridlines.format.line, 0.5, None, _INK, 0.12)


def _put_away(slide: Any, shape: Any) -> None:
    """Keep the finished chart as bytes. Its tree is far larger, which tells in a pack of thousands."""
    chart = shape.chart_part
    plain = Part(chart.partname, chart.content_type, chart.package, chart.blob)
    plain.relate_to(chart.chart_workbook.xlsx_part, RELATIONSHIP_TYPE.PACKAGE)
    slide.part.rels.pop(shape.element.chart_rId)
    shape.element.chart.rId = slide.part.relate_to(plain, RELATIONSHIP_TYPE.CHART)
