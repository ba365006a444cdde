"""The Dash application. Its callbacks run in the browser, which holds all the state."""

from __future__ import annotations

import mimetypes
from pathlib import Path
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input
from flask import Response

from app.pages import views
from app.runtime.cache import Store
from app.runtime.environment import Settings
from app.runtime.jobs import Jobs
from app.ui.shell import shell
from app.web.channels import CHANNELS_PATH, add_channels
from app.web.hosts import admit_only
from app.web.update_replies import opening
from trendlab.study.workspace import Workspace

#: A 50 MB file in base64, with room for the settings beside it.
LARGEST_REQUEST = 80 << 20

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%css%}<link rel="icon" href="{icon}"></head>
<body>{%app_entry%}<footer hidden>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""
# The browser itself refuses anything from another host.
_POLICY = (
    "default-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; "
    "script-src 'self' 'unsafe-inline'; object-src 'none'; base-uri 'none'"
)
# Python takes these from Windows' registry, where a wrong one would leave the page blank.
_FILE_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".woff2": "font/woff2"}


def assets_folder() -> Path:
    """Inside the package once installed, beside it in a checkout."""
    installed = Path(__file__).parents[1] / "assets"
    return installed if installed.is_dir() else installed.parents[1] / "assets"


def create_app(settings: Settings | None = None, workspace: Workspace | None = None) -> Dash:
    settings = settings or Settings.from_environment()
    for ending, kind in _FILE_TYPES.items():
        mimetypes.add_type(kind, ending)
    app = Dash(
        __name__,
        title="Trendlab",
        update_title=None,
        assets_folder=str(assets_folder()),
        index_string=_PAGE.replace("{icon}", f"{settings.prefix}assets/icons/logo.svg"),
        url_base_pathname=settings.prefix,
        suppress_callback_exceptions=True,
        health_endpoint="health",
        add_log_handler=False,
    )
    app.layout = shell(
        views().values(), settings.prefix + CHANNELS_PATH, opening(workspace) if workspace else None
    )
    app.server.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    if settings.prefix != "/":
        # A container's health check need not know the prefix.
        app.server.add_url_rule("/health", view_func=app.serve_health)
    if settings.hosts:
        admit_only(app.server, settings.hosts)
    app.server.after_request(_with_safety_headers)
    add_channels(app.server, settings.prefix, Jobs(Store(app.server, settings)))
    _connect(app)
    return app


def _connect(app: Dash) -> None:
    controls = Input({"type": "control", "key": ALL, "role": ALL}, "value")
    _in_browser(app, "edited", controls, Input({"type": "switch", "key": ALL, "role": ALL}, "checked"))
    _in_browser(app, "clicked", Input({"type": "chart", "id": ALL}, "clickData"))
    _in_browser(app, "start", Input("opening", "data"), at_start=True)


def _in_browser(app: Dash, function: str, *inputs: Input, at_start: bool = False) -> None:
    register: Any = app.clientside_callback
    register(ClientsideFunction("trendlab", function), *inputs, prevent_initial_call=not at_start)


def _with_safety_headers(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    return response
