"""A study's scoreboard with all that must be said beside it, for every page, command and export."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from filters.analysis.scoring.scoreboard import Scoreboard
from filters.analysis.scoring.tables import board_table
from filters.analysis.turns.direction import direction_notes
from filters.errors import Note
from filters.series import Floats
from trendlab.study.cutoffs import unlike_notes
from trendlab.study.evaluation import Evaluation, board_of, head_start
from trendlab.study.reference_dates import Dating
from trendlab.text.words import counted, fixed

# A mean delay is swollen if it is this many times the mean without the very late turns.
_SWOLLEN = 1.5


@dataclass(frozen=True, eq=False)
class Scores:
    """The filters of an evaluation, scored once. `truth` is a line to use in place of its benchmark."""

    evaluation: Evaluation
    truth: Floats | None = None

    @cached_property
    def board(self) -> Scoreboard:
        return board_of(self.evaluation, self.truth)

    @cached_property
    def measures(self) -> pd.DataFrame:
        """A row a filter, by its spec."""
        cards, methods = self.evaluation.study.filters, self.evaluation.methods
        return board_table(self.board, [card.spec for card in cards if card.slot in methods])

    @cached_property
    def frame(self) -> pd.DataFrame:
        """`measures`, and the columns on reference dates if the study has any."""
        dating = Dating.of(self.evaluation.study)
        return self.measures.assign(**dating.columns(self.evaluation.methods.values()) if dating else {})

    @property
    def head_start(self) -> list[Note]:
        """The caution that the winner is of the benchmark's own family, if it is."""
        evaluation = self.evaluation
        leader = list(evaluation.methods)[int(self.board.ranks.argmin())]
        due = self.truth is None and evaluation.has_head_start(leader)
        return [Note("scope", head_start(evaluation.study.labels[leader]))] * due

    @cached_property
    def late_turns(self) -> list[Note]:
        """The caution that turns which appeared years late make up much of a mean time to see a turn."""
        board, series = self.board, self.evaluation.study.series
        told = []
        for label, history, settling in zip(board.labels, board.histories, board.settling, strict=True):
            delays = history.delays(board.target.turns, board.target.turn_periods)
            seen, limit = delays.first_seen[~delays.missed], max(2 * series.per_year, settling)
            timely = seen[seen <= limit]
            if 0 < len(timely) < len(seen) and seen.mean() > _SWOLLEN * max(timely.mean(), 1):
                told.append(
                    f"{label} saw {len(seen) - len(timely)} of its {len(seen)} turns over "
                    f"{counted(limit, series.unit)} late, and the rest after "
                    f"{fixed(timely.mean(), 1)} on average."
                )
        lead = (
            "The mean time to see a turn is swollen by turns that appeared only years later, as they can "
            "when a filter or an adjustment is fitted again."
        )
        return [Note("late-turns", " ".join([lead, *told]))] * bool(told)

    @property
    def cautions(self) -> list[Note]:
        """What qualifies the ranks, such as a head start, unlike cut-offs or a rule for direction."""
        second = self.evaluation.benchmark_notes if self.truth is None else []
        study = self.evaluation.study
        directions = direction_notes(
            (study.labels[slot], each) for slot, each in self.evaluation.methods.items()
        )
        return [*self.head_start, *self.late_turns, *unlike_notes(study), *second, *directions]

    @property
    def notes(self) -> list[Note]:
        """All that goes with `frame`: the dates scored, the cautions, and the notes on reference dates."""
        board, study = self.board, self.evaluation.study
        first, last = map(study.series.label, board.positions[[0, -1]])
        span = (
            f"Scored on {len(board.positions):,} periods from {first} to {last}, with {board.turn_count} "
            "benchmark turns."
        )
        return [Note("scope", span), *self.cautions, *self.on_dates]

    @property
    def on_dates(self) -> list[Note]:
        """The notes on the reference dates, if the study has any."""
        dating = Dating.of(self.evaluation.study)
        return dating.notes if dating else []
