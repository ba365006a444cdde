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

    @property
    def cautions(self) -> list[Note]:
        """What qualifies the ranks: a head start, unlike cut-offs, a second series, a rule for direction."""
        second = self.evaluation.benchmark_notes if self.truth is None else []
        study = self.evaluation.study
        directions = direction_notes(
            (study.labels[slot], each) for slot, each in self.evaluation.methods.items()
        )
        return [*self.head_start, *unlike_notes(study), *second, *directions]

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
