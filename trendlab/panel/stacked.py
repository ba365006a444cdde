"""One table for every series of a file, one under another. A series that fails becomes a note."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

import pandas as pd

from filters.errors import Note, TrendlabError
from trendlab.panel.loop import about
from trendlab.panel.whole_file import WholeFile
from trendlab.reading.options import quoted
from trendlab.study.analysis import Analysis
from trendlab.study.notes import notes_of
from trendlab.study.results import Results

T = TypeVar("T")
RUN_COLUMNS = ("series", "date", "value", "estimate")


def tables(
    whole: WholeFile, compute: Callable[[Analysis], T], tell: Callable[[Note], None] | None = None
) -> Iterator[tuple[str, T]]:
    """Each series' name and table, one at a time. If none has a table, that is a refusal."""
    made, refusal = 0, None
    for found, result in whole.each(lambda study: (compute(study), notes_of(study) if tell else [])):
        if isinstance(result, TrendlabError):
            refusal, told = refusal or about(found, result), [about(found, result).note]
        else:
            told = [replace(note, text=f"{quoted([found.name])}: {note.text}") for note in result[1]]
        if tell:
            for note in told:
                tell(note)
        if not isinstance(result, TrendlabError):
            made += 1
            yield found.name, result[0]
    if refusal and not made:
        raise refusal.led_by("No series could be used.")


def notes(whole: WholeFile) -> list[Note]:
    """Of every series, under its name."""
    found: list[Note] = []
    with contextlib.suppress(TrendlabError):
        list(tables(whole, lambda study: None, found.append))
    return found


def rows(named: Iterator[tuple[str, pd.DataFrame]]) -> Iterator[tuple[object, ...]]:
    """The name, the date and the table's columns."""
    for name, table in named:
        dates = table.index.to_numpy().astype("datetime64[D]").tolist()
        for date, values in zip(dates, table.to_numpy().tolist(), strict=True):
            yield name, date, *values


def run_table(study: Analysis, first: bool = False) -> pd.DataFrame:
    return Results(study).run(first, whole=True)
