"""Goals that a filter can be checked against, written as `gain(36)>=0.9 delay(36)<1`."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.method import Method
from trendlab.study.analysis import Analysis
from trendlab.study.cutoffs import cutoff_in
from trendlab.text.words import fixed

MOST_CONDITIONS = 4
#: Each measure's name. Those of a cycle take its length, and are followed by it.
MEASURES = {
    "gain": "Last-point gain",
    "delay": "Last-point delay",
    "final-gain": "Final gain",
    "final-delay": "Final delay",
    "cutoff": "Cut-off",
    "noise": "Last-point noise kept",
}
OF_A_CYCLE = ("gain", "delay", "final-gain", "final-delay")
RELATIONS = {">=": "at least", "<=": "at most", ">": "over", "<": "under"}
_TESTS: dict[str, Callable[[float, float], bool]] = {
    ">=": operator.ge,
    "<=": operator.le,
    ">": operator.gt,
    "<": operator.lt,
}
_CONDITION = re.compile(r"([a-z-]+)(?:\((\d{1,5}(?:\.\d+)?)\))?([<>]=?)(-?\d{0,6}\.?\d+)(%?)")


@dataclass(frozen=True)
class Condition:
    measure: str
    #: The cycle's length in periods; NaN for a measure that takes none.
    length: float
    relation: str
    limit: float

    def wording(self, unit: str) -> str:
        cycle = f" for cycles of {self.length:g} {unit}s" * (self.measure in OF_A_CYCLE)
        limit = self._with_units(f"{self.limit * self._factor:g}", unit)
        return f"{MEASURES[self.measure]}{cycle}: {RELATIONS[self.relation]} {limit}"

    def shown(self, value: float, unit: str) -> str:
        """With enough digits that it never seems to lie on the wrong side of the limit."""
        if math.isnan(value):
            return "none"
        places = next(
            (
                each
                for each in range(1, 9)
                if self.met(round(value * self._factor, each) / self._factor) == self.met(value)
            ),
            9,
        )
        return self._with_units(fixed(value * self._factor, max(places, 1 + (self._factor == 1))), unit)

    def met(self, value: float) -> bool:
        """Rounding error decides nothing: a delay of exactly one is not under one."""
        return _TESTS[self.relation](round(value, 9), round(self.limit, 9))

    def value(self, study: Analysis, method: Method) -> float:
        """NaN where the filter has no such figure."""
        if self.measure == "cutoff":
            found = cutoff_in(study, method)
            return found.period if found else math.nan
        series = study.filter_input
        weights = method.weights(method.reach(series) if self.measure.startswith("final") else 0, series)
        return math.nan if weights is None else self._of(weights)

    def _of(self, weights: Weights) -> float:
        if self.measure == "noise":
            return float(np.sum(weights.values**2))
        return weights.gain_at(self.length) if "gain" in self.measure else weights.delay_at(self.length)

    @property
    def _factor(self) -> int:
        """Shares are shown in per cent."""
        return 1 if "delay" in self.measure or self.measure == "cutoff" else 100

    def _with_units(self, number: str, unit: str) -> str:
        return f"{number}%" if self._factor == 100 else f"{number} {unit}{'s' * (number != '1')}"


def parse_goal(text: str) -> list[Condition]:
    words = text.split()
    if len(words) > MOST_CONDITIONS:
        raise TrendlabError(f"A goal has {MOST_CONDITIONS} conditions at most. Drop some.", "bad-goal")
    return list(map(_condition, words))


def _condition(word: str) -> Condition:
    found = _CONDITION.fullmatch(word)
    if found is None or found[1] not in MEASURES or bool(found[2]) != (found[1] in OF_A_CYCLE):
        raise TrendlabError(
            f"The goal '{word[:40]}' cannot be read. Give each condition a number as its limit, and each "
            "gain or delay a cycle length.",
            "bad-goal",
        )
    if found[2] and float(found[2]) < 2:
        raise TrendlabError("A cycle lasts two periods or more. Give the goal a longer one.", "bad-goal")
    return Condition(found[1], float(found[2] or "nan"), found[3], float(found[4]) / (100 if found[5] else 1))
