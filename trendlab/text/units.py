"""What a series' units say about how its changes are told."""

from __future__ import annotations

import re

_PER_CENT = re.compile(r"(?<![a-z])(?:per[ -]?cent(?:ages?)?|pct)(?![a-z])\.?|%", re.IGNORECASE)
_POINTS = re.compile(r"\s*(?:points?|pts?)\b", re.IGNORECASE)


def is_per_cent(units: str) -> bool:
    """Whether figures in these units are percentages: "%", "pct", "Per cent a year" or "% of GDP".

    Percentage points are differences of percentages, and are not.
    """
    found = _PER_CENT.search(units)
    return found is not None and not _POINTS.match(units, found.end())


def in_points(units: str) -> bool:
    """Whether a difference between two figures in these units is in percentage points."""
    return _PER_CENT.search(units) is not None


def per_cent_of(units: str) -> str:
    """What the units say besides per cent, such as "of GDP"; blank where they say no more."""
    return " ".join(_PER_CENT.sub("", units).replace("()", "").split()).strip(" ,;")
