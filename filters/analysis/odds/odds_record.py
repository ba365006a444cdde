"""How past odds turned out, and what calling a turn at given odds would have gained and cost."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from filters.analysis.averages import quotient
from filters.analysis.odds.odds import Odds
from filters.analysis.turns.tracks import Match, Tracks, follow_calls
from filters.analysis.turns.turning import PEAK, TROUGH, Turns, find_turns, line_noise
from filters.core.vintages import Vintages
from filters.series import Bools, Floats, Ints

#: The bands of odds that are for whichever side is favoured, and of those for a turn.
FAVOURED_BANDS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
TURN_BANDS = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)


@dataclass(frozen=True, eq=False)
class Reliability:
    """For each band of odds: the mean of those stated, the share that came true, and how many there were."""

    edges: tuple[float, ...]
    said: Floats
    happened: Floats
    counts: Ints

    @classmethod
    def of(cls, stated: Floats, outcomes: Floats, edges: tuple[float, ...] = FAVOURED_BANDS) -> Reliability:
        """Where the bands start at a half, odds against are counted as odds for the opposite."""
        known = np.isfinite(stated) & np.isfinite(outcomes)
        stated, outcomes = stated[known], outcomes[known]
        if edges[0] == 0.5:
            stated, outcomes = np.maximum(stated, 1 - stated), np.where(stated < 0.5, 1 - outcomes, outcomes)
        band = np.searchsorted(edges[1:-1], stated, "right")
        counts = np.bincount(band, minlength=len(edges) - 1)
        said, happened = (
            quotient(np.bincount(band, each, len(counts)), counts * 1.0) for each in (stated, outcomes)
        )
        return cls(edges, said, happened, counts)


@dataclass(frozen=True)
class Calls:
    """The record of calling a turn, at its likeliest date, whenever its odds reach `threshold`."""

    threshold: float
    #: The final line's turns, and how many of them were never called within the rule's tolerance.
    turns: int
    missed: int
    #: Mean periods from a turn to its first call, over those called; NaN for none.
    delay: float
    false_a_year: float


@dataclass(frozen=True, eq=False)
class OddsRecord:
    """Odds beside the final line that they were about. For judging only: it looks ahead."""

    odds: Odds
    #: The replay of `odds.method`; its latest vintage is enough.
    final: Vintages

    @cached_property
    def turns(self) -> Turns:
        return find_turns(self.final.latest, self.odds.rule)

    @property
    def settled(self) -> Bools:
        """The dates that had odds, and whose turns rest on final estimates alone."""
        periods = np.arange(len(self.odds.series))
        stop = len(periods) - self.final.settling - self.odds.rule.least_delay
        return np.asarray((periods >= self.odds.ends[0]) & (periods < stop))

    def outcomes(self, name: str) -> Floats:
        """At each vintage, 1 if the thing came true and 0 if not; NaN while the final line is not known."""
        line, ends = self.final.final, self.odds.ends
        if name in ("peak", "trough"):
            seen = np.cumsum(
                np.pad(self.turns == (PEAK if name == "peak" else TROUGH), (self.odds.recent, 0))
            )
            return np.where(self.settled[ends], seen[ends + self.odds.recent] > seen[ends], np.nan)
        gap = line[ends] - (line[ends - 1] if name == "rising" else self.final.centre)
        return np.where(np.isfinite(gap + self.odds[name]), gap > line_noise(line), np.nan)

    def reliability(self, name: str) -> Reliability:
        """Of one column, or of peaks and troughs together for "turn"."""
        if name != "turn":
            edges = TURN_BANDS if name in ("peak", "trough") else FAVOURED_BANDS
            return Reliability.of(self.odds[name], self.outcomes(name), edges)
        outcomes = np.append(self.outcomes("peak"), self.outcomes("trough"))
        return Reliability.of(np.append(self.odds.peak, self.odds.trough), outcomes, TURN_BANDS)

    def called(self, threshold: float) -> Tracks:
        """The calls, each followed for as long as successive vintages made it."""
        odds = self.odds
        troughs, rows = np.nonzero(np.array([odds.peak, odds.trough]) >= threshold)
        dates = np.array([odds.peak_at, odds.trough_at])[troughs, rows]
        kinds = np.where(troughs, TROUGH, PEAK).astype(np.int8)
        return follow_calls(odds.ends[rows], dates, kinds, len(odds.series), odds.rule.tolerance)

    def matched(self, threshold: float) -> Match:
        """The calls set against the final line's turns."""
        return self.called(threshold).matched(self.turns, self.odds.rule.tolerance, lapsing=True)

    def calls(self, threshold: float) -> Calls:
        return self.judged(self.matched(threshold), threshold)

    def judged(self, match: Match, threshold: float = np.nan) -> Calls:
        """Any tracks that are matched to `turns`, such as a filter's own."""
        settled = self.settled
        delays = match.first_seen[settled[match.positions]]
        seen, false = delays[np.isfinite(delays)], len(match.false_turns(settled))
        years = settled.sum() / self.odds.series.per_year
        delay = float(seen.mean()) if seen.size else np.nan
        return Calls(
            threshold, len(delays), len(delays) - len(seen), delay, false / years if years else np.nan
        )
