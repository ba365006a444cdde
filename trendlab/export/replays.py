"""What a workbook needs of each filter's replay, without holding a very large one whole."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters import pipeline
from filters.analysis.turns.turn_history import TurnHistory, turn_history
from filters.analysis.turns.turning import turn_matrix
from filters.core.vintages import Ends
from filters.errors import TrendlabError
from filters.method import Method
from trendlab.study.analysis import Analysis, finished
from trendlab.study.cards import Run
from trendlab.study.evaluation import rule_of

# The dashboard's replays are all within the first.
_WHOLE_CELLS, _STRETCH_CELLS = 6_000_000, 2_000_000


@dataclass(frozen=True, eq=False)
class Replay(Run):
    """Its vintages may hold only the latest and the first estimates."""

    turns: TurnHistory


def is_streamed(study: Analysis) -> bool:
    """Whether the study's own replays are too large to be wanted."""
    counts = map(study.vintage_count, study.methods.values())
    return max(counts, default=0) * len(study.series) > _WHOLE_CELLS


def replays(study: Analysis) -> list[Replay]:
    if is_streamed(study):
        return [_streamed(study, slot, method) for slot, method in study.methods.items()]
    if not study.runs:
        problems = (card.problem for card in study.cards if card.problem)
        raise next(problems, TrendlabError("There is no filter to export. Give one.", "no-filter"))
    return [Replay(**vars(run), turns=turn_history(run.vintages, rule_of(study))) for run in study.runs]


def _streamed(study: Analysis, slot: int, method: Method) -> Replay:
    """A stretch of vintages at a time, from the latest back."""
    history, rule, size = study.prepared.history, rule_of(study), len(study.series)
    latest, count = finished(study.replayed(method, 1)), study.vintage_count(method)
    matrix, kept = np.zeros((count, size), np.int8), np.full((count, latest.blank_end + 1), np.nan)
    first_move = int((study.series.values != study.series.values[0]).argmax())
    count = min(count, size + 1 - max(history.shortest, method.shortest(study.series), first_move + 1))
    for done in range(0, count, step := max(_STRETCH_CELLS // size, 1)):
        known = history.until(size - done)
        stretch = pipeline.replay(known, method, study.preparation, min(step, count - done))
        rows = slice(count - done - len(stretch), count - done)
        matrix[rows, : size - done], kept[rows] = turn_matrix(stretch, rule), stretch.tails(kept.shape[1])
    ends = Ends(**vars(latest), kept=kept[:count])
    return Replay(slot, study.labels[slot], method, ends, TurnHistory(ends, rule, matrix[:count]))
