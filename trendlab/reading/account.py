"""Where each number of a sheet went: into a series, a date or a label, or nowhere, and why."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from filters.errors import Note
from filters.series import Bools, Ints
from trendlab.reading.grid import NUMBER, Codes, Grid
from trendlab.reading.options import Fate, Mark, quoted
from trendlab.reading.ranges import column_name
from trendlab.text.words import counted

_SHOWN_ROWS, _SHOWN_COLUMNS, _SHOWN_LETTERS = 24, 12, 60
_MOST_PLACES = 3
_FATES = list(Fate)
_VALUE = _FATES.index(Fate.VALUE)
_READ = (Fate.VALUE, Fate.DATE, Fate.LABEL)


@dataclass(frozen=True)
class LeftOut:
    fate: Fate
    count: int
    place: str


@dataclass(frozen=True)
class Account:
    """`values`, `dates`, `labels` and the counts in `left_out` add up to the sheet's numbers."""

    sheet: str
    values: int
    dates: int
    labels: int
    left_out: tuple[LeftOut, ...]
    #: An excerpt of the sheet, with its corners and some of each kind of cell left out. Lines count from 0.
    rows: list[int]
    columns: list[int]
    cells: list[list[tuple[str, Fate]]]

    @classmethod
    def of(cls, sheet: str, grid: Grid, fates: Codes) -> Account:
        """A number that no step of the reading claimed is left out too, so none can go unmentioned."""
        numbers = (grid.kinds == NUMBER)[grid.cells]
        counts = dict(zip(_FATES, np.bincount(fates[numbers], minlength=len(_FATES)).tolist(), strict=True))
        left, corners = [], []
        for fate in _FATES:
            if counts[fate] and fate not in _READ:
                where = numbers & (fates == _FATES.index(fate))
                left.append(LeftOut(fate, counts[fate], _place(grid, where, fates)))
                corners.append(divmod(int(where.argmax()), where.shape[1]))
        read = fates == _VALUE
        rows, columns = (
            _shown(grid.cells.any(axis=1 - side), read.any(axis=1 - side), [at[side] for at in corners], most)
            for side, most in enumerate((_SHOWN_ROWS, _SHOWN_COLUMNS))
        )

        def cell(row: int, column: int) -> tuple[str, Fate]:
            fate = _FATES[fates[row, column]]
            return grid.text(row, column)[:_SHOWN_LETTERS], (
                fate if fate in _READ or numbers[row, column] else Fate.TEXT
            )

        cells = [[cell(row, column) for column in columns] for row in rows]
        values, dates, labels = (counts[fate] for fate in _READ)
        return cls(sheet, values, dates, labels, tuple(left), rows, columns, cells)

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> Account:
        """From the JSON of `dataclasses.asdict`."""
        left = tuple(LeftOut(Fate(each["fate"]), each["count"], each["place"]) for each in stored["left_out"])
        cells = [[(text, Fate(fate)) for text, fate in row] for row in stored["cells"]]
        fields: dict[str, Any] = {"left_out": left, "cells": cells}
        return cls(**stored | fields)


def fates_of(grid: Grid, marks: Iterable[Mark]) -> Codes:
    """What became of each cell, as a position in `Fate`."""
    fates = np.zeros(grid.cells.shape, np.int8)
    for mark in sorted(marks, key=lambda mark: (mark.fate is Fate.VALUE, mark.fate is not Fate.UNUSED)):
        (fates.T if mark.turned else fates)[mark.rows, mark.columns] = _FATES.index(mark.fate)
    fates[grid.cells == 0] = 0
    return fates


def left_out_notes(accounts: list[Account], several_sheets: bool) -> list[Note]:
    """A note for each reason, however many sheets it arose in."""
    notes = []
    for fate in _FATES:
        found = [(each.sheet, left) for each in accounts for left in each.left_out if left.fate is fate]
        if not found or fate is Fate.NOT_POINTED:
            continue
        sheet, first = found[0]
        place = f"sheet {quoted([sheet])}, {first.place}" if several_sheets else first.place
        place += f"; and in {quoted(name for name, _ in found[1:])}" if found[1:] else ""
        count = sum(left.count for _, left in found)
        notes.append(Note("left-out", f"Left out {counted(count, 'number')} {fate.value}: {place}."))
    return notes


def _runs(lines: Ints) -> list[Ints]:
    return np.split(lines, np.flatnonzero(np.diff(lines) > 1) + 1)


def _place(grid: Grid, where: Bools, fates: Codes) -> str:
    """Blocks of whole rows or of whole columns, whichever are fewer, each with the text that heads it."""
    rows, columns = (_runs(np.flatnonzero(where.any(axis=side))) for side in (1, 0))
    by_rows = sum(map(len, rows)) <= sum(map(len, columns)) or 1 < len(rows) == where.sum() <= _MOST_PLACES
    by_rows |= len(rows) <= _MOST_PLACES and not (fates[where.any(axis=1)] == _VALUE).any()
    runs, places = rows if by_rows else columns, []
    for run in runs[:_MOST_PLACES]:
        across = np.flatnonzero((where if by_rows else where.T)[run].any(axis=0))
        down, along = (run, across) if by_rows else (across, run)
        top, left = int(down[0]), int(along[0])
        words = f"row {top + 1}" if len(down) == 1 else f"rows {top + 1} to {down[-1] + 1}"
        words += f", column{'s' * (len(along) > 1)} {column_name(left)}"
        words += f" to {column_name(int(along[-1]))}" * (len(along) > 1)
        before = np.s_[top, :left] if by_rows else np.s_[:top, left]
        heads = grid.cells[before][(fates[before] != _VALUE) & (grid.cells[before] > 0)]
        places.append(
            words + (f" ({quoted([grid.texts[heads[0 if by_rows else -1]]])})" if heads.size else "")
        )
    more = len(runs) - _MOST_PLACES
    return "; ".join(places) + (f"; and {counted(more, 'more place')}" if more > 0 else "")


def _shown(used: Any, read: Any, wanted: list[int], most: int) -> list[int]:
    """The lines where something was left out, where the values begin and end, and the headings."""
    lines, values = np.flatnonzero(used).tolist(), np.flatnonzero(read).tolist()
    heads = [line for line in lines[:2000] if values and line < values[0]]
    order = [*values[:2], *heads[-2:], *values[-1:], *lines[:1], *wanted, *values[-2:], *values[:4]]
    order += [*heads[-6:], *lines[-2:]] + (lines if len(lines) <= most else [])
    return sorted(list(dict.fromkeys(order))[:most])
