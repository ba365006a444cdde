"""Answers the page's requests for a download. File names are our own: users' text never enters one."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, cast

from dash import html
from pydantic import BaseModel, field_validator

from app.pages import current_view, views
from app.runtime.analysis import ServerAnalysis
from app.runtime.jobs import Jobs
from app.ui.text import button, does
from app.web.note_replies import NOTES, note_form, series_note
from app.web.replies import answered, download
from app.web.request import Request
from app.web.table_replies import TABLE, on_screen, series_table
from filters.errors import TrendlabError
from trendlab.export.chart_numbers import chart_csv
from trendlab.export.python import python_lines
from trendlab.export.report import report
from trendlab.export.reports import rendered
from trendlab.export.workbook import workbook
from trendlab.sources.opening import saved
from trendlab.tables.publication import Issue
from trendlab.tables.publication_files import published


class _Figure(BaseModel):
    data: list[dict[str, Any]]
    layout: dict[str, Any]


class _ChartRequest(BaseModel):
    chart: str
    figure: _Figure


class _ExportRequest(Request):
    kind: str

    @field_validator("kind")
    @classmethod
    def _known(cls, kind: str) -> str:
        if kind not in _EXPORTS and not kind.startswith(TABLE):
            raise ValueError(kind)
        return kind


def exported(asked: Any, jobs: Jobs) -> dict[str, Any]:
    """A download, a dialog or a problem."""
    if isinstance(asked, dict) and asked.get("kind") == "chart":
        return answered(partial(_chart, _ChartRequest.model_validate(asked)), "An export")
    request = _ExportRequest.model_validate(asked)
    if request.kind.startswith(TABLE):
        return answered(lambda: series_table(_finished(request.study(jobs)), request.kind), "A table")
    return answered(lambda: _EXPORTS[request.kind](request.study(jobs)), "An export")


def _chart(asked: _ChartRequest) -> dict[str, Any]:
    name = "".join(filter(lambda letter: letter.isascii() and letter.isalnum(), asked.chart))[:40]
    return download(f"trendlab-{name}.csv", chart_csv(dict(asked.figure)).encode("utf-8-sig"))


def _finished(study: ServerAnalysis) -> ServerAnalysis:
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


def python_for(study: ServerAnalysis) -> str:
    view = current_view(study.settings)
    numbers = view.python or views()["trend"].python
    assert numbers is not None
    # A view that follows "As of" asks nothing of the server.
    shown = on_screen(study)
    plot = view.plot if isinstance(view.plot, str) else view.plot(shown)
    return python_lines(shown, plot, numbers(cast(ServerAnalysis, shown)))


def _python(study: ServerAnalysis) -> dict[str, Any]:
    code = html.Pre(python_for(_finished(study)), id="python-lines", className="code", tabIndex=0)
    children = [code, button("Copy", does("copy-text", "python-lines"), "primary")]
    return {"dialog": {"title": "Python for this view", "children": children}}


def _note(study: ServerAnalysis, kind: str) -> dict[str, Any]:
    return series_note(_finished(study), kind)


_EXPORTS: dict[str, Callable[[ServerAnalysis], dict[str, Any]]] = {
    "workspace": lambda study: download("trendlab-workspace.json", saved(study).to_file()),
    "python": _python,
    "brief": lambda study: download("trendlab-brief.html", report(study)),
    "slide": lambda study: download("trendlab-brief.pptx", rendered(study, ".pptx")),
    "note": note_form,
    **{kind: partial(_note, kind=kind) for kind in NOTES},
    "publication": lambda study: download(
        "trendlab-publication.xlsx", published(Issue.of(_finished(study)), ".xlsx")
    ),
    "workbook": lambda study: download("trendlab.xlsx", workbook(_finished(study))),
}
