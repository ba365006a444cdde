"""A table's numbers as the rows of a CSV file, for the command line and the dashboard alike."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pandas as pd


def csv_rows(frame: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    """The header, then each row. An index without a name is left out, and dates have no time of day."""
    flat = frame.reset_index(drop=not any(frame.index.names), allow_duplicates=True)
    yield tuple(flat.columns)
    yield from zip(*(_cells(column) for _, column in flat.items()), strict=True)


def _cells(column: pd.Series[Any]) -> list[Any]:
    if column.dtype.kind == "M":
        return list(column.to_numpy().astype("datetime64[D]").tolist())
    return [None if each is pd.NA or each is pd.NaT else each for each in column.tolist()]
