"""One line's turns against another chronology's: the lead at each, and how much was left at the time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters.analysis.averages import known_mean
from filters.analysis.turns.turn_history import TurnHistory
from filters.analysis.turns.turning import Turns
from filters.series import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Chronology:
    """Turns in order, as periods of some series. They may lie before or after it."""

    positions: Ints
    kinds: Turns
    #: The first and the last period at which it could have had a turn.
    span: tuple[int, int]

    @classmethod
    def of(cls, history: TurnHistory, offset: int = 0) -> Chronology:
        """The latest vintage's turns, moved `offset` periods on."""
        positions = np.flatnonzero(history.latest)
        first, last = np.flatnonzero(np.isfinite(history.vintages.latest))[[0, -1]].tolist()
        margin = history.rule.least_delay
        span = first + margin + offset, last - margin + offset
        return cls(positions + offset, history.latest[positions], span)

    @property
    def inverted(self) -> Chronology:
        return Chronology(self.positions, -self.kinds, self.span)

    def covers(self, positions: Ints) -> Bools:
        return (positions >= self.span[0]) & (positions <= self.span[1])


@dataclass(frozen=True, eq=False)
class Pairing:
    """An entry for each turn of the other chronology that the line could have had."""

    positions: Ints
    kinds: Turns
    #: How many periods earlier the line turned; NaN if it missed the turn.
    leads: Floats
    #: How many periods before the other's turn a vintage first showed it; NaN also if that was not replayed.
    real_time_leads: Floats
    #: The line's turns that answer to none.
    extra: Chronology
    #: Turns that some replayed vintage showed and the latest does not, each at its last date.
    withdrawn: Chronology
    #: A partner that came more periods than this after the other's turn is late.
    tolerance: int

    @property
    def matched(self) -> int:
        return int(np.isfinite(self.leads).sum())

    @property
    def late(self) -> int:
        """How many of the matched came too late to be of use."""
        return int((self.leads < -self.tolerance).sum())

    @property
    def missed(self) -> int:
        return len(self.leads) - self.matched

    @property
    def watched(self) -> Bools:
        return np.isfinite(self.real_time_leads)

    @property
    def summary(self) -> dict[str, float]:
        return {
            "matched": self.matched,
            "missed": self.missed,
            "extra": len(self.extra.positions),
            "mean_lead": float(known_mean(self.leads)),
            "median_lead": median(self.leads),
            "median_real_time_lead": median(self.real_time_leads),
            "late": self.late,
            "withdrawn": len(self.withdrawn.positions),
        }


def median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if known.size else np.nan


def paired(
    history: TurnHistory, other: Chronology, window: int, usual: int = 0, allowed: Bools | None = None
) -> Pairing:
    """Pairs turns of one kind up to `window` periods apart, in order and near the `usual` lead.

    A turn counts as missed or extra only where its partner could have been dated.
    `allowed` marks the dates to judge.
    """
    own = Chronology.of(history)
    answers = partners(own, other, window, usual)
    found, lone = answers >= 0, ~np.isin(np.arange(len(own.positions)), answers)
    leads, seen = np.full((2, len(answers)), np.nan)
    leads[found] = other.positions[found] - own.positions[answers[found]]
    seen[found] = _first_seen(history)[answers[found]]
    kept, lone = found | own.covers(other.positions - usual), lone & other.covers(own.positions + usual)
    if allowed is not None:
        kept &= allowed[other.positions.clip(0, len(allowed) - 1)]
        lone &= allowed[own.positions]
    extra = Chronology(own.positions[lone], own.kinds[lone], own.span)
    tracks = history.tracks
    gone = history.matched().false & ~tracks.standing & other.covers(tracks.dates + usual)
    gone &= True if allowed is None else allowed[tracks.dates]
    return Pairing(
        other.positions[kept],
        other.kinds[kept],
        leads[kept],
        (other.positions - seen)[kept],
        extra,
        Chronology(tracks.dates[gone], tracks.kinds[gone], own.span),
        history.rule.tolerance,
    )


def partners(own: Chronology, other: Chronology, window: int, usual: int = 0) -> Ints:
    """For each of the other's turns, which of `own` answers to it, or −1. No two pairs cross."""
    leads = other.positions[:, None] - own.positions
    possible = (np.abs(leads) <= window) & (other.kinds[:, None] == own.kinds)
    # Two pairs at the window's edge are worth about one at the usual lead.
    worth = np.where(possible, 2 * window + 1 - np.abs(leads - usual), 0)
    best = np.zeros((len(worth) + 1, len(own.positions) + 1), np.int64)
    for row, gains in enumerate(worth):
        best[row + 1, 1:] = np.maximum.accumulate(np.maximum(best[row, 1:], best[row, :-1] + gains))
    answers, (row, column) = np.full(len(worth), -1), worth.shape
    while row and column:
        if best[row, column] == best[row, column - 1]:
            column -= 1
        elif best[row, column] == best[row - 1, column]:
            row -= 1
        else:
            row, column = row - 1, column - 1
            answers[row] = column
    return answers


def _first_seen(history: TurnHistory) -> Floats:
    """The vintage in which each turn of the latest was first seen; NaN if that was before the replay."""
    tracks, first_end = history.tracks, history.vintages.first_end
    watched = (tracks.first_seen > first_end) | (tracks.first_dates + history.rule.least_delay >= first_end)
    return np.where(watched, tracks.first_seen, np.nan)[tracks.standing]
