"""What the search for a filter found. Plain data that survives JSON, and that any priority can re-rank."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from pydantic import BaseModel, ConfigDict

from filters.analysis.scoring.scoreboard import blended
from filters.core.vintages import Question
from filters.errors import TrendlabError
from filters.series import Floats

Priority: TypeAlias = Literal["balanced", "error", "delay", "false_turns"]
Goal: TypeAlias = Literal["error", "delay", "false_turns"]
#: The scoreboard's measure of each goal. Speed is the delay until a turn stays put, which charges for misses.
GOAL_MEASURES: dict[Goal, str] = {"error": "error", "delay": "lasting_delay", "false_turns": "false_turns"}
GOALS = tuple(GOAL_MEASURES)

#: The weight of each measure. None is ignored, so that no priority picks a filter that is useless otherwise.
#: Missed turns always count: the easy way to have no false turns is to show no turns.
PRIORITIES: dict[Priority, dict[str, float]] = {
    "balanced": {"error": 0.45, "lasting_delay": 0.15, "false_turns": 0.3, "missed_share": 0.1},
    "error": {"error": 0.88, "lasting_delay": 0.04, "false_turns": 0.04, "missed_share": 0.04},
    "delay": {"error": 0.15, "lasting_delay": 0.65, "false_turns": 0.15, "missed_share": 0.05},
    "false_turns": {"error": 0.2, "lasting_delay": 0.05, "false_turns": 0.65, "missed_share": 0.1},
}
# Any other filter must lead the starting point by this factor: on the panels, smaller leads did not last.
_HANDICAP = 1.1
_GOAL_WORDS: dict[Goal, str] = {"error": "error", "delay": "speed", "false_turns": "false turns"}


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Scores(_Frozen):
    """The scoreboard's measures of the same keys, over one span; None where there is nothing to measure."""

    error: float | None
    #: `error` over the baseline's.
    error_ratio: float | None
    delay: float | None
    lasting_delay: float | None
    false_turns: float | None
    missed_turns: int | None
    missed_share: float | None
    fair_delay: float | None


class Candidate(_Frozen):
    spec: str
    label: str
    #: The method's name, for grouping.
    family: str
    choosing: Scores
    held_out: Scores
    #: The goals on which its held-out gap to the baseline is more than chance, for better and for worse.
    better: tuple[Goal, ...]
    worse: tuple[Goal, ...]


class Span(_Frozen):
    """The first and last date scored, as periods and as people write them."""

    first: int
    last: int
    text: str
    count: int
    #: The benchmark's turns in the span.
    turns: int


@dataclass(frozen=True)
class Verdict:
    """`choice` ranked first on the earlier vintages. It is `reliable` if the later ones bore that out."""

    choice: Candidate
    reliable: bool
    #: `choice` if reliable; otherwise the starting point, or the baseline if this series is against that.
    recommended: Candidate
    headline: str
    #: The held-out figures beside the baseline's, with any price.
    detail: str


class Advice(_Frozen):
    """The first candidate is the baseline: the benchmark method (or the usual one), run in real time."""

    question: Question
    #: The name of one period, in which delays are counted.
    unit: str
    candidates: tuple[Candidate, ...]
    choosing: Span
    held_out: Span
    #: Why each spec that could not be tried was left out.
    skipped: dict[str, str]
    notes: tuple[str, ...]
    #: The spec of the benchmark with ridge forecasts, which gains on most series; empty if not tried.
    usual: str = ""

    @property
    def baseline(self) -> Candidate:
        return self.candidates[0]

    def start(self, priority: Priority = "balanced") -> Candidate:
        """What holds across the panels. Forecasts add false turns to a trend, so there it is the baseline."""
        if priority == "false_turns" and self.question == "trend":
            return self.baseline
        return next((each for each in self.candidates if each.spec == self.usual), self.baseline)

    def ranked(self, priority: Priority = "balanced") -> list[Candidate]:
        """Best first, by the choosing span alone."""
        order = np.argsort(self.overall(priority).round(9), kind="stable")
        return [self.candidates[index] for index in order]

    def overall(self, priority: Priority = "balanced", held_out: bool = False) -> Floats:
        """Each candidate's weighted geometric mean of ratios to the baseline: under 1 is better than it.

        On the choosing span, all but the starting point carry a handicap.
        """
        if priority not in PRIORITIES:
            raise TrendlabError(
                f"The priority must be one of {', '.join(PRIORITIES)}, not '{str(priority)[:40]}'.",
                "bad-option",
            )
        weights = PRIORITIES[priority]
        start = self.start(priority)
        handicaps = np.array([1.0 if held_out or each is start else _HANDICAP for each in self.candidates])
        columns = {key: self._column(key, held_out) for key in weights}
        return np.asarray(blended(columns, weights, 0) * handicaps)

    def frontier(
        self, held_out: bool = False, keys: Sequence[str] = tuple(GOAL_MEASURES.values())
    ) -> list[Candidate]:
        """The candidates that no other matches on all the measures `keys` while beating on one."""
        goals = np.nan_to_num(np.column_stack([self._column(goal, held_out) for goal in keys]))
        beats = (goals[:, None] <= goals).all(axis=2) & (goals[:, None] < goals).any(axis=2)
        return [self.candidates[index] for index in np.flatnonzero(~beats.any(axis=0))]

    def verdict(self, priority: Priority = "balanced") -> Verdict:
        """The starting point, unless this series is against it both before and after the split.

        A rival must rank first, and then on the held-out span score better than the starting point and beat
        the baseline by more than chance on the priority's goal (on any goal, if balanced).
        """
        choice, start, baseline = self.ranked(priority)[0], self.start(priority), self.baseline
        specs = [each.spec for each in self.candidates]
        earlier, later = (
            dict(zip(specs, self.overall(priority, span), strict=True)) for span in (False, True)
        )

        def wins(each: Candidate) -> list[Goal]:
            ahead = later[each.spec] < 1 and later[each.spec] <= later[start.spec]
            return [goal for goal in each.better if ahead and priority in (goal, "balanced")]

        for each in (choice, start):
            if wins(each):
                headline = f"{each.label} beats {baseline.label} on {_listed(wins(each))}."
                return Verdict(choice, each is choice, each, headline, self._detail(each, choice, start))
        if start is not baseline and min(earlier[start.spec], later[start.spec]) < 1:
            headline = f"Start with {start.label}: it helps on most series, though this one cannot prove it."
            return Verdict(choice, False, start, headline, self._detail(start, choice, start))
        headline = f"Nothing reliably beats {baseline.label} on this series."
        return Verdict(choice, False, baseline, headline, self._why_keep(choice))

    def _column(self, key: str, held_out: bool) -> Floats:
        scores = (each.held_out if held_out else each.choosing for each in self.candidates)
        return np.array([getattr(each, key) for each in scores], dtype=np.float64)

    def _why_keep(self, choice: Candidate) -> str:
        """Why the baseline is recommended, without figures that would promote another."""
        keep = f"Keep {self.baseline.label}"
        if choice is self.baseline:
            return f"{keep}: no filter did clearly better over {self.choosing.text}."
        return (
            f"{keep}. The filter that ranked first over {self.choosing.text} did not prove better "
            f"as a whole over {self.held_out.text}, which the choice never saw."
        )

    def _detail(self, shown: Candidate, choice: Candidate, start: Candidate) -> str:
        span = self.choosing.text
        if choice is start and start is not self.baseline:
            opening = f"{start.label} helps on most series, and no filter did clearly better over {span}."
        elif choice is start:
            opening = f"No filter did clearly better than {start.label} over {span}."
        elif shown is choice:
            opening = f"{choice.label} did best over {span}."
        else:
            opening = f"{choice.label} did best over {span}, but its lead did not hold."
        return opening if shown is self.baseline else f"{opening} {self._comparison(shown)}"

    def _comparison(self, choice: Candidate) -> str:
        new, old = choice.held_out, self.baseline.held_out
        facts = []
        if new.error_ratio is not None:
            facts.append(f"had {new.error_ratio:.2f} times the error of {self.baseline.label}")
        if new.fair_delay is not None and old.fair_delay is not None:
            facts.append(
                f"first saw turns after {new.fair_delay:.1f} {self.unit}s against {old.fair_delay:.1f}"
            )
        if self.held_out.turns:
            facts.append(
                f"missed {new.missed_turns} of {self.held_out.turns} turns against {old.missed_turns}"
            )
        if new.false_turns is not None and old.false_turns is not None:
            facts.append(f"gave {new.false_turns:.2f} false turns a year against {old.false_turns:.2f}")
        sentences = []
        if facts:
            sentences.append(
                f"Over {self.held_out.text}, which the choice never saw, {choice.label} {'; '.join(facts)}."
            )
        if new.lasting_delay is not None and old.lasting_delay is not None:
            sentences.append(
                f"Its turns stayed put after {new.lasting_delay:.1f} {self.unit}s against "
                f"{old.lasting_delay:.1f}."
            )
        if choice.worse:
            sentences.append(f"The price in {_listed(list(choice.worse))} is more than chance.")
        elif not choice.better:
            sentences.append("These differences could be chance.")
        return " ".join(sentences)


def _listed(goals: list[Goal]) -> str:
    *rest, last = (_GOAL_WORDS[goal] for goal in goals)
    return f"{', '.join(rest)} and {last}" if rest else last
