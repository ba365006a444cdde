"""The choices by which filters are judged: the turning-point rule, the benchmark and the dates."""

from __future__ import annotations

import contextlib
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from filters.analysis.long_replay import replay_ends
from filters.analysis.scoring.advice import advise
from filters.analysis.scoring.advice_result import Advice
from filters.analysis.scoring.scoreboard import USUAL_BENCHMARK, Scoreboard, Scoring, scoreboard
from filters.analysis.turns.turning import BOUNDS, Rule, parse_rule
from filters.core.vintages import Vintages
from filters.errors import Note, TrendlabError
from filters.method import Method
from filters.pipeline import MOST_CELLS
from filters.series import Floats, Series
from filters.spec import join, parse
from trendlab.settings.economics import AGAINST
from trendlab.settings.evaluation import BASELINE, BENCHMARK, RULE, SCORE_FROM, SCORE_TO, WITHOUT_2020
from trendlab.settings.kinds import Choice, Number, Setting
from trendlab.study.analysis import Analysis, finished
from trendlab.study.cache import Pending
from trendlab.study.ranges import outgrows
from trendlab.study.second_series import second_benchmark, second_name
from trendlab.text.words import sentence, told_apart

_RULES = {"run": "Run rule", "bry-boschan": "Bry-Boschan", "bbq": "BBQ"}
_RULE_SETTINGS = {
    "k": ("Run before", "How many periods must lead up to a turn, its own included."),
    "m": ("Run after", "How many more periods must confirm the new direction after its first."),
    "window": ("Window", "A turn must be the extreme of this many periods on each side."),
    "phase": ("Shortest phase", "The least time from a peak to a trough, or back."),
    "cycle": ("Shortest cycle", "The least time between two turns of one kind."),
    "tolerance": ("Tolerance", "Two turns this close count as the same one."),
}


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A study's settings, fitted to one series (or one that stands for a file's) and to some filters."""

    study: Analysis
    series: Series
    #: By slot, as they were asked for.
    methods: Mapping[int, Method]
    has_truth: bool = False
    #: Whether a second series can be the benchmark. It cannot for a whole file.
    has_second: bool = False

    @classmethod
    def of(cls, study: Analysis) -> Evaluation:
        """For the filters that have results."""
        methods = {run.slot: run.method for run in study.runs}
        return cls(study, study.series, methods, study.truth is not None, bool(study[AGAINST]))

    @classmethod
    def before_replay(cls, study: Analysis) -> Evaluation:
        """For the filters that can take the series, without replaying them."""
        return cls(study, study.series, study.methods, study.truth is not None, bool(study[AGAINST]))

    @property
    def labels(self) -> dict[int, str]:
        return told_apart({slot: self.fitted(each).full_label for slot, each in self.methods.items()})

    def fitted(self, method: Method) -> Method:
        return method.answering(self.study.question).with_defaults(self.series)

    @property
    def rule_settings(self) -> list[Setting[Any]]:
        return [self._rule_choice, *self._rule_numbers.values()]

    @property
    def rule_text(self) -> str:
        """With only the numbers that the user set: the others follow each series' frequency."""
        numbers = {
            name: each.parsed(self.study.settings.get(each.key)) for name, each in self._rule_numbers.items()
        }
        given = {name: str(int(value)) for name, value in numbers.items() if value is not None}
        return join(self.study[self._rule_choice], given)

    @property
    def rule(self) -> Rule:
        return parse_rule(self.rule_text, self.study.question, self.series)

    def benchmark_setting(self, key: str = BENCHMARK.key, own: bool = False) -> Choice:
        """With `own`, each filter may also be judged against its own final estimates.

        The default of any other `key` is the scoreboard's benchmark.
        """
        usual = self.fitted(parse(USUAL_BENCHMARK[self.study.question]))
        options = {"own": "Each filter's own final"} if own else {}
        if self.has_truth:
            options["truth"] = f"The true {self.study.question}"
        options["usual"] = f"Final {usual.label}"
        for slot, label in self.labels.items():
            if self.fitted(self.methods[slot]) != usual:
                options[str(slot)] = f"Final {label}"
        if self.has_second:
            options[AGAINST.key] = sentence(second_name(self.study))
        for spec in filter(None, map(self.study.settings.get, (BENCHMARK.key, key))):
            with contextlib.suppress(TrendlabError):
                options[spec] = f"Final {self.fitted(parse(spec)).full_label}"
        default = next(iter(options)) if key == BENCHMARK.key else self.study[self.benchmark_setting()]
        return Choice(key, BENCHMARK.label, default, BENCHMARK.help, options=options, menu=True)

    @property
    def benchmark_name(self) -> str:
        control = self.benchmark_setting()
        return control.options[self.study[control]]

    @property
    def benchmark_notes(self) -> list[Note]:
        """How a second series was taken, if it is the benchmark."""
        second = self.study[self.benchmark_setting()] == AGAINST.key
        return list(second_benchmark(self.study).notes) if second else []

    def benchmark_method(self, choice: str | None = None) -> Method | None:
        """The filter that the user chose as the benchmark, if they chose one."""
        choice = choice or self.study[self.benchmark_setting()]
        if choice in ("own", "truth", "usual", AGAINST.key):
            return None
        return self.methods[int(choice)] if choice.isdigit() else parse(choice).answering(self.study.question)

    def has_head_start(self, slot: int) -> bool:
        """Whether a filter among several is of the benchmark's own family."""
        if len(self.methods) == 1 or self.study[self.benchmark_setting()] in ("truth", AGAINST.key):
            return False
        benchmark = self.benchmark_method() or parse(USUAL_BENCHMARK[self.study.question])
        return type(self.methods[slot]) is type(benchmark)

    @property
    def baseline_setting(self) -> Choice:
        options = {str(slot): label for slot, label in self.labels.items()}
        first = next(iter(options), "")
        return Choice(BASELINE.key, BASELINE.label, first, BASELINE.help, options=options, menu=True)

    @property
    def settings(self) -> list[Setting[Any]]:
        """All but the rule's."""
        return [self.benchmark_setting(), self.baseline_setting, SCORE_FROM, SCORE_TO, WITHOUT_2020]

    @property
    def scoring(self) -> Scoring:
        study, slots = self.study, [str(slot) for slot in self.methods]
        baseline = slots.index(study[self.baseline_setting]) if slots else 0
        dates = study[SCORE_FROM] or None, study[SCORE_TO] or None
        return Scoring(self.rule_text, *dates, study[WITHOUT_2020], baseline)

    @property
    def _rule_choice(self) -> Choice:
        usual = parse_rule(None, self.study.question, self.series).name
        return Choice(RULE.key, RULE.label, usual, RULE.help, options=_RULES)

    @property
    def _rule_numbers(self) -> dict[str, Number]:
        usual = parse_rule(self.study[self._rule_choice], self.study.question, self.series)
        return {
            name: Number(
                f"{RULE.key}-{name}",
                _RULE_SETTINGS[name][0],
                value,
                _RULE_SETTINGS[name][1],
                bounds=BOUNDS[name],
                slider=(BOUNDS[name][0], min(max(3 * value, 6), BOUNDS[name][1])),
                whole=True,
            )
            for name, value in usual.settings.items()
        }


def rule_of(study: Analysis) -> Rule:
    return Evaluation(study, study.series, {}).rule


def benchmark_of(evaluation: Evaluation, choice: str, replayed: bool = False) -> Vintages | Floats | None:
    """What a value of `benchmark_setting` stands for; None for each filter's own final estimates."""
    study = evaluation.study
    if choice == AGAINST.key:
        return second_benchmark(study).line
    if choice in ("own", "truth"):
        return study.truth if choice == "truth" else None
    method = evaluation.benchmark_method(choice) or parse(USUAL_BENCHMARK[study.question])
    try:
        found = study.replayed(method, 0 if replayed or choice.isdigit() else 1)
    except TrendlabError as error:
        raise error.led_by("The benchmark cannot be computed.") from None
    return finished(found, "The benchmark")


def benchmark_keyword(evaluation: Evaluation) -> str | None:
    """Where no filter was chosen. A call with a second series takes that unless it is told otherwise."""
    usual = evaluation.has_second and evaluation.study[evaluation.benchmark_setting()] == "usual"
    return USUAL_BENCHMARK[evaluation.study.question] if usual else None


def head_start(label: str) -> str:
    return (
        f"{label} is of the benchmark's own family, which gives it a head start. Try another benchmark "
        "before you decide."
    )


def scored_vintages(evaluation: Evaluation) -> list[Vintages]:
    """The filters, all replayed as far back as the slowest to settle needs."""
    study, methods = evaluation.study, [evaluation.fitted(each) for each in evaluation.methods.values()]
    # A server has no room for replays that outgrow its cache.
    if study.most_cells == MOST_CELLS and any(outgrows(study, method) for method in methods):
        count = study.last or max(each.usual_vintages(study.series) for each in methods)
        return [replay_ends(study.prepared.data, method, study.preparation, count) for method in methods]
    count = max(map(study.vintage_count, methods), default=0)
    return [finished(study.replayed(method, count), "The scoreboard") for method in methods]


def board_of(evaluation: Evaluation, truth: Floats | None = None) -> Scoreboard:
    study, filters = evaluation.study, scored_vintages(evaluation)
    benchmark = benchmark_of(evaluation, study[evaluation.benchmark_setting()]) if truth is None else truth
    try:
        return scoreboard(filters, list(evaluation.labels.values()), evaluation.scoring, benchmark)
    except TrendlabError as error:
        methods = [evaluation.fitted(each) for each in evaluation.methods.values()]
        capped = study.most_cells != MOST_CELLS and any(outgrows(study, method) for method in methods)
        count = max(map(study.vintage_count, methods), default=0)
        if not capped or error.code != "too-short" or count > max(each.settling for each in filters):
            raise
        raise TrendlabError(
            f"The dashboard keeps only {count:,} vintages of so long a series, too few to see these filters "
            "settle. Use a lower frequency or a quicker filter, or run trendlab compare.",
            "too-large",
        ) from None


def advice_of(evaluation: Evaluation) -> Advice | Pending:
    """On the scoreboard's benchmark and dates."""
    study, scoring = evaluation.study, replace(evaluation.scoring, baseline=0)
    choice, benchmark = study[evaluation.benchmark_setting()], evaluation.benchmark_method()
    line = benchmark_of(evaluation, choice) if choice in ("truth", AGAINST.key) else None
    truth = line if isinstance(line, np.ndarray) else None
    given = study.prepared.data, study.preparation, study.question, benchmark, scoring, study.last
    against = benchmark and benchmark.spec if truth is None else hashlib.sha256(truth.tobytes()).hexdigest()
    stored = study.computed(
        ("advice", study.question, scoring, against, study.last),
        lambda: advise(*given, truth=truth).model_dump_json().encode(),
        slow=True,
    )
    return stored if isinstance(stored, Pending) else Advice.model_validate_json(bytes(stored))
