"""A series together with what is known about it: what the views and the commands start from."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from filters.core.history import History
from filters.errors import Note
from filters.series import Floats, Series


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

    @property
    def filled(self) -> tuple[str, ...]:
        return self.series.filled

    def history(self) -> History:
        """The data as it was known at each date."""
        return History.of(self.series, self.releases)
