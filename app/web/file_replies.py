"""Answers the browser's requests about a file: a series to preview, or a workspace to open."""

from __future__ import annotations

from functools import partial
from typing import Any

from pydantic import BaseModel

from app.runtime.files import SentFile
from app.runtime.jobs import Jobs
from app.ui.region import changes
from app.ui.upload_dialog import Preview, invitation, preview_region
from app.web.replies import answered
from trendlab.engine.workspace import Workspace, is_workspace, upload_key


class FileRequest(BaseModel):
    """Without a file, it asks for the dialog that invites one."""

    file: SentFile | None = None
    #: Whether the file is said to be a workspace. One that is dropped in is recognised anyway.
    workspace: bool = False
    mounted: dict[str, str] = {}


def file_reply(asked: Any, jobs: Jobs) -> dict[str, Any]:
    request = FileRequest.model_validate(asked)
    if request.file is None:
        return {"title": "Your own data", **changes([invitation()], request.mounted)}
    return answered(partial(_read, request.file, request, jobs), "Reading a file")


def _read(sent: SentFile, request: FileRequest, jobs: Jobs) -> dict[str, Any]:
    file = sent.stored(jobs.store)
    if request.workspace or is_workspace(file.read_bytes(jobs.store)):
        return {"open": opening(Workspace.from_file(file.read_bytes(jobs.store)))}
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


def opening(workspace: Workspace) -> dict[str, Any]:
    """A saved workspace, as the browser takes it."""
    return workspace.opened().model_dump(include={"settings", "data"})
