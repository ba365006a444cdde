"""Months in languages that the vocabulary lacks.

One word proves nothing, as "lis" is October in Zagreb and November in Prague, so it takes most of a year.
"""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace
from functools import cache
from importlib.resources import files

import numpy as np

from filters.calendars.calendar import MONTH_NAMES
from trendlab.reading import vocabulary as words
from trendlab.reading.grid import TEXT, Grid

_FEWEST_MONTHS, _SHORTEST, _LONGEST, _MOST_TEXTS = 10, 3, 40, 2000
_NAME_AMONG_DIGITS = re.compile(r"([\W\d_]*)([^\W\d_]\D*?)([-\s./,*']*(?:\d[\W\d]*)?)")


def with_known_months(grid: Grid) -> Grid:
    """The grid with its months in English, whether they stand alone or in dates."""
    codes = np.flatnonzero(grid.kinds == TEXT)
    names = {found[2] for text in grid.texts_of(codes[:_MOST_TEXTS]) if (found := _pieces(text))}
    months = _months(names) if len(names) >= _FEWEST_MONTHS else {}
    if not months:
        return grid
    texts = list(grid.texts)
    for code in codes.tolist():
        if (found := _pieces(texts[code])) and found[2] in months:
            texts[code] = found[1] + MONTH_NAMES[months[found[2]]] + found[3]
    return replace(grid, texts=texts)


def _pieces(text: str) -> re.Match[str] | None:
    return _NAME_AMONG_DIGITS.fullmatch(text) if len(text) <= _LONGEST else None


def _months(names: set[str]) -> dict[str, int]:
    """The months, from 0, in the language that has most of them, if that beats the vocabulary."""
    letters = {name: _letters(name) for name in names}
    known = {words.MONTHS[each] for each in letters.values() if each in words.MONTHS}
    if len(known) == 12:
        return {}
    found: dict[int, dict[str, int]] = defaultdict(dict)
    for name, each in letters.items():
        for language, month in _index().get(each, {}).items():
            found[language][name] = month
    counts = {language: len(set(months.values())) for language, months in found.items()}
    most = max(counts.values(), default=0)
    if most < max(_FEWEST_MONTHS, len(known) + 1):
        return {}
    best, *rivals = (found[language] for language in sorted(found) if counts[language] == most)
    agreed = all(best.get(name, month) == month for rival in rivals for name, month in rival.items())
    return best if agreed else {}


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, words.plain(text)))


@cache
def _index() -> dict[str, dict[int, int]]:
    """For each name, and each beginning that tells it from the other eleven, its month by language."""
    index: dict[str, dict[int, int]] = defaultdict(dict)
    lines = files("trendlab.reading").joinpath("month_names.txt").read_text("utf-8").splitlines()[1:]
    for language, line in enumerate(lines):
        names = [_letters(name) for name in line.split(",")[1:]]
        starts = defaultdict(list)
        for month, name in enumerate(names):
            for length in range(_SHORTEST, len(name)):
                starts[name[:length]].append(month)
        sure = {start: months[0] for start, months in starts.items() if len(months) == 1}
        for text, month in (sure | {name: month for month, name in enumerate(names)}).items():
            index[text][language] = month
    return dict(index)
