"""A study at a lower frequency, whose filters and rule keep their lengths in time."""

from __future__ import annotations

from collections.abc import Mapping

from filters.analysis.turns.turning import BOUNDS
from filters.method import Method
from filters.parameters import PERIODS, Parameter
from filters.series import PER_YEAR
from trendlab.settings.data import TO
from trendlab.settings.evaluation import RULE
from trendlab.study.analysis import Analysis


def lowered(study: Analysis, lower: Mapping[str, str]) -> Analysis:
    """`lower` is the setting of the new frequency. A band of 18 to 96 months becomes 6 to 32 quarters."""
    per_year = next(count for key, count in PER_YEAR.items() if key == lower[TO.key])
    ratio, changes = per_year / study.series.per_year, dict(lower)
    for card in study.asked:
        if card.method and (scaled := _scaled(card.method, ratio)) != card.method:
            changes[card.key] = scaled.spec
    for name, (least, _) in BOUNDS.items():
        if (text := study.settings.get(f"{RULE.key}-{name}", "")).isdecimal() and len(text) < 9:
            changes[f"{RULE.key}-{name}"] = str(max(round(int(text) * ratio), least))
    return study.changed(changes)


def _scaled(method: Method, ratio: float) -> Method:
    """Defaults follow the frequency already. λ follows its fourth power (Ravn and Uhlig, 2002)."""
    changes = {}
    for each in method.parameters():
        value = method.given.get(each.name)
        if isinstance(value, int | float) and (each.unit == PERIODS or each.name == "lambda"):
            changes[each.attribute] = _allowed(each, value * (ratio if each.unit == PERIODS else ratio**4))
    return method.model_copy(update=changes)


def _allowed(parameter: Parameter, value: float) -> float:
    low, high = parameter.bounds or (value, value)
    value = min(max(value, low), high)
    if parameter.kind != "integer":
        return float(f"{value:.10g}")
    return 2 * int(value // 2) + 1 if parameter.odd else max(round(value), 1)
