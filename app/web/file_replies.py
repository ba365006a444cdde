"""Answers the browser's requests about a file: a series to preview, a newer release, or a workspace."""

from __future__ import annotations

from functools import partial
from typing import Any

from pydantic import BaseModel, Field

from app.runtime.files import SentFile
from app.runtime.jobs import Jobs
from app.ui.region import changes
from app.ui.text import Node, message, remark
from app.ui.update_question import headed, series_question
from app.ui.upload_dialog import WHOLE_FILE, Preview, Use, invitation, preview_region
from app.web.replies import answered
from app.web.update_replies import offered, opened_from, read_as_before, taken
from trendlab.reading.options import RANGES
from trendlab.releases.of_series import NOTHING_NEW, pointed_ranges
from trendlab.study.workspace import Workspace, is_workspace, upload_key

_HINT = "A newer release of the series on screen updates it, and keeps every setting."


class FileRequest(BaseModel):
    """Without a file, it asks for the dialog that invites one."""

    file: SentFile | None = None
    #: Whether the file is said to be a workspace. One that is dropped in is recognised anyway.
    workspace: bool = False
    #: The workspace on screen, of whose series the file may be a newer release.
    current: dict[str, Any] | None = None
    #: Whether the file has just come. If nothing is in doubt, it then updates the workspace at once.
    fresh: bool = False
    #: Whether the user has said to update.
    accept: bool = False
    #: What the file is for, if not the series on screen.
    use: Use = ""
    #: Whether the user has asked for the cells to point at, and from which cell on.
    pointing: bool = False
    corner: str = Field("", max_length=20)
    mounted: dict[str, str] = {}


def file_reply(asked: Any, jobs: Jobs) -> dict[str, Any]:
    request = FileRequest.model_validate(asked)
    if request.file is None:
        hint = remark(_HINT) if request.current and request.current.get("data") else None
        return {"title": "Your own data", **changes([headed(invitation(), hint)], request.mounted)}
    return answered(partial(_read, request.file, request, jobs), "Reading a file")


def _read(sent: SentFile, request: FileRequest, jobs: Jobs) -> dict[str, Any]:
    file = sent.stored(jobs.store)
    if request.workspace or is_workspace(file.read_bytes(jobs.store)):
        return opened_from(file.read_bytes(jobs.store))
    current = Workspace.checked(request.current) if request.current else None
    file = read_as_before(file, current, jobs.store) if current and request.fresh else file
    preview = Preview.of(file, jobs.store)
    update = offered(preview, current, jobs.store) if current else None
    several = preview.reading is not None and len(preview.reading.series) > 1
    about = {"key": file.key, "options": file.options, "several": several}
    # New periods beyond a gap wait for the dialog, where the gap can be filled.
    plain = update and not (
        update.doubts or NOTHING_NEW in update.notes or (update.leaves_out and preview.problem)
    )
    if update and (request.accept or (request.fresh and plain)):
        return about | taken(update) | {"updated": True}
    chosen = preview.stored and {"key": upload_key(preview.stored), "data": preview.stored.model_dump()}
    if request.use in WHOLE_FILE and preview.reading:
        chosen = chosen or {"key": ""}
    cells = file.excerpt(jobs.store, request.corner) if request.pointing or preview.needs_cells else None
    title = "Check how the file was read"
    head = series_question(update) if update else _last_time(current, preview)
    return {
        "title": title,
        "chosen": chosen,
        **about,
        "cells": cells,
        **changes([headed(preview_region(preview, cells is not None, request.use), head)], request.mounted),
    }


def _last_time(current: Workspace | None, preview: Preview) -> Node:
    """Why a file that may be the next release was not simply read like the last."""
    ranges = pointed_ranges(current.data.origin) if current and current.data else ""
    if not ranges or preview.file.options.keys() & set(RANGES):
        return None
    return message(
        f"The series on screen was read at {ranges}, which do not fit this file. If this is its next "
        "release, the cells have moved: point at them again."
    )
