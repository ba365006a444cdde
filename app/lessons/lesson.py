"""What a lesson is made of.

A lesson's picture and answer are worked out on an ordinary workspace, the very one that its button
opens. So the lesson and the dashboard cannot disagree.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from filters.core.weights import Weights
from trendlab.figures.style import Chart
from trendlab.settings import data as chosen
from trendlab.settings.kinds import Number
from trendlab.study.analysis import Analysis
from trendlab.study.workspace import Workspace

#: The lesson's set-up with its slider at a given value.
Stage: TypeAlias = Callable[[float], Analysis]


@dataclass(frozen=True)
class Answer:
    #: The key of the option that is right.
    right: str
    explanation: str
    #: The slider's value at which the picture shows it.
    shown_at: float


@dataclass(frozen=True)
class Question:
    """It asks about something that the opening picture does not show."""

    text: str
    options: Mapping[str, str]
    solve: Callable[[Stage], Answer]


@dataclass(frozen=True)
class Lesson:
    key: str
    #: One or two words for the list of lessons.
    name: str
    title: str
    #: Short paragraphs.
    idea: tuple[str, ...]
    #: What to do with the slider, and what to watch.
    task: str
    control: Number
    #: The dashboard's settings for a value of the control.
    setup: Callable[[float], dict[str, str]]
    picture: Callable[[Stage, float], Chart]
    question: Question
    #: Formulas, each with its reading in words. `_{…}` is a subscript and `^{…}` a superscript.
    formulas: tuple[tuple[str, str], ...]

    @property
    def guess_key(self) -> str:
        return f"lesson-{self.key}-guess"

    def stage(self, study: Analysis) -> Stage:
        """Shares the cache of the user's study, and none of its settings."""
        return cache(lambda value: study.beside(Workspace(settings=self.setup(value))))


def signal(**given: float) -> dict[str, str]:
    """Settings for ten generated years that are flat but for what is given."""
    values = {"months": 120, "growth": 0, "cycle_size": 0, "short_cycle_size": 0, "noise": 0, **given}
    named = {f"signal-{name.replace('_', '-')}": f"{value:g}" for name, value in values.items()}
    return {"series": chosen.SIGNAL, **named}


def odd(length: float) -> int:
    """A centred filter has an odd length, so an even one that is typed goes up by one."""
    return int(length) | 1


def weights_of(scene: Analysis, q: int | None = None) -> Weights:
    """The first filter's weights with `q` later months known; by default its final ones."""
    method = scene.runs[0].method
    weights = method.weights(method.reach(scene.series) if q is None else q, scene.series)
    assert weights is not None
    return weights


def nearest(value: float, options: Mapping[str, str]) -> str:
    """Of options whose keys are numbers, the one closest to `value`."""
    return min(options, key=lambda key: abs(float(key) - value))
