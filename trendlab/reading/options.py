"""The guesses that a user can correct, and the record of those made."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from filters.errors import Note, Remedy, TrendlabError
from filters.series import Frequency
from trendlab.reading.grid import Grid
from trendlab.reading.grid import Separator as Separator

DecimalMark: TypeAlias = Literal["point", "comma"]
DateOrder: TypeAlias = Literal["dmy", "mdy", "ymd"]
Layout: TypeAlias = Literal["dates-down", "dates-across", "undated"]

#: The options that name cells.
RANGES = ("dates", "values", "names")
POINT = Remedy("Point at the cells", "dates")
_MOST_NOTES = 30


class ReadOptions(BaseModel):
    """How to read a file. None leaves the choice to the reader."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    sheet: str | None = Field(
        None, title="Sheet", description="Read only this sheet, or this file of a zip.", max_length=500
    )
    encoding: str | None = Field(
        None, title="Encoding", description="Character set, such as utf-8, cp1252 or cp932.", max_length=40
    )
    separator: Separator | None = Field(None, title="Separator", description="What divides the cells.")
    decimal: DecimalMark | None = Field(
        None, title="Decimal mark", description="Point for 1,234.5; comma for 1.234,5."
    )
    date_order: DateOrder | None = Field(
        None, title="Date order", description="Order of day, month and year in dates such as 01/02/2020."
    )
    frequency: Frequency | None = Field(
        None,
        title="Frequency",
        description="Monthly, quarterly, annual, weekly, daily, half-yearly and so on.",
    )
    start: str | None = Field(
        None,
        title="First period",
        description="For numbers without dates: 2020, 2020-Q2, 2020-04 or 2020-04-15.",
        max_length=40,
    )
    layout: Layout | None = Field(
        None, title="Layout", description="Whether dates run down a column, run across a row, or are absent."
    )
    vintages: bool | None = Field(
        None, title="Published vintages", description="Whether the table holds releases of one series."
    )
    year_start: int | None = Field(
        None, title="First month of the year", description="For fiscal years: 4 for April.", ge=1, le=12
    )
    fiscal_year: Literal["start", "end"] | None = Field(
        None, title="Fiscal year named after its", description="Whether FY2020 starts or ends in 2020."
    )
    dash: Literal["zero", "missing"] | None = Field(
        None, title="A dash means", description="What a cell that holds only a dash stands for."
    )
    nines: Literal["missing", "figure"] | None = Field(
        None, title="Nines such as -999 mean", description="What -99.9, -999, 9999 and the like stand for."
    )
    skip_undated: bool | None = Field(
        None, title="Skip undated rows", description="Leave out rows without a date, however many they are."
    )
    dates: str | None = Field(
        None, title="Dates", description="The cells of the dates, such as A5:A or C4:4.", max_length=200
    )
    values: str | None = Field(
        None, title="Values", description="The cells of the values, such as C5:F.", max_length=200
    )
    names: str | None = Field(
        None, title="Names", description="The cells of the series' names, such as C4:F4.", max_length=200
    )
    date_format: str | None = Field(
        None,
        title="Pattern of the dates",
        description="For odd dates, such as M%Y%m: %Y is the year, %m the month, %q the quarter, %d the day.",
        max_length=60,
    )

    @property
    def points(self) -> bool:
        """Whether the user has pointed at cells."""
        return bool(self.dates or self.values or self.names)

    @classmethod
    def build(cls, values: dict[str, Any]) -> ReadOptions:
        """Options from a form or a command line, with a plain refusal. Blank text means "guess"."""
        try:
            return cls.model_validate(
                {name: None if value == "" else value for name, value in values.items()}
            )
        except ValidationError as error:
            problem = error.errors()[0]
            name, given = str(problem["loc"][0]), quoted([str(problem["input"])])
            if name not in cls.model_fields:
                text = f"There is no option {quoted([name])}. Choose from {', '.join(cls.model_fields)}."
            else:
                text = f"The option {name} must be {cls._accepts(name)}, not {given}."
            raise TrendlabError(text, "bad-option") from None

    @classmethod
    def from_words(cls, text: str) -> ReadOptions:
        """Options in one line, such as "sheet=Table 2 dates=A5:A values=C5:C"."""
        first, *parts = re.split(r"(?:^|\s+)([a-z][a-z_-]*)=", text.strip())
        if first:
            raise TrendlabError(
                f"{quoted([first])} names no option. Write them as dates=A5:A values=C5:C.", "bad-option"
            )
        return cls.build(
            {name.replace("-", "_"): value for name, value in zip(parts[::2], parts[1::2], strict=True)}
        )

    @classmethod
    def _accepts(cls, name: str) -> str:
        kind = cls.model_json_schema()["properties"][name]["anyOf"][0]
        if "enum" in kind:
            return f"{', '.join(kind['enum'][:-1])} or {kind['enum'][-1]}"
        if kind["type"] == "integer":
            return f"a whole number from {kind['minimum']} to {kind['maximum']}"
        return (
            "true or false" if kind["type"] == "boolean" else f"text of up to {kind['maxLength']} characters"
        )


class AmbiguityError(TrendlabError):
    """A question for the user. `option` is a field of `ReadOptions`, or "series".

    `choices` is empty where the answer is free text.
    """

    def __init__(self, message: str, option: str = "", choices: Iterable[str] = ()) -> None:
        self.option, self.choices = option, tuple(choices)
        words = option.replace("_", " ")
        remedy = Remedy(f"Choose the {words}", option, choices=self.choices)
        if self.choices == ("true",):
            remedy = Remedy(words.capitalize(), option, "true", self.choices)
        super().__init__(message, "ambiguous", remedy)


@contextmanager
def answered_by(setting: str) -> Iterator[None]:
    """For a further file, whose reading options are all given in one `setting`."""
    try:
        yield
    except TrendlabError as error:
        name, choices = error.remedy.setting, error.remedy.choices
        if name not in ReadOptions.model_fields:
            raise
        example = "dates=A5:A values=C5:C" if name in RANGES else f"{name}={next(iter(choices), '...')}"
        raise TrendlabError(error.text, error.code, Remedy(error.remedy.text, setting, example)) from None


class Fate(StrEnum):
    """What became of a cell. For a number that was left out, the words say why."""

    OUTSIDE = "outside the table"
    TEXT = "text"
    VALUE = "value"
    DATE = "date"
    LABEL = "label"
    UNDATED = "without a date"
    HEADING = "among the headings"
    NO_SERIES = "in codes, flags or notes"
    NO_PERIOD = "beside the months or quarters"
    NO_RELEASE = "beside the dated releases"
    MISSING = "standing for a missing value"
    REPEATED = "repeating a period's value"
    CONFLICT = "contradicting a period's value"
    UNLIKE = "with another decimal mark"
    LONE = "with no second value to make a series"
    IRREGULAR = "with dates that are not evenly spaced"
    UNUSED = "belonging to no series"
    EARLY = "dated before the year 1500"
    NOT_POINTED = "not pointed at"


class Mark(NamedTuple):
    """`rows` and `columns` index the grid together, as numpy does."""

    fate: Fate
    rows: Any
    columns: Any
    turned: bool


class Log:
    """What one reading guessed, and what it left out."""

    def __init__(self) -> None:
        self.guesses: dict[str, str | bool] = {}
        self.notes: list[Note] = []
        self.marks: list[Mark] = []
        #: What the cells beside those pointed at hold, by their names.
        self.landmarks: dict[str, str] = {}

    def mark(self, fate: Fate, grid: Grid, rows: Any, columns: Any) -> None:
        """Cells given by a row and a column each. A later mark replaces an earlier, except a value's."""
        self.marks.append(Mark(fate, rows, columns, grid.turned))

    def mark_block(self, fate: Fate, grid: Grid, rows: Any, columns: Any) -> None:
        self.mark(fate, grid, np.asarray(rows, np.intp)[:, None], np.asarray(columns, np.intp))

    def guess(self, option: str, value: str | bool) -> None:
        self.guesses.setdefault(option, value)

    def note(self, code: str, text: str, remedy: Remedy | None = None) -> None:
        self.keep(Note(code, text, remedy))

    def keep(self, note: Note) -> None:
        if len(self.notes) < _MOST_NOTES and note not in self.notes:
            self.notes.append(note)

    def add(self, other: Log) -> None:
        self.guesses = other.guesses | self.guesses
        self.marks += other.marks
        self.landmarks = self.landmarks or other.landmarks
        self.add_notes(other.notes)

    def add_notes(self, notes: Iterable[Note]) -> None:
        for note in notes:
            self.keep(note)


def quoted(texts: Iterable[str], most: int = 3) -> str:
    """A few of the user's texts, short enough for a message."""
    distinct = list(dict.fromkeys(texts))
    shown = ", ".join(f"'{text if len(text) <= 80 else text[:79] + '…'}'" for text in distinct[:most])
    return shown if len(distinct) <= most else f"{shown} and {len(distinct) - most:,} more"
