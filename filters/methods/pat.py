"""The phase-average trend as the OECD ran it (Nilsson and Gyomai, 2011, section 2.1).

The paper leaves the details open. The steps here are:

- First trend: A centred average of `window` (75) periods, carried to each end at its slope over its outer
  two years.
- Deviations: The series less that trend.
- Extremes: Deviations more than 3.5 standard deviations from their Henderson curve are replaced by the
  curve, which is redrawn three times without them.
- Turning points: Bry-Boschan on the Henderson curve of the corrected deviations: extremes of ±5 months,
  phases of 5 or more, cycles of 15 or more.
- Phase averages: The corrected series is averaged over each three adjacent phases, weighted by duration.
  The averages stand at the centre of the three and are joined by straight lines, so a linear trend passes
  unchanged.
- Ends: A straight line from the outer centre, sloped so that the deviations beyond it sum to zero.
- Cycle: The uncorrected series less this trend.
- Smoothing: A centred average over `mcd` periods, shortened at the ends. `auto` takes the months for
  cyclical dominance, 6 at most.

With two or three turns, the open phases at the ends count as phases. With fewer, the first trend stands.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import field_validator

from filters.algorithms.cycles import CycleMethod
from filters.algorithms.phase_average import centred_average, moving_trend, phase_trend, without_extremes
from filters.algorithms.thinning import PEAK, TROUGH, Turns
from filters.algorithms.turn_rules import BryBoschan, usual_rule
from filters.core.history import History
from filters.methods.henderson import Henderson
from filters.parameters import PERIODS, parameter, scaled
from filters.prepare.noise import cyclical_dominance, noise_minimum
from filters.series import Floats, Ints, Series, parse_date

# Swings below this share of the data's size are rounding error.
_ROUNDING = 1e-11


class Pat(CycleMethod):
    """Deviations from a trend drawn through the averages of the cycle's phases, smoothed over MCD periods.

    >>> wave = Series.regular(np.sin(2 * np.pi * np.arange(150) / 40))
    >>> Pat().resolved(wave).turning_points(wave)[0]
    array([ 10,  30,  50,  70,  90, 110, 130])
    """

    name: ClassVar[str] = "pat"
    title: ClassVar[str] = "Phase-average trend"
    summary: ClassVar[str] = "The OECD's former method: a trend through the averages between turning points."
    rank: ClassVar[int] = 74
    family: ClassVar[str] = "detrending"
    used_by: ClassVar[str] = "The NBER, and the OECD until 2008."

    window: int | None = parameter(
        None,
        "First trend's length",
        "Observations in the moving average against which turning points are sought.",
        bounds=(3, 4001),
        slider=(25, 151),
        unit=PERIODS,
        odd=True,
    )
    mcd: int | Literal["auto"] = parameter(
        "auto",
        "Smoothing span (MCD)",
        "Observations averaged at the end. auto takes the shortest span over which trend outweighs noise.",
        bounds=(1, 200),
        slider=(1, 12),
        unit=PERIODS,
    )
    turns: str = parameter(
        "auto",
        "Turning points",
        "auto, none, or your own dates separated by spaces, such as 1980-01 1982-11.",
    )

    @field_validator("turns")
    @classmethod
    def _canonical_turns(cls, text: str) -> str:
        words = text.replace(";", " ").replace(",", " ").split()
        if [word.lower() for word in words] in (["auto"], ["none"], []):
            return words[0].lower() if words else "none"
        return " ".join(sorted(set(words), key=lambda word: (parse_date(word), word)))

    def defaults(self, series: Series) -> dict[str, Any]:
        return {"window": round(scaled(75, series.per_year)) // 2 * 2 + 1}

    @property
    def _window(self) -> int:
        assert self.window is not None
        return self.window

    @property
    def slow(self) -> bool:
        return True

    @property
    def label(self) -> str:
        return f"PAT {self.window}{'' if self.turns == 'auto' else ' manual'}"

    def minimum(self, series: Series) -> int:
        return max(self._window + 2, noise_minimum(series))

    def settling(self, series: Series) -> int:
        """A period's trend waits for the phases after it, so this is a convention."""
        return max(self._window, round(scaled(75, series.per_year)))

    def smooth(self, series: Series) -> Floats:
        return np.asarray(self.smooth_history(History(series, len(series)))[0])

    def smooth_history(self, history: History) -> Floats:
        rows = np.zeros((len(history), len(history.series)))
        corrected, curves = self._first_pass(history)
        turns = self._turns(history, curves)
        for row, vintage in enumerate(history):
            size = len(vintage)
            rows[row, :size] = self._cycle(vintage, corrected[row, :size], turns[row])
        return rows

    def turning_points(self, series: Series) -> tuple[Ints, Turns]:
        """The turns in use at the latest vintage: their positions, and 1 for a peak or −1 for a trough.

        A manual turn is a peak if the smoothed deviation there lies above its average nearby.
        """
        extended = self.forecasting.extend(series)
        history = History(extended, len(extended))
        curve = self._first_pass(history)[1][0]
        if self.turns == "auto":
            marks = self._marks(history, curve[None, :])[0, : len(series)]
            return np.flatnonzero(marks), marks[marks != 0]
        positions = self._turns(history, curve[None, :])[0]
        reach = _rule(series).window
        around = [curve[max(turn - reach, 0) : turn + reach + 1].mean() for turn in positions]
        return positions, np.where(curve[positions] >= around, PEAK, TROUGH).astype(np.int8)

    def remarks(self, series: Series) -> list[str]:
        series = self.observed(series)
        positions, span = self.turning_points(series)[0], self._span(series)
        notes = [
            f"Turning points in use: {len(positions)}. Smoothed over {span} {series.unit}{'s' * (span > 1)}."
        ]
        if phase_trend(series.values, positions) is None:
            notes.append("With so few turning points the trend is the moving average itself.")
        if unused := [date for date in self._dates if series.position(date) not in positions]:
            wait = _rule(series).least_delay
            notes.append(
                f"Not used: {', '.join(unused[:3])}{' and others' * (len(unused) > 3)}. A turn must lie "
                f"within the series, at least {wait} {series.unit}{'s' * (wait > 1)} before its end."
            )
        return notes

    @property
    def _dates(self) -> list[str]:
        return [] if self.turns in ("auto", "none") else self.turns.split()

    def _first_trend(self, series: Series) -> Floats:
        return moving_trend(series.values, self._window, 2 * series.per_year)

    def _first_pass(self, history: History) -> tuple[Floats, Floats]:
        """Steps 1 to 3: each vintage without its extremes, and the smooth curve of its deviations."""
        smoother = _smoother(history.series)
        corrected, curves = np.full((2, len(history), len(history.series)), np.nan)
        for row, vintage in enumerate(map(history.vintage, range(len(history)))):
            trend = self._first_trend(vintage)
            deviations = without_extremes(vintage.values - trend, smoother)
            corrected[row, : len(vintage)], curves[row, : len(vintage)] = (
                trend + deviations,
                smoother(deviations),
            )
        return corrected, curves

    def _marks(self, history: History, curves: Floats) -> Turns:
        sizes = np.abs(history.rows).max(axis=1, keepdims=True)
        return _rule(history.series).by_limits_alone(curves, _ROUNDING * sizes)

    def _turns(self, history: History, curves: Floats) -> list[Ints]:
        """Step 4. A manual turn is known no sooner than the automatic rule could have shown it."""
        if self.turns == "auto":
            return [np.flatnonzero(marks) for marks in self._marks(history, curves)]
        given = np.unique(np.array([history.series.position(date) for date in self._dates], dtype=np.intp))
        limits = history.lengths - self.forecast - _rule(history.series).least_delay
        return [given[(given >= 0) & (given < limit)] for limit in limits]

    def _cycle(self, vintage: Series, corrected: Floats, turns: Ints) -> Floats:
        """Steps 5 to 7, then the smoothing."""
        trend = phase_trend(corrected, turns)
        deviations = vintage.values - (self._first_trend(vintage) if trend is None else trend)
        return centred_average(deviations, self._span(self.observed(vintage)))

    def _span(self, series: Series) -> int:
        return (
            cyclical_dominance(series, round(scaled(6, series.per_year, 1)))
            if self.mcd == "auto"
            else self.mcd
        )


def _smoother(series: Series) -> Callable[[Floats], Floats]:
    return Henderson().with_defaults(series).bank.apply


def _rule(series: Series) -> BryBoschan:
    """Bry and Boschan's own limits, phases of 5 months and cycles of 15, are looser than the usual ones."""
    usual = usual_rule(BryBoschan.name, "cycle", series)
    assert isinstance(usual, BryBoschan)
    return replace(usual, phase=usual.window, cycle=round(scaled(15, series.per_year)))
