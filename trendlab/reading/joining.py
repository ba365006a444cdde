"""Joins the pieces of a series that a publisher spread over like sheets, such as one for each year.

Series of one name that follow one another are joined, if their sheets' names differ only in digits or
months. Names may differ in case, footnotes and their own year (`Shops 2018`, `Shops 2019`). A sheet may
hold a single period, repeat the last one before it, and take its year from its name or its headings.
Similar pieces that stay apart get a warning.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import replace
from functools import lru_cache
from itertools import chain, pairwise

import numpy as np

from trendlab.reading import vocabulary as words
from trendlab.reading.assembly import Unnamed
from trendlab.reading.grid import TEXT, Grid
from trendlab.reading.languages import with_known_months
from trendlab.reading.names import bare_name, without_own_year
from trendlab.reading.options import Log, quoted
from trendlab.reading.periods import FIRST_YEAR, FISCAL, LAST_YEAR, part_of_year, readings
from trendlab.reading.result import FoundSeries

_STATUS = re.compile(r"p|prov(isional|isoire)?|prel(iminary)?|vorlaufig|ytd|final|rev(ised)?")
_YEAR = re.compile(r"(?<![0-9=/-])(?:19|20)[0-9]{2}(?![0-9]|[-–/][0-9]| ?=)")
_MOST_TEXTS, _TITLE_ROWS = 20_000, 6


@lru_cache(maxsize=1024)
def stem(name: str) -> str:
    """A name without what like sheets differ in: digits, months, and words such as "provisional"."""
    found = re.findall(r"[^\W\d_]+", words.plain(name))
    return " ".join(word for word in found if word not in words.MONTHS and not _STATUS.fullmatch(word))


def stated_years(sheets: list[tuple[str, Grid]]) -> list[str]:
    """The year in each sheet's name, or else in its headings, where those tell the sheets apart."""
    named = [_named_year(name) for name, _ in sheets]
    if any(named):
        return named
    headed = [_headed_year(grid) for _, grid in sheets]
    return headed if len(set(headed)) == len(headed) else named


def _named_year(sheet: str) -> str:
    numbers = re.findall(r"\d+", sheet)
    if len(numbers) != 1 or not FIRST_YEAR <= int(numbers[0]) <= LAST_YEAR:
        return ""
    return "FY" * any(each.year_name != "" for each in readings(sheet).values()) + str(numbers[0])


def _headed_year(grid: Grid) -> str:
    top = grid.cells[:_TITLE_ROWS, :_TITLE_ROWS]
    titles = " ".join(grid.texts_of(top[grid.kinds[top] == TEXT]))
    years = set(_YEAR.findall(titles))
    return "FY" * bool(FISCAL.search(titles.lower())) + str(years.pop()) if len(years) == 1 else ""


def with_year(grid: Grid, year: str) -> Grid | None:
    """The grid with the year written beside each month or quarter."""
    grid = _with_named_numbers(with_known_months(grid))
    texts = list(grid.texts)
    for code in np.flatnonzero(grid.kinds == TEXT)[:_MOST_TEXTS].tolist():
        if part_of_year(texts[code]):
            texts[code] = f"{year} {texts[code]}"
    return replace(grid, texts=texts) if texts != grid.texts else None


def _with_named_numbers(grid: Grid) -> Grid:
    """Names for the numbers under "Month" or "Quarter", with new codes, as figures share the old ones."""
    for row, column in np.argwhere(grid.kinds[grid.cells[:_TITLE_ROWS, :2]] == TEXT).tolist():
        heading, numbers = grid.text(row, column), grid.point[grid.cells[row + 1 :, column]]
        unit = "M" if words.means(heading, words.MONTH) else "Q" * words.means(heading, words.QUARTER)
        at = np.flatnonzero(~np.isnan(numbers))
        if len(heading) > 1 and unit and at.size and np.isin(numbers[at], np.arange(1, 13)).all():
            cells = grid.cells.copy()
            cells[row + 1 + at, column] = len(grid.texts) - 1 + numbers[at]
            return grid.with_texts([f"{unit}{number}" for number in range(1, 13)], cells)
    return grid


def joined(found: list[Unnamed], log: Log) -> list[Unnamed]:
    """Pieces are alike if their names, sheets and sections differ only in dates."""
    # A year that stays in a name from one sheet to the next is part of it.
    starts = Counter(name for name, _ in {(each.naming.name, each.series.start[:4]) for each in found})
    alike: dict[object, list[Unnamed]] = defaultdict(list)
    for each in found:
        naming, series = each.naming, each.series
        name = bare_name(naming, series.dates if starts[naming.name] == 1 else None)
        if series.releases is None:
            places = map(stem, (each.sheet, naming.section))
            alike[name, naming.code, naming.units, series.calendar, *places].append(each)
    whole: dict[int, Unnamed | None] = {}
    sheets: set[str] = set()
    for pieces in chain.from_iterable(map(_told_apart, alike.values())):
        if len(pieces) > 1 and (_agree(pieces) if _follow(pieces) else _interlock(pieces)):
            whole |= dict.fromkeys(map(id, pieces)) | {id(pieces[0]): _whole(pieces)}
            sheets |= {each.sheet for each in pieces}
    if whole:
        where = f"the sheets {quoted(sorted(sheets))}" if len(sheets) > 1 else "several tables"
        log.note("joined", f"Series of the same name that follow one another in {where} were joined.")
    found = [kept for each in found if (kept := whole.get(id(each), each))]
    _tell_of_the_rest(found, log)
    return found


def _tell_of_the_rest(found: list[Unnamed], log: Log) -> None:
    """Pieces that may be one series, or may differ in their base or their definition."""
    similar: dict[object, list[Unnamed]] = defaultdict(list)
    for each in found:
        similar[stem(each.naming.name), each.series.frequency].append(each)
    groups = chain.from_iterable(map(_told_apart, similar.values()))
    if apart := [each for pieces in groups if len(pieces) > 1 and _follow(pieces) for each in pieces]:
        log.note(
            "not-joined",
            f"Pieces named {quoted(each.naming.name or each.sheet for each in apart)} follow one another "
            "but were kept apart: their names, their sheets or their figures for a shared period differ. "
            "If they are one series, put them in one table.",
        )


def _told_apart(pieces: list[Unnamed]) -> list[list[Unnamed]]:
    """Where "Total" and "Total*" cover the same dates, the mark is part of the name."""
    if _follow(pieces):
        return [pieces]
    exact = defaultdict(list)
    for each in pieces:
        exact[each.naming.name].append(each)
    return list(exact.values())


def _in_order(pieces: list[Unnamed]) -> list[FoundSeries]:
    return sorted((each.series for each in pieces), key=lambda part: part.start)


def _follow(pieces: list[Unnamed]) -> bool:
    """Each begins after the one before, or with that one's last period as a lead-in."""
    return all(
        earlier.end < later.start or (earlier.end == later.start and min(earlier.count, later.count) > 2)
        for earlier, later in pairwise(_in_order(pieces))
    )


def _agree(pieces: list[Unnamed]) -> bool:
    return all(
        earlier.end < later.start or earlier.values[-1] == later.values[0]
        for earlier, later in pairwise(_in_order(pieces))
    )


def _interlock(pieces: list[Unnamed]) -> bool:
    """One sheet may have January to June of every year in one table, and July to December in another."""
    if len({each.sheet for each in pieces}) > 1 or not all(each.series.gaps for each in pieces):
        return False
    dates = np.sort(np.concatenate([each.series.dates for each in pieces]))
    return bool((np.diff(pieces[0].series.calendar.numbers(dates)) == 1).all())


def _whole(pieces: list[Unnamed]) -> Unnamed:
    parts, first = _in_order(pieces), pieces[0]
    dates, once = np.unique(np.concatenate([part.dates for part in parts]), return_index=True)
    series = replace(
        parts[0],
        dates=dates,
        values=np.concatenate([part.values for part in parts])[once],
        faults={date: text for part in parts for date, text in part.faults.items()},
        dashes=tuple(date for part in parts for date in part.dashes),
    )
    naming = first.naming
    if any(each.naming.name != naming.name for each in pieces):
        name, label = (without_own_year(text, first.series.dates) for text in (naming.name, naming.label))
        naming = replace(naming, name=name, label=label, aliases=())
    return replace(first, naming=naming, series=series, joined=True)
