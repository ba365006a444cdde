"""Answers a change that moves settings about. The twin of `assets/scripts/moves.js`."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, Field

from trendlab.settings import per_series as own
from trendlab.study.switching import changed, opened


class _FileSeries(BaseModel):
    frequency: str
    name: str
    #: Whether its file is another than the one that the browser held before.
    fresh: bool


class _MoveRequest(BaseModel):
    settings: dict[str, str] = Field(max_length=20_000)
    changes: dict[str, str | None] = Field(max_length=20_000)
    #: Whether the browser holds a file of many series.
    held: bool = False
    #: Given where the series that is chosen is one of that file's.
    member: _FileSeries | None = None


def moved(asked: Any) -> dict[str, Any]:
    request = _MoveRequest.model_validate(asked)
    settings, member = request.settings, request.member
    if member and (series := request.changes.get("series")):
        place, view = {own.OWNER: own.identity(member.frequency, member.name[:1000])}, settings.get("view")
        settings = opened(
            settings, series, "trend" if view in (None, own.MANY) else view, place, member.fresh
        )
    return {"settings": changed(settings, request.changes, request.held)}
