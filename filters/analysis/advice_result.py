"""What the search for a filter found. Plain data that survives JSON, and that any priority can re-rank."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from pydantic import BaseModel, ConfigDict

from filters.analysis.scoreboard import blended
from filters.core.vintages import Question
from filters.errors import TrendlabError
from filters.series import Floats

Priority: TypeAlias = Literal["balanced", "error", "delay", "false_turns"]
Goal: TypeAlias = Literal["error", "delay", "false_turns"]
GOALS: tuple[Goal, ...] = ("error", "delay", "false_turns")

#: The weight of each measure. None is ignored, so that no priority picks a filter that is useless otherwise.
#: Missed turns always count: the easy way to have no false turns is to show no turns.
PRIORITIES: dict[Priority, dict[str, float]] = {
    "balanced": {"error": 0.45, "delay": 0.15, "false_turns": 0.3, "missed_share": 0.1},
    "error": {"error": 0.88, "delay": 0.04, "false_turns": 0.04, "missed_share": 0.04},
    "delay": {"error": 0.15, "delay": 0.65, "false_turns": 0.15, "missed_share": 0.05},
    "false_turns": {"error": 0.2, "delay": 0.05, "false_turns": 0.65, "missed_share": 0.1},
}
# A filter with another final line must lead by this factor: its luck with past turns seldom lasts.
_HANDICAP = 1.03
_GOAL_WORDS: dict[Goal, str] = {"error": "error", "delay": "delay", "false_turns": "false turns"}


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


class Candidate(_Frozen):
    spec: str
    label: str
    #: The method's name, for grouping.
    family: str
    #: Whether its final line is the benchmark's, so that only the provisional end differs.
    same_final: bool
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
    #: `choice` if reliable, otherwise the baseline.
    recommended: Candidate
    headline: str
    #: The held-out figures beside the baseline's, with any price.
    detail: str


class Advice(_Frozen):
    """The first candidate is the baseline: the benchmark method itself, as it runs in real time."""

    question: Question
    #: The name of one period, in which delays are counted.
    unit: str
    candidates: tuple[Candidate, ...]
    choosing: Span
    held_out: Span
    #: Why each spec that could not be tried was left out.
    skipped: dict[str, str]
    notes: tuple[str, ...]

    @property
    def baseline(self) -> Candidate:
        return self.candidates[0]

    def ranked(self, priority: Priority = "balanced") -> list[Candidate]:
        """Best first, by the choosing span alone."""
        order = np.argsort(self.overall(priority).round(9), kind="stable")
        return [self.candidates[index] for index in order]

    def overall(self, priority: Priority = "balanced", held_out: bool = False) -> Floats:
        """Each candidate's weighted geometric mean of ratios to the baseline: under 1 is better than it.

        On the choosing span, one that changes the final line carries a small handicap.
        """
        if priority not in PRIORITIES:
            raise TrendlabError(
                f"The priority must be one of {', '.join(PRIORITIES)}, not '{str(priority)[:40]}'.",
                "bad-option",
            )
        weights = PRIORITIES[priority]
        handicaps = np.array([1.0 if held_out or each.same_final else _HANDICAP for each in self.candidates])
        columns = {key: self._column(key, held_out) for key in weights}
        return np.asarray(blended(columns, weights, 0) * handicaps)

    def frontier(self, held_out: bool = False) -> list[Candidate]:
        """The candidates that no other matches on all three goals while beating on one."""
        goals = np.nan_to_num(np.column_stack([self._column(goal, held_out) for goal in GOALS]))
        beats = (goals[:, None] <= goals).all(axis=2) & (goals[:, None] < goals).any(axis=2)
        return [self.candidates[index] for index in np.flatnonzero(~beats.any(axis=0))]

    def verdict(self, priority: Priority = "balanced") -> Verdict:
        """Whether the first-ranked candidate beat the baseline, by more than chance, on the held-out span.

        It must win on the priority's goal (on any goal, if balanced), and have the better overall score.
        """
        choice, name = self.ranked(priority)[0], self.baseline.label
        wins = [goal for goal in choice.better if priority in (goal, "balanced")]
        reliable = bool(wins) and bool(
            self.overall(priority, held_out=True)[self.candidates.index(choice)] < 1
        )
        if choice == self.baseline:
            detail = f"No other candidate did better over {self.choosing.text}."
        else:
            detail = self._comparison(choice)
        if reliable:
            return Verdict(choice, True, choice, f"{choice.label} beats {name} on {_listed(wins)}.", detail)
        return Verdict(choice, False, self.baseline, f"Nothing reliably beats {name} on this series.", detail)

    def _column(self, key: str, held_out: bool) -> Floats:
        scores = (each.held_out if held_out else each.choosing for each in self.candidates)
        return np.array([getattr(each, key) for each in scores], dtype=np.float64)

    def _comparison(self, choice: Candidate) -> str:
        new, old = choice.held_out, self.baseline.held_out
        facts = []
        if new.error_ratio is not None:
            facts.append(f"its error was {new.error_ratio:.2f} times that of {self.baseline.label}")
        if new.delay is not None and old.delay is not None:
            facts.append(f"it saw turns after {new.delay:.1f} {self.unit}s against {old.delay:.1f}")
        if new.false_turns is not None and old.false_turns is not None:
            facts.append(f"it gave {new.false_turns:.2f} false turns a year against {old.false_turns:.2f}")
        sentences = [f"{choice.label} did best over {self.choosing.text}."]
        if facts:
            sentences.append(f"Over {self.held_out.text}, which the choice never saw, {'; '.join(facts)}.")
        if new.missed_turns:
            sentences.append(f"It missed {new.missed_turns} of {self.held_out.turns} turns.")
        if choice.worse:
            sentences.append(f"The price in {_listed(list(choice.worse))} is more than chance.")
        elif not choice.better:
            sentences.append("These differences could be chance.")
        return " ".join(sentences)


def _listed(goals: list[Goal]) -> str:
    *rest, last = (_GOAL_WORDS[goal] for goal in goals)
    return f"{', '.join(rest)} and {last}" if rest else last
