"""Turning points: when was each turn seen, and did it stay put?"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from filters.analysis.turns.turn_history import Delays, TurnHistory, turn_history
from filters.analysis.turns.turning import Rule, find_turns
from filters.core.vintages import Vintages
from filters.methods.pat import Pat
from filters.series import Floats
from trendlab.figures.style import Chart, iso
from trendlab.figures.turns import delay_chart, history_chart, manual_turns_chart
from trendlab.settings.kinds import Choice
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.study.evaluation import Evaluation, benchmark_of
from trendlab.text.words import listed
from trendlab.views.common import Plot, remarked, window, years_setting


@dataclass(frozen=True, eq=False)
class Turns:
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
    def delays(self) -> list[tuple[Run, Delays]]:
        benchmark = self.benchmark
        line = benchmark.latest if isinstance(benchmark, Vintages) else benchmark
        judged = np.logical_and.reduce([history.settled for _, history in self.histories])
        if isinstance(benchmark, Vintages):
            judged &= turn_history(benchmark, self.rule).settled
        # Against their own turns, filters keep their own dates: one that is slow to settle leaves few.
        turns, periods = (None, None) if line is None else (find_turns(line, self.rule), judged)
        return [(run, history.delays(turns, periods)) for run, history in self.histories]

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
        caution = (
            "A filter that never revises itself finds its own turns at the first chance, "
            f"however late they are: {listed([run.label for run in self.flattered])}. "
            "Choose a common benchmark to charge for that."
        )
        own = "Each filter is timed on its own turns here, and on the benchmark's in the scoreboard."
        remarks = [own] * (self.benchmark is None) + [caution] * bool(self.flattered)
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
