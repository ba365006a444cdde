"""An Excel workbook of estimates, vintages, turns, weights and scores."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from filters.analysis.scoring.measures import MEASURES
from filters.errors import TrendlabError
from trendlab.export.replays import Replay, replays
from trendlab.export.sheets import Sheet, written
from trendlab.figures.turns import KINDS
from trendlab.release import VERSION
from trendlab.settings.economics import AGAINST
from trendlab.study.analysis import Analysis, finished
from trendlab.study.evaluation import Evaluation, rule_of
from trendlab.study.notes import notes_of
from trendlab.study.ranges import outgrows
from trendlab.study.scores import Scores
from trendlab.tables.scores import scoreboard_table

Rows: TypeAlias = Iterator[Sequence[Any]]
#: Larger sheets are slow to open. What is left out to keep to this is said on the first sheet.
MOST_SHEET_CELLS = 400_000


def workbook(study: Analysis) -> bytes:
    runs = replays(study)
    cuts: list[str] = []
    sheets = {"Estimates": _estimates(study, runs), "Scores": Sheet(list(_scores(study, runs)))}
    sheets |= {"Turns": _latest_turns(study, runs, cuts), "Weights": _weights(study, runs, cuts)}
    sheets |= {f"Vintages {run.slot}": _vintages(study, run, cuts) for run in runs}
    return written({"About": Sheet(list(_about(study, runs, cuts))), **sheets})


def _about(study: Analysis, runs: Sequence[Replay], cuts: Sequence[str]) -> Rows:
    steps = (
        f"{key}={' '.join(value) if isinstance(value, tuple) else value}"
        for key, value in study.whole_preparation.steps.items()
    )
    yield ["Trendlab", VERSION]
    yield ["Series", study.prepared.title]
    yield ["Source", study.prepared.dataset.source]
    yield ["Units of the estimates", study.units]
    yield ["Preparation", ", ".join(steps) or "None"]
    yield from (["Note", note.text] for note in notes_of(study))
    yield ["Turning points", rule_of(study).description]
    for run in runs:
        yield [run.label, run.method.spec, f"Sheet 'Vintages {run.slot}': a row a date, a column a vintage"]
    yield from (["Left out", f"{cut} A sheet holds {MOST_SHEET_CELLS:,} cells at most."] for cut in cuts)


def _estimates(study: Analysis, runs: Sequence[Replay]) -> Sheet:
    names = [f"{run.label}{part}" for run in runs for part in ("", ", first estimate")]
    lines = [line for run in runs for line in (run.vintages.latest, run.vintages.first)]
    series = study.series
    return Sheet([["Date", "Value", *names]], series.dates.tolist(), np.column_stack([series.values, *lines]))


def _scores(study: Analysis, runs: Sequence[Replay]) -> Rows:
    slowest = max(runs, key=lambda run: run.vintages.settling)
    if outgrows(study, slowest.method) and len(slowest.vintages) <= slowest.vintages.settling:
        held = f"A workbook rests on {len(slowest.vintages):,} vintages of so long a series"
        yield [f"{held}, too few to see {slowest.label} settle. For its scores, run trendlab compare."]
        return
    methods = {run.slot: run.method for run in runs}
    scores = Scores(Evaluation(study, study.series, methods, study.truth is not None, bool(study[AGAINST])))
    try:
        board, shown = scores.board, scoreboard_table(scores)
    except TrendlabError as error:
        yield [str(error)]
        return
    yield ["Measure", "Unit", *board.labels, "Meaning", "Gap to the baseline could be chance"]
    yield ["Rank", "", *board.ranks.tolist()]
    for measure in MEASURES:
        # The figures stay numbers, so the marks have a column of their own.
        marks = zip(board.labels, board.by_chance(measure.key), strict=True)
        chance = ", ".join(f"≈ {label}" for label, marked in marks if marked)
        yield [
            measure.title,
            measure.unit_for(study.series),
            *board[measure.key].tolist(),
            measure.help,
            chance,
        ]
    yield ["Dates scored", "", *study.series.dates[board.positions[[0, -1]]].tolist()]
    yield ["Finding", f"{shown.finding}."]
    yield from (["Caution", note.text] for note in shown.notes)
    yield from (["Note", remark] for remark in shown.remarks)


def _latest_turns(study: Analysis, runs: Sequence[Replay], cuts: list[str]) -> Sheet:
    rows: list[Sequence[Any]] = [["Filter", "Date", "Kind", "First vintage", "Last vintage", "Fate"]]
    for run in runs:
        turns, room = list(_turns(study, run)), (MOST_SHEET_CELLS // len(rows[0]) - 1) // len(runs)
        if len(turns) > room:
            cuts.append(f"Sheet 'Turns' has the latest {room:,} of {len(turns):,} rows for {run.label}.")
        rows += turns[-room:]
    return Sheet(rows)


def _turns(study: Analysis, run: Replay) -> Rows:
    dates = study.series.dates
    found = run.turns.runs()
    days = (dates[part].tolist() for part in (found.positions, found.since, found.until))
    for day, since, until, kind, fate in zip(*days, found.kinds.tolist(), found.fates.tolist(), strict=True):
        yield [run.label, day, KINDS[kind], since, until, fate]


def _weights(study: Analysis, runs: Sequence[Replay], cuts: list[str]) -> Sheet:
    """The first and the final filter always; those between them, and their far lags, if there is room."""
    heading, data = ["Filter", "Future points known", "Lag", "Weight"], study.filter_input
    labels: list[str] = []
    blocks = []
    for run in runs:
        room, reach = (MOST_SHEET_CELLS // len(heading) - 1) // len(runs), run.method.reach(data)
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


def _vintages(study: Analysis, run: Replay, cuts: list[str]) -> Sheet:
    vintages, dates = run.vintages, run.vintages.series.dates
    kept = max(MOST_SHEET_CELLS // (len(dates) + 1) - 1, 1)
    if kept < len(vintages):
        cuts.append(f"Sheet 'Vintages {run.slot}' has the latest {kept:,} of {len(vintages):,} vintages.")
    if len(vintages.rows) < min(kept, len(vintages)):
        vintages = finished(study.replayed(run.method, kept))
    return Sheet([["Date", *dates[vintages.ends[-kept:]].tolist()]], dates.tolist(), vintages.rows[-kept:].T)
