"""Numbers and lists as they read in a sentence."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence

NOTHING = "–"
_COUNTS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]


def amount(value: float, digits: int = 3) -> str:
    """About `digits` significant figures, never dropping whole units."""
    if not math.isfinite(value):
        return NOTHING
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e15:
        return f"{value:.{digits}g}".replace("-", "−")
    return fixed(value, max(digits - 1 - math.floor(math.log10(abs(value))), 0))


def fixed(value: float, places: int = 1) -> str:
    return f"{value:z,.{places}f}".replace("-", "−") if math.isfinite(value) else NOTHING


def percent(share: float, places: int = 0) -> str:
    return f"{fixed(100 * share, places)}%" if math.isfinite(share) else NOTHING


def counted(number: float, noun: str, places: int = 0) -> str:
    """ "1 month", "2.5 months"."""
    text = fixed(number, places)
    return f"{text} {noun}{'' if text == '1' else 's'}"


def article(number: float) -> str:
    """ "an 8-year", "an 11-month", "a 12-month"."""
    digits = f"{number:.0f}"
    return "an" if digits[0] == "8" or (digits[:2] in ("11", "18") and len(digits) % 3 == 2) else "a"


def spelled(count: int) -> str:
    return _COUNTS[count] if count < len(_COUNTS) else f"{count:,}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def told_apart(names: Mapping[int, str]) -> dict[int, str]:
    """Filters' names by slot. Those that would repeat get their slot's number."""
    counts = Counter(names.values())
    return {slot: f"{name} ({slot})" if counts[name] > 1 else name for slot, name in names.items()}


def preposition(frequency: str) -> str:
    """What stands before a period's name: "in March", "on 3 March"."""
    return {"W": "in the week of", "2W": "in the fortnight of", "4W": "in the four weeks of", "D": "on"}.get(
        frequency, "in"
    )


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
