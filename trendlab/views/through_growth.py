"""The growth rate as a part of the filter, for the charts of gain, delay and weights."""

from __future__ import annotations

from filters.core.weights import Weights
from filters.prepare.growth import after_growth
from trendlab.settings.kinds import Choice
from trendlab.study.analysis import Analysis


def through_settings(study: Analysis) -> list[Choice]:
    """Nothing, unless a growth rate is filtered."""
    growth, series = study.prepared.shaping.growth, study.series
    own = {"period": f"Each {series.unit}'s growth"} if growth == "year" and series.per_year > 1 else {}
    setting = Choice(
        "through",
        "Measure from",
        "rate",
        "A growth rate is itself a filter. Measure from before it is taken, and its own delay counts too.",
        options={"rate": "The rate as filtered", **own, "level": "The level"},
    )
    return [setting] if growth else []


def through_growth(study: Analysis, weights: Weights) -> Weights:
    """`weights`, on whatever the study measures from."""
    growth = study.prepared.shaping.growth
    if growth is None or (start := study[through_settings(study)[0]]) == "rate":
        return weights
    return after_growth(weights, growth, study.series.per_year, on_level=start == "level")


def through_remarks(study: Analysis) -> list[str]:
    """What the charts leave out or take in."""
    growth, series = study.prepared.shaping.growth, study.series
    if growth is None:
        return []
    start, lag = study[through_settings(study)[0]], (series.per_year - 1) / 2
    if start == "level":
        return ["Gain, delay and weights are on the level, and include taking growth, which leads it."]
    if growth != "year" or not lag:
        return []
    return [
        f"Growth on a year before is the mean of {series.per_year} {series.unit}s' growth, and runs {lag:g} "
        f"{series.unit}s late. The charts {'leave that out' if start == 'rate' else 'include that'}."
    ]
