"""What differs on Windows, imitated as far as another system can."""

import errno
import io
import mimetypes
import os
import re
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from app.cli.output import write_csv
from app.runtime.environment import Settings
from app.web import listening
from app.web.application import create_app
from filters.errors import TrendlabError
from tests.serving import ROOT
from trendlab.batch import folder, local
from trendlab.batch.plan import Plan
from trendlab.export.files import write_file

PLAN = Plan(specs=("henderson",))


def test_a_worker_leaves_standard_input_free_for_the_libraries_it_loads():
    script = (
        "import sys; from trendlab.batch.worker import _private_pipes; requests, replies = _private_pipes(); "
        "print('noise'); replies.write(b'%r %r' % (sys.stdin.read(), requests.read())); replies.flush()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], input=b"task", cwd=ROOT, capture_output=True, timeout=60
    )
    assert done.stdout == b"'' b'task'"


def worker_running(script):
    worker = local._Worker(PLAN)
    command = [sys.executable, "-S", "-c", f"import os, time\n{script}"]
    worker._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    return worker


def test_a_worker_that_hangs_is_given_up(monkeypatch):
    monkeypatch.setattr(local, "SILENCE_SECONDS", 0.2)
    worker = worker_running("time.sleep(600)")
    with pytest.raises(EOFError):
        worker._ask(b"task")
    worker.discard()


def test_a_slow_workers_beats_are_not_taken_for_its_answer():
    worker = worker_running("os.write(1, bytes(24) + (2).to_bytes(8, 'little') + b'ok'); os.read(0, 99)")
    assert worker._ask(b"task") == b"ok"
    worker.discard()


def test_two_batches_cannot_share_a_folder_under_windows_locks(monkeypatch, tmp_path):
    taken = []

    def locking(descriptor, mode, size):
        if (place := os.lseek(descriptor, 0, os.SEEK_CUR)) in taken:
            raise OSError(errno.EACCES, "Permission denied")
        taken.append(place)

    monkeypatch.setattr(folder, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    with (
        folder.Folder.opened(tmp_path, [], PLAN),
        pytest.raises(TrendlabError, match="Another batch"),
        folder.Folder.opened(tmp_path, [], PLAN),
    ):
        pass
    assert taken[0] > 10**9 and (tmp_path / folder.JOURNAL).stat().st_size == 0


def test_a_report_that_is_open_in_another_program_is_kept_and_the_refusal_says_so(monkeypatch, tmp_path):
    def locked(draft, target):
        raise PermissionError(errno.EACCES, "Access is denied")

    if sys.platform != "win32":
        monkeypatch.setattr(Path, "replace", locked)
    path = tmp_path / "report.xlsx"
    path.write_bytes(b"old")
    with path.open("rb"), pytest.raises(TrendlabError, match="Close it if it is open in another program"):
        write_file(path, b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


def test_scripts_are_served_as_scripts_whatever_the_registry_says():
    for ending in (".js", ".css"):
        mimetypes.add_type("text/plain", ending)
    client = create_app(Settings()).server.test_client()
    scripts = re.findall(r'<script src="([^"]+)"', client.get("/").text)
    assert {client.head(path).mimetype for path in (scripts[0], "/assets/state.js")} == {"text/javascript"}
    assert client.head("/assets/base.css").mimetype == "text/css"


def test_a_busy_port_is_refused_though_the_servers_own_option_would_share_it(monkeypatch):
    """SO_REUSEPORT does here what SO_REUSEADDR does on Windows."""
    sharing = getattr(socket, "SO_REUSEPORT", socket.SO_REUSEADDR)

    def share(server):
        server.socket.setsockopt(socket.SOL_SOCKET, sharing, 1)

    monkeypatch.setattr("waitress.wasyncore.dispatcher.set_reuse_addr", share)
    monkeypatch.setattr("waitress.server.BaseWSGIServer.run", lambda server: server.close())
    with socket.socket() as first:
        share(SimpleNamespace(socket=first))
        first.bind(("127.0.0.1", 0))
        first.listen()
        with pytest.raises(TrendlabError, match="Choose another --port"):
            listening.serve("127.0.0.1", first.getsockname()[1], open_browser=False)


@pytest.mark.parametrize(("code", "status"), [(errno.EINVAL, 0), (errno.ENOSPC, 2)])
def test_a_closed_pipe_ends_quietly_under_its_windows_name(monkeypatch, code, status):
    class Failing(io.StringIO):
        def write(self, text):
            raise OSError(code, os.strerror(code))

    monkeypatch.setattr(sys, "stdout", Failing())
    with pytest.raises(SystemExit) as stop:
        write_csv(["a"], [[1]])
    assert stop.value.code == status


@pytest.mark.parametrize("options", ["ssl=true", "decode_responses=true", "protocol=9", "colour=red"])
def test_a_redis_address_with_an_unusable_option_stops_the_start(options):
    with socket.create_server(("127.0.0.1", 0)) as own, pytest.raises(TrendlabError, match="rediss://"):
        create_app(Settings(redis_url=f"redis://127.0.0.1:{own.getsockname()[1]}/0?{options}"))
