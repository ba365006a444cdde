"""A series' dates, levels and changes as they read in a sentence."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from filters.series import Floats, Series
from trendlab.text.units import in_points, is_per_cent, per_cent_of
from trendlab.text.words import fixed, preposition, spelled

# The standard library's names follow the server's language.
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
# A share of one of these means nothing.
_RELATIVE = re.compile(r"°|\b(degrees?|balance|points?|rate|ratio)\b", re.IGNORECASE)
_COMMON = re.compile(
    r"(Thousand|Million|Billion|Trillion|Index|Number|Per|Percent|Percentage|Dollar|Pound|Euro)s?\b"
)
_DEGREES = re.compile("°[CF]")
_LONGEST_UNITS = 60


def usual_step(values: Floats, periods: int) -> float:
    """The mean absolute change over the last `periods`, or over all of them if those are level."""
    steps = np.abs(np.diff(values))
    return float(steps[-periods:].mean() or steps.mean()) if steps.size else 0.0


def decimals(size: float) -> int:
    """The decimal places that give a change of this size two digits; negative for tens and above."""
    return 1 - math.floor(math.log10(size)) if size > 0 else 0


def published_decimals(values: Floats) -> float:
    """The decimal places that the latest figures were rounded to; infinite if they were not."""
    latest = values[-24:]
    exact = (np.isclose(latest.round(places), latest, rtol=1e-12, atol=0) for places in range(7))
    # One that was filled in has more digits than the rest.
    return next((places for places, each in enumerate(exact) if each[-1] and each.mean() > 0.9), math.inf)


def rounded(value: float, places: int) -> str:
    value = round(float(value), places)
    if value and not 1e-6 < abs(value) < 1e15:
        digits = max(places - decimals(abs(value)) + 2, 1)
        return f"{value:.{digits}g}".replace("-", "−")
    return fixed(value, max(places, 0))


def per_cent(points: float) -> str:
    """Without its sign, and with a digit to show however small it is."""
    size = abs(points)
    if size < 0.005:
        return "under 0.01%"
    return f"{fixed(size, 0 if size >= 9.95 else 1 if size >= 0.095 else 2)}%"


@dataclass(frozen=True, eq=False)
class Quantities:
    """For the figures as they stood at one date."""

    series: Series
    units: str = ""
    #: The size of change that the digits must show; by default the figures' usual one.
    step: float = 0.0

    def period(self, position: int) -> str:
        """In full, such as "March 2020". It may be the one after the series' end."""
        series = self.series
        date = series.future_dates(1)[0] if position == len(series) else series.dates[position]
        month = _MONTHS[int(str(date)[5:7]) - 1]
        return series.calendar.label(date).replace(month[:3], month)

    def during(self, position: int) -> str:
        return f"{preposition(self.series.frequency)} {self.period(position)}"

    def span(self, count: int) -> str:
        return f"{spelled(count)} {self.series.unit}{'s' * (count != 1)}"

    def up_to(self, position: int, count: int) -> str:
        if count == 1:
            return self.during(position)
        return f"in the {self.span(count)} to {self.period(position)}"

    def is_filled(self, position: int) -> bool:
        """Whether the period had no figure, so that its value was interpolated."""
        return bool((np.array(self.series.filled, "datetime64[D]") == self.series.dates[position]).any())

    @cached_property
    def _signed(self) -> bool:
        """Whether levels take the sign %."""
        return is_per_cent(self.units) and not per_cent_of(self.units)

    @cached_property
    def proportional(self) -> bool:
        """Whether a change is best told in per cent."""
        return bool(
            self.series.values.min() > 0 and not (in_points(self.units) or _RELATIVE.search(self.units))
        )

    @cached_property
    def places(self) -> int:
        values = self.series.values
        return int(min(decimals(self.step or usual_step(values, 36)), published_decimals(values) + 1))

    def level(self, value: float, places: int | None = None) -> str:
        return rounded(value, self.places if places is None else places) + "%" * self._signed

    def figure(self, position: int) -> str:
        """An observation as it was published, or as fully as is useful if it was never rounded."""
        values = self.series.values
        given = published_decimals(values)
        places = max(self.places, 0) if given > max(self.places, 0) + 1 else int(given)
        return self.level(values[position], self.places if abs(values[position]) >= 1e15 else places)

    def pair(self, first: float, second: float) -> tuple[str, str]:
        """Two levels, with more digits than usual if it takes those to tell them apart."""
        gap = abs(first - second)
        places = max(self.places, decimals(gap) - 1) if gap > 1e-9 * abs(first) else self.places
        return self.level(first, places), self.level(second, places)

    def size(self, change: float, base: float) -> str:
        """How large a change from `base` is: in per cent, in points, or in the series' units."""
        if self.proportional and base > 0:
            return per_cent(100 * change / base)
        text = rounded(abs(change), max(min(self.places, decimals(abs(change))), decimals(abs(change)) - 1))
        text = re.sub(r"(\.\d)0$", r"\1", text)
        if in_points(self.units):
            return f"{text} point{'s' * (text != '1')}"
        return text + degrees[0] if (degrees := _DEGREES.match(self.units)) else text

    @property
    def units_of_a_gap(self) -> str:
        """Those of a difference between two levels, which has no base."""
        if in_points(self.units):
            return "percentage points"
        if degrees := _DEGREES.match(self.units):
            return degrees[0]
        return "index points" if self.units.lower().startswith("index") else self.units

    @property
    def in_units(self) -> str:
        """What follows the first level that is quoted."""
        units = self.units
        if not units or self._signed or len(units) > _LONGEST_UNITS:
            return ""
        return f" ({units[0].lower() + units[1:] if _COMMON.match(units) else units})"
