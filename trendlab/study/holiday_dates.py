"""Reads the holidays that a call or a command names. A file's dates then travel in the settings."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from filters.calendars.public_holidays import holidays_text
from filters.errors import TrendlabError
from trendlab.reading import ReadOptions
from trendlab.reading.containers import open_sheets
from trendlab.reading.dates import read_dates
from trendlab.reading.options import Log
from trendlab.reading.sources import content_of

_FILE_NAME = re.compile(r".*([/\\].*[A-Za-z].*|\.[A-Za-z]{2,4})")
_MOST_ROWS, _MOST_COLUMNS = 5000, 30
_FORM = "Give a column of days, such as 2024-02-10."


def holidays_setting(given: Any) -> str:
    """The setting for a place, dates, a file of dates, or a list of any of those."""
    if isinstance(given, bool):
        return holidays_text(given)
    if isinstance(given, pd.DataFrame):
        given = given.index if isinstance(given.index, pd.DatetimeIndex) else given.iloc[:, 0]
    elif isinstance(given, pd.Series) and isinstance(given.index, pd.DatetimeIndex):
        given = given.index[given.to_numpy().astype(bool)]
    items: list[Any] = []
    for item in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        if not is_file(item):
            items.append(item)
        elif os.access(item, os.F_OK):
            items.append(holidays_in(content_of(os.fspath(item))[0]))
        else:
            name = Path(item).name[:80]
            raise TrendlabError(
                f"There is no file '{name}' of holidays. Give its path, or a country.", "no-data"
            )
    return holidays_text(items)


def is_file(item: object) -> bool:
    """Whether an item is written as a path, and not as a place or a date."""
    return isinstance(item, os.PathLike) or (isinstance(item, str) and bool(_FILE_NAME.fullmatch(item)))


def holidays_in(content: bytes) -> str:
    """The setting for a file of dates: its column with the most days. Headings and names are passed over."""
    grid = open_sheets(content)[0].load(ReadOptions(), Log())
    columns = [
        [grid.texts[cell] for cell in column] for column in grid.cells[:_MOST_ROWS, :_MOST_COLUMNS].T.tolist()
    ]
    best: tuple[list[str], list[str], bool] = [], [], False
    for column in columns:
        texts = list(dict.fromkeys(text for text in column if re.search(r"\d", text)))
        if texts and (line := read_dates(texts, np.arange(len(texts)), ReadOptions())):
            dated = ~np.isnat(line.days) & np.isin(line.units, ["D", "W"])
            if dated.sum() > len(best[0]):
                unread = [
                    text for text, read in zip(texts, dated, strict=True) if not read and text != column[0]
                ]
                best = list(map(str, line.days[dated])), unread, bool(line.doubt) or _is_ambiguous(texts)
    days, unread, doubt = best
    if not days:
        raise TrendlabError(f"No holiday dates were found in the file. {_FORM}", "bad-holidays")
    if doubt:
        raise TrendlabError(f"The holidays' dates can be read in two ways. {_FORM}", "bad-holidays")
    if unread:
        raise TrendlabError(f"'{unread[0][:40]}' among the holidays is not a day. {_FORM}", "bad-holidays")
    return holidays_text(days)


def _is_ambiguous(texts: list[str]) -> bool:
    """Holidays keep no regular step, so only a day above 12 tells 01/05/2020 from 5 January."""
    found = filter(None, (re.match(r"\s*(\d\d?)[/-](\d\d?)[/-]\d", text) for text in texts))
    pairs = [(int(each[1]), int(each[2])) for each in found]
    return any(one != other for one, other in pairs) and max(map(max, pairs)) <= 12
