"""A shock at the end of the series that the user has not marked."""

from __future__ import annotations

from collections.abc import Iterator

from filters.analysis.surprises import Surprise, surprises
from filters.errors import Note, Remedy, TrendlabError
from trendlab.engine.workings import Workings
from trendlab.settings.data import SHOCKS


def marking(study: Workings, surprise: Surprise) -> str:
    """The setting of known shocks, with this one added. Commas keep it one word on a command line."""
    return ",".join([*study.preparation.shocks, *map(str, surprise.as_shocks(study.series))])


def unmarked_shock(study: Workings) -> Iterator[Note]:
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
            "Unless it is marked, it bends the estimates before it as well as after."
        )
        yield Note("unmarked-shock", text, Remedy("Mark the shock", SHOCKS.key, marking(study, found)))
