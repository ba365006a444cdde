"""Ranges of cells as a spreadsheet writes them, and patterns for dates."""

from __future__ import annotations

import re
from datetime import datetime
from typing import NamedTuple

from filters.errors import Remedy, TrendlabError
from trendlab.reading.options import quoted

#: The end of a range that runs to the end of its table.
OPEN = 10**9
_CORNER = r"([A-Z]{0,4})([1-9][0-9]{0,7})?"
_RANGE = re.compile(rf"(?=\w){_CORNER}(?:(:){_CORNER})?")
_MOST_RANGES = 40


class Block(NamedTuple):
    """A rectangle of cells. Lines count from 0, and each end is the first line after it."""

    top: int
    bottom: int
    left: int
    right: int

    @property
    def at(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def turn(self) -> Block:
        return Block(self.left, self.right, self.top, self.bottom)

    def shares_rows(self, other: Block) -> bool:
        return self.top < other.bottom and other.top < self.bottom

    def shares_columns(self, other: Block) -> bool:
        return self.turn().shares_rows(other.turn())


def column_name(column: int) -> str:
    """A column's letters, as in a spreadsheet."""
    return (column_name(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def cell_name(row: int, column: int, turned: bool = False) -> str:
    return cell_name(column, row) if turned else f"{column_name(column)}{row + 1}"


def blocks(text: str | None, option: str) -> list[Block]:
    """The rectangles that text such as "A5:A", "B3:3" or "C5:D20,F5:F20" names."""
    parts = re.split("[,;]", re.sub(r"[\s$]", "", text).upper()) if text else []
    found = [match for part in parts if (match := _RANGE.fullmatch(part))]
    if len(found) < len(parts) or len(parts) > _MOST_RANGES:
        raise TrendlabError(
            f"{quoted([text or ''])} is not a range of cells for the {option}. Write C5:F20, C5:F to run "
            "down to the end of the table, or C5:7 to run across. Choose any sheet separately.",
            "bad-option",
            Remedy("Point at the cells", option),
        )
    return [_block(*match.groups()) for match in found]


def _block(left: str, top: str | None, colon: str | None, right: str | None, bottom: str | None) -> Block:
    def number(letters: str | None) -> int:
        return sum((ord(letter) - 64) * 26**power for power, letter in enumerate((letters or "")[::-1]))

    def side(first: int, last: int) -> tuple[int, int]:
        first, last = sorted((first or 1, last or OPEN))
        return first - 1, last

    right, bottom = (right, bottom) if colon else (left, top)
    return Block(*side(int(top or 0), int(bottom or 0)), *side(number(left), number(right)))


class DatePattern:
    """A pattern of `strptime`, with %q for the quarter. Its finest part gives the length of a period."""

    def __init__(self, pattern: str) -> None:
        codes = re.findall("%(.?)", pattern, re.DOTALL)
        parts = [code for code in codes if code != "%"]
        known = set(parts) <= set("YyGmbBdjqVaAHIMSpfz") and len(set(parts)) == len(parts)
        months = [code for code in parts if code in "mbBqVj"]
        years = [code for code in parts if code in "YyG"]
        if not known or len(years) != 1 or len(months) > 1 or ("d" in parts and not set(parts) & set("mbB")):
            raise TrendlabError(
                f"{quoted([pattern])} is not a pattern for dates. Write the year as %Y or %y, with the month "
                "as %m, %b or %B and any day as %d, or with %q for the quarter, %V for the week or %j for "
                "the day of the year; as in M%Y%m.",
                "bad-option",
                Remedy("Correct the pattern", "date_format"),
            )
        self._unit = (
            "D" if {"d", "j"} & set(parts) else {"q": "Q", "V": "W", "": "A"}.get("".join(months), "M")
        )
        swaps = {"%q": "%m"} | ({"%Y": "%G"} if self._unit == "W" else {"%G": "%Y"})
        self._pattern = re.sub("%.", lambda code: swaps.get(code[0], code[0]), pattern)

    def spelled(self, text: str) -> str:
        """The period in ISO's spelling, or nothing if the text does not fit."""
        weekday = (" 1", " %u") if self._unit == "W" else ("", "")
        try:
            day = datetime.strptime(text + weekday[0], self._pattern + weekday[1])
        except ValueError:
            return ""
        if self._unit == "Q":
            return f"{day.year}-Q{day.month}" if day.month <= 4 else ""
        if self._unit == "W":
            return "{}-W{:02}".format(*day.isocalendar())
        return day.date().isoformat()[: {"A": 4, "M": 7, "D": 10}[self._unit]]
