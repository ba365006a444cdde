"""A sweep: one of a study's filters at each of many values of a parameter, scored on the same dates."""

from __future__ import annotations

import contextlib
import json
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from filters import pipeline
from filters.analysis.long_replay import replay_ends
from filters.analysis.scoring.scoreboard import USUAL_BENCHMARK
from filters.analysis.scoring.tables import board_table
from filters.analysis.scoring.tally import KEYS
from filters.analysis.stored_replay import replay_bytes, stored_replay
from filters.analysis.sweeping import scored_beside, settled_dates, sweep_board
from filters.analysis.turns.direction import direction_notes
from filters.core.progress import tracked
from filters.core.vintages import Vintages
from filters.errors import Note, Remedy, TrendlabError
from filters.method import Method
from filters.parameter_ranges import spread_values
from filters.parameters import PERIODS, Parameter, spell
from filters.series import Bools, Floats
from filters.spec import join, parse, split
from trendlab.settings.economics import AGAINST
from trendlab.settings.kinds import Choice, Setting
from trendlab.settings.sweep import SWEEP_BENCHMARK, SWEPT, SWEPT_FILTER, SWEPT_VALUES
from trendlab.study.analysis import Analysis
from trendlab.study.cache import Pending, content_key, needed
from trendlab.study.cards import Card
from trendlab.study.evaluation import Evaluation, benchmark_of
from trendlab.study.reference_dates import Dating
from trendlab.text.words import counted, listed

T = TypeVar("T")
MOST_VALUES = 100
# Of a larger replay only each vintage's provisional end is kept, since a sweep holds many at once.
_WHOLE_CELLS = 1_000_000
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


def numeric_parameters(kind: type[Method] | None) -> dict[str, Parameter]:
    """By name, those at the front of a card first."""
    found = [item for item in kind.parameters() if item.bounds] if kind else []
    return {
        item.name: item for item in sorted(found, key=lambda item: (item.name == "forecast", item.advanced))
    }


def sweep_settings(study: Analysis) -> list[Setting[Any]]:
    """The filter, the parameter, its values and the benchmark, with the options that this study has."""
    return [_filter_setting(study), _parameter_setting(study), SWEPT_VALUES, _benchmark_setting(study)]


def _filter_setting(study: Analysis) -> Choice:
    options = {str(slot): study.labels[slot] for slot in study.methods}
    tunable = (str(slot) for slot, each in study.methods.items() if len(numeric_parameters(type(each))) > 1)
    default, stale = next(tunable, next(iter(options), "")), (SWEPT_VALUES.key,)
    given = SWEPT_FILTER
    return Choice(given.key, given.label, default, given.help, stale, options, menu=True, alias=given.alias)


def _card(study: Analysis) -> Card:
    slot = study[_filter_setting(study)]
    if not slot:
        raise TrendlabError("There is no filter to sweep. Add one.", "no-filter")
    return next(card for card in study.filters if card.slot == int(slot))


def _parameter_setting(study: Analysis) -> Choice:
    options = {name: item.title for name, item in numeric_parameters(_card(study).kind).items()}
    default, stale = next(iter(options)), (SWEPT_VALUES.key,)
    return Choice(SWEPT.key, SWEPT.label, default, SWEPT.help, stale, options, menu=True, alias=SWEPT.alias)


def _benchmark_setting(study: Analysis) -> Choice:
    found = Evaluation.before_replay(study).benchmark_setting(SWEEP_BENCHMARK.key, own=True)
    options = {**found.options, "own": "Each value's own final"}
    return replace(found, options=options, alias=SWEEP_BENCHMARK.alias)


def typed_values(text: str) -> list[str]:
    """The values in a list. Commas divide them only where nothing else does: "9,13" but "1,600 14,400"."""
    words = [word for word in re.split(r"[\s;]+|,(?=\s)", text) if word]
    if len(words) == 1 and not re.search(r",0\d\d", words[0]):
        return list(filter(None, words[0].split(",")))
    return [word.replace(",", "") if _THOUSANDS.fullmatch(word) else word for word in words]


def from_any_start(spec: str, name: str, values: object, run: Callable[[str], T]) -> T:
    """`run(spec)`. If the spec cannot take the series as it stands, with an extreme of the swept values."""
    try:
        return run(spec)
    except TrendlabError as error:
        item = numeric_parameters(type(parse(spec))).get(_spelt_name(name))
        if error.code not in ("too-short", "bad-spec") or item is None or item.bounds is None:
            raise
        numbers: list[float] = []
        for value in _listed(values) or item.slider or item.bounds:
            with contextlib.suppress(ValueError):
                numbers += filter(item.allows, [float(str(value))])
        for number in dict.fromkeys([min(numbers), max(numbers)] if numbers else []):
            with contextlib.suppress(TrendlabError):
                return run(_with_value(spec, item, spell(number)))
        raise


def _spelt_name(name: object) -> str:
    return "lambda" if name == "λ" else str(name).strip().lower()


def _listed(values: object) -> list[object] | None:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return list(values)
    return None if values is None else list(typed_values(str(values)))


def _with_value(spec: str, item: Parameter, text: str) -> str:
    name, given = split(spec)
    kept = {_spelt_name(key): each for key, each in given.items() if _spelt_name(key) not in item.replaces}
    return join(name, kept | {item.name: text})


@dataclass(frozen=True, eq=False)
class Sweep:
    """What is to be swept. `scored` does the work."""

    study: Analysis
    card: Card
    parameter: Parameter
    #: As they were given; None for values spread across the parameter's slider.
    given: Sequence[object] | None
    #: A value of the benchmark's setting, "own" among them; or the true line itself.
    benchmark: str | Floats
    #: By slot, the filters that are scored beside the values.
    others: Mapping[int, Method]

    @classmethod
    def of(cls, study: Analysis) -> Sweep:
        """The sweep that a study's settings ask for, with its other filters beside it."""
        card, values = _card(study), typed_values(study[SWEPT_VALUES]) or None
        parameter = numeric_parameters(card.kind)[study[_parameter_setting(study)]]
        others = {slot: method for slot, method in study.methods.items() if slot != card.slot}
        return cls(study, card, parameter, values, study[_benchmark_setting(study)], others)

    @classmethod
    def alone(
        cls, study: Analysis, name: str, values: Iterable[object] | None, benchmark: str | Floats | None
    ) -> Sweep:
        """A sweep of the study's first filter, with no other beside it."""
        card = next((each for each in study.asked if each.active), None)
        if card is None or card.problem:
            raise (card and card.problem) or TrendlabError(
                "There is no filter to sweep. Give one.", "no-filter"
            )
        numeric = numeric_parameters(card.kind)
        name = _spelt_name(name)
        if name not in numeric:
            advice = f"Choose from {', '.join(numeric)}"
            raise TrendlabError(
                f"{split(card.spec)[0]} has no numeric parameter '{name[:40]}' to sweep. {advice}.",
                "bad-option",
                Remedy(advice),
            )
        if benchmark is None:
            benchmark = study[Evaluation.before_replay(study).benchmark_setting()]
        elif isinstance(benchmark, str) and benchmark == "truth" and study.truth is None:
            raise TrendlabError(
                f"The true {study.question} of this series is not known. Give it as a second series, or "
                "judge each value against its own final line, with the benchmark 'own'.",
                "bad-option",
            )
        card = next(each for each in study.filters if each.slot == card.slot)
        return cls(study, card, numeric[name], _listed(values), benchmark, {})

    @property
    def current(self) -> float | None:
        """The value on the filter's card, if that is a number."""
        value = getattr(self.card.method, self.parameter.attribute, None)
        return value if isinstance(value, int | float) else None

    @property
    def unit(self) -> str:
        return f"{self.study.series.unit}s" if self.parameter.unit == PERIODS else self.parameter.unit

    @property
    def choice(self) -> str:
        """The benchmark, as its setting names it."""
        return self.benchmark if isinstance(self.benchmark, str) else "truth"

    @property
    def benchmark_name(self) -> str:
        names = {"own": "each value's own final line", "truth": f"the true {self.study.question}"}
        name = names.get(self.choice) or _benchmark_setting(self.study).options[self.choice]
        return name[:1].lower() + name[1:]

    @cached_property
    def specs(self) -> dict[str, str]:
        """Each value as text, with the spec that has it."""
        values = self.given
        if values is None:
            spread, current = spread_values(self.parameter, self.study.series), self.current
            # A value that follows from another, as a cut-off does from λ, is not round.
            shown = None if current is None else float(f"{current:.6g}")
            values = sorted({*spread, *([] if shown is None else [shown])})
        if not 0 < len(values) <= MOST_VALUES:
            raise TrendlabError(
                f"A sweep takes 1 to {MOST_VALUES} values, not {len(values):,}. Give another list, or none "
                "for the parameter's usual range.",
                "bad-option",
            )
        return {text: _with_value(self.card.spec, self.parameter, text) for text in map(_spelt, values)}

    def scored(self) -> Swept | Pending:
        study, evaluation = self.study, Evaluation.before_replay(self.study)
        line = benchmark_of(evaluation, self.benchmark) if isinstance(self.benchmark, str) else self.benchmark
        against = content_key(line.latest, line.settling) if isinstance(line, Vintages) else content_key(line)
        beside = {slot: method.spec for slot, method in self.others.items()}
        scoring = replace(evaluation.scoring, baseline=0)
        stored = study.computed(
            ("sweep", study.question, self.specs, self.given is None, beside, against, scoring, study.last),
            lambda: json.dumps(self._scores(line)).encode(),
        )
        return stored if isinstance(stored, Pending) else Swept(self, **json.loads(bytes(stored)))

    def _scores(self, line: Vintages | Floats | None) -> dict[str, Any]:
        study, left_out = self.study, dict[str, str]()
        methods = {}
        for text in self.specs:
            try:
                methods[text] = self.method_at(text)
            except TrendlabError as error:
                left_out[text] = error.text
        count = study.last or max((each.usual_vintages(study.series) for each in methods.values()), default=1)
        replays = {}
        for text, method in tracked(list(methods.items())):
            try:
                replays[text] = self._replayed(method, count)
            except TrendlabError as error:
                left_out[text] = error.text
        scoring = replace(Evaluation.before_replay(study).scoring, baseline=0)
        left_out |= self._too_slow(replays, scoring.periods(study.series))
        replays = {text: each for text, each in replays.items() if text not in left_out}
        left_out = {text: left_out[text] for text in self.specs if text in left_out}
        if not replays:
            text, reason = next(iter(left_out.items()))
            raise TrendlabError(
                f"No value can be scored. {self.parameter.name}={text}: {reason}", "no-estimate"
            )
        others = {}
        for slot, method in self.others.items():
            with contextlib.suppress(TrendlabError):
                others[slot] = self._replayed(method, count)
        labels = [methods[text].full_label for text in replays]
        board = sweep_board(list(replays.values()), labels, scoring, line)
        table, (first, last) = board_table(board, list(replays)), board.positions[[0, -1]].tolist()
        # A filter that was replayed from a later date would narrow the values' dates, and so their scores.
        beside = {
            slot: scored_beside(board, each, line is None).tolist() if each.first_end <= first else None
            for slot, each in others.items()
        }
        return {
            "values": list(replays),
            "columns": {name: table[name].tolist() for name in table},
            "left_out": left_out,
            "levelless": [text for text in replays if methods[text].gives_up_level],
            "beside": list(beside.items()),
            "span": [first, last, len(board.positions), board.turn_count],
        }

    def method_at(self, text: str) -> Method:
        """The filter at one of the values, ready for the series."""
        try:
            float(text)
        except ValueError:
            raise TrendlabError("It is not a number.", "bad-spec") from None
        study, spec = self.study, self.specs[text]
        return pipeline.ready(parse(spec).answering(study.question), study.series, study.preparation)

    def _replayed(self, method: Method, count: int) -> Vintages:
        study = self.study
        if min(count, len(study.series)) * len(study.series) > _WHOLE_CELLS:
            return replay_ends(study.prepared.data, method, study.preparation, count, _WHOLE_CELLS)
        data, preparation = study.prepared.data, study.preparation
        key = content_key(study.prepared.key, preparation, "swept value", method.spec, count)
        stored = needed(
            study.cached, key, lambda: replay_bytes(pipeline.replay(data, method, preparation, count))
        )
        return stored_replay(stored, study.series, method, preparation)

    def _too_slow(self, replays: Mapping[str, Vintages], allowed: Bools) -> dict[str, str]:
        """The values that would leave the others no dates; or, unless they were asked for, under half."""
        dates = {text: settled_dates(each) & allowed for text, each in replays.items()}
        order = sorted(dates, key=lambda text: -int(dates[text].sum()))
        if not order or not dates[order[0]].any():
            return {}
        least = 1 if self.given is not None else math.ceil(dates[order[0]].sum() / 2)
        shared, unit, reasons = dates[order[0]], self.study.series.unit, {}
        for text in order:
            if (left := int((shared & dates[text]).sum())) >= least:
                shared = shared & dates[text]
                continue
            start, wait = self.study.series.label(replays[text].first_end), replays[text].settling
            reasons[text] = (
                f"It is replayed from {start} and takes {counted(wait, unit)} to settle, which would leave "
                f"{f'only {counted(left, unit)}' if left else 'no date'} to score."
            )
        return reasons


def _spelt(value: object) -> str:
    try:
        return spell(float(str(value)))
    except ValueError:
        return str(value)[:40]


@dataclass(frozen=True, eq=False)
class Swept:
    """A sweep's scores."""

    sweep: Sweep
    #: Those that were scored, as text.
    values: list[str]
    #: The scoreboard's, with an entry a value.
    columns: dict[str, list[Any]]
    #: Each value that was not scored, with the reason.
    left_out: dict[str, str]
    #: Each other filter's slot, with its measures on the same dates; None if it was not replayed so far back.
    beside: list[tuple[int, list[float] | None]]
    #: The first and the last period scored, how many they are, and the benchmark's turns among them.
    span: tuple[int, int, int, int]
    #: The values at which the filter gives up the level, and so has its direction judged by another rule.
    levelless: list[str]

    @cached_property
    def measures(self) -> pd.DataFrame:
        """A row a value. Ratios and tests of chance refer to the first."""
        item = self.sweep.parameter
        numbers = np.array(self.values, np.float64).astype(np.int64 if item.kind == "integer" else np.float64)
        table = pd.DataFrame(self.columns, pd.Index(numbers, name=item.name))
        table.attrs["left_out"] = dict(self.left_out)
        return table

    @property
    def frame(self) -> pd.DataFrame:
        """`measures`, and the columns on reference dates if the study has any."""
        sweep = self.sweep
        if (dating := Dating.of(sweep.study)) is None:
            return self.measures
        return self.measures.assign(**dating.columns(map(sweep.method_at, self.values)))

    @property
    def others(self) -> dict[int, dict[str, float]]:
        """By slot, the measures of the other filters."""
        return {slot: dict(zip(KEYS, row, strict=True)) for slot, row in self.beside if row}

    @property
    def notes(self) -> list[Note]:
        """The dates and the benchmark, what favours some values, and each value that was left out."""
        sweep, (first, last, count, turns) = self.sweep, self.span
        study, name = sweep.study, sweep.parameter.name
        tail = "" if sweep.choice == "own" else f", with {counted(turns, 'turn')}"
        span = (
            f"Every value is scored on the same {counted(count, study.series.unit)}, from "
            f"{study.series.label(first)} to {study.series.label(last)}, against {sweep.benchmark_name}"
            f"{tail}.{study.units_remark}"
        )
        notes = [Note("scope", text) for text in (span, self._caution) if text]
        if self.levelless:
            which = "" if self.levelless == self.values else f" at {name}={listed(self.levelless)}"
            notes += direction_notes([(f"The filter{which}", sweep.method_at(self.levelless[0]))])
        if sweep.choice == AGAINST.key:
            notes += Evaluation.before_replay(study).benchmark_notes
        if len(self.values) > 1 and len(self.measures[list(KEYS)].drop_duplicates()) == 1:
            idle = f"Every value scores the same: {name} has no effect with this filter's other parameters."
            notes.append(Note("idle-parameter", idle))
        by_reason: dict[str, list[str]] = {}
        for text, reason in self.left_out.items():
            by_reason.setdefault(reason, []).append(text)
        return notes + [
            Note("value-left-out", f"Left out, {name}={listed(texts)}: {reason}")
            for reason, texts in by_reason.items()
        ]

    @property
    def _caution(self) -> str:
        sweep = self.sweep
        if sweep.choice in ("truth", AGAINST.key):
            return ""
        if sweep.choice == "own":
            return (
                "Each value has its own line and turns to find here. A line that is hardly revised scores "
                "well however noisy or late it is."
            )
        study = sweep.study
        chosen = Evaluation.before_replay(study).benchmark_method(sweep.choice)
        same = type(chosen or parse(USUAL_BENCHMARK[study.question])) is sweep.card.kind
        return (
            f"The benchmark {'is of this very family' if same else 'is itself a filter'}, so values that "
            "smooth as it does have a head start: a low error near them is no finding. Judge also against "
            f"each value's own final line, or on a series whose true {study.question} is known."
        )
