"""Many series: where each series of a file stands, and how the filters compare across them all."""

from __future__ import annotations

import shlex

from app.pages import compare
from app.pages.many_file import Heading, part_setting, unread
from app.pages.many_latest import latest_panels
from app.pages.many_leads import lead_panels
from app.pages.many_scores import score_panels
from app.pages.many_survey import reading_of
from app.runtime.analysis import ServerAnalysis
from app.runtime.files import FileNeededError
from app.ui.panel import Panel, View
from filters.errors import TrendlabError

_PARTS = {"latest": latest_panels, "scores": score_panels, "leads": lead_panels}
_POSITIONS = (
    "# For where each series of your file stands, use Share, Save workspace, and then:\n"
    "# trendlab.Study.open('trendlab-workspace.json').latest\n"
)


def draw(study: ServerAnalysis) -> list[Panel]:
    try:
        try:
            heading = Heading(study, reading_of(study))
        except TrendlabError as error:
            return [unread(study, error)]
        return _PARTS[study[part_setting(study)]](heading)
    except FileNeededError:
        assert study.held is not None
        study.held.needed = True
        return []


def python(study: ServerAnalysis) -> str:
    filters = " ".join(f"-f {shlex.quote(run.method.spec)}" for run in study.runs)
    command = " ".join(f"trendlab batch FILE {filters} -o results".split())
    others = f"see `{command}`, or give `trendlab.Study` the file"
    lines = f"# One series' scores. For every series of a file, {others}.\n{compare.python(study)}"
    return _POSITIONS * bool(study.held) + lines


VIEW = View("many", "Many series", 80, draw, python, needs_runs=False, needs_series=False, plot="advice")
