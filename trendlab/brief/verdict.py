"""What may be said of one series, by one filter, at one date. Every tile, brief and slide only words this.

A turn is reported once, however late. An older turn is taken as known, without asking its past odds, if the
line's move was already large a year ago (for a slow filter, on that vintage's own line, or on today's as
long ago as it takes to settle, up to three years), or, for a filter that settles within half a year, 2
typical changes three periods ago. That keeps the ranking of a large file quick. A turn reported within the
last year is said to have gone when its track ends.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Protocol

import numpy as np

from filters.analysis.odds.odds import OF_BENCHMARK, ROUGH, ROUGH_TURNS
from filters.analysis.turns.direction import real_time_directions
from filters.analysis.turns.tracks import same_turns
from filters.analysis.turns.turning import PEAK, TROUGH, Rule, RunRule, find_turns
from filters.errors import Note
from filters.series import Floats
from trendlab.brief.facts import NEWS, Facts
from trendlab.releases.turn_changes import turn_changes
from trendlab.text.likelihood import ALMOST_CERTAIN, FIRM, PROBABLE, leaning

Kind = Literal["seasons", "shock", "flat", "ripple", "unknown", "moving", "turned"]
#: Why a series may need a look, the most pressing first.
ALERTS = ("shock", "turned", "withdrawn", "seasons")
# On a line that settles within half a year, a move that was this many periods ago already this many typical
# changes is old news, whatever its odds were.
_OLD_NEWS = 3, 2.0
# On any line, so is one that was large this many years ago.
_LONGEST_NEWS = 3


@dataclass(frozen=True)
class VintageOdds:
    """One vintage's odds. Turns go by the way that the line leaves them: 1 for a trough, −1 for a peak."""

    rising: float
    #: That a cycle is above its centre; NaN for a trend.
    above: float
    #: That there was such a turn in the last half-year, and its likeliest period.
    recent: dict[int, float]
    recent_at: dict[int, int]
    #: By a turn's age in periods: that there was one then, and within the rule's tolerance of then.
    exact: dict[int, list[float]]
    near: dict[int, list[float]]
    notes: tuple[Note, ...] = ()

    @property
    def rough(self) -> bool:
        """Whether all of them are only a rough guide."""
        return self._noted(ROUGH)

    @property
    def rough_turns(self) -> bool:
        """Whether those of a turn are only a rough guide."""
        return self.rough or self._noted(ROUGH_TURNS)

    @property
    def of_benchmark(self) -> bool:
        """Whether they are for the benchmark's final line, since the filter's own is never revised."""
        return self._noted(OF_BENCHMARK)

    def _noted(self, code: str) -> bool:
        return any(note.code == code for note in self.notes)


@dataclass(frozen=True)
class Turn:
    """The turn with which the line's present rise or fall began."""

    #: 1 for a trough, −1 for a peak.
    way: int
    #: The period that `odds` are for, and the one at which the line on the chart turns.
    at: int
    drawn_at: int
    odds: float
    #: Whether the move since stands out from the noise.
    large: bool

    @property
    def name(self) -> str:
        return "trough" if self.way > 0 else "peak"


class Evidence(Protocol):
    """What verdicts are read from. Each answer rests only on the data up to period `end`."""

    @property
    def rule(self) -> Rule: ...

    def odds(self, end: int) -> VintageOdds | None: ...

    def verdict(self, end: int) -> Verdict | None: ...


@dataclass(frozen=True, eq=False)
class Verdict:
    """The direction and its odds, the latest turn, and what withholds a claim.

    Odds take far longer than facts, so `withheld`, `reported` and `alert` ask for them only where they
    could change the answer. That keeps the ranking of thousands of series quick.
    """

    facts: Facts
    evidence: Evidence

    @cached_property
    def withheld(self) -> Literal["", "shock", "seasons"]:
        """What hides the line's direction, if anything does."""
        facts = self.facts
        return "shock" if facts.shock or facts.marked_from else "seasons" if facts.hidden else ""

    @cached_property
    def odds(self) -> VintageOdds | None:
        """None where a claim is withheld, or the record is too short."""
        return None if self.withheld else self.evidence.odds(self.facts.end)

    @property
    def kind(self) -> Kind:
        """What the headline claims."""
        return "turned" if self.reported else self._movement[0]

    @property
    def direction(self) -> int:
        """1 for rising, −1 for falling, and 0 where no direction is claimed."""
        return self._movement[1]

    @property
    def firm(self) -> bool:
        """Whether the headline has no hedge.

        Nothing is said flatly against the line or its signal, or while the calendar may be what moves it.
        """
        sure = self._movement[0] == "moving" and self._shown and self._certainty >= FIRM and self.clear
        sure = sure and self.direction == real_time_directions(self.facts.vintages.newest)[-1]
        return sure and (self.reported is None or self.reported.odds >= FIRM) and not self.facts.calendar_left

    @property
    def clear(self) -> bool:
        """Whether the present run stands out from the noise. Less will do if it is almost certain."""
        return self.facts.steps >= (NEWS / 3 if self._certainty >= ALMOST_CERTAIN else NEWS)

    @property
    def is_recent(self) -> bool:
        """Whether the line's latest turn lies in the last half-year."""
        return self._drawn_at is not None and self.facts.end - self._drawn_at < self.facts.turn_window

    @cached_property
    def turn(self) -> Turn | None:
        """The line's latest turn, reported or not. None where it has none, or there are no odds."""
        if self._drawn_at is None or self.odds is None:
            return None
        at, odds = self._dated(self._drawn_at, self.odds)
        return Turn(self.facts.direction, at, self._drawn_at, odds, self.facts.steps >= NEWS)

    @cached_property
    def reported(self) -> Turn | None:
        """The latest turn, if it is likely and large enough, and either recent or so for the first time."""
        if self._drawn_at is None or not (self.is_recent or self._may_be_news) or not self._is_large:
            return None
        if not self.is_recent and any(
            each._is_large and each._is_likely for each in self._earlier_on_track()
        ):
            return None
        return self.turn if self._is_likely else None

    @cached_property
    def withdrawn(self) -> Turn | None:
        """A turn that was reported in the last year, and whose track ends with this vintage."""
        facts, rule = self.facts, self.evidence.rule
        if self.withheld or (before := self.evidence.verdict(facts.end - 1)) is None:
            return None
        lines = np.append(before.facts.vintages.latest, np.nan), facts.vintages.latest
        if isinstance(rule, RunRule) and _move_alike(*lines):
            return None
        for gone in turn_changes(*lines, rule):
            way = -1 if gone.kind == PEAK else 1
            if gone.now is not None or self._continues(way, gone.position):
                continue
            for end in range(facts.end - 1, max(facts.end - 1 - facts.recent, gone.position), -1):
                earlier = self.evidence.verdict(end)
                if earlier and earlier._continues(way, gone.position) and earlier.reported:
                    return earlier.reported
        return None

    @property
    def alert(self) -> str:
        """One of `ALERTS`, or nothing. A shock that the user has marked is no news."""
        if self.withheld:
            return self.withheld if self.facts.shock or self.withheld == "seasons" else ""
        return "turned" if self.reported else "withdrawn" if self.withdrawn else ""

    @property
    def _certainty(self) -> float:
        return max(self.odds.rising, 1 - self.odds.rising) if self.odds else 0.5

    @property
    def _shown(self) -> bool:
        """Whether the line reaches the date, and points the way that is claimed."""
        return self.direction == self.facts.direction and self.facts.last == self.facts.end

    @cached_property
    def _movement(self) -> tuple[Kind, int]:
        facts = self.facts
        if self.withheld:
            return self.withheld, 0
        if len(facts.line) > 1 and not facts.direction:
            return "flat", 0
        if self.odds is None:
            return "unknown", 0
        if facts.flat:
            return "flat", 0
        way = leaning(self.odds.rising)
        if facts.ripple and way != -facts.direction and not (self._certainty >= FIRM and self.clear):
            return "ripple", way
        return "moving" if way else "unknown", way

    @cached_property
    def _drawn_at(self) -> int | None:
        """The period at which the line's present run began, unless that is where the line does."""
        facts = self.facts
        return facts.last - facts.run if facts.direction and facts.run < len(facts.line) - 1 else None

    def _dated(self, drawn_at: int, odds: VintageOdds) -> tuple[int, float]:
        """The turn's period, and the odds of a turn in or near it.

        The odds of the last half-year serve, as on the chart of the odds, unless the turn may well be older.
        """
        way, end, tolerance = self.facts.direction, self.facts.end, self.evidence.rule.tolerance
        likeliest, near, age = odds.recent_at[way], odds.near[way], end - drawn_at
        if age >= len(near):
            marks = find_turns(self.facts.vintages.latest, self.evidence.rule)
            kept = marks[max(drawn_at - tolerance, 0) : drawn_at + tolerance + 1]
            return drawn_at, float((TROUGH if way > 0 else PEAK) in kept)
        if odds.of_benchmark:
            # A line that is never revised turns late, so the date too is the benchmark's.
            if self.is_recent and odds.recent[way] >= PROBABLE:
                return likeliest, odds.recent[way]
            first = next((each for each in range(len(near)) if near[each] >= PROBABLE), None)
            if first is not None:
                age = first + int(np.argmax(odds.exact[way][first : first + 2 * tolerance + 1]))
            return end - age, near[age]
        agrees = self.is_recent and (likeliest < 0 or abs(likeliest - drawn_at) <= tolerance)
        if agrees and (odds.recent[way] >= PROBABLE or near[age] < PROBABLE):
            return drawn_at, odds.recent[way]
        return drawn_at, near[age]

    @cached_property
    def _is_large(self) -> bool:
        """Whether the line has a turn that only the odds could keep from being reported."""
        facts, at = self.facts, self._drawn_at
        if at is None or self.withheld or facts.last < facts.end or facts.steps < NEWS:
            return False
        return not (facts.flat or facts.shock_near(at))

    @cached_property
    def _is_likely(self) -> bool:
        turn = self.turn
        return turn is not None and turn.odds >= PROBABLE and self._movement[0] == "moving" and self._shown

    @property
    def _may_be_news(self) -> bool:
        """Whether the move since the turn has not long been large.

        Today's line is asked first, over longer if it settles slowly; then the vintage of a year before.
        """
        facts, settling = self.facts, self.facts.vintages.settling
        known = [(min(max(settling, facts.recent), _LONGEST_NEWS * facts.recent), NEWS)]
        known += [_OLD_NEWS] * (0 < settling <= facts.turn_window)
        start = facts.line[-1 - facts.run]
        if any(
            facts.run > ago and facts.in_steps(facts.line[-1 - ago] - start) >= size for ago, size in known
        ):
            return False
        then = self.evidence.verdict(facts.end - facts.recent) if facts.run > facts.recent else None
        return then is None or then.facts.direction != facts.direction or then.facts.steps < NEWS

    def _earlier_on_track(self) -> Iterator[Verdict]:
        """The last year's verdicts whose latest turn was this one, newest first."""
        facts, later = self.facts, self
        for end in range(facts.end - 1, facts.end - 1 - min(facts.recent, facts.run), -1):
            if (earlier := self.evidence.verdict(end)) is None:
                return
            if earlier._drawn_at is not None and later._continues(earlier.facts.direction, earlier._drawn_at):
                yield (later := earlier)

    def _continues(self, way: int, at: int) -> bool:
        """Whether the latest turn is on the track of one that an earlier vintage had."""
        if self._drawn_at is None or way != self.facts.direction:
            return False
        earlier, own = np.array([[at], [self._drawn_at]])
        return at == self._drawn_at or bool(same_turns(earlier, own, self.evidence.rule.tolerance)[0] == 0)


def _move_alike(old: Floats, new: Floats) -> bool:
    """Whether no move of the old line has changed its sign, so that a run rule still finds all its turns."""
    before, after = np.sign(np.diff(old)), np.sign(np.diff(new))
    return bool(((before == after) | np.isnan(before)).all())
