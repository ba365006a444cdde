"""Scoring on this machine's cores.

Workers are programs of their own rather than a `multiprocessing` pool. They start with one BLAS thread,
never import the caller's main module, can be stopped in mid-series, and die without breaking the rest.
"""

from __future__ import annotations

import contextlib
import ctypes
import os
import queue
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterator, Mapping, Sequence

from filters.core.progress import tracked
from filters.errors import TrendlabError
from filters.series import Series
from trendlab.batch.plan import Plan, packed, score
from trendlab.batch.scores import Scores
from trendlab.batch.worker import BEAT_SECONDS, receive, send
from trendlab.reading import FoundSeries

WORKER_DIED = "The process that scored this series kept stopping, perhaps for lack of memory."
SILENCE_SECONDS = 24 * BEAT_SECONDS
#: Up to this many quick replays take less time than starting worker processes.
MOST_REPLAYS_IN_PROCESS = 150
_MOST_USUAL_WORKERS = 16
_TRIES = 2
_PULSE_SECONDS = 0.25
_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Or glibc hands each series' arrays back to the system, and the next series faults them in again.
_KEEP_HEAP = {"MALLOC_TOP_PAD_": str(64 << 20)}


def usual_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_USUAL_WORKERS)


def pulse() -> None:
    """Report progress without making any, which lets whoever listens cancel."""
    list(tracked([None]))


def is_large(panel: Sequence[FoundSeries], plan: Plan) -> bool:
    return is_slow(panel, plan) or len(panel) * len(plan.specs) > MOST_REPLAYS_IN_PROCESS


def is_slow(panel: Sequence[FoundSeries], plan: Plan) -> bool:
    """A method knows only once it has its defaults, which follow the panel's one frequency."""
    if not panel:
        return False
    sample = Series.regular([0.0], panel[0].start, panel[0].frequency)
    return plan.preparation.adjust is True or any(
        method.with_defaults(sample).slow for method in plan.methods()
    )


def score_all(panel: Sequence[FoundSeries], plan: Plan, workers: bool) -> Scores:
    """The series of one frequency, in this process unless the job is large and `workers` are allowed."""
    if not (workers and usual_workers() > 1 and is_large(panel, plan)):
        return Scores.joined(score(found, plan) for found in tracked(panel))
    with contextlib.closing(run_locally(dict(enumerate(panel)), plan, usual_workers())) as results:
        early: dict[int, Scores] = {}

        def awaited(number: int) -> Scores:
            while number not in early:
                early.update([next(results)])
            return early.pop(number)

        return Scores.joined(map(awaited, tracked(range(len(panel)))))


def run_locally(
    panel: Mapping[int, FoundSeries], plan: Plan, workers: int
) -> Generator[tuple[int, Scores], None, None]:
    """Each series' number and scores, as they come. Closing the generator stops the workers."""
    _release_free_memory()
    tasks = deque(panel.items())
    results: queue.SimpleQueue[tuple[int, Scores] | Exception] = queue.SimpleQueue()
    crew = [_Worker(plan) for _ in range(min(workers, len(panel)))]

    def work(worker: _Worker) -> None:
        try:
            # Popping from an empty queue is how the work ends.
            with contextlib.suppress(IndexError):
                while True:
                    number, found = tasks.popleft()
                    results.put((number, worker.score(found)))
        except Exception as error:
            results.put(error)
        finally:
            worker.discard()

    threads = [threading.Thread(target=work, args=(worker,), daemon=True) for worker in crew]
    for thread in threads:
        thread.start()
    try:
        for _ in panel:
            yield _next(results)
    finally:
        tasks.clear()
        for worker in crew:
            worker.stop()
        for thread in threads:
            thread.join()


def _release_free_memory() -> None:
    """glibc keeps what reading a large file has freed, which may be as much as a worker needs."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _next(results: queue.SimpleQueue[tuple[int, Scores] | Exception]) -> tuple[int, Scores]:
    while True:
        try:
            result = results.get(timeout=_PULSE_SECONDS)
        except queue.Empty:
            pulse()
            continue
        if isinstance(result, Exception):
            raise result
        return result


class _Worker:
    """One process, replaced when it dies. Only `stop` may be called from another thread."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._process: subprocess.Popen[bytes] | None = None
        self._stopped = False

    def score(self, found: FoundSeries) -> Scores:
        for _ in range(_TRIES):
            if self._process is None:
                self._start()
            try:
                return Scores.from_bytes(self._ask(packed(found)))
            except (EOFError, OSError):
                self.discard()
        return Scores.failed(len(self._plan.specs), WORKER_DIED)

    def stop(self) -> None:
        self._stopped = True
        if process := self._process:
            process.kill()

    def discard(self) -> None:
        if process := self._process:
            self._process = None
            with contextlib.suppress(OSError), process:
                process.kill()
            process.wait()

    def _start(self) -> None:
        path = os.pathsep.join(entry or os.curdir for entry in sys.path)
        for _ in range(_TRIES):
            if self._stopped:
                break
            try:
                self._process = subprocess.Popen(
                    # -P: an app.py in the user's folder must not be taken for this package.
                    [sys.executable, "-P", "-m", "trendlab.batch.worker"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=_KEEP_HEAP | os.environ | _ONE_THREAD | {"PYTHONPATH": path},
                    # Ctrl+C is for the parent alone.
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
                if not self._stopped:
                    self._ask(self._plan.model_dump_json().encode())
                    return
            except (EOFError, OSError):
                self.discard()
        raise TrendlabError(
            "A worker process could not be started. Free some memory, or use fewer workers.", "system"
        )

    def _ask(self, message: bytes) -> bytes:
        """The worker's answer. One that falls silent is killed, which ends the wait with an error."""
        process = self._process
        assert process and process.stdin and process.stdout
        with _deadline(process):
            send(process.stdin, message)
        while True:
            with _deadline(process):
                if answer := receive(process.stdout):
                    return answer


@contextlib.contextmanager
def _deadline(process: subprocess.Popen[bytes]) -> Iterator[None]:
    timer = threading.Timer(SILENCE_SECONDS, process.kill)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
