"""The releases of one series that a workspace has seen."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from filters.core.history import History
from filters.series import Bools, Dates, Floats, Series, as_days

# Vintages with figures of their own need a row each: 48 MB in all.
_MOST_CELLS = 6_000_000


@dataclass(frozen=True, eq=False)
class Release:
    """Only the figures that were published: a filled gap is still a gap here."""

    name: str
    dates: Dates
    values: Floats
    #: What puts it on the latest base. None if it is kept, but cannot be replayed with the latest.
    scale: float | None = 1.0

    @classmethod
    def of(cls, dates: Dates, values: Floats, filled: tuple[str, ...] = ()) -> Release:
        """Named after its last period."""
        real = ~np.isin(dates, np.array(filled, "datetime64[D]"))
        return cls(str(dates[-1]), dates[real], values[real])

    def same_as(self, other: Release) -> bool:
        """To within what writing a number as text may change."""
        return np.array_equal(self.dates, other.dates) and np.allclose(self.values, other.values, 1e-13, 0)

    def on(self, dates: Dates) -> Floats:
        """Its figures at these dates; NaN where it has none."""
        values = np.full(len(dates), np.nan)
        _, here, there = np.intersect1d(self.dates, dates, assume_unique=True, return_indices=True)
        values[there] = self.values[here]
        return values


@dataclass(frozen=True, eq=False)
class Record:
    #: Oldest first. The last is the series as it stands.
    releases: tuple[Release, ...]
    #: Whether the user built it up, so that its first release is also replayed cut short. If not, it began
    #: as a table of published vintages, and replays begin where that does.
    own: bool = True
    #: Which release stood before the last update; the last itself, if that brought nothing new.
    previous: int | None = None
    #: How many of the oldest releases came only with that update, in a table of vintages.
    backdated: int = 0

    @classmethod
    def of_table(cls, table: pd.DataFrame) -> Record:
        dates, columns = as_days(table.index), table.to_numpy(np.float64).T
        known = zip(map(str, table.columns), columns, ~np.isnan(columns), strict=True)
        return cls(tuple(Release(name, dates[at], values[at]) for name, values, at in known), own=False)

    @property
    def updated(self) -> bool:
        """Whether it is more than a table of vintages as it was read."""
        return self.own or self.previous is not None

    @property
    def replayed(self) -> list[Release]:
        return [each for each in self.releases if each.scale is not None]

    def rescaled(self, factor: float | None) -> Record:
        """Every release times `factor`; with None, none is replayed any more."""
        scales = (factor and each.scale and factor * each.scale for each in self.releases)
        pairs = zip(self.releases, scales, strict=True)
        return replace(self, releases=tuple(replace(each, scale=scale) for each, scale in pairs))

    def followed_by(self, release: Release) -> Record:
        """Two releases that end together are told apart by a number."""
        twins = sum(each.name.partition(" (")[0] == release.name for each in self.releases)
        named = replace(release, name=f"{release.name} ({twins + 1})") if twins else release
        return replace(self, releases=(*self.releases, named))

    def until(self, place: int, rebased: bool = False) -> Record:
        """As it stood when one of its releases was the last: on that one's base, or `rebased` to today's."""
        last = self.releases[place]
        if rebased and last.scale:
            last = replace(last, values=last.values * last.scale, scale=1.0)
        first = self.backdated if place < len(self.releases) - 1 else 0
        earlier = Record(self.releases[first:place], self.own).rescaled(last.scale and 1 / last.scale)
        return replace(earlier, releases=(*earlier.releases, replace(last, scale=1.0)))

    def table(self, dates: Dates) -> pd.DataFrame:
        """A column for each release that is replayed, on the latest base."""
        return _table(dates, [(each.name, each.on(dates) * (each.scale or 1)) for each in self.replayed])

    def bridged(self, latest: Series) -> pd.DataFrame | None:
        """`table`, with straight lines across any gaps. None if no earlier release has its periods."""
        earlier = [(release.name, values) for release, values, _ in self._earlier(latest.dates)]
        return _table(latest.dates, [*earlier, (self.releases[-1].name, latest.values)]) if earlier else None

    def history(self, whole: Series, span: Series) -> History:
        """The vintages of a `span` of the latest release, which is `whole`.

        A period's vintage is the first release that covered it, cut short. The last is the latest release.
        """
        size, first = len(span), int(np.searchsorted(whole.dates, span.dates[0]))
        known = [_within(each, first, size) for each in self._aligned(whole)]
        if all(_begins(span, each) for each in known):
            return History(span)
        shortest = max(size - _MOST_CELLS // size + 1, 1)
        rows, covered = np.zeros((size - shortest + 1, size)), shortest - 1
        for release in (*(each.head(size - 1) for each in known), span):
            if (stop := len(release)) > covered:
                vintages = History(release, covered + 1).rows
                rows[covered + 1 - shortest : stop + 1 - shortest, :stop], covered = vintages, stop
        return History(span, shortest).with_rows(rows)

    def _earlier(self, dates: Dates) -> Iterator[tuple[Release, Floats, Bools]]:
        """Each that has any of these periods, with its figures on the latest base and the gaps bridged."""
        for release in self.replayed[:-1]:
            values = release.on(dates) * (release.scale or 1)
            if (real := np.flatnonzero(~np.isnan(values))).size:
                lined = np.interp(np.arange(len(dates)), real, values[real], np.nan, np.nan)
                yield release, lined, np.isnan(values) & ~np.isnan(lined)

    def _aligned(self, whole: Series) -> list[Series]:
        """The earlier releases from the latest one's start. One that began later borrows from the next."""
        found, following = [], whole.values
        for _, values, gaps in reversed(list(self._earlier(whole.dates))):
            following, size = (
                np.where(np.isnan(values), following, values),
                np.flatnonzero(~np.isnan(values))[-1] + 1,
            )
            found.append(
                replace(whole, values=following, filled=tuple(map(str, whole.dates[gaps]))).head(int(size))
            )
        return found[::-1]


def _table(dates: Dates, columns: list[tuple[str, Floats]]) -> pd.DataFrame:
    values = np.column_stack([column for _, column in columns])
    return pd.DataFrame(values, pd.DatetimeIndex(dates, name="date"), [name for name, _ in columns])


def _within(series: Series, first: int, size: int) -> Series:
    span = slice(first, first + size)
    return replace(series, values=series.values[span], dates=series.dates[span])


def _begins(series: Series, start: Series) -> bool:
    """Whether nothing in `start` was revised, and no gap in it closed."""
    return set(start.filled) <= set(series.filled) and np.array_equal(
        series.values[: len(start)], start.values
    )
