"""What the last update changed in the first filter's estimates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from filters.analysis.revisions.trumpet import Trumpet
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.series import Dates, Floats, Series
from trendlab.data.combination import with_each
from trendlab.data.dataset import Dataset
from trendlab.data.record import Release
from trendlab.panel.whole_file import first_method
from trendlab.releases.turn_changes import TurnChange, turn_changes
from trendlab.study.analysis import Analysis, finished
from trendlab.study.evaluation import rule_of
from trendlab.study.ranges import ranges_of

LEVEL = 0.9
COLUMNS = ("before", "revised_data", "new_data", "after")


def is_updated(study: Analysis) -> bool:
    return any(each.record is not None for each in _datasets(study.dataset))


def _datasets(dataset: Dataset) -> list[Dataset]:
    """A combination's components, or else the series itself."""
    return [each.dataset for each in dataset.combination.parts] if dataset.combination else [dataset]


def _each(dataset: Dataset, change: Callable[[Dataset], Dataset | None]) -> Dataset | None:
    """A combination's earlier form is made from those of its components."""
    if dataset.combination is None:
        return change(dataset)
    try:
        return with_each(dataset, lambda part: change(part.dataset))
    except TrendlabError:
        return None


def _at_old_end(dataset: Dataset) -> Dataset | None:
    """The new release, cut at the old one's end."""
    if (old := dataset.before()) is None:
        return None
    count = int(np.searchsorted(dataset.series.dates, old.series.dates[-1], "right"))
    return replace(old, series=dataset.series.head(count), releases=None, record=None) if count else None


def never_updated() -> TrendlabError:
    return TrendlabError(
        "This study has not been updated, so nothing has changed yet. Update it first.", "no-update"
    )


@dataclass(frozen=True, eq=False)
class Change:
    """Both releases go through the study's settings as they are now."""

    study: Analysis

    def __post_init__(self) -> None:
        if not is_updated(self.study):
            raise never_updated()

    def table(self) -> pd.DataFrame:
        """`COLUMNS` for every date of either release, each release on its own base."""
        old = self._on(_each(self.study.dataset, Dataset.before))
        dates = np.union1d(self.study.series.dates, old.series.dates) if old else self.study.series.dates
        before, middle, after = (_line(each, dates) for each in (old, self._cut, self.study))
        revised, new = middle - before, np.where(np.isnan(before), np.nan, after - middle)
        columns = dict(zip(COLUMNS, (before, revised, new, after), strict=True))
        return pd.DataFrame(columns, pd.DatetimeIndex(dates, name="date"))

    @cached_property
    def old(self) -> Analysis | None:
        """The study of the release before, on today's base; None if the filter cannot take it."""
        return self._on(_each(self.study.dataset, lambda each: each.before(rebased=True)))

    @property
    def scale(self) -> float | None:
        """What put that release on today's base; None if it is not of a piece with this one."""
        records = [each.seen for each in _datasets(self.study.dataset)]
        scales = [None if each.previous is None else each.releases[each.previous].scale for each in records]
        # A combination has no base of its own: each component is put on its own new one.
        return (
            1.0
            if self.study.dataset.combination and None not in scales
            else scales[0]
            if all(scales)
            else None
        )

    @property
    def unchanged(self) -> bool:
        records = (each.seen for each in _datasets(self.study.dataset))
        return all(each.previous == len(each.releases) - 1 for each in records)

    @cached_property
    def before(self) -> Floats:
        """Like `middle` and `after`, an estimate for each of the study's periods."""
        return _line(self.old, self.study.series.dates)

    @cached_property
    def middle(self) -> Floats:
        """From the new release, cut at the old one's end."""
        return _line(self._cut, self.study.series.dates)

    @cached_property
    def after(self) -> Floats:
        return _line(self.study, self.study.series.dates)

    @cached_property
    def newest(self) -> int | None:
        """The last period that both lines have."""
        both = np.flatnonzero(np.isfinite(self.before + self.after))
        return int(both[-1]) if both.size else None

    @cached_property
    def band(self) -> tuple[Floats, Floats] | None:
        """Last time's range, on the study's periods; None if there was none."""
        if self.old is None or (found := _range(self.old)) is None:
            return None
        dates = self.old.series.dates[found.positions]
        lower, upper = (
            Release("", dates, each).on(self.study.series.dates) for each in (found.lower, found.upper)
        )
        return lower, upper

    @cached_property
    def turns(self) -> list[TurnChange]:
        return turn_changes(self.before, self.after, rule_of(self.study)) if self.newest is not None else []

    @cached_property
    def revised(self) -> int:
        """How many of the figures in the span were revised, beyond any change of base."""
        if self.old is None:
            return 0
        before, count = _sources(self.old), 0
        for name, new in _sources(self.study).items():
            if (old := before.get(name)) is not None:
                was = Release.of(old.dates, old.values, old.filled).on(new.dates)
                count += int((np.isfinite(was) & ~np.isclose(was, new.values, 1e-12, 0)).sum())
        return count

    @property
    def added(self) -> range:
        """The periods that are new."""
        dates = self.study.series.dates
        return range(
            int(np.searchsorted(dates, self.old.series.dates[-1], "right")) if self.old else 0, len(dates)
        )

    @property
    def lost(self) -> int:
        """How many periods the release before had beyond this one's end."""
        return int((self.old.series.dates > self.study.series.dates[-1]).sum()) if self.old else 0

    @cached_property
    def _cut(self) -> Analysis | None:
        if self.study.dataset.combination:
            return self._on(_each(self.study.dataset, _at_old_end))
        if (old := self.study.dataset.before()) is None:
            return None
        source = self.study.prepared.source
        count = int(np.searchsorted(source.dates, old.series.dates[-1], "right"))
        return (
            self._on(replace(old, series=source.head(count), releases=None, record=None)) if count else None
        )

    def _on(self, dataset: Dataset | None) -> Analysis | None:
        if dataset is None:
            return None
        study = self.study
        other = Analysis(study.workspace, study.cached, study.width, dataset, study.slots)
        try:
            first_method(other)
        except TrendlabError:
            return None
        return other


def _sources(study: Analysis) -> dict[str, Series]:
    """The figures in the span: by name, those of each component."""
    if study.combining is None:
        return {"": study.prepared.source}
    return {part.name: member.prepared.source for part, member in study.combining.members}


def latest(study: Analysis, count: int = 1) -> Vintages:
    """The last vintages of the first filter."""
    return finished(study.replayed(first_method(study), count))


def last_release(study: Analysis, method: Method) -> Floats | None:
    """The estimates of the release before this one, on its own base and today's dates; None if none is known.

    That is the one before the last update, or else the last but one of a table of published vintages.
    """

    def earlier(dataset: Dataset) -> Dataset | None:
        if dataset.record or dataset.releases is None:
            return dataset.before()
        record = dataset.seen
        previous = len(record.releases) - 2
        return replace(dataset, record=replace(record, previous=previous)).before() if previous >= 0 else None

    if (dataset := _each(study.dataset, earlier)) is None:
        return None
    old = Analysis(study.workspace, study.cached, study.width, dataset, study.slots)
    try:
        return Release("", old.series.dates, finished(old.replayed(method, 1)).latest).on(study.series.dates)
    except TrendlabError as error:
        if error.code == "pending":
            raise
        return None


def _range(study: Analysis) -> Trumpet | None:
    """None for a filter that is never revised, or has too few revisions behind it."""
    try:
        band = ranges_of(study, first_method(study), LEVEL)[0]
    except TrendlabError as error:
        if error.code == "pending":
            raise
        return None
    return band if band.positions.size else None


def _line(study: Analysis | None, dates: Dates) -> Floats:
    if study is None:
        return np.full(len(dates), np.nan)
    return Release("", study.series.dates, latest(study).latest).on(dates)


def change_table(study: Analysis) -> pd.DataFrame:
    """A series that came with the last update has only `after`."""
    return Change(study if is_updated(study) else _as_new(study)).table()


def _as_new(study: Analysis) -> Analysis:
    dataset = replace(study.dataset, record=replace(study.dataset.seen, own=True))
    return Analysis(study.workspace, study.cached, study.width, dataset, study.slots)
