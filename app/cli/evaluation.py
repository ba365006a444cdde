"""Several filters on one series."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from typer import Option

from app.cli.options import Baseline, Flags, Match, Scoring, Specs, Steps
from app.cli.output import tell_notes, write_table
from app.cli.running import results_of
from app.cli.source import Source
from trendlab.settings.economics import REFERENCE, SECOND, with_second_as_benchmark

_Beside = Annotated[dict[str, Any], Flags((REFERENCE, *SECOND))]


def cutoffs(source: Source, steps: Steps, specs: Specs = None, match: Match = None) -> None:
    """Give the cycle length that each filter halves: filter,cutoff,shortest."""
    from trendlab.study.cutoffs import cutoff_table

    with results_of(source, specs, {**steps, "match": match}) as results:
        table = cutoff_table(results.study)
    write_table(table, "filter")


def compare(
    source: Source,
    steps: Scoring,
    beside: _Beside,
    specs: Specs = None,
    baseline: Baseline = None,
    match: Match = None,
) -> None:
    """Score filters against one benchmark: a row a filter.

    With --against, the benchmark is that series.
    """
    steps = with_second_as_benchmark(steps | beside)
    with results_of(
        source, specs, {**steps, "baseline": baseline and baseline - 1, "match": match}
    ) as results:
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
