"""A dataset as JSON: how an uploaded series lives in the browser and in a saved workspace."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, Field

from filters.calendars.calendar import Calendar
from filters.combination import Kind
from filters.errors import Note
from filters.series import MOST_OBSERVATIONS, Frequency, Series, as_days
from trendlab.data.combination import combined_dataset
from trendlab.data.dataset import Dataset, Part, Parts
from trendlab.data.stored_record import MOST_RELEASES, Day, Label, StoredRecord, damaged

_MOST_NOTES = 20


class Origin(BaseModel):
    """The file that a series came from, and the arguments of `app.read` that read it the same way."""

    file: Label
    arguments: dict[Label, Label | bool | int] = Field({}, max_length=30)
    #: Where cells were pointed at: what those just before them held, which shows if they move.
    landmarks: dict[Label, Label] = Field({}, max_length=200, exclude_if=lambda marks: not marks)


class StoredSeries(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    name: Label
    units: Label = ""
    source: Label = ""
    frequency: Frequency
    #: Given where the frequency and the dates do not tell it all.
    calendar: Calendar | None = None
    dates: list[Day] = Field(min_length=1, max_length=MOST_OBSERVATIONS)
    values: list[float] = Field(max_length=MOST_OBSERVATIONS)
    filled: list[Day] = Field([], max_length=MOST_OBSERVATIONS)
    #: Published vintages, and the releases that updates have brought.
    record: StoredRecord | None = None
    #: Format 1 held published vintages in full, oldest first: each one's name and its values for `dates`.
    releases: list[tuple[Label, list[float | None]]] = Field([], max_length=MOST_RELEASES)
    origin: Origin | None = None
    #: What the reading of its file left out.
    left_out: list[Label] = Field([], max_length=_MOST_NOTES)
    #: For a total or a composite, what it is made of. Other series omit it, so their keys stay the same.
    combination: StoredParts | None = Field(None, exclude_if=lambda value: value is None)

    @classmethod
    def of(cls, dataset: Dataset, origin: Origin | None = None) -> StoredSeries:
        series = dataset.series
        seen = dataset.seen if dataset.record or dataset.releases is not None else None
        return cls(
            name=series.name[:1000],
            units=dataset.units[:1000],
            source=dataset.source[:1000],
            frequency=series.frequency,
            calendar=None if series.calendar == Calendar(series.frequency) else series.calendar,
            dates=series.dates.astype(str).tolist(),
            values=series.values.tolist(),
            filled=list(dataset.filled),
            record=seen and StoredRecord.of(seen, series.dates, series.values),
            origin=origin,
            combination=dataset.combination and StoredParts.of(dataset.combination),
            left_out=[note.text[:1000] for note in dataset.notes if note.code in ("left-out", "as-read")][
                :_MOST_NOTES
            ],
        )

    def dataset(self) -> Dataset:
        if self.combination:
            return combined_dataset(
                self.combination.restored(), [Note("as-read", each) for each in self.left_out]
            )
        try:
            index = pd.DatetimeIndex(np.array(self.dates, dtype="datetime64[D]"))
            values = pd.Series(self.values, index=index, name=self.name)
            releases = None
            if self.releases:
                table = np.array([column for _, column in self.releases], dtype=np.float64).T
                releases = pd.DataFrame(table, index=index, columns=[name for name, _ in self.releases])
        except ValueError:
            raise damaged() from None
        values = values.sort_index()
        dates = as_days(values.index)
        calendar = self.calendar or (
            Calendar.of(dates, "D") if self.frequency == "D" else Calendar(self.frequency)
        )
        series = Series(
            np.array(values, np.float64), calendar.period_dates(dates), calendar, self.name
        ).checked()
        notes = tuple(Note("as-read", text) for text in self.left_out)
        dataset = Dataset(
            replace(series, filled=tuple(self.filled)), self.units, self.source, releases, notes=notes
        )
        return (
            dataset.with_record(self.record.record(series.dates, series.values)) if self.record else dataset
        )

    def migrated(self) -> StoredSeries:
        """With format 1's published vintages as a record."""
        return StoredSeries.of(self.dataset(), self.origin) if self.releases else self


class StoredPart(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    name: Label
    weight: float = Field(ge=-1e12, le=1e12)
    series: StoredSeries
    settings: dict[Label, Label] = Field({}, max_length=100)


class StoredParts(BaseModel):
    """The components of a total or a composite."""

    model_config = ConfigDict(frozen=True)

    kind: Kind
    parts: list[StoredPart] = Field(min_length=1, max_length=1000)

    @classmethod
    def of(cls, given: Parts) -> StoredParts:
        parts = [
            StoredPart(
                name=each.name[:1000],
                weight=each.weight,
                series=StoredSeries.of(each.dataset),
                settings=dict(each.settings),
            )
            for each in given.parts
        ]
        return cls(kind=given.kind, parts=parts)

    def restored(self) -> Parts:
        if any(each.series.combination or not each.weight for each in self.parts):
            raise damaged()
        parts = (Part(each.name, each.weight, each.series.dataset(), each.settings) for each in self.parts)
        return Parts(self.kind, tuple(parts))


StoredSeries.model_rebuild()
