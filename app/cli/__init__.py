"""The `trendlab` command. Modules here import the numerics inside their commands, so `--help` is quick."""

from __future__ import annotations

import atexit
import gc
import io
import sys
from collections.abc import Callable, Sequence

import typer

from app.cli import (
    batch,
    catalogue,
    decomposition,
    economics,
    evaluation,
    filtering,
    odds,
    publish,
    reading,
    report,
    serving,
    sweeping,
    table,
    update,
)
from app.cli.options import PlainCommand, expanded
from app.cli.output import tell_notes, until_closed
from filters.errors import TrendlabError

_COMMANDS: list[Callable[..., None]] = [
    serving.serve,
    catalogue.methods,
    catalogue.examples,
    reading.read,
    decomposition.decompose,
    filtering.weights,
    filtering.run,
    filtering.vintages,
    filtering.turns,
    filtering.trumpet,
    odds.odds,
    evaluation.cutoffs,
    evaluation.compare,
    sweeping.sweep,
    evaluation.advise,
    economics.reliability,
    economics.phases,
    economics.lead,
    economics.leads,
    table.table,
    update.update,
    report.report,
    publish.publish,
    batch.batch,
]


def _program(first: Sequence[str]) -> typer.Typer:
    """Only the command that is named `first`, if one is: building every command's flags slows the start."""
    program = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    program.callback(invoke_without_command=True)(serving.default)
    for command in [each for each in _COMMANDS if each.__name__ in first] or _COMMANDS:
        program.command(cls=PlainCommand)(expanded(command))
    return program


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit: 0 for success, 2 for a refusal."""
    # Python's last search for garbage takes a tenth of a short command's time, to no purpose.
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # CSV and notes are UTF-8 everywhere, whatever the system's code page.
            stream.reconfigure(encoding="utf-8", errors="replace")
    with until_closed():
        try:
            given = sys.argv[1:] if arguments is None else arguments
            _program(given[:1])(args=arguments, prog_name="trendlab")
        except TrendlabError as error:
            tell_notes([error.note])
            sys.exit(2)
        finally:
            sys.stdout.flush()
