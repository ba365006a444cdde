"""The ONS's criteria for publishing a trend: three measured, two asked."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters.analysis.averages import known_mean, quotient
from filters.analysis.turns.turn_history import TurnHistory
from filters.analysis.turns.turning import Turns
from filters.core.vintages import Vintages
from filters.prepare.noise import ic_ratio, noise_minimum
from filters.series import Bools

#: What only the user knows, by key. "Yes" meets the criterion.
QUESTIONS = {
    "adjusted": "Is a seasonally adjusted series published for this output?",
    "stable": "Is the source data free of large revisions?",
}
_SLOWEST_MONTHS = 4.0
_MOST_FALSE_TURNS = 1.0
_LEAST_NOISE = 1.0


@dataclass(frozen=True)
class Criterion:
    key: str
    title: str
    value: float
    limit: float
    #: None where the series gives nothing to measure.
    met: bool | None
    #: A sentence with the figure and what it rests on.
    finding: str


def publishability(
    history: TurnHistory, benchmark: Turns | None = None, periods: Bools | None = None
) -> tuple[Criterion, Criterion, Criterion]:
    """Speed, false turns and noise. Turns are judged against the filter's own final line unless told."""
    periods = history.settled if periods is None else periods
    return (
        _speed(history, benchmark, periods),
        _false_turns(history, benchmark, periods),
        _noise(history.vintages),
    )


def _speed(history: TurnHistory, benchmark: Turns | None, periods: Bools) -> Criterion:
    """The ONS counts from the first period of the new direction, one after the product's date."""
    series, delays = history.vintages.series, history.delays(benchmark, periods)
    title, delay = "ONS lag under 4 months", float(known_mean(delays.charged()))
    if not len(delays):
        return Criterion("speed", title, np.nan, _SLOWEST_MONTHS, None, "There is no settled turn to time.")
    months = (delay - 1) * 12 / series.per_year
    finding = (
        f"On average a turn was shown at its final date {months:.1f} months after the new direction began, "
        f"over {len(delays)} turn{'s' * (len(delays) > 1)}."
    )
    return Criterion("speed", title, months, _SLOWEST_MONTHS, months < _SLOWEST_MONTHS, finding)


def _false_turns(history: TurnHistory, benchmark: Turns | None, periods: Bools) -> Criterion:
    title, years = "No more than one false turn a year", periods.sum() / history.vintages.series.per_year
    count = int(history.false_turns(benchmark, periods).sum())
    rate = float(quotient(count, years))
    if years < 1:
        return Criterion(
            "false_turns", title, np.nan, _MOST_FALSE_TURNS, None, "Less than a year has settled."
        )
    finding = f"{count} false turn{'s' * (count != 1)} in {years:.1f} years: {rate:.2f} a year."
    return Criterion("false_turns", title, rate, _MOST_FALSE_TURNS, rate <= _MOST_FALSE_TURNS, finding)


def _noise(vintages: Vintages) -> Criterion:
    title, series = "The series is noisy enough to need a trend", vintages.series
    if len(series) < noise_minimum(series):
        finding = f"The I/C ratio needs {noise_minimum(series)} observations."
        return Criterion("noise", title, np.nan, _LEAST_NOISE, None, finding)
    logs = vintages.logged and series.values.min() > 0
    ratio = ic_ratio(series.with_values(np.log(series.values)) if logs else series)
    verdict = "a trend adds something" if ratio >= _LEAST_NOISE else "the series is smooth enough as it is"
    finding = f"Irregular movement is {ratio:.2f} times the trend's, so {verdict}."
    return Criterion("noise", title, ratio, _LEAST_NOISE, ratio >= _LEAST_NOISE, finding)
