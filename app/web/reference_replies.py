"""Answers the browser's requests about a file of reference dates, of holidays or with a second series."""

from __future__ import annotations

from typing import Any, Literal

from dash import html
from pydantic import BaseModel, Field

from app.runtime.files import SentFile
from app.runtime.jobs import Jobs
from app.ui.text import attributes, button, does, remark
from app.web.replies import answered
from filters.calendars.public_holidays import holidays_text
from filters.errors import TrendlabError
from filters.series import ADJECTIVES
from filters.spec import LONGEST_SPEC
from trendlab.figures.style import shortened
from trendlab.reading import FoundSeries
from trendlab.settings.data import HOLIDAYS
from trendlab.settings.economics import REFERENCE
from trendlab.sources.opening import DataSource
from trendlab.study.attachments import reference_in, stored_second
from trendlab.study.holiday_dates import holidays_in
from trendlab.study.workspace import Workspace, is_workspace, upload_key


class _ReferenceRequest(BaseModel):
    kind: Literal["reference", "second", "holidays"]
    file: SentFile
    #: Which series of the file, once the user has chosen.
    number: int | None = Field(None, ge=0)
    #: The holidays so far, which those of the file join.
    holidays: str = Field("", max_length=LONGEST_SPEC)


def reference_reply(asked: Any, jobs: Jobs) -> dict[str, Any]:
    """Settings to change, a series to keep, a dialog in which to choose one, or a problem."""
    request = _ReferenceRequest.model_validate(asked)
    return answered(lambda: _reply(request, jobs), "Reading a file")


def _reply(request: _ReferenceRequest, jobs: Jobs) -> dict[str, Any]:
    file = request.file.stored(jobs.store)
    content = file.read_bytes(jobs.store)
    if request.kind == "reference":
        return {"changes": {REFERENCE.key: reference_in(content)}}
    if request.kind == "holidays":
        return {"changes": {HOLIDAYS.key: holidays_text([request.holidays, holidays_in(content)])}}
    try:
        saved = is_workspace(content) and DataSource.of_workspace(Workspace.from_file(content), {})
        series = (saved.reading if saved else file.reading(jobs.store)).series
        if len(series) > 1 and (request.number is None or request.number >= len(series)):
            return {"dialog": {"title": "Which is the second series?", "children": _choice(series)}}
        data = stored_second(series[request.number or 0 if len(series) > 1 else 0], {}, file.name)
    except TrendlabError as error:
        if error.code == "too-large" or is_workspace(content):
            raise
        # The upload dialog asks the question, or shows the cells to point at.
        return {"check": True}
    return {"key": upload_key(data), "data": data.model_dump()}


def _choice(series: tuple[FoundSeries, ...]) -> list[Any]:
    options = [
        html.Option(f"{shortened(each.name, 90)} ({ADJECTIVES[each.frequency]})", value=str(number))
        for number, each in enumerate(series)
    ]
    menu = html.Select(options, id="second-choice", **attributes(aria_label="Series of the file"))
    row = html.Div(
        [
            menu,
            button("Use as the second series", does("second-choose"), "primary"),
            button("Point at the cells", does("second-point")),
        ],
        className="row",
    )
    return [remark(f"The file has {len(series):,} series."), row]
