"""A sheet's cells. Each distinct text is stored and parsed once; the sheet itself is a matrix of codes."""

from __future__ import annotations

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, count
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from filters.series import Bools, Floats, Ints
from trendlab.reading.limits import LONGEST_TEXT, MOST_CELLS, check_count
from trendlab.reading.numbers import both_values, is_missing_mark
from trendlab.reading.workbook_process import TYPED

Codes: TypeAlias = NDArray[Any]
Separator: TypeAlias = Literal["comma", "semicolon", "tab", "bar", "space", "none"]
BLANK, MISSING, NUMBER, TEXT = range(4)
#: No more cells than this in a column may be strays.
FEW = 3
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\u200b-\u200f\u202a-\u202e\ufeff\ud800-\udfff]")


@dataclass(frozen=True, eq=False)
class Grid:
    """`cells` index `texts`, `kinds`, `point`, `comma` and `typed`. Code 0 is the empty cell."""

    cells: Codes
    texts: list[str]
    kinds: NDArray[np.int8]
    point: Floats
    """Values if the decimal mark is a point."""
    comma: Floats
    typed: Bools
    """Numbers that a spreadsheet stored as numbers."""
    widths: Ints
    """How many cells each row had in the file."""
    separator: Separator | None
    turned: bool = False
    stated: Mapping[str, str] = field(default_factory=dict)
    """The reading options that the file's own format settles."""

    @classmethod
    def from_rows(cls, rows: Iterable[list[str]], separator: Separator | None = None) -> Grid:
        codes: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
        flat, lengths, widest = array("i"), array("i"), 1
        for row in rows:
            lengths.append(len(row))
            if len(row) > widest or not len(lengths) % 256:
                widest = max(widest, len(row))
                check_count(widest * len(lengths), MOST_CELLS, "cells")
            flat.extend(map(codes.__getitem__, row))
        widths = np.array(lengths, dtype=np.intp)
        cells = np.zeros((len(widths), widest), dtype=np.int32)
        cells[np.arange(widest) < widths[:, None]] = np.frombuffer(flat, dtype=np.intc)
        raw = list(codes)
        codes.clear()
        typed = np.array([separator is None and text.startswith(TYPED) for text in raw])
        texts = [text if text.isprintable() and " " not in text else clean(text) for text in raw]
        texts = [text[:LONGEST_TEXT] for text in texts]
        values = np.fromiter(chain.from_iterable(map(both_values, texts)), np.float64, 2 * len(texts))
        point, comma = values[::2], np.where(typed, values[::2], values[1::2])
        kinds = np.full(len(texts), NUMBER, dtype=np.int8)
        for code in np.flatnonzero(np.isnan(point) & np.isnan(comma)).tolist():
            kinds[code] = BLANK if not texts[code] else MISSING if is_missing_mark(texts[code]) else TEXT
        cells[(kinds == BLANK)[cells]] = 0
        return cls(cells, texts, kinds, point, comma, typed, widths, separator)

    def turn(self) -> Grid:
        """Rows as columns, so that one set of rules serves dates that run either way."""
        return replace(self, cells=self.cells.T, turned=not self.turned)

    def with_texts(self, texts: list[str], cells: Codes) -> Grid:
        """Other cells, whose codes may run on into further texts."""
        more = len(texts)
        return replace(
            self,
            cells=cells,
            texts=self.texts + texts,
            kinds=np.append(self.kinds, np.full(more, TEXT, np.int8)),
            point=np.append(self.point, np.full(more, np.nan)),
            comma=np.append(self.comma, np.full(more, np.nan)),
            typed=np.append(self.typed, np.zeros(more, np.bool_)),
        )

    def text(self, row: int, column: int) -> str:
        return self.texts[int(self.cells[row, column])]

    def texts_of(self, codes: Codes) -> list[str]:
        return [self.texts[code] for code in codes.tolist()]

    @cached_property
    def figures(self) -> Bools:
        """Numbers and marks for missing ones, except in columns that hold just a few strays."""
        found = np.isin(self.kinds, (NUMBER, MISSING))[self.cells]
        counts = found.sum(axis=0)
        return np.asarray(found & (counts > min(FEW, counts.max(initial=0) / 3)))

    @cached_property
    def figures_by_row(self) -> Ints:
        return np.asarray(self.figures.sum(axis=1))

    @cached_property
    def dashes(self) -> Bools:
        """Which texts are a lone dash, which some publishers write for zero."""
        found = self.kinds == MISSING
        found[found] = [self.texts[code] in "-–—−" for code in np.flatnonzero(found)]
        return np.asarray(found)

    def count_numbers(self) -> int:
        return int((self.kinds == NUMBER)[self.cells].sum())

    def place(self, row: int) -> str:
        """A row as the user sees it in the file."""
        return f"{'column' if self.turned else 'row'} {row + 1}"


def carried(present: Bools) -> Ints:
    """For each position, the last one up to it that is present; -1 before the first."""
    return np.maximum.accumulate(np.where(present, np.arange(len(present)), -1))


def clean(text: str) -> str:
    """One line without control characters, which could rewrite a terminal or hide in a name."""
    return " ".join(_INVISIBLE.sub("", " ".join(text.split())).split())
