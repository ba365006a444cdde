"""Answers the Many series view's own requests: a series to open, or a table to download."""

from __future__ import annotations

from itertools import chain
from typing import Any, Literal

from app.pages.many_survey import EXAMPLE_NAMES, FILL, Survey, file_of, reading_of
from app.runtime.jobs import Jobs
from app.web.replies import answered, download
from app.web.request import Request
from filters.errors import TrendlabError
from trendlab.batch import tables
from trendlab.data.stored import StoredSeries
from trendlab.engine.recall import Pending
from trendlab.engine.workspace import upload_key
from trendlab.settings import data as chosen

_TABLES = {
    "scores": (tables.SCORE_HEADER, tables.score_rows),
    "failures": (tables.FAILURE_HEADER, tables.failure_rows),
    "summary": (tables.SUMMARY_HEADER, tables.summary_rows),
}


class ManyRequest(Request):
    kind: Literal["open", "scores", "failures", "summary"]
    #: The series to open, by its place in the panel.
    number: int = 0


def many_reply(asked: Any, jobs: Jobs) -> dict[str, Any]:
    """With `needed` or `pending`, the browser asks again."""
    request = ManyRequest.model_validate(asked)
    return answered(lambda: _reply(request, jobs), "A request of the Many series view")


def _reply(request: ManyRequest, jobs: Jobs) -> dict[str, Any]:
    study = request.study(jobs)
    survey = Survey(study, reading_of(study))
    return _opened(survey, request.number) if request.kind == "open" else _table(survey, request.kind)


def _opened(survey: Survey, number: int) -> dict[str, Any]:
    if not 0 <= number < len(survey.panel):
        raise TrendlabError("That series is no longer in the table. Choose it again.", "bad-option")
    study, found = survey.study, survey.panel[number]
    file = file_of(study)
    if file is None:
        return {"series": EXAMPLE_NAMES[number]}
    start, end, fill = study[chosen.START] or None, study[chosen.END] or None, study[FILL]
    try:
        dataset, span = found.dataset(fill), {}
    except TrendlabError:
        # A gap or a fault outside the span that was scored must not bar the way.
        dataset, span = found.dataset(fill, start, end), {"start": start, "end": end}
    stored = StoredSeries.of(dataset, file.origin(found, fill, **span))
    return {"series": upload_key(stored), "data": stored.model_dump()}


def _table(survey: Survey, kind: str) -> dict[str, Any]:
    scores = survey.scores()
    if isinstance(scores, Pending):
        return {"pending": True}
    header, rows = _TABLES[kind]
    content = b"\xef\xbb\xbf" + tables.csv_bytes(chain([header], rows(survey.panel, scores, survey.plan)))
    return download(f"trendlab-{kind}.csv", content)
