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
from filters.analysis.scoring.advice_result import GOAL_MEASURES, Advice, Candidate, Scores, Span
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
    truth: Floats | None = None,
) -> Advice:
    """Try `specs` (by default several families, lengths and forecasters) against `benchmark`'s final line.

    `truth` is a line to score against instead, such as a known trend; `benchmark` is then only the baseline.
    The held-out dates are the scoreboard's for the same `scoring`, if its start leaves earlier vintages to
    choose on, and otherwise the later part of them. The choosing scores are those that could have been
    computed on the day of the split: later data enters neither the estimates nor the final line. The
    scoring's baseline is not used. Progress is reported.
    """
    scoring.check(scoring.baseline + 1)
    history = data if isinstance(data, History) else History(data)
    series, question = history.series, pipeline.question_of((), preparation.normalise, question)
    given = (benchmark or parse(USUAL_BENCHMARK[question])).answering(question)
    baseline = pipeline.ready(given, series, preparation)
    known = _known(series, baseline, scoring, truth)
    history = _vintages(history, baseline, last, known.stop)
    first_end = history.shortest - 1
    asked = _asked(series, baseline, scoring, last)
    split = _split(series, range(max(first_end, known.start), known.stop), asked, baseline)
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
            line = None if truth is None else truth[first:]
            trial = _Trial.of(vintages, line, split - first, reach, scoring)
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
        notes=_notes(choosing, held_out, preparation, asked is not None and split >= asked),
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
    def of(cls, baseline: Vintages, truth: Floats | None, split: int, reach: int, scoring: Scoring) -> _Trial:
        rule, size = parse_rule(scoring.rule, baseline.question, baseline.series), len(baseline.series)
        earlier = baseline.as_of(split)
        later = replace(baseline, rows=baseline.rows[split + 1 - baseline.first_end :])
        then, now = (earlier, later) if truth is None else (truth[: split + 1], truth)
        choosing = scoring_target([earlier], [""], then, rule, replace(scoring, start=None, end=None))
        held_out = scoring_target([later], [""], now, rule, scoring)
        # A scoreboard of quicker filters judges turns up to its last date, so the held-out dates stop where
        # the slowest candidate's turns do. The two then agree.
        spare = rule.least_delay * (truth is not None or reach > baseline.settling)
        return cls(
            rule,
            split,
            _before(choosing, split + 1 - reach, split + 1 - reach - rule.least_delay),
            _before(held_out, size - reach - spare, size - reach - rule.least_delay),
        )

    def tallies(self, vintages: Vintages) -> _Tallies:
        whole, earlier = turn_history(vintages, self.rule), vintages.as_of(self.split)
        then = TurnHistory(earlier, self.rule, whole.matrix[: len(earlier), : self.split + 1])
        return _Tallies(
            tally(then, self.choosing).sum(axis=-1),
            tally(whole, self.held_out)[..., self.held_out.periods],
        )


def _before(target: Target, stop: int, turn_stop: int) -> Target:
    dates = np.arange(len(target.line))
    periods = target.periods & (dates < stop)
    if not periods.any():
        raise TrendlabError(
            "The advice has no date left to score once its slowest candidate has settled. Widen the period.",
            "too-short",
        )
    return replace(target, periods=periods, turn_periods=target.turn_periods & (dates < turn_stop))


def _known(series: Series, baseline: Method, scoring: Scoring, truth: Floats | None) -> range:
    """The vintages that bear on the dates to score: those that end by the time they have settled."""
    start, stop = 0, len(series.between(None, scoring.end))
    if truth is not None:
        if truth.shape != (len(series),) or not np.isfinite(truth).any():
            raise TrendlabError(
                f"The benchmark needs one value for each of the {len(series)} periods.", "bad-option"
            )
        given = np.flatnonzero(np.isfinite(truth))
        start, stop = int(given[0]), min(stop, int(given[-1]) + 1)
    return range(start, min(stop + baseline.settling(series), len(series)))


def _asked(series: Series, baseline: Method, scoring: Scoring, last: int | None) -> int | None:
    """Where the scoreboard's dates begin, if the user gave a start."""
    replayed = len(series) - (last or baseline.usual_vintages(series))
    return max(series.position(scoring.start), replayed) if scoring.start else None


def _vintages(history: History, baseline: Method, last: int | None, stop: int) -> History:
    """The latest vintages, from one long enough for the forecasters if the series allows that.

    They are counted back from the series' end, or from `stop` if that would leave too few before it.
    """
    series = history.series
    if last is not None and last < 1:
        raise TrendlabError(f"The number of vintages must be 1 or more, not {last}.", "bad-option")
    count, unscored = last or max(_USUAL_VINTAGES, 6 * baseline.settling(series)), len(series) - stop
    if not last and count - unscored < count // 2:
        count += unscored
    count = min(count, pipeline.MOST_CELLS // len(series))
    first_move = int((series.values != series.values[0]).argmax())
    minimums = (ridge_minimum(series, 1), arima_minimum(series, "auto"))
    forecastable = next((size for size in minimums if len(series) - size >= _needed(baseline, series)), 1)
    return history.since(
        max(baseline.shortest(series), len(series) - count + 1, first_move + 1, forecastable)
    )


def _needed(baseline: Method, series: Series) -> int:
    """The fewest vintages that give both spans enough dates."""
    return math.ceil((baseline.settling(series) + _FEWEST_DATES) / HELD_OUT)


def _split(series: Series, vintages: range, asked: int | None, baseline: Method) -> int:
    """The last period that the choice sees: the one before `asked`, if that leaves enough to choose on."""
    fewest, held_out = baseline.settling(series) + _FEWEST_DATES, round(HELD_OUT * len(vintages))
    if asked is not None and asked - vintages.start >= max(fewest, len(vintages) // 4):
        if len(series) - asked < fewest or asked >= vintages.stop:
            raise TrendlabError(
                f"Advice needs {_FEWEST_DATES} {series.unit}s with final estimates to check its choice on. "
                "Score a longer period.",
                "too-short",
            )
        return asked - 1
    if held_out < fewest:
        raise TrendlabError(
            f"Advice on {baseline.label} needs about {_needed(baseline, series)} vintages, "
            f"some to choose on and the rest to check the choice; there are {len(vintages)}. "
            "Use a longer series or period, or more vintages.",
            "too-short",
        )
    return vintages.stop - 1 - held_out


def _room(series: Series, first_end: int, split: int, baseline: Method) -> int:
    """The longest that a candidate may take to settle: each span must keep most of its dates."""
    smaller, settling = min(split + 1 - first_end, len(series) - 1 - split), baseline.settling(series)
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
            better=tuple(goal for goal, key in GOAL_MEASURES.items() if gaps[row, KEYS.index(key)] < 0),
            worse=tuple(goal for goal, key in GOAL_MEASURES.items() if gaps[row, KEYS.index(key)] > 0),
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


def _notes(choosing: Span, held_out: Span, preparation: Preparation, late: bool) -> tuple[str, ...]:
    """`late` is whether the held-out dates start after the date that the user gave."""
    notes = [
        "Too few vintages come before the dates scored to choose on, so only the later dates are held out."
    ] * late
    if min(choosing.turns, held_out.turns) < _FEW_TURNS:
        notes.append(
            f"Delays rest on few turns: {choosing.turns} to choose on and {held_out.turns} to check on."
        )
    if preparation.adjust:
        notes.append("The seasonal adjustment used the whole sample, held-out dates included.")
    return tuple(notes)
