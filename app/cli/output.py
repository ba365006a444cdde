"""Data goes to standard output as CSV; everything else goes to standard error."""

from __future__ import annotations

import csv
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from filters.errors import Note, Remedy
from trendlab.text.spreadsheet import spreadsheet_text

if TYPE_CHECKING:
    import pandas as pd

_SPECIAL = {
    "fill": "Use --fill, or --start and --end.",
    "series": "Use --series; `trendlab read --list` shows them all.",
    "start": "Use --start and --frequency.",
}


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


def write_table(table: pd.DataFrame, index: str = "") -> None:
    """`index` heads the index's column; without one the index is left out."""
    columns: list[Any] = [*([table.index] if index else []), *(column for _, column in table.items())]
    cells = (each.to_numpy().astype("datetime64[D]") if each.dtype.kind == "M" else each for each in columns)
    write_csv([*[index] * bool(index), *table.columns], zip(*(each.tolist() for each in cells), strict=True))


def tell_notes(notes: Iterable[Note]) -> None:
    tell(*map(worded, notes))


def worded(note: Note) -> str:
    """A note's text, then its remedy as a flag."""
    return " ".join(filter(None, [note.text, _flag(note.remedy) if note.remedy else ""]))


def _flag(remedy: Remedy) -> str:
    from trendlab.engine.keywords import KEYWORDS

    name, value = remedy.setting, remedy.value
    flag = next((each.flag for each in KEYWORDS.values() if each.key == name), f"--{name.replace('_', '-')}")
    if not name or remedy.text == "Undo":
        return ""
    if name in _SPECIAL:
        return _SPECIAL[name]
    if value is None:
        return f"Use {flag} {'|'.join(remedy.choices) if remedy.choices and name != 'sheet' else 'NAME'}."
    if value in ("", "true", "false"):
        return {"": f"Leave out {flag}.", "true": f"Use {flag}.", "false": f"Use --no-{flag[2:]}."}[value]
    return f"Use {flag} {value}."
