"""Filters side by side, over the same dates, against their own final estimates and one benchmark."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from filters import pipeline
from filters.analysis.averages import quotient
from filters.analysis.long_replay import replay_ends
from filters.analysis.scoring.tally import KEYS, Target, could_be_chance, figures, tally
from filters.analysis.turns.turn_history import TurnHistory, turn_history
from filters.analysis.turns.turning import Rule, find_turns, parse_rule, turn_matrix
from filters.core.history import History
from filters.core.progress import tracked
from filters.core.vintages import Question, Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.prepare.preparation import Preparation
from filters.series import Bools, Floats, Ints, Series
from filters.spec import parse

#: The spec of the benchmark where none is given.
USUAL_BENCHMARK: dict[Question, str] = {"trend": "henderson", "cycle": "double-hp"}
MOST_RESAMPLES = 5000
#: Each measure's weight in the overall score. All are against the common benchmark.
OVERALL_WEIGHTS = {
    "error": 0.35,
    "lasting_delay": 0.15,
    "false_turns": 0.15,
    "missed_share": 0.15,
    "wrong_direction": 0.2,
}
# Added to a figure before its ratio is taken, so that a lucky zero does not decide the ranking.
_CUSHIONS = {
    "error": 0.0,
    "delay": 1.0,
    "lasting_delay": 1.0,
    "false_turns": 0.5,
    "missed_share": 20.0,
    "wrong_direction": 5.0,
}


@dataclass(frozen=True)
class Scoring:
    """The user's choices. `start` and `end` limit the dates scored, not the data that the filters see."""

    #: The text of a turning-point rule; None for the question's usual one.
    rule: str | None = None
    start: str | None = None
    end: str | None = None
    #: Leave out 2020, and up to half a year on each side whose estimates lean on it.
    without_2020: bool = False
    #: The row that ratios and chance marks refer to.
    baseline: int = 0
    #: Bootstrap draws; 0 for no chance marks.
    resamples: int = 500
    seed: int = 0

    def check(self, filters: int) -> None:
        if not 0 <= self.baseline < filters:
            raise TrendlabError(f"The baseline must be one of the {filters} filters compared.", "bad-option")
        if self.resamples and not 100 <= self.resamples <= MOST_RESAMPLES:
            raise TrendlabError(
                f"The bootstrap takes 100 to {MOST_RESAMPLES:,} resamples, or 0 for none.", "bad-option"
            )
        if self.seed < 0:
            raise TrendlabError(f"The seed must be 0 or more, not {self.seed}.", "bad-option")

    def periods(self, series: Series, reach: int = 0) -> Bools:
        """The dates that these choices allow, for filters that look `reach` periods either way."""
        allowed = np.arange(len(series)) >= (series.position(self.start) if self.start else 0)
        if self.end:
            allowed[series.stop(self.end) :] = False
        pandemic = np.flatnonzero(series.dates.astype("datetime64[Y]") == np.datetime64("2020"))
        if self.without_2020 and pandemic.size:
            margin = min(reach, series.per_year // 2)
            allowed[max(pandemic[0] - margin, 0) : pandemic[-1] + margin + 1] = False
        return allowed


USUAL_SCORING = Scoring()


@dataclass(frozen=True, eq=False)
class Scoreboard:
    """A row a filter and a column for each of `MEASURES`; NaN where a measure does not apply."""

    labels: tuple[str, ...]
    values: Floats
    #: True where the gap to the baseline could be chance; None without resamples. False in its own row.
    chance: Bools | None
    baseline: int
    rule: Rule
    #: The benchmark and the dates scored, for use with the other analyses.
    target: Target
    #: Of each filter: the last period of its oldest vintage, and its settling age. They limit the dates.
    first_ends: tuple[int, ...] = ()
    settling: tuple[int, ...] = ()
    #: Each filter's vintages and their turns, for other analyses of the same replay.
    histories: tuple[TurnHistory, ...] = ()

    def __getitem__(self, key: str) -> Floats:
        return self.values[:, KEYS.index(key)]

    @property
    def ratios(self) -> Floats:
        """`values` over the baseline's; NaN where that is zero."""
        return quotient(self.values, self.values[self.baseline])

    def ratio(self, key: str) -> Floats:
        return self.ratios[:, KEYS.index(key)]

    def by_chance(self, key: str) -> Bools:
        """The column of `chance`; all False without resamples."""
        return (
            np.zeros(len(self.labels), np.bool_) if self.chance is None else self.chance[:, KEYS.index(key)]
        )

    @property
    def overall(self) -> Floats:
        """A weighted geometric mean of ratios to the baseline: under 1 is better than it."""
        return blended({key: self[key] for key in OVERALL_WEIGHTS}, OVERALL_WEIGHTS, self.baseline)

    @property
    def ranks(self) -> Ints:
        """1 for the best `overall`; equal scores share a rank."""
        overall = self.overall
        return np.asarray(1 + (overall[:, None] > overall * (1 + 1e-9)).sum(axis=1))

    @property
    def positions(self) -> Ints:
        """The periods scored."""
        return np.flatnonzero(self.target.periods)

    @property
    def turn_count(self) -> int:
        """How many benchmark turns the delays and missed turns rest on."""
        return self.target.turn_count

    def to_pandas(self) -> pd.DataFrame:
        """`rank`, `overall` and a column for each measure's key."""
        table = pd.DataFrame(self.values, index=pd.Index(self.labels, name="filter"), columns=list(KEYS))
        table.insert(0, "overall", self.overall)
        table.insert(0, "rank", self.ranks)
        return table


def compare(
    data: Series | History,
    methods: Sequence[Method],
    preparation: Preparation = pipeline.PLAIN,
    scoring: Scoring = USUAL_SCORING,
    benchmark: Method | Floats | None = None,
    last: int | None = None,
) -> Scoreboard:
    """Replay `methods` over the `last` vintages (by default enough for the slowest) and score them.

    A method that can answer either question follows the others.
    """
    if not methods:
        raise TrendlabError("There is no filter to compare. Add one.", "no-filter")
    series = data.series if isinstance(data, History) else data
    question = pipeline.question_of(methods, preparation.normalise)
    methods = [pipeline.ready(method.answering(question), series, preparation) for method in methods]
    benchmark = parse(USUAL_BENCHMARK[question]) if benchmark is None else benchmark
    if last is None:
        last = max(method.usual_vintages(series) for method in methods)
    filters = [replay_ends(data, method, preparation, last) for method in tracked(methods)]
    line = (
        _replayed(series, benchmark.answering(question), preparation)
        if isinstance(benchmark, Method)
        else benchmark
    )
    return scoreboard(filters, [method.full_label for method in methods], scoring, line)


def scoreboard(
    filters: Sequence[Vintages],
    labels: Sequence[str],
    scoring: Scoring = USUAL_SCORING,
    benchmark: Vintages | Floats | None = None,
) -> Scoreboard:
    """Score ready vintages of one series.

    `benchmark` is another method's vintages (the latest is enough) or the true line, a value a period.
    By default it is `USUAL_BENCHMARK`, with the filters' logs and normalisation.
    """
    _check(filters, labels, scoring)
    first = filters[0]
    if benchmark is None:
        preparation = Preparation(log=first.logged, normalise=bool(first.centre))
        benchmark = _replayed(first.series, parse(USUAL_BENCHMARK[first.question]), preparation)
    rule = parse_rule(scoring.rule, first.question, first.series)
    target = scoring_target(filters, labels, benchmark, rule, scoring)
    histories = tuple(turn_history(each, rule) for each in filters)
    tallies = np.array([tally(each, target)[..., target.periods] for each in histories])
    chance = None
    if scoring.resamples:
        shared = max(
            filters[scoring.baseline].settling, benchmark.settling if isinstance(benchmark, Vintages) else 0
        )
        reaches = np.array([max(each.settling, shared) for each in filters])
        chance = could_be_chance(tallies, scoring.baseline, reaches, scoring.resamples, scoring.seed)
    limits = tuple(each.first_end for each in filters), tuple(each.settling for each in filters)
    values = figures(tallies.sum(axis=-1))
    return Scoreboard(tuple(labels), values, chance, scoring.baseline, rule, target, *limits, histories)


def blended(columns: dict[str, Floats], weights: dict[str, float], baseline: int) -> Floats:
    """The weighted geometric mean of each row's ratios to the baseline. A column with a blank is left out."""
    total, used = np.zeros(len(next(iter(columns.values())))), 0.0
    for key, weight in weights.items():
        values = np.maximum(columns[key], 0) + _CUSHIONS[key]
        if np.isfinite(values).all() and values.max() > 0:
            logs = np.log(np.maximum(values / values.max(), 1e-9))
            total, used = total + weight * (logs - logs[baseline]), used + weight
    return np.exp(total / (used or 1.0))


def _replayed(series: Series, method: Method, preparation: Preparation) -> Vintages:
    try:
        return pipeline.replay(series, method, preparation, last=1)
    except TrendlabError as error:
        raise error.led_by("The benchmark cannot be computed.") from None


def _check(filters: Sequence[Vintages], labels: Sequence[str], scoring: Scoring) -> None:
    if not filters or len(labels) != len(filters):
        raise TrendlabError("Give at least one filter to compare, and a label for each.", "no-filter")
    scoring.check(len(filters))
    for each in filters[1:]:
        _check_alike(filters[0], each)


def _check_alike(one: Vintages, other: Vintages) -> None:
    if not np.array_equal(one.series.dates, other.series.dates):
        raise TrendlabError(
            "The filters and the benchmark cover different dates. Run them on one series.", "bad-option"
        )
    if (one.question, one.centre) != (other.question, other.centre):
        raise TrendlabError(
            "Trends, cycles and normalised cycles cannot be scored together. Choose one kind.",
            "wrong-question",
        )


def scoring_target(
    filters: Sequence[Vintages],
    labels: Sequence[str],
    benchmark: Vintages | Floats,
    rule: Rule,
    scoring: Scoring,
) -> Target:
    """The benchmark, and the chosen dates at which it and every filter have a first and a final estimate."""
    series = filters[0].series
    settling = [(each.settling, label) for each, label in zip(filters, labels, strict=True)]
    if isinstance(benchmark, Vintages):
        _check_alike(filters[0], benchmark)
        line, turns = benchmark.latest, turn_matrix(benchmark.newest, rule)[0]
        settling.append((benchmark.settling, "the benchmark"))
    else:
        line = np.asarray(benchmark, dtype=np.float64)
        if line.shape != (len(series),) or np.isinf(line).any():
            raise TrendlabError(
                f"The benchmark needs one value for each of the {len(series)} periods.", "bad-option"
            )
        turns = find_turns(line, rule)
    reach, slowest = max(settling)
    start, stop, dates = max(each.first_end for each in filters), len(series) - reach, np.arange(len(series))
    if start >= stop:
        raise TrendlabError(
            "No date has both a first and a final estimate: the filters share "
            f"{len(series) - start} vintages, and {slowest} takes {reach} {series.unit}s to settle. "
            "Use a longer series, more vintages or a shorter filter.",
            "too-short",
        )
    periods = (dates >= start) & (dates < stop) & np.isfinite(line) & scoring.periods(series, reach)
    if not periods.any():
        raise TrendlabError(
            "No date of the chosen period can be scored. Those that can run from "
            f"{series.label(start)} to {series.label(stop - 1)}: widen the period.",
            "too-short",
        )
    return Target(line, turns, periods, periods & (dates < stop - rule.least_delay))
