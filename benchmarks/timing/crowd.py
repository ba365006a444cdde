"""Twenty users, each with their own series, dragging λ for a minute on loopback."""

from __future__ import annotations

import http.client
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
import orjson
import psutil

from benchmarks.timing.job import VINTAGES, Row, duration, made_series
from filters import pipeline
from filters.spec import parse
from tests.serving import Server
from trendlab.data.dataset import Dataset
from trendlab.data.stored import StoredSeries
from trendlab.study.workspace import OPENING

USERS, SECONDS = 20, 60
# Memory has levelled off if the last third of the run adds less than this share.
_LEVEL = 0.05


@dataclass(frozen=True)
class _Answer:
    user: int
    spec: str
    seconds: float
    #: The newest estimate of the dragged filter; NaN if the request failed.
    newest: float


def rows() -> Iterator[Row]:
    with Server() as server, ThreadPoolExecutor(USERS) as pool:
        deadline, process, sizes = time.monotonic() + SECONDS, psutil.Process(server.process.pid), []
        drags = [pool.submit(_drag, user, server.port, deadline) for user in range(USERS)]
        while time.monotonic() < deadline:
            sizes.append(process.memory_info().rss / 1e6)
            time.sleep(0.5)
        answers = [answer for drag in drags for answer in drag.result()]
    failed = sum(np.isnan(answer.newest) for answer in answers)
    wrong = sum(
        abs(answer.newest - pipeline.estimate(made_series(seed=answer.user), parse(answer.spec))[-1]) > 1e-8
        for answer in answers
    )
    thirds = [float(part.max()) for part in np.array_split(sizes, 3)]
    waits = np.quantile([answer.seconds for answer in answers], [0.5, 0.95])
    yield Row(
        f"{USERS} users dragging for {SECONDS} s",
        f"{len(answers):,} replies; median {duration(waits[0])}, 95% within {duration(waits[1])}",
        "",
        f"{failed} errors, {wrong} wrong; {', '.join(f'{size:.0f}' for size in thirds)} MB by thirds",
        "none; level",
        not failed and not wrong and thirds[2] < (1 + _LEVEL) * thirds[1],
    )


def _drag(user: int, port: int, deadline: float) -> list[_Answer]:
    """As in the browser, the next request leaves when the last one is answered. All use the same λs."""
    data = StoredSeries.of(Dataset(made_series(seed=user))).model_dump()
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    answers, mounted = [], {}
    for penalty in count(1000):
        started, spec = time.monotonic(), f"hp:lambda={penalty}"
        if started > deadline:
            break
        settings = {**OPENING, "series": "upload:own", "vintages": str(VINTAGES), "trend2": spec}
        try:
            reply = _drawn(
                connection, {"workspace": {"settings": settings, "data": data}, "mounted": mounted}
            )
            mounted |= {region["id"]: region["signature"] for region in reply["regions"]}
            traces = next(props for _, props in reply["updates"] if "figure" in props)["figure"]["data"]
            newest = [trace for trace in traces if trace["name"] == f"HP λ={penalty:,}"][-1]["y"][-1]
        except (OSError, ValueError, LookupError, StopIteration, http.client.HTTPException):
            connection.close()
            newest = np.nan
        answers.append(_Answer(user, spec, time.monotonic() - started, newest))
    connection.close()
    return answers


def _drawn(connection: http.client.HTTPConnection, request: dict[str, Any]) -> Any:
    connection.request("POST", "/_trendlab/draw", orjson.dumps(request), {"Content-Type": "application/json"})
    return orjson.loads(connection.getresponse().read())
