"""Running the dashboard on a production server."""

from __future__ import annotations

import contextlib
import logging
import socket
import sys
import threading
import webbrowser

from app.runtime.environment import Settings
from app.web.application import LARGEST_REQUEST, create_app
from app.web.hosts import admit_only, is_loopback
from filters.errors import TrendlabError
from trendlab.study.workspace import Workspace


def _bound(host: str, port: int) -> list[socket.socket]:
    """Waitress would bind with SO_REUSEADDR, under which Windows lets it share a port that is in use."""
    from waitress.adjustments import Adjustments

    with contextlib.ExitStack() as opened:
        found = [
            opened.enter_context(socket.create_server(address, family=family))
            for family, _, _, address in Adjustments(host=host, port=port).listen
        ]
        opened.pop_all()
    return found


def serve(host: str, port: int, open_browser: bool, workspace: Workspace | None = None) -> None:
    from waitress import create_server

    settings = Settings.from_environment()
    application = create_app(settings, workspace).server
    try:
        sockets = _bound(host, port)
        if not settings.hosts and all(is_loopback(each.getsockname()[0]) for each in sockets):
            admit_only(application, [host.lower()])
        server = create_server(application, sockets=sockets, threads=8, max_request_body_size=LARGEST_REQUEST)
    except (OSError, ValueError) as error:
        reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0].rstrip(".")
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
