"""Reference dates: peaks and troughs that someone else has settled on. In a setting they are text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from filters.analysis.turns.pairing import Chronology
from filters.analysis.turns.turning import PEAK, TROUGH
from filters.calendars.calendar import Calendar
from filters.errors import TrendlabError
from filters.series import Dates, Series
from trendlab.settings.economics import NBER

NBER_CREDIT = "Business Cycle Dating Committee, National Bureau of Economic Research"
# The United States' contractions, each from the month of its peak to that of its trough.
_NBER = """
           ..1854-12  1857-06..1858-12  1860-10..1861-06  1865-04..1867-12  1869-06..1870-12
    1873-10..1879-03  1882-03..1885-05  1887-03..1888-04  1890-07..1891-05  1893-01..1894-06
    1895-12..1897-06  1899-06..1900-12  1902-09..1904-08  1907-05..1908-06  1910-01..1912-01
    1913-01..1914-12  1918-08..1919-03  1920-01..1921-07  1923-05..1924-07  1926-10..1927-11
    1929-08..1933-03  1937-05..1938-06  1945-02..1945-10  1948-11..1949-10  1953-07..1954-05
    1957-08..1958-04  1960-04..1961-02  1969-12..1970-11  1973-11..1975-03  1980-01..1980-07
    1981-07..1982-11  1990-07..1991-03  2001-03..2001-11  2007-12..2009-06  2020-02..2020-04
"""
_DAYS = Calendar("D")


@dataclass(frozen=True, eq=False)
class Reference:
    #: Each turn's date as written, and its kind, oldest first. Peaks and troughs alternate.
    turns: tuple[tuple[str, int], ...]
    #: The middle day of each of those dates.
    days: Dates
    nber: bool = False

    @classmethod
    def of(cls, turns: Sequence[tuple[str, int]], nber: bool = False) -> Reference:
        bounds = np.array([_DAYS.bounds(date) for date, _ in turns], "datetime64[D]").reshape(-1, 2)
        days = bounds[:, 0] + (bounds[:, 1] - bounds[:, 0]) // 2
        order = np.argsort(days, kind="stable")
        ordered = tuple(turns[at] for at in order)
        if not ordered:
            raise TrendlabError("The reference dates hold no peak or trough. Give some.", "bad-reference")
        for (date, kind), (following, next_kind) in pairwise(ordered):
            if kind == next_kind:
                both, lacking = ("peaks", "trough") if kind == PEAK else ("troughs", "peak")
                raise TrendlabError(
                    f"The reference dates have {both} at {date} and {following} with no {lacking} between "
                    "them. Add it, or take one out.",
                    "bad-reference",
                )
        return cls(ordered, days[order], nber)

    @classmethod
    def from_text(cls, text: str) -> Reference:
        """ "nber", or downturns such as "1990-07..1991-03 2020-Q1..". Either end of the list may be open."""
        nber, turns = text.strip().lower() == NBER, []
        for span in re.findall(r"[^\s,;]+", _NBER if nber else text):
            peak, dots, trough = span.partition("..")
            if not dots:
                raise TrendlabError(
                    f"'{span[:40]}' is no downturn. Write each from peak to trough, as 1990-07..1991-03, or "
                    "choose nber.",
                    "bad-reference",
                )
            if peak and trough and _DAYS.bounds(trough)[1] < _DAYS.bounds(peak)[0]:
                raise TrendlabError(
                    f"The downturn {span[:40]} ends before it starts. Put its peak first.", "bad-reference"
                )
            turns += [(date, kind) for date, kind in ((peak, PEAK), (trough, TROUGH)) if date]
        return cls.of(turns, nber)

    @property
    def text(self) -> str:
        spelled = (f" {date}.." if kind == PEAK else date for date, kind in self.turns)
        return NBER if self.nber else (".." * (self.turns[0][1] == TROUGH) + "".join(spelled)).strip()

    @property
    def owner(self) -> str:
        """As in "the NBER's turns"."""
        return "the NBER's" if self.nber else "the reference's"

    def downturns(self, series: Series) -> list[tuple[str, str]]:
        """ISO dates, from each peak to its trough as the series dates them, unless one period holds both."""
        opening, closing = (
            ["1000-01-01"] * (self.turns[0][1] == TROUGH),
            ["9999-01-01"] * (self.turns[-1][1] == PEAK),
        )
        days, dates = (
            [*opening, *map(str, each), *closing]
            for each in (self.days, series.calendar.period_dates(self.days))
        )
        return [
            (dates[at], dates[at + 1]) if dates[at] < dates[at + 1] else (days[at], days[at + 1])
            for at in range(0, len(days), 2)
        ]

    def chronology(self, series: Series) -> Chronology:
        """Each turn in the period that holds it. The NBER's list is taken as complete up to today."""
        dates = series.calendar.period_dates(self.days)
        before, after = series.calendar.after(series.dates[0], np.array([-1]))[0], series.future_dates(1)[0]
        places = np.searchsorted(np.concatenate([[before], series.dates, [after]]), dates, "right") - 2
        inside = (places >= 0) & (places < len(series))
        kinds = np.array([kind for _, kind in self.turns], np.int8)
        return Chronology(
            places[inside], kinds[inside], (int(places[0]), len(series) if self.nber else int(places[-1]))
        )
