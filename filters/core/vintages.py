"""The vintage matrix: what a method said about each period when the data ended at each other."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import numpy as np

from filters.core.history import History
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
    #: For a filter that gives up the level: at each period, the sign of the change from the first estimate
    #: before to its own, both made with the fit in force then. Read it through `real_time_directions`.
    successive: Floats | None = None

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
    def newest(self) -> Vintages:
        """The latest vintage alone."""
        return self._with(self.series, self.rows[-1:])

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

    @property
    def proportional(self) -> bool:
        """Whether revisions grow with the level of the estimates."""
        return self.logged and self.question == "trend"

    def distance(self, early: Floats, later: Floats) -> Floats:
        """The size of a revision: in logs, if revisions are proportional."""
        return np.asarray(np.abs(np.log(later / early) if self.proportional else later - early))

    def cells(self, rows: Ints, periods: Ints) -> Floats:
        """What the vintages `rows` said of `periods`, the two broadcast; blank where either is missing."""
        found = self.rows[rows.clip(0, len(self) - 1), periods.clip(0)]
        return np.where((rows >= 0) & (rows < len(self)) & (periods >= 0), found, np.nan)

    def at_age(self, age: int) -> Floats:
        """Each period's estimate when `age` later observations were known."""
        periods = np.arange(len(self.series))
        return self.cells(periods - self.first_end + age, periods)

    def by_age(self, oldest: int) -> Floats:
        """`at_age` for the ages 0 to `oldest`, a row each."""
        periods = np.arange(len(self.series))
        return self.cells(periods - self.first_end + np.arange(oldest + 1)[:, None], periods)

    def tails(self, count: int) -> Floats:
        """The last `count` estimates of each vintage, a row each; blank before the series starts."""
        return self.cells(np.arange(len(self))[:, None], self.ends[:, None] - np.arange(count - 1, -1, -1))

    def as_of(self, end: int) -> Vintages:
        """Only the vintages up to the one that ends at period `end`."""
        rows = self.rows[: end - self.first_end + 1, : end + 1]
        return self._with(History(self.series).vintage(end), rows)

    def _with(self, series: Series, rows: Floats) -> Vintages:
        successive = None if self.successive is None else self.successive[: len(series)]
        return Vintages(series, rows, self.settling, self.question, self.centre, self.logged, successive)

    def with_changes(self, changes: Floats | None, shifts: Floats | None = None) -> Vintages:
        """With `successive` set from each vintage's change, as the method made it.

        `shifts` are the marked level shifts that were taken out before the method, and given back after it.
        """
        if changes is None:
            return self
        if shifts is not None and self.question == "trend":
            levels, rows = np.broadcast_to(shifts, self.rows.shape), np.arange(len(self))
            changes = changes + levels[rows, self.ends] - levels[rows, self.ends - 1]
        return replace(self, successive=np.append(np.full(self.first_end, np.nan), np.sign(changes)))


@dataclass(frozen=True, eq=False)
class Ends(Vintages):
    """Vintages too many to hold whole: enough for ranges and scores. `rows` has only the latest.

    Beyond its kept end, an earlier vintage is taken to say what was last kept of each period.
    """

    #: The last estimates of each vintage, a row each, oldest period first.
    kept: Floats = field(kw_only=True)

    def __len__(self) -> int:
        return len(self.kept)

    def cells(self, rows: Ints, periods: Ints) -> Floats:
        oldest = self.kept.shape[1] - 1
        source = np.minimum(rows, periods - self.first_end + oldest)
        ages = self.first_end + source - periods
        found = self.kept[source.clip(0, len(self) - 1), oldest - ages.clip(0)]
        found = np.where((source < 0) | (rows == len(self) - 1), self.latest[periods.clip(0)], found)
        return np.where((rows >= 0) & (rows < len(self)) & (periods >= 0) & (ages >= 0), found, np.nan)

    def as_of(self, end: int) -> Vintages:
        raise NotImplementedError("Replay the shorter series instead.")
