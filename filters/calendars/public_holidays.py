"""Public holidays: a country's or a region's from the `holidays` package, and a user's own dates.

They are named by one text, such as "DE", "DE-BY 2017-10-30" or "2024-02-09..2024-02-17". The package is
imported only when that names a place.
"""

from __future__ import annotations

import difflib
import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np

from filters.calendars.calendar import MONDAY_TO_FRIDAY, Dates
from filters.errors import Remedy, TrendlabError

#: Says that the question has been answered, and that no holidays are wanted.
NONE = "none"
#: One whole round of the weekdays and leap years, over which long-run means are taken.
USUAL_YEARS = range(2000, 2028)
_DAY = r"\d{4}-\d\d-\d\d"
_DATES = re.compile(rf"({_DAY})(?:\.\.({_DAY}))?|(\d{{4}}):(\d{{4}}(?:\.\d{{4}})*)")
# A longer list is written a year at a time, to fit into a link.
_MOST_PLAIN, _MOST_DATES = 150, 800
# A holiday whose date ranges over more days than this follows another calendar.
_MOVING_DAYS = 20
_CLEAR = Remedy("Clear the holidays", "holidays", "")


@dataclass(frozen=True)
class Holidays:
    #: An ISO 3166 code, with a region after a hyphen; empty for none.
    place: str = ""
    #: Sorted ISO dates.
    own: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.place or self.own)

    def __str__(self) -> str:
        dates: Iterable[str] = self.own
        if len(self.own) > _MOST_PLAIN:
            by_year = defaultdict(list)
            for date in self.own:
                by_year[date[:4]].append(date[5:].replace("-", ""))
            dates = (f"{year}:{'.'.join(days)}" for year, days in by_year.items())
        return " ".join(filter(None, [self.place, *dates]))

    @property
    def words(self) -> str:
        """Such as "public holidays (Germany, BY) and 3 listed holidays"."""
        code, _, region = self.place.partition("-")
        public = code and f"public holidays ({', '.join(filter(None, [countries()[code], region]))})"
        own = f"{len(self.own)} listed holiday{'s' * (len(self.own) > 1)}" * bool(self.own)
        return " and ".join(filter(None, [public, own]))

    @property
    def week(self) -> str:
        """Which of Monday to Sunday are working days."""
        if not self.place:
            return MONDAY_TO_FRIDAY
        return "".join("0" if day in _source(self.place).weekend else "1" for day in range(7))

    @property
    def public_years(self) -> range:
        """The years for which the package knows the place's holidays."""
        return range(_source(self.place).start_year, _source(self.place).end_year + 1)

    @property
    def own_years(self) -> range:
        return range(int(self.own[0][:4]), int(self.own[-1][:4]) + 1)


def holidays_text(given: Any) -> str:
    """The one way to write a place, dates, or a list of both."""
    if given is True:
        raise TrendlabError(
            "Holidays differ by country. Name one, such as DE, or list their dates.", "bad-holidays"
        )
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given or ""]
    text = " ".join(re.sub(rf"^({_DAY})[ T]\d\d:.*", r"\1", str(item)) for item in items).strip()
    return NONE if text.lower() == NONE else str(parse_holidays(text))


@lru_cache(maxsize=64)
def parse_holidays(text: str) -> Holidays:
    words, days = [], set[str]()
    for item in re.split(r"[\s,;]+", text.strip()):
        if item[:1].isdigit():
            days.update(_days_in(item))
        elif item and item.lower() != NONE:
            words.append(item)
        if len(days) > _MOST_DATES:
            raise TrendlabError(
                f"There are more than {_MOST_DATES} holiday dates. Name the country, and list only the rest.",
                "too-large",
                _CLEAR,
            )
    name = " ".join(words)
    return Holidays(name and _place(name), tuple(sorted(days)))


@cache
def countries() -> dict[str, str]:
    """Each country's name, by its two-letter code, in the order of the names."""
    from holidays.registry import COUNTRIES

    names = {entry[1]: key.replace("_", " ").title() for key, entry in COUNTRIES.items()}
    small = re.compile(r" (And|Of|The)(?= )")
    return {
        code: small.sub(lambda word: word[0].lower(), names[code])
        for code in sorted(names, key=names.__getitem__)
    }


def public_days(place: str, years: Iterable[int]) -> Dates:
    return np.array([day for year in years for day in _year(place, year)], "datetime64[D]")


def feast_days(place: str, names: frozenset[str], years: Iterable[int]) -> Dates:
    """The days of one of `moving_feasts`."""
    days = [day for year in years for day, called in _year(place, year).items() if names & called]
    return np.array(days, "datetime64[D]")


@lru_cache(maxsize=64)
def moving_feasts(place: str) -> dict[str, frozenset[str]]:
    """The holidays that follow a lunar calendar but not the Western Easter, each with its days' names.

    Holidays that always come within three days of each other are one feast.
    """
    starts: dict[str, dict[int, np.datetime64]] = defaultdict(dict)
    for year in USUAL_YEARS:
        for day, names in sorted(_year(place, year).items()):
            for name in sorted(names):
                starts[name].setdefault(year, np.datetime64(day, "D"))
    feasts: dict[str, set[str]] = {}
    for name in sorted(starts, key=lambda name: (-len(starts[name]), len(name), name)):
        days = np.array(list(starts[name].values()))
        within = (days - days.astype("datetime64[Y]")).astype(np.int64)
        after_easter = (days - easter(np.array(list(starts[name])))).astype(np.int64)
        if len(np.unique(within)) < 8 or np.ptp(within) <= _MOVING_DAYS or np.ptp(after_easter) < 7:
            continue
        near = (each for each in feasts if _come_together(starts[each], starts[name]))
        feasts.setdefault(next(near, name), set()).add(name)
    return {name: frozenset(names) for name, names in feasts.items()}


def easter(years: Any) -> Dates:
    """Western Easter Sunday, by the Gregorian computus.

    >>> str(easter(np.array([2024]))[0])
    '2024-03-31'
    """
    golden, century = years % 19, years // 100
    moon = (19 * golden + century - century // 4 - (8 * century + 13) // 25 + 15) % 30
    moon = moon - ((moon == 29) | ((moon == 28) & (golden > 10)))
    full = ((years - 1970) * 12 + 2).astype("datetime64[M]").astype("datetime64[D]") + 20 + moon
    return np.asarray(full + 7 - (full.astype(np.int64) + 4) % 7)


def _come_together(one: dict[int, np.datetime64], other: dict[int, np.datetime64]) -> bool:
    apart = [abs((one[year] - other[year]).astype(np.int64)) for year in one.keys() & other.keys()]
    return bool(apart and np.median(apart) <= 3)


def _days_in(item: str) -> Iterator[str]:
    found = _DATES.fullmatch(item)
    try:
        if found is None:
            raise ValueError(item)
        if found[3]:
            yield from (str(np.datetime64(f"{found[3]}-{day[:2]}-{day[2:]}")) for day in found[4].split("."))
            return
        first, last = np.datetime64(found[1]), np.datetime64(found[2] or found[1])
        if first > last or int(item[:4]) < 1000:
            raise ValueError(item)
        yield from map(str, np.arange(first, min(last, first + _MOST_DATES) + 1))
    except ValueError:
        raise TrendlabError(
            f"'{item[:40]}' is not a holiday's date. Write 2024-02-10, or 2024-02-10..2024-02-17 for a run.",
            "bad-holidays",
            _CLEAR,
        ) from None


def _place(text: str) -> str:
    """From a country's code or name, with a region's after a hyphen."""
    from holidays.registry import COUNTRIES

    known = {_plain(name): entry[1] for key, entry in COUNTRIES.items() for name in (key, *entry)}
    # The European Union's code for Greece.
    known["el"] = "GR"
    country, _, region = (text, "", "") if _plain(text) in known else text.partition("-")
    if (code := known.get(_plain(country))) is None:
        labels = {key: f"{countries()[each]} ({each})" for key, each in known.items()}
        raise _unknown(f"There are no holidays for a country called '{text[:40]}'.", country, known, labels)
    if not region:
        return code
    source = _source(code)
    regions = {_plain(each): each for each in source.subdivisions}
    regions |= {_plain(name): each for name, each in source.subdivisions_aliases.items()}
    if _plain(region) not in regions:
        places = {key: f"{code}-{each}" for key, each in regions.items()} or {_plain(region): code}
        raise _unknown(f"{countries()[code]} has no region called '{region[:40]}'.", region, places, places)
    # A region that the package calls by a name with spaces must stay one word.
    return f"{code}-{regions[_plain(region)].replace(' ', '_')}"


def _unknown(cause: str, given: str, codes: dict[str, str], labels: dict[str, str]) -> TrendlabError:
    wanted = _plain(given)[:40]
    holding = [key for key in codes if len(wanted) > 3 and wanted in key]
    close = difflib.get_close_matches(wanted, codes, 8) or difflib.get_close_matches(wanted, codes, 8, 0)
    near = list({codes[key]: labels[key] for key in [*holding, *close]}.items())[:4]
    return TrendlabError(
        f"{cause} The nearest: {', '.join(label for _, label in near)}.",
        "bad-holidays",
        Remedy(f"Use {near[0][1]}", "holidays", near[0][0], tuple(code for code, _ in near)),
    )


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def _source(place: str, year: int | None = None) -> Any:
    from holidays import country_holidays

    code, _, region = place.partition("-")
    # Some countries warn of years for which a part of their holidays is unknown.
    with warnings.catch_warnings(action="ignore"):
        return country_holidays(code, region.replace("_", " ") or None, year, language="en_US")


@lru_cache(maxsize=4096)
def _year(place: str, year: int) -> dict[str, frozenset[str]]:
    """Each holiday's ISO date, with its names less remarks such as "(observed)"."""
    return {
        str(day): frozenset(re.sub(r" \(.*", "", name) for name in names.split("; "))
        for day, names in _source(place, year).items()
        if day.year == year
    }
