"""An Excel workbook of estimates, vintages, turns, weights and scores."""

from __future__ import annotations

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any, TypeAlias

import numpy as np

from filters.analysis.measures import MEASURES
from filters.analysis.turn_history import turn_history
from filters.errors import TrendlabError
from trendlab.engine.cards import Run
from trendlab.engine.judging import Judging, board_of, rule_of
from trendlab.engine.notes import notes_of
from trendlab.engine.workings import Workings
from trendlab.figures.turns import KINDS
from trendlab.release import VERSION
from trendlab.settings.presentation import TITLE

Rows: TypeAlias = Iterator[Sequence[Any]]
#: Larger sheets take minutes to write and to open, so they keep only their latest vintages or first weights.
MOST_SHEET_CELLS = 400_000


def workbook(study: Workings) -> bytes:
    import xlsxwriter

    sheets = {"About": _about(study), "Estimates": _estimates(study), "Scores": _scores(study)}
    sheets |= {"Turns": _turns(study), "Weights": _weights(study)}
    sheets |= {f"Vintages {run.slot}": _vintages(run) for run in study.runs}
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        bold, day = {"bold": True}, {"num_format": "yyyy-mm-dd", "align": "left"}
        styles = [book.add_format(style) for style in ({}, day, bold, bold | day)]
        for name, rows in sheets.items():
            _write(book.add_worksheet(name), rows, styles)
    return output.getvalue()


def _write(sheet: Any, rows: Iterable[Sequence[Any]], styles: list[Any]) -> None:
    """Text is always written as text, so nothing becomes a formula or a link."""
    sheet.freeze_panes(1, 1)
    for row, cells in enumerate(rows):
        if not row:
            sheet.set_column(0, len(cells) - 1, 22)
        for column, cell in enumerate(cells):
            if isinstance(cell, float | int):
                if math.isfinite(cell):
                    sheet.write_number(row, column, cell)
            elif isinstance(cell, date) and cell.year > 1900:
                sheet.write_datetime(row, column, cell, styles[1 if row else 3])
            else:
                # Excel has no dates before 1900.
                sheet.write_string(row, column, str(cell), styles[0 if row else 2])


def _about(study: Workings) -> Rows:
    yield ["Trendlab", VERSION]
    yield ["Series", study[TITLE] or study.series.name]
    yield ["Source", study.subject.dataset.source]
    yield ["Units of the estimates", study.units]
    yield [
        "Preparation",
        ", ".join(f"{key}={value}" for key, value in vars(study.preparation).items() if value) or "None",
    ]
    yield from (["Note", note.text] for note in notes_of(study))
    yield ["Turning points", rule_of(study).description]
    for run in study.runs:
        yield [run.label, run.method.spec, f"Sheet 'Vintages {run.slot}': a row a date, a column a vintage"]


def _estimates(study: Workings) -> Rows:
    yield [
        "Date",
        "Value",
        *(f"{run.label}{part}" for run in study.runs for part in ("", ", first estimate")),
    ]
    columns = [line.tolist() for run in study.runs for line in (run.vintages.latest, run.vintages.first)]
    yield from zip(study.series.dates.tolist(), study.series.values.tolist(), *columns, strict=True)


def _scores(study: Workings) -> Rows:
    try:
        board = board_of(Judging.of(study))
    except TrendlabError as error:
        yield [str(error)]
        return
    yield ["Measure", "Unit", *board.labels, "Meaning"]
    yield ["Rank", "", *board.ranks.tolist()]
    for measure in MEASURES:
        yield [measure.title, measure.unit_for(study.series), *board[measure.key].tolist(), measure.help]
    yield ["Dates scored", "", *study.series.dates[board.positions[[0, -1]]].tolist()]


def _turns(study: Workings) -> Rows:
    yield ["Filter", "Date", "Kind", "First vintage", "Last vintage", "Fate"]
    dates = study.series.dates
    for run in study.runs:
        found = turn_history(run.vintages, rule_of(study)).runs()
        days = (dates[part].tolist() for part in (found.positions, found.since, found.until))
        for day, since, until, kind, fate in zip(
            *days, found.kinds.tolist(), found.fates.tolist(), strict=True
        ):
            yield [run.label, day, KINDS[kind], since, until, fate]


def _weights(study: Workings) -> Rows:
    yield ["Filter", "Future points known", "Lag", "Weight"]
    data = study.filter_input
    for run in study.runs:
        reach = run.method.reach(data)
        room = MOST_SHEET_CELLS // 4 // len(study.runs) // len(data)
        qs = [*range(min(reach, run.vintages.settling, max(room, 12))), reach]
        for q, weights in zip(qs, run.method.weights_for(qs, data), strict=True):
            if weights is not None:
                yield from (
                    [run.label, q, *pair]
                    for pair in zip(weights.lags.tolist(), weights.values.tolist(), strict=True)
                )


def _vintages(run: Run) -> Rows:
    vintages = run.vintages
    kept = max(MOST_SHEET_CELLS // len(vintages.series), 1)
    dates = vintages.series.dates
    yield ["Date", *dates[vintages.ends[-kept:]].tolist()]
    for day, estimates in zip(dates.tolist(), np.transpose(vintages.rows[-kept:]).tolist(), strict=True):
        yield [day, *estimates]
