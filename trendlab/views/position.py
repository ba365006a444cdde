"""Where one series stands now, in few enough words for a list of many. It says what its brief would."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from filters.analysis.odds.odds import Odds, recent_periods
from filters.core.vintages import Vintages
from filters.errors import Note
from filters.method import Method
from trendlab.brief.claim import Claim
from trendlab.brief.facts import Chances, Facts
from trendlab.panel.whole_file import first_method
from trendlab.releases.change import Change, is_updated, latest, latest_odds
from trendlab.releases.turn_changes import TurnChange, turn_changes
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.study.evaluation import rule_of
from trendlab.text.likelihood import TOO_EARLY, verdict

#: Why a series may need a look, the most pressing first.
ALERTS = ("shock", "appeared", "went", "moved", "seasons")


@dataclass(frozen=True, eq=False)
class Position:
    """By the first filter. `alert` is cheap; only `odds` and `direction` simulate futures."""

    study: Analysis
    #: The last two, where the filter can take that many.
    vintages: Vintages

    @classmethod
    def of(cls, study: Analysis) -> Position:
        return cls(study, latest(study, 2))

    @cached_property
    def withheld(self) -> str:
        """ "shock" or "seasons", where the line says nothing of the direction."""
        return _withheld(self._facts)

    @cached_property
    def turn(self) -> TurnChange | None:
        """The most pressing recent change of a turn: since the release before, or else the vintage before."""
        study, vintages, rule = self.study, self.vintages, rule_of(self.study)
        if self.withheld:
            return None
        if change := self.change:
            turns, added = change.turns, len(change.added)
        else:
            turns, added = turn_changes(vintages.rows[0], vintages.latest, rule), 1
        reach = added + vintages.blank_end + rule.least_delay + recent_periods(study.series)
        recent = [each for each in turns if each.position >= len(study.series) - 1 - reach]
        return min(recent, key=lambda each: ALERTS.index(each.fate), default=None)

    @property
    def alert(self) -> str:
        """One of `ALERTS`, or nothing. A shock that the user has marked is no news."""
        if self.withheld == "shock" and not self._facts.shock:
            return ""
        return self.withheld or (self.turn.fate if self.turn else "")

    @property
    def news(self) -> str:
        """The alert in words."""
        if shock := self._facts.shock:
            return f"an exceptional figure in {self.study.series.label(shock.first)}"
        return self.turn.worded(self.study.series) if self.turn else ""

    @cached_property
    def _odds(self) -> Odds | None:
        return None if self.withheld else latest_odds(self.study)

    @cached_property
    def _chances(self) -> Chances | None:
        return Chances.at(self._odds, len(self.study.series) - 1)

    @property
    def notes(self) -> tuple[Note, ...]:
        """On the odds: that they are rough, or are the benchmark's."""
        return tuple(self._odds.notes) if self._odds and self._chances else ()

    @property
    def odds(self) -> float:
        """That the line is rising; NaN where none are given."""
        return self._chances.rising if self._chances else np.nan

    @property
    def rough(self) -> bool:
        """Whether the odds are only a rough guide."""
        return bool(self._chances and self._chances.rough)

    @cached_property
    def claim(self) -> Claim:
        return Claim.of(replace(self._facts, chances=self._chances))

    @property
    def direction(self) -> str:
        """Such as "probably rising"."""
        claim = self.claim
        if claim.firm:
            return verdict(self.odds)
        if claim.direction:
            return f"probably {'rising' if claim.direction > 0 else 'falling'}"
        small = "dip" if self._facts.direction < 0 else "uptick"
        words = {
            "shock": "a shock hides the direction",
            "seasons": "the seasons hide the direction",
            "flat": "broadly flat",
            "ripple": f"a small {small}",
        }
        return words.get(claim.kind, TOO_EARLY)

    @property
    def last(self) -> int:
        """The newest period that has an estimate."""
        return self._facts.last

    @cached_property
    def change(self) -> Change | None:
        """What the last update did, if it brought anything that can be compared."""
        change = Change(self.study) if is_updated(self.study) else None
        return change if change and not change.unchanged and change.scale and change.old else None

    @property
    def estimate(self) -> float:
        """The newest."""
        return float(self._facts.line[-1])

    @cached_property
    def _facts(self) -> Facts:
        """Without odds."""
        return _facts_of(self.study, first_method(self.study), self.vintages)


def withheld(study: Analysis, run: Run) -> str:
    """ "shock" or "seasons", where the brief would say nothing of this filter's line; else nothing."""
    return _withheld(_facts_of(study, run.method, run.vintages))


def _withheld(facts: Facts) -> str:
    kind = Claim.of(facts).kind
    return kind if kind in ("shock", "seasons") else ""


def _facts_of(study: Analysis, method: Method, vintages: Vintages) -> Facts:
    adjusted = bool(study.prepared.adjustment_note) or method.adjusts_seasons
    return Facts(vintages, None, study.prepared.published, study.preparation.shocks, adjusted)
