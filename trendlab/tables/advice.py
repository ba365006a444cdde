"""The candidates that the advice tried, with the one that it recommends."""

from __future__ import annotations

from filters.analysis.scoring.advice_result import GOAL_MEASURES, Advice, Candidate, Goal
from filters.analysis.scoring.measures import MEASURES
from filters.analysis.scoring.tables import advice_table
from filters.errors import Note
from trendlab.study.analysis import Analysis, finished
from trendlab.study.evaluation import Evaluation, advice_of
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import NOTHING, counted, fixed
from trendlab.views.advice import PRIORITY, priority_of, specs_in_use

_LISTED = 6
_HELP = {measure.key: measure.help for measure in MEASURES}
_MORE_THAN_CHANCE = "The gap to the baseline is more than chance would explain."


def candidates_table(evaluation: Evaluation, advice: Advice) -> Table:
    """The recommended filter, then the leaders on the earlier vintages. The frame has every candidate."""
    priority = priority_of(evaluation.study)
    verdict, used = advice.verdict(priority), specs_in_use(evaluation.study, advice)
    ranks = {each.spec: rank for rank, each in enumerate(advice.ranked(priority), 1)}
    leaders = advice.ranked(priority)[:_LISTED]

    def row(candidate: Candidate) -> Row:
        chosen, scores = candidate == verdict.recommended, candidate.held_out
        roles = ["recommended"] * chosen + ["baseline"] * (candidate == advice.baseline)
        return [
            Cell(candidate.label, ", ".join(roles), bold=chosen, tone="good" if chosen else ""),
            ranks[candidate.spec],
            _figure(candidate.choosing.error_ratio, 2),
            _tested(candidate, "error", 2),
            _figure(scores.fair_delay, 1),
            _tested(candidate, "delay", 1),
            _figure(scores.missed_turns, 0),
            _tested(candidate, "false_turns", 2),
            "In use" if candidate.spec in used else Cell("Add", adds=candidate.spec),
        ]

    headers: Row = [
        "Filter",
        "Earlier rank",
        "Earlier error ratio",
        "Held-out error ratio",
        Cell("First seen", f"{advice.unit}s", _HELP["fair_delay"]),
        Cell("Stays put", f"{advice.unit}s", _HELP["lasting_delay"]),
        "Missed turns",
        "False turns a year",
        "Try it",
    ]
    shown = dict.fromkeys([verdict.recommended, *leaders, advice.start(priority), advice.baseline])
    spans = (
        f"{len(advice.candidates)} candidates, ranked on {advice.choosing.text}. The other scores are for "
        f"the held-out {advice.held_out.text}, with {counted(advice.held_out.turns, 'turn')}; the scoreboard "
        f"gives the same figures on those dates. Benchmark: {evaluation.benchmark_name}."
    )
    notes = [*(Note("scope", text) for text in advice.notes), *evaluation.benchmark_notes]
    frame, finding = advice_table(advice, priority), verdict.headline.rstrip(".")
    return Table("Candidates", finding, frame, headers, list(map(row, shown)), [spans], notes)


def _figure(value: float | None, places: int) -> str:
    return NOTHING if value is None else fixed(value, places)


def _tested(candidate: Candidate, goal: Goal, places: int) -> Cell:
    key = "error_ratio" if goal == "error" else GOAL_MEASURES[goal]
    text = _figure(getattr(candidate.held_out, key), places)
    if goal in candidate.better:
        return Cell(text, "better", _MORE_THAN_CHANCE, tone="good")
    return Cell(text, "worse", _MORE_THAN_CHANCE, tone="bad") if goal in candidate.worse else Cell(text)


def _advice(study: Analysis) -> Table:
    evaluation = Evaluation.of(study)
    return candidates_table(evaluation, finished(advice_of(evaluation), "The advice"))


RANK = 52
TABLES: dict[str, NamedTable[Analysis]] = {"advice": NamedTable(_advice, lambda study: [PRIORITY])}
