"""The reliability of a study's gaps, and how far its filters differ."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from filters.analysis.revisions.reliability import GapRange, Reliability, gap_range, judged_dates, reliability
from filters.core.new_base import base_changes
from filters.core.vintages import Vintages
from filters.errors import Note, Remedy, TrendlabError
from filters.series import Bools
from trendlab.settings import data as chosen
from trendlab.settings.economics import PROVISIONAL
from trendlab.study.analysis import Analysis, finished
from trendlab.study.evaluation import Evaluation
from trendlab.study.results import Results
from trendlab.text.words import amount, counted, listed, percent, preposition, sentence

# A release whose units differ by more than this would show as a revision to the gap.
_OTHER_UNITS = 0.1


@dataclass(frozen=True, eq=False)
class Gaps:
    """For the filters that have results."""

    study: Analysis

    @cached_property
    def replays(self) -> list[Vintages]:
        if not self.study.runs:
            problems = (card.problem for card in self.study.cards if card.problem)
            raise next(problems, TrendlabError("There is no cycle filter to judge. Give one.", "no-filter"))
        self._check_units()
        return self._replayed(hindsight=False)

    @cached_property
    def dates(self) -> Bools:
        return judged_dates(self.replays, Evaluation.of(self.study).scoring, self.study[PROVISIONAL])

    @cached_property
    def rows(self) -> list[Reliability]:
        if not self.study.prepared.revises:
            return [reliability(each, self.dates) for each in self.replays]
        pairs = zip(self.replays, self._replayed(hindsight=True), strict=True)
        return [reliability(each, self.dates, hindsight) for each, hindsight in pairs]

    def table(self) -> pd.DataFrame:
        rows = [
            {
                f"{part}_{name}".removeprefix("total_"): value
                for part, figures in asdict(row).items()
                for name, value in (figures or {}).items()
            }
            for row in self.rows
        ]
        specs = {card.slot: card.spec for card in self.study.filters}
        return pd.DataFrame(rows, pd.Index([specs[run.slot] for run in self.study.runs], name="filter"))

    @property
    def notes(self) -> list[Note]:
        study, series, positions = self.study, self.study.series, np.flatnonzero(self.dates)
        scope = (
            f"Judged on {counted(len(positions), series.unit)} from {series.label(positions[0])} to "
            f"{series.label(positions[-1])}, against estimates from data up to {series.label(-1)}."
        )
        if young := int((positions >= len(series) - max(each.settling for each in self.replays)).sum()):
            scope += f" The last {counted(young, series.unit)} of those are still provisional."
        if not study.prepared.revises:
            scope += " Today's figures are used throughout, so revisions to the data are not counted."
        notes = [Note("scope", scope)]
        if fixed := [run.label for run in study.runs if not run.method.reach(study.filter_input)]:
            text = (
                f"{listed(fixed)} look{'s' * (len(fixed) == 1)} only backwards, so later periods revise no "
                "more than fitted coefficients. A gap that is little revised can still be wrong."
            )
            notes.append(Note("scope", text))
        for run in study.runs:
            if wait := run.vintages.blank_end:
                text = (
                    f"{run.label} gives no gap at the time. Its first comes {counted(wait, series.unit)} "
                    "later, so its figures cannot be set beside those of a filter that does."
                )
                notes.append(Note("late-gap", text))
        return notes

    def _replayed(self, hindsight: bool) -> list[Vintages]:
        study = self.study
        count = max(study.vintage_count(run.method) for run in study.runs)
        return [finished(study.replayed(run.method, count, hindsight), "Reliability") for run in study.runs]

    def _check_units(self) -> None:
        study, history = self.study, self.study.prepared.history
        free = study.preparation.log or study.preparation.normalise or study[chosen.GROWTH]
        if free or not study.prepared.released or history.rows[history.known].min() <= 0:
            return
        if (
            study[chosen.PUBLISHED] != "rebased"
            and np.abs(np.log(base_changes(history))).max() > _OTHER_UNITS
        ):
            raise TrendlabError(
                "The releases are not all in the same units, so their gaps cannot be compared. Use logs, "
                "which give each gap in per cent whatever its base year.",
                "new-base",
                Remedy("Use logs", chosen.LOG.key, "true"),
            )


@dataclass(frozen=True, eq=False)
class Spread:
    """The range across two filters or more, in the latest vintage and as it was at the time."""

    study: Analysis
    latest: GapRange
    first: GapRange

    @classmethod
    def of(cls, study: Analysis) -> Spread | None:
        filters = [run.vintages for run in study.runs]
        if len(filters) < 2:
            return None
        found = cls(study, gap_range(filters), gap_range(filters, first=True))
        return found if np.isfinite(found.latest.lowest).any() else None

    @property
    def finding(self) -> str:
        series, span = self.study.series, self.latest
        at = int(np.flatnonzero(np.isfinite(span.lowest))[-1])
        centre = self.study.runs[0].vintages.centre
        side = "above" if span.highest[at] > centre else "below"
        verdict = (
            "they disagree on its sign"
            if span.split[at]
            else f"none puts it {'below' if side == 'above' else 'above'} trend"
        )
        sign = "%" * (self.study.preparation.log and not centre)
        low, high = (amount(each[at], 5 if centre else 2) + sign for each in (span.lowest, span.highest))
        return (
            f"{sentence(preposition(series.frequency))} {series.label(at)} the filters put the gap between "
            f"{low} and {high}: {verdict}"
        )

    @property
    def record(self) -> str:
        """Over the dates at which both can be told."""
        series, both = self.study.series, np.isfinite(self.first.lowest + self.latest.lowest)
        if both.sum() < 2:
            return ""
        then, now = (percent(float(each.split[both].mean())) for each in (self.first, self.latest))
        return (
            f"Of {counted(both.sum(), series.unit)} since {series.label(int(both.argmax()))}, the filters "
            f"disagreed on the sign in {then} at the time, and do so in {now} today."
        )


def gap_reliability(results: Results) -> pd.DataFrame:
    """The reliability of each gap, a row a filter."""
    gaps = Gaps(results.replayed())
    table = gaps.table()
    results.tell(*gaps.notes)
    if spread := Spread.of(gaps.study):
        results.tell(Note("scope", f"{spread.finding}. {spread.record}".strip()))
    return table
