"""Turns a SOURCE, which is a path, `example:NAME` or "-" for standard input, into data."""

from __future__ import annotations

import re
import sys
from pathlib import Path

from filters.errors import TrendlabError
from trendlab.data.dataset import Dataset
from trendlab.data.examples import load_example
from trendlab.reading import MOST_BYTES, FoundSeries, Reading, ReadOptions, read_file
from trendlab.reading.limits import check_size

EXAMPLE = "example:"
_STANDARD_INPUT = "-"
_GUESS_ALL = ReadOptions()


def read_source(source: str, options: ReadOptions = _GUESS_ALL) -> Reading:
    """Every series of a file, of standard input or of an example."""
    if source.startswith(EXAMPLE):
        name = source.removeprefix(EXAMPLE)
        return reading_of(load_example(name), name)
    return read_file(*content_of(source), options)


def content_of(source: str) -> tuple[bytes, str]:
    """The bytes of a file or of standard input, and the file's name."""
    if source == _STANDARD_INPUT:
        return sys.stdin.buffer.read(MOST_BYTES + 1), ""
    path = Path(source)
    try:
        with path.open("rb") as file:
            check_size(path.stat().st_size, workspace=b'"trendlab-workspace"' in file.peek(400)[:400])
            return file.read(MOST_BYTES + 1), _as_text(path.name)
    except OSError as error:
        raise TrendlabError(
            f"Cannot open '{_as_text(source)}': {(error.strerror or 'unknown fault').lower()}. "
            "Give the path of a file, or example:NAME.",
            "no-data",
        ) from None


def _as_text(name: str) -> str:
    """A file's name may hold bytes that are not UTF-8, which no workspace or page could hold."""
    return re.sub("[\ud800-\udfff]", "\ufffd", name)


def reading_of(dataset: Dataset, name: str = "") -> Reading:
    """Data that needs no reading, in the form of a file's."""
    series = dataset.series
    found = FoundSeries(
        name=name or series.name,
        label=series.name,
        code=name,
        units=dataset.units,
        frequency=series.frequency,
        dates=series.dates,
        values=series.values,
        releases=dataset.releases,
        source=dataset.source,
        filled=series.filled,
        stated=series.calendar,
    )
    return Reading((found,), ReadOptions(frequency=series.frequency, vintages=dataset.releases is not None))
