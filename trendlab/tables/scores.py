"""The scoreboard, and the measures that it shows on demand."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from filters.analysis.scoring.measures import HEADLINES, MEASURES, VARIANTS, Measure
from filters.analysis.scoring.scoreboard import OVERALL_WEIGHTS, Scoreboard
from filters.series import Series, by_frequency
from trendlab.settings.kinds import Switch
from trendlab.study.analysis import Analysis
from trendlab.study.evaluation import Evaluation
from trendlab.study.scores import Scores
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import NOTHING, amount, counted, fixed, listed

RATIOS = Switch("ratios", "As ratios", False, "Divide each figure by the baseline's.")
# With fewer periods than this to score, the finding names no winner.
_FEWEST_PERIODS = by_frequency({"A": 15, "Q": 15, "M": 36, "W": 104, "D": 180})


def scoreboard_table(scores: Scores) -> Table:
    """The main measures, best filter first. Its frame has every measure, but no reference dates."""
    study, board = scores.evaluation.study, scores.board
    rows: list[Row] = [
        [_name(scores, row), int(board.ranks[row]), *(_cell(scores, row, each) for each in HEADLINES)]
        for row in _order(board)
    ]
    headers: Row = ["Filter", "Rank", *(_heading(study, each) for each in HEADLINES)]
    finding = _finding(study.series, board)
    return Table("Scoreboard", finding, scores.measures, headers, rows, [_key(scores)], scores.cautions)


def measures_table(scores: Scores) -> Table:
    """The other measures, a row each. Its frame has all of them, with a column a filter."""
    study, order = scores.evaluation.study, _order(scores.board)
    rows = [
        [_heading(study, each), *(_cell(scores, row, each) for row in order)]
        for each in MEASURES
        if not each.headline and each.key not in VARIANTS
    ]
    frame = scores.measures[[each.key for each in MEASURES]].T.rename_axis(index="measure", columns=None)
    headers: Row = ["Measure", *(_name(scores, row) for row in order)]
    finding = _finding(study.series, scores.board)
    return Table("All other measures", finding, frame, headers, rows, [_key(scores)], scores.cautions)


def _with_reference_dates(study: Analysis) -> Table:
    scores = Scores(Evaluation.of(study))
    return replace(scoreboard_table(scores), frame=scores.frame, notes=[*scores.cautions, *scores.on_dates])


def can_be_ranked(series: Series, board: Scoreboard) -> bool:
    return len(board.positions) >= _FEWEST_PERIODS[series.frequency]


def _order(board: Scoreboard) -> list[int]:
    return list(board.ranks.argsort(kind="stable").tolist())


def _name(scores: Scores, row: int) -> Cell:
    slot = list(scores.evaluation.methods)[row]
    return Cell(scores.evaluation.study.labels[slot], "baseline" * (row == scores.board.baseline), slot=slot)


def _heading(study: Analysis, measure: Measure) -> Cell:
    unit = "ratio" if study[RATIOS] else measure.unit_for(study.series)
    return Cell(measure.title, "count" if unit == "turns" else unit, measure.help)


def _cell(scores: Scores, row: int, measure: Measure) -> Cell:
    board = scores.board
    values = board[measure.key]
    places = {"turns": 0, "periods": 1, "a year": 2}.get(measure.unit)
    text = amount(values[row]) if places is None else fixed(values[row], places)
    text = fixed(board.ratio(measure.key)[row], 2) if scores.evaluation.study[RATIOS] else text
    if text == NOTHING:
        return Cell(text)
    sizes = abs(values)
    best = bool(not (sizes < sizes[row]).any() and (sizes > sizes[row]).any())
    return Cell(text, bold=best, by_chance=bool(board.by_chance(measure.key)[row]))


def _finding(series: Series, board: Scoreboard) -> str:
    best = [label for label, rank in zip(board.labels, board.ranks, strict=True) if rank == 1]
    if len(board.labels) == 1:
        turns, error = f"; {_speed(series, board, 0)}" * bool(board.turn_count), amount(board["error"][0])
        return f"{best[0]} was off by {error} at the time{turns}. Add a filter to compare it with"
    order = _order(board)
    if not can_be_ranked(series, board):
        evidence = f"{counted(len(board.positions), series.unit)} and {counted(board.turn_count, 'turn')}"
        return f"Too little history to rank these filters: only {evidence} can be scored"
    if len(best) == len(board.labels):
        return f"{listed(best)} did equally well on this series"
    title = f"{listed(best)} did best overall on this series"
    # Chance is tested against the baseline only.
    if len(best) == 1 and board.baseline in order[:2]:
        (other,) = set(order[:2]) - {board.baseline}
        if all(board.by_chance(key)[other] for key in OVERALL_WEIGHTS if np.isfinite(board[key][other])):
            return f"{title}, but its lead over {board.labels[order[1]]} could be chance"
    delays = np.nan_to_num(board["fair_delay"], nan=np.inf).round(1)
    quickest = min(order, key=lambda row: delays[row])
    # The baseline has no mark of its own: its gap to the winner stands in the winner's row.
    tested = order[0] if quickest == board.baseline else quickest
    if delays[quickest] == delays[order[0]] or board.by_chance("fair_delay")[tested]:
        return title
    return f"{title}; {board.labels[quickest]} was quickest: {_speed(series, board, quickest)}"


def _speed(series: Series, board: Scoreboard, row: int) -> str:
    missed, delay = int(board["missed_turns"][row]), board["fair_delay"][row]
    if missed == board.turn_count:
        return f"it missed {missed} of {counted(board.turn_count, 'turn')}"
    after = counted(delay, series.unit, 1)
    return f"it first saw turns after {after} and missed {missed or 'none'} of {board.turn_count}"


def _key(scores: Scores) -> str:
    """What the marks mean, the dates and benchmark scored, and which filters narrow those dates."""
    evaluation, board = scores.evaluation, scores.board
    series, (first, last) = evaluation.series, board.positions[[0, -1]]
    key = "≈ marks a gap to the baseline that could be chance. " * (len(board.labels) > 1) + (
        f"Scored on {counted(len(board.positions), series.unit)} from {series.label(first)} to "
        f"{series.label(last)}, with {counted(board.turn_count, 'turn')} in the benchmark."
    )
    if scores.truth is None:
        key += f" Benchmark: {evaluation.benchmark_name}."
    start, settling = max(board.first_ends), max(board.settling)
    if start > min(board.first_ends):
        key += f" {board.labels[board.first_ends.index(start)]} is replayed only from {series.label(start)}."
    if settling:
        slowest = board.labels[board.settling.index(settling)]
        key += f" {slowest} takes {counted(settling, series.unit)} to settle."
    return key + evaluation.study.units_remark


RANK = 50
TABLES: dict[str, NamedTable[Analysis]] = {
    "scoreboard": NamedTable(_with_reference_dates, lambda study: Evaluation.of(study).settings),
    "measures": NamedTable(
        lambda study: measures_table(Scores(Evaluation.of(study))),
        lambda study: Evaluation.of(study).settings,
    ),
}
