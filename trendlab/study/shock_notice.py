"""A shock at the end of the series, whether or not the user has marked it."""

from __future__ import annotations

from collections.abc import Iterator

from filters.analysis.surprises import Surprise, surprises
from filters.errors import Note, Remedy, TrendlabError
from filters.prepare.shocks import marked_periods
from trendlab.settings.data import SHOCKS
from trendlab.study.analysis import Analysis

SHOCK_NAMES = {
    "outlier": "an outlier",
    "shift": "a level shift",
    "temporary": "a temporary change",
    "ramp": "a ramp",
}


def marking(study: Analysis, surprise: Surprise) -> str:
    """The setting of known shocks, with this one added. Commas keep it one word on a command line."""
    return ",".join([*study.preparation.shocks, *map(str, surprise.as_shocks(study.series))])


def unmarked_shock(study: Analysis) -> Iterator[Note]:
    series = study.series
    for found in surprises(series)[-1:]:
        try:
            if not found.rules(series) or found.is_marked(series, study.preparation.shocks):
                return
        except TrendlabError:
            # Each filter reports a shock that cannot be read.
            return
        when = " to ".join(dict.fromkeys(map(series.label, (found.first, found.last))))
        text = (
            f"{when} looks like a shock: the figures moved far more than they usually do. "
            "Unless it is marked, it bends the estimates before it as well as after. Past form is no guide "
            "to the latest odds and ranges."
        )
        yield Note("unmarked-shock", text, Remedy("Mark the shock", SHOCKS.key, marking(study, found)))


def marked_in(study: Analysis) -> set[int]:
    """The marked periods; none where a shock cannot be read, which is reported elsewhere."""
    try:
        outliers, shifts = marked_periods(study.series, study.preparation.shocks)
    except TrendlabError:
        return set()
    return set((outliers | shifts).nonzero()[0].tolist())


def ends_in_shock(study: Analysis) -> Iterator[Note]:
    """Marked figures give way to the usual changes, so no result at the end rests on them."""
    series, marked = study.series, marked_in(study)
    known = len(series)
    while known - 1 in marked:
        known -= 1
    if 0 < known < len(series):
        text = (
            f"The series ends in a marked shock. After {series.label(known - 1)}, directions, ranges and "
            "odds only carry on its usual changes, and say nothing of where the figures are going."
        )
        yield Note("ends-in-shock", text)
