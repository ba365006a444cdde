"""Several filters on one series."""

from __future__ import annotations

from typing import Annotated, Literal

from typer import Option

from app.cli.options import Baseline, Scoring, Specs
from app.cli.output import tell_notes, write_table
from app.cli.running import results_of
from app.cli.source import Source


def compare(source: Source, steps: Scoring, specs: Specs = None, baseline: Baseline = None) -> None:
    """Score filters against one benchmark: a row a filter."""
    with results_of(source, specs, {**steps, "baseline": baseline and baseline - 1}) as results:
        table = results.compare()
    write_table(table, "filter")


def advise(
    source: Source,
    steps: Scoring,
    priority: Annotated[
        Literal["balanced", "error", "delay", "false-turns"], Option(help="What matters most.")
    ] = "balanced",
    question: Annotated[
        Literal["trend", "cycle"] | None, Option(help="What is to be estimated. By default the trend.")
    ] = None,
) -> None:
    """Search for a filter: ranked candidates with held-out scores."""
    results = source.opened(**steps, question=question).results([])
    table = results.advise("false_turns" if priority == "false-turns" else priority)
    tell_notes(results.notes)
    write_table(table, "filter")
