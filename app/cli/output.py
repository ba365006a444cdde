"""Data goes to standard output as CSV; everything else goes to standard error."""

from __future__ import annotations

import contextlib
import csv
import errno
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from filters.errors import Note, Remedy
from trendlab.settings.kinds import Modes
from trendlab.text.spreadsheet import spreadsheet_text

if TYPE_CHECKING:
    import pandas as pd

_SPECIAL = {
    "fill": "Use --fill, or --start and --end.",
    "series": "Use --series; `trendlab read --list` shows them all.",
    "dates": "Use --dates, --values and --names; `trendlab read --cells` shows the cells.",
    "values": "Use --values, such as C5:F.",
    "names": "Use --names, such as C4:F4.",
    "date_format": "Use --dates or --date-format; `trendlab read --cells` shows the cells.",
    "start": "Use --start and --frequency.",
}


def write_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Numbers in full precision, NaN as a blank, and text that no spreadsheet will run."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    with until_closed():
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)
        sys.stdout.flush()


@contextlib.contextmanager
def until_closed() -> Iterator[None]:
    """Ends the program once standard output takes no more: quietly if a reader such as `head` has enough."""
    try:
        yield
    except OSError as error:
        # Windows calls a closed pipe an invalid argument.
        closed = error.errno in (errno.EPIPE, errno.EINVAL)
        if error.filename is not None or not (
            closed or error.errno in (errno.ENOSPC, errno.EFBIG, errno.EIO)
        ):
            raise
        # Python would meet the same fault again when it flushes on exit.
        with contextlib.suppress(OSError, ValueError, AttributeError):
            descriptor = sys.stdout.fileno()
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        if not closed:
            tell(f"The output cannot be written. {error.strerror}. Make room, or send it elsewhere.")
        sys.exit(0 if closed else 2)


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
    write_frame(table.rename_axis(index or None))


def write_frame(frame: pd.DataFrame) -> None:
    """With its index, if that has a name."""
    from trendlab.text.csv_rows import csv_rows

    rows = csv_rows(frame)
    write_csv(next(rows), rows)


def tell_notes(notes: Iterable[Note]) -> None:
    tell(*map(worded, notes))


def worded(note: Note) -> str:
    """A note's text, then its remedy as a flag."""
    return " ".join(filter(None, [note.text, _flag(note.remedy) if note.remedy else ""]))


def _flag(remedy: Remedy) -> str:
    from trendlab.study.keywords import KEYWORDS

    name, value = remedy.setting, remedy.value
    setting = next((each for each in KEYWORDS.values() if each.key == name), None)
    flag = setting.flag if setting else f"--{name.replace('_', '-')}"
    if not name or remedy.text == "Undo":
        return ""
    if name in _SPECIAL:
        return _SPECIAL[name]
    if isinstance(setting, Modes):
        return (
            f"Use {setting.flag_for(value)}."
            if value
            else f"Leave out {' and '.join(map(setting.flag_for, setting.helps))}."
        )
    if value is None:
        return f"Use {flag} {'|'.join(remedy.choices) if remedy.choices and name != 'sheet' else 'NAME'}."
    if value in ("", "true", "false"):
        return {"": f"Leave out {flag}.", "true": f"Use {flag}.", "false": f"Use --no-{flag[2:]}."}[value]
    return f"Use {flag} {value!r}." if " " in value else f"Use {flag} {value}."
