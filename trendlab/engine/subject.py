"""The data that a workspace names, cut to its span and adjusted if asked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from filters.analysis.revision_split import on_latest_base
from filters.core.history import History
from filters.errors import Remedy, TrendlabError
from filters.prepare.seasonal import adjustment
from filters.series import Floats, Series
from trendlab.data.dataset import Dataset
from trendlab.data.examples import DEFAULT_EXAMPLE, load_example
from trendlab.data.signal import SIGNAL_SETTINGS, Signal
from trendlab.engine.recall import Recall, content_key, needed
from trendlab.engine.workspace import Workspace
from trendlab.reading.sources import reading_of
from trendlab.settings import data as chosen

_example = cache(load_example)


@dataclass(frozen=True, eq=False)
class Subject:
    dataset: Dataset
    #: What the filters receive.
    series: Series
    #: The releases behind it, if it is replayed as published.
    published: History | None = None
    #: How it was adjusted for seasons, if it was.
    adjustment_note: str = ""

    @classmethod
    def of(cls, dataset: Dataset, settings: Mapping[str, str], recall: Recall) -> Subject:
        start, end = (each.read(settings.get(each.key)) for each in (chosen.START, chosen.END))
        mode = chosen.PUBLISHED.read(settings.get(chosen.PUBLISHED.key))
        if end and dataset.releases is not None and mode != "no":
            # Releases that came after the span's end were not yet known.
            dataset = reading_of(dataset).series[0].dataset(end=end)
        series = dataset.series.between(start, end)
        if chosen.ADJUST.read(settings.get("adjust")):
            return cls._adjusted(dataset, series, recall)
        if dataset.releases is None or mode == "no":
            return cls(dataset, series)
        history = History.from_frame(dataset.releases.reindex(series.index))
        history = on_latest_base(history) if mode == "rebased" else history
        named = series.between(str(history.series.dates[0])).with_values(history.series.values)
        return cls(dataset, named, History(named, history.shortest, history.revised))

    @classmethod
    def _adjusted(cls, dataset: Dataset, series: Series, recall: Recall) -> Subject:
        def compute() -> bytes:
            result = adjustment(series)
            return result.series.values.tobytes() + result.note.encode()

        stored = needed(recall, content_key("adjusted", series.values, series.dates), compute)
        values = np.frombuffer(stored, np.float64, len(series))
        return cls(
            dataset, series.with_values(values), adjustment_note=bytes(stored[values.nbytes :]).decode()
        )

    @property
    def title(self) -> str:
        name = self.series.name or "Untitled series"
        return f"{name.removesuffix(', unadjusted')}, adjusted" if self.adjustment_note else name

    @property
    def data(self) -> Series | History:
        """What a replay takes."""
        return self.series if self.published is None else self.published

    @property
    def truth(self) -> Floats | None:
        """The true trend or cycle of a generated signal."""
        first = int(np.searchsorted(self.dataset.series.dates, self.series.dates[0]))
        return None if self.dataset.truth is None else self.dataset.truth[first : first + len(self.series)]

    @cached_property
    def key(self) -> str:
        """A hash of every value and date."""
        revised = None if self.published is None else self.published.revised
        return content_key(self.series.values, self.series.dates, repr(self.series.calendar), revised)


def dataset_of(workspace: Workspace) -> Dataset:
    """The whole series that the settings name."""
    settings = workspace.settings
    name = settings.get("series", DEFAULT_EXAMPLE)
    if name == chosen.SIGNAL:
        signal = Signal(*(each.read(settings.get(each.key)) for each in SIGNAL_SETTINGS))
        return signal.dataset(cycle_only=settings.get("question") == "cycle")
    if not name.startswith(chosen.UPLOAD):
        return _example(name)
    if workspace.data is None:
        raise TrendlabError(
            "This link was made with an uploaded series, and links do not carry data. Upload the file "
            "again or open a saved workspace; the filters are kept.",
            "no-data",
            Remedy("Upload a file", "series"),
        )
    return workspace.data.dataset()
