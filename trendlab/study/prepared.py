"""The data that a workspace names, cut to its span and shaped as asked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from filters.analysis.revisions.revision_split import on_latest_base
from filters.core.history import History
from filters.errors import Remedy, TrendlabError
from filters.prepare.preparation import Preparation
from filters.prepare.shocks import MOST_SHOCKS, parse_shock
from filters.series import Floats, Series
from trendlab.data.dataset import Dataset
from trendlab.data.examples import DEFAULT_EXAMPLE, load_example
from trendlab.data.signal import SIGNAL_SETTINGS, Signal
from trendlab.reading.sources import reading_of
from trendlab.settings import data as chosen
from trendlab.settings.presentation import SOURCE, TITLE, UNITS
from trendlab.study.cache import Cache, content_key
from trendlab.study.shaping import adjusted, history_key, title_of, units_of
from trendlab.study.workspace import Workspace

_example = cache(load_example)


@dataclass(frozen=True, eq=False)
class PreparedData:
    #: The whole data, but with the units of `series`, and with any units or source that the user gave.
    dataset: Dataset
    title: str
    #: The span of it that is studied, as it was read.
    source: Series
    #: What was done to that, once for all filters.
    shaping: Preparation
    #: What the filters receive at each vintage.
    history: History
    #: Whether those are real releases.
    released: bool
    #: How it was adjusted for seasons, if it was.
    adjustment_note: str
    #: A hash of all that the data depends on.
    key: str

    @classmethod
    def of(
        cls, dataset: Dataset, settings: Mapping[str, str], shaping: Preparation, cached: Cache, cells: int
    ) -> PreparedData:
        """Vintages that need a row each are kept to `cells` values."""
        start, end = (each.read(settings.get(each.key)) for each in (chosen.START, chosen.END))
        mode = chosen.PUBLISHED.read(settings.get(chosen.PUBLISHED.key))
        released = dataset.releases is not None and mode != "no"
        if end and released and not dataset.kept:
            # Releases that came after the span's end were not yet known.
            dataset = reading_of(dataset).series[0].dataset(end=end)
        span = dataset.series.between(start, end)
        history = dataset.history(span) if released else History(span)
        history = on_latest_base(history) if mode == "rebased" else history
        source, note, shaping = history.series, "", shaping.suited_to(history.series)
        # Logs and shocks matter here only to an adjustment.
        shaping = replace(shaping, log=shaping.log and shaping.adjust is True, shocks=_set_aside(shaping))
        key = content_key(history_key(history), shaping, cells)
        history = shaping.to_adjust(history, cells)
        if shaping.adjust or shaping.calendar:
            history, note = adjusted(history, shaping.adjusting, cached)
        history = shaping.recast(history, cells)
        title, units, credit = (each.read(settings.get(each.key)) for each in (TITLE, UNITS, SOURCE))
        units = units_of(dataset.units, shaping, history.series, units)
        title = title or title_of(source.name or "Untitled series", shaping, history.series)
        dataset = replace(dataset, units=units, source=credit or dataset.source)
        return cls(dataset, title, source, shaping, history, released, note, key)

    @property
    def series(self) -> Series:
        """The latest vintage."""
        return self.history.series

    @property
    def published(self) -> History | None:
        """The vintages, where each has figures of its own: as `released`, or as they were shaped."""
        return None if self.history.revised is None else self.history

    @property
    def revises(self) -> bool:
        """Whether the data itself is revised from one vintage to the next."""
        return self.released or self.shaping.readjusts

    @property
    def data(self) -> Series | History:
        """What a replay takes."""
        return self.series if self.published is None else self.published

    @property
    def truth(self) -> Floats | None:
        """The true trend or cycle of a generated signal, if the series is still in its periods and units."""
        if self.dataset.truth is None or self.shaping.to or self.shaping.growth:
            return None
        first = int(np.searchsorted(self.dataset.series.dates, self.series.dates[0]))
        return self.dataset.truth[first : first + len(self.series)]


def _set_aside(shaping: Preparation) -> tuple[str, ...]:
    """No shocks where one cannot be read: each filter reports that, and the data stays on screen."""
    try:
        readable = len(list(map(parse_shock, shaping.shocks))) <= MOST_SHOCKS
    except TrendlabError:
        return ()
    return shaping.shocks if readable and (shaping.adjust or shaping.calendar) else ()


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
