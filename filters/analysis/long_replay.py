"""Replays too long to hold whole, of which only each vintage's provisional end is kept."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from filters import pipeline
from filters.core.history import History
from filters.core.progress import tracked
from filters.core.vintages import Ends, Vintages
from filters.method import Method
from filters.prepare.preparation import Preparation
from filters.series import Series

_STRETCH_CELLS = 2_000_000


def replay_ends(
    data: Series | History,
    method: Method,
    preparation: Preparation = pipeline.PLAIN,
    last: int | None = None,
    whole: int | None = None,
) -> Vintages:
    """The `last` vintages, by default the method's usual number: as `Ends` if they pass `whole` cells."""
    history, preparation = pipeline.staged(data, preparation, last)
    size, resolved = len(history.series), pipeline.ready(method, history.series, preparation)
    count = min(resolved.usual_vintages(history.series) if last is None else last, len(history))
    if count * size <= (whole or pipeline.MOST_CELLS):
        return pipeline.replay(history, method, preparation, count)
    history, preparation = preparation.shaped(history, pipeline.MOST_CELLS), preparation.rest
    latest = pipeline.replay(history, method, preparation, 1)
    values, width = history.series.values, 5 * latest.settling // 4 + 2
    shortest = max(resolved.shortest(history.series), int((values != values[0]).argmax()) + 1)
    count = min(count, pipeline.MOST_CELLS // width, size - shortest + 1)
    kept, step = np.full((count, width), np.nan), max(_STRETCH_CELLS // size, 1)
    successive = None if latest.successive is None else latest.successive.copy()
    for first in tracked(range(0, count, step)):
        stop = min(first + step, count)
        stretch = pipeline.replay(history.until(size - count + stop), method, preparation, stop - first)
        kept[stop - len(stretch) : stop] = stretch.tails(width)
        if successive is not None and stretch.successive is not None:
            successive[stretch.ends] = stretch.successive[stretch.ends]
    return Ends(**vars(replace(latest, successive=successive)), kept=kept)
