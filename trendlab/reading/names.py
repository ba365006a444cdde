"""Names for series, made from whichever headings and keys tell them apart."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from filters.series import Bools, Dates
from trendlab.reading import vocabulary as words
from trendlab.reading.grid import Grid
from trendlab.reading.numbers import is_number
from trendlab.reading.periods import readings

_LAST_LINES, _TITLE_ROWS = 200, 30
_NUMBERED_SHEET = re.compile(
    r"(sheet|data|table|feuil(le)?|blatt|tabelle|hoja|foglio|planilha) ?[0-9]{0,3}", re.I
)
_FOOTNOTE = (
    r" ?\[(?:[Nn]ote )?\d\d?\]| ?[†‡]|(?<=\w{3}) ?\*+| ?⁽?[⁰¹²³⁴-⁹]+⁾|(?<=[^\W\d]{4})(?:[¹²³⁴-⁹]|\(\d\))"
)
_BASE = re.compile(
    r"\b(base|basis)\b|[0-9]{4}\W*(prices|dollars|euros|preise|\$)|(prix|precios|preisen) \w* ?[0-9]{4}", re.I
)
Facet = tuple[str, list[str]]
"""A caption such as "Country", and what each series has under it."""


@dataclass(frozen=True)
class Naming:
    name: str
    label: str = ""
    code: str = ""
    units: str = ""
    aliases: tuple[str, ...] = ()
    section: str = ""
    footnotes: frozenset[str] = frozenset()
    """The marks that its sheet explains, such as "2" and "(a)"."""


def name_series(facets: list[Facet], count: int) -> list[Naming]:
    facets = [(caption, texts) for caption, texts in facets if any(texts)]
    codes = [texts for caption, texts in facets if words.means(caption, words.CODE)]
    units = [texts for caption, texts in facets if words.means(caption, words.UNIT)]
    wordy = [facet for facet in facets if facet[1] not in codes + units and _is_wordy(facet[1])]
    wordy.sort(key=_obscurity)
    descriptions = [texts for _, texts in wordy]
    codes.sort(key=lambda texts: -len(set(texts)))
    rest = [texts for _, texts in facets] if not descriptions + codes else []
    chosen = _telling(descriptions + units + codes + [texts for _, texts in facets], count)
    if not chosen:
        specific = [texts for texts in descriptions if not words.means(texts[0], words.VALUE, words.SERIES)]
        captioned = [texts for caption, texts in wordy if words.means(caption, words.TIME, words.TITLE)]
        chosen = (
            [texts for texts in captioned if texts in specific] + specific + codes + descriptions + rest
        )[:1]
    extra = [texts for texts in descriptions if texts not in chosen and len(set(texts)) > 1][:2]
    return [
        Naming(
            name=_join(chosen, at),
            label=_join(chosen + extra, at),
            code=codes[0][at] if codes else "",
            units=units[0][at] if units else "",
            aliases=tuple(dict.fromkeys(filter(None, (texts[at] for texts in descriptions + codes + rest)))),
        )
        for at in range(count)
    ]


def _is_wordy(texts: list[str]) -> bool:
    sample = [text for text in texts if text][:10]
    return 2 * sum(is_number(text) or bool(readings(text)) for text in sample) <= len(sample) - 1


def _obscurity(facet: Facet) -> tuple[bool, ...]:
    """Titles make the best names; then Latin script, which any keyboard can type; then words, not codes."""
    caption, sample = facet[0], facet[1][:20]
    foreign = any(character >= "\u0370" for character in "".join(sample) if character.isalpha())
    coded = all(len(text) < 3 or (text.upper() == text and " " not in text) for text in sample)
    # A title that spills over some of the columns names nothing.
    return (
        not words.means(caption, words.TITLE),
        not all(facet[1]),
        foreign,
        coded,
        not words.means(caption, words.TIME),
    )


def _telling(facets: list[list[str]], count: int) -> list[list[str]]:
    """The facets, in order, that each separate some series which the earlier ones did not."""
    chosen: list[list[str]] = []
    distinct = 1
    for texts in facets:
        if distinct < count and (more := len(set(zip(*chosen, texts, strict=True)))) > distinct:
            chosen.append(texts)
            distinct = more
    return chosen


def _join(facets: list[list[str]], at: int) -> str:
    return " · ".join(dict.fromkeys(filter(None, (texts[at].strip(" ;,") for texts in facets))))


def footnote_marks(grid: Grid) -> frozenset[str]:
    """The marks with which the sheet's last lines begin. Bare numbers count only under "Footnotes"."""
    marks, listed = set(), False
    for row in grid.cells[-_LAST_LINES:, :2]:
        line = " ".join(grid.texts_of(row)).strip()
        listed = listed or line.lower().startswith("footnotes")
        if found := re.match(r"(\(\w\w?\)|\d\d?[)/]|\d\d?(?= ))\s*[^\W\d]", line):
            marks |= {found[1]} if listed or not found[1].isdigit() else set()
    return frozenset(marks)


def without_footnotes(namings: list[Naming]) -> list[Naming]:
    """Drop the marks of footnotes from names that stay distinct. The old name still finds its series."""
    names = [_unmarked(each.name, each.footnotes) for each in namings]
    uses = Counter(names)
    return [
        replace(
            each,
            name=name,
            label=_unmarked(each.label, each.footnotes),
            aliases=(*each.aliases, each.name, each.label),
        )
        if name != each.name and uses[name] == 1
        else each
        for each, name in zip(namings, names, strict=True)
    ]


def without_own_year(name: str, days: Dates) -> str:
    """The name of a piece such as "Shops 2019" without the year that it covers. A base year stays."""
    first, last = days.min(), days.max()
    if not re.search("[0-9]{2}", name) or _BASE.search(name):
        return name
    years = "|".join({str(first)[:4], str(last)[:4]})
    short = "|".join({str(first)[2:4], str(last)[2:4]})
    year = rf"(?:FY ?)?(?<![0-9])(?:{years})(?:[-–/](?:{years}|{short}))?|(?:FY ?|['’])(?:{short})"
    if last - first > np.timedelta64(371, "D"):
        year = rf"{str(first)[:4]}(?:[-–/]| to )(?:{str(last)[:2]})?{str(last)[2:4]}"
    bare, count = re.subn(rf"[ _,:·-]*(?:\((?:{year})\)|(?:{year})(?![0-9]| ?=))", "", name, count=1)
    return bare.strip(" _,:·-") if count else name


def bare_name(naming: Naming, days: Dates | None = None) -> str:
    """What the names of a series' pieces have in common, whatever their case, footnotes or own year."""
    name = _unmarked(naming.name, naming.footnotes)
    name = name if days is None else without_own_year(name, days)
    return re.sub(r"(?<=[^\W\d]) ?\d\)$", "", name).casefold() if "(" not in name else name.casefold()


def _unmarked(text: str, marks: frozenset[str]) -> str:
    explained = [" ?" + re.escape(mark) if mark[0] == "(" else f" {re.escape(mark)}" for mark in marks]
    return re.sub(rf"(?<=\S)(?:{'|'.join([_FOOTNOTE, *explained])})+(?=$| ·| \(|\))", "", text)


def lines_above(grid: Grid, values: Bools) -> tuple[str, ...]:
    """The last cell of each short line above the first value: a title, or the entry under a caption."""
    rows = grid.cells[: min(int(values.any(axis=1).argmax()), _TITLE_ROWS)]
    return tuple(grid.texts[row[row > 0][-1]] for row in rows if 0 < np.count_nonzero(row) <= 2)


def sheet_titles(above: dict[str, tuple[str, ...]]) -> dict[str, str]:
    """For sheets that are merely numbered, the lines above their tables in which they differ."""
    numbered = {name: lines for name, lines in above.items() if _NUMBERED_SHEET.fullmatch(name)}
    uses = Counter(line for lines in numbered.values() for line in set(lines))
    return {
        name: " · ".join([line[:80] for line in lines if uses[line] < len(numbered)][:3])
        for name, lines in numbered.items()
    }


def with_section(naming: Naming, section: str) -> Naming:
    if section in naming.name:
        return naming
    return replace(naming, name=f"{naming.name} ({section})", label=f"{naming.label} ({section})")


def made_unique(namings: list[Naming], qualifiers: list[list[str]]) -> list[Naming]:
    """Add to names that clash whichever qualifiers differ between them, and at last a number."""
    names = [naming.name for naming in namings]
    for texts in qualifiers:
        variety = Counter(name for name, _ in set(zip(names, texts, strict=True)))
        names = [
            f"{name} ({text})" if variety[name] > 1 and text else name
            for name, text in zip(names, texts, strict=True)
        ]
    taken, seen = set(names), Counter[str]()
    for at, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            names[at] = f"{name} ({seen[name]})"
            taken.add(names[at])
    return [
        replace(
            naming,
            name=name,
            label=(naming.label or naming.name) + name.removeprefix(naming.name),
            aliases=tuple(dict.fromkeys((naming.name, *naming.aliases))),
        )
        for naming, name in zip(namings, names, strict=True)
    ]
