"""Any pane of a drawing as PowerPoint's own chart, with its numbers behind it."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE, MSO_THEME_COLOR
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from trendlab.export.drawing import Drawing, Mark, Pane, rgba
from trendlab.export.office import PALE, POINTS, STROKED, Scale, plain_bars, series_of, symbol_of
from trendlab.export.slides.text import Box, Paragraph, add_text, clean, fitted, write
from trendlab.figures.style import DATA
from trendlab.text.spreadsheet import spreadsheet_text

#: The greys, as shares of the theme's ink, so that they suit a dark slide too.
_GREYS = {"ink": 1.0, "muted": 0.7, "data": 0.45, "grid": 0.12, "haze": 0.12}
_GLYPHS = {"circle": "●○", "square": "■□", "diamond": "◆◇", "triangle": "▲△", "x": "××", "plus": "++"}
_GLYPHS |= {"star": "**", "dash": "▬▬"}
_SIDES = {"above": "ABOVE", "below": "BELOW", "start": "RIGHT", "end": "LEFT", "middle": "CENTER"}


def add_legend(slide: Any, drawing: Drawing, box: Box, size: float) -> None:
    """One line of text for all the panes."""
    add_text(slide, "Legend", [Paragraph("")], box, size)
    paragraph = slide.shapes[-1].text_frame.paragraphs[0]
    for name, marks in drawing.keys:
        for mark in marks:
            run = paragraph.add_run()
            run.text, run.font.size = _glyph(mark), Pt(size)
            _paint(run.font.color, DATA if mark.kind == "boxes" else mark.border or mark.colour, 1)
        run = paragraph.add_run()
        run.text, run.font.size = f" {clean(name)}".replace(" ", "\u00a0") + "     ", Pt(size)


def add_pane(slide: Any, pane: Pane, box: Box, size: float, description: str) -> None:
    if bars := plain_bars(pane):
        shape = _bar_chart(slide, pane, bars, box, size)
    else:
        shape = _scatter_chart(slide, pane, box, size)
    shape.name, chart = clean(pane.title) or "Chart", shape.chart
    shape.element.xpath(".//p:cNvPr")[0].set("descr", clean(description))
    chart.has_legend, chart.has_title, chart.font.size = False, bool(pane.title), Pt(size)
    chart.font.color.theme_color = MSO_THEME_COLOR.TEXT_1
    if pane.title:
        write(chart.chart_title.text_frame, [Paragraph(clean(pane.title))], size + 1)


def _bar_chart(slide: Any, pane: Pane, bars: list[tuple[str, float, str]], box: Box, size: float) -> Any:
    data: Any = CategoryChartData(number_format="0")  # type: ignore[no-untyped-call]
    data.categories = [spreadsheet_text(clean(name)) for name, _, _ in bars]
    data.add_series(spreadsheet_text(clean(pane.x.title)), [length for _, length, _ in bars])
    shape = slide.shapes.add_chart(XL_CHART_TYPE.BAR_CLUSTERED, *box.lengths, data)
    chart = shape.chart
    for point, (_, _, shade) in zip(chart.plots[0].series[0].points, bars, strict=True):
        point.format.fill.solid()
        _paint(point.format.fill.fore_color, shade, 1)
    chart.plots[0].has_data_labels, chart.plots[0].gap_width = True, 60
    chart.plots[0].data_labels.show_value = True
    chart.category_axis.reverse_order = pane.y.start > pane.y.stop
    _axis(chart.value_axis, Scale.of(pane.x, 8), box.width, size, True, chart.category_axis.reverse_order)
    return shape


def _scatter_chart(slide: Any, pane: Pane, box: Box, size: float) -> Any:
    labels = max((len(text) for _, text in pane.y.ticks()), default=0)
    left = min(size * (0.55 * labels + 1.4 + 1.8 * bool(pane.y.title)), box.width / 2)
    top, below = size * (1.6 + 1.4 * bool(pane.title)), size * (2.2 + 1.8 * bool(pane.x.title))
    plot = Box(left, top, box.width - left - 2.5 * size, box.height - top - below)
    x, y = (
        Scale.of(pane.x, int(plot.width // (4.5 * size))),
        Scale.of(pane.y, max(int(plot.height // (2.5 * size)), 3)),
    )
    marks = list(series_of(pane, x, y, plot.width / POINTS, plot.height / POINTS))
    data: Any = XyChartData()  # type: ignore[no-untyped-call]
    for mark in marks:
        series = data.add_series(spreadsheet_text(clean(mark.name)) or ("Labels" if mark.texts else "Guide"))
        for across, up in zip(x.numbers(mark.x).tolist(), y.numbers(mark.y).tolist(), strict=True):
            # A gap is a point without a height.
            series.add_data_point(*((across, up) if math.isfinite(across + up) else (x.ends[0], None)))
        # LibreOffice drops the series before any that is longer.
        for _ in range(max(len(each.x) for each in marks) - len(mark.x) if mark is marks[0] else 0):
            series.add_data_point(x.ends[0], None)
    if not marks:
        data.add_series("Nothing to draw").add_data_point(x.ends[0], None)
    shape = slide.shapes.add_chart(XL_CHART_TYPE.XY_SCATTER_LINES_NO_MARKERS, *box.lengths, data)
    chart = shape.chart
    for mark, series in zip(marks, chart.plots[0].series, strict=False):
        _style(series, mark, size)
    _axis(chart.category_axis, x, plot.width, size, False, y.is_reversed)
    _axis(chart.value_axis, y, plot.height + below, size, True, x.is_reversed)
    shares = zip("xywh", np.divide(plot, [box.width, box.height] * 2), strict=True)
    place = "".join(f'<c:{name} val="{share:.4f}"/>' for name, share in shares)
    modes = '<c:layoutTarget val="inner"/><c:xMode val="edge"/><c:yMode val="edge"/>'
    (area,) = chart.element.xpath(".//c:plotArea")
    for old in area.xpath("c:layout"):
        area.remove(old)
    area.insert(
        0, parse_xml(f"<c:layout {nsdecls('c')}><c:manualLayout>{modes}{place}</c:manualLayout></c:layout>")
    )
    return shape


def _style(series: Any, mark: Mark, size: float) -> None:
    series.marker.style = XL_MARKER_STYLE.NONE
    if mark.kind == "line":
        _stroke(series.format.line, mark.colour, POINTS * mark.size, mark.opacity)
        series.format.line._ln.set("cap", "flat")
        if mark.style:
            series.format.line.dash_style = MSO_LINE.SQUARE_DOT
        return
    series.format.line.fill.background()
    if mark.kind == "points":
        (name, filled), marker = symbol_of(mark), series.marker
        marker.style, marker.size = (
            getattr(XL_MARKER_STYLE, name.upper()),
            min(max(round(0.85 * mark.size), 2), 72),
        )
        _stroke(marker.format.line, mark.border or mark.colour, 1)
        if name in STROKED:
            marker.format.fill.background()
        else:
            marker.format.fill.solid()
            _paint(marker.format.fill.fore_color, mark.border or mark.colour, mark.opacity)
            if not filled:
                marker.format.fill.fore_color.brightness = PALE
        return
    for at in np.flatnonzero(np.isfinite(mark.x + mark.y)).tolist():
        label = series.points[at].data_label
        write(
            label.text_frame,
            [Paragraph(clean(each)) for each in mark.texts[at].split("\n")],
            size * mark.size / 12,
        )
        for paragraph in label.text_frame.paragraphs:
            _paint(paragraph.runs[0].font.color, mark.colour, 1)
        label.text_frame.word_wrap = False
        label.position = getattr(XL_LABEL_POSITION, _SIDES[mark.style.split()[-1]])
    for shown in series._element.xpath("c:dLbls/c:showVal | c:dLbls/c:showSerName | c:dLbls/c:showCatName"):
        shown.set("val", "0")


def _axis(axis: Any, scale: Scale, room: float, size: float, ruled: bool, at_far_end: bool) -> None:
    """`at_far_end` is for an axis that crosses a reversed one."""
    axis.minimum_scale, axis.maximum_scale = scale.ends
    axis.major_unit, axis.reverse_order = scale.major, scale.is_reversed
    axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = scale.format, False
    if scale.axis.kind == "log":
        axis._element.xpath("c:scaling")[0].insert(0, parse_xml(f'<c:logBase {nsdecls("c")} val="10"/>'))
    axis._element.xpath("c:crosses")[0].set("val", "max" if at_far_end else "min")
    named = scale.has_own_labels
    if named:
        axis.major_tick_mark = XL_TICK_MARK.NONE
    axis.has_major_gridlines = ruled and not named
    if axis.has_major_gridlines:
        _stroke(axis.major_gridlines.format.line, "var(--grid)", 0.5)
    _stroke(axis.format.line, DATA, 0.75, scale.axis.kind != "hidden")
    if scale.axis.title:
        title = axis.axis_title.text_frame
        write(title, *fitted([Paragraph(scale.axis.title)], Box(0, 0, room, 1.3 * size), size, 0.7 * size))
        title.paragraphs[0].runs[0].font.bold = False


def _stroke(line: Any, colour: str, width: float, opacity: float = 1) -> None:
    line.width = Pt(min(width, 1584))
    _paint(line.color, colour, opacity)


def _paint(target: Any, colour: str, opacity: float) -> None:
    """The first six filters take the theme's accents."""
    name, (digits, alpha) = colour[6:-1], rgba(colour)
    if name in _GREYS:
        target.theme_color, alpha = MSO_THEME_COLOR.TEXT_1, _GREYS[name]
    elif name == "paper":
        target.theme_color = MSO_THEME_COLOR.BACKGROUND_1
    elif found := re.fullmatch(r"(slot|tint)-([1-6])", name):
        target.theme_color = getattr(MSO_THEME_COLOR, f"ACCENT_{found[2]}")
    else:
        target.rgb = RGBColor(*bytes.fromhex(digits))  # type: ignore[no-untyped-call]
    if alpha * opacity < 1:
        target._color._xClr.append(
            parse_xml(f'<a:alpha {nsdecls("a")} val="{round(100_000 * alpha * opacity)}"/>')
        )


def _glyph(mark: Mark) -> str:
    if mark.kind == "points":
        name, filled = symbol_of(mark)
        return _GLYPHS[name][not filled]
    return "▭" if mark.kind == "boxes" else "▬▬" if mark.size > 4 else "╍╍" if mark.style else "━━"
