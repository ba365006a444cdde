"""Answers the browser's requests about a file: a series to preview, or a workspace to open."""

from __future__ import annotations

from functools import partial
from typing import Any

from pydantic import BaseModel

from app.runtime.cache import content_key
from app.runtime.files import SentFile
from app.runtime.jobs import Jobs
from app.ui.region import changes
from app.ui.upload_dialog import Preview, invitation, preview_region
from app.web.replies import answered
from trendlab.data.examples import EXAMPLES, load_example
from trendlab.data.stored import StoredSeries
from trendlab.engine.workspace import Workspace
from trendlab.settings.data import UPLOAD


class FileRequest(BaseModel):
    """Without a file, it asks for the dialog that invites one."""

    file: SentFile | None = None
    #: Whether the file is said to be a workspace. One that is dropped in is recognised anyway.
    workspace: bool = False
    mounted: dict[str, str] = {}


def upload_key(data: StoredSeries) -> str:
    """What the `series` setting holds for an uploaded series."""
    return UPLOAD + content_key(data.model_dump_json())[:12]


def file_reply(asked: Any, jobs: Jobs) -> dict[str, Any]:
    request = FileRequest.model_validate(asked)
    if request.file is None:
        return {"title": "Your own data", **changes([invitation()], request.mounted)}
    return answered(partial(_read, request.file, request, jobs), "Reading a file")


def _read(sent: SentFile, request: FileRequest, jobs: Jobs) -> dict[str, Any]:
    file = sent.stored(jobs.store)
    if request.workspace or b'"trendlab-workspace"' in file.read_bytes(jobs.store)[:200]:
        return {"open": _opened(Workspace.from_file(file.read_bytes(jobs.store)))}
    preview = Preview.of(file, jobs.store)
    chosen = preview.stored and {"key": upload_key(preview.stored), "data": preview.stored.model_dump()}
    title = "Check how the file was read"
    return {
        "title": title,
        "key": file.key,
        "chosen": chosen,
        "several": preview.reading is not None and len(preview.reading.series) > 1,
        **changes([preview_region(preview)], request.mounted),
    }


def _opened(workspace: Workspace) -> dict[str, Any]:
    """If an example's figures have changed since the file was saved, the saved ones open as an upload."""
    settings, data = dict(workspace.settings), workspace.data
    name = settings.get("series", "")
    if data is not None:
        data.dataset()
        if name in EXAMPLES and StoredSeries.of(load_example(name)).values == data.values:
            data = None
        else:
            settings["series"] = upload_key(data)
    return {"settings": settings, "data": data and data.model_dump()}
