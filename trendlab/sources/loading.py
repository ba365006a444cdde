"""A source's series as pandas objects."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import pandas as pd

from filters.analysis.revisions.revision_split import on_latest_base
from filters.errors import Note, TrendlabError
from filters.spec import check_keywords
from trendlab.data.dataset import Dataset
from trendlab.reading import AmbiguityError
from trendlab.sources.opening import READING, DataSource
from trendlab.study.notes import reading_notes


def loaded(
    source: str | os.PathLike[str],
    keywords: Mapping[str, Any],
    published: bool = False,
    rebase: bool = False,
    every: bool = False,
) -> tuple[pd.Series[float] | pd.DataFrame, tuple[Note, ...]]:
    """What `trendlab.read` gives, and the notes on its reading."""
    check_keywords(keywords, [*READING, "start", "end"])
    opened = DataSource.of(source, keywords)
    if every:
        return _side_by_side(opened), opened.reading.notes
    dataset = opened.dataset(opened.pick())
    data = _releases(dataset, rebase) if published else dataset.series.to_pandas()
    data.attrs |= dataset.series.to_pandas().attrs
    about: dict[Any, str] = {"name": dataset.series.name, "units": dataset.units, "source": dataset.source}
    data.attrs |= {**about, "filled": list(dataset.filled), "frequency": dataset.series.frequency}
    return data, tuple(reading_notes(dataset))


def _releases(dataset: Dataset, rebase: bool) -> pd.DataFrame:
    if dataset.releases is None:
        raise TrendlabError("The source holds no published vintages. Leave out published=True.", "bad-option")
    if not rebase:
        return dataset.releases
    history = on_latest_base(dataset.history())
    index = history.series.index
    return pd.DataFrame(history.rows.T, index, index[history.shortest - 1 :]).where(history.known.T)


def _side_by_side(opened: DataSource) -> pd.DataFrame:
    """Gaps stay blank, for the function that is given the table to refuse or to fill."""
    panel, keywords = opened.panel, opened.keywords
    if keywords.get("fill"):
        raise TrendlabError(
            "A whole file is read with its gaps blank. Pass fill=True when you filter it.", "bad-option"
        )
    frequencies = list(dict.fromkeys(each.frequency for each in panel))
    if len(frequencies) > 1:
        raise AmbiguityError(
            "The file has series of several frequencies. Choose one.", "frequency", frequencies
        )
    columns = {each.name: pd.Series(each.values, pd.DatetimeIndex(each.dates, name="date")) for each in panel}
    table = pd.concat(columns, axis=1, sort=True)
    table.attrs |= {"source": panel[0].source, "releases": False}
    calendar = panel[0].calendar
    if calendar.year_name and all(each.calendar == calendar for each in panel):
        table.attrs["calendar"] = asdict(calendar)
    first, last = (
        calendar.bounds(str(keywords[key]))[side] if keywords.get(key) else None
        for side, key in enumerate(("start", "end"))
    )
    return table.loc[first:last]
