"""The filters' first estimates against the benchmark, date by date, on the scoreboard's own dates."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from filters.analysis.turns.logit import rise_probabilities
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.series import Bools, Floats
from trendlab.figures.errors import errors_chart, first_estimates_chart, logit_chart
from trendlab.figures.style import Chart
from trendlab.study.analysis import Analysis
from trendlab.study.evaluation import Evaluation, benchmark_of, scored_vintages
from trendlab.study.scores import Scores
from trendlab.text.words import amount, counted, listed, percent
from trendlab.views.common import Plot, remarked, window, years_setting
from trendlab.views.turns import Turns


@dataclass(frozen=True, eq=False)
class Errors:
    """Each filter's first estimates, and the benchmark that the scoreboard sets them against."""

    study: Analysis

    @cached_property
    def scores(self) -> Scores:
        return Scores(Evaluation.of(self.study))

    @cached_property
    def first(self) -> list[Floats]:
        return [each.first for each in scored_vintages(self.scores.evaluation)]

    @cached_property
    def errors(self) -> Floats:
        """Filters × periods: the first estimate less the benchmark, and NaN at dates that are not scored."""
        target = self.scores.board.target
        return np.where(target.periods, np.array(self.first) - target.line, np.nan)

    @property
    def at_turns(self) -> Bools:
        """The scored dates at which the benchmark has a peak or a trough."""
        target = self.scores.board.target
        return np.asarray((target.turns != 0) & target.turn_periods & target.periods)

    @cached_property
    def benchmark_name(self) -> str:
        setting = self.scores.evaluation.benchmark_setting()
        return setting.options[self.study[setting]]

    @property
    def basis(self) -> str:
        first, last = map(self.study.series.label, self.scores.board.positions[[0, -1]])
        return f"Scored from {first} to {last}, as in the scoreboard. Benchmark: {self.benchmark_name}."

    def first_estimates(self) -> Chart:
        study, errors = self.study, self.scores.board["error"]
        closest = [run.label for run, error in zip(study.runs, errors, strict=True) if error == errors.min()]
        title = f"The first estimates of {listed(closest)} were off by {amount(errors.min())}"
        title += ", the least of these filters" * (len(closest) < len(study.runs))
        lines = list(zip(study.runs, self.first, strict=True))
        start = max(len(study.series) - window(study), *(run.vintages.first_end for run in study.runs))
        chart = first_estimates_chart(
            title, lines, self.scores.board.target.line, self.benchmark_name, start, study.units
        )
        return self._told(chart, "Each coloured point is what the filter said when that date was the latest.")

    def over_time(self) -> Chart:
        study, positions = self.study, self.scores.board.positions
        start = max(int(positions[-1]) + 1 - window(study), int(positions[0]))
        shown = slice(start, int(positions[-1]) + 1)
        sizes = np.nan_to_num(np.abs(self.errors[:, shown]))
        row, at = np.unravel_index(sizes.argmax(), sizes.shape)
        side = "high" if self.errors[row, start + at] > 0 else "low"
        title = (
            f"The largest error shown is {study.runs[row].label}'s for "
            f"{study.series.label(start + int(at))}, "
            f"which was {amount(sizes[row, at])} too {side}"
        )
        lines = list(zip(study.runs, self.errors, strict=True))
        turns = np.where(self.at_turns, self.scores.board.target.turns, 0)
        units = "Normalised points" if study.preparation.normalise else study.units
        return self._told(
            errors_chart(title, lines, turns, shown, units),
            "An error is the first estimate less the benchmark.",
        )

    def _told(self, chart: Chart, meaning: str) -> Chart:
        return remarked(chart, [f"{meaning} {self.basis}", *(note.text for note in self.scores.head_start)])


def logit_path(study: Analysis) -> Chart:
    """Wildi's logit model: the probability of a rise that it gave at each date, over what happened."""
    evaluation = Evaluation.of(study)
    benchmark = benchmark_of(evaluation, study[evaluation.benchmark_setting()], replayed=True)
    if not isinstance(benchmark, Vintages):
        raise TrendlabError(
            "The logit model is fitted to a filter's final line. Choose one as the benchmark.",
            "wrong-benchmark",
        )
    found, signals = rise_probabilities(benchmark, study.prepared.published), Turns(study).signals
    if not np.isfinite(found).any():
        raise TrendlabError(
            "Too few directions are final to fit the logit model. Use a longer series.", "too-short"
        )
    title = "No date of the logit model's can be judged yet"
    if len(signals.wrong) > len(study.runs):
        wrong = signals.wrong[-1]
        title = (
            f"The logit model pointed the wrong way in {percent(wrong.rates['total'] / 100)} of "
            f"{counted(wrong.count, study.series.unit)}"
        )
    start = max(len(study.series) - window(study), int(np.isfinite(found).argmax()))
    chart = logit_chart(title, study.series, found, benchmark.final, start)
    return remarked(
        chart, [f"It calls a rise above 50%, and is refitted each year. Benchmark: {signals.benchmark}."]
    )


RANK = 52
PLOTS = {
    "first-estimates": Plot(
        lambda study: Errors(study).first_estimates(), lambda study: [years_setting(study)]
    ),
    "errors": Plot(lambda study: Errors(study).over_time(), lambda study: [years_setting(study)]),
    "logit": Plot(logit_path, lambda study: [years_setting(study)], lambda study: study.question == "trend"),
}
