"""The odds that the line is rising or has turned."""

from __future__ import annotations

from typing import Annotated, Any

from app.cli.options import Flags, Spec
from app.cli.output import write_table
from app.cli.running import results_of
from app.cli.source import Source
from trendlab.settings import data, evaluation

Steps = Annotated[
    dict[str, Any], Flags((*data.PREPARATION, data.VINTAGES, evaluation.RULE, evaluation.BENCHMARK))
]


def odds(source: Source, steps: Steps, spec: Spec = None) -> None:
    """Give the odds at each vintage: vintage,rising,peak,trough,above."""
    with results_of(source, spec, steps) as results:
        table = results.odds()
    write_table(table, "vintage")
