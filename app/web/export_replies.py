"""Results in the forms that people take away. File names are our own: users' text never enters one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from dash import html

from app.runtime.jobs import Jobs
from app.ui.text import button, does
from app.web.replies import answered, download
from app.web.request import Request
from filters.errors import TrendlabError
from trendlab.data.stored import StoredSeries
from trendlab.engine.subject import dataset_of
from trendlab.engine.workings import Study
from trendlab.export.chart_numbers import chart_csv
from trendlab.export.python import python_lines
from trendlab.export.report import report
from trendlab.export.workbook import workbook
from trendlab.settings.data import SIGNAL


def exported(asked: dict[str, Any], jobs: Jobs) -> dict[str, Any]:
    """A download, a dialog or a problem."""
    return answered(lambda: _export(asked, jobs), "An export")


def _export(asked: dict[str, Any], jobs: Jobs) -> dict[str, Any]:
    if asked["kind"] == "chart":
        name = "".join(filter(lambda letter: letter.isascii() and letter.isalnum(), asked["chart"]))[:40]
        return download(f"trendlab-{name}.csv", chart_csv(asked["figure"]).encode("utf-8-sig"))
    return _EXPORTS[asked["kind"]](Request.model_validate(asked).study(jobs))


def _finished(study: Study) -> Study:
    """An export must not quietly lack a filter that is on its way."""
    if any(card.pending for card in study.cards):
        raise TrendlabError(
            "A filter is still being replayed. Wait for it, or cancel it, and try again.", "pending"
        )
    if not study.runs:
        reason = next(
            (card.problem for card in study.cards if card.problem), "Add one, or show a hidden one."
        )
        raise TrendlabError(f"No filter has results to export. {reason}", "no-filter")
    return study


def _workspace(study: Study) -> dict[str, Any]:
    workspace = study.workspace
    if workspace.data is None and workspace.settings.get("series") != SIGNAL:
        workspace = workspace.model_copy(update={"data": StoredSeries.of(dataset_of(workspace))})
    return download("trendlab-workspace.json", workspace.to_file())


def _python(study: Study) -> dict[str, Any]:
    code = html.Pre(python_lines(_finished(study)), id="python-lines", className="code", tabIndex=0)
    children = [code, button("Copy", does("copy-text", "python-lines"), "primary")]
    return {"dialog": {"title": "Python for this view", "children": children}}


_EXPORTS: dict[str, Callable[[Study], dict[str, Any]]] = {
    "workspace": _workspace,
    "python": _python,
    "brief": lambda study: download("trendlab-brief.html", report(study)),
    "workbook": lambda study: download("trendlab.xlsx", workbook(_finished(study))),
}
