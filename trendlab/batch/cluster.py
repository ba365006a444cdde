"""Scoring on a Dask cluster, whose scheduler and workers have this Trendlab installed."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Generator, Iterator, Mapping
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from filters.errors import TrendlabError
from trendlab.batch.local import WORKER_DIED
from trendlab.batch.plan import Plan, packed, score_packed
from trendlab.batch.scores import Scores
from trendlab.reading import FoundSeries

CONNECT_SECONDS = 10
_LEAST_IN_FLIGHT = 64


@contextlib.contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise TrendlabError(
            "--scheduler needs Dask. Install Trendlab's cluster extra, or leave it out to use this machine.",
            "system",
        ) from None
    # Its tracebacks would bury the one message that says what happened.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    connect: Any = Client
    try:
        client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise TrendlabError(
            f"No Dask scheduler answers at '{address[:200]}'. Give its address as tcp://HOST:PORT, or "
            "leave out --scheduler to use this machine.",
            "system",
        ) from None
    with contextlib.closing(client):
        yield client


def run_on_cluster(
    panel: Mapping[int, FoundSeries], plan: Plan, client: Any
) -> Generator[tuple[int, Scores], None, None]:
    """Each series' number and scores, as they come. The scheduler gives a lost worker's tasks to others."""
    import distributed

    dask: Any = distributed
    waiting, text = iter(panel.items()), plan.model_dump_json()
    numbers: dict[str, int] = {}
    finished = dask.as_completed(loop=client.loop)

    def submit(count: int) -> None:
        for number, found in islice(waiting, count):
            future = client.submit(score_packed, packed(found), text, pure=False)
            numbers[future.key] = number
            finished.add(future)

    with _explained(client):
        submit(max(_LEAST_IN_FLIGHT, 8 * sum(client.nthreads().values())))
        for future in finished:
            try:
                scores = Scores.from_bytes(future.result())
            except dask.KilledWorker:
                scores = Scores.failed(len(plan.specs), WORKER_DIED)
            yield numbers.pop(future.key), scores
            submit(1)


@contextlib.contextmanager
def _explained(client: Any) -> Iterator[None]:
    """A series' own faults come back as results, so any exception here is the cluster's."""
    try:
        yield
    except Exception as error:
        if isinstance(error, CancelledError | OSError) or client.status != "running":
            raise TrendlabError(
                "The Dask scheduler stopped answering. Finished series are kept: run the same command again.",
                "system",
            ) from None
        raise TrendlabError(
            f"The cluster could not do the work: {str(error).strip()[:200].rstrip('.')}. Install this "
            "version of Trendlab on its scheduler and workers, and run the same command again.",
            "system",
        ) from None
