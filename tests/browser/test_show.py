import os
import re
import signal
import subprocess
import sys

import numpy as np
import pytest

import trendlab

SCRIPT = """
import trendlab
series = trendlab.read("example:us-gdp").rename("Mine") / 7
trendlab.Study(series, ["hp:cutoff=24"], log=True).show(browser=False)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C cannot be sent to one process")
def test_a_script_called_app_shows_its_study_until_stopped(visit, tmp_path):
    (tmp_path / "app.py").write_text(SCRIPT)
    with subprocess.Popen(
        [sys.executable, "app.py"], cwd=tmp_path, stderr=subprocess.PIPE, text=True
    ) as script:
        try:
            dashboard = visit(re.search(r"http\S+", script.stderr.readline())[0]).open()
            line = dashboard.plotted("trend", dashboard.page.locator("#label-1").inner_text())
            dashboard.page.goto("about:blank")
        finally:
            os.kill(script.pid, signal.SIGINT)
        assert (script.stderr.read(), script.wait()) == ("", 0)
    expected = trendlab.estimate(trendlab.read("example:us-gdp") / 7, "hp:cutoff=24", log=True)
    np.testing.assert_allclose(line, expected[line.index])
