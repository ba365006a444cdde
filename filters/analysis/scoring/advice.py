"""Which filter to use on a series: chosen on its earlier vintages, and reported on the later ones."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from filters import pipeline
from filters.algorithms.turn_rules import RunRule
from filters.analysis.averages import quotient
from filters.analysis.scoring.advice_result import GOALS, Advice, Candidate, Scores, Span
from filters.analysis.scoring.candidates import SharedReplay, distinct_labels, usual_candidates
from filters.analysis.scoring.scoreboard import USUAL_BENCHMARK, USUAL_SCORING, Scoring, scoring_target
from filters.analysis.scoring.tally import KEYS, Target, could_be_chance, figures, tally
from filters.analysis.turns.turn_history import TurnHistory, turn_history
from filters.analysis.turns.turning import Rule, parse_rule
from filters.core.history import History
from filters.core.progress import tracked
from filters.core.vintages import Question, Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.prepare.arima import arima_minimum
from filters.prepare.preparation import Preparation
from filters.prepare.ridge import ridge_minimum
from filters.series import Floats, Series
from filters.spec import parse

#: The share of the vintages, the latest, that the choice does not see.
HELD_OUT = 0.4
MOST_CANDIDATES = 200
_USUAL_VINTAGES = 500
# Each span needs this many dates with a final estimate.
_FEWEST_DATES = 12
_FEW_TURNS = 5


def advise(
    data: Series | History,
    preparation: Preparation = pipeline.PLAIN,
    question: Question = "trend",
    benchmark: Method | None = None,
    scoring: Scoring = USUAL_SCORING,
    last: int | None = None,
    specs: Sequence[str] | None = None,
) -> Advice:
    """Try `specs` (by default several families, lengths and forecasters) against `benchmark`'s final line.

    The choosing scores are those that could have been computed on the day of the split: the later data
    enters neither the estimates nor the final line. `scoring.end` cuts the data there, `scoring.start`
    and `without_2020` leave dates unscored, and its baseline is not used. Progress is reported.
    """
    scoring.check(scoring.baseline + 1)
    history = _until(data if isinstance(data, History) else History(data), scoring.end)
    series, question = history.series, "cycle" if preparation.normalise else question
    given = (benchmark or parse(USUAL_BENCHMARK[question])).answering(question)
    baseline = pipeline.ready(given, series, preparation)
    history = _vintages(history, baseline, last)
    first_end = history.shortest - 1
    split = _split(series, first_end, scoring)
    room = _room(series, first_end, split, baseline)
    if specs is None:
        specs = usual_candidates(given, series)
    methods, skipped = _usable([given.spec, *specs], history, preparation, question, room)
    reach = max(method.settling(series) for method in methods.values())
    first = _first_needed(series, first_end - reach, parse_rule(scoring.rule, question, series), preparation)
    replay = SharedReplay(history, preparation, list(methods.values()), first)
    tallies: dict[str, _Tallies] = {}
    for spec in tracked(list(methods)):
        try:
            vintages = replay(methods[spec])
        except TrendlabError as error:
            if not tallies:
                raise
            skipped[spec] = str(error)
            continue
        if not tallies:
            trial = _Trial.of(vintages, split - first, reach, replace(scoring, end=None))
        tallies[spec] = trial.tallies(vintages)
    candidates = _candidates(methods, tallies, reach, scoring)
    choosing, held_out = _span(series, trial.choosing, first), _span(series, trial.held_out, first)
    return Advice(
        question=question,
        unit=series.unit,
        candidates=candidates,
        choosing=choosing,
        held_out=held_out,
        skipped=skipped,
        notes=_notes(choosing, held_out, preparation),
        usual=_usual({spec: methods[spec] for spec in tallies}, baseline),
    )


def _first_needed(series: Series, settled: int, rule: Rule, preparation: Preparation) -> int:
    """Where to start a long series, most of which had `settled` before the first vintage.

    No score looks that far back, unless the rule thins turns from the oldest on or the cycle is normalised.
    """
    if not isinstance(rule, RunRule) or preparation.normalise:
        return 0
    first = settled - 2 * (rule.k + rule.m + rule.ripple + 2 * rule.tolerance)
    return first if first > len(series) // 2 else 0


def _usual(methods: dict[str, Method], baseline: Method) -> str:
    """The baseline with ridge forecasts: the fewest for a trend, and the most for a cycle."""
    horizons = {
        spec: method.forecast
        for spec, method in methods.items()
        if method.forecast
        and method == baseline.model_copy(update={"forecast": method.forecast, "forecaster": "ridge"})
    }
    return (min if baseline.question == "trend" else max)(
        horizons, key=lambda spec: horizons[spec], default=""
    )


class _Tallies(NamedTuple):
    """One candidate's record: summed over the choosing dates, and date by date over the held-out ones."""

    choosing: Floats
    held_out: Floats


@dataclass(frozen=True, eq=False)
class _Trial:
    """The two spans. `choosing` is built from the benchmark as it stood at the vintage ending at `split`."""

    rule: Rule
    split: int
    choosing: Target
    held_out: Target

    @classmethod
    def of(cls, benchmark: Vintages, split: int, reach: int, scoring: Scoring) -> _Trial:
        rule = parse_rule(scoring.rule, benchmark.question, benchmark.series)
        slowest = replace(benchmark, settling=reach)
        earlier = slowest.as_of(split)
        later = replace(slowest, rows=slowest.rows[split + 1 - slowest.first_end :])
        choosing, held_out = (scoring_target([part], [""], part, rule, scoring) for part in (earlier, later))
        return cls(rule, split, choosing, held_out)

    def tallies(self, vintages: Vintages) -> _Tallies:
        whole, earlier = turn_history(vintages, self.rule), vintages.as_of(self.split)
        then = TurnHistory(earlier, self.rule, whole.matrix[: len(earlier), : self.split + 1])
        return _Tallies(
            tally(then, self.choosing).sum(axis=-1),
            tally(whole, self.held_out)[..., self.held_out.periods],
        )


def _until(history: History, end: str | None) -> History:
    size = len(history.series.between(None, end))
    if size == len(history.series):
        return history
    if size < history.shortest:
        raise TrendlabError(f"No vintage ends by {end}. Choose a later end.", "empty-span")
    return history.until(size)


def _vintages(history: History, baseline: Method, last: int | None) -> History:
    """The latest vintages, from one long enough for the forecasters if the series allows that."""
    series = history.series
    if last is not None and last < 1:
        raise TrendlabError(f"The number of vintages must be 1 or more, not {last}.", "bad-option")
    count = min(
        last or max(_USUAL_VINTAGES, 6 * baseline.settling(series)), pipeline.MOST_CELLS // len(series)
    )
    first_move = int((series.values != series.values[0]).argmax())
    minimums = (ridge_minimum(series, 1), arima_minimum(series, "auto"))
    forecastable = next((size for size in minimums if len(series) - size >= _needed(baseline, series)), 1)
    return history.since(
        max(baseline.shortest(series), len(series) - count + 1, first_move + 1, forecastable)
    )


def _needed(baseline: Method, series: Series) -> int:
    """The fewest vintages that give both spans enough dates."""
    return math.ceil((baseline.settling(series) + _FEWEST_DATES) / HELD_OUT)


def _split(series: Series, first_end: int, scoring: Scoring) -> int:
    """The last period that the choice sees."""
    start = max(first_end, series.position(scoring.start) if scoring.start else 0)
    return len(series) - 1 - round(HELD_OUT * (len(series) - start))


def _room(series: Series, first_end: int, split: int, baseline: Method) -> int:
    """The longest that a candidate may take to settle: each span must keep most of its dates."""
    smaller, settling = min(split + 1 - first_end, len(series) - 1 - split), baseline.settling(series)
    if smaller - settling < _FEWEST_DATES:
        raise TrendlabError(
            f"Advice on {baseline.label} needs about {_needed(baseline, series)} vintages, "
            f"some to choose on and the rest to check the choice; there are {round(smaller / HELD_OUT)}. "
            "Use a longer series or period, or more vintages.",
            "too-short",
        )
    return settling + (smaller - settling - _FEWEST_DATES) // 4


def _usable(
    specs: Sequence[str], history: History, preparation: Preparation, question: Question, room: int
) -> tuple[dict[str, Method], dict[str, str]]:
    """The distinct resolved methods by spec, and why each of the others cannot take part."""
    if len(specs) > MOST_CANDIDATES + 1:
        raise TrendlabError(f"Advice tries {MOST_CANDIDATES} candidates at most. Give fewer.", "bad-option")
    series = history.series
    methods: dict[str, Method] = {}
    skipped = {}
    for spec in specs:
        try:
            given = parse(spec).answering(question)
            method = pipeline.ready(given, series, preparation)
        except TrendlabError as error:
            skipped[spec] = str(error)
            continue
        if method.shortest(series) > history.shortest:
            skipped[spec] = (
                f"It needs {method.shortest(series)} observations; the first vintage has {history.shortest}."
            )
        elif method.settling(series) > room:
            skipped[spec] = (
                f"It takes {method.settling(series)} {series.unit}s to settle: too long for this span."
            )
        elif method not in methods.values():
            methods[given.spec] = method
    return methods, skipped


def _candidates(
    methods: dict[str, Method], tallies: dict[str, _Tallies], reach: int, scoring: Scoring
) -> tuple[Candidate, ...]:
    earlier = np.array([each.choosing for each in tallies.values()])
    later = np.array([each.held_out for each in tallies.values()])
    choosing, held_out = figures(earlier), figures(later.sum(axis=-1))
    resamples = scoring.resamples or USUAL_SCORING.resamples
    chance = could_be_chance(later, 0, np.full(len(later), reach), resamples, scoring.seed)
    labels = distinct_labels(methods)
    gaps = np.where(chance, 0.0, held_out - held_out[0])
    return tuple(
        Candidate(
            spec=spec,
            label=labels[spec],
            family=methods[spec].name,
            choosing=_scores(choosing, row),
            held_out=_scores(held_out, row),
            better=tuple(goal for goal in GOALS if gaps[row, KEYS.index(goal)] < 0),
            worse=tuple(goal for goal in GOALS if gaps[row, KEYS.index(goal)] > 0),
        )
        for row, spec in enumerate(tallies)
    )


def _scores(table: Floats, row: int) -> Scores:
    values = dict(zip(KEYS, table[row].tolist(), strict=True))
    values["error_ratio"] = float(quotient(values["error"], table[0, KEYS.index("error")]))
    return Scores(**{key: values[key] if np.isfinite(values[key]) else None for key in Scores.model_fields})


def _span(series: Series, target: Target, first: int) -> Span:
    dates = (first + np.flatnonzero(target.periods)).tolist()
    text = f"{series.label(dates[0])} to {series.label(dates[-1])}"
    return Span(first=dates[0], last=dates[-1], text=text, count=len(dates), turns=target.turn_count)


def _notes(choosing: Span, held_out: Span, preparation: Preparation) -> tuple[str, ...]:
    notes = []
    if min(choosing.turns, held_out.turns) < _FEW_TURNS:
        notes.append(
            f"Delays rest on few turns: {choosing.turns} to choose on and {held_out.turns} to check on."
        )
    if preparation.adjust:
        notes.append("The seasonal adjustment used the whole sample, held-out dates included.")
    return tuple(notes)
