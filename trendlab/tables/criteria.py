"""The ONS's criteria for publishing a trend, as a table."""

from __future__ import annotations

import numpy as np
import pandas as pd

from filters.analysis.scoring.publishability import QUESTIONS, Criterion, publishability
from filters.analysis.turns.turn_history import turn_history
from filters.analysis.turns.turning import Rule, find_turns
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from trendlab.settings.kinds import Choice
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.study.evaluation import Evaluation, benchmark_of, rule_of
from trendlab.tables.table import Cell, NamedTable, Table
from trendlab.text.words import listed

ANSWERS = [
    Choice(f"ons-{key}", question, "unknown", options={"yes": "Yes", "no": "No", "unknown": "Not sure"})
    for key, question in QUESTIONS.items()
]
Results = list[tuple[Run, tuple[Criterion, ...]]]


def criteria_table(study: Analysis) -> Table:
    """A row a filter. The frame has each criterion's figure, and whether it is met: blank if unknown."""
    rule = rule_of(study)
    results = [(run, _measured(study, run, rule)) for run in study.runs]
    frame = pd.DataFrame(index=study.filter_index(study.runs))
    for column in zip(*(found for _, found in results), strict=True):
        frame[column[0].key] = [each.value for each in column]
        frame[f"{column[0].key}_met"] = pd.array([each.met for each in column], "boolean")
    rows = [[Cell(run.label, slot=run.slot), *map(_cell, found)] for run, found in results]
    basis = (
        "The ONS's lag is its own measure: it runs from the first period of the new direction until the turn "
        "is shown at its final date, and a missed turn counts as a long one. Each filter is judged against "
        "its own final line, on all its settled dates."
    )
    if unrevised := [run.label for run in study.runs if not run.vintages.revises]:
        basis += f" That would flatter {listed(unrevised)}, so the usual Henderson's is taken instead."
    headers = ["Filter", *(each.title for each in results[0][1])]
    return Table("Measured criteria", _finding(study, results), frame, headers, rows, [basis])


def _measured(study: Analysis, run: Run, rule: Rule) -> tuple[Criterion, ...]:
    """A filter that never revises itself finds its own turns at once, however late they are."""
    history = turn_history(run.vintages, rule)
    if run.vintages.revises:
        return publishability(history)
    try:
        usual = benchmark_of(Evaluation.of(study), "usual")
    except TrendlabError:
        return publishability(history, periods=np.zeros_like(history.settled))
    assert isinstance(usual, Vintages)
    known = np.arange(len(study.series)) < len(study.series) - usual.settling - rule.least_delay
    return publishability(history, find_turns(usual.latest, rule), history.settled & known)


def _cell(criterion: Criterion) -> Cell:
    if criterion.met is None:
        return Cell("Cannot tell", criterion.finding, bold=True)
    text = "✓ Met" if criterion.met else "✗ Not met"
    return Cell(text, criterion.finding, bold=True, tone="good" if criterion.met else "bad")


def _finding(study: Analysis, results: Results) -> str:
    passing = listed([run.label for run, found in results if all(each.met for each in found)])
    answers = {study[control] for control in ANSWERS}
    if not passing:
        if all(each.met is not False for _, found in results for each in found):
            return "The record is too short to tell whether the criteria for publication hold"
        who = "No filter meets" if len(results) > 1 else f"{study.runs[0].label} does not meet"
        return f"{who} all three measured criteria for publication"
    if "no" in answers:
        return f"The measured criteria hold for {passing}, but your answers advise against publishing"
    if "unknown" in answers:
        return f"The measured criteria hold for {passing}; two questions are for you to answer"
    return f"All five criteria for publication hold for {passing}"


RANK = 54
TABLES: dict[str, NamedTable[Analysis]] = {
    "criteria": NamedTable(criteria_table, lambda study: ANSWERS, lambda study: study.question == "trend")
}
