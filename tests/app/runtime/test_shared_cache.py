"""Several server processes behind one address, sharing a real Redis."""

import base64
import contextlib
import io
import itertools
import json
import os
import re
import runpy
import shutil
import socket
import subprocess
import sys
import threading
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import redis
from flask import Flask

import filters
from app.runtime import cache, chunks
from app.runtime import jobs as jobs_module
from app.runtime.cache import MemoryBackend, Store
from app.runtime.environment import Settings
from app.runtime.jobs import Jobs
from app.web.application import create_app
from filters.core.progress import tracked
from filters.errors import TrendlabError
from tests.panels import assert_scores, boards, panel, read_scores
from tests.serving import Server
from trendlab.batch.plan import Plan
from trendlab.reading.sources import read_source
from trendlab.study.cache import Pending, content_key

PREFIX = "/tools/trendlab/"
WSGI = "from waitress.runner import run; run(['waitress', '--listen=127.0.0.1:0', 'app.wsgi:application'])"
SLOW = "rkhs:length=63"


def until(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


class Redis:
    """A server of the test's own. A restart takes the same port, and has lost everything."""

    def __init__(self, folder):
        self.folder = folder
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            self.port = free.getsockname()[1]
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.from_url(self.url)

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        until(self._answers)

    def stop(self):
        self.process.kill()
        self.process.wait()

    def store(self):
        return Store(Flask(__name__), Settings(redis_url=self.url))

    def _answers(self):
        assert self.process.poll() is None
        with contextlib.suppress(redis.ConnectionError):
            return self.client.ping()
        return False


@pytest.fixture
def shared(tmp_path):
    if not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("redis-server is not on PATH. Install it.")
    server = Redis(tmp_path)
    server.start()
    yield server
    server.stop()


@pytest.fixture
def servers(shared):
    """One is `trendlab serve`, and the other a WSGI server on the entry point."""
    settings = {"TRENDLAB_REDIS_URL": shared.url, "TRENDLAB_PREFIX": PREFIX}
    pair = [Server(**settings), Server((sys.executable, "-c", WSGI), **settings)]
    try:
        with ThreadPoolExecutor() as pool:
            list(pool.map(Server.start, pair))
        yield pair
        assert not any("Traceback" in server.log for server in pair), [server.log for server in pair]
    finally:
        for server in pair:
            server.stop()


class User:
    """Asks what the browser would ask. No two requests in a row go to the same server."""

    def __init__(self, servers):
        self.ports = itertools.cycle(server.port for server in servers)
        self.http = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        #: How often a server asked for a file again, and how often a drawing had to wait for a job.
        self.resent = self.waited = 0

    def fetch(self, path, body=None):
        address, kind = f"http://127.0.0.1:{next(self.ports)}{path}", {"Content-Type": "application/json"}
        with self.http.open(urllib.request.Request(address, body, kind), timeout=120) as response:
            return response.read()

    def ask(self, channel, **data):
        return json.loads(self.fetch(f"{PREFIX}_trendlab/{channel}", json.dumps(data).encode()))

    def choose(self, frame):
        self.content = base64.b64encode(frame.to_csv(index_label="date").encode()).decode()
        self.key = self.ask("file", file={"name": "panel.csv", "content": self.content})["key"]

    def ask_about_file(self, channel, options=None, **data):
        file = {"name": "panel.csv", "key": self.key, "options": options or {}}
        reply = self.ask(channel, file=file, **data)
        if reply.get("needed") or (reply.get("file") or {}).get("needed"):
            self.resent += 1
            return self.ask(channel, file=file | {"content": self.content}, **data)
        return reply

    def draw(self, workspace):
        while jobs := (reply := self.ask_about_file("draw", workspace=workspace))["jobs"]:
            self.waited += 1
            until(lambda: None in self.ask("poll", jobs=jobs)["progress"].values())
        return {key["id"]: props["figure"] for key, props in reply["updates"] if "figure" in props}


def work_through(user, frame):
    """Uploads a file, draws one of its series with a slow filter, and scores them all."""
    user.choose(frame)
    chosen = user.ask_about_file("file", {"series": "M s001"})["chosen"]
    settings = {"series": chosen["key"], "years": "all", "trend1": "henderson", "trend2": SLOW}
    waited = user.waited
    for length in (9, 23):
        specs = [f"henderson:length={length}", SLOW]
        figures = user.draw({"settings": settings | {"trend1": specs[0]}, "data": chosen["data"]})
        firsts = [trace for trace in figures["first-final"]["data"] if trace["name"].endswith(", first")]
        for spec, trace in zip(specs, firsts, strict=True):
            expected = np.diag(filters.replay(frame["s001"], spec, last=len(trace["y"]))[-len(trace["y"]) :])
            np.testing.assert_allclose(trace["y"], expected, rtol=1e-6)
    assert user.waited > waited

    specs = ["henderson", "hp:lambda=1600"]
    workspace = {"settings": {"view": "many", "many-show": "scores", "trend1": specs[0], "trend2": specs[1]}}
    assert "many-wins" in user.draw(workspace)
    expected = boards(frame, specs)
    for _ in range(2):
        download = until(
            lambda: user.ask_about_file("many", workspace=workspace, kind="scores").get("download")
        )
        assert_scores(read_scores(io.BytesIO(base64.b64decode(download["content"]))), expected)


@pytest.mark.slow
def test_two_servers_answer_one_user_with_redis_and_after_it_stops(shared, servers):
    user = User(servers)
    work_through(user, panel(4))
    # Each server knew the file that only the other had been sent.
    assert user.resent == 0
    shared.stop()
    work_through(user, panel(4, seed=10))
    assert user.resent > 0
    assert all("Redis is out of reach" in server.log for server in servers)
    for path in ("/health", f"{PREFIX}health"):
        assert user.fetch(path) == user.fetch(path) == b"OK"


def test_a_job_runs_once_and_another_process_can_follow_it(shared):
    first, second, gate = Jobs(shared.store()), Jobs(shared.store()), threading.Event()

    def compute():
        while not gate.wait(0.01):
            list(tracked([None]))
        return b"from the first"

    assert isinstance(first.soon("key", compute, slow=True), Pending)
    assert isinstance(second.soon("key", lambda: b"from the second"), Pending)
    gate.set()
    until(lambda: second.progress("key") is None)
    assert second.soon("key", lambda: b"from the second") == b"from the first"


@pytest.mark.slow
def test_a_job_can_be_cancelled_through_another_process(shared, monkeypatch):
    monkeypatch.setattr(jobs_module, "LEASE_SECONDS", 300)
    first, second, stopped = Jobs(shared.store()), Jobs(shared.store()), threading.Event()

    def endless():
        try:
            while not stopped.wait(0.01):
                list(tracked([None]))
        finally:
            stopped.set()

    first.soon("key", endless, slow=True)
    assert second.progress("key") == 0
    second.drop(["key"])
    assert stopped.wait(60)


@pytest.mark.parametrize(
    "damage",
    [lambda entry: entry[:-1], lambda entry: entry[:-1] + b"?", lambda entry: b"", lambda entry: b"!N."],
)
def test_a_damaged_entry_is_a_miss(shared, damage):
    Jobs(shared.store()).now("key", lambda: b"first")
    assert Jobs(shared.store()).now("key", lambda: b"second") == b"first"
    shared.client.set("trendlab:key", damage(shared.client.get("trendlab:key")))
    assert Jobs(shared.store()).now("key", lambda: b"second") == b"second"


def test_redis_is_used_again_when_it_returns_and_its_entries_lapse(shared, monkeypatch):
    monkeypatch.setattr(cache, "_RETRY_SECONDS", 0)
    store = shared.store()
    shared.stop()
    store.set("during", b"1")
    assert store.get("during") == b"1"
    shared.start()
    store.set("after", b"2")
    assert (shared.store().get("during"), shared.store().get("after")) == (None, b"2")
    assert shared.client.ttl("trendlab:after") > 0


def test_the_cache_keeps_to_its_size_and_drops_what_was_used_longest_ago():
    store, block = Store(Flask(__name__), Settings(cache_mb=1)), bytes(300_000)
    for key in "aabc":
        store.set(key, block)
    store.get("a")
    store.set("d", block)
    assert [key for key in "abcd" if store.get(key)] == ["a", "c", "d"]

    backend = MemoryBackend(10_000)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda key: backend.set(str(key), b""), range(2000)))
    assert 0 < sum(backend.get(str(key)) is not None for key in range(2000)) <= 50


def test_keys_tell_apart_what_prints_alike():
    values, changed = np.zeros(5000), np.zeros(5000)
    changed[2500] = 1
    assert repr(values) == repr(changed) and content_key(values) != content_key(changed)
    assert content_key(b"ab", b"c") != content_key(b"a", b"bc")


def test_a_failure_of_the_machine_is_forgotten_and_a_refusal_is_not(monkeypatch):
    jobs = Jobs(Store(Flask(__name__), Settings()))

    def failing(error):
        def compute():
            raise error

        return compute

    def without_workers():
        return chunks.scored_in_chunks(
            read_source("example:us-gdp").series, Plan(specs=(SLOW,)), jobs.store, "panel"
        )

    monkeypatch.setattr(sys, "executable", os.devnull)
    failures = {"Too short": failing(TrendlabError("Too short")), "of its own": failing(MemoryError())}
    failures["worker process"] = without_workers
    for seconds in (3600, -1):
        monkeypatch.setattr(jobs_module, "SETBACK_SECONDS", seconds)
        for message, compute in failures.items():
            with pytest.raises(TrendlabError, match=message):
                jobs.now(f"{message}{seconds}", compute)
            if seconds < 0 and message != "Too short":
                assert jobs.now(f"{message}{seconds}", lambda: b"worked") == b"worked"
            else:
                with pytest.raises(TrendlabError, match=message):
                    jobs.now(f"{message}{seconds}", lambda: b"worked")


def test_everything_is_served_under_the_prefix():
    client = create_app(Settings.from_environment({"TRENDLAB_PREFIX": "tools/trendlab"})).server.test_client()
    addresses = re.findall(r'(?:src|href)="([^"]+)"', client.get(PREFIX).text)
    assert any("many.js" in address for address in addresses)
    for address in addresses:
        with client.get(address) as response:
            assert address.startswith(PREFIX) and response.status_code == 200, address
    assert client.get("/").status_code == 404
    assert client.get("/health").text == client.get(f"{PREFIX}health").text == "OK"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TRENDLAB_PREFIX", "/a b"),
        ("TRENDLAB_PREFIX", "/../up"),
        ("TRENDLAB_CACHE_MB", "lots"),
        ("TRENDLAB_CACHE_MB", "1"),
        ("TRENDLAB_REDIS_URL", "no-scheme"),
    ],
)
def test_the_entry_point_names_a_bad_setting(name, value, monkeypatch, capsys):
    monkeypatch.setenv(name, value)
    monkeypatch.delitem(sys.modules, "app.wsgi", raising=False)
    with pytest.raises(SystemExit) as stop:
        runpy.run_module("app.wsgi")
    assert stop.value.code == 3
    assert capsys.readouterr().err.startswith(f"{name} must")
