"""Cached computations that move to the background when they are slow.

A job is known by its cache key and belongs to nobody. It runs for as long as some browser keeps
asking after it, so cancelling, moving a slider on or closing the tab all stop it. Processes that
share a Redis tell each other what they run and what is asked after, so a job runs only once.
"""

from __future__ import annotations

import json
import logging
import math
import struct
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import astuple, dataclass, field

from app.runtime.cache import Store
from filters.core.progress import reporting
from filters.errors import Remedy, TrendlabError
from trendlab.study.cache import Pending

#: A computation that is still going after this long starts again in the background.
PATIENCE_SECONDS = 0.6
LEASE_SECONDS = 8.0
MOST_JOBS = 32
#: How long a failure that may not recur is remembered: long enough for the browser to come for it.
SETBACK_SECONDS = 30.0
_POST_SECONDS = 0.5
# After a job is dropped through another process, the time left for other browsers to ask after it.
_GRACE_SECONDS = 1.0
_WANTED, _DROPPED = b"yes", b"no"

# Eight bytes each, so that arrays behind them stay aligned.
_RESULT, _REFUSAL = b"result: ", b"refusal:"
# Followed by the time at which it lapses, and then by a refusal.
_SETBACK = struct.Struct("<8sd")
_SETBACK_MARK = b"setback:"
UNEXPECTED = "Trendlab met an error of its own here; the server's log has the detail. Try other settings."


class SetbackError(TrendlabError):
    """A failure that is due to the machine's state, so the same work may succeed later."""


@dataclass
class _Job:
    progress: float = 0.0
    post_at: float = 0.0
    wanted_until: float = field(default_factory=lambda: time.monotonic() + LEASE_SECONDS)


class _StopError(BaseException):
    """Raised from a progress report to end the work. No `except Exception` on the way may catch it."""


class Jobs:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._running: dict[str, _Job] = {}
        self._lock = threading.Lock()

    def now(self, key: str, compute: Callable[[], bytes]) -> memoryview:
        """The result, however long it takes. A refusal is cached too, and raised."""
        entry = self._cached(key)
        return _opened(entry if entry is not None else self._compute(key, compute))

    def soon(self, key: str, compute: Callable[[], bytes], slow: bool = False) -> memoryview | Pending:
        """The result if it is cached or quick; otherwise it is computed in the background."""
        # In this order, a job that ends between the two steps is not taken for one that never ran.
        progress = self._progress_here(key)
        if (entry := self._cached(key)) is not None:
            return _opened(entry)
        if progress is not None or (progress := self._progress_elsewhere(key)) is not None:
            return Pending(key, progress)
        if not slow:
            # The thread's own clock: other users' requests do not make this one look slow.
            deadline = time.thread_time() + PATIENCE_SECONDS
            try:
                with reporting(lambda _: _stop_if(time.thread_time() > deadline)):
                    return _opened(self._compute(key, compute))
            except _StopError:
                pass
        self._start(key, compute)
        return Pending(key, 0.0)

    def progress(self, key: str) -> float | None:
        """The fraction done of a running job, whose lease this renews; None if it is not running."""
        progress = self._progress_here(key)
        return self._progress_elsewhere(key) if progress is None else progress

    def drop(self, keys: Iterable[str]) -> None:
        """Stop these jobs, unless someone else asks after them first."""
        for key in keys:
            if job := self._running.get(key):
                job.wanted_until = 0.0
            self.store.post(f"wanted:{key}", _DROPPED, math.ceil(LEASE_SECONDS))

    def _cached(self, key: str) -> bytes | None:
        entry = self.store.get(key)
        if entry is None or not entry.startswith(_SETBACK_MARK):
            return entry
        return entry[_SETBACK.size :] if time.time() < _SETBACK.unpack_from(entry)[1] else None

    def _progress_here(self, key: str) -> float | None:
        job = self._running.get(key)
        if job is None:
            return None
        job.wanted_until = time.monotonic() + LEASE_SECONDS
        return job.progress

    def _progress_elsewhere(self, key: str) -> float | None:
        """If the other process has died, its note lapses and this one takes the job on."""
        note = self.store.posted(f"running:{key}")
        if note is None:
            return None
        self.store.post(f"wanted:{key}", _WANTED, math.ceil(LEASE_SECONDS))
        return float(struct.unpack("<d", note)[0])

    def _announce(self, key: str, job: _Job) -> None:
        job.post_at = time.monotonic() + _POST_SECONDS
        self.store.post(f"running:{key}", struct.pack("<d", job.progress), math.ceil(LEASE_SECONDS))

    def _start(self, key: str, compute: Callable[[], bytes]) -> None:
        with self._lock:
            if key in self._running:
                return
            if len(self._running) >= MOST_JOBS:
                raise TrendlabError(
                    "The server is busy with other long computations. Try again shortly.", "system"
                )
            job = self._running[key] = _Job()
        self._announce(key, job)
        threading.Thread(target=self._run, args=(key, job, compute), daemon=True).start()

    def _run(self, key: str, job: _Job, compute: Callable[[], bytes]) -> None:
        def report(fraction: float) -> None:
            job.progress = max(job.progress, fraction)
            if time.monotonic() > job.wanted_until:
                _stop_if(self.store.posted(f"wanted:{key}") != _WANTED)
                job.wanted_until = time.monotonic() + _POST_SECONDS
            if time.monotonic() > job.post_at:
                self._announce(key, job)
                if self.store.posted(f"wanted:{key}") == _DROPPED:
                    self.store.post(f"wanted:{key}", b"", 1)
                    job.wanted_until = min(job.wanted_until, time.monotonic() + _GRACE_SECONDS)

        try:
            with reporting(report):
                self._compute(key, compute)
        except _StopError:
            pass
        finally:
            self.store.post(f"running:{key}", b"", 1)
            del self._running[key]

    def _compute(self, key: str, compute: Callable[[], bytes]) -> bytes:
        passing = False
        try:
            entry = _RESULT + compute()
        except TrendlabError as error:
            entry, passing = _refusal(error), isinstance(error, SetbackError)
        except Exception:
            logging.getLogger(__name__).exception("A computation failed")
            entry, passing = _refusal(TrendlabError(UNEXPECTED, "system")), True
        lapse = _SETBACK.pack(_SETBACK_MARK, time.time() + SETBACK_SECONDS) if passing else b""
        self.store.set(key, lapse + entry)
        return entry


def _stop_if(condition: bool) -> None:
    if condition:
        raise _StopError


def _refusal(error: TrendlabError) -> bytes:
    return _REFUSAL + json.dumps([error.text, error.code, astuple(error.remedy)]).encode()


def _opened(entry: bytes) -> memoryview:
    if entry.startswith(_REFUSAL):
        text, code, (words, setting, value, choices) = json.loads(entry[len(_REFUSAL) :])
        raise TrendlabError(text, code, Remedy(words, setting, value, tuple(choices)))
    return memoryview(entry)[len(_RESULT) :]
