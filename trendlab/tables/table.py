"""A table's numbers, and the same numbers as they are shown. Every format only lays these out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

import pandas as pd

from filters.errors import Note
from trendlab.settings.kinds import Setting

S = TypeVar("S")


@dataclass(frozen=True)
class Cell:
    """A heading or a figure as it is printed."""

    text: str = ""
    #: Small print under the text.
    detail: str = ""
    #: What the text means, for a tooltip.
    explanation: str = ""
    bold: bool = False
    #: Colours the text if it is bold, and otherwise the detail.
    tone: Literal["", "good", "bad"] = ""
    #: Whether the gap to the baseline could be chance, which is printed as ≈.
    by_chance: bool = False
    #: The filter that the cell names, whose marker it gets; 0 for none.
    slot: int = 0
    #: A filter that the dashboard offers to add. The text is then the button's label.
    adds: str = ""

    @classmethod
    def of(cls, content: Cell | str | int) -> Cell:
        return content if isinstance(content, Cell) else cls(str(content))

    def __str__(self) -> str:
        text = "≈ " * self.by_chance + self.text
        return f"{text} ({self.detail})" if self.detail else text


#: Its first cell is its heading.
Row = Sequence[Cell | str | int]


@dataclass(frozen=True, eq=False)
class Table:
    """`frame` is what Python, the command line and a CSV file get. The rest is for people."""

    #: What the table is, such as "Scoreboard".
    caption: str
    #: What it shows about this data, as a sentence without its full stop.
    finding: str
    #: Unrounded, with a column name for each measure. An index without a name is left out of a CSV file.
    frame: pd.DataFrame
    headers: Row
    rows: Sequence[Row]
    #: How to read it, and what it rests on.
    remarks: Sequence[str] = ()
    #: Cautions about this table, beyond the study's own.
    notes: Sequence[Note] = ()


@dataclass(frozen=True)
class NamedTable(Generic[S]):
    """A table that `Study.table` can make, of one series or of a whole file.

    `settings` are its controls in the dashboard, and its keywords.
    """

    make: Callable[[S], Table]
    settings: Callable[[S], Sequence[Setting[Any]]] = lambda study: ()
    applies: Callable[[S], bool] = lambda study: True
