"""The data as it was known at each of a run of vintages."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from filters.core.progress import tracked
from filters.errors import TrendlabError
from filters.series import Bools, Floats, Ints, Series, as_days


@dataclass(frozen=True, eq=False)
class History:
    """One vintage for each length from `shortest` to that of `series`, the latest.

    `revised` holds a row a vintage, zero beyond its end. It is None where the data is never revised,
    so that each vintage is the start of the next; fast replays make use of that.

    A vintage that ends inside a filled gap cannot know the far side, so it carries the last real figure
    forward. Whatever reads `revised` to choose a fast path must be given the `explicit` history.
    """

    series: Series
    shortest: int = 1
    revised: Floats | None = None

    def __post_init__(self) -> None:
        if self.revised is None and self.series.filled and self.filled[-1]:
            object.__setattr__(self, "series", self.vintage(len(self) - 1))

    @classmethod
    def of(cls, series: Series, releases: pd.DataFrame | None = None) -> History:
        """The vintages of `series`; as published, if its `releases` are known."""
        if releases is None:
            return cls(series)
        found = cls.from_frame(releases.reindex(series.index), filled=series.filled)
        named = replace(series, values=found.series.values, dates=series.dates[-len(found.series) :])
        return replace(found, series=named)

    @classmethod
    def from_frame(cls, releases: pd.DataFrame, fill: bool = False, filled: Sequence[str] = ()) -> History:
        """Published vintages: a row a date, a column a release, oldest first.

        A period's vintage is the first release that covered it; the last period's is the newest
        release. All are cut to the latest start among them. `fill` interpolates the gaps in each release, and
        `filled` names the dates at which that was done beforehand.
        """
        table = releases.sort_index().dropna(how="all").dropna(axis="columns", how="all")
        if table.empty:
            raise TrendlabError("The table of vintages has no values. Check the file.", "unusable-series")
        table = table.iloc[int(table.notna().to_numpy().argmax(axis=0).max()) :]
        series = Series.from_pandas(table.iloc[:, -1].rename(None), fill=fill)
        series = replace(series, filled=(*series.filled, *filled))
        if fill:
            table = table.set_axis(pd.DatetimeIndex(series.calendar.period_dates(as_days(table.index))))
            table = table.reindex(series.index).astype(np.float64)
        absent = table.isna().to_numpy()[: len(series)].T | cls(series).filled
        values = (
            (table.interpolate(limit_area="inside") if fill else table).to_numpy(np.float64)[: len(series)].T
        )
        present = ~np.isnan(values)
        ends = np.where(present.any(axis=1), len(series) - present[:, ::-1].argmax(axis=1), 0)
        shortest = int(ends[ends > 0][0])
        chosen = np.searchsorted(np.maximum.accumulate(ends), np.arange(shortest, len(series) + 1))
        chosen[-1] = len(values) - 1
        rows = np.where(cls(series, shortest).known, values[chosen], 0.0)
        if np.isnan(rows).any():
            row, period = np.argwhere(np.isnan(rows))[0]
            raise TrendlabError(
                f"The release '{table.columns[chosen[row]]}' has a gap at {series.label(period)}. "
                "Fill it, or cut the span to one side of it.",
                "gap",
            )
        last = np.arange(shortest - 1, len(series))
        # No release ended in such a gap, and the next one is from after it.
        # The same holds where a span was cut inside a gap, though the cut release then seems to end there.
        unseen = absent[chosen, last] & ((ends[chosen] > last + 1) | (last == len(series) - 1))
        for row in np.flatnonzero(unseen).tolist():
            rows[row] = rows[max(row - 1, 0)]
            rows[row, last[row]] = rows[row, last[row] - 1]
        return cls(series, shortest).with_rows(rows)

    def __len__(self) -> int:
        return len(self.series) - self.shortest + 1

    def __iter__(self) -> Iterator[Series]:
        """Each vintage, oldest first, with progress reported."""
        return (self.vintage(row) for row in tracked(range(len(self))))

    @property
    def lengths(self) -> Ints:
        return np.arange(self.shortest, len(self.series) + 1)

    @property
    def known(self) -> Bools:
        """True where a vintage (row) covers a period (column)."""
        return np.tri(len(self), len(self.series), self.shortest - 1, dtype=np.bool_)

    @cached_property
    def filled(self) -> Bools:
        """True at each period whose value was interpolated."""
        if not self.series.filled:
            return np.zeros(len(self.series), np.bool_)
        return np.isin(self.series.dates, np.array(self.series.filled, "datetime64[D]"))

    @property
    def apart(self) -> Ints:
        """The vintages that may not be the start of the latest: the revised, and those that end in a gap."""
        return np.flatnonzero(self.filled[self.shortest - 1 :] | (self.revised is not None))

    @property
    def rows(self) -> Floats:
        """The values, a row a vintage, zero beyond its end."""
        if self.revised is not None:
            return self.revised
        rows = self.series.values * self.known
        for row in self.apart:
            rows[row, : self.shortest + row] = self.vintage(int(row)).values
        return rows

    def vintage(self, row: int) -> Series:
        series = self.series.head(self.shortest + row)
        if self.revised is not None:
            return series.with_values(self.revised[row, : len(series)])
        if not series.filled or not self.filled[len(series) - 1]:
            return series
        real = int(np.flatnonzero(~self.filled[: len(series)]).max(initial=0))
        return series.with_values(series.values[np.minimum(np.arange(len(series)), real)])

    def explicit(self) -> History:
        """The same vintages, with `revised` set if any of them ends in a gap."""
        return self.with_rows(self.rows) if self.revised is None and self.apart.size else self

    def until(self, size: int) -> History:
        """Without the vintages that are longer than `size`."""
        revised = None if self.revised is None else self.revised[: size - self.shortest + 1, :size]
        return History(self.vintage(size - self.shortest), self.shortest, revised)

    def tails(self, count: int) -> Floats:
        """The last `count` values of each vintage, a row each. `count` may not exceed `shortest`."""
        periods = self.lengths[:, None] - np.arange(count, 0, -1)
        if not self.apart.size:
            return np.asarray(self.series.values[periods])
        return np.take_along_axis(self.rows, periods, axis=1)

    def since(self, shortest: int) -> History:
        """Without the vintages that are shorter than `shortest`."""
        dropped = max(shortest - self.shortest, 0)
        revised = None if self.revised is None else self.revised[dropped:]
        return History(self.series, self.shortest + dropped, revised)

    def after(self, first: int) -> History:
        """Every vintage without its periods before `first`."""
        whole = self.explicit()
        revised = None if whole.revised is None else whole.revised[:, first:]
        series = replace(whole.series, values=whole.series.values[first:], dates=whole.series.dates[first:])
        return History(series, self.shortest - first, revised)

    def each(self, function: Callable[[Series], Floats]) -> Floats:
        """The plain loop: `function` of each vintage, a row each, zero beyond its end."""
        rows = np.zeros((len(self), len(self.series)))
        for row, vintage in enumerate(self):
            rows[row, : len(vintage)] = function(vintage)
        return rows

    def each_unchanged(self, function: Callable[[Series], Floats]) -> Floats:
        """`each`, for a function whose results stay as they are when the series grows."""
        if self.apart.size:
            return self.each(function)
        return np.tile(function(self.series), (len(self), 1))

    def with_rows(self, rows: Floats) -> History:
        """The same vintages with other values. `rows` must be zero beyond each vintage's end."""
        return replace(self, series=self.series.with_values(rows[-1]), revised=rows)

    def extended(self, futures: Floats) -> History:
        """Each vintage followed by its own row of `futures`."""
        horizon = futures.shape[1]
        rows = np.pad(self.rows, ((0, 0), (0, horizon)))
        np.put_along_axis(rows, self.lengths[:, None] + np.arange(horizon), futures, axis=1)
        return History(self.series.extended(futures[-1]), self.shortest + horizon, rows)
