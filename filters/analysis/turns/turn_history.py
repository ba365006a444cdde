"""When each turn was shown, whether it stayed put, and how it compares with a benchmark's turns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from filters.analysis.turns.direction import real_time_directions
from filters.analysis.turns.tracks import Match, Tracks, TurnRuns, follow_turns
from filters.analysis.turns.turning import PEAK, TROUGH, Rule, Turns, rounding_noise, turn_matrix
from filters.core.vintages import Ends, Vintages
from filters.series import Floats, Ints

_BLOCK_CELLS = 1_000_000


@dataclass(frozen=True, eq=False)
class Delays:
    """A benchmark's turns, and how many periods after each the filter showed it; NaN if missed."""

    positions: Ints
    kinds: Turns
    #: The filter's own final date for the turn, within the rule's tolerance; −1 if missed.
    found_at: Ints
    #: The delay "first seen": until the turn's track began, at whatever date.
    first_seen: Floats
    #: The delay "stays put": until the track took its final date and kept it.
    stays_put: Floats
    #: The ONS's and Dagum's variant: until any vintage showed the turn at its final date.
    first_dated: Floats
    #: What a missed turn counts for in means and deciles: the rule's patience, or the longest delay if more.
    penalty: float

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def missed(self) -> NDArray[np.bool_]:
        return self.found_at < 0

    def charged(self, lasting: bool = False) -> Floats:
        """`first_dated`, or if `lasting` `stays_put`, with `penalty` for each missed turn."""
        return np.where(self.missed, self.penalty, self.stays_put if lasting else self.first_dated)


@dataclass(frozen=True)
class Survival:
    """The newest turn, and the record of earlier turns that were shown at the same age."""

    position: int
    kind: int
    #: Periods from the turn to the end of the data.
    age: int
    #: Earlier turns shown at that age whose fate is settled.
    count: int
    #: Of those, how many were never withdrawn, and how many at the very same date.
    stood: int
    exactly: int

    @property
    def share(self) -> float:
        return self.stood / self.count if self.count else np.nan


@dataclass(frozen=True, eq=False)
class TurnHistory:
    """The turns of every vintage of one filter. Build one with `turn_history`.

    A `benchmark` is one line's turns, as from `find_turns`; by default the filter's own latest.
    `periods` marks the dates to judge; by default `settled`.
    """

    vintages: Vintages
    rule: Rule
    matrix: Turns

    @property
    def latest(self) -> Turns:
        return np.asarray(self.matrix[-1])

    @cached_property
    def settled(self) -> NDArray[np.bool_]:
        """The dates that were watched from the start and whose turns rest on final estimates alone."""
        periods = np.arange(len(self.latest))
        stop = len(periods) - self.vintages.settling - self.rule.least_delay
        return (periods >= self.vintages.first_end) & (periods < stop)

    @cached_property
    def tracks(self) -> Tracks:
        return follow_turns(self.matrix, self.vintages.first_end, self.rule.tolerance)

    @cached_property
    def directions(self) -> Floats:
        """The `real_time_directions` of its vintages."""
        return real_time_directions(self.vintages)

    def runs(self) -> TurnRuns:
        return self.tracks.runs

    def matched(self, benchmark: Turns | None = None) -> Match:
        turns = self.latest if benchmark is None else benchmark
        if (key := turns.tobytes()) not in self._matches:
            self._matches[key] = self.tracks.matched(turns, self.rule.tolerance)
        return self._matches[key]

    @cached_property
    def _matches(self) -> dict[bytes, Match]:
        """By the benchmark's turns. The scoreboard and the pooled tables ask for each several times."""
        return {}

    @cached_property
    def _delays(self) -> dict[tuple[int, bytes], Delays]:
        """By the match and the turns of it that are judged."""
        return {}

    @cached_property
    def _first_dated(self) -> Floats:
        """For each track, the first vintage to show a turn of its kind at its last date; then a blank."""
        tracks, runs = self.tracks, self.tracks.runs
        first = np.full(2 * len(self.latest), np.inf)
        np.minimum.at(first, 2 * runs.positions + (runs.kinds > 0), runs.since.astype(np.float64))
        return np.append(first[2 * tracks.dates + (tracks.kinds > 0)], np.nan)

    def delays(self, benchmark: Turns | None = None, periods: NDArray[np.bool_] | None = None) -> Delays:
        """The delays of each benchmark turn. One track answers for one of them at most."""
        match = self.matched(benchmark)
        judged = (self.settled if periods is None else periods)[match.positions]
        if (key := (id(match), judged.tobytes())) not in self._delays:
            self._delays[key] = self._timed(match, judged)
        return self._delays[key]

    def _timed(self, match: Match, judged: NDArray[np.bool_]) -> Delays:
        positions, track, stays_put = match.positions[judged], match.track[judged], match.stays_put[judged]
        return Delays(
            positions,
            match.kinds[judged],
            np.append(self.tracks.dates, -1)[track],
            match.first_seen[judged],
            stays_put,
            self._first_dated[track] - positions,
            float(stays_put[track >= 0].max(initial=self.rule.patience)),
        )

    def false_turns(self, benchmark: Turns | None = None, periods: NDArray[np.bool_] | None = None) -> Ints:
        """By their last date, how many tracks have no turn of the benchmark nearby."""
        false = self.matched(benchmark).false_turns(self.settled if periods is None else periods)
        return np.bincount(self.tracks.dates[false], minlength=len(self.latest))

    def withdrawals(self, periods: NDArray[np.bool_]) -> Ints:
        """By their last date, how many tracks were withdrawn, even if the turn came back later."""
        dates = self.tracks.dates[~self.tracks.standing]
        return np.bincount(dates[periods[dates]], minlength=len(self.latest))

    def ripples(self) -> NDArray[np.bool_]:
        """True at each turn of the latest vintage that closely follows another of its kind."""
        closes = np.zeros(len(self.latest), np.bool_)
        for kind in (PEAK, TROUGH):
            dates = np.flatnonzero(self.latest == kind)
            closes[dates[1:][np.diff(dates) <= self.rule.ripple]] = True
        return closes

    def survival(self) -> Survival | None:
        """How often a turn as young as the newest one went on to stand; None if there is no turn."""
        turns = np.flatnonzero(self.latest)
        if not turns.size:
            return None
        position, last = int(turns[-1]), len(self.latest) - 1
        tracks, runs, age = self.tracks, self.tracks.runs, last - position
        stop = min(last + 1 - self.vintages.settling - self.rule.least_delay, position)
        shown = (runs.since <= runs.positions + age) & (runs.positions + age <= runs.until)
        shown &= (runs.positions < stop) & (runs.track != np.flatnonzero(tracks.standing)[-1])
        # A turn that drifts can be of this age more than once, and counts the first time.
        order = np.flatnonzero(shown)
        track, first = np.unique(runs.track[order], return_index=True)
        stood = tracks.standing[track]
        exactly = stood & (tracks.dates[track] == runs.positions[order[first]])
        kind = int(self.latest[position])
        return Survival(position, kind, age, len(track), int(stood.sum()), int(exactly.sum()))


def turn_history(vintages: Vintages, rule: Rule) -> TurnHistory:
    marked = _marked_ends if isinstance(vintages, Ends) else turn_matrix
    return TurnHistory(vintages, rule, marked(vintages, rule))


def _marked_ends(vintages: Vintages, rule: Rule) -> Turns:
    """Only provisional ends are known, so each vintage takes the latest one's turns where it has settled."""
    size, noise = len(vintages.series), rounding_noise(vintages)
    provisional = vintages.settling + rule.least_delay
    # A turn competes with those before it.
    width = provisional + 2 * rule.settings.get("cycle", rule.settings.get("k", 0)) + 2 * rule.tolerance
    matrix, step = (
        np.tile(turn_matrix(vintages.newest, rule), (len(vintages), 1)),
        max(_BLOCK_CELLS // width, 1),
    )
    # A seam beside a turn would show it twice or not at all, and break its track. Such a seam moves back.
    seams = np.arange(size + 1)
    for turn in np.flatnonzero(matrix[-1]).tolist():
        near = slice(max(turn - rule.tolerance, 0), turn + rule.tolerance + 1)
        seams[near] = np.minimum(seams[near], near.start)
    for first in range(0, len(vintages) - 1, step):
        rows = np.arange(first, min(first + step, len(vintages) - 1))[:, None]
        periods = vintages.first_end + rows - np.arange(width, -1, -1)
        limits = np.broadcast_to(noise, (len(vintages), size))[rows, periods[:, -1:]]
        marks = rule.mark(vintages.cells(rows, periods), limits)
        for row, end, found in zip(rows[:, 0].tolist(), periods[:, -1].tolist(), marks, strict=True):
            start = int(seams[max(end + 1 - provisional, 0)])
            matrix[row, start : end + 1], matrix[row, end + 1 :] = found[start - end - 1 :], 0
    return matrix
