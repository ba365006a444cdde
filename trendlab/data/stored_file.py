"""A whole file as JSON. Its series are held as they were read, gaps and faults included."""

from __future__ import annotations

from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt

from filters.calendars.calendar import Calendar
from filters.series import Frequency
from trendlab.data.stored import Origin
from trendlab.data.stored_record import Day, Label, StoredRecord

MOST_SERIES = 10_000


class StoredMember(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    name: Label
    label: Label = ""
    code: Label = ""
    units: Label = ""
    source: Label = ""
    frequency: Frequency
    calendar: Calendar | None = None
    #: Which of the file's lists of dates is its own.
    dates: NonNegativeInt
    values: list[float] = Field(min_length=1)
    filled: list[Day] = []
    dashes: list[Day] = []
    faults: dict[Day, str] = {}
    record: StoredRecord | None = None


class StoredFile(BaseModel):
    model_config = ConfigDict(frozen=True)

    #: Most series share theirs.
    dates: list[list[Day]]
    series: list[StoredMember] = Field(min_length=1, max_length=MOST_SERIES)
    origin: Origin | None = None
