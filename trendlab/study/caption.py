"""The words that leave with a chart: what it shows, where that came from, and what was done to it."""

from __future__ import annotations

import re
from dataclasses import dataclass

from filters.errors import TrendlabError
from filters.prepare.shocks import parse_shock
from trendlab.settings.data import ADJUST
from trendlab.settings.presentation import SOURCE
from trendlab.study.analysis import Analysis
from trendlab.study.calendar_notice import removed_words
from trendlab.study.shaping import growth_words
from trendlab.text.words import listed

_MOST_LISTED = 4
_SHAPES = {"shift": " (a lasting shift)", "temporary": " (a change that faded)", "ramp": " (a gradual shift)"}
_FILE_NAME = re.compile(r"[^/\\]*\.(csv|tsv|tab|txt|dat|prn|xls[xmb]?|ods|html?|xml|zip|gz)", re.IGNORECASE)


@dataclass(frozen=True)
class Caption:
    title: str
    #: The source, and any adjustment or shock, in whole sentences.
    note: str


def credit(study: Analysis) -> str:
    """The source to show an audience. The file's name, which the data keeps in place of one, is none."""
    source, stored = study.prepared.dataset.source, study.workspace.data
    is_file = _FILE_NAME.fullmatch(source) or (stored and stored.origin and stored.origin.file == source)
    return "" if is_file and not study[SOURCE] else source


def caption(study: Analysis) -> Caption:
    prepared, parts = study.prepared, []
    if source := credit(study).rstrip("."):
        parts.append(f"Source: {source}.")
    # The user's own title and units may have been written for the level.
    growth = growth_words(prepared.shaping, study.series)
    if growth and growth not in prepared.title:
        parts.append(f"The figures are the {growth}.")
    if prepared.adjustment_note:
        basis = "only the figures known at each date" if study[ADJUST] == "each" else "the whole series"
        parts.append(f"Adjusted for the time of year using {basis}.")
    if prepared.shaping.calendar:
        parts.append(f"Adjusted for {removed_words(study)}, where their effects were significant.")
    if prepared.dataset.filled:
        parts.append("Missing figures were filled in.")
    if study.preparation.outliers:
        parts.append("Freak figures were pulled back before smoothing.")
    if shocks := _shocks(study):
        more = [f"{len(shocks) - _MOST_LISTED} more"] * (len(shocks) > _MOST_LISTED)
        parts.append(f"Marked as a shock, and not smoothed: {listed(shocks[:_MOST_LISTED] + more)}.")
    return Caption(prepared.title, " ".join(parts))


def _shocks(study: Analysis) -> list[str]:
    series = study.series
    try:
        spans = [(shock.kind, shock.periods(series)) for shock in map(parse_shock, study.preparation.shocks)]
    except TrendlabError:
        return []
    return [
        " to ".join(dict.fromkeys(series.label(at) for at in (periods[0], periods[-1])))
        + _SHAPES.get(kind, "")
        for kind, periods in spans
        if periods
    ]
