"""Joins the pieces of a series that a publisher spread over like sheets, such as one for each year."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from trendlab.reading import vocabulary as words
from trendlab.reading.assembly import Unnamed
from trendlab.reading.grid import TEXT, Grid
from trendlab.reading.options import Log, quoted
from trendlab.reading.periods import FIRST_YEAR, LAST_YEAR, part_of_year, readings

_STATUS = re.compile(r"p|prov(isional|isoire)?|prel(iminary)?|vorlaufig|ytd")
_MOST_TEXTS = 20_000


def stem(name: str) -> str:
    """A name without what like sheets differ in: digits, months, and words such as "provisional"."""
    found = re.findall(r"[^\W\d_]+", words.plain(name))
    return " ".join(word for word in found if word not in words.MONTHS and not _STATUS.fullmatch(word))


def with_stated_year(grid: Grid, sheet: str) -> Grid | None:
    """The grid with the year that names its sheet written beside each month or quarter."""
    numbers = re.findall(r"\d+", sheet)
    if len(numbers) != 1 or not FIRST_YEAR <= int(numbers[0]) <= LAST_YEAR:
        return None
    texts = list(grid.texts)
    year = "FY" * any(each.year_name != "" for each in readings(sheet).values()) + numbers[0]
    for code in np.flatnonzero(grid.kinds == TEXT)[:_MOST_TEXTS].tolist():
        if part_of_year(texts[code]):
            texts[code] = f"{year} {texts[code]}"
    return replace(grid, texts=texts) if texts != grid.texts else None


def joined(found: list[Unnamed], log: Log) -> list[Unnamed]:
    """Pieces are alike if they have one name, and their sheets and sections differ only in dates."""
    alike: dict[object, list[Unnamed]] = defaultdict(list)
    for each in found:
        places = map(stem, (each.sheet, each.naming.section))
        alike[each.naming.name, each.naming.code, each.naming.units, each.series.calendar, *places].append(
            each
        )
    whole: dict[int, Unnamed | None] = {}
    sheets: set[str] = set()
    for pieces in alike.values():
        parts = sorted((each.series for each in pieces), key=lambda part: part.start)
        overlap = any(earlier.end >= later.start for earlier, later in pairwise(parts))
        if len(parts) < 2 or overlap or any(part.releases is not None for part in parts):
            continue
        series = replace(
            parts[0],
            dates=np.concatenate([part.dates for part in parts]),
            values=np.concatenate([part.values for part in parts]),
            faults={date: text for part in parts for date, text in part.faults.items()},
            dashes=tuple(date for part in parts for date in part.dashes),
        )
        whole |= dict.fromkeys(map(id, pieces)) | {
            id(pieces[0]): replace(pieces[0], series=series, joined=True)
        }
        sheets |= {each.sheet for each in pieces}
    if whole:
        where = f"the sheets {quoted(sorted(sheets))}" if len(sheets) > 1 else "several tables"
        log.note("joined", f"Series of the same name that follow one another in {where} were joined.")
    return [kept for each in found if (kept := whole.get(id(each), each))]
