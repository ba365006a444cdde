"""An Excel workbook of estimates, vintages, turns, weights and scores."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from filters.analysis.measures import MEASURES
from filters.analysis.turn_history import turn_history
from filters.errors import TrendlabError
from trendlab.engine.cards import Run
from trendlab.engine.judging import Judging, board_of, rule_of
from trendlab.engine.notes import notes_of
from trendlab.engine.workings import Workings
from trendlab.export.sheets import Sheet, written
from trendlab.figures.turns import KINDS
from trendlab.release import VERSION

Rows: TypeAlias = Iterator[Sequence[Any]]
#: Larger sheets are slow to open. What is left out to keep to this is said on the first sheet.
MOST_SHEET_CELLS = 400_000


def workbook(study: Workings) -> bytes:
    cuts: list[str] = []
    sheets = {"Estimates": _estimates(study), "Scores": Sheet(list(_scores(study)))}
    sheets |= {"Turns": _latest_turns(study, cuts), "Weights": _weights(study, cuts)}
    sheets |= {f"Vintages {run.slot}": _vintages(run, cuts) for run in study.runs}
    return written({"About": Sheet(list(_about(study, cuts))), **sheets})


def _about(study: Workings, cuts: Sequence[str]) -> Rows:
    steps = (
        f"{key}={' '.join(value) if isinstance(value, tuple) else value}"
        for key, value in study.whole_preparation.steps.items()
    )
    yield ["Trendlab", VERSION]
    yield ["Series", study.subject.title]
    yield ["Source", study.subject.dataset.source]
    yield ["Units of the estimates", study.units]
    yield ["Preparation", ", ".join(steps) or "None"]
    yield from (["Note", note.text] for note in notes_of(study))
    yield ["Turning points", rule_of(study).description]
    for run in study.runs:
        yield [run.label, run.method.spec, f"Sheet 'Vintages {run.slot}': a row a date, a column a vintage"]
    yield from (["Left out", f"{cut} A sheet holds {MOST_SHEET_CELLS:,} cells at most."] for cut in cuts)


def _estimates(study: Workings) -> Sheet:
    names = [f"{run.label}{part}" for run in study.runs for part in ("", ", first estimate")]
    lines = [line for run in study.runs for line in (run.vintages.latest, run.vintages.first)]
    series = study.series
    return Sheet([["Date", "Value", *names]], series.dates.tolist(), np.column_stack([series.values, *lines]))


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


def _latest_turns(study: Workings, cuts: list[str]) -> Sheet:
    rows: list[Sequence[Any]] = [["Filter", "Date", "Kind", "First vintage", "Last vintage", "Fate"]]
    for run in study.runs:
        turns, room = list(_turns(study, run)), (MOST_SHEET_CELLS // len(rows[0]) - 1) // len(study.runs)
        if len(turns) > room:
            cuts.append(f"Sheet 'Turns' has the latest {room:,} of {len(turns):,} rows for {run.label}.")
        rows += turns[-room:]
    return Sheet(rows)


def _turns(study: Workings, run: Run) -> Rows:
    dates = study.series.dates
    found = turn_history(run.vintages, rule_of(study)).runs()
    days = (dates[part].tolist() for part in (found.positions, found.since, found.until))
    for day, since, until, kind, fate in zip(*days, found.kinds.tolist(), found.fates.tolist(), strict=True):
        yield [run.label, day, KINDS[kind], since, until, fate]


def _weights(study: Workings, cuts: list[str]) -> Sheet:
    """The first and the final filter always; those between them, and their far lags, if there is room."""
    heading, data = ["Filter", "Future points known", "Lag", "Weight"], study.filter_input
    labels: list[str] = []
    blocks = []
    for run in study.runs:
        room, reach = (MOST_SHEET_CELLS // len(heading) - 1) // len(study.runs), run.method.reach(data)
        final = run.method.weights(reach, data)
        width, ends = len(final.lags) if final else len(data), min(reach, run.vintages.settling)
        qs = [*range(min(ends, max(room // width - 1, 1))), reach]
        found = {
            q: each for q, each in zip(qs, run.method.weights_for(qs, data), strict=True) if each is not None
        }
        for q, weights in found.items():
            nearest = np.sort(np.abs(weights.lags).argsort(kind="stable")[: room // len(qs)])
            blocks.append(
                np.column_stack([np.full(len(nearest), q), weights.lags[nearest], weights.values[nearest]])
            )
            labels += [run.label] * len(nearest)
        if found and len(qs) <= ends:
            missing = f"{len(qs) - 1:,} to {ends - 1:,} future points known"
            cuts.append(f"Sheet 'Weights' lacks the end filters of {run.label} with {missing}.")
        if any(len(each.lags) > room // len(qs) for each in found.values()):
            cuts.append(f"Sheet 'Weights' has only the nearest {room // len(qs):,} lags of {run.label}.")
    return Sheet([heading], labels, np.vstack(blocks) if blocks else None)


def _vintages(run: Run, cuts: list[str]) -> Sheet:
    vintages, dates = run.vintages, run.vintages.series.dates
    kept = max(MOST_SHEET_CELLS // (len(dates) + 1) - 1, 1)
    if kept < len(vintages):
        cuts.append(f"Sheet 'Vintages {run.slot}' has the latest {kept:,} of {len(vintages):,} vintages.")
    return Sheet([["Date", *dates[vintages.ends[-kept:]].tolist()]], dates.tolist(), vintages.rows[-kept:].T)
