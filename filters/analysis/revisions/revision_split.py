"""For published vintages: how much of each revision came from the data, and how much from the filter."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters import pipeline
from filters.analysis.averages import known_mean, quotient
from filters.core.history import History
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.prepare.preparation import Preparation
from filters.series import Floats, Ints


@dataclass(frozen=True, eq=False)
class RevisionSplit:
    """Final less first estimate at each settled date, in two parts."""

    positions: Ints
    #: What today's figures for the same periods would have changed in the first estimate.
    data: Floats
    #: What later observations then changed.
    filter: Floats

    @property
    def total(self) -> Floats:
        return self.data + self.filter

    @property
    def mean_absolute(self) -> dict[str, float]:
        """The mean size of `total`, `data` and `filter`. The parts can offset each other."""
        parts = {"total": self.total, "data": self.data, "filter": self.filter}
        return {name: float(known_mean(np.abs(part))) for name, part in parts.items()}

    @property
    def data_share(self) -> float:
        """The data's mean size as a fraction of both parts'; NaN if nothing was revised."""
        sizes = self.mean_absolute
        return float(quotient(sizes["data"], sizes["data"] + sizes["filter"]))


def split_revisions(
    history: History, method: Method, preparation: Preparation = pipeline.PLAIN, last: int | None = None
) -> RevisionSplit:
    """Replay `method` on the published vintages and on the latest release cut short, and compare."""
    published = pipeline.replay(history, method, preparation, last)
    return split_vintages(published, pipeline.replay(history.series, method, preparation, len(published)))


def split_vintages(published: Vintages, hindsight: Vintages) -> RevisionSplit:
    """`split_revisions` from ready replays: of the `History`, and of its `series` alone."""
    data, own = hindsight.first - published.first, published.final - hindsight.first
    positions = np.flatnonzero(np.isfinite(data + own))
    if not positions.size:
        raise TrendlabError(
            f"No date has both a first and a final estimate: there are {len(published)} releases, and the "
            f"filter takes {published.settling} {published.series.unit}s to settle. Add earlier releases.",
            "too-short",
        )
    return RevisionSplit(positions, data[positions], own[positions])


def on_latest_base(history: History) -> History:
    """An index's releases rescaled to the latest one, so that a new base year is not taken for a revision."""
    if history.revised is None:
        return history
    if history.revised[history.known].min() <= 0:
        raise TrendlabError(
            "Only a positive index can be put on one base. Leave the releases as they are.", "not-positive"
        )
    return history.with_rows(history.revised * base_factors(history)[:, None])


def base_factors(history: History) -> Floats:
    """For each positive release, the median ratio of the latest to it, over the older half of its span."""
    latest, halves = history.series.values, (history.lengths + 1) // 2
    return np.array(
        [np.median(latest[:half] / row[:half]) for row, half in zip(history.rows, halves, strict=True)]
    )
