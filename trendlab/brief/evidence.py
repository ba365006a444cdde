"""The replays and odds that verdicts are read from, each made only when a verdict asks for it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from filters import pipeline
from filters.analysis.odds.odds import Odds, odds
from filters.analysis.turns.turning import Rule
from filters.combination import Combined
from filters.core.history import History
from filters.core.progress import tracked
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.prepare.preparation import Preparation
from trendlab.brief.facts import Facts
from trendlab.brief.verdict import Verdict, VintageOdds
from trendlab.settings.data import END
from trendlab.study.analysis import Analysis
from trendlab.study.cache import content_key, needed
from trendlab.study.evaluation import Evaluation

_STORED = TypeAdapter(
    dict[int, VintageOdds], config=ConfigDict(ser_json_inf_nan="constants", defer_build=True)
)


@dataclass(frozen=True, eq=False)
class Judge:
    """One filter on one series, ready to give its verdict at any date."""

    data: History
    method: Method
    preparation: Preparation
    rule: Rule
    #: How many vintages each date looks back on for its record of revisions.
    memory: int
    #: Whose odds stand in for those of a filter that is never revised.
    benchmark: Method | None = None
    #: Those of the figures.
    units: str = ""
    #: Whether the data has been adjusted for seasons.
    adjusted: bool = False
    #: Whether the period after the data's last is still to come.
    current: bool = True
    #: Whether the figures are growth on a year before.
    on_year: bool = False
    #: Keeps a result for this data and preparation, under the parts that name it.
    cached: Callable[[object, Callable[[], bytes]], bytes] = lambda parts, compute: compute()

    @classmethod
    def of(cls, study: Analysis, method: Method) -> Judge:
        prepared, whole = study.prepared, study.dataset.series
        evaluation = Evaluation(study, study.series, study.methods)

        def cached(parts: object, compute: Callable[[], bytes]) -> bytes:
            return bytes(needed(study.cached, content_key(prepared.key, study.preparation, parts), compute))

        return cls(
            prepared.history,
            method,
            study.preparation,
            evaluation.rule,
            study.vintage_count(method),
            None if method.settling(study.series) else evaluation.benchmark_method(),
            prepared.dataset.units,
            adjusted=bool(prepared.adjustment_note),
            current=not study[END] or whole.stop(study[END]) >= len(whole),
            on_year=prepared.shaping.growth == "year",
            cached=cached,
        )

    def verdicts(self, ends: range, vintages: Vintages | None = None) -> Iterator[Verdict]:
        """At those of the dates at which the filter had enough data.

        `vintages` spares the replay, if one that ends with `ends` is at hand.
        """
        if vintages is None:
            vintages = self.replay(ends.stop, self.memory + len(ends))
        record = _Record(self, ends, vintages)
        for end in tracked(range(max(ends.start, vintages.first_end), ends.stop)):
            if verdict := record.verdict(end):
                yield verdict

    def latest(self, vintages: Vintages) -> Verdict:
        """At the data's last date, from a replay that reaches it."""
        size = len(self.data.series)
        (verdict,) = self.verdicts(range(size - 1, size), vintages)
        return verdict

    def replay(self, stop: int, count: int) -> Vintages:
        """The last `count` vintages of the first `stop` periods."""
        return pipeline.replay(self._known(stop), self.method, self.preparation, count)

    def odds(self, ends: range) -> dict[int, VintageOdds]:
        """By period, for those of the dates that have record enough."""

        def compute() -> bytes:
            try:
                known = self._known(ends.stop)
                found = odds(known, self.method, self.preparation, self.rule, len(ends), self.benchmark, True)
            except TrendlabError:
                return b"{}"
            return _STORED.dump_json(dict(_by_vintage(found)))

        methods = [each and each.spec for each in (self.method, self.benchmark)]
        return _STORED.validate_json(self.cached(("dated odds", methods, self.rule.spec, ends), compute))

    def _known(self, stop: int) -> History:
        data = self.data
        rows = None if data.revised is None else data.revised[: stop - data.shortest + 1, :stop]
        return History(data.vintage(stop - data.shortest), data.shortest, rows)


@dataclass(eq=False)
class _Record:
    """The evidence for a run of dates. It reaches back before them as far as their verdicts ask."""

    judge: Judge
    ends: range
    vintages: Vintages
    _verdicts: dict[int, Verdict | None] = field(default_factory=dict)
    _odds: dict[range, dict[int, VintageOdds]] = field(default_factory=dict)
    _earlier: Vintages | None = None

    @property
    def rule(self) -> Rule:
        return self.judge.rule

    def odds(self, end: int) -> VintageOdds | None:
        ends = self.ends if end in self.ends else range(end, end + 1)
        if ends not in self._odds:
            self._odds[ends] = self.judge.odds(ends)
        return self._odds[ends].get(end)

    def verdict(self, end: int) -> Verdict | None:
        if end not in self._verdicts:
            vintages = self.vintages if end >= self.vintages.first_end else self._reaching(end)
            self._verdicts[end] = None if vintages is None else Verdict(self._facts(vintages, end), self)
        return self._verdicts[end]

    def _reaching(self, end: int) -> Vintages | None:
        """A replay that holds an earlier vintage; None if the filter could not take so little data."""
        judge = self.judge
        if end + 1 < judge.data.shortest:
            return None
        if self._earlier is None or not self._earlier.first_end <= end < len(self._earlier.series):
            try:
                self._earlier = judge.replay(end + 1, 1 if judge.method.slow else 4)
            except TrendlabError:
                return None
        return self._earlier

    def _facts(self, vintages: Vintages, end: int) -> Facts:
        judge, data, row = self.judge, self.judge.data, end - vintages.first_end
        seen = vintages.rows[max(row + 1 - judge.memory, 0) : row + 1, : end + 1]
        then = replace(vintages, series=data.vintage(end + 1 - data.shortest), rows=seen)
        adjusted = judge.adjusted or judge.method.adjusts_seasons
        published = None if data.revised is None else data
        combined = isinstance(judge.preparation, Combined)
        return Facts(
            then, published, judge.preparation.shocks, adjusted, judge.on_year, judge.method, combined
        )


def _by_vintage(found: Odds) -> Iterator[tuple[int, VintageOdds]]:
    assert found.by_age is not None
    for row, end in enumerate(found.ends.tolist()):
        if np.isfinite(found.rising[row]):
            peaks, troughs = found.by_age[row].tolist()
            recent = {1: float(found.trough[row]), -1: float(found.peak[row])}
            dates = {1: int(found.trough_at[row]), -1: int(found.peak_at[row])}
            exact, near = ({1: troughs[part], -1: peaks[part]} for part in (0, 1))
            rising, above = float(found.rising[row]), float(found.above[row])
            yield end, VintageOdds(rising, above, recent, dates, exact, near, found.notes)
