"""Scoring for the dashboard: cached in chunks, so that a cancelled run takes up where it stopped."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Generator, Mapping, Sequence

from app.runtime.cache import Store
from app.runtime.jobs import SetbackError
from filters.core.progress import tracked
from filters.errors import TrendlabError
from trendlab.batch.local import is_large, is_slow, pulse, run_locally, usual_workers
from trendlab.batch.plan import Plan, score
from trendlab.batch.scores import Scores
from trendlab.reading import FoundSeries
from trendlab.study.cache import content_key

CHUNK = 16
_MOST_WORKERS = 4
# Further runs wait their turn, so a server's worker processes are bounded however many users it has.
_TURNS = threading.Semaphore(2)


def scored_in_chunks(panel: Sequence[FoundSeries], plan: Plan, store: Store, key: str) -> Scores:
    """`key` must name the panel and the plan. Progress goes to `filters.progress`."""
    size = 1 if is_slow(panel, plan) else CHUNK
    spans = [range(first, min(first + size, len(panel))) for first in range(0, len(panel), size)]
    keys = [content_key(key, span) for span in spans]
    chunks = {at: Scores.from_bytes(entry) for at, entry in enumerate(map(store.get, keys)) if entry}
    wanted = {number: panel[number] for at, span in enumerate(spans) if at not in chunks for number in span}
    run = _in_workers if is_large(list(wanted.values()), plan) else _in_process
    arrived: dict[int, Scores] = {}
    with contextlib.closing(run(wanted, plan)) as results:
        for step in tracked(range(len(panel))):
            if step < len(panel) - len(wanted):
                continue
            number, scores = next(results)
            arrived[number], at = scores, number // size
            if all(each in arrived for each in spans[at]):
                chunks[at] = Scores.joined([arrived.pop(each) for each in spans[at]])
                store.set(keys[at], chunks[at].to_bytes())
    return Scores.joined([chunks[at] for at in range(len(spans))])


def _in_process(panel: Mapping[int, FoundSeries], plan: Plan) -> Generator[tuple[int, Scores], None, None]:
    return ((number, score(found, plan)) for number, found in panel.items())


def _in_workers(panel: Mapping[int, FoundSeries], plan: Plan) -> Generator[tuple[int, Scores], None, None]:
    while not _TURNS.acquire(timeout=0.25):
        pulse()
    try:
        yield from run_locally(panel, plan, min(usual_workers(), _MOST_WORKERS))
    except TrendlabError:
        # A series' own faults come back as results, so this is a worker that would not start.
        raise SetbackError(
            "The server could not start a worker process, perhaps for lack of memory. Reload in a minute.",
            "system",
        ) from None
    finally:
        _TURNS.release()
