"""What the browser sends with each request for a drawing or an export."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, Field

from app.runtime.analysis import ServerAnalysis
from app.runtime.files import HeldFile, SentFile
from app.runtime.jobs import Jobs
from trendlab.study.workspace import Workspace


class Request(BaseModel):
    serial: int = Field(0, ge=0, lt=2**53)
    workspace: dict[str, Any]
    width: int = Field(1100, ge=0, le=20_000)
    #: The signature of each region that the browser shows.
    mounted: dict[str, str] = {}
    #: The panels whose charts are wanted at once; the others may follow in a second drawing. None for all.
    sight: list[str] | None = None
    #: The jobs that the previous drawing was waiting for.
    jobs: list[str] = []
    #: The names of the uploaded series that the browser holds.
    uploads: dict[str, str] = {}
    #: The file of many series that the browser holds.
    file: SentFile | None = None

    def study(self, jobs: Jobs) -> ServerAnalysis:
        study = ServerAnalysis(Workspace.checked(self.workspace), jobs, self.width)
        study.held = HeldFile(self.file.stored(jobs.store)) if self.file else None
        study.uploads = self.uploads
        return study
