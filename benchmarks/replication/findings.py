"""A paper's figure beside ours, and the steps that the experiments share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.panel_data import read_panel
from filters import pipeline
from filters.analysis.turns.turn_history import Delays, TurnHistory, turn_history
from filters.analysis.turns.turning import parse_rule
from filters.core.vintages import Vintages
from filters.prepare.preparation import Preparation
from filters.series import Bools, Series
from filters.spec import parse


@dataclass(frozen=True)
class Finding:
    measure: str
    #: What the paper prints or says; a dash where the row is a check of our own.
    paper: str
    ours: str


def markdown(title: str, findings: Iterable[Finding]) -> str:
    rows = [f"| {each.measure} | {each.paper} | {each.ours} |" for each in findings]
    return "\n".join([f"## {title}", "", "| Measure | Paper | Ours |", "| --- | --- | --- |", *rows, ""])


def figures(values: Iterable[float], places: int = 2) -> str:
    return " / ".join(f"{value:z.{places}f}" for value in values)


def panel(folder: Path, name: str, start: str | None = None, end: str | None = None) -> dict[str, Series]:
    """A file's series by name, cut to a span."""
    return {each.name: each.between(start) for each in read_panel(folder / f"{name}.csv", end)}


def replayed(
    series: Series, spec: str, last: int | None = None, preparation: Preparation = pipeline.PLAIN
) -> Vintages:
    return pipeline.replay(series, parse(spec), preparation, last)


def dated(series: Series, first_year: int, last_year: int) -> Bools:
    return ((series.index.year >= first_year) & (series.index.year <= last_year)).astype(bool)


def turns(vintages: Vintages) -> TurnHistory:
    """By the run rule with k = 3 and m = 1, which the three papers on trends share."""
    return turn_history(vintages, parse_rule("run:k=3,m=1", "trend", vintages.series))


def delays(vintages: Vintages, years: tuple[int, int]) -> Delays:
    return turns(vintages).delays(None, dated(vintages.series, *years))
