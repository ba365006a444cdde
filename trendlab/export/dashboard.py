"""Hands a study to the dashboard.

The dashboard runs as a program of its own, so the library never imports it and a script called `app.py`
is not in its way. The workspace travels on its standard input, and so never touches the disk.
"""

from __future__ import annotations

import atexit
import contextlib
import re
import subprocess
import sys
import threading
from pathlib import Path

from filters.errors import TrendlabError
from trendlab.study.workspace import Workspace


def shown(workspace: Workspace, port: int, browser: bool, block: bool | None) -> str:
    command = [
        sys.executable,
        "-m",
        "app",
        "serve",
        "-",
        "--port",
        str(port),
        *["--no-browser"] * (not browser),
    ]
    process = subprocess.Popen(
        command, cwd=Path(__file__).resolve().parents[2], stdin=subprocess.PIPE, stderr=subprocess.PIPE
    )
    atexit.register(process.terminate)
    assert process.stdin is not None and process.stderr is not None
    with contextlib.suppress(OSError), process.stdin:
        process.stdin.write(workspace.to_file())
    lines, said = (line.decode(errors="replace") for line in process.stderr), ""
    for said in lines:
        if address := re.search(r"Trendlab is at (http\S+)", said):
            break
    else:
        raise TrendlabError(f"The dashboard did not start. {said.strip()}", "system")
    threading.Thread(target=lambda: sys.stderr.writelines(lines), daemon=True).start()
    if not _is_interactive() if block is None else block:
        print(said, end="", file=sys.stderr)
        with contextlib.suppress(KeyboardInterrupt):
            process.wait()
        process.terminate()
    return address[1]


def _is_interactive() -> bool:
    return hasattr(sys, "ps1") or bool(sys.flags.interactive) or "ipykernel" in sys.modules
