"""The choices by which filters are judged: the turning-point rule, the benchmark and the dates."""

from __future__ import annotations

from typing import Any

from app.runtime.jobs import Pending
from app.ui.controls import Choice, Control, Number, Switch, Text
from filters.analysis.scoreboard import USUAL_BENCHMARK, Scoreboard, Scoring, scoreboard
from filters.analysis.turning import BOUNDS, Rule, parse_rule
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.series import Floats
from filters.spec import join, parse
from trendlab.engine.workings import Study

SCORE_FROM = Text(
    "score-from",
    "Score from",
    "",
    "Judge only later dates. The filters still see all the data.",
    placeholder="start",
)
SCORE_TO = Text("score-to", "to", "", placeholder="end")
WITHOUT_2020 = Switch(
    "without-2020", "Without 2020", False, "Leave out 2020, and the dates that its shock reaches."
)
_RULE_SETTINGS = {
    "k": ("Run before", "How many periods must lead up to a turn, its own included."),
    "m": ("Run after", "How many more periods must confirm the new direction after its first."),
    "window": ("Window", "A turn must be the extreme of this many periods on each side."),
    "phase": ("Shortest phase", "The least time from a peak to a trough, or back."),
    "cycle": ("Shortest cycle", "The least time between two turns of one kind."),
    "tolerance": ("Tolerance", "Two turns this close count as the same one."),
}


def _rule_choice(study: Study) -> Choice:
    options = {"run": "Run rule", "bry-boschan": "Bry-Boschan"}
    usual = parse_rule(None, study.question, study.series).name
    return Choice(
        "rule", "Turns dated by", usual, "How a peak or trough is told from a wiggle.", options=options
    )


def _rule_numbers(study: Study) -> dict[str, Number]:
    usual = parse_rule(study[_rule_choice(study)], study.question, study.series)
    return {
        name: Number(
            f"rule-{name}",
            _RULE_SETTINGS[name][0],
            value,
            _RULE_SETTINGS[name][1],
            bounds=BOUNDS[name],
            slider=(BOUNDS[name][0], min(max(3 * value, 6), BOUNDS[name][1])),
            whole=True,
        )
        for name, value in usual.settings.items()
    }


def rule_controls(study: Study) -> list[Control[Any]]:
    return [_rule_choice(study), *_rule_numbers(study).values()]


def rule_of(study: Study) -> Rule:
    values = {name: str(int(study[control])) for name, control in _rule_numbers(study).items()}
    return parse_rule(join(study[_rule_choice(study)], values), study.question, study.series)


def benchmark_control(study: Study, key: str = "benchmark", own: bool = False) -> Choice:
    """With `own`, each filter may also be judged against its own final estimates, and is by default."""
    usual = parse(USUAL_BENCHMARK[study.question]).with_defaults(study.series)
    options = {"own": "Each filter's own final"} if own else {}
    if study.truth is not None:
        options["truth"] = f"The true {study.question}"
    options["usual"] = f"Final {usual.label}"
    options |= {str(run.slot): f"Final {run.label}" for run in study.runs if run.method != usual}
    explanation = "The line that is taken as the truth."
    return Choice(key, "Benchmark", next(iter(options)), explanation, options=options, menu=True)


def benchmark_of(study: Study, choice: str, replayed: bool = False) -> Vintages | Floats | None:
    """What a value of `benchmark_control` stands for; None for each filter's own final estimates."""
    if choice in ("own", "truth"):
        return study.truth if choice == "truth" else None
    if choice != "usual":
        return next(run.vintages for run in study.runs if str(run.slot) == choice)
    try:
        found = study.replayed(parse(USUAL_BENCHMARK[study.question]), 0 if replayed else 1)
    except TrendlabError as error:
        raise error.led_by("The benchmark cannot be computed.") from None
    if isinstance(found, Pending):
        raise TrendlabError("The benchmark is still being computed.", "pending")
    return found


def benchmark_method(study: Study) -> Method | None:
    """The filter that the user chose as the benchmark, if they chose one."""
    choice = study[benchmark_control(study)]
    return next((run.method for run in study.runs if str(run.slot) == choice), None)


def head_start(label: str) -> str:
    return (
        f"{label} is of the benchmark's own family, which gives it a head start. Try another benchmark "
        "before you decide."
    )


def baseline_control(study: Study) -> Choice:
    options = {str(run.slot): run.label for run in study.runs}
    explanation = "The filter that ratios and tests of chance refer to."
    return Choice("baseline", "Baseline", next(iter(options)), explanation, options=options, menu=True)


def scoring_of(study: Study) -> Scoring:
    control = baseline_control(study)
    baseline = list(control.options).index(study[control])
    return Scoring(
        rule_of(study).spec, study[SCORE_FROM] or None, study[SCORE_TO] or None, study[WITHOUT_2020], baseline
    )


def board_of(study: Study) -> Scoreboard:
    benchmark = benchmark_of(study, study[benchmark_control(study)])
    filters, labels = [run.vintages for run in study.runs], [run.label for run in study.runs]
    return scoreboard(filters, labels, scoring_of(study), benchmark)
