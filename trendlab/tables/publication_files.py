"""The publication table as a file: the long table in CSV, or a workbook that is ready to issue."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from filters.errors import TrendlabError
from filters.series import ADJECTIVES
from trendlab.batch.tables import csv_bytes
from trendlab.release import VERSION
from trendlab.releases.publication import PROVISIONAL, Publication
from trendlab.study.caption import caption, credit
from trendlab.study.combination_notes import recipe
from trendlab.study.notes import QUIET, data_notes, method_notes
from trendlab.tables.publication import FLAGS, Issue
from trendlab.text.csv_rows import csv_rows
from trendlab.text.words import counted, sentence

_KINDS = (".csv", ".xlsx")
# Excel's limits: a series takes two columns.
_MOST_SERIES, _LONGEST_TEXT = 8191, 32_767
_HEADING_ROW = 2
_SHEETS = {
    "estimate": ("Estimates", "Estimates"),
    "change": ("Changes", "Change in the estimate on the period before"),
    "value": ("Figures", "The figures that were filtered"),
}


def kind_of(path: str | os.PathLike[str]) -> str:
    if (kind := Path(path).suffix.lower()) not in _KINDS:
        raise TrendlabError(
            f"The table cannot be written as '{Path(path).name[:80]}'. End the name in .csv or .xlsx.",
            "bad-option",
        )
    return kind


def published(issue: Issue, kind: str) -> bytes:
    return csv_bytes(csv_rows(issue.frame)) if kind == ".csv" else _Workbook(issue).content()


class _Workbook:
    """Text is always written as text, so that no name becomes a formula, a number or a link."""

    def __init__(self, issue: Issue) -> None:
        import xlsxwriter

        self._issue, self._output = issue, io.BytesIO()
        self._book = xlsxwriter.Workbook(self._output, {"in_memory": True})
        self._book.set_properties({"author": "Trendlab"})
        self._formats: dict[str, Any] = {}

    def content(self) -> bytes:
        groups: dict[object, list[Publication]] = {}
        for each in self._issue.series:
            groups.setdefault(each.study.series.calendar, []).append(each)
        if max(map(len, groups.values())) > _MOST_SERIES:
            raise TrendlabError(
                f"A sheet holds {_MOST_SERIES:,} series at most. Write a .csv, or choose fewer.", "too-large"
            )
        for column, (name, subject) in _SHEETS.items():
            for number, series in enumerate(groups.values(), 1):
                kind = f" {number}, {ADJECTIVES[series[0].study.series.frequency]}" * (len(groups) > 1)
                self._across(f"{name}{kind}"[:31], subject, series, column)
        self._ranges()
        self._notes()
        self._book.close()
        return self._output.getvalue()

    def _style(self, **properties: object) -> Any:
        if (key := repr(properties)) not in self._formats:
            self._formats[key] = self._book.add_format(properties)
        return self._formats[key]

    def _figures(self, places: int) -> Any:
        return self._style(num_format="#,##0" + f".{'0' * places}" * bool(places))

    def _sheet(self, name: str, subject: str, headings: Sequence[str], left: int = 1) -> Any:
        """With its title and headings. The first `left` columns hold text."""
        sheet = self._book.add_worksheet(name)
        sheet.hide_gridlines(2)
        title = self._issue.title or "Trend and cycle estimates"
        sheet.write_string(0, 0, title[:_LONGEST_TEXT], self._style(bold=True, font_size=13))
        sheet.write_string(1, 0, subject, self._style(font_color="#555555"))
        for column, text in enumerate(headings):
            align = "left" if column < left else "right"
            style = self._style(bold=True, bottom=1, text_wrap=True, valign="bottom", align=align)
            sheet.write_string(_HEADING_ROW, column, text[:_LONGEST_TEXT], style)
        sheet.freeze_panes(_HEADING_ROW + 1, 1)
        sheet.repeat_rows(_HEADING_ROW)
        sheet.repeat_columns(0)
        return sheet

    def _across(self, name: str, subject: str, series: Sequence[Publication], column: str) -> None:
        """Dates down and series across. Beside each estimate stands its flag."""
        flagged = column == "estimate"
        step = 2 if flagged else 1
        headings = [text for each in series for text in (each.name or "Series", "Flag")[:step]]
        sheet = self._sheet(name, subject + "; p: provisional, r: revised" * flagged, ["Period", *headings])
        dates = np.unique(np.concatenate([each.study.series.dates for each in series]))
        label = series[0].study.series.calendar.label
        sheet.set_column(0, 0, 13)
        for row, date in enumerate(dates, _HEADING_ROW + 1):
            sheet.write_string(row, 0, label(date))
        for number, each in enumerate(series):
            place, style = 1 + step * number, self._figures(each.decimals)
            sheet.set_column(place, place, 16)
            rows = (np.searchsorted(dates, each.study.series.dates) + _HEADING_ROW + 1).tolist()
            for row, value in zip(rows, each.shown(each.frame[column].to_numpy()).tolist(), strict=True):
                if value == value:
                    sheet.write_number(row, place, value, style)
            if flagged:
                sheet.set_column(place + 1, place + 1, 5)
                for row, flag in zip(rows, each.frame["status"].tolist(), strict=True):
                    if flag:
                        sheet.write_string(row, place + 1, flag, self._style(italic=True))

    def _ranges(self) -> None:
        subject = (
            f"The {self._issue.series[0].level:.0%} range in which each provisional estimate should settle"
        )
        sheet = self._sheet("Ranges", subject, ["Series", "Period", "Estimate", "Lower", "Upper"], 2)
        sheet.set_column(0, 0, 36)
        sheet.set_column(1, 4, 14)
        row = _HEADING_ROW
        for each in self._issue.series:
            figures = each.frame[["estimate", "lower", "upper"]].to_numpy()
            for at in np.flatnonzero(np.isfinite(figures).all(axis=1)).tolist():
                row += 1
                sheet.write_string(row, 0, each.name[:_LONGEST_TEXT])
                sheet.write_string(row, 1, each.study.series.label(at))
                sheet.write_row(row, 2, each.shown(figures[at]).tolist(), self._figures(each.decimals))

    def _notes(self) -> None:
        """What holds for every series is said once."""
        issue = self._issue
        sheet = self._sheet(
            "Notes", "The method, the source and the cautions", ["Topic", "Series", "Note"], 3
        )
        for column, width in enumerate((14, 28, 100)):
            sheet.set_column(column, column, width)
        holders: dict[tuple[str, str], list[str]] = {}
        for each in issue.series:
            for told in dict.fromkeys(_told(each)):
                holders.setdefault(told, []).append(each.name)
        topics = list(dict.fromkeys(topic for topic, _ in holders))
        rows = [
            (topic, "All" if len(names) == len(issue.series) else ", ".join(names), text)
            for (topic, text), names in sorted(holders.items(), key=lambda each: topics.index(each[0][0]))
        ]
        rows += [("Left out", "", note.text) for note in issue.left_out]
        rows += [
            ("Flags", "All", FLAGS),
            (
                "Rounding",
                "All",
                "Changes are worked out before rounding, so they may differ from the estimates'.",
            ),
            ("Software", "All", f"Trendlab {VERSION}"),
        ]
        for row, cells in enumerate(rows, _HEADING_ROW + 1):
            for column, text in enumerate(cells):
                sheet.write_string(
                    row, column, text[:_LONGEST_TEXT], self._style(text_wrap=True, valign="top")
                )


def _told(found: Publication) -> Iterator[tuple[str, str]]:
    """One series' notes, each under its topic."""
    study, method, series = found.study, found.method, found.study.series
    logs = " It is applied to the logarithms." * study.preparation.log
    yield "Method", f"The {study.question} by {method.full_label} ({method.spec}). {method.summary}{logs}"
    if study.dataset.combination:
        yield "Method", recipe(study)
    if count := int((found.frame["status"] == PROVISIONAL).sum()):
        yield "Method", f"The estimates are provisional for the last {counted(count, series.unit)}."
    source = credit(study).rstrip(".")
    if steps := caption(study).note.removeprefix(f"Source: {source}.").strip():
        yield "Preparation", steps
    yield "Source", source or study.prepared.dataset.source or "Not stated"
    if study.units != "Value":
        yield "Units", sentence(study.units)
    for note in (*study.dataset.notes, *data_notes(study), *method_notes(study, method), *found.notes):
        if not (study.dataset.combination and note.text == recipe(study)):
            yield "Method" if note.code in QUIET else "Caution", note.text
