"""Turns the command line's SOURCE, a path or `example:NAME`, into data."""

from __future__ import annotations

import sys
from pathlib import Path

from filters.errors import TrendlabError
from trendlab.data.dataset import Dataset
from trendlab.data.examples import load_example
from trendlab.reading import MOST_BYTES, FoundSeries, Reading, ReadOptions, read_file
from trendlab.reading.limits import check_size

_EXAMPLE = "example:"
_STANDARD_INPUT = "-"
_GUESS_ALL = ReadOptions()


def read_source(source: str, options: ReadOptions = _GUESS_ALL) -> Reading:
    """Every series of a file, of standard input ("-") or of an example."""
    if source.startswith(_EXAMPLE):
        return _example(source.removeprefix(_EXAMPLE))
    if source == _STANDARD_INPUT:
        return read_file(sys.stdin.buffer.read(MOST_BYTES + 1), "", options)
    path = Path(source)
    try:
        check_size(path.stat().st_size)
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise TrendlabError(
            f"Cannot open '{source}': {(error.strerror or 'unknown fault').lower()}. "
            "Give the path of a file, or example:NAME.",
            "no-data",
        ) from None
    return read_file(content, path.name, options)


def load_source(
    source: str,
    series: str | None = None,
    options: ReadOptions = _GUESS_ALL,
    *,
    fill: bool = False,
    start: str | None = None,
    end: str | None = None,
) -> Dataset:
    """One series of a source, cut to a span."""
    return read_source(source, options).pick(series, options.frequency).dataset(fill, start, end)


def _example(name: str) -> Reading:
    dataset = load_example(name)
    series = dataset.series
    found = FoundSeries(
        name=name,
        label=series.name,
        code=name,
        units=dataset.units,
        frequency=series.frequency,
        dates=series.dates,
        values=series.values,
        releases=dataset.releases,
        source=dataset.source,
    )
    return Reading((found,), ReadOptions(frequency=series.frequency, vintages=dataset.releases is not None))
