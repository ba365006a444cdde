"""Turning points: when was each turn seen, and did it stay put?"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from filters.analysis.scoring.scoreboard import scoring_target
from filters.analysis.scoring.tally import Target
from filters.analysis.turns.direction import WrongDirection, real_time_directions, wrong_direction
from filters.analysis.turns.logit import rise_probabilities
from filters.analysis.turns.turn_history import Delays, TurnHistory, turn_history
from filters.analysis.turns.turning import Rule
from filters.core.vintages import Vintages
from filters.errors import Note, TrendlabError
from filters.methods.pat import Pat
from filters.series import Floats
from trendlab.figures.style import Chart, iso
from trendlab.figures.turns import delay_chart, history_chart, manual_turns_chart
from trendlab.settings.kinds import Choice
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.study.evaluation import Evaluation, benchmark_of, scored_vintages
from trendlab.text.words import listed
from trendlab.views.common import Plot, remarked, window, years_setting


@dataclass(frozen=True, eq=False)
class Signals:
    """The wrong directions of each filter, and then of Wildi's logit model if it takes part."""

    wrong: list[WrongDirection]
    #: The benchmark's name.
    benchmark: str
    #: Why the logit model could not be fitted, if it could not.
    without_logit: str


@dataclass(frozen=True, eq=False)
class Turns:
    """A study's turns: their histories, their delays and the false signals between them."""

    study: Analysis

    @cached_property
    def evaluation(self) -> Evaluation:
        return Evaluation.of(self.study)

    @cached_property
    def rule(self) -> Rule:
        return self.evaluation.rule

    @cached_property
    def histories(self) -> list[tuple[Run, TurnHistory]]:
        return [(run, turn_history(run.vintages, self.rule)) for run in self.study.runs]

    @cached_property
    def benchmark_setting(self) -> Choice:
        return self.evaluation.benchmark_setting("turns-benchmark", own=True)

    @cached_property
    def benchmark(self) -> Vintages | Floats | None:
        """None where each filter is judged against its own final line."""
        return benchmark_of(self.evaluation, self.study[self.benchmark_setting], replayed=True)

    @cached_property
    def scored(self) -> list[Vintages]:
        """The filters as the scoreboard replays them, or as the study does while that is under way."""
        try:
            return scored_vintages(self.evaluation)
        except TrendlabError:
            return [run.vintages for run in self.study.runs]

    def target(self, benchmark: Vintages | Floats) -> Target:
        """The scoreboard's dates and turns for a benchmark; no dates, if none can be scored."""
        labels = [run.label for run in self.study.runs]
        try:
            return scoring_target(self.scored, labels, benchmark, self.rule, self.evaluation.scoring)
        except TrendlabError as error:
            if error.code != "too-short":
                raise
        size = len(self.study.series)
        return Target(np.full(size, np.nan), np.zeros(size, np.int8), *np.zeros((2, size), np.bool_))

    @cached_property
    def _target(self) -> Target | None:
        return None if self.benchmark is None else self.target(self.benchmark)

    @cached_property
    def delays(self) -> list[tuple[Run, Delays]]:
        target, found = self._target, []
        for (run, own), vintages in zip(self.histories, self.scored, strict=True):
            if target is None:
                # Against their own turns, filters keep their own dates: a slow one would leave few.
                allowed = self.evaluation.scoring.periods(self.study.series, run.vintages.settling)
                found.append((run, own.delays(None, own.settled & allowed)))
            else:
                history = own if len(vintages) == len(run.vintages) else turn_history(vintages, self.rule)
                found.append((run, history.delays(target.turns, target.turn_periods)))
        return found

    @cached_property
    def signals(self) -> Signals:
        study, control = self.study, self.benchmark_setting
        choice = study[self.evaluation.benchmark_setting() if self.benchmark is None else control]
        benchmark = benchmark_of(self.evaluation, choice, replayed=True)
        assert benchmark is not None
        target, problem = self.target(benchmark), ""
        periods, directions = target.periods, [real_time_directions(each) for each in self.scored]
        if isinstance(benchmark, Vintages) and study.question == "trend":
            try:
                logit = rise_probabilities(benchmark, study.prepared.published) - 0.5
            except TrendlabError as error:
                problem = error.text
            else:
                if (shared := periods & np.isfinite(logit)).any():
                    periods, directions = shared, [*directions, logit]
        wrong = [wrong_direction(each, target.line, periods) for each in directions]
        narrowed = ", on the dates that the logit model covers" * bool((periods != target.periods).any())
        return Signals(wrong, control.options[choice] + narrowed, problem)

    @property
    def basis(self) -> str:
        """The dates and the benchmark on which the delays rest."""
        if self._target is None:
            return "Each filter is timed on its own turns here, and on the benchmark's in the scoreboard."
        series, control = self.study.series, self.benchmark_setting
        dates, name = np.flatnonzero(self._target.periods), control.options[self.study[control]]
        if not dates.size:
            return "No date can be scored for all the filters. Try each filter's own final."
        shared = ", as in the scoreboard" * (self.study[control] == control.default)
        return (
            f"Scored from {series.label(dates[0])} to {series.label(dates[-1])}{shared}. Benchmark: {name}."
        )

    @property
    def cautions(self) -> list[Note]:
        text = (
            "A filter that never revises itself finds its own turns at the first chance, "
            f"however late they are: {listed([run.label for run in self.flattered])}. "
            "Choose a common benchmark to charge for that."
        )
        return [Note("scope", text)] * bool(self.flattered)

    @property
    def flattered(self) -> list[Run]:
        """A filter that is never revised finds its own turns at once, however late they are."""
        return [run for run in self.study.runs if not run.vintages.revises and self.benchmark is None]

    @property
    def rivals(self) -> list[Run]:
        """The filters that may be named the quickest."""
        return [run for run in self.study.runs if run not in self.flattered] or self.study.runs

    def history_chart(self) -> Chart:
        return history_chart(self.histories, window(self.study), self.study.columns)

    def delay_chart(self) -> Chart:
        remarks = [self.basis, *(note.text for note in self.cautions)]
        return remarked(delay_chart(self.delays, self.rivals, self.study.columns), remarks)


def phase_turns(study: Analysis) -> list[tuple[Run, Chart]]:
    """For each phase-average trend, the chart of the turning points that it is drawn through."""
    charts = []
    for run in study.runs:
        if isinstance(run.method, Pat):
            positions, kinds = run.method.turning_points(run.method.forecasting.extend(study.filter_input))
            known = positions < len(study.series)
            chart = manual_turns_chart(
                run, positions[known], kinds[known], run.method.turns != "auto", study.units
            )
            chart.figure["layout"]["meta"] = {
                "dates": iso(study.series.dates[positions[known]]),
                "nearDays": max(len(study.series) / 120, 0.4) * 365 / study.series.per_year,
            }
            charts.append((run, chart))
    return charts


RANK = 40
PLOTS = {
    "turns": Plot(
        lambda study: remarked(Turns(study).history_chart(), [Turns(study).rule.description]),
        lambda study: [years_setting(study)],
    ),
    "turn-delays": Plot(
        lambda study: Turns(study).delay_chart(), lambda study: [Turns(study).benchmark_setting]
    ),
    "phase-turns": Plot(
        lambda study: phase_turns(study)[0][1],
        applies=lambda study: any(isinstance(method, Pat) for method in study.methods.values()),
    ),
}
