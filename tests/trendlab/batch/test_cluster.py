"""`trendlab batch --scheduler` on a real Dask cluster, with each worker in a process of its own."""

import ctypes
import os
import signal
import socket
import subprocess
import sys

import pandas as pd
import pytest
from distributed import Client, LocalCluster

from app.cli import main
from tests.panels import panel, written
from tests.serving import ROOT
from trendlab.batch import cluster

# A worker's start-up script. The first worker to begin a fifth series is killed with that one in hand.
FATAL = """
import os, signal
from distributed import WorkerPlugin

class Fatal(WorkerPlugin):
    begun = 0

    def transition(self, key, start, finish, **_):
        self.begun += finish == "executing"
        if self.begun == 5:
            try:
                os.mkdir({marker!r})
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)

async def dask_setup(worker):
    await worker.plugin_add(Fatal(), name="fatal")
"""


def batch(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(["batch", "-f", "henderson", "-f", "hp:lambda=1600", *map(str, arguments)])
    return stop.value.code


@pytest.fixture
def doomed_cluster(tmp_path):
    """Its scheduler's address, and its two workers."""
    script = tmp_path / "fatal.py"
    script.write_text(FATAL.format(marker=str(tmp_path / "killed")))
    places = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    with LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **places) as scheduler:
        address = scheduler.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny", "--nthreads=1"]
        command += ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        command += [f"--preload={script}", f"--local-directory={tmp_path}"]
        workers = [subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(ROOT)}) for _ in range(2)]
        try:
            with Client(address, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=120)
            yield address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGKILL")
def test_a_cluster_that_loses_a_worker_gives_the_local_results(doomed_cluster, tmp_path):
    address, workers = doomed_cluster
    # More series than are sent at once, so that some are sent after the death.
    frame = panel(cluster._LEAST_IN_FLIGHT + 12, 100)
    frame.iloc[40, 7] = None
    source = written(frame, tmp_path / "panel.csv")
    assert batch(source, "-o", tmp_path / "cluster", "--scheduler", address) == 0
    assert batch(source, "-o", tmp_path / "local", "--workers=1") == 0
    assert {worker.poll() for worker in workers} == {None, -signal.SIGKILL}
    for name in ("scores.csv", "failures.csv", "summary.csv"):
        assert (tmp_path / "cluster" / name).read_bytes() == (tmp_path / "local" / name).read_bytes()
    assert len(pd.read_csv(tmp_path / "cluster/scores.csv")) == 2 * (frame.shape[1] - 1)
    assert list(pd.read_csv(tmp_path / "cluster/failures.csv")["series"]) == ["s007"]


@pytest.mark.skipif(
    sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version"),
    reason="Dask waits for five equal readings of Windows' coarse clock, and Wine's clock is too fine",
)
def test_no_scheduler_and_no_dask_are_explained(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    arguments = written(panel(2), tmp_path / "panel.csv"), "-o", tmp_path / "out", "--scheduler"
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert batch(*arguments, address) == 2
        assert "No Dask scheduler answers" in capsys.readouterr().err
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert batch(*arguments, address) == 2
        assert "cluster extra" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
