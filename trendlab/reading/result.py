"""What a file was found to hold."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from dataclasses import asdict, astuple, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from filters.calendars.calendar import Calendar
from filters.errors import Note, Remedy, TrendlabError
from filters.series import ADJECTIVES, Dates, Floats, Frequency, Series
from trendlab.data.dataset import Dataset
from trendlab.reading.account import Account
from trendlab.reading.options import POINT, AmbiguityError, ReadOptions, quoted
from trendlab.text.spreadsheet import spreadsheet_text

UNSURE_STAND_IN = "could be a figure or a mark for a missing one. Choose what numbers such as -999 mean."
_FORMAT = 3
_TUPLES = ("aliases", "filled", "dashes")
_TABLES = ("faults", "suspect_gaps", "landmarks")
_STORED = ("name", "label", "code", "units", "frequency", "source", "sheet", *_TABLES, *_TUPLES)


@dataclass(frozen=True, eq=False)
class FoundSeries:
    """One series of a file. `dates` and `values` hold only the periods that have a value."""

    name: str
    label: str
    code: str
    units: str
    frequency: Frequency
    dates: Dates
    values: Floats
    aliases: tuple[str, ...] = ()
    faults: dict[str, str] = field(default_factory=dict)
    """By ISO date: conflicting or unreadable cells, which bar any span that includes them."""
    releases: pd.DataFrame | None = None
    source: str = ""
    filled: tuple[str, ...] = ()
    """The ISO dates of values that came already filled in."""
    stated: Calendar | None = None
    """The calendar, where more than the dates went into it."""
    dashes: tuple[str, ...] = ()
    """The ISO dates of dashes that could mean zero."""
    sheet: str = ""
    suspect_gaps: dict[str, str] = field(default_factory=dict)
    """By the ISO date on which a gap begins: a number that stands there in the file, and was not read."""
    landmarks: dict[str, str] = field(default_factory=dict)
    """Where cells were pointed at: what those just before them hold, by their names."""

    @cached_property
    def calendar(self) -> Calendar:
        return self.stated or Calendar.of(self.dates, self.frequency)

    @property
    def start(self) -> str:
        return str(self.dates[0])

    @property
    def end(self) -> str:
        return str(self.dates[-1])

    @property
    def count(self) -> int:
        return len(self.values)

    @property
    def gaps(self) -> int:
        """How many periods between the first and the last have no value."""
        return len(self.calendar.absent(self.dates))

    def dataset(self, fill: bool = False, start: str | None = None, end: str | None = None) -> Dataset:
        """The series between two dates. `fill` consents to straight lines across its gaps.

        With published vintages, `end` also drops the later releases: they were not yet known.
        """
        if end and self.releases is not None:
            return self._as_published(self.releases, end)._dataset(fill, start, end)
        return self._dataset(fill, start, end)

    def _as_published(self, releases: pd.DataFrame, end: str) -> FoundSeries:
        """As the first release that reached `end` had it."""
        count = np.searchsorted(self.dates, self.calendar.bounds(end)[1], "right")
        if count in (0, self.count):
            return self
        reached = releases.loc[releases.index >= self.dates[count - 1]].notna().any().to_numpy()
        releases = releases.iloc[:, : int(reached.argmax()) + 1]
        known = releases.iloc[:, -1].dropna()
        dates = known.index.to_numpy().astype("datetime64[D]")
        return replace(self, dates=dates, values=known.to_numpy(), releases=releases)

    def _dataset(self, fill: bool, start: str | None, end: str | None) -> Dataset:
        first = self.calendar.bounds(start)[0] if start else None
        last = self.calendar.bounds(end)[1] if end else None
        self._check_faults(str(first) if start else "", str(last) if end else "9999-99")
        inside = slice(
            None if first is None else np.searchsorted(self.dates, first),
            None if last is None else np.searchsorted(self.dates, last, "right"),
        )
        dates, values = self.dates[inside], self.values[inside]
        if not len(dates):
            raise TrendlabError(
                f"No observations lie between {start or 'the start'} and {end or 'the end'}: the series "
                f"runs from {self._when(self.dates[0])} to {self._when(self.dates[-1])}. Widen the span.",
                "empty-span",
            )
        absent = self.calendar.absent(dates)
        if not fill and (dashed := sorted(set(self.dashes) & set(map(str, absent)))):
            raise AmbiguityError(
                f"{quoted([self.name])} has a dash at {self._when(np.datetime64(dashed[0]))}, which could be "
                "zero or a missing value. Choose what a dash means.",
                "dash",
                ["zero", "missing"],
            )
        if not fill and (date := min(self.suspect_gaps.keys() & map(str, absent), default=None)):
            raise TrendlabError(
                f"{quoted([self.name])} has no value for {self._when(np.datetime64(date))}, but the file has "
                f"{self.suspect_gaps[date]}, which was not read as one of its periods. Point at the cells "
                "that hold its dates and values.",
                "unread-gap",
                POINT,
            )
        if absent.size and not fill:
            more = f" and {len(absent) - 1:,} more" if len(absent) > 1 else ""
            raise GapError(
                f"{quoted([self.name])} has a gap at {self._when(absent[0])}{more}. "
                "Fill the gaps by interpolation, or cut the span to avoid them."
            )
        series = Series(values.copy(), dates, self.calendar, self.label).checked(fill)
        series = replace(series, filled=tuple(sorted({*self.filled, *series.filled})))
        releases = None if self.releases is None else self.releases.reindex(series.index)
        if releases is not None:
            releases = releases.loc[:, releases.notna().any().to_numpy()]
            releases = releases.interpolate(limit_area="inside") if fill else releases
        return Dataset(series, self.units, self.source, releases)

    def _when(self, date: np.datetime64) -> str:
        return self.calendar.label(date)

    def _check_faults(self, first: str, last: str) -> None:
        date = min((date for date in self.faults if first <= date <= last), default=None)
        if date and self.faults[date].endswith(UNSURE_STAND_IN):
            raise AmbiguityError(self.faults[date], "nines", ["missing", "figure"])
        if date:
            raise TrendlabError(
                self.faults[date]
                or f"{self._when(np.datetime64(date))} has two values or an unreadable one. Correct it.",
                "unreadable-file",
            )


class GapError(TrendlabError):
    """A refusal that consent to interpolate would lift."""

    def __init__(self, text: str) -> None:
        super().__init__(text, "gap", Remedy("Fill the gaps", "fill", "true"))


@dataclass(frozen=True, eq=False)
class Reading:
    series: tuple[FoundSeries, ...]
    guessed: ReadOptions
    """The value that each option took, given or guessed. None where it did not arise or varies."""
    notes: tuple[Note, ...] = ()
    sheets: tuple[str, ...] = ()
    """The choices for the `sheet` option."""
    accounts: tuple[Account, ...] = ()
    """Where the numbers of each sheet with a series went."""

    def matching(self, text: str | None = None, frequency: Frequency | None = None) -> list[FoundSeries]:
        """The series that best match a name, code or part of a label; all of them if there is none."""
        pool = [each for each in self.series if frequency in (None, each.frequency)]
        if frequency and not pool:
            raise no_such_frequency(frequency, self.series)
        matches = _matching(pool, text) if text else pool
        if not matches:
            names = [each.name for each in pool]
            message = f"No series matches {quoted([text or ''])}. The file has {quoted(names, 8)}."
            raise AmbiguityError(message, "series", names)
        return matches

    def pick(self, text: str | None = None, frequency: Frequency | None = None) -> FoundSeries:
        """The one series that matches."""
        matches = self.matching(text, frequency)
        if len(matches) == 1:
            return matches[0]
        frequencies = list(dict.fromkeys(each.frequency for each in matches))
        if len(frequencies) == len(matches) and len({each.aliases[:1] for each in matches}) == 1:
            kinds = _in_words(frequencies)
            raise AmbiguityError(
                f"The series has {kinds} figures. Choose a frequency.", "frequency", frequencies
            )
        names = [each.name for each in matches]
        subject = f"{quoted([text])} matches" if text else "The file has"
        raise AmbiguityError(
            f"{subject} {len(names):,} series: {quoted(names, 8)}. Choose one.", "series", names
        )

    def to_bytes(self) -> bytes:
        """A line of JSON, then the arrays: safe to keep in a shared cache."""
        entries, arrays = [], []
        for each in self.series:
            entry = {name: getattr(each, name) for name in _STORED} | {"count": each.count}
            entry["stated"] = each.stated and asdict(each.stated)
            arrays += [each.dates.astype("<M8[D]").tobytes(), each.values.astype("<f8").tobytes()]
            if each.releases is not None:
                entry["releases"] = [len(each.releases), list(each.releases.columns)]
                arrays += [each.releases.index.to_numpy().astype("<M8[D]").tobytes()]
                arrays += [each.releases.to_numpy().astype("<f8").tobytes()]
            entries.append(entry)
        head = [
            _FORMAT,
            entries,
            self.guessed.model_dump(),
            list(map(astuple, self.notes)),
            self.sheets,
            list(map(asdict, self.accounts)),
        ]
        return b"".join([json.dumps(head).encode(), b"\n", *arrays])

    @classmethod
    def from_bytes(cls, content: bytes) -> Reading:
        try:
            offset = content.index(b"\n") + 1
            version, entries, guessed, notes, sheets, accounts = json.loads(content[:offset])

            def take(count: int, kind: str) -> Any:
                nonlocal offset
                offset += 8 * count
                return np.frombuffer(content, kind, count, offset - 8 * count)

            series = tuple(_restored(entry, take) for entry in entries)
            if version != _FORMAT or offset != len(content):
                raise ValueError(version)
            return cls(
                series,
                ReadOptions(**guessed),
                tuple(_note(*each) for each in notes),
                tuple(sheets),
                tuple(map(Account.restored, accounts)),
            )
        except (ValueError, TypeError, KeyError, OverflowError):
            raise TrendlabError(
                "The stored copy of the file is damaged. Load the file again.", "unreadable-file"
            ) from None


def _note(code: str, text: str, remedy: list[Any] | None) -> Note:
    return Note(code, text, Remedy(remedy[0], remedy[1], remedy[2], tuple(remedy[3])) if remedy else None)


def _restored(entry: dict[str, Any], take: Callable[[int, str], Any]) -> FoundSeries:
    stored: dict[str, Any] = {name: entry[name] for name in _STORED} | {
        name: tuple(entry[name]) for name in _TUPLES
    }
    stored["stated"] = entry["stated"] and Calendar(**entry["stated"])
    dates, values, releases = take(entry["count"], "<M8[D]"), take(entry["count"], "<f8"), None
    if "releases" in entry:
        rows, names = entry["releases"]
        index = pd.DatetimeIndex(take(rows, "<M8[D]"), name="date")
        releases = pd.DataFrame(take(rows * len(names), "<f8").reshape(rows, -1), index, names)
    return FoundSeries(dates=dates, values=values, releases=releases, **stored)


def no_such_frequency(frequency: Frequency, series: tuple[FoundSeries, ...]) -> AmbiguityError:
    present = list(dict.fromkeys(each.frequency for each in series))
    return AmbiguityError(
        f"The file has no {ADJECTIVES[frequency]} series, only {_in_words(present)}. "
        "Choose a frequency that it has.",
        "frequency",
        present,
    )


def _in_words(frequencies: list[Frequency]) -> str:
    *others, last = (ADJECTIVES[each] for each in frequencies)
    return f"{', '.join(others)} and {last}" if others else last


def _matching(pool: list[FoundSeries], text: str) -> list[FoundSeries]:
    """The matches of the strictest test that any series passes."""
    folded = " ".join(text.split()).casefold()
    terms = set(re.findall(r"\w+", folded))

    def known_as(each: FoundSeries) -> list[str]:
        return [name.casefold() for name in (each.name, each.label, each.code, *each.aliases)]

    tests: list[Callable[[FoundSeries], bool]] = [
        lambda each: text == each.name,
        lambda each: text == spreadsheet_text(each.name),
        lambda each: text in (each.label, each.code, *each.aliases),
        lambda each: folded in known_as(each),
        lambda each: any(folded in name for name in known_as(each)) and not terms - _terms(known_as(each)),
        lambda each: any(folded in name for name in known_as(each)),
        lambda each: bool(terms) and not terms - _terms(known_as(each)),
    ]
    return next(filter(None, (list(filter(test, pool)) for test in tests)), [])


def _terms(names: list[str]) -> set[str]:
    return set(re.findall(r"\w+", " ".join(names)))
