"""A series together with what is known about it: what the views and the commands start from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from filters.combination import NOT_DIRECT, Kind
from filters.core.history import History
from filters.errors import Note, TrendlabError
from filters.series import Floats, Series
from trendlab.data.record import Record, Release


@dataclass(frozen=True, eq=False)
class Part:
    """One component of a total or a composite."""

    name: str
    weight: float
    dataset: Dataset
    #: The span and preparation that it has for itself. A blank lifts the study's.
    settings: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Parts:
    kind: Kind
    parts: tuple[Part, ...]

    @property
    def whole(self) -> float:
        """The sum of the weights' sizes."""
        return sum(abs(each.weight) for each in self.parts)


@dataclass(frozen=True, eq=False)
class Dataset:
    """The title is `series.name`."""

    series: Series
    units: str = ""
    source: str = ""
    releases: pd.DataFrame | None = None
    """Published vintages: a row for each date of the series, a column for each release, oldest first."""
    truth: Floats | None = None
    """The true trend of a generated signal."""
    notes: tuple[Note, ...] = ()
    """On how it was read."""
    record: Record | None = None
    """The releases that it has seen, once it has been updated. `releases` then follows from these."""
    combination: Parts | None = None
    """For a total or a composite, what it is made of. `series` then only stands for it."""

    @property
    def filled(self) -> tuple[str, ...]:
        return self.series.filled

    @property
    def kept(self) -> bool:
        """Whether its `releases` are the user's own record, and not a table of published vintages."""
        return self.record is not None and self.record.own

    @property
    def seen(self) -> Record:
        """Its record, or the one that an update would start from."""
        if self.record:
            return self.record
        if self.releases is not None:
            return Record.of_table(self.releases)
        return Record((Release.of(self.series.dates, self.series.values, self.filled),))

    def with_record(self, record: Record) -> Dataset:
        """The last release of `record` must be this series."""
        if not record.updated:
            return replace(self, releases=record.table(self.series.dates), record=None)
        return replace(self, releases=record.bridged(self.series), record=record)

    def before(self, rebased: bool = False) -> Dataset | None:
        """As it stood before its last update, if asked on today's base; None if there is no such release."""
        if self.record is None or self.record.previous is None:
            return None
        record = self.record.until(self.record.previous, rebased)
        old = record.releases[-1]
        series = replace(self.series, values=old.values, dates=old.dates, filled=()).checked(fill=True)
        return Dataset(series, self.units, self.source).with_record(
            replace(record, previous=len(record.releases) - 1)
        )

    def history(self, span: Series | None = None) -> History:
        """The data, or a `span` of it, as it was known at each date."""
        if self.combination:
            raise TrendlabError(
                "A combination is replayed from its components, and this takes only plain series. Use "
                "compare, or leave out combine.",
                NOT_DIRECT,
            )
        span = self.series if span is None else span
        if self.record and self.record.own:
            return self.record.history(self.series, span)
        return History.of(span, self.releases)
