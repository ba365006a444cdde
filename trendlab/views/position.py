"""A series' latest verdict, in few enough words for a list of many."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from filters.core.vintages import Vintages
from filters.errors import Note
from trendlab.brief.evidence import Judge
from trendlab.brief.sentences import Telling
from trendlab.brief.verdict import Verdict
from trendlab.panel.whole_file import first_method
from trendlab.releases.change import Change, is_updated, latest
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.text.likelihood import TOO_EARLY, direction_words, stated


@dataclass(frozen=True, eq=False)
class Position:
    """Where a series stands now, by its first filter unless another is named."""

    study: Analysis
    #: The last two at least, where the filter can take that many.
    vintages: Vintages
    verdict: Verdict

    @classmethod
    def of(cls, study: Analysis, run: Run | None = None) -> Position:
        method, vintages = (run.method, run.vintages) if run else (first_method(study), latest(study, 2))
        return cls(study, vintages, Judge.of(study, method).latest(vintages))

    @property
    def headline(self) -> str:
        """The Brief's headline."""
        return self._telling.headline

    @property
    def difference(self) -> str:
        """Why the direction is not that of the line as drawn; blank where it is."""
        return self._telling.difference

    @property
    def news(self) -> str:
        """The verdict's alert in words."""
        verdict, label = self.verdict, self.study.series.label
        if shock := verdict.facts.shock:
            return f"an exceptional figure in {label(shock.first)}"
        if turn := verdict.reported:
            return f"{'' if verdict.firm else 'probably '}a {turn.name} in or near {label(turn.at)}"
        return f"the {turn.name} of {label(turn.at)} went" if (turn := verdict.withdrawn) else ""

    @property
    def notes(self) -> tuple[Note, ...]:
        """Cautions on the odds: that they are rough, or are the benchmark's."""
        return self.verdict.odds.notes if self.verdict.odds else ()

    @property
    def odds(self) -> float:
        """The odds that the line is rising; NaN where none are given."""
        return self.verdict.odds.rising if self.verdict.odds else np.nan

    @property
    def odds_in_words(self) -> str:
        """The odds for the way that they lean; blank where none are given."""
        if (odds := self.verdict.odds) is None:
            return ""
        way = "rising" if odds.rising >= 0.5 else "falling"
        return f"{stated(max(odds.rising, 1 - odds.rising))} {way}" + ", rough odds" * odds.rough

    @property
    def direction(self) -> str:
        """The direction in words, such as "probably rising"."""
        verdict = self.verdict
        if verdict.firm:
            return direction_words(self.odds)
        if verdict.direction:
            return f"probably {'rising' if verdict.direction > 0 else 'falling'}"
        if verdict.kind == "unknown" and verdict.facts.combined and verdict.odds is None:
            return f"{'rising' if verdict.facts.direction > 0 else 'falling'} as now estimated, without odds"
        words = {
            "shock": "a shock hides the direction",
            "seasons": "the seasons hide the direction",
            "flat": "broadly flat",
            "ripple": f"a small {'dip' if verdict.facts.direction < 0 else 'uptick'}",
        }
        return words.get(verdict.kind, TOO_EARLY)

    @cached_property
    def change(self) -> Change | None:
        """What the last update did, if it brought anything that can be compared."""
        change = Change(self.study) if is_updated(self.study) else None
        return change if change and not change.unchanged and change.scale and change.old else None

    @cached_property
    def _telling(self) -> Telling:
        return Telling(self.verdict, self.study.prepared.dataset.units)


def withheld(study: Analysis, run: Run) -> str:
    """What hides the direction of this filter's line: "shock", "seasons" or nothing."""
    return Position.of(study, run).verdict.withheld
