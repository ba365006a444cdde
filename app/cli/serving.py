"""The dashboard, which is also what `trendlab` alone starts."""

from __future__ import annotations

from typing import Annotated

from typer import Argument, Context, Exit, Option

Host = Annotated[str, Option(help="The address to listen on. Others can connect only if you change it.")]
Port = Annotated[int, Option(min=0, max=65535, help="The port to listen on.")]
NoBrowser = Annotated[bool, Option("--no-browser", help="Do not open a browser.")]
_HOST, _PORT = "127.0.0.1", 8050


def serve(
    workspace: Annotated[
        str | None,
        Argument(metavar="[WORKSPACE]", help="A saved workspace to open on. Every visitor sees it."),
    ] = None,
    host: Host = _HOST,
    port: Port = _PORT,
    no_browser: NoBrowser = False,
) -> None:
    """Start the dashboard."""
    from app.web.listening import serve as start
    from trendlab.reading.sources import content_of
    from trendlab.study.workspace import Workspace

    start(host, port, not no_browser, Workspace.from_file(content_of(workspace)[0]) if workspace else None)


def default(
    context: Context,
    host: Host = _HOST,
    port: Port = _PORT,
    no_browser: NoBrowser = False,
    version: Annotated[bool, Option("--version", help="Show the version and exit.")] = False,
) -> None:
    """See what a trend filter would have said at the time. With no command, starts the dashboard."""
    if version:
        from importlib.metadata import version as installed

        print(f"trendlab {installed('trendlab')}")
        raise Exit
    if context.invoked_subcommand is None:
        serve(None, host, port, no_browser)
    elif context.invoked_subcommand == "serve":
        context.default_map = {"serve": {"host": host, "port": port, "no_browser": no_browser}}
