"""Refuses requests under another host's name, by which a web page could read the data (DNS rebinding)."""

from __future__ import annotations

import ipaddress
from collections.abc import Collection
from urllib.parse import urlsplit

from flask import Flask, Response, request

_REFUSAL = (
    "Trendlab does not answer under this host name. Open the address that it printed, or add the name to "
    "TRENDLAB_HOSTS.\n"
)


def admit_only(server: Flask, names: Collection[str]) -> None:
    """Admits these names, and those that can only mean this computer. "*" admits any."""

    def check() -> Response | None:
        name = _name(request.headers.get("Host", "localhost"))
        return None if name in names or is_loopback(name) else Response(_REFUSAL, 400, mimetype="text/plain")

    if "*" not in names:
        # Ahead of Dash's own first steps.
        server.before_request_funcs.setdefault(None, []).insert(0, check)


def is_loopback(name: str) -> bool:
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name == "localhost"


def _name(header: str) -> str:
    try:
        parts = urlsplit(f"//{header}")
    except ValueError:
        return ""
    return (parts.hostname or "").removesuffix(".") if parts.netloc == header and "@" not in header else ""
