"""The turns that appeared, moved or went between two lines of one series."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters.analysis.turns.tracks import follow_turns
from filters.analysis.turns.turning import PEAK, Rule, find_turns
from filters.series import Floats, Series
from trendlab.text.words import preposition


@dataclass(frozen=True)
class TurnChange:
    kind: int
    #: Its period in the old line and in the new; None in the one that lacks it.
    was: int | None
    now: int | None

    @property
    def position(self) -> int:
        return (self.was if self.now is None else self.now) or 0

    @property
    def name(self) -> str:
        return "peak" if self.kind == PEAK else "trough"

    @property
    def fate(self) -> str:
        return "appeared" if self.was is None else "went" if self.now is None else "moved"

    def worded(self, series: Series) -> str:
        """Such as "a peak appeared in Mar 2020"."""
        at = f"{preposition(series.frequency)} {series.label(self.position)}"
        if self.was is None:
            return f"a {self.name} appeared {at}"
        if self.now is None:
            return f"the {self.name} {at} went"
        return f"the {self.name} of {series.label(self.was)} moved to {series.label(self.now)}"


def turn_changes(old: Floats, new: Floats, rule: Rule) -> list[TurnChange]:
    """For two lines on the same periods, blank where they have no estimate. Newest first."""
    tracks = follow_turns(np.array([find_turns(old, rule), find_turns(new, rule)]), 0, rule.tolerance)
    was, now = (
        np.where(tracks.first_seen == 0, tracks.first_dates, -1),
        np.where(tracks.standing, tracks.dates, -1),
    )
    # A line that starts earlier than the old one did has not changed its mind about those years.
    news = (was != now) & ((was >= 0) | (now > np.isfinite(old).argmax()))
    changes = [
        TurnChange(kind, None if before < 0 else before, None if after < 0 else after)
        for kind, before, after in np.column_stack([tracks.kinds, was, now])[news].tolist()
    ]
    return sorted(changes, key=lambda each: -each.position)
