"""Turning points by a named rule, in one line or in every vintage at once."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from filters.algorithms.thinning import PEAK as PEAK
from filters.algorithms.thinning import TROUGH as TROUGH
from filters.algorithms.thinning import Turns as Turns
from filters.algorithms.turn_rules import BOUNDS as BOUNDS
from filters.algorithms.turn_rules import BryBoschan as BryBoschan
from filters.algorithms.turn_rules import Rule as Rule
from filters.algorithms.turn_rules import RunRule as RunRule
from filters.algorithms.turn_rules import usual_rule
from filters.core.vintages import Question, Vintages
from filters.errors import TrendlabError
from filters.series import Floats, Series
from filters.spec import split

# Moves smaller than this share of the data's size are rounding error.
_ROUNDING = 1e-11


def parse_rule(text: str | None, question: Question, series: Series) -> Rule:
    """The rule that `text` names, such as `run:k=3,m=1`, `bry-boschan:window=5,phase=9,cycle=18` or `bbq`.

    Each takes `tolerance`. What is left out follows the series' frequency, and no text gives the
    question's usual rule.
    """
    name, given = split(text or "")
    name = name or (RunRule.name if question == "trend" else BryBoschan.name)
    rule = usual_rule(name, question, series)
    numbers = {}
    for key, value in given.items():
        if key not in rule.settings:
            raise TrendlabError(
                f"{name} has no setting '{key[:40]}'. It takes {', '.join(rule.settings)}.", "bad-rule"
            )
        low, high = BOUNDS[key]
        if not (value.isdecimal() and len(value) < 9 and low <= int(value) <= high):
            raise TrendlabError(
                f"{key} must be a whole number from {low} to {high}, not '{value[:40]}'.", "bad-rule"
            )
        numbers[key] = int(value)
    return replace(rule, **numbers)  # type: ignore[arg-type]


def find_turns(values: Floats, rule: Rule) -> Turns:
    """The turns of one line, which may have blank ends."""
    values = np.asarray(values, dtype=np.float64)
    return np.asarray(rule.mark(values[None, :], np.full((1, 1), line_noise(values)))[0])


def turn_matrix(vintages: Vintages, rule: Rule) -> Turns:
    """The turns that each vintage showed, shaped like `vintages.rows`."""
    return rule.mark(vintages.rows, rounding_noise(vintages))


def line_noise(values: Floats) -> float:
    """The largest move of one line that may be rounding error."""
    return _ROUNDING * float(np.fmax.reduce(np.abs(values), initial=0.0))


def rounding_noise(vintages: Vintages) -> Floats:
    """The largest move that may be rounding error: a column with one a vintage, or a row with one a period.

    It follows the data, not the estimates, since the cycle of a straight line is nothing but such error.
    """
    sizes = np.abs(vintages.series.values)
    if vintages.centre or (vintages.logged and vintages.question == "cycle"):
        return np.full((1, 1), _ROUNDING * 100)
    if vintages.logged:
        return _ROUNDING * sizes[None, :]
    return _ROUNDING * np.maximum.accumulate(sizes)[vintages.ends, None]
