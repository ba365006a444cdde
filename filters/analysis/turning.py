"""The two rules that date peaks and troughs, applied to one line or to every vintage at once."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from filters.core.vintages import Question, Vintages
from filters.errors import TrendlabError
from filters.machinery.sliding import USUAL_LENGTH
from filters.parameters import scaled
from filters.series import Floats, Series
from filters.spec import join, split

#: +1 at a peak, −1 at a trough, 0 elsewhere.
Turns: TypeAlias = NDArray[np.int8]
PEAK, TROUGH = 1, -1

#: The range of each number that a rule's text may give, in periods.
BOUNDS = {
    "k": (1, 500),
    "m": (0, 500),
    "window": (1, 2000),
    "phase": (1, 5000),
    "cycle": (2, 10_000),
    "tolerance": (0, 2000),
}
# Moves smaller than this share of the data's size are rounding error.
_ROUNDING = 1e-11
# Working on this many estimates at a time keeps the temporary arrays in the processor's cache.
_CACHED_CELLS = 15_000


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
        return join(self.name, {name: str(value) for name, value in self.settings.items()})

    def mark(self, rows: Floats, noise: Floats) -> Turns:
        """The turns of each row. Values within `noise` (one a row, or one a period) count as equal."""
        raise NotImplementedError

    def _periods(self, count: int) -> str:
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
        top = f"the last of {self._periods(self.k)} with no fall between them, and"
        before = top if self.k > 1 else f"a {self.unit} that"
        after = f" and {self._periods(self.m)} more without a rise" if self.m else ""
        return (
            f"A peak is {before} is followed by a fall{after}; a trough is the reverse. "
            f"It is dated at the top or bottom itself, so it shows {self._periods(self.least_delay)} "
            "later at the earliest."
        )

    def mark(self, rows: Floats, noise: Floats) -> Turns:
        turns = np.zeros(rows.shape, np.int8)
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
            turns[:, start : start + count] += np.int8(kind) * found
        return turns


@dataclass(frozen=True, kw_only=True)
class BryBoschan(Rule):
    """The OECD's simplified Bry-Boschan rule: local extremes, thinned from the oldest to the newest.

    An extreme that repeats the last turn's kind, or that would end too short a phase or cycle, competes
    with the last turn of its own kind, and the more extreme one stays.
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
            f"A peak is the highest point within {self._periods(self.window)} on either side, and a trough "
            f"the lowest. They alternate, with phases of at least {self._periods(self.phase)} and cycles of "
            f"at least {self.cycle}. The whole window must be known, so a turn shows "
            f"{self._periods(self.window)} later at the earliest."
        )

    def mark(self, rows: Floats, noise: Floats) -> Turns:
        extremes = np.zeros(rows.shape, np.int8)
        span = self.window
        if rows.shape[1] <= 2 * span:
            return extremes
        noise = np.broadcast_to(noise, rows.shape)[:, span:-span]
        step = max(_CACHED_CELLS // rows.shape[1], 1)
        for first in range(0, len(rows), step):
            part = slice(first, first + step)
            extremes[part, span:-span] = self._extremes(rows[part], noise[part])
        return self._thinned(extremes, rows)

    def _extremes(self, rows: Floats, noise: Floats) -> Turns:
        """A flat top is dated at its last period, as under the run rule."""
        span = self.window
        above, below = rows[:, span:-span] + noise, rows[:, span:-span] - noise
        highest, lowest = _sliding(np.maximum, rows, span), _sliding(np.minimum, rows, span)
        peaks = (above >= highest[:, : -span - 1]) & (below > highest[:, span + 1 :])
        troughs = (below <= lowest[:, : -span - 1]) & (above < lowest[:, span + 1 :])
        return np.asarray(peaks.view(np.int8) - troughs.view(np.int8))

    def _thinned(self, extremes: Turns, rows: Floats) -> Turns:
        """Every row takes its next extreme in the same step, and keeps its accepted turns on a stack."""
        row, period = np.divmod(np.flatnonzero(extremes != 0), rows.shape[1])
        counts = np.bincount(row, minlength=len(rows))
        starts = np.cumsum(counts) - counts
        # The extra last entry stands for "no turn yet": far away and of neither kind.
        kind = np.append(extremes[row, period], 0)
        height = np.append(rows[row, period], 0.0) * kind
        period = np.append(period, -self.phase - self.cycle)
        under = np.full(len(period), -1)
        top = np.full(len(rows), -1)
        for step in range(counts.max()):
            active = np.flatnonzero(counts > step)
            new, last = starts[active] + step, top[active]
            rival = np.where(kind[new] == kind[last], last, under[last])
            fits = (period[new] - period[last] >= self.phase) & (period[new] - period[rival] >= self.cycle)
            added = (last < 0) | (fits & (rival != last) & (height[new] + height[last] > 0))
            wins = (rival >= 0) & (height[new] >= height[rival])
            under[new] = np.where(added, last, under[rival])
            top[active] = np.where(added | wins, new, last)
        turns = np.zeros_like(extremes)
        while (top := top[top >= 0]).size:
            turns[row[top], period[top]] = kind[top]
            top = under[top]
        return turns


def parse_rule(text: str | None, question: Question, series: Series) -> Rule:
    """The rule that `text` names, such as `run:k=3,m=1` or `bry-boschan:window=5,phase=9,cycle=18`.

    Either takes `tolerance`. What is left out follows the series' frequency, and no text gives the
    question's usual rule.
    """
    name, given = split(text or "")
    name = name or (RunRule.name if question == "trend" else BryBoschan.name)
    rule = _usual(name, question, series)
    numbers = {}
    for key, value in given.items():
        if key not in rule.settings:
            raise TrendlabError(
                f"{name} has no setting '{key[:40]}'. It takes {', '.join(rule.settings)}.", "bad-rule"
            )
        low, high = BOUNDS[key]
        if not (value.isdecimal() and len(value) < 9 and low <= int(value) <= high):
            raise TrendlabError(
                f"{key} must be a whole number from {low} to {high}, not '{value[:40]}'.", "bad-rule"
            )
        numbers[key] = int(value)
    return replace(rule, **numbers)  # type: ignore[arg-type]


def find_turns(values: Floats, rule: Rule) -> Turns:
    """The turns of one line, which may have blank ends."""
    values = np.asarray(values, dtype=np.float64)
    return np.asarray(rule.mark(values[None, :], np.full((1, 1), line_noise(values)))[0])


def turn_matrix(vintages: Vintages, rule: Rule) -> Turns:
    """The turns that each vintage showed, shaped like `vintages.rows`."""
    return rule.mark(vintages.rows, rounding_noise(vintages))


def line_noise(values: Floats) -> float:
    """The largest move of one line that may be rounding error."""
    return _ROUNDING * float(np.fmax.reduce(np.abs(values), initial=0.0))


def rounding_noise(vintages: Vintages) -> Floats:
    """The largest move that may be rounding error: a column with one a vintage, or a row with one a period.

    It follows the data, not the estimates, since the cycle of a straight line is nothing but such error.
    """
    sizes = np.abs(vintages.series.values)
    if vintages.centre or (vintages.logged and vintages.question == "cycle"):
        return np.full((1, 1), _ROUNDING * 100)
    if vintages.logged:
        return _ROUNDING * sizes[None, :]
    return _ROUNDING * np.maximum.accumulate(sizes)[vintages.ends, None]


def _usual(name: str, question: Question, series: Series) -> Rule:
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
    if name == BryBoschan.name:
        window, phase, cycle = calendar(5, 1), calendar(9, 1), calendar(18, 2)
        return BryBoschan(
            window=window,
            phase=phase,
            cycle=cycle,
            tolerance=tolerance,
            ripple=ripple,
            patience=patience,
            unit=unit,
        )
    raise TrendlabError(
        f"There is no turning-point rule '{name[:40]}'. Choose run or bry-boschan.", "bad-rule"
    )


def _sliding(combine: np.ufunc, rows: NDArray[np.generic], width: int) -> NDArray[Any]:
    """`combine` over each `width` consecutive columns, by doubling: the cost grows with log(width)."""
    covered = 1
    while covered < width:
        step = min(covered, width - covered)
        rows = combine(rows[:, :-step], rows[:, step:])
        covered += step
    return rows
