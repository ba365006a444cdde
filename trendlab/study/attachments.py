"""Reads the reference dates and the second series that a call or a command names."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from filters.analysis.turns.turning import PEAK, TROUGH
from filters.calendars.calendar import Calendar
from filters.errors import Remedy, TrendlabError
from filters.spec import LONGEST_SPEC
from trendlab.data.reference import Reference
from trendlab.data.stored import Origin, StoredSeries
from trendlab.reading import FoundSeries, Reading, ReadOptions
from trendlab.reading.containers import open_sheets
from trendlab.reading.dates import read_dates
from trendlab.reading.options import Log
from trendlab.reading.sources import EXAMPLE, content_of, read_source
from trendlab.settings.economics import AGAINST_SERIES, NBER

_KINDS = {"peak": PEAK, "p": PEAK, "trough": TROUGH, "t": TROUGH}
_SPANS = re.compile(r"[\d\sQH,;.-]*\d[\d\sQH,;.-]*", re.IGNORECASE)
_MOST_ROWS, _MOST_COLUMNS = 1000, 30
_FORM = "Give a row a turn, such as 2020-02,peak; or two columns headed peak and trough."


def reference_text(given: Any) -> str:
    """The setting for "nber", typed downturns, a path, or a pandas table like such a file."""
    if isinstance(given, pd.Series | pd.DataFrame):
        table = pd.DataFrame(given).reset_index(drop=isinstance(given.index, pd.RangeIndex))
        cells = [list(table.columns), *table.astype(object).where(table.notna(), "").to_numpy().tolist()]
        return _text_of([[str(cell).removesuffix(" 00:00:00") for cell in row] for row in cells])
    if not isinstance(given, str | os.PathLike):
        raise TrendlabError("Reference dates must be 'nber', a path or a pandas table.", "bad-reference")
    source = os.fspath(given)
    if not source:
        return ""
    if source.lower() == NBER or (".." in source and _SPANS.fullmatch(source)):
        return Reference.from_text(source).text
    if not os.access(source, os.F_OK):
        raise TrendlabError(
            f"There is no file '{Path(source).name[:80]}' of reference dates. Give its path, or nber.",
            "no-data",
        )
    return reference_in(content_of(source)[0])


def reference_in(content: bytes) -> str:
    """The setting for a file of reference dates."""
    grid = open_sheets(content)[0].load(ReadOptions(), Log())
    rows = grid.cells[: _MOST_ROWS + 1, :_MOST_COLUMNS].tolist()
    return _text_of([[grid.texts[cell] for cell in row] for row in rows])


def _text_of(rows: Sequence[Sequence[str]]) -> str:
    entries = list(_entries(rows))
    if not entries:
        raise TrendlabError(f"No peaks or troughs were found. {_FORM}", "bad-reference")
    texts = sorted({cell for _, cells, _ in entries for cell in cells})
    line = read_dates(texts, np.arange(len(texts)), ReadOptions())
    if line and line.doubt:
        raise TrendlabError("The reference dates can be read in two ways. Write them as 2020-04.", "bad-date")
    found = zip(texts, line.days, line.units, strict=True) if line else ()
    dated = {text: (day, str(unit)) for text, day, unit in found if not np.isnat(day)}
    monthly = all(str(day).endswith("-01") for day, _ in dated.values())
    turns = []
    for number, cells, kind in entries:
        # A date's own column comes before any count of months that could pass for a year.
        if not kind or not (date := next((dated[cell] for cell in cells if cell in dated), None)):
            shown, lack = ", ".join(rows[number - 1]).strip(", ")[:60], "date" if kind else "peak or trough"
            raise TrendlabError(f"Row {number} ('{shown}') names no {lack}. {_FORM}", "bad-reference")
        turns.append((_written(*date, monthly), kind))
    _check_rows(rows, [(number, *turn) for (number, _, _), turn in zip(entries, turns, strict=True)])
    text = Reference.of(list(dict.fromkeys(turns))).text
    if len(text) > LONGEST_SPEC or len(rows) > _MOST_ROWS:
        raise TrendlabError("There are too many reference dates. Keep 400 or fewer.", "too-large")
    return text


def _check_rows(rows: Sequence[Sequence[str]], turns: Sequence[tuple[int, str, int]]) -> None:
    """A row of two turns is a downturn; or, if troughs stand first and every row is so, an upturn."""
    pairs = [(one, other) for one, other in pairwise(turns) if one[0] == other[0]]
    days = [{kind: Calendar("D").bounds(date)[0] for _, date, kind in pair} for pair in pairs]
    wrong = [pair[0] for pair, day in zip(pairs, days, strict=True) if day[TROUGH] < day[PEAK]]
    if wrong and not (len(wrong) == len(pairs) and wrong[0][2] == TROUGH):
        number = wrong[0][0]
        shown = ", ".join(rows[number - 1]).strip(", ")[:60]
        raise TrendlabError(
            f"Row {number} ('{shown}') has its trough before its peak. "
            "Put each peak beside the trough that follows it.",
            "bad-reference",
        )


def _entries(rows: Iterable[Sequence[str]]) -> Iterator[tuple[int, Sequence[str], int]]:
    """For each turn, its row, the cells that may hold its date, and its kind: 0 if a dated row names none."""
    columns: dict[int, int] = {}
    started = False
    for number, row in enumerate(rows, 1):
        words = [cell.strip().lower() for cell in row]
        kinds = {place: _KINDS[word] for place, word in enumerate(words) if word in _KINDS}
        if columns:
            yield from ((number, [row[at]], kind) for at, kind in columns.items() if row[at].strip())
        elif len(set(kinds.values())) == 2 and not started:
            columns = kinds
        elif kinds or (started and any(re.match(r"\d{4}", word) for word in words)):
            started = True
            yield number, [cell for cell in row if cell], next(iter(kinds.values()), 0)


def _written(day: np.datetime64, unit: str, monthly: bool) -> str:
    year, month, _ = str(day).split("-")
    if unit == "Q":
        return f"{year}-Q{(int(month) + 2) // 3}"
    return year if unit == "A" else f"{year}-{month}" if monthly else str(day)


def example_named(source: str) -> str:
    """The name in "example:NAME", if there is such an example."""
    read_source(source)
    return source.removeprefix(EXAMPLE)


def stored_second(found: FoundSeries, keywords: Mapping[str, Any], file: str = "") -> StoredSeries:
    """Its latest figures, for the span that the keywords give."""
    dataset = found.dataset(bool(keywords.get("fill")), keywords.get("start"), keywords.get("end"))
    origin = Origin(file=file[:1000], arguments={"series": found.name[:1000]}) if file else None
    return StoredSeries.of(replace(dataset, releases=None, record=None), origin)


def second_in(reading: Reading, keywords: Mapping[str, Any], file: str = "") -> StoredSeries:
    """The series that the keywords choose as the second. The first's frequency settles a doubt."""
    name, frequency = keywords.get(AGAINST_SERIES.keyword), keywords.get("frequency")
    try:
        matches = reading.matching(name and str(name))
        alike = frequency if any(each.frequency == frequency for each in matches) else None
        return stored_second(reading.pick(name and str(name), alike), keywords, file)
    except TrendlabError as error:
        choice = Remedy(error.remedy.text, AGAINST_SERIES.keyword, next(iter(error.remedy.choices), None))
        remedy = choice if error.remedy.setting == "series" else error.remedy
        raise TrendlabError(f"The second series: {error.text}", error.code, remedy) from None
