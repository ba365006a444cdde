"""What a methods note holds, whatever its format."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal, TypeAlias

import pandas as pd

from trendlab.figures.style import Chart
from trendlab.tables.table import Cell, Table
from trendlab.text.words import NOTHING


@dataclass(frozen=True)
class Prose:
    text: str
    kind: Literal["plain", "caution", "command"] = "plain"


@dataclass(frozen=True, eq=False)
class Figure:
    #: As `Study.plot` takes it.
    name: str
    caption: str
    chart: Chart
    #: How to read it.
    help: str = ""
    number: int = 0

    @property
    def label(self) -> str:
        return f"Figure {self.number}"

    @property
    def finding(self) -> str:
        return self.chart.title

    @property
    def remarks(self) -> list[str]:
        return [*filter(None, [self.help]), *self.chart.remarks]


@dataclass(frozen=True, eq=False)
class Listing:
    """A table in the note."""

    #: As `Study.table` takes it; empty for a table of words.
    name: str
    table: Table
    number: int = 0

    @classmethod
    def of_words(cls, caption: str, headers: Sequence[str], rows: Sequence[Sequence[Cell | str]]) -> Listing:
        frame = pd.DataFrame([list(map(str, row)) for row in rows], columns=list(headers))
        return cls("", Table(caption, "", frame, headers, rows))

    @property
    def label(self) -> str:
        return f"Table {self.number}"

    @property
    def caption(self) -> str:
        return self.table.caption

    @property
    def finding(self) -> str:
        return self.table.finding

    @property
    def remarks(self) -> list[str]:
        return list(self.table.remarks)

    @property
    def is_wordy(self) -> bool:
        """Whether its cells are sentences, which are set from the left."""
        return self.name in ("", "failures")

    @property
    def cells(self) -> list[list[Cell]]:
        """The headings and then the rows, without any column that is blank throughout or has a button."""
        rows = [list(map(Cell.of, row)) for row in (self.table.headers, *self.table.rows)]
        used = [
            len(rows) == 1 or any(cell.text != NOTHING for cell in part[1:])
            for part in zip(*rows, strict=True)
        ]
        return [
            [Cell("Yes") if cell.adds else cell for at, cell in enumerate(row) if used[at] or not at]
            for row in rows
        ]


Part: TypeAlias = Prose | Figure | Listing


@dataclass(frozen=True, eq=False)
class Section:
    title: str
    parts: Sequence[Part]


@dataclass(frozen=True, eq=False)
class Document:
    title: str
    #: What was compared, on what.
    subject: str
    #: The user's own.
    paragraph: str
    #: The opening page: a finding, and then questions with their answers.
    headline: str
    answers: Sequence[tuple[str, str]]
    sections: Sequence[Section]

    def exhibits(self) -> Iterator[Figure | Listing]:
        return (part for each in self.sections for part in each.parts if not isinstance(part, Prose))


def numbered(sections: Iterable[Section]) -> list[Section]:
    """Those that have any content, with figures and tables each counted from 1."""
    counts = {Figure: count(1), Listing: count(1)}
    return [
        Section(
            f"{number}. {section.title}",
            [
                part if isinstance(part, Prose) else replace(part, number=next(counts[type(part)]))
                for part in section.parts
            ],
        )
        for number, section in enumerate((each for each in sections if each.parts), 1)
    ]
