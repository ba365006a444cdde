"""A study as it stood at a past date: the same settings, on the series cut there."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from filters import pipeline
from filters.core.history import History
from filters.core.vintages import Vintages
from filters.errors import Note, Remedy, TrendlabError
from filters.method import Method
from filters.series import Floats
from trendlab.data.combination import with_each
from trendlab.data.dataset import Dataset
from trendlab.settings.as_of import AS_OF
from trendlab.settings.data import END
from trendlab.study.analysis import Analysis
from trendlab.study.cache import Pending, content_key
from trendlab.study.prepared import PreparedData


class PastAnalysis(Analysis):
    """The analysis of `present` when its data ended with the period `end`.

    Whatever is read from it knows nothing of later data, so a chart or table needs no code for a past date.
    """

    def __init__(self, present: Analysis, end: int) -> None:
        settings = {key: value for key, value in present.settings.items() if key != AS_OF.key}
        settings[END.key] = last_day(present, end)
        workspace = present.workspace.model_copy(update={"settings": settings})
        super().__init__(workspace, present.cached, present.width, _released(present, end), present.slots)
        self.present, self.most_cells, self._end = present, present.most_cells, end

    @cached_property
    def prepared(self) -> PreparedData:
        """Where each vintage is adjusted from its own data, the present has done that work already."""
        present, whole = self.present, self.present.prepared
        all_kept = len(whole.source) ** 2 <= self.most_cells
        if not (whole.shaping.readjusts and all_kept) or whole.released or present.combining:
            return super().prepared
        source = History(whole.source).vintage(whole.source.stop(self[END]) - 1)
        history, key = whole.history.until(self._end + 1), content_key(whole.key, self._end)
        return replace(whole, source=source, history=history, key=key)

    @cached_property
    def is_earlier_vintage(self) -> bool:
        """Whether its data is that of the present's vintages. An adjustment made once is made afresh."""
        own, whole = self.prepared.history, self.present.prepared.history
        if not whole.shortest <= len(own.series) <= len(whole.series):
            return False
        return _same(own, whole.until(len(own.series)))

    def replayed(self, method: Method, last: int = 0, hindsight: bool = False) -> Vintages | Pending:
        """Cut from replays that neighbouring dates share, so that a step in time replays nothing."""
        series, preparation, present = self.series, self.preparation, self.present
        method = pipeline.ready(method, series, preparation)
        last = last or self.vintage_count(method)

        def block(size: int, count: int) -> Floats | Pending:
            if size == len(present.series):
                found = present.replayed(method, count)
                return found if isinstance(found, Pending) else found.rows
            stored = present.computed(
                ("earlier replay", method.spec, size, count),
                lambda: pipeline.replay(
                    present.prepared.history.until(size), method, preparation, count
                ).rows.tobytes(),
                method.slow,
            )
            return stored if isinstance(stored, Pending) else np.frombuffer(stored).reshape(-1, size)

        # Blocks hold only rows, from which the direction of a filter that gives up the level cannot be read.
        shared = last > 1 and not hindsight and not method.gives_up_level
        if shared and last * len(present.series) <= self.most_cells:
            # What stops a longer or a shorter series need not stop this one.
            with contextlib.suppress(TrendlabError):
                rows = self.from_blocks(block, last, method.shortest(series))
                if isinstance(rows, Pending):
                    return rows
                if rows is not None:
                    joined = np.concatenate([_widened(each, len(series)) for each in rows])
                    return pipeline.vintages_of(joined, series, method, preparation)
        return super().replayed(method, last, hindsight)

    def from_blocks(
        self, block: Callable[[int, int], Floats | Pending], count: int, shortest: int
    ) -> list[Floats] | Pending | None:
        """The rows of the last `count` vintages, oldest first; None if they are not the present's.

        `block(size, count)` gives a row for each of the `count` vintages up to the one of length `size`.
        Blocks are counted back from the present, and any date needs two at most.
        """
        if not self.is_earlier_vintage:
            return None
        size, whole = len(self.series), len(self.present.series)
        upper = whole - (whole - size) // count * count
        newer = block(upper, count)
        if isinstance(newer, Pending):
            return newer
        if len(newer) <= upper - size:
            return None
        rows = [newer[: len(newer) - (upper - size)]]
        lower = upper - count
        if upper > size and len(newer) == count and lower >= max(shortest, self.prepared.history.shortest):
            older = block(lower, count)
            if isinstance(older, Pending):
                return older
            rows.insert(0, older[size - upper :])
        return rows


def earliest(study: Analysis) -> int:
    """The first period at which every filter can take the series."""
    history, values = study.prepared.history, study.series.values
    first_move = int(((values != values[0]) & ~history.filled).argmax())
    needs = (method.shortest(study.series) for method in study.methods.values())
    return min(max(history.shortest, first_move + 1, *needs), len(values)) - 1


def end_of(study: Analysis) -> int:
    """The last period of the vintage that "As of" names, or of the nearest that there is."""
    last = len(study.series) - 1
    if not study[AS_OF]:
        return last
    try:
        return int(np.clip(study.series.position(study[AS_OF]), earliest(study), last))
    except TrendlabError:
        return last


def as_of(study: Analysis) -> Analysis:
    """The study at its "As of" date; itself, where that is the latest."""
    end = end_of(study)
    return study if end == len(study.series) - 1 else PastAnalysis(study, end)


def date_notes(study: Analysis) -> list[Note]:
    """That another date is shown than the one asked for, if it is."""
    if not study[AS_OF] or study.position(AS_OF.key, -1) == (end := end_of(study)):
        return []
    text = f"No vintage ends at '{study[AS_OF][:40]}', so {study.series.label(end)} is shown."
    return [Note("scope", text)]


def check_date(study: Analysis) -> None:
    """Refuses an "As of" that would be answered with data from after it, or that is no date."""
    series = study.series
    if study[AS_OF] and series.position(study[AS_OF]) < (first := earliest(study)):
        advice = f"Give a date from {series.label(first)} to {series.label(-1)}"
        raise TrendlabError(
            f"Too little was known at '{study[AS_OF][:40]}' for these filters. {advice}.",
            "too-short",
            Remedy(advice),
        )


def last_day(study: Analysis, end: int) -> str:
    """A span's end is read on the data as it came, which may be of a higher frequency."""
    series = study.series
    date = series.dates[end]
    if study.prepared.shaping.to:
        days = study.prepared.source.dates
        date = days[series.calendar.period_dates(days) <= date][-1]
    return str(date)


def _released(study: Analysis, end: int) -> Dataset:
    """Of a series that has been updated, the first release that reached the period, on today's base."""
    dataset, day = study.dataset, np.datetime64(last_day(study, end))
    if not study.prepared.released:
        return dataset
    if dataset.combination:
        return with_each(dataset, lambda part: _release_of(part.dataset, day)) or dataset
    return _release_of(dataset, day)


def _release_of(dataset: Dataset, day: np.datetime64) -> Dataset:
    if not ((record := dataset.record) and dataset.kept):
        return dataset
    for number, release in enumerate(record.releases[:-1]):
        if release in record.replayed and release.dates[-1] >= day:
            return replace(dataset, record=replace(record, previous=number)).before(rebased=True) or dataset
    return dataset


def _same(one: History, other: History) -> bool:
    if one.shortest != other.shortest or not np.array_equal(one.series.values, other.series.values):
        return False
    return (one.revised is None and other.revised is None) or np.array_equal(one.rows, other.rows)


def _widened(rows: Floats, size: int) -> Floats:
    """Cut or padded to `size` periods."""
    return np.pad(rows[:, :size], ((0, 0), (0, max(size - rows.shape[1], 0))), constant_values=np.nan)
