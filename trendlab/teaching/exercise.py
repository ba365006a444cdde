"""A study set as an exercise. All of it is in the settings, so a link carries it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from urllib.parse import parse_qsl, urlencode

from trendlab.settings.learn import EXERCISE_START
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Card
from trendlab.teaching.goals import Condition, parse_goal

#: The settings, by the field that each gives.
KEYS = {
    "question": "exercise",
    "moves": "exercise-moves",
    "goal": "exercise-goal",
    "judged": "exercise-filter",
    "answer": "exercise-answer",
    "solution": "exercise-solution",
    "start": EXERCISE_START.key,
}


@dataclass(frozen=True)
class Exercise:
    question: str
    #: The controls that students may move, parted by spaces: "trend1.length log".
    moves: str = ""
    goal: str = ""
    #: The card that the goal is checked on; by default the first that has something to move.
    judged: str = ""
    answer: str = ""
    #: A spec for that card that meets the goal.
    solution: str = ""
    #: What the controls that may be moved held at first, as a link's query.
    start: str = ""

    @classmethod
    def of(cls, settings: Mapping[str, str]) -> Exercise | None:
        found = cls(**{field: settings.get(key, "").strip() for field, key in KEYS.items()})
        return found if found.question else None

    @property
    def settings(self) -> dict[str, str]:
        return {key: text for field, key in KEYS.items() if (text := getattr(self, field))}

    def starting_from(self, settings: Mapping[str, str]) -> Exercise:
        """With these settings as the ones that "Start again" brings back."""
        keys = dict.fromkeys(move.partition(".")[0] for move in self.moves.split())
        return replace(self, start=urlencode({key: settings.get(key, "") for key in keys}))

    def to_restart(self, settings: Mapping[str, str]) -> dict[str, str | None]:
        """The changes that undo what the student has moved."""
        first = parse_qsl(self.start, keep_blank_values=True)
        return {key: value or None for key, value in first if settings.get(key, "") != value}

    def allows(self, key: str) -> bool:
        return key in self.moves.split()

    def card(self, study: Analysis) -> Card | None:
        """The filter that the goal is about."""
        cards = {card.key: card for card in study.filters if card.active}
        wanted = [self.judged, *(move.partition(".")[0] for move in self.moves.split()), *cards]
        return next((cards[key] for key in wanted if key in cards), None)

    def checked(self, study: Analysis) -> list[tuple[Condition, float]]:
        """Each condition with the filter's figure for it, which is NaN where it has none."""
        card = self.card(study)
        method = study.methods.get(card.slot) if card else None
        return [
            (each, each.value(study, method) if method else float("nan")) for each in parse_goal(self.goal)
        ]


def may_move(study: Analysis, key: str) -> bool:
    exercise = Exercise.of(study.settings)
    return exercise is None or exercise.allows(key)
