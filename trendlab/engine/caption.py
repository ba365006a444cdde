"""The words that leave with a chart: what it shows, where that came from, and what was done to it."""

from __future__ import annotations

from dataclasses import dataclass

from filters.errors import TrendlabError
from filters.prepare.shocks import parse_shock
from trendlab.engine.workings import Workings
from trendlab.settings.data import ADJUST
from trendlab.text.words import listed

_MOST_LISTED = 4


@dataclass(frozen=True)
class Caption:
    title: str
    #: The source, and any adjustment or shock, in whole sentences.
    note: str


def caption(study: Workings) -> Caption:
    subject, parts = study.subject, []
    if source := subject.dataset.source.rstrip("."):
        parts.append(f"Source: {source}.")
    if subject.adjustment_note:
        basis = "only the figures known at each date" if study[ADJUST] == "each" else "the whole series"
        parts.append(f"Adjusted for the time of year using {basis}.")
    if subject.dataset.filled:
        parts.append("Missing figures were filled in.")
    if study.preparation.outliers:
        parts.append("Freak figures were pulled back before smoothing.")
    if shocks := _shocks(study):
        more = [f"{len(shocks) - _MOST_LISTED} more"] * (len(shocks) > _MOST_LISTED)
        parts.append(f"Marked as a shock, and not smoothed: {listed(shocks[:_MOST_LISTED] + more)}.")
    return Caption(subject.title, " ".join(parts))


def _shocks(study: Workings) -> list[str]:
    series = study.series
    try:
        spans = [(shock.kind, shock.periods(series)) for shock in map(parse_shock, study.preparation.shocks)]
    except TrendlabError:
        return []
    return [
        " to ".join(dict.fromkeys(series.label(at) for at in (periods[0], periods[-1])))
        + " (a lasting shift)" * (kind == "shift")
        for kind, periods in spans
        if periods
    ]
