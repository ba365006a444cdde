"""Reads a whole line of dates under the one convention that spaces them best."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from filters.calendars.calendar import PER_YEAR, Calendar, YearName, infer_frequency
from filters.calendars.clock import begins_next_day, clock_notes
from filters.errors import Note, TrendlabError
from filters.series import ADJECTIVES, Bools, Dates, Frequency, Ints
from trendlab.reading.options import AmbiguityError, DateOrder, ReadOptions
from trendlab.reading.periods import CERTAIN, IN_ORDER, SUNDAY_WEEK, UNUSUAL, Readings, clock, readings

Units = NDArray[np.str_]
STATED: dict[str, Frequency] = {"A": "A", "H": "H", "Q": "Q", "W": "W"}
_ORDERS = get_args(DateOrder)
_LATEST_SHORT_YEAR = 2049
_FEWEST_IN_ORDER = 4
# A second convention that fills the calendar this nearly as well is a real rival.
_CLOSE = 0.8


@dataclass(frozen=True, eq=False)
class DateLine:
    """A day and a unit for each cell; NaT where the cell is no date."""

    days: Dates
    units: Units
    style: str
    frequency: Frequency | None
    distinct: int
    density: float
    """The share of the periods in its span that appear."""
    regularity: float
    """The share of steps between sorted dates that are one period long."""
    notes: tuple[Note, ...] = ()
    doubt: TrendlabError | None = None
    year_name: YearName = ""

    @property
    def dated(self) -> Bools:
        return ~np.isnat(self.days)

    def adjoin(self, one: int, other: int) -> bool:
        """Whether two cells name periods that follow one another, in either order."""
        unit = str(self.units[one])
        frequency = STATED.get(unit) or self.frequency
        if frequency is None or unit != self.units[other]:
            return False
        days = self.days[[one, other]]
        if frequency in ("D", "W"):
            return bool(abs(days[1] - days[0]) <= np.timedelta64(7, "D"))
        return bool(np.ptp(period_numbers(np.sort(days), frequency)) == 1)

    @cached_property
    def repeats(self) -> float:
        """How many cells there are to each period, in the commonest unit."""
        return float(np.unique(self.units[self.dated], return_counts=True)[1].max() / self.distinct)


def period_numbers(days: Dates, frequency: Frequency) -> NDArray[np.int64]:
    """Numbers that rise by one from each period to the next."""
    return Calendar.of(days, frequency).numbers(days)


def spacing(days: Dates) -> Frequency | None:
    try:
        return infer_frequency(days)
    except TrendlabError:
        return None


def read_dates(
    texts: list[str], cells: NDArray[Any], options: ReadOptions, in_table: Bools | None = None
) -> DateLine | None:
    """`cells` index `texts`, so that each spelling is parsed once.

    Only the cells `in_table` settle the convention: a date in a title or a footnote has no say.
    """
    found = everything = [readings(text) for text in texts]
    _drop_false_years(texts, found)
    if in_table is not None:
        inside = np.isin(np.arange(len(texts)), cells[in_table])
        kept = [each if counts else {} for each, counts in zip(everything, inside, strict=True)]
        found = kept if sum(map(bool, kept)) > sum(map(bool, everything)) / 10 + 1 else everything
    styles = sorted({style for each in found for style in each})
    if options.date_order in styles:
        styles = [style for style in styles if style == options.date_order or style not in _ORDERS]
    if all(CERTAIN in each for each in found if "decimal" in each):
        styles = [style for style in styles if style != "decimal"]
    if sum("numbered week" in each and "month" not in each for each in found) < sum(map(bool, found)) / 2:
        styles = [style for style in styles if style != "numbered week"]
    if all("week" in each for each in found if SUNDAY_WEEK in each) or any(
        SUNDAY_WEEK not in each for each in found if "week" in each
    ):
        styles = [style for style in styles if style != SUNDAY_WEEK]
    lines = [line for style in styles if _is_credible(line := _line(texts, found, style), texts)]
    if not lines:
        return None
    most = max(line.dated.sum() for line in lines)
    lines = [line for line in lines if line.dated.sum() == most]
    lines.sort(key=lambda line: -line.density)
    close = [line for line in lines if line.density >= _CLOSE * lines[0].density]
    best, *rivals = [line for line in close if line.frequency == options.frequency] or close
    rivals = [line for line in rivals if _is_rival(best, line)]
    doubt = _question(texts, best, rivals) if rivals else _thirteen_periods(texts, best)
    days, units = best.days, best.units
    if sum(map(bool, found)) < sum(map(bool, everything)):
        every = _line(texts, everything, best.style)
        days, units = np.where(best.dated, days, every.days), np.where(best.dated, units, every.units)
    return replace(best, days=days[cells], units=units[cells], doubt=doubt)


def _thirteen_periods(texts: list[str], line: DateLine) -> TrendlabError | None:
    """Unlike M13, a thirteenth "period" is no annual average, and the twelve before it are no months."""
    years = np.flatnonzero(line.units == "A").tolist() if line.frequency == "M" else []
    text = next((texts[at] for at in years if re.search(r"(?i)p ?13\b", texts[at])), None)
    return (
        TrendlabError(
            f"'{text}' shows a year of thirteen periods, whose dates the file does not give. "
            "Write the first or the last day of each.",
            "unreadable-file",
        )
        if text
        else None
    )


def _drop_false_years(texts: list[str], found: list[Readings]) -> None:
    """A single month 13 is a slip of the finger, and 150100 without months around it is a round number."""
    months = [at for at, each in enumerate(found) if "month" in each]
    years = [at for at in months if found[at]["month"].unit == "A"]
    rounded = 2 * len(years) > len(months) and any(
        texts[at].removesuffix(".0").endswith("00") for at in years
    )
    for at in years if len(years) == 1 or rounded else ():
        del found[at]["month"]


def _is_credible(line: DateLine, texts: list[str]) -> bool:
    if line.style not in UNUSUAL:
        return True
    if line.frequency is None or "Q" in line.units:
        return False
    if line.style in IN_ORDER:
        steps = np.sign(np.diff(line.days[line.dated]).astype(np.int64))
        pairs = sum(bool(re.fullmatch("[0-9]{2}[-/][0-9]{2}", text)) for text in texts)
        if line.distinct < max(pairs, _FEWEST_IN_ORDER) or abs(steps.sum()) < len(steps):
            return False
    return line.distinct > PER_YEAR[line.frequency] and line.regularity > 0.95


def _line(texts: list[str], found: list[Readings], style: str) -> DateLine:
    periods = [each.get(style) or each.get(CERTAIN) for each in found]
    known = np.array([period is not None for period in periods])
    parts = np.array([period[:3] if period else (2000, 1, 1) for period in periods])
    years, notes = _with_centuries(parts[:, 0])
    months = ((years - 1970) * 12 + parts[:, 1] - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (parts[:, 2] - 1)
    days[~known] = np.datetime64("NaT")
    units = np.array([period.unit if period else "" for period in periods], dtype="U1")
    names, counts = np.unique(units[known], return_counts=True)
    unit = str(names[counts.argmax()])
    usual = np.flatnonzero(units == unit)
    if unit == "D":
        days[usual], told = _local_days([texts[at] for at in usual], days[usual])
        notes += told
    if style == "serial":
        notes += (Note("dates-guessed", "The dates were read as Excel serial numbers."),)
    if style == SUNDAY_WEEK:
        text = "The years' 53rd weeks show that weeks begin on Sunday, so they were dated by that day."
        notes += (Note("dates-guessed", text),)
    name = Counter(each.year_name for each in periods if each and each.unit == unit).most_common(1)
    main = np.unique(days[usual])
    frequency = STATED.get(unit) or spacing(main)
    density = regularity = 0.0
    if frequency and len(main) > 1:
        steps = np.diff(period_numbers(main, frequency))
        density = float((np.count_nonzero(steps) + 1) / (steps.sum() + 1) * np.mean(steps > 0))
        regularity = float(np.mean(steps == 1))
    return DateLine(days, units, style, frequency, len(main), density, regularity, notes, None, name[0][0])


def _local_days(texts: list[str], days: Dates) -> tuple[Dates, tuple[Note, ...]]:
    if not any(map(clock, texts[:: len(texts) // 20 + 1])):
        return days, ()
    seconds, zones = zip(*(clock(text) or (0, "") for text in texts), strict=True)
    later = begins_next_day(days, np.array(seconds), "utc" in zones) & ("local" not in zones)
    return days + later, clock_notes(days, np.array(seconds), "utc" in zones, later)


def _with_centuries(years: Ints) -> tuple[Ints, tuple[Note, ...]]:
    """Two-digit years form one run, which ends where the widest gap between them begins."""
    short = np.unique(years[years < 100])
    if not short.size:
        return years, ()
    last = int(short[np.diff(short, append=short[0] + 100).argmax()])
    last = _LATEST_SHORT_YEAR - (_LATEST_SHORT_YEAR - last) % 100
    full = np.where(years < 100, last - (last - years) % 100, years)
    span = " to ".join(map(str, sorted({int(full[years < 100].min()), last})))
    return full, (Note("dates-guessed", f"Two-digit years were read as {span}."),)


def _is_rival(best: DateLine, other: DateLine) -> bool:
    if best.frequency is None or other.frequency is None:
        return False
    if best.frequency == other.frequency:
        ours, theirs = [
            Calendar(best.frequency).period_dates(line.days[best.dated]) for line in (best, other)
        ]
        if np.array_equal(ours, theirs):
            return False
    if best.style in _ORDERS and other.style in _ORDERS:
        return True
    # Whole years are years, and five digits that count quarters are not serial numbers by chance.
    return other.density == best.density and other.frequency != best.frequency and other.style != "serial"


def _question(texts: list[str], best: DateLine, rivals: list[DateLine]) -> AmbiguityError:
    differing = np.flatnonzero(best.dated & (best.days != rivals[0].days))
    at = int(differing[0] if differing.size else best.dated.argmax())
    lines = [best, *rivals]
    if best.style in _ORDERS:
        lines.sort(key=lambda line: line.style)
        meanings = " or ".join(f"{line.days[at]} ({line.style})" for line in lines)
        return AmbiguityError(
            f"'{texts[at]}' could be {meanings}, and the spacing of the dates does not settle it. "
            "Choose the order of day, month and year.",
            "date_order",
            [line.style for line in lines],
        )
    choices = list(dict.fromkeys(line.frequency for line in lines if line.frequency))
    return AmbiguityError(
        f"Dates such as '{texts[at]}' could be {' or '.join(ADJECTIVES[each] for each in choices)}. "
        "Choose the frequency.",
        "frequency",
        choices,
    )
