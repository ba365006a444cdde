"""The data as it was known at each of a run of vintages."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from filters.core.progress import tracked
from filters.errors import TrendlabError
from filters.series import Bools, Floats, Ints, Series


@dataclass(frozen=True, eq=False)
class History:
    """One vintage for each length from `shortest` to that of `series`, the latest.

    `revised` holds a row a vintage, zero beyond its end. It is None where the data is never revised,
    so that each vintage is the start of the next; fast replays make use of that.
    """

    series: Series
    shortest: int = 1
    revised: Floats | None = None

    @classmethod
    def from_frame(cls, releases: pd.DataFrame) -> History:
        """Published vintages: a row a date, a column a release, oldest first.

        A period's vintage is the first release that covered it; the last period's is the newest
        release. All are cut to the latest start among them.
        """
        table = releases.sort_index().dropna(how="all").dropna(axis="columns", how="all")
        if table.empty:
            raise TrendlabError("The table of vintages has no values. Check the file.", "unusable-series")
        table = table.iloc[int(table.notna().to_numpy().argmax(axis=0).max()) :]
        series = Series.from_pandas(table.iloc[:, -1].rename(None))
        values = table.to_numpy(dtype=np.float64)[: len(series)].T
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
        return cls(series, shortest, rows)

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

    @property
    def rows(self) -> Floats:
        """The values, a row a vintage, zero beyond its end."""
        return self.series.values * self.known if self.revised is None else self.revised

    def vintage(self, row: int) -> Series:
        series = self.series.head(self.shortest + row)
        return series if self.revised is None else series.with_values(self.revised[row, : len(series)])

    def tails(self, count: int) -> Floats:
        """The last `count` values of each vintage, a row each. `count` may not exceed `shortest`."""
        periods = self.lengths[:, None] - np.arange(count, 0, -1)
        if self.revised is None:
            return np.asarray(self.series.values[periods])
        return np.take_along_axis(self.revised, periods, axis=1)

    def since(self, shortest: int) -> History:
        """Without the vintages that are shorter than `shortest`."""
        dropped = max(shortest - self.shortest, 0)
        revised = None if self.revised is None else self.revised[dropped:]
        return History(self.series, self.shortest + dropped, revised)

    def each(self, function: Callable[[Series], Floats]) -> Floats:
        """The plain loop: `function` of each vintage, a row each, zero beyond its end."""
        rows = np.zeros((len(self), len(self.series)))
        for row, vintage in enumerate(self):
            rows[row, : len(vintage)] = function(vintage)
        return rows

    def each_unchanged(self, function: Callable[[Series], Floats]) -> Floats:
        """`each`, for a function whose results stay as they are when the series grows."""
        if self.revised is not None:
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
