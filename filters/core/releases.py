"""Whether the columns of a table are releases of one series, or several series."""

from __future__ import annotations

import re
from typing import Literal

import numpy as np
import pandas as pd

_YEAR = r"(19|20)\d\d"
_DATE = re.compile(
    rf"{_YEAR}([-/.: ]?[QM]?\d\d?([-/.]?\d\d?)?([ T/].*)?)?"
    rf"|(\d\d?[-/. ])?(\d\d?|Q\d|[A-Z]{{3,9}})[-/. ]{_YEAR}",
    re.IGNORECASE,
)
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
# A name before the date, as in "GDPC1_20200130" and "ROUTPUT65Q4".
_NAMED_DATE = re.compile(rf".*({_YEAR}([-/.]?\d\d){{0,2}}|\d\d[QM]\d\d?)", re.IGNORECASE)


def releases_by(table: pd.DataFrame) -> Literal["headings", "ends"] | None:
    """What marks the columns as releases: dates as their headings, or ends that come ever later."""
    headings = [str(label).strip() for label in table.columns]
    if all(map(_is_date, headings)):
        return "headings"
    present = table.sort_index().notna().to_numpy()
    steps = -np.diff(present[::-1].argmax(axis=0)[present.any(axis=0)])
    if not steps.any() or (steps < 0).any():
        return None
    if all(map(_NAMED_DATE.fullmatch, headings)):
        return "headings"
    # An agency may revise twice before it adds a period, so a long run of releases holds ties.
    later = int((steps > 0).sum())
    return "ends" if later > len(steps) / 2 or later >= max(len(steps) / 4, 3) else None


def _is_date(heading: str) -> bool:
    word = re.search(r"[a-z]{3}", heading.lower())
    return bool(_DATE.fullmatch(heading)) and (word is None or word[0] in _MONTHS.split())
