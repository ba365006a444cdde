"""From data to estimates: prepare each vintage, apply the method, return to the series' units."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from filters.combination import Combined
from filters.core.history import History
from filters.core.vintages import Question, Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.prepare.preparation import Preparation
from filters.prepare.set_aside import with_seasons_in_gaps
from filters.series import Floats, Series

#: The largest vintage matrix, in periods × vintages: 200 MB.
MOST_CELLS = 25_000_000
PLAIN = Preparation()


def staged(
    data: Series | History, preparation: Preparation, last: int | None = None
) -> tuple[History, Preparation]:
    """The data in the periods and units of the results, with its `last` vintages; and what is left to do."""
    history = data if isinstance(data, History) else History(data)
    if not preparation.reshapes:
        return with_seasons_in_gaps(history), preparation
    size = len(history.series)
    cells = MOST_CELLS if last is None or preparation.to else min(max(last, 1) * size, MOST_CELLS)
    return preparation.shaped(history, cells), preparation.rest


def question_of(
    methods: Iterable[Method], normalise: bool = False, otherwise: Question = "trend"
) -> Question:
    """Trend or cycle: the cycle if it is to be normalised or any method gives one, and else `otherwise`."""
    return "cycle" if normalise or any(method.question == "cycle" for method in methods) else otherwise


def ready(method: Method, series: Series, preparation: Preparation = PLAIN) -> Method:
    """`method`, resolved for the series as the filter will see it, or a refusal that says why not."""
    if preparation.normalise:
        if "cycle" not in method.answers:
            raise TrendlabError(
                f"Only a cycle can be normalised, and {method.title} estimates a trend. "
                "Drop the normalisation or choose a cycle filter.",
                "wrong-question",
            )
        method = method.answering("cycle")
    method = (method.on_logs() if preparation.log else method).knowing(preparation.shocks)
    method = method.resolved(preparation.transformed(series))
    if np.ptp(series.values) == 0:
        raise TrendlabError(
            f"The series is constant at {series.values[0]:g}, so it has no movement to estimate. "
            "Choose another series or a longer span.",
            "unusable-series",
        )
    return method


def estimate(series: Series, method: Method, preparation: Preparation = PLAIN) -> Floats:
    """The estimate for every period from the whole series."""
    return replay(series, method, preparation, last=1).latest


def replay(
    data: Series | History, method: Method, preparation: Preparation = PLAIN, last: int | None = None
) -> Vintages:
    """What `method` said at each of the `last` vintages; by default at all that it and memory allow."""
    if last is not None and last < 1:
        raise TrendlabError(f"The number of vintages must be 1 or more, not {last}.", "bad-option")
    history, preparation = staged(data, preparation, last)
    series = history.series
    method = ready(method, series, preparation)
    count = min(last or len(series), MOST_CELLS // len(series))
    first_move = int(((series.values != series.values[0]) & ~history.filled).argmax())
    history = history.since(max(method.shortest(series), len(series) - count + 1, first_move + 1))
    if isinstance(preparation, Combined):
        whole = vintages_of(preparation.replayed(history, method, replay), series, method, preparation)
        # The components have a fit each, so here the first estimates are those of successive vintages.
        return whole.with_changes(
            np.diff(whole.tails(1)[:, 0], prepend=np.nan) if method.gives_up_level else None
        )
    prepared = preparation.apply(history)
    rows, changes = method.replay_with_changes(prepared.history)
    rows = prepared.restore(rows, method.question)
    if not np.isfinite(rows[-1]).any() or np.isinf(rows).any():
        raise TrendlabError(
            f"{method.full_label} gives no usable estimate here. Try other parameters.", "no-estimate"
        )
    vintages = vintages_of(rows, series.with_values(prepared.shown), method, preparation)
    return vintages.with_changes(changes, prepared.shifts)


def usual_replay(data: History, method: Method, preparation: Preparation, last: int | None) -> Vintages:
    """`replay`, by default over as many vintages as the dashboard takes, so that their records agree."""
    data, preparation = staged(data, preparation, last)
    if last is None:
        last = ready(method, data.series, preparation).usual_vintages(data.series)
    return replay(data, method, preparation, last)


def vintages_of(rows: Floats, series: Series, method: Method, preparation: Preparation) -> Vintages:
    """The rows of a replay, with what is needed to read them."""
    centre = 100.0 if preparation.normalise else 0.0
    return Vintages(series, rows, method.settling(series), method.question, centre, preparation.log)


def filter_input(data: Series | History, preparation: Preparation = PLAIN) -> Series:
    """The latest vintage as a method receives it: what weights and fitted models refer to."""
    history, preparation = staged(data, preparation, last=1)
    return preparation.apply(history.since(len(history.series))).history.series
