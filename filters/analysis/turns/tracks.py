"""Turn tracks: each turning point followed from one vintage to the next.

A turn continues the track of its kind that lay within the rule's tolerance in the vintage before, so it may
drift any distance in small steps. A track that nothing continues is withdrawn, and is never resumed.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from filters.analysis.turns.turning import Turns
from filters.series import Bools, Floats, Ints

STANDS, MOVED, WITHDRAWN = "stands", "moved", "withdrawn"
_BLOCK_CELLS = 4_000_000


@dataclass(frozen=True, eq=False)
class TurnRuns:
    """Each unbroken run of vintages that showed a turn at one date, in order of date and then of vintage."""

    positions: Ints
    kinds: Turns
    #: The last periods of the first and the last vintage of the run.
    since: Ints
    until: Ints
    #: The number of the track that the run is part of.
    track: Ints
    #: Whether the track went on at another date.
    moved: Bools
    #: Whether the latest vintage is one of the run's.
    current: Bools

    @property
    def fates(self) -> NDArray[np.str_]:
        """How each run ended: its turn `MOVED` or was `WITHDRAWN`, or it still `STANDS`."""
        return np.where(self.current, STANDS, np.where(self.moved, MOVED, WITHDRAWN))


@dataclass(frozen=True, eq=False)
class Tracks:
    """An entry for each track, in order of its last date. A vintage is named by its last period."""

    kinds: Turns
    #: The first vintage to show the turn, and the date that it gave.
    first_seen: Ints
    first_dates: Ints
    #: The last date that the turn had, and the vintage from which it kept that date.
    dates: Ints
    stable_since: Ints
    #: The first vintage without the turn; −1 if the latest vintage has it.
    withdrawn: Ints
    runs: TurnRuns

    def __len__(self) -> int:
        return len(self.kinds)

    @property
    def standing(self) -> Bools:
        return self.withdrawn < 0

    def shown_in(self, vintage: int) -> tuple[Ints, Ints]:
        """The tracks that one vintage showed, and the dates that it gave them, oldest first."""
        shown = (self.runs.since <= vintage) & (vintage <= self.runs.until)
        return self.runs.track[shown], self.runs.positions[shown]

    def matched(self, turns: Turns, tolerance: int, lapsing: bool = False) -> Match:
        """The tracks set against one line's turns, such as a benchmark's.

        Only a track that stands can be one of those turns. Calls made on the odds of a recent turn all lapse
        as the turn ages; with `lapsing` any track can be, and of several at one date the last is.
        """
        eligible = np.arange(len(self))[::-1] if lapsing else np.flatnonzero(self.standing)
        dates, apart = np.flatnonzero(turns), len(turns) + tolerance
        own, theirs = self.dates + apart * (self.kinds > 0), dates + apart * (turns[dates] > 0)
        track = np.append(eligible, -1)[same_turns(theirs, own[eligible], tolerance)]
        theirs.sort()
        false = theirs.searchsorted(own - tolerance) == theirs.searchsorted(own + tolerance, "right")
        return Match(self, dates, turns[dates], track, false, tolerance)


@dataclass(frozen=True, eq=False)
class Match:
    """A line's turns, each with the track that is the same turn."""

    tracks: Tracks
    positions: Ints
    kinds: Turns
    #: The number of each turn's track; −1 if the turn was missed.
    track: Ints
    #: For each track, whether the line has no turn of its kind within the tolerance of its last date.
    false: Bools
    tolerance: int

    @property
    def first_seen(self) -> Floats:
        """Periods from each turn until its track began: negative if it was shown ahead, NaN if missed."""
        return np.asarray(np.append(self.tracks.first_seen, np.nan)[self.track] - self.positions)

    @property
    def stays_put(self) -> Floats:
        """Periods from each turn until its track took its last date; NaN if missed."""
        return np.asarray(np.append(self.tracks.stable_since, np.nan)[self.track] - self.positions)

    def false_turns(self, periods: Bools) -> Ints:
        """The number of one track for each false turn whose last date is in `periods`.

        One that is withdrawn and comes back within the tolerance has several tracks, and counts once.
        """
        tracks, found = self.tracks, np.flatnonzero(self.false & periods[self.tracks.dates])
        kept, free = [], {-1: 0, 1: 0}
        for track, date, kind in zip(
            found.tolist(), tracks.dates[found].tolist(), tracks.kinds[found].tolist(), strict=True
        ):
            if date >= free[kind]:
                kept.append(track)
                free[kind] = date + self.tolerance + 1
        return np.array(kept, np.intp)


def follow_turns(matrix: Turns, first_end: int, tolerance: int) -> Tracks:
    """The tracks in the turns of consecutive vintages, a row each, of which the first ends at `first_end`."""
    positions, kinds, first, after = _runs(matrix)
    # Each vintage's peaks, and its troughs, are set out of the others' reach, so that one search serves.
    apart = matrix.shape[1] + tolerance
    places = positions + apart * (kinds > 0)
    following = same_turns(places + 2 * apart * after, places + 2 * apart * first, tolerance)
    moved, current = following >= 0, after == len(matrix)
    last = np.where(moved, following, np.arange(len(moved)))
    while ((further := last[last]) != last).any():
        last = further
    closing, opens = np.flatnonzero(~moved), np.ones(len(moved), np.bool_)
    opens[following[moved]] = False
    track, opening = closing.searchsorted(last), np.empty_like(closing)
    opening[track[opens]] = np.flatnonzero(opens)
    runs = TurnRuns(positions, kinds, first_end + first, first_end + after - 1, track, moved, current)
    return Tracks(
        kinds[closing],
        runs.since[opening],
        positions[opening],
        positions[closing],
        runs.since[closing],
        np.where(current, -1, first_end + after)[closing],
        runs,
    )


def follow_calls(ends: Ints, positions: Ints, kinds: Turns, size: int, tolerance: int) -> Tracks:
    """The tracks of turns given one by one, each by its vintage, date and kind, on `size` periods."""
    first_end = int(ends.min(initial=size - 1))
    matrix = np.zeros((size - first_end, size), np.int8)
    matrix[ends - first_end, positions] = kinds
    return follow_turns(matrix, first_end, tolerance)


def same_turns(earlier: Ints, later: Ints, tolerance: int) -> Ints:
    """For each `earlier` date of one kind of turn, which of the `later` is the same turn; −1 for none.

    No turn is used twice. The closest pairs are made first, and of equally close ones the oldest.
    """
    order = later.argsort(kind="stable")
    dates = later[order]
    low, high = dates.searchsorted(earlier - tolerance), dates.searchsorted(earlier + tolerance, "right")
    counts = high - low
    found = np.where(counts > 0, low, -1)
    if counts.max(initial=0) > 1 or np.bincount(found[counts > 0]).max(initial=0) > 1:
        size = len(dates) + 1
        claims = (np.bincount(low, minlength=size) - np.bincount(high, minlength=size)).cumsum()
        contested = np.flatnonzero((counts > 1) | ((counts == 1) & (claims[low] > 1)))
        found[contested], taken = -1, set()
        pairs = sorted(
            (abs(int(dates[other]) - date), date, one, other)
            for one, date in zip(contested.tolist(), earlier[contested].tolist(), strict=True)
            for other in range(low[one], high[one])
        )
        for *_, one, other in pairs:
            if found[one] < 0 and other not in taken:
                found[one] = other
                taken.add(other)
    return np.append(order, -1)[found]


def _runs(matrix: Turns) -> tuple[Ints, Turns, Ints, Ints]:
    """Each run's date and kind, its first row, and the row after its last."""
    count, size = matrix.shape
    cells, step = [np.flatnonzero(matrix[0])], max(_BLOCK_CELLS // size, 1)
    for top in range(0, count - 1, step):
        block = matrix[top : top + step + 1]
        cells.append((top + 1) * size + np.flatnonzero(block[1:] != block[:-1]))
    rows, positions = np.divmod(np.concatenate(cells), size)
    order = positions.argsort(kind="stable")
    rows, positions = rows[order], positions[order]
    # A run lasts until the next change at its date.
    after = np.full(len(rows), count)
    after[:-1] = np.where(positions[1:] == positions[:-1], rows[1:], count)
    kinds = matrix[rows, positions]
    shown = np.flatnonzero(kinds)
    return positions[shown], kinds[shown], rows[shown], after[shown]
