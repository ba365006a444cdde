"""A series' releases as JSON. Each is held as its differences from the next, which are usually few."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt, PositiveFloat, StringConstraints

from filters.errors import TrendlabError
from filters.series import Dates, Floats
from trendlab.data.record import Record, Release

MOST_RELEASES = 10_000
# Releases × dates, once they are written out in full.
_MOST_CELLS = 25_000_000
Day = Annotated[str, StringConstraints(pattern=r"^\d{4}-\d\d-\d\d$")]
Label = Annotated[str, StringConstraints(max_length=1000)]


def damaged() -> TrendlabError:
    return TrendlabError("The stored series is damaged. Upload its file again.", "bad-workspace")


def days(texts: list[str]) -> Dates:
    try:
        return np.array(texts, "datetime64[D]")
    except ValueError:
        raise damaged() from None


class StoredRelease(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    name: Label
    scale: PositiveFloat | None = 1.0
    #: Runs of periods in which it differs from the next: the place of the first, and its own figures.
    differs: list[tuple[NonNegativeInt, list[float | None]]] = []


class StoredRecord(BaseModel):
    """Places count along the series' dates and `other_dates` together, in order."""

    model_config = ConfigDict(frozen=True)

    #: Oldest first. The last is held against the series itself.
    releases: list[StoredRelease] = Field(min_length=1, max_length=MOST_RELEASES)
    #: Those that only earlier releases have.
    other_dates: list[Day] = []
    own: bool = True
    previous: NonNegativeInt | None = None
    backdated: NonNegativeInt = 0

    @classmethod
    def of(cls, record: Record, dates: Dates, values: Floats) -> StoredRecord:
        """`dates` and `values` are those that are stored beside it."""
        every = np.unique(np.concatenate([dates, *(each.dates for each in record.releases)]))
        if len(record.releases) > min(MOST_RELEASES, _MOST_CELLS // len(every)):
            raise TrendlabError(
                f"A workspace cannot keep {len(record.releases):,} releases of so long a series. "
                "Start a new one from the latest release.",
                "too-large",
            )
        following, stored = Release("", dates, values).on(every), []
        for release in reversed(record.releases):
            figures = release.on(every)
            differs = _runs(figures, following)
            stored.append(StoredRelease(name=release.name[:1000], scale=release.scale, differs=differs))
            following = figures
        others = np.setdiff1d(every, dates).astype(str).tolist()
        return cls(
            releases=stored[::-1],
            other_dates=others,
            own=record.own,
            previous=record.previous,
            backdated=record.backdated,
        )

    def record(self, dates: Dates, values: Floats) -> Record:
        every, count = np.union1d(dates, days(self.other_dates)), len(self.releases)
        if count * len(every) > _MOST_CELLS or (self.previous or 0) >= count or self.releases[-1].scale != 1:
            raise damaged()
        figures, releases = Release("", dates, values).on(every), []
        for stored in reversed(self.releases):
            for first, run in stored.differs:
                if first + len(run) > len(every):
                    raise damaged()
                figures[first : first + len(run)] = np.array(run, np.float64)
            known = ~np.isnan(figures)
            releases.append(Release(stored.name, every[known], figures[known], stored.scale))
        releases.reverse()
        if not all(releases[at].dates.size for at in (-1, self.previous) if at is not None):
            raise damaged()
        return Record(tuple(releases), self.own, self.previous, self.backdated)


def _runs(figures: Floats, following: Floats) -> list[tuple[int, list[float | None]]]:
    differs = (figures != following) & ~(np.isnan(figures) & np.isnan(following))
    edges = np.flatnonzero(np.diff(differs, prepend=False, append=False)).tolist()
    return [
        (first, [None if value != value else value for value in figures[first:stop].tolist()])
        for first, stop in zip(edges[::2], edges[1::2], strict=True)
    ]
