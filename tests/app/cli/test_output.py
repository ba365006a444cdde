"""Standard output and standard error, where they cannot be written or have another code page."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.serving import ROOT

pytestmark = pytest.mark.slow
COMMAND = [sys.executable, "-m", "app"]


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has a device that is always full.")
@pytest.mark.parametrize("arguments", [["run", "example:us-gdp", "-f", "hp"], ["--version"], ["--help"]])
def test_a_full_disk_is_one_message(arguments):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [*COMMAND, *arguments], stdout=full, stderr=subprocess.PIPE, text=True, cwd=ROOT
        )
    assert done.returncode == 2
    assert "Traceback" not in done.stderr
    assert done.stderr.splitlines()[-1].startswith("The output cannot be written. No space left")


def test_notes_through_a_pipe_are_utf_8_whatever_the_code_page():
    arguments = ["compare", "example:us-gdp", "-f", "henderson", "-f", "hp"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*COMMAND, *arguments], capture_output=True, cwd=ROOT, env=environment, check=True)
    assert "HP λ=1,600" in done.stderr.decode()
