"""Several filters on one series."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

from app.cli.options import Last, Rule, Source, Specs, Steps
from app.cli.output import tell, write_csv

if TYPE_CHECKING:
    import pandas as pd

    from filters.analysis.scoreboard import Scoring
    from filters.method import Method


@dataclass(frozen=True)
class Judging:
    """What filters are scored against, and over which dates."""

    benchmark: Annotated[
        str | None,
        Option(
            metavar="SPEC",
            help="The filter whose final line is the truth. Henderson, or double HP for cycles.",
        ),
    ] = None
    rule: Rule = None
    score_from: Annotated[str | None, Option(metavar="DATE", help="Score no earlier date.")] = None
    score_to: Annotated[str | None, Option(metavar="DATE", help="Score no later date.")] = None
    without_2020: Annotated[bool, Option("--without-2020", help="Leave 2020 out of the scores.")] = False

    def scoring(self, baseline: int = 0) -> Scoring:
        from filters.analysis.scoreboard import Scoring

        return Scoring(self.rule, self.score_from, self.score_to, self.without_2020, baseline)

    def method(self) -> Method | None:
        from filters.spec import parse

        return parse(self.benchmark) if self.benchmark else None


def compare(
    source: Source,
    specs: Specs,
    steps: Steps,
    judging: Judging,
    baseline: Annotated[int, Option(metavar="N", min=1, help="Ratios refer to the Nth filter given.")] = 1,
    last: Last = None,
) -> None:
    """Score filters against one benchmark: a row a filter."""
    from filters.analysis import scoreboard
    from filters.analysis.tables import board_table
    from filters.spec import parse

    methods, history = list(map(parse, specs)), source.dataset().history()
    scoring = judging.scoring(baseline - 1)
    board = scoreboard.compare(history, methods, steps.preparation(), scoring, judging.method(), last)
    first, final = map(history.series.label, board.positions[[0, -1]])
    tell(
        f"Scored on {len(board.positions):,} periods from {first} to {final}, with {board.turn_count} "
        "benchmark turns."
    )
    _write(board_table(board, specs))


def advise(
    source: Source,
    steps: Steps,
    judging: Judging,
    priority: Annotated[
        Literal["balanced", "error", "delay", "false-turns"], Option(help="What matters most.")
    ] = "balanced",
    question: Annotated[Literal["trend", "cycle"], Option(help="What is to be estimated.")] = "trend",
    last: Last = None,
) -> None:
    """Search for a filter: ranked candidates with held-out scores."""
    from filters.analysis import advice
    from filters.analysis.tables import advice_table

    history = source.dataset().history()
    found = advice.advise(history, steps.preparation(), question, judging.method(), judging.scoring(), last)
    table = advice_table(found, "false_turns" if priority == "false-turns" else priority)
    tell(table.attrs["verdict"])
    _write(table)


def _write(table: pd.DataFrame) -> None:
    write_csv([str(table.index.name), *table.columns], table.itertuples(name=None))
