import threading
import time

import pytest
from flask import Flask

from app.runtime import jobs as module
from app.runtime.cache import Store
from app.runtime.environment import Settings
from app.runtime.jobs import Jobs
from filters.core.progress import tracked
from filters.errors import TrendlabError
from trendlab.study.cache import Pending


@pytest.fixture
def jobs():
    return Jobs(Store(Flask(__name__), Settings()))


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def gated(gate):
    def compute():
        for step in tracked(range(4)):
            if step == 2:
                gate.wait(30)
        return b"done"

    return compute


def test_a_slow_job_reports_progress_and_leaves_its_result(jobs):
    gate = threading.Event()
    assert jobs.soon("key", gated(gate), slow=True) == Pending("key", 0.0)
    until(lambda: jobs.progress("key") == 0.5)
    gate.set()
    until(lambda: jobs.progress("key") is None)
    assert jobs.soon("key", lambda: b"computed again") == b"done"


def test_a_dropped_job_stops_and_leaves_nothing(jobs):
    gate = threading.Event()
    jobs.soon("key", gated(gate), slow=True)
    until(lambda: jobs.progress("key") == 0.5)
    jobs.drop(["key"])
    gate.set()
    until(lambda: "key" not in jobs._running)
    assert jobs.soon("key", lambda: b"computed again") == b"computed again"


def test_work_that_outlasts_patience_moves_to_the_background(jobs, monkeypatch):
    monkeypatch.setattr(module, "PATIENCE_SECONDS", -1)
    gate = threading.Event()
    assert isinstance(jobs.soon("key", gated(gate)), Pending)
    gate.set()
    until(lambda: jobs.progress("key") is None)
    assert jobs.soon("key", bytes) == b"done"


def test_a_crash_becomes_a_message_without_its_detail(jobs):
    with pytest.raises(TrendlabError, match="error of its own") as raised:
        jobs.soon("key", lambda: {}["secret"])
    assert "secret" not in str(raised.value)
