"""The page's requests to the server. The twin of `assets/channels.js`; not a public interface.

They are plain routes because a Dash callback adds a pass of the renderer each way, and tells the page
nothing when its request fails.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flask import Flask, Response, abort, request
from pydantic import BaseModel, Field, ValidationError

from app.runtime.jobs import Jobs
from app.web.drawing import drawing, encoded, film
from app.web.export_replies import exported
from app.web.file_replies import file_reply
from app.web.many_replies import many_reply
from app.web.reference_replies import reference_reply
from app.web.request import Request
from app.web.settings_replies import moved
from app.web.tool_replies import tool_reply

CHANNELS_PATH = "_trendlab/"
_MALFORMED = "This is not a request that the dashboard makes. Reload the page."


class _Poll(BaseModel):
    jobs: list[str] = Field(max_length=100)


_HANDLERS: dict[str, Callable[[Any, Jobs], object]] = {
    "draw": lambda asked, jobs: drawing(Request.model_validate(asked), jobs),
    "film": lambda asked, jobs: film(Request.model_validate(asked), jobs),
    "poll": lambda asked, jobs: {
        "progress": {key: jobs.progress(key) for key in _Poll.model_validate(asked).jobs}
    },
    "export": exported,
    "file": file_reply,
    "many": many_reply,
    "reference": reference_reply,
    # Its name in release 1.1, whose routes stay.
    "outside": reference_reply,
    "move": lambda asked, _: moved(asked),
    "tool": tool_reply,
}


def add_channels(server: Flask, prefix: str, jobs: Jobs) -> None:
    def answer(channel: str) -> Response:
        handler = _HANDLERS.get(channel) or abort(404)
        try:
            # Only JSON is taken, which another site's page cannot send without this server's consent.
            return Response(encoded(handler(request.get_json(), jobs)), mimetype="application/json")
        except (ValidationError, RecursionError):
            abort(400, _MALFORMED)

    server.add_url_rule(f"{prefix}{CHANNELS_PATH}<channel>", view_func=answer, methods=["POST"])
    # Dash's own route has no callback to run, and would answer every request with a server error.
    server.view_functions[f"{prefix}_dash-update-component"] = lambda: abort(400, _MALFORMED)
