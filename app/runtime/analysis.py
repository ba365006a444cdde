"""A study as one request to the server sees it."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from app.runtime.files import HeldFile
from app.runtime.jobs import Jobs
from trendlab.study.analysis import Analysis
from trendlab.study.cache import Pace, Pending
from trendlab.study.workspace import Workspace


class ServerAnalysis(Analysis):
    """Its results come from the server's cache, and slow ones from background jobs."""

    # 48 MB: a server has many users.
    most_cells = 6_000_000

    def __init__(self, workspace: Workspace, jobs: Jobs, width: int = 1100) -> None:
        #: The background jobs that this request is waiting for. The browser draws again when one is done.
        waiting: list[str] = []

        # A closure and not a method, which would tie the study's arrays into a cycle of references.
        def cached(key: str, compute: Callable[[], bytes], pace: Pace) -> memoryview | Pending:
            result = jobs.now(key, compute) if pace == "needed" else jobs.soon(key, compute, pace == "slow")
            if isinstance(result, Pending):
                waiting.append(key)
            return result

        super().__init__(workspace, cached, width)
        self.jobs, self.waiting = jobs, waiting
        #: The file of many series, if the browser holds one.
        self.held: HeldFile | None = None
        #: The names of the uploaded series that the browser holds.
        self.uploads: Mapping[str, str] = {}
