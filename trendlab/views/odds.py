"""The odds: has it turned, how far can the answer be trusted, and when should a turn be called?"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from filters.analysis.odds.odds_record import Calls, OddsRecord
from filters.analysis.turns.dropped_turns import dropped_turns
from filters.analysis.turns.turn_history import turn_history
from filters.errors import TrendlabError
from trendlab.figures.odds import calls_chart, odds_chart, record_chart
from trendlab.figures.style import Chart, Trace, empty
from trendlab.figures.trend import final_line, later_figures
from trendlab.settings.kinds import Choice, Number, Setting, Switch
from trendlab.study.analysis import Analysis, finished
from trendlab.study.cache import Pending
from trendlab.study.cards import Run
from trendlab.study.odds import record_of
from trendlab.study.sequel import Sequel
from trendlab.text.words import counted, fixed
from trendlab.views.common import Plot, remarked, window, years_setting
from trendlab.views.odds_title import odds_title
from trendlab.views.position import Position

THRESHOLD = Number(
    "threshold",
    "Call a turn at odds of",
    70,
    "Lower odds call turns sooner, and give more false ones.",
    bounds=(5, 95),
    slider=(30, 95),
    step=5,
    whole=True,
    unit="%",
)
DROPPED = Switch(
    "dropped", "Near misses", False, "Mark the tops and bottoms that the rule does not count, with why."
)
_FRONTIER = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_FEW_TURNS = 10


@dataclass(frozen=True, eq=False)
class OddsView:
    """One filter's odds. The charts raise where there are none."""

    study: Analysis

    @cached_property
    def filter_setting(self) -> Choice:
        options = {str(run.slot): run.label for run in self.study.runs}
        return Choice("odds-filter", "Filter", next(iter(options)), options=options, menu=True)

    @cached_property
    def shown_setting(self) -> Choice:
        options = {"turn": "A turn", "rising": "Rising"}
        options |= {"above": "Above trend"} if self.study.question == "cycle" else {}
        return Choice("odds-of", "Odds of", "turn", options=options)

    @cached_property
    def threshold_setting(self) -> Number:
        """A cycle's turn is seldom very likely within half a year."""
        return THRESHOLD if self.study.question == "trend" else replace(THRESHOLD, default=50)

    @property
    def settings(self) -> list[Setting[Any]]:
        return [self.filter_setting, self.shown_setting, years_setting(self.study), DROPPED]

    @cached_property
    def run(self) -> Run:
        return next(run for run in self.study.runs if str(run.slot) == self.study[self.filter_setting])

    @cached_property
    def result(self) -> OddsRecord | Pending:
        return record_of(self.study, self.run.method)

    @property
    def record(self) -> OddsRecord:
        return finished(self.result, "The chart of the odds")

    @property
    def threshold(self) -> float:
        return self.study[self.threshold_setting] / 100

    @cached_property
    def own_calls(self) -> Calls:
        """Calling a turn as soon as the filter itself shows it, judged as the odds are."""
        return self.record.judged(
            turn_history(self.run.vintages, self.record.odds.rule).matched(self.record.turns)
        )

    def chart(self) -> Chart:
        study, record = self.study, self.record
        dropped = dropped_turns(record.final.latest, record.odds.rule, study.series) if study[DROPPED] else []
        shown = study[self.shown_setting]
        position = Position.of(study, self.run)
        title, verdict = odds_title(position, shown), position.verdict
        chart = odds_chart(
            record,
            self.run.slot,
            shown,
            self.threshold,
            window(study),
            study.units,
            dropped,
            title,
            self._later(),
        )
        remarks = [note.text for note in record.odds.notes]
        if shown == "turn" and (turn := verdict.reported) and turn.odds != record.odds[turn.name][-1]:
            span = counted(record.odds.recent, study.series.unit)
            remarks.insert(
                0, f"The chart's odds cover only the last {span}, and that {turn.name} may be older."
            )
        return remarked(chart, remarks)

    def _later(self) -> list[Trace]:
        """The later figures, and today's line if the odds are for the filter's own."""
        study, run = self.study, self.run
        if (sequel := Sequel.of(study)) is None:
            return []
        size, settling = len(study.series), run.vintages.settling
        first = max(size - 1 - max(settling, study.series.per_year), size - window(study))
        final = final_line(sequel, run, first, dash="2px,2px") if settling else []
        return [*later_figures(sequel, size) * (study.question == "trend"), *final]

    def record_chart(self) -> Chart:
        series, shown, record = self.study.series, self.study[self.shown_setting], self.record
        found = record.reliability(shown)
        chart = record_chart(found, self.run.slot)
        if not found.counts.any():
            return chart
        what = "a peak and of a trough" if shown == "turn" else "whichever side was favoured"
        scope = (
            f"The odds of {what}, since {series.label(record.odds.ends[0])}. Neighbouring {series.unit}s "
            "tell much the same story, so the dots stray more than their counts suggest."
        )
        return remarked(chart, [scope])

    def calls_chart(self) -> Chart:
        record, own, unit = self.record, self.own_calls, self.study.series.unit
        frontier, chosen = [record.calls(each) for each in _FRONTIER], record.calls(self.threshold)
        chart = calls_chart(frontier, chosen, own, self.run.label, self.run.slot, unit)
        if not own.turns:
            return chart
        took = f"first saw turns after {counted(own.delay, unit, 1)}, " if own.missed < own.turns else ""
        text = (
            f"{self.run.label} alone {took}missed {own.missed or 'none'} and gave "
            f"{fixed(own.false_a_year, 2)} false turns a year."
        )
        first, last = map(self.study.series.label, np.flatnonzero(record.settled)[[0, -1]])
        text += f" Both are judged from {first} to {last}, against the final line that the odds are for."
        return remarked(chart, [text + " So few turns are a rough guide." * (own.turns < _FEW_TURNS)])


def _plot(draw: Callable[[OddsView], Chart], settings: Callable[[OddsView], list[Setting[Any]]]) -> Plot:
    def drawn(study: Analysis) -> Chart:
        try:
            return draw(OddsView(study))
        except TrendlabError as error:
            return remarked(empty("No odds can be given"), [error.text])

    return Plot(drawn, lambda study: settings(OddsView(study)))


RANK = 39
PLOTS = {
    "odds": _plot(OddsView.chart, lambda view: [*view.settings, view.threshold_setting]),
    "odds-record": _plot(OddsView.record_chart, lambda view: [view.filter_setting, view.shown_setting]),
    "odds-calls": _plot(OddsView.calls_chart, lambda view: [view.filter_setting, view.threshold_setting]),
}
