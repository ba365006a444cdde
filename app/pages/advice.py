"""The Compare view's advice: a search for the filter that suits this series."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from dash import html

from app.runtime.jobs import Pending
from app.ui.controls import Choice
from app.ui.panel import Panel
from app.ui.text import Node, button, does, explained, glossed, progress, remark, sets, table
from filters.analysis.advice import advise
from filters.analysis.advice_result import GOALS, Advice, Candidate, Priority
from filters.analysis.scoreboard import Scoring
from filters.errors import TrendlabError
from filters.method import Method
from trendlab.engine.workings import Study
from trendlab.figures.advice import frontier_chart
from trendlab.settings import data as chosen
from trendlab.text.words import NOTHING, fixed

PRIORITY = Choice(
    "priority",
    "What matters most",
    "balanced",
    options={"balanced": "A balance", "error": "Error", "delay": "Speed", "false_turns": "No false turns"},
)
_LISTED = 6
_NOTE = (
    "Each dot is a filter that was tried. Lower is closer to the benchmark, further left sees turns "
    "sooner, and smaller has fewer false turns. Candidates are ranked on the earlier vintages alone; "
    "the chart and the table show how they then did on later vintages that the choice never saw. Click "
    "a dot to add that filter."
)


def advice_panel(study: Study, scoring: Scoring, benchmark: Method | None) -> Panel:
    def panel(title: str, body: Node = None) -> Panel:
        return Panel("advice", title, "Advice", body)

    if "advice-paused" in study.settings:
        return panel(
            "The search was cancelled", button("Search again", sets({"advice-paused": None}), "primary")
        )
    scoring, data, preparation, question = (
        replace(scoring, baseline=0),
        study.subject.data,
        study.preparation,
        study.question,
    )
    last = int(study[chosen.VINTAGES]) if study[chosen.VINTAGES] > 0 else None
    try:
        stored = study.computed(
            ("advice", question, scoring, benchmark and benchmark.spec, last),
            lambda: advise(data, preparation, question, benchmark, scoring, last).model_dump_json().encode(),
            slow=True,
        )
    except TrendlabError as error:
        return panel("No advice can be given here", remark(str(error)))
    if isinstance(stored, Pending):
        return panel(
            "Looking for a better filter for this series",
            progress(stored, "Searching", {"advice-paused": "true"}),
        )
    advice = Advice.model_validate_json(bytes(stored))
    priority = cast(Priority, study[PRIORITY])
    verdict = advice.verdict(priority)
    best = advice.ranked(priority)[:_LISTED]
    listed = best if advice.baseline in best else [*best, advice.baseline]
    headers = [
        "Ranked on earlier vintages",
        "Error ratio then",
        "Held-out error ratio",
        f"Delay ({advice.unit}s)",
        "False turns a year",
        "Missed turns",
        "Try it",
    ]
    spans = (
        f"Chosen on {advice.choosing.text}; held-out scores on {advice.held_out.text}. "
        f"{len(advice.candidates)} candidates."
    )
    body = [
        html.P(glossed(verdict.detail)),
        table("Candidates", headers, [_row(item, item == advice.baseline) for item in listed]),
        *map(remark, [spans, *advice.notes]),
    ]
    return Panel("advice", frontier_chart(advice, verdict), "Advice", body, [PRIORITY], _NOTE, click="add")


def _row(candidate: Candidate, is_baseline: bool) -> list[Node]:
    scores = candidate.held_out
    cells: list[Node] = []
    for goal, value in zip(GOALS, (scores.error_ratio, scores.delay, scores.false_turns), strict=True):
        text = NOTHING if value is None else fixed(value, 1 if goal == "delay" else 2)
        verdict = "better" if goal in candidate.better else "worse" if goal in candidate.worse else ""
        mark = explained(verdict, "Than the baseline, by more than chance would explain.")
        cells.append(
            [text, html.Small(mark, className="good" if verdict == "better" else "bad")] if verdict else text
        )
    earlier = NOTHING if candidate.choosing.error_ratio is None else fixed(candidate.choosing.error_ratio, 2)
    name = [candidate.label, html.Small("baseline")] if is_baseline else candidate.label
    missed = NOTHING if scores.missed_turns is None else scores.missed_turns
    return [name, earlier, *cells, missed, button("Add", does("add", candidate.spec))]
