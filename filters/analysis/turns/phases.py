"""The stretches between a line's turns, with their lengths and depths."""

from __future__ import annotations

from dataclasses import dataclass

from filters.analysis.turns.turning import PEAK, Rule, turn_matrix
from filters.core.vintages import Vintages


@dataclass(frozen=True)
class Phase:
    start: int
    #: The next turn; or the last estimate, if the phase is still going on.
    end: int
    falling: bool
    #: The line at `end` less the line at `start`.
    change: float
    #: The same in per cent. NaN for a cycle, and for a line that is not positive throughout.
    percent: float
    complete: bool

    @property
    def length(self) -> int:
        return self.end - self.start


def phases(vintages: Vintages, rule: Rule) -> list[Phase]:
    """Of the latest vintage. Where turns of one kind follow each other, the most extreme counts."""
    line, marks = vintages.latest, turn_matrix(vintages.newest, rule)[0]
    turns: list[int] = []
    for at in marks.nonzero()[0].tolist():
        if not turns or marks[turns[-1]] != marks[at]:
            turns.append(at)
        elif marks[at] * (line[at] - line[turns[-1]]) >= 0:
            turns[-1] = at
    level = vintages.question == "trend" and not (line <= 0).any()
    ends = [*turns[1:], len(line) - 1 - vintages.blank_end]
    return [
        Phase(
            start,
            end,
            bool(marks[start] == PEAK),
            float(line[end] - line[start]),
            float(100 * (line[end] / line[start] - 1)) if level else float("nan"),
            start != turns[-1],
        )
        for start, end in zip(turns, ends, strict=False)
    ]
