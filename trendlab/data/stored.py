"""A dataset as JSON: how an uploaded series lives in the browser and in a saved workspace."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from filters.calendars import Calendar
from filters.errors import Note, TrendlabError
from filters.series import MOST_OBSERVATIONS, Frequency, Series, as_days
from trendlab.data.dataset import Dataset

MOST_RELEASES = 10_000
_MOST_NOTES = 20
_Day = Annotated[str, StringConstraints(pattern=r"^\d{4}-\d\d-\d\d$")]
_Label = Annotated[str, StringConstraints(max_length=1000)]


class Origin(BaseModel):
    """The file that a series came from, and the arguments of `app.read` that read it the same way."""

    file: _Label
    arguments: dict[_Label, _Label | bool | int] = Field({}, max_length=30)


class StoredSeries(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    name: _Label
    units: _Label = ""
    source: _Label = ""
    frequency: Frequency
    #: Given where the frequency and the dates do not tell it all.
    calendar: Calendar | None = None
    dates: list[_Day] = Field(min_length=1, max_length=MOST_OBSERVATIONS)
    values: list[float] = Field(max_length=MOST_OBSERVATIONS)
    filled: list[_Day] = Field([], max_length=MOST_OBSERVATIONS)
    #: Published vintages, oldest first: each release's name and its values for `dates`.
    releases: list[tuple[_Label, list[float | None]]] = Field([], max_length=MOST_RELEASES)
    origin: Origin | None = None
    #: What the reading of its file left out.
    left_out: list[_Label] = Field([], max_length=_MOST_NOTES)

    @classmethod
    def of(cls, dataset: Dataset, origin: Origin | None = None) -> StoredSeries:
        series = dataset.series
        table = pd.DataFrame() if dataset.releases is None else dataset.releases.reindex(series.index)
        releases = [
            (str(name)[:1000], [None if np.isnan(value) else value for value in column.tolist()])
            for name, column in table.items()
        ]
        return cls(
            name=series.name[:1000],
            units=dataset.units[:1000],
            source=dataset.source[:1000],
            frequency=series.frequency,
            calendar=None if series.calendar == Calendar(series.frequency) else series.calendar,
            dates=series.dates.astype(str).tolist(),
            values=series.values.tolist(),
            filled=list(dataset.filled),
            releases=releases,
            origin=origin,
            left_out=[note.text[:1000] for note in dataset.notes if note.code in ("left-out", "as-read")][
                :_MOST_NOTES
            ],
        )

    def dataset(self) -> Dataset:
        try:
            index = pd.DatetimeIndex(np.array(self.dates, dtype="datetime64[D]"))
            values = pd.Series(self.values, index=index, name=self.name)
            releases = None
            if self.releases:
                table = np.array([column for _, column in self.releases], dtype=np.float64).T
                releases = pd.DataFrame(table, index=index, columns=[name for name, _ in self.releases])
        except ValueError:
            raise TrendlabError(
                "The stored series is damaged. Upload its file again.", "bad-workspace"
            ) from None
        values = values.sort_index()
        dates = as_days(values.index)
        calendar = self.calendar or (
            Calendar.of(dates, "D") if self.frequency == "D" else Calendar(self.frequency)
        )
        series = Series(
            np.array(values, np.float64), calendar.period_dates(dates), calendar, self.name
        ).checked()
        notes = tuple(Note("as-read", text) for text in self.left_out)
        return Dataset(
            replace(series, filled=tuple(self.filled)), self.units, self.source, releases, notes=notes
        )
