"""The turns that appeared, moved or went between two lines of one series."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters.analysis.turns.turn_history import nearest_turns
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
    before, after = find_turns(old, rule), find_turns(new, rule)
    gone, come = (np.where(before != after, each, 0).astype(before.dtype) for each in (before, after))
    # A line that starts earlier than the old one did has not changed its mind about those years.
    come[: int(np.isfinite(old).argmax()) + 1] = 0
    changes = []
    for was in np.flatnonzero(gone)[::-1].tolist():
        now = int(nearest_turns(np.array([was]), gone[[was]], come, rule.tolerance)[0])
        changes.append(TurnChange(int(gone[was]), was, now if now >= 0 else None))
        if now >= 0:
            come[now] = 0
    changes += [TurnChange(int(come[now]), None, now) for now in np.flatnonzero(come).tolist()]
    return sorted(changes, key=lambda each: -each.position)
