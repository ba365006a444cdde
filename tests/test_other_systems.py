"""What differs on Windows, imitated as far as another system can."""

import errno
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from filters.errors import TrendlabError
from tests.serving import ROOT
from trendlab.batch import folder, local
from trendlab.batch.plan import Plan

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
