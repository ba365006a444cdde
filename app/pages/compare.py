"""Compare: which filter should I use on this series, and at what price?"""

from __future__ import annotations

import numpy as np
from dash import html

from app.pages.advice import advice_panel
from app.pages.common import as_keywords
from app.pages.gaps import is_reliability_known, reliability_panels
from app.pages.reference_controls import benchmark_panels, other_benchmark
from app.ui.cards import unlike_notices
from app.ui.panel import Panel, View
from app.ui.text import Node, explained, remark, swatch, table
from filters.analysis.scoring.measures import HEADLINES, MEASURES, Measure
from filters.analysis.scoring.publishability import QUESTIONS, Criterion, publishability
from filters.analysis.scoring.scoreboard import OVERALL_WEIGHTS, Scoreboard
from filters.analysis.turns.turn_history import turn_history
from filters.analysis.turns.turning import Rule, find_turns
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.series import by_frequency
from trendlab.settings.economics import PROVISIONAL
from trendlab.settings.evaluation import SCORE_FROM, SCORE_TO, WITHOUT_2020
from trendlab.settings.kinds import Choice, Switch
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.study.evaluation import (
    Evaluation,
    benchmark_keyword,
    benchmark_of,
    board_of,
    head_start,
    rule_of,
)
from trendlab.text.words import NOTHING, amount, counted, fixed, listed

EVERY_MEASURE = Switch("all-measures", "All measures", False)
RATIOS = Switch("ratios", "As ratios", False, "Divide each figure by the baseline's.")
_ANSWERS = [
    Choice(f"ons-{key}", question, "unknown", options={"yes": "Yes", "no": "No", "unknown": "Not sure"})
    for key, question in QUESTIONS.items()
]
# With fewer periods than this to score, the finding names no winner.
_FEWEST_PERIODS = by_frequency({"A": 15, "Q": 15, "M": 36, "W": 104, "D": 180})
_CHANCE = "The gap to the baseline could be chance: a block bootstrap's 95% interval holds zero."
_BOARD_NOTE = (
    "Lower is better in every column, and the best figure is bold. All filters are scored over the "
    "same dates against one benchmark, so a filter cannot win by never revising. The rank blends "
    "error, the time until a turn stays put, false turns, missed turns and wrong direction; the size "
    "of revisions is left out of it for the same reason."
)
_ONS_NOTE = (
    "The ONS publishes a trend only if it sees turns in under four months, gives no more than one "
    "false turn a year, the series is noisy enough for a trend to add something, a seasonally adjusted "
    "series is published, and the data is not much revised."
)


def draw(study: Analysis) -> list[Panel]:
    evaluation = Evaluation.of(study)
    controls = [*evaluation.settings, RATIOS, EVERY_MEASURE, other_benchmark(study)]
    try:
        board = board_of(evaluation)
        title, body = _finding(study, board), _scoreboard(study, board)
    except TrendlabError as error:
        title, body = "These filters cannot be scored", [remark(str(error))]
    panels = [
        Panel("scoreboard", title, "Scoreboard", body, controls, _BOARD_NOTE),
        *benchmark_panels(study),
        *reliability_panels(study),
        advice_panel(evaluation),
    ]
    return [*panels, _publishability(study)] if study.question == "trend" else panels


def _finding(study: Analysis, board: Scoreboard) -> str:
    best = [run.label for run, rank in zip(study.runs, board.ranks, strict=True) if rank == 1]
    if len(study.runs) == 1:
        turns, error = f"; it {_speed(study, board, 0)}" * bool(board.turn_count), amount(board["error"][0])
        return f"{best[0]} was off by {error} at the time{turns}. Add a filter to compare it with"
    series, order = study.series, board.ranks.argsort(kind="stable").tolist()
    if len(board.positions) < _FEWEST_PERIODS[series.frequency]:
        evidence = f"{counted(len(board.positions), series.unit)} and {counted(board.turn_count, 'turn')}"
        return f"Too little history to rank these filters: only {evidence} can be scored"
    if len(best) == len(study.runs):
        return f"{listed(best)} did equally well on this series"
    title = f"{listed(best)} did best overall on this series"
    # Chance is tested against the baseline only.
    if len(best) == 1 and board.baseline in order[:2]:
        (other,) = set(order[:2]) - {board.baseline}
        if all(board.by_chance(key)[other] for key in OVERALL_WEIGHTS if np.isfinite(board[key][other])):
            return f"{title}, but its lead over {board.labels[order[1]]} could be chance"
    delays = np.nan_to_num(board["fair_delay"], nan=np.inf).round(1)
    quickest = min(order, key=lambda row: delays[row])
    # The baseline has no mark of its own: its gap to the winner stands in the winner's row.
    tested = order[0] if quickest == board.baseline else quickest
    if delays[quickest] == delays[order[0]] or board.by_chance("fair_delay")[tested]:
        return title
    return f"{title}; {board.labels[quickest]} was quickest: it {_speed(study, board, quickest)}"


def _speed(study: Analysis, board: Scoreboard, row: int) -> str:
    missed, delay = int(board["missed_turns"][row]), board["fair_delay"][row]
    if missed == board.turn_count:
        return f"missed {missed} of {counted(board.turn_count, 'turn')}"
    after = counted(delay, study.series.unit, 1)
    return f"saw turns after {after} and missed {missed or 'none'} of {board.turn_count}"


def _scope(study: Analysis, board: Scoreboard) -> str:
    """The dates scored, and which filters narrow them."""
    series, runs, (first, last) = study.series, study.runs, board.positions[[0, -1]]
    scope = (
        f"Scored on {counted(len(board.positions), series.unit)} from {series.label(first)} to "
        f"{series.label(last)}, with {counted(board.turn_count, 'turn')} in the benchmark."
    )
    latest = max(runs, key=lambda run: run.vintages.first_end)
    if latest.vintages.first_end > min(run.vintages.first_end for run in runs):
        scope += f" {latest.label} is replayed only from {series.label(latest.vintages.first_end)}."
    slowest = max(runs, key=lambda run: run.vintages.settling)
    if slowest.vintages.settling:
        scope += f" {slowest.label} takes {counted(slowest.vintages.settling, series.unit)} to settle."
    return scope


def _head_start(study: Analysis, board: Scoreboard) -> Node:
    leader = study.runs[int(board.ranks.argmin())]
    return remark(head_start(leader.label)) if Evaluation.of(study).has_head_start(leader.slot) else None


def _scoreboard(study: Analysis, board: Scoreboard) -> list[Node]:
    series, order = study.series, board.ranks.argsort(kind="stable").tolist()

    def name(row: int) -> Node:
        run = study.runs[row]
        return [swatch(run.slot, run.label), html.Small("baseline") if row == board.baseline else None]

    def heading(measure: Measure) -> Node:
        unit = "ratio" if study[RATIOS] else measure.unit_for(series)
        return [explained(measure.title, measure.help), html.Small("count" if unit == "turns" else unit)]

    rows = [
        [name(row), int(board.ranks[row]), *(_cell(study, board, row, item) for item in HEADLINES)]
        for row in order
    ]
    tables = [table("Scoreboard", ["Filter", "Rank", *map(heading, HEADLINES)], rows)]
    if study[EVERY_MEASURE]:
        rest = [
            [heading(item), *(_cell(study, board, row, item) for row in order)]
            for item in MEASURES
            if not item.headline
        ]
        tables.append(table("All other measures", ["Measure", *map(name, order)], rest))
    marks = "≈ marks a gap to the baseline that could be chance. " * (len(study.runs) > 1)
    key = f"{marks}{_scope(study, board)} Units: {study.units}."
    return [*tables, remark(key), _head_start(study, board)]


def _cell(study: Analysis, board: Scoreboard, row: int, measure: Measure) -> Node:
    values = board[measure.key]
    places = {"turns": 0, "periods": 1, "a year": 2}.get(measure.unit)
    text = amount(values[row]) if places is None else fixed(values[row], places)
    text = fixed(board.ratio(measure.key)[row], 2) if study[RATIOS] else text
    sizes = abs(values)
    best = text != NOTHING and not (sizes < sizes[row]).any() and (sizes > sizes[row]).any()
    chance = text != NOTHING and board.by_chance(measure.key)[row]
    return [explained("≈", _CHANCE) if chance else None, " ", html.B(text) if best else text]


def _criteria(study: Analysis, run: Run, rule: Rule) -> tuple[Criterion, ...]:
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


def _publishability(study: Analysis) -> Panel:
    rule = rule_of(study)
    results = [(run, _criteria(study, run, rule)) for run in study.runs]
    marks = {True: ("✓ Met", "good"), False: ("✗ Not met", "bad"), None: ("Cannot tell", "")}
    rows = [
        [
            swatch(run.slot, run.label),
            *(
                [html.B(marks[item.met][0], className=marks[item.met][1]), html.Small(item.finding)]
                for item in found
            ),
        ]
        for run, found in results
    ]
    passing = [run.label for run, found in results if all(item.met for item in found)]
    answers = {study[control] for control in _ANSWERS}
    if not passing:
        who = "No filter meets" if len(results) > 1 else f"{study.runs[0].label} does not meet"
        title = f"{who} all three measured criteria for publication"
        if all(item.met is not False for _, found in results for item in found):
            title = "The record is too short to tell whether the criteria for publication hold"
    elif "no" in answers:
        title = (
            f"The measured criteria hold for {listed(passing)}, but your answers advise against publishing"
        )
    elif "unknown" in answers:
        title = f"The measured criteria hold for {listed(passing)}; two questions are for you to answer"
    else:
        title = f"All five criteria for publication hold for {listed(passing)}"
    basis = (
        "This wait is not the scoreboard's time to see a turn: it lasts until the turn is shown at its very "
        "date, and a missed turn counts as a long one. Each filter is judged against its own final line."
    )
    if unrevised := [run.label for run in study.runs if not run.vintages.revises]:
        basis += f" That would flatter {listed(unrevised)}, so the usual Henderson's is taken instead."
    body = [
        table("Measured criteria", ["Filter", *(item.title for item in results[0][1])], rows),
        remark(basis),
    ]
    return Panel("publishable", title, "Fit to publish?", body, _ANSWERS, _ONS_NOTE, "wordy")


def python(study: Analysis) -> str:
    evaluation = Evaluation.of(study)
    scoring, benchmark = evaluation.scoring, evaluation.benchmark_method()
    given = {
        "benchmark": benchmark.spec if benchmark else benchmark_keyword(evaluation),
        "baseline": scoring.baseline,
        "rule": scoring.rule,
        "start": scoring.start,
        "end": scoring.end,
        "without_2020": scoring.without_2020,
    }
    arguments = "".join(f"    {name}={value!r},\n" for name, value in given.items() if value)
    lead = ""
    if study[evaluation.benchmark_setting()] == "truth" and study.truth is not None:
        lead = f"import pandas as pd\n\ntruth = pd.Series({study.truth.tolist()}, series.index)\n"
        arguments += "    benchmark=truth,\n"
    if study.question == "cycle" and is_reliability_known(study):
        dates = as_keywords(study, [SCORE_FROM, SCORE_TO, WITHOUT_2020, PROVISIONAL])
        lead += f"reliability = trendlab.reliability(series, specs, {dates}**options)\n"
    return f"{lead}result = trendlab.compare(\n    series,\n    specs,\n{arguments}    **options,\n)"


VIEW = View("compare", "Compare", 50, draw, python, plot="advice", notices=unlike_notices)
