"""The rules that date peaks and troughs."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from filters.algorithms.thinning import PEAK, TROUGH, Extremes, Turns, cached_parts
from filters.core.bank import USUAL_LENGTH
from filters.core.vintages import Question
from filters.errors import TrendlabError
from filters.parameters import scaled
from filters.series import Floats, Series

#: The range of each number that a rule's text may give, in periods.
BOUNDS = {
    "k": (1, 500),
    "m": (0, 500),
    "window": (1, 2000),
    "phase": (1, 5000),
    "cycle": (2, 10_000),
    "tolerance": (0, 2000),
}


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A way to date turns, with the spans that judging them needs. Build one with `parse_rule`."""

    name: ClassVar[str]

    #: Two turns of one kind this close are the same turn.
    tolerance: int
    #: Two turns of one kind this close in one line make a ripple.
    ripple: int
    #: The least that a missed turn adds to a mean of delays.
    patience: int
    unit: str

    @property
    def least_delay(self) -> int:
        """How many later estimates a turn needs before it can be shown."""
        raise NotImplementedError

    @property
    def description(self) -> str:
        raise NotImplementedError

    @property
    def settings(self) -> dict[str, int]:
        """The numbers that the rule's text can set, `tolerance` last."""
        own = {item.name for item in fields(self)}
        return {name: getattr(self, name) for name in BOUNDS if name in own}

    @property
    def spec(self) -> str:
        """The text that `parse_rule` turns into this rule."""
        return f"{self.name}:" + ",".join(f"{name}={value}" for name, value in self.settings.items())

    def mark(self, rows: Floats, noise: Floats) -> Turns:
        """The turns of each row. Values within `noise` (one a row, or one a period) count as equal."""
        raise NotImplementedError

    def candidates(self, rows: Floats, noise: Floats) -> Turns:
        """What `mark` finds before any thinning."""
        return self.mark(rows, noise)

    def periods(self, count: int) -> str:
        return f"{count} {self.unit}{'s' * (count != 1)}"


@dataclass(frozen=True, kw_only=True)
class RunRule(Rule):
    """A peak at t: y[t−k+1] ≤ … ≤ y[t] > y[t+1] ≥ … ≥ y[t+1+m] (Zellner, Hong and Min, 1991).

    The papers date t + 1, the first period of the new direction; this dates the extremum.
    """

    name: ClassVar[str] = "run"

    k: int
    m: int

    @property
    def least_delay(self) -> int:
        return self.m + 1

    @property
    def description(self) -> str:
        top = f"the last of {self.periods(self.k)} with no fall between them, and"
        before = top if self.k > 1 else f"a {self.unit} that"
        after = f" and {self.periods(self.m)} more without a rise" if self.m else ""
        return (
            f"A peak is {before} is followed by a fall{after}; a trough is the reverse. "
            f"It is dated at the top or bottom itself, so it shows {self.periods(self.least_delay)} "
            "later at the earliest."
        )

    def with_runs(self, k: int, m: int) -> RunRule:
        return replace(self, k=k, m=m)

    def mark(self, rows: Floats, noise: Floats) -> Turns:
        turns = np.zeros_like(rows, np.int8)
        count = rows.shape[1] - self.k - self.m
        if count <= 0:
            return turns
        changes = rows[:, 1:] - rows[:, :-1]
        noise = noise if noise.shape[1] == 1 else noise[:, 1:]
        # A blank is in neither, so it breaks every run.
        no_fall, no_rise = changes >= -noise, changes <= noise
        for kind, before, after in ((PEAK, no_fall, no_rise), (TROUGH, no_rise, no_fall)):
            start = self.k - 1
            found = _sliding(np.logical_and, after, self.m + 1)[:, start:] & ~before[:, start : start + count]
            if start:
                found &= _sliding(np.logical_and, before, start)[:, :count]
            turns[:, start : start + count] += np.int8(kind) * found.view(np.int8)
        return turns


@dataclass(frozen=True, kw_only=True)
class BryBoschan(Rule):
    """The OECD's simplified Bry-Boschan rule: local extremes, thinned from the oldest to the newest.

    An extreme that repeats the last turn's kind, or that would end too short a phase or cycle, competes
    with the last turn of its own kind, and the more extreme one stays. A sudden, deep phase is spared
    those limits, and a first or last turn that the line passes nearer that end goes.
    """

    name: ClassVar[str] = "bry-boschan"

    window: int
    phase: int
    cycle: int

    @property
    def least_delay(self) -> int:
        return self.window

    @property
    def description(self) -> str:
        return (
            f"A peak is the highest point within {self.periods(self.window)} on either side, and a trough "
            f"the lowest. They alternate, with phases of at least {self.periods(self.phase)} and cycles of "
            f"at least {self.cycle}, unless a phase is sudden and deeper than the rest. "
            "The whole window must be known, so a turn shows "
            f"{self.periods(self.window)} later at the earliest."
        )

    def mark(self, rows: Floats, noise: Floats) -> Turns:
        return self.sifted(rows, noise).turns

    def by_limits_alone(self, rows: Floats, noise: Floats) -> Turns:
        """`mark`, without sparing a deep phase or judging the ends."""
        extremes = Extremes(self.candidates(rows, noise), rows)
        self._thin(extremes)
        return extremes.turns

    def sifted(self, rows: Floats, noise: Floats) -> Extremes:
        """The candidates, each with its fate."""
        extremes = Extremes(self.candidates(rows, noise), rows)
        extremes.protect_deep(self.phase)
        self._thin(extremes)
        extremes.drop_passed_ends(noise)
        return extremes

    def _thin(self, extremes: Extremes) -> None:
        extremes.thin_in_order(self.phase, self.cycle)

    def candidates(self, rows: Floats, noise: Floats) -> Turns:
        extremes = np.zeros(rows.shape, np.int8)
        span = self.window
        if rows.shape[1] <= 2 * span:
            return extremes
        noise = np.broadcast_to(noise, rows.shape)[:, span:-span]
        for part in cached_parts(rows):
            extremes[part, span:-span] = self._extremes(rows[part], noise[part])
        return extremes

    def _extremes(self, rows: Floats, noise: Floats) -> Turns:
        """A flat top is dated at its last period, as under the run rule."""
        span = self.window
        above, below = rows[:, span:-span] + noise, rows[:, span:-span] - noise
        highest, lowest = _sliding(np.maximum, rows, span), _sliding(np.minimum, rows, span)
        peaks = (above >= highest[:, : -span - 1]) & (below > highest[:, span + 1 :])
        troughs = (below <= lowest[:, : -span - 1]) & (above < lowest[:, span + 1 :])
        return np.asarray(peaks.view(np.int8) - troughs.view(np.int8))


@dataclass(frozen=True, kw_only=True)
class QuarterlyBryBoschan(BryBoschan):
    """Harding and Pagan's (2002) rule, for recessions: shorter phases, and another order of thinning."""

    name: ClassVar[str] = "bbq"

    def _thin(self, extremes: Extremes) -> None:
        extremes.thin_by_priority(self.phase, self.cycle)


def usual_rule(name: str, question: Question, series: Series) -> Rule:
    def calendar(months: int, least: int) -> int:
        return int(scaled(months, series.per_year, least) + 0.5)

    def short(months: int, least: int) -> int:
        """Daily trends are much shorter than a year, so their spans follow the usual filter's length."""
        return (
            max(round(months * USUAL_LENGTH["D"] / 13), least)
            if series.frequency == "D"
            else calendar(months, least)
        )

    if question == "trend":
        tolerance, ripple, patience = short(3, 1), short(10, 3), short(12, 4)
    else:
        tolerance, ripple, patience = calendar(6, 1), calendar(10, 3), calendar(36, 4)
    unit = series.unit
    if name == RunRule.name:
        k, m = short(3, 3), short(1, 1)
        return RunRule(k=k, m=m, tolerance=tolerance, ripple=ripple, patience=patience, unit=unit)
    for kind, phase, cycle in ((BryBoschan, 9, 18), (QuarterlyBryBoschan, 6, 15)):
        if name == kind.name:
            return kind(
                window=calendar(5, 1),
                phase=calendar(phase, 1),
                cycle=calendar(cycle, 2),
                tolerance=tolerance,
                ripple=ripple,
                patience=patience,
                unit=unit,
            )
    raise TrendlabError(
        f"There is no turning-point rule '{name[:40]}'. Choose run, bry-boschan or bbq.", "bad-rule"
    )


def _sliding(combine: np.ufunc, rows: NDArray[np.generic], width: int) -> NDArray[Any]:
    """`combine` over each `width` consecutive columns, by doubling: the cost grows with log(width)."""
    covered = 1
    while covered < width:
        step = min(covered, width - covered)
        rows = combine(rows[:, :-step], rows[:, step:])
        covered += step
    return rows
