"""The Compare view's advice: a search for the filter that suits this series."""

from __future__ import annotations

from dash import html

from app.ui.panel import Panel
from app.ui.text import Node, button, does, explained, glossed, progress, remark, sets, table
from filters.analysis.scoring.advice_result import GOALS, Candidate
from filters.errors import TrendlabError
from trendlab.figures.advice import frontier_chart
from trendlab.study.cache import Pending
from trendlab.study.evaluation import Evaluation, advice_of
from trendlab.study.second_series import unused_second
from trendlab.text.words import NOTHING, fixed
from trendlab.views.advice import NO_ADVICE, PRIORITY, priority_of

_LISTED = 6
_DATING = (
    "The test of speed is on the time until a turn is shown at its final date, with misses charged. There "
    "the gap to the baseline is more than chance would explain."
)
_NOTE = (
    "Each dot is a filter that was tried. Lower is closer to the benchmark, further left sees turns "
    "sooner, and smaller has fewer false turns. The benchmark with ridge forecasts helps on most "
    "series, so others must lead it by a tenth. Candidates are ranked on the earlier vintages alone; "
    "the chart and the table show how they then did on later vintages that the choice never saw. Click "
    "a dot to add that filter."
)


def advice_panel(evaluation: Evaluation) -> Panel:
    study = evaluation.study

    def panel(title: str, body: Node = None) -> Panel:
        return Panel("advice", title, "Advice", body)

    if "advice-paused" in study.settings:
        return panel(
            "The search was cancelled", button("Search again", sets({"advice-paused": None}), "primary")
        )
    try:
        advice = advice_of(evaluation)
    except TrendlabError as error:
        return panel(NO_ADVICE, remark(str(error)))
    if isinstance(advice, Pending):
        return panel(
            "Looking for a better filter for this series",
            progress(advice, "Searching", {"advice-paused": "true"}),
        )
    priority = priority_of(study)
    verdict = advice.verdict(priority)
    best = advice.ranked(priority)[:_LISTED]
    listed = dict.fromkeys([*best, advice.start(priority), advice.baseline])
    headers = [
        "Ranked on earlier vintages",
        "Earlier error ratio",
        "Held-out error ratio",
        f"Time to see a turn ({advice.unit}s)",
        "Missed turns",
        "False turns a year",
        "Try it",
    ]
    spans = (
        f"{len(advice.candidates)} candidates, ranked on {advice.choosing.text}. The other scores are for "
        f"the held-out {advice.held_out.text} alone, so they differ from the scoreboard's."
    )
    body = [
        html.P(glossed(verdict.detail)),
        table("Candidates", headers, [_row(item, item == advice.baseline) for item in listed]),
        *map(remark, [spans, *advice.notes, *map(str, unused_second(study))]),
    ]
    return Panel("advice", frontier_chart(advice, verdict), "Advice", body, [PRIORITY], _NOTE, click="add")


def _row(candidate: Candidate, is_baseline: bool) -> list[Node]:
    scores = candidate.held_out
    cells: list[Node] = []
    for goal, value in zip(GOALS, (scores.error_ratio, scores.fair_delay, scores.false_turns), strict=True):
        text = NOTHING if value is None else fixed(value, 1 if goal == "delay" else 2)
        verdict = "better" if goal in candidate.better else "worse" if goal in candidate.worse else ""
        mark = explained(verdict, "Than the baseline, by more than chance would explain.")
        if verdict and goal == "delay":
            mark = explained(f"dates it {'sooner' if verdict == 'better' else 'later'}", _DATING)
        cells.append(
            [text, html.Small(mark, className="good" if verdict == "better" else "bad")] if verdict else text
        )
    earlier = NOTHING if candidate.choosing.error_ratio is None else fixed(candidate.choosing.error_ratio, 2)
    name = [candidate.label, html.Small("baseline")] if is_baseline else candidate.label
    missed = NOTHING if scores.missed_turns is None else scores.missed_turns
    return [name, earlier, *cells[:2], missed, cells[2], button("Add", does("add", candidate.spec))]
