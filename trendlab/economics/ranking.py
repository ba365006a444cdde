"""Every series of a file against one reference: ranked on the earlier years, and reported on the later."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd

from filters.analysis.lead_search import Fit, Search, p_values
from filters.analysis.leading import LEVEL, lead_interval
from filters.analysis.turns.pairing import Chronology, median, paired
from filters.analysis.turns.turn_history import TurnHistory, turn_history
from filters.core.progress import tracked
from filters.errors import Note, Remedy, TrendlabError
from filters.series import ADJECTIVES, Floats
from trendlab.data.dataset import Dataset
from trendlab.economics.leading import BLOCK_YEARS, FEWEST_YEARS, Leading
from trendlab.economics.lowering import lowered
from trendlab.panel.loop import Errors, about, each_series
from trendlab.panel.whole_file import WholeFile, first_method
from trendlab.reading import FoundSeries
from trendlab.settings import data as chosen
from trendlab.settings import per_series as own
from trendlab.settings.evaluation import SCORE_FROM
from trendlab.study.analysis import Analysis, finished
from trendlab.study.cache import Cache, memory_cache
from trendlab.study.combination_notes import once_each
from trendlab.study.evaluation import rule_of
from trendlab.study.notes import data_notes
from trendlab.study.reference_dates import hindsight_notes
from trendlab.study.second_series import laid_on, lowering_to, of_the_second, short_name
from trendlab.study.workspace import Workspace
from trendlab.text.words import counted

#: Beyond so many of the first, only series that lead are replayed: a replay costs more than all the rest.
ALWAYS_REPLAYED = 30
_EARLIER_SHARE, _FEWEST_LATER_YEARS = 2 / 3, 2


@dataclass(frozen=True)
class Candidate:
    """One series' row. Up to `leads` it rests on the earlier years alone; the rest is of the later."""

    series: str
    lead: int
    correlation: float
    inverted: bool
    p_value: float
    leads: bool
    later_correlation: float = np.nan
    confirmed: bool = False
    matched: float = np.nan
    late: float = np.nan
    missed: float = np.nan
    extra: float = np.nan
    withdrawn: float = np.nan
    later_lead: float = np.nan
    real_time_lead: float = np.nan


@dataclass(frozen=True)
class Ranking:
    #: Those that lead come first, and each group is in order of its correlation.
    candidates: list[Candidate]
    reference: str
    unit: str
    #: The two spans, in words.
    earlier: str
    later: str
    notes: list[Note]

    @property
    def frame(self) -> pd.DataFrame:
        names = [each.name for each in fields(Candidate)]
        frame = pd.DataFrame([vars(each) for each in self.candidates], columns=names).set_index("series")
        frame.insert(0, "rank", np.arange(1, len(frame) + 1))
        return frame

    @property
    def finding(self) -> str:
        count, leading = len(self.candidates), [each for each in self.candidates if each.leads]
        if not leading:
            return f"Of {count:,} series, none led {self.reference} beyond chance from {self.earlier}"
        return (
            f"Of {count:,} series, {len(leading):,} led {self.reference} from {self.earlier}; the later "
            f"years confirm {sum(each.confirmed for each in leading):,} of those"
        )

    @property
    def method(self) -> str:
        return (
            f"The rank, lead and correlation use only the data from {self.earlier}, and the p-value allows "
            f"for having searched {len(self.candidates):,} series, every lead and both signs. The rest is "
            f"from {self.later}. Leads are in {self.unit}s, before any wait for publication."
        )


def ranked(
    whole: WholeFile,
    reference: Dataset,
    preparation: Mapping[str, str] | None = None,
    errors: Errors = "skip",
) -> Ranking:
    """By the shared first filter. `preparation` is the reference's own, if it has any."""
    settings = own.overruled(whole.settings, [], "cycle")
    if chosen.QUESTION.read(settings.get(chosen.QUESTION.key)) != "cycle":
        raise TrendlabError(
            "Leads are found between cycles. Ask the cycle question.",
            "wrong-question",
            Remedy("Ask the cycle question", chosen.QUESTION.key, "cycle"),
        )
    ranker = _Ranker(replace(whole, settings=settings), reference, preparation or {}, memory_cache())
    return ranker.ranking(errors)


@dataclass(frozen=True, eq=False)
class _Trial:
    """One series in the earlier years."""

    found: FoundSeries
    leading: Leading
    fit: Fit


@dataclass(frozen=True, eq=False)
class _Ranker:
    whole: WholeFile
    reference: Dataset
    preparation: Mapping[str, str]
    #: For the reference. A candidate's replays are let go.
    cached: Cache

    def ranking(self, errors: Errors) -> Ranking:
        series, others = self.second.series, [each for each in self.whole.series if not self._is_it(each)]
        if not others:
            raise TrendlabError("There is no series to rank beside the reference. Give several.", "no-series")
        self.earlier_second  # noqa: B018 - a split that cannot be had is refused once
        trials, refusals = list[_Trial](), list[TrendlabError]()
        for found, result in each_series(others, self._trial, errors):
            if isinstance(result, TrendlabError):
                refusals.append(about(found, result))
            else:
                trials.append(result)
        if not trials:
            raise refusals[0].led_by("No series could be used.")
        p_of_each = p_values([each.fit for each in trials]).tolist()
        rows = [(each, _candidate(each, p)) for each, p in zip(trials, p_of_each, strict=True)]
        rows.sort(key=lambda each: (not each[1].leads, -each[1].correlation))
        reported, told = [], []
        for place in tracked(range(len(rows))):
            trial, row = rows[place]
            try:
                row = self._reported(trial, row, row.leads or place < ALWAYS_REPLAYED)
            except TrendlabError as error:
                told.append((row.series, [error.led_by("The later years cannot be judged.").note]))
            if row.leads:
                told.append(
                    (
                        row.series,
                        [each for each in data_notes(trial.leading.study) if each.code == "seasonal"],
                    )
                )
            reported.append(row)
        first = trials[0].leading
        notes = [*(each.led_by("Left out.").note for each in refusals), *once_each(told)]
        notes += hindsight_notes(first.study, first.method)
        notes += [replace(each, text=f"The reference: {each.text}") for each in data_notes(self.second)]
        spans = ((0, self.split - 1), (self.split, -1))
        earlier, later = (" to ".join(map(series.label, span)) for span in spans)
        name = short_name(self.reference.series, "the reference")
        return Ranking(reported, name, series.unit, earlier, later, notes)

    @cached_property
    def second(self) -> Analysis:
        with of_the_second():
            return self._second({})

    @cached_property
    def earlier_second(self) -> Analysis:
        cut = self._cut
        with of_the_second():
            return self._second(cut)

    @cached_property
    def split(self) -> int:
        """The reference's first period of the later years: unless given, by the typical series' dates."""
        series, asked = self.second.series, self.second[SCORE_FROM]
        fewest, most = FEWEST_YEARS * series.per_year, len(series) - _FEWEST_LATER_YEARS * series.per_year
        spans = [np.searchsorted(series.dates, each.dates[[0, -1]]) for each in self.whole.series]
        first, last = np.median(spans, axis=0)
        usual = int(first + max(_EARLIER_SHARE * min(last + 1 - first, len(series)), fewest))
        split = series.position(asked) if asked else usual
        if not fewest <= split <= most:
            way = "Use a longer reference"
            if fewest <= most:
                way = f"Start the later years between {series.label(fewest)} and {series.label(most)}"
            raise TrendlabError(
                f"A ranking needs {counted(FEWEST_YEARS, 'year')} of the reference to rank on, and "
                f"{_FEWEST_LATER_YEARS} more to report on. {way}.",
                "too-short",
            )
        return split

    @property
    def _cut(self) -> dict[str, str]:
        """The settings of the earlier years."""
        return {chosen.END.key: str(self.second.series.dates[self.split] - 1), SCORE_FROM.key: ""}

    @cached_property
    def _searches(self) -> dict[bytes, Search]:
        return {}

    @cached_property
    def _turns(self) -> dict[str, TurnHistory]:
        return {}

    def _second(self, changes: Mapping[str, str]) -> Analysis:
        settings = own.overlaid(own.shared(self.whole.settings), self.preparation)
        settings |= {chosen.PUBLISHED.key: "no", "series": chosen.UPLOAD}
        return _analysis(settings, changes, self.reference, self.cached)

    def _is_it(self, found: FoundSeries) -> bool:
        """Whether a series of the file is the reference itself."""
        series = self.reference.series
        _, here, there = np.intersect1d(found.dates, series.dates, True, True)
        shared = len(here) >= 0.9 * len(series)
        return shared and np.array_equal(found.values[here], series.values[there])

    def _leading(self, found: FoundSeries, dataset: Dataset, earlier: bool) -> Leading:
        second = self.earlier_second if earlier else self.second
        settings = self.whole.settings_of(found)
        study = _analysis(settings, self._cut if earlier else {SCORE_FROM.key: ""}, dataset)
        if lower := lowering_to(study.series, second.series):
            study = lowered(study, lower)
        if study.series.frequency != second.series.frequency:
            own_kind, other = (ADJECTIVES[each.series.frequency] for each in (study, second))
            raise TrendlabError(
                f"It is {own_kind} and the reference is {other}. Make them all {own_kind}.",
                "wrong-frequency",
            )
        return Leading(study, second, first_method(study), bool(lower))

    def _compared(self, leading: Leading) -> tuple[Search, Floats]:
        """The search of this reference cycle, and the series' cycle on its periods, where it is compared."""
        other = leading.other.latest
        if (key := other.tobytes()) not in self._searches:
            self._searches[key] = Search(other)
        cycle = np.full(len(leading.study.series), np.nan)
        cycle[leading.compared] = leading.cycles[0][leading.compared]
        return self._searches[key], laid_on(cycle, -leading.offset, len(other))

    def _trial(self, found: FoundSeries) -> _Trial:
        leading = self._leading(found, self.whole.dataset(found), earlier=True)
        search, cycle = self._compared(leading)
        return _Trial(found, leading, search.fit(cycle, min(leading.most, len(leading.shared) // 3)))

    def _reported(self, trial: _Trial, row: Candidate, replayed: bool) -> Candidate:
        leading, sign = (
            self._leading(trial.found, trial.leading.study.dataset, earlier=False),
            -1 if row.inverted else 1,
        )
        study, (search, cycle) = leading.study, self._compared(leading)
        judged = np.isfinite(cycle) & (np.arange(len(cycle)) >= self.split)
        if judged.sum() >= max(study.series.per_year, 4) + abs(row.lead):
            later, chance = search.tested(sign * cycle, judged, row.lead)
            row = replace(row, later_correlation=later, confirmed=row.leads and chance <= LEVEL)
        split, most, rule = self.split + leading.offset, trial.leading.most, rule_of(study)
        if split >= len(study.series):
            return row
        count = study.last or min(len(study.series) - split + most, study.vintage_count(leading.method) * 4)
        history = turn_history(finished(study.replayed(leading.method, count if replayed else 1)), rule)
        history = TurnHistory(history.vintages, rule, sign * history.matrix)
        if (key := f"{leading.method.spec} {rule.spec}") not in self._turns:
            self._turns[key] = turn_history(leading.other, rule)
        allowed = leading.allowed & (np.arange(len(study.series)) >= split)
        usual = row.lead if row.p_value <= LEVEL else 0
        pairing = paired(history, Chronology.of(self._turns[key], leading.offset), most, usual, allowed)
        return replace(
            row,
            matched=pairing.matched - pairing.late,
            late=pairing.late,
            missed=pairing.missed,
            extra=len(pairing.extra.positions),
            withdrawn=len(pairing.withdrawn.positions) if replayed else np.nan,
            later_lead=median(pairing.leads),
            real_time_lead=median(pairing.real_time_leads) if replayed else np.nan,
        )


def _analysis(
    settings: Mapping[str, str], changes: Mapping[str, str], dataset: Dataset, cached: Cache | None = None
) -> Analysis:
    """Logs are taken only if they can be. A span that ends before the earlier years do keeps its end."""
    given = dict(settings)
    span = dataset.series.between(given.get(chosen.START.key), given.get(chosen.END.key))
    end = changes.get(chosen.END.key)
    given |= {key: text for key, text in changes.items() if key != chosen.END.key}
    if end and span.stop(end) < len(span):
        span = span.between(None, end)
        given[chosen.END.key] = str(span.dates[-1])
    if span.values.min() <= 0:
        given.pop(chosen.LOG.key, None)
    study = Analysis(Workspace.model_construct(settings=given), cached, dataset=dataset)
    if study[chosen.LOG] and study.series.values.min() <= 0:
        return study.changed({chosen.LOG.key: ""})
    return study


def _candidate(trial: _Trial, p_value: float) -> Candidate:
    """It leads as `Leading` would have it, but that chance has had all the series to choose from."""
    fit, leading = trial.fit, trial.leading
    most = min(leading.most, len(leading.shared) // 3)
    leads = p_value <= LEVEL and 0 < fit.lead < most
    if leads:
        first, second = leading.compared_cycles
        block = BLOCK_YEARS * leading.study.series.per_year
        leads = lead_interval(-first if fit.inverted else first, second, most, block)[0] > 0
    return Candidate(trial.found.name, fit.lead, fit.correlation, fit.inverted, p_value, leads)
