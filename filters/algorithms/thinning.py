"""From the local extremes of many lines to their turns: which stay, and why the others go.

Nilsson and Gyomai (2011) give the Bry-Boschan limits but not the order of thinning. Trendlab takes the
extremes from oldest to newest. One that repeats the last turn's kind, or would end too short a phase or
cycle, competes with the last turn of its own kind. The more extreme stays, and any turn between the two
goes.

`bbq` is meant for the series itself. Of successive peaks it keeps the higher, and of troughs the lower. It
then drops a trough above the peak before it, the lesser of two like turns under `cycle` apart, the later
turn of a phase under `phase`, and a peak below the trough before it: one at a time, in that order,
restoring alternation after each.

Under both rules, on any line:

- Peaks and troughs alternate, and no peak is below a trough beside it. The run rule promises neither.
- A sudden, deep phase is kept, with both its turns, however short it or its cycle is. *Sudden* is over
  twice the line's mean absolute change a period, times the phase's length or `phase` if that is more.
  *Deep* is deeper than every swing in the same direction that is not sudden.
- A first or last turn goes if the line passes it nearer that end.
"""

from __future__ import annotations

from enum import IntEnum
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from filters.series import Bools, Floats, Ints

#: +1 at a peak, −1 at a trough, 0 elsewhere.
Turns: TypeAlias = NDArray[np.int8]
PEAK, TROUGH = 1, -1
#: A swing is sudden if it goes this many times further than the line usually travels in such a time.
SUDDEN = 2.0
# Working on this many estimates at a time keeps the temporary arrays in the processor's cache.
_CACHED_CELLS = 15_000


class Reason(IntEnum):
    KEPT = 0
    #: A more extreme turn of its kind comes before any turn of the other.
    REPEATED = 1
    SHORT_PHASE = 2
    SHORT_CYCLE = 3
    #: A trough above the peak before it, or the reverse.
    WRONG_SIDE = 4
    #: The first or last turn, and the line goes further nearer that end.
    PASSED = 5


class Extremes:
    """The candidates of every row, in order of row and then of date. Thinning gives them reasons to go."""

    def __init__(self, marks: Turns, rows: Floats) -> None:
        self.rows = rows
        self.row, self.period = np.divmod(np.flatnonzero(marks != 0), max(rows.shape[1], 1))
        self.kind = marks[self.row, self.period]
        #: The value, negated at a trough: the greater is the more extreme, and a phase's depth is a sum.
        self.height = rows[self.row, self.period] * self.kind
        self.reason = np.zeros(len(self.row), np.int8)
        #: The date of the candidate that it gave way to, if any.
        self.cause = np.full(len(self.row), -1)
        # For each kind, a running count of the deep swings that end in it.
        self._deep = np.zeros((2, len(self.row)), np.intp)

    @property
    def kept(self) -> Ints:
        return np.flatnonzero(self.reason == 0)

    @property
    def turns(self) -> Turns:
        turns, kept = np.zeros(self.rows.shape, np.int8), self.kept
        turns[self.row[kept], self.period[kept]] = self.kind[kept]
        return turns

    def protect_deep(self, phase: int) -> None:
        """Spare the swings that are sudden, and deeper than every one in their direction that is not."""
        every = np.arange(len(self.row))
        start, end = self._pairs(every[self._best_of_run(every) == every], 1)
        if not end.size:
            return
        pace = np.concatenate([_mean_move(self.rows[part]) for part in cached_parts(self.rows)])
        depth, length = self.height[start] + self.height[end], self.period[end] - self.period[start]
        sudden = depth > SUDDEN * pace[self.row[end]] * np.maximum(length, phase)
        side = (self.kind[end] > 0).astype(np.intp)
        group, deepest = 2 * self.row[end] + side, np.zeros(2 * len(self.rows))
        np.maximum.at(deepest, group[~sudden], depth[~sudden])
        deep = sudden & (depth > deepest[group])
        self._deep[side[deep], end[deep]] = 1
        self._deep = self._deep.cumsum(axis=1)

    def thin_in_order(self, phase: int, cycle: int) -> None:
        """From the oldest to the newest. Every row takes its next extreme in the same step, onto a stack."""
        counts = np.bincount(self.row, minlength=len(self.rows))
        starts = np.cumsum(counts) - counts
        # The extra last entry stands for "no turn yet": far away and of neither kind.
        kind, height = np.append(self.kind, 0), np.append(self.height, 0.0)
        period = np.append(self.period, -phase - cycle)
        under, top = np.full(len(period), -1), np.full(len(self.rows), -1)
        any_deep = self._deep.any()
        # What each candidate met on its arrival, from which the reasons follow.
        lasts, rivals = np.zeros((2, len(self.row)), np.intp)
        joined, won = np.zeros((2, len(self.row)), np.bool_)
        for step in range(counts.max(initial=0)):
            active = np.flatnonzero(counts > step)
            new, last = starts[active] + step, top[active]
            repeats = kind[new] == kind[last]
            rival = np.where(repeats, last, under[last])
            wins = (rival >= 0) & (height[new] >= height[rival])
            fits = (period[new] - period[last] >= phase) & (period[new] - period[rival] >= cycle)
            if any_deep and not (fits | repeats).all():
                fits |= self._is_deep(last, new) | (wins & self._is_deep(rival, last))
            added = (last < 0) | (fits & ~repeats & (height[new] + height[last] > 0))
            under[new] = np.where(added, last, under[rival])
            top[active] = np.where(added | wins, new, last)
            lasts[new], rivals[new], joined[new], won[new] = last, rival, added, wins
        new = np.flatnonzero(~joined)
        last, rival, wins = lasts[new], rivals[new], won[new]
        faults = [last == rival, period[new] - period[last] < phase, period[new] - period[rival] < cycle]
        why = np.select(faults, [Reason.REPEATED, Reason.SHORT_PHASE, Reason.SHORT_CYCLE], Reason.WRONG_SIDE)
        close, between = why == Reason.SHORT_CYCLE, wins & (last != rival)
        self._drop(new[~wins], why[~wins], np.where(close, rival, last)[~wins])
        self._drop(rival[wins], np.where(close, why, Reason.REPEATED)[wins], new[wins])
        self._drop(last[between], why[between], new[between])

    def thin_by_priority(self, phase: int, cycle: int) -> None:
        """Harding and Pagan's order: each row loses the first turn with the gravest fault, and so on."""
        live = np.arange(len(self.row))
        while live.size:
            best = self._best_of_run(live)
            self._drop(live[best != live], Reason.REPEATED, best[best != live])
            live = live[best == live]
            a, b = self._pairs(live, 1)
            wrong, falls = self.height[a] + self.height[b] < 0, self.kind[b] == TROUGH
            brief = (self.period[b] - self.period[a] < phase) & ~self._is_deep(a, b)
            c, d = self._pairs(live, 2)
            middle, later_wins = live[np.searchsorted(live, c) + 1], self.height[d] >= self.height[c]
            spared = np.where(later_wins, self._is_deep(c, middle), self._is_deep(middle, d))
            close = (self.period[d] - self.period[c] < cycle) & ~spared
            mended = np.zeros(len(self.rows), np.bool_)
            for reason, losers, causes in (
                (Reason.WRONG_SIDE, b[wrong & falls], a[wrong & falls]),
                (Reason.SHORT_CYCLE, np.where(later_wins, c, d)[close], np.where(later_wins, d, c)[close]),
                (Reason.SHORT_PHASE, b[brief], a[brief]),
                (Reason.WRONG_SIDE, b[wrong], a[wrong]),
            ):
                rows = self.row[losers]
                first = (np.diff(rows, prepend=-1) > 0) & ~mended[rows]
                self._drop(losers[first], reason, causes[first])
                mended[rows] = True
            live = live[mended[self.row[live]] & (self.reason[live] == 0)]

    def drop_passed_ends(self, noise: Floats) -> None:
        """Until the line passes neither a row's last turn after it nor its first before it."""
        margin = np.broadcast_to(noise, self.rows.shape)[self.row, self.period]
        for way in (1, -1):
            live = self.kept[::way]
            while live.size:
                ends = live[np.diff(self.row[live], append=-1) != 0]
                passed = ends[self._furthest(ends, way) > self.height[ends] + margin[ends]]
                self.reason[passed] = Reason.PASSED
                live = live[
                    np.isin(self.row[live], self.row[passed], kind="table") & (self.reason[live] == 0)
                ]

    def _furthest(self, ends: Ints, way: int) -> Floats:
        """The greatest height of the line from each of `ends` to its last period (1) or its first (−1)."""
        width, dates = self.rows.shape[1], self.period[ends]
        columns = np.arange(dates.min(), width) if way > 0 else np.arange(dates.max() + 1)
        heights = self.rows[self.row[ends], columns[0] : columns[-1] + 1] * self.kind[ends, None]
        beyond = way * columns >= way * dates[:, None]
        return np.asarray(np.fmax.reduce(heights, axis=1, where=beyond, initial=-np.inf))

    def _drop(self, losers: Ints, reason: Reason | NDArray[np.integer], causes: Ints) -> None:
        self.reason[losers], self.cause[losers] = reason, self.period[causes]

    def _is_deep(self, start: Ints, end: Ints) -> Bools:
        """Whether the phase from one candidate to another holds a deep swing. −1 is no candidate."""
        side = (self.kind[end] > 0).astype(np.intp)
        return np.asarray((start >= 0) & (self._deep[side, end] > self._deep[side, start]))

    def _pairs(self, live: Ints, apart: int) -> tuple[Ints, Ints]:
        earlier, later = live[:-apart], live[apart:]
        same = self.row[earlier] == self.row[later]
        return earlier[same], later[same]

    def _best_of_run(self, live: Ints) -> Ints:
        """For each candidate, the most extreme of its unbroken run of one kind; the last of equals."""
        if not live.size:
            return live
        opens = np.diff(4 * self.row[live] + self.kind[live], prepend=-2) != 0
        starts, run, height = np.flatnonzero(opens), np.cumsum(opens) - 1, self.height[live]
        tops = np.where(height == np.maximum.reduceat(height, starts)[run], live, -1)
        return np.asarray(np.maximum.reduceat(tops, starts)[run])


def cached_parts(rows: Floats) -> list[slice]:
    step = max(_CACHED_CELLS // rows.shape[1], 1)
    return [slice(first, first + step) for first in range(0, len(rows), step)]


def _mean_move(rows: Floats) -> Floats:
    moves = np.abs(rows[:, 1:] - rows[:, :-1])
    blank = np.isnan(moves)
    moves[blank] = 0
    return np.asarray(moves.sum(axis=1) / np.maximum(moves.shape[1] - blank.sum(axis=1, dtype=np.int32), 1))
