"""The vintage matrix: what a method said about each period when the data ended at each other."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from filters.series import Floats, Ints, Series

Question: TypeAlias = Literal["trend", "cycle"]


@dataclass(frozen=True, eq=False)
class Vintages:
    """Estimates, a row a vintage (oldest first) and a column a period; NaN where there is none.

    Vintages are consecutive and the last one ends with `series`. An estimate's *age* is the number of
    later observations known. From the age `settling` on, it counts as final.
    """

    series: Series
    rows: Floats
    settling: int
    question: Question = "trend"
    #: The level that a cycle swings about: 100 if normalised.
    centre: float = 0.0
    #: Whether the filter ran on logs: a trend's revisions then grow with its level; a cycle is in per cent.
    logged: bool = False

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def first_end(self) -> int:
        """The last period of the oldest vintage."""
        return len(self.series) - len(self)

    @property
    def ends(self) -> Ints:
        """The last period of each vintage."""
        return np.arange(self.first_end, len(self.series))

    @property
    def latest(self) -> Floats:
        """The estimates from the whole series."""
        return np.asarray(self.rows[-1])

    @property
    def final(self) -> Floats:
        """The latest estimates, blank where they are still provisional."""
        return np.where(np.arange(len(self.series)) < len(self.series) - self.settling, self.latest, np.nan)

    @property
    def blank_end(self) -> int:
        """How many of the newest periods have no estimate: the age of a first estimate."""
        return int(np.isfinite(self.latest)[::-1].argmax())

    @property
    def revises(self) -> bool:
        """Whether later observations change an estimate. Revised data changes any filter's."""
        return self.settling > self.blank_end

    @property
    def first(self) -> Floats:
        """Each period's first estimate; blank before the oldest vintage."""
        return self.at_age(self.blank_end)

    def at_age(self, age: int) -> Floats:
        """Each period's estimate when `age` later observations were known."""
        periods = self.ends - age
        estimates = np.full(len(self.series), np.nan)
        estimates[periods[periods >= 0]] = self.rows[np.flatnonzero(periods >= 0), periods[periods >= 0]]
        return estimates

    def by_age(self, oldest: int) -> Floats:
        """`at_age` for the ages 0 to `oldest`, a row each."""
        rows = np.arange(len(self.series)) - self.first_end + np.arange(oldest + 1)[:, None]
        estimates = self.rows[rows.clip(0, len(self) - 1), np.arange(len(self.series))]
        return np.where((rows >= 0) & (rows < len(self)), estimates, np.nan)

    def tails(self, count: int) -> Floats:
        """The last `count` estimates of each vintage, a row each; blank before the series starts."""
        periods = self.ends[:, None] - np.arange(count - 1, -1, -1)
        return np.where(periods >= 0, np.take_along_axis(self.rows, periods.clip(0), axis=1), np.nan)

    def as_of(self, end: int) -> Vintages:
        """Only the vintages up to the one that ends at period `end`."""
        rows = self.rows[: end - self.first_end + 1, : end + 1]
        series = self.series.head(end + 1)
        return Vintages(series, rows, self.settling, self.question, self.centre, self.logged)
