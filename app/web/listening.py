"""Running the dashboard on a production server."""

from __future__ import annotations

import contextlib
import logging
import sys
import threading
import webbrowser

from app.runtime.environment import Settings
from app.web.application import LARGEST_REQUEST, create_app
from filters.errors import TrendlabError
from trendlab.engine.workspace import Workspace


def serve(host: str, port: int, open_browser: bool, workspace: Workspace | None = None) -> None:
    from waitress import create_server

    settings = Settings.from_environment()
    application = create_app(settings, workspace).server
    try:
        server = create_server(
            application, host=host, port=port, threads=8, max_request_body_size=LARGEST_REQUEST
        )
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error).rstrip(".")
        raise TrendlabError(
            f"Cannot listen on {host}:{port}: {reason}. Choose another --port or --host.", "system"
        ) from None
    # A page load asks for more files at once than there are threads; that queue is no cause for a warning.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    shown = "127.0.0.1" if host == "0.0.0.0" else f"[{host}]" if ":" in host else host
    address = f"http://{shown}:{getattr(server, 'effective_port', port)}{settings.prefix}"
    print(f"Trendlab is at {address} (Ctrl+C stops it)", file=sys.stderr, flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        server.run()
