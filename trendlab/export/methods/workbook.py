"""The methods note as a workbook: the words, then a sheet of unrounded numbers for each table and chart."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from trendlab.export.drawing import Axis, Mark, Pane, drawing_of, rgba
from trendlab.export.methods.document import Document, Figure, Listing, Prose
from trendlab.export.office import PALE, POINTS, STROKED, Scale, plain_bars, series_of, symbol_of
from trendlab.figures.plain import PALETTE
from trendlab.figures.style import colour
from trendlab.study.workspace import SLOTS
from trendlab.text.csv_rows import csv_rows

_A4, _TEXT_WIDTH, _LINE = 9, 85, 15
#: The row of a table's column names. Above it stand its caption and its finding.
HEADER_ROW = 3
# A chart's sheet has so many columns of this many pixels under its pictures, and its numbers to their right.
_COLUMNS, _COLUMN, _ROW = 12, 82, 20
_SIDES = {"above": "above", "below": "below", "start": "right", "end": "left", "middle": "center"}
_COLOURS = dict(
    zip(
        map(colour, SLOTS),
        ("blue", "red", "green", "pink", "gold", "light blue", "purple", "brown"),
        strict=True,
    )
)
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": PALETTE["accent"]},
    "lead": {"bold": True, "font_color": PALETTE["accent"]},
    "text": {},
    "cell": {"align": "left", "indent": 1},
    "heading": {"bold": True, "bottom": 1, "valign": "bottom", "align": "left", "indent": 1},
    "figures heading": {"bold": True, "bottom": 1, "valign": "bottom", "align": "right"},
    "small": {"num_format": "0.00E+00"},
    "truth": {"num_format": '"Yes";;"No"', "align": "right"},
    "day": {"num_format": "yyyy-mm-dd"},
    "number": {"num_format": "#,##0.000"},
    "count": {"num_format": "#,##0"},
}


def workbook(note: Document) -> bytes:
    import xlsxwriter

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"author": "Trendlab", "title": note.title})
        writer = _Writer(book)
        writer.words(note)
        for part in note.exhibits():
            writer.figure(part) if isinstance(part, Figure) else writer.table(part)
    return output.getvalue()


def sheet_name(part: Figure | Listing) -> str:
    return f"{part.label} {part.name or part.caption.removeprefix('The ')}"[:31]


class _Writer:
    """Text is always written as text, so nothing becomes a formula or a link."""

    def __init__(self, book: Any) -> None:
        self._book = book
        wrapped = {"text_wrap": True, "valign": "top"}
        self._styles = {name: book.add_format(wrapped | style) for name, style in _STYLES.items()}

    def words(self, note: Document) -> None:
        sheet = self._sheet("Note")
        sheet.set_portrait()
        widths = [_TEXT_WIDTH / 2] * 2
        sheet.set_column(0, 1, widths[0])
        lines = [
            (note.title, "title"),
            (note.subject, "text"),
            (note.paragraph, "text"),
            (note.headline, "title"),
        ]
        lines += [line for lead, text in note.answers for line in ((lead, "lead"), (text, "text"))]
        row = self._lines(sheet, 0, lines, widths)
        for section in note.sections:
            row = self._lines(sheet, row + 1, [(section.title, "lead")], widths)
            for part in section.parts:
                if isinstance(part, Prose):
                    row = self._lines(sheet, row, [(part.text, "text")], widths)
                else:
                    link = f"internal:'{sheet_name(part)}'!A1"
                    sheet.write_url(row, 0, link, string=f"{part.label}. {part.caption}"[:250])
                    row += 1

    def table(self, listing: Listing) -> None:
        sheet, (header, *rows) = self._sheet(sheet_name(listing)), csv_rows(listing.table.frame)
        texts = [
            [each for each in column if isinstance(each, str)] for column in zip(header, *rows, strict=True)
        ]
        widths = [min(max([9, len(head), *map(len, cells)]) + 3, 48) for head, *cells in map(list, texts)]
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        whole = [
            all(not isinstance(each, float) or not each % 1 > 0 for each in part)
            for part in zip(header, *rows, strict=True)
        ]
        for at, cells in enumerate([header, *rows], HEADER_ROW):
            lines = (
                len(each) / (width - 2)
                for each, width in zip(cells, widths, strict=True)
                if isinstance(each, str)
            )
            sheet.set_row(at, min(_LINE * math.ceil(max([1, *lines])) + 3, 400))
            for column, cell in enumerate(cells):
                heading = "heading" if texts[column][1:] else "figures heading"
                self._cell(sheet, at, column, cell, heading if at == HEADER_ROW else "cell", whole[column])
        spanned = [*widths, *[9] * _COLUMNS]
        spanned = spanned[: int(np.searchsorted(np.cumsum(spanned), _TEXT_WIDTH)) + 1]
        self._heading(sheet, listing, spanned)
        remarks = [*listing.remarks, *(each.text for each in listing.table.notes)]
        marks = "could_be_chance" in header
        remarks += ["Here could_be_chance names the columns that the printed note marks with ≈."] * marks
        self._lines(sheet, HEADER_ROW + len(rows) + 2, [(each, "text") for each in remarks], spanned)
        sheet.freeze_panes(HEADER_ROW + 1, 0)

        sheet.repeat_columns(0)
        sheet.fit_to_pages(math.ceil(sum(widths) / 260), 0)

    def figure(self, figure: Figure) -> None:
        sheet, drawing = self._sheet(sheet_name(figure)), drawing_of(figure.chart)
        sheet.set_column_pixels(0, _COLUMNS - 1, _COLUMN)
        widths = [_COLUMN / 7] * _COLUMNS
        self._heading(sheet, figure, widths)

        # Excel's legend holds only the series of one chart that have an entry's very name.
        named = {mark.name for pane in drawing.panes[:1] * (len(drawing.panes) == 1) for mark in pane.marks}
        key = "; ".join(
            f"{name}: {_look(marks[-1])}" for name, marks in drawing.keys if marks and name not in named
        )
        notes = [*figure.remarks, *[f"{key}."] * bool(key)]
        top = self._lines(sheet, 2, [(" ".join(notes), "text")], widths) + 1
        width, column = _COLUMNS * _COLUMN // drawing.columns, _COLUMNS + 1
        rows = max(14 if len(drawing.panes) > 2 else 21, *map(_rows_needed, drawing.panes))
        for at, pane in enumerate(drawing.panes):
            keyed = [name for name, _ in drawing.keys] * (len(drawing.panes) == 1)
            chart, column = self._chart(sheet, pane, column, width, rows * _ROW, keyed)
            down, across = divmod(at, drawing.columns)
            sheet.insert_chart(
                top + rows * down, 0, chart, {"x_offset": across * width, "description": figure.finding}
            )
        sheet.print_area(0, 0, top + rows * math.ceil(len(drawing.panes) / drawing.columns), _COLUMNS - 1)
        sheet.fit_to_pages(1, 1)
        if len(drawing.panes) > 2 * drawing.columns:
            sheet.set_portrait()

    def _chart(
        self, sheet: Any, pane: Pane, column: int, width: int, height: int, keyed: list[str]
    ) -> tuple[Any, int]:
        """The chart, and the next free column after its numbers."""
        x, y = Scale.of(pane.x, width // 90), Scale.of(pane.y, height // 50)
        left = 48 + 7 * max((len(text) for _, text in pane.y.ticks()), default=0)
        top, below = 16 + 24 * bool(pane.title), 32 + 24 * bool(pane.x.title) + 44 * bool(keyed)
        plot = left, top, width - left - 30, height - top - below
        if bars := plain_bars(pane):
            names, lengths, shades = zip(*bars, strict=True)
            chart = self._book.add_chart({"type": "bar"})
            places = [
                self._column(sheet, column + at, *each)
                for at, each in enumerate([("Filter", names), (pane.x.title, lengths)])
            ]
            points = [{"fill": {"color": f"#{rgba(each)[0]}"}} for each in shades]
            chart.add_series({"categories": places[0], "values": places[1], "points": points, "gap": 60})
            chart.set_x_axis(_axis(x, True, False))
            chart.set_y_axis({"reverse": y.is_reversed, "crossing": "max" if y.is_reversed else "min"})
            column, hidden = column + 2, [0]
        else:
            chart, hidden, last = self._book.add_chart({"type": "scatter", "subtype": "straight"}), [], None
            marks = list(series_of(pane, x, y, plot[2], plot[3]))
            edges = [each for each in pane.marks if each.kind == "line" and not each.size and each.name]
            for at, mark in enumerate(
                [*marks, *edges] or [Mark("line", np.zeros(1), np.full(1, np.nan), "")]
            ):
                if last is None or not np.array_equal(last, mark.x, equal_nan=True):
                    title = pane.x.title or ("Date" if pane.x.kind == "date" else "x")
                    across = self._column(sheet, column + 1, title, x.numbers(mark.x).tolist(), x)
                    column, last = column + 2, mark.x
                name = mark.name or ("Labels" if mark.texts else "Guide")
                title = name if pane.title in name else f"{pane.title}: {name}"
                up = self._column(sheet, column, title, y.numbers(mark.y).tolist(), y)
                named = {"name": [sheet.name, 0, column], "categories": across, "values": up}
                chart.add_series(named | _series_style(mark))
                hidden += [at] * (name not in keyed)
                column, keyed = column + 1, [each for each in keyed if each != name]
            chart.set_x_axis(_axis(x, False, x.is_reversed))
            chart.set_y_axis(_axis(y, True, y.is_reversed))
            shares = np.divide(plot, [width, height] * 2).tolist()
            chart.set_plotarea({"layout": dict(zip(("x", "y", "width", "height"), shares, strict=True))})
        chart.set_size({"width": width, "height": height})
        chart.set_title(
            {"name": _words(pane.title), "name_font": {"size": 11}} if pane.title else {"none": True}
        )
        shown = len(hidden) < len(chart.series)
        chart.set_legend({"position": "bottom", "delete_series": hidden} if shown else {"none": True})
        return chart, column + 1

    def _column(
        self, sheet: Any, column: int, title: str, values: Sequence[Any], scale: Scale | None = None
    ) -> list[Any]:
        """Writes it, and gives its place."""
        sheet.set_column(column, column, 14)
        sheet.write_string(0, column, title, self._styles["heading"])
        dated = self._styles["day"] if scale and "y" in scale.format else None
        for row, value in enumerate(values, 1):
            if isinstance(value, str):
                sheet.write_string(row, column, value)
            elif math.isfinite(value):
                sheet.write_number(row, column, value, dated)
        return [sheet.name, 1, column, len(values), column]

    def _sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P")
        return sheet

    def _heading(self, sheet: Any, part: Figure | Listing, widths: Sequence[float]) -> None:
        lines = [(f"{part.label}. {part.caption}", "title"), (part.finding and f"{part.finding}.", "text")]
        self._lines(sheet, 0, lines, widths)

    def _lines(self, sheet: Any, row: int, lines: Sequence[tuple[str, str]], widths: Sequence[float]) -> int:
        """Paragraphs across columns of these widths, a row each. Gives the next free row."""
        for text, style in (each for each in lines if each[0]):
            large = 1.4 if style == "title" else 1
            sheet.set_row(row, min(large * _LINE * math.ceil(large * len(text) / sum(widths)) + 3, 409))
            if len(widths) > 1:
                sheet.merge_range(row, 0, row, len(widths) - 1, "", self._styles[style])
            sheet.write_string(row, 0, text, self._styles[style])
            row += 1
        return row

    def _cell(self, sheet: Any, row: int, column: int, cell: Any, style: str, whole: bool) -> None:
        if isinstance(cell, bool):
            sheet.write_boolean(row, column, cell, self._styles["truth"])
        elif isinstance(cell, float | int):
            if math.isfinite(cell):
                small = 0 < abs(cell) < 0.005
                sheet.write_number(
                    row, column, cell, self._styles["count" if whole else "small" if small else "number"]
                )
        elif isinstance(cell, date) and cell.year > 1900:
            sheet.write_datetime(row, column, cell, self._styles["day"])
        elif cell is not None:
            sheet.write_string(row, column, str(cell), self._styles[style])


def _rows_needed(pane: Pane) -> int:
    """For a name in each row of the chart, or for rows that are laid out in pixels."""
    return 6 + (round(pane.height / _ROW) if pane.y.kind == "hidden" else len(pane.y.given))


def _words(text: str) -> str:
    """The library takes a chart's text for a formula if it looks like one."""
    return re.sub(r"^=|!", lambda found: {"=": " =", "!": "ǃ"}[found[0]], text)


def _look(mark: Mark) -> str:
    if mark.kind == "points":
        name, solid = symbol_of(mark)
        return name if solid else f"pale {name}"
    if mark.colour in _COLOURS:
        return _COLOURS[mark.colour]
    return (
        "band" if mark.kind == "boxes" else f"{'dashed ' if mark.style else 'thick ' * (mark.size > 4)}line"
    )


def _axis(scale: Scale, ruled: bool, crossed_at_far_end: bool) -> dict[str, Any]:
    axis: Axis = scale.axis
    named = scale.has_own_labels
    return {
        **dict(zip(("min", "max"), scale.ends, strict=True)),
        "major_unit": scale.major,
        "reverse": scale.is_reversed,
        "log_base": 10 if axis.kind == "log" else None,
        "num_format": scale.format,
        "crossing": "max" if crossed_at_far_end else "min",
        "name": _words(axis.title) or None,
        "name_font": {"bold": False},
        "line": {"color": PALETTE["data"]},
        "major_gridlines": {"visible": ruled and not named, "line": {"color": PALETTE["grid"]}},
        **({"major_tick_mark": "none"} if named else {}),
    }


def _series_style(mark: Mark) -> dict[str, Any]:
    digits, alpha = rgba(mark.colour)
    paint = {"color": f"#{digits}", "transparency": round(100 - 100 * alpha * mark.opacity)}
    if mark.kind == "line" and mark.size:
        dashes = "square_dot" if mark.style else "solid"
        return {"line": {**paint, "width": POINTS * mark.size, "dash_type": dashes}}
    style: dict[str, Any] = {"line": {"none": True}}
    if mark.kind == "points":
        name, filled = symbol_of(mark)
        own = bytes.fromhex(rgba(mark.border or mark.colour)[0])
        inside = own if filled else bytes(round(each + PALE * (255 - each)) for each in own)
        fill = {"none": True} if name in STROKED else {"color": f"#{inside.hex()}"}
        look = {"border": {"color": f"#{own.hex()}"}, "fill": fill}
        style["marker"] = {
            "type": name.replace("dash", "long_dash"),
            "size": max(round(0.8 * mark.size), 2),
            **look,
        }
    elif mark.kind == "text":
        labels = [{"value": _words(text)} if text else {"delete": True} for text in mark.texts]
        place = _SIDES[mark.style.split()[-1]]
        style["data_labels"] = {
            "value": True,
            "custom": labels,
            "position": place,
            "font": {"size": 0.8 * mark.size, "color": paint["color"]},
        }
    return style
