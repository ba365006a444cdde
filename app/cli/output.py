"""Data goes to standard output as CSV; everything else goes to standard error."""

from __future__ import annotations

import csv
import sys
from collections.abc import Iterable, Sequence

from trendlab.text.spreadsheet import spreadsheet_text


def write_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Numbers in full precision, NaN as a blank, and text that no spreadsheet will run."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    try:
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants.
        sys.exit(0)


def _cell(value: object) -> object:
    if isinstance(value, float):
        return float(value) if value == value else ""
    return spreadsheet_text(value) if isinstance(value, str) else value


def tell(*messages: str) -> None:
    """Notes or a refusal. They may quote a file, so control characters do not reach the terminal."""
    for message in messages:
        print("".join(each if each.isprintable() else " " for each in message), file=sys.stderr)


def refusal(error: ValueError) -> str:
    """The message, and the flag that answers it if there is one."""
    from trendlab.reading import AmbiguityError, GapError

    if isinstance(error, GapError):
        return f"{error} Use --fill, or --start and --end."
    if not isinstance(error, AmbiguityError):
        return str(error)
    if error.option == "series":
        return f"{error} Use --series; `trendlab read --list` shows them all."
    if error.option == "start":
        return f"{error} Use --start and --frequency."
    choices = "|".join(error.choices) if error.option != "sheet" else "NAME"
    return f"{error} Use --{error.option.replace('_', '-')} {choices}."
