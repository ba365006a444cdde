"""The one scale that turns odds into words. Its first two steps are the IPCC's "likely" and "very likely"."""

from __future__ import annotations

import math

TOO_EARLY = "too early to tell"
#: The odds from which a thing is said at all, and from which a headline says it without a hedge.
PROBABLE, FIRM = 2 / 3, 0.9
ALMOST_CERTAIN = 0.98
#: Each word holds from its odds up to the next.
SCALE = ((PROBABLE, "probably"), (FIRM, "very likely"), (ALMOST_CERTAIN, "almost certainly"))


def likelihood(chance: float) -> str:
    """The word for a thing with these odds, or nothing if they are too low to say it."""
    return next((word for least, word in reversed(SCALE) if chance >= least), "")


def leaning(chance: float) -> int:
    """1 if the thing is at least probable, −1 if its opposite is, and otherwise 0."""
    return int(chance >= PROBABLE) - int(1 - chance >= PROBABLE)


def direction_words(chance: float, yes: str = "rising", no: str = "falling") -> str:
    """ "probably rising", "almost certainly falling" or "too early to tell"."""
    side = leaning(chance)
    return f"{likelihood(max(chance, 1 - chance))} {yes if side > 0 else no}" if side else TOO_EARLY


def stated(chance: float) -> str:
    """ "83%". Never 0% or 100%, and never rounded across a step of the scale."""
    if not math.isfinite(chance):
        return "unknown"
    larger = max(chance, 1 - chance)
    if larger > 0.99:
        return "over 99%" if chance > 0.5 else "under 1%"
    points = round(100 * larger)
    if likelihood(points / 100) != likelihood(larger):
        points += 1 if points / 100 < larger else -1
    return f"{points if chance > 0.5 else 100 - points}%"


def scale_in_words() -> str:
    """The key, for a footnote."""
    steps = ", ".join(f"‘{word}’ {least:.0%}" for least, word in SCALE)
    return f"Words follow the odds: {steps} or more."
