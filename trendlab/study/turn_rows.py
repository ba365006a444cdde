"""The estimation history turn by turn: each turn with every filter's tracks near it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from filters.analysis.turns.tracks import Tracks
from filters.analysis.turns.turn_history import TurnHistory
from filters.analysis.turns.turning import Turns
from filters.series import Floats

# A track that stands this many tolerances from a turn that its filter missed is still drawn beside it.
_BEYOND = 3


@dataclass(frozen=True)
class Lane:
    """What one filter showed of one turn."""

    tracks: Tracks
    #: The track that is the turn, as the delays and the scoreboard count it; −1 if there is none.
    lasting: int = -1
    #: Those that were withdrawn, or are dated too far off to count.
    others: list[int] = field(default_factory=list)

    @property
    def first_seen(self) -> int | None:
        return None if self.lasting < 0 else int(self.tracks.first_seen[self.lasting])

    @property
    def drawn(self) -> list[int]:
        return [*self.others, *[self.lasting] * (self.lasting >= 0)]


@dataclass(frozen=True, eq=False)
class TurnRow:
    """One turn, with a lane for each filter."""

    position: int
    kind: int
    #: Whether the benchmark has it. If not, its date is that of the first filter to have it.
    confirmed: bool
    lanes: list[Lane]

    @property
    def first_seen(self) -> int | None:
        """The vintage from which any filter showed it without a later withdrawal."""
        return min((lane.first_seen for lane in self.lanes if lane.first_seen is not None), default=None)

    @property
    def quickest(self) -> list[int]:
        """The numbers of the lanes that saw it first."""
        first = self.first_seen
        return [at for at, lane in enumerate(self.lanes) if first is not None and lane.first_seen == first]

    @property
    def last_change(self) -> int:
        """The vintage after which no filter changed its mind."""
        changes = (
            max(lane.tracks.stable_since[track], lane.tracks.withdrawn[track])
            for lane in self.lanes
            for track in lane.drawn
        )
        return int(max(changes, default=self.position))


def turn_rows(histories: Sequence[TurnHistory], benchmark: Turns) -> list[TurnRow]:
    """Oldest first: the benchmark's turns that every filter watched, and those that only filters showed."""
    tolerance, first = histories[0].rule.tolerance, max(each.vintages.first_end for each in histories)
    matches = [each.matched(benchmark) for each in histories]
    dates = matches[0].positions
    rows = [
        TurnRow(
            at, int(benchmark[at]), True, [Lane(each.tracks, int(each.track[number])) for each in matches]
        )
        for number, at in zip(
            np.flatnonzero(dates >= first).tolist(), dates[dates >= first].tolist(), strict=True
        )
    ]
    by_date = {(row.kind, row.position): row for row in rows}

    def near(kind: int, at: int, reach: int) -> TurnRow | None:
        steps = (side * step for step in range(reach + 1) for side in (-1, 1))
        return next((by_date[kind, at + step] for step in steps if (kind, at + step) in by_date), None)

    for number, match in enumerate(matches):
        tracks, taken = match.tracks, set(match.track.tolist())
        standing = tracks.standing
        for track in np.flatnonzero(tracks.dates >= first).tolist():
            if track in taken:
                continue
            kind, at = int(tracks.kinds[track]), int(tracks.dates[track])
            row = near(kind, at, tolerance)
            if row is None and standing[track]:
                far = near(kind, at, _BEYOND * tolerance)
                row = far if far and far.confirmed and far.lanes[number].lasting < 0 else None
            if row is None:
                row = by_date[kind, at] = TurnRow(at, kind, False, [Lane(each.tracks) for each in matches])
            if standing[track] and not row.confirmed and row.lanes[number].lasting < 0:
                row.lanes[number] = Lane(tracks, track, row.lanes[number].others)
            else:
                row.lanes[number].others.append(track)
    return sorted(by_date.values(), key=lambda row: (row.position, row.kind))


def largest(rows: Sequence[TurnRow], line: Floats, count: int) -> list[TurnRow]:
    """The benchmark's turns that are left when the shallowest rises and falls are taken out, one by one."""
    kept = [row for row in rows if row.confirmed]
    if not kept:
        return []
    last = float(line[np.isfinite(line)][-1])
    while len(kept) > count:
        moves = np.abs(np.diff([*(line[row.position] for row in kept), last]))
        # The move to the line's end is unfinished, and takes only its own turn with it.
        least = int(moves.argmin())
        del kept[least : least + (2 if len(kept) > count + 1 or 0 < least < len(kept) - 1 else 1)]
    return kept


def deepest(rows: Sequence[TurnRow], line: Floats) -> TurnRow:
    """The turn that began the largest rise or fall to the next; failing that, the newest."""
    turns = [row for row in rows if row.confirmed]
    if len(turns) < 2:
        return (turns or rows)[-1]
    moves = np.diff([line[row.position] for row in turns])
    # In a series that grows, the rises are longer, but the falls are the news.
    return turns[int(moves.argmin() if moves.min() < 0 else moves.argmax())]
