"""Is a series seasonal? And if so, the series without its seasons."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from operator import attrgetter
from typing import Literal

import numpy as np

from filters.core.history import History
from filters.errors import Remedy, TrendlabError
from filters.prepare import census, regarima, stl
from filters.prepare.collapses import gross_steps
from filters.series import Floats, Series
from filters.x11 import decomposition as x11

# By periods a year: the 99.9% point of χ² on one degree of freedom fewer, and the fewest years in
# which the statistic can clearly pass it.
_LIMITS = {13: (32.91, 4), 12: (31.26, 4), 6: (20.52, 5), 4: (16.27, 5), 3: (13.82, 7), 2: (10.83, 8)}
#: With more periods in a year than this, the same period does not come round at the same time.
MOST_SEASONS = max(_LIMITS)
_TESTED_YEARS = 10


@dataclass(frozen=True)
class Seasonality:
    """The result of the test. `statistic` is None where the series cannot be tested."""

    seasonal: bool
    #: Plain sentences for the user.
    verdict: str
    statistic: float | None = None
    #: Whether `adjusted` can take the series.
    adjustable: bool = False


@dataclass(frozen=True, eq=False)
class Adjustment:
    series: Series
    program: Literal["X-13", "X-11", "STL"]
    multiplicative: bool
    #: The seasonal effects, in logs if `multiplicative`. X-13's run on for a year.
    seasons: Floats
    #: Why X-13 was not used, if it was not.
    reason: str = ""
    #: The calendar effects, in the same form, where X-13 looked for its own.
    calendar: Floats | None = None
    #: Whether calendar effects were left to X-13.
    own_calendar: bool = True

    @property
    def swap(self) -> str:
        """That X-13 gave way, and why; empty if it did not."""
        lost = ", without calendar effects" * self.own_calendar
        return self.reason and f"{self.reason} So Trendlab's own X-11 took its place{lost}."

    @property
    def note(self) -> str:
        """What a user should be told."""
        who = "Trendlab's own X-11" if self.program == "X-11" else self.program
        return (
            f"Adjusted once by {who} on the whole sample, so earlier vintages benefit from later data."
            f"{_weekdays_only(self.series)} {self.swap}"
        ).strip()


def seasonality(series: Series) -> Seasonality:
    """The Kruskal-Wallis test of whether the last ten years' changes depend on the time of year.

    Fortnightly, weekly and daily series are tested on their monthly means.
    """
    if series.frequency == "A":
        return Seasonality(False, "An annual series has no seasons.")
    season, unit, values = series.per_year, series.unit, series.values
    if season > MOST_SEASONS:
        season, unit, values = 12, "month", _monthly_means(series)
    limit, fewest = _LIMITS[season]
    years = min((len(values) - 1) // season, _TESTED_YEARS)
    adjustable = len(series) >= stl.fewest(series)
    if years < fewest:
        verdict = f"The series is too short to test for seasonality: that takes over {fewest} years."
        return Seasonality(False, verdict, None, adjustable)
    statistic = _kruskal_wallis(np.diff(values)[-years * season :].reshape(years, season))
    if statistic <= limit:
        return Seasonality(
            False, f"No seasonal pattern shows in the last {years} years.", statistic, adjustable
        )
    verdict = f"This series is not seasonally adjusted: it rises and falls in the same {unit}s each year."
    return Seasonality(True, f"{verdict} Adjust it before reading a trend.", statistic, adjustable)


def adjustment(series: Series, log: bool = False, own_calendar: bool = True) -> Adjustment:
    """Adjust the whole sample: with X-13, or with our own X-11 or STL where that program cannot.

    With `log` the seasons multiply. So they do where adding them would break a positive series' sign.
    `own_calendar` lets X-13 look for weekday and Easter effects.
    """
    _require_adjustable(series)
    positive, reason = bool(series.values.min() > 0), ""
    if not x11.takes(series):
        return _adjustment(series, stl.without_seasons(series), "STL", positive)
    if series.frequency in ("M", "Q"):
        try:
            return _by_x13(series, log and positive, own_calendar)
        except TrendlabError as error:
            reason = str(error).split(". ")[0].rstrip(".") + "."
    values = _by_x11(History(replace(series, filled=()), len(series)), positive)[0]
    return replace(_adjustment(series, values, "X-11", positive), reason=reason, own_calendar=own_calendar)


def _adjustment(series: Series, values: Floats, program: Literal["X-11", "STL"], logs: bool) -> Adjustment:
    seasons = np.log(series.values / values) if logs else series.values - values
    return Adjustment(series.with_values(values), program, logs, seasons)


def adjusted(series: Series) -> Series:
    return adjustment(series).series


def adjusted_once(history: History, values: Floats, multiplicative: bool) -> History:
    """Published vintages all take the seasonal factors of the latest, whose adjusted `values` are given."""
    raw = history.series.values
    if history.revised is None:
        return History(history.series.with_values(values), history.shortest)
    if multiplicative:
        return history.with_rows(
            history.revised * np.divide(values, raw, out=np.ones(len(raw)), where=raw != 0)
        )
    return history.with_rows(history.revised + (values - raw) * history.known)


def long_enough(history: History) -> History:
    """The vintages that can be adjusted from their own data."""
    series = history.series
    _require_adjustable(series)
    years = x11.FEWEST_YEARS * series.per_year
    # Days that span under three years lose only their weekly pattern, so they serve only for want of others.
    return history.since(years if len(series) >= years + series.per_year else stl.fewest(series))


def adjusted_each(history: History) -> History:
    """Each vintage that is long enough, adjusted from its own data; multiplicatively if that is positive."""
    series, history = history.series, long_enough(history)
    if not x11.takes(series):
        return history.with_rows(stl.without_seasons_each(history))
    history = history.explicit()
    positive = np.min(history.rows, axis=1, where=history.known, initial=1) > 0
    rows, cuts = np.zeros((len(history), len(series))), np.flatnonzero(np.diff(positive)) + 1
    for start, stop in pairwise([0, *cuts.tolist(), len(history)]):
        alike = history.until(history.shortest + stop - 1).since(history.shortest + start)
        rows[start:stop, : len(alike.series)] = _by_x11(alike, bool(positive[start]))
    return history.with_rows(rows)


def each_note(series: Series, calendar: bool = False) -> str:
    """What a user should be told of `adjusted_each`, after `calendar` effects were removed or not."""
    who = (
        "Trendlab's own X-11" + ", without calendar effects" * (not calendar) if x11.takes(series) else "STL"
    )
    return f"Each vintage is adjusted from its own data, by {who}.{_weekdays_only(series)}"


def _by_x11(history: History, multiplicative: bool) -> Floats:
    """Gross steps are taken out first and put back afterwards, as X-13 does with level shifts."""
    steps = gross_steps(history) if multiplicative else None
    even = history if steps is None else history.with_rows(history.rows / steps)
    rows = x11.decompose_history(even, x11.Settings(multiplicative=multiplicative), attrgetter("adjusted"))
    return rows if steps is None else rows * steps


def _by_x13(series: Series, log: bool, own_calendar: bool) -> Adjustment:
    census.check_span(series)
    if len(series) < regarima.FEWEST_YEARS * series.per_year:
        raise TrendlabError(f"X-13's model needs {regarima.FEWEST_YEARS} years of data.", "x13")
    model = regarima.identify(series, log, own_calendar)
    values, seasons, calendar = regarima.factors(model, series)
    if regarima.breaks_sign(model, series, values):
        return _by_x13(series, True, own_calendar)
    return Adjustment(
        series.with_values(values), "X-13", model.log, seasons, calendar=calendar if own_calendar else None
    )


def _weekdays_only(series: Series) -> str:
    if series.frequency != "D" or stl.has_years(series):
        return ""
    return f" Only the weekly pattern is removed: the yearly one needs {x11.FEWEST_YEARS} years of data."


def _require_adjustable(series: Series) -> None:
    off = Remedy("Turn adjustment off", "adjust", "")
    if series.frequency == "A":
        raise TrendlabError(
            "An annual series has no seasons to remove. Turn adjustment off.", "wrong-frequency", off
        )
    if len(series) < (needed := stl.fewest(series)):
        raise TrendlabError(
            f"Seasonal adjustment needs at least {needed} observations; the series has {len(series)}. "
            "Use a longer series or turn adjustment off.",
            "too-short",
            off,
        )


def _monthly_means(series: Series) -> Floats:
    """Without the first and last months, which may be incomplete."""
    months = np.unique(series.dates.astype("datetime64[M]"), return_inverse=True)[1]
    return np.asarray(np.bincount(months, series.values) / np.bincount(months))[1:-1]


def _kruskal_wallis(table: Floats) -> float:
    """H for the columns of `table`, corrected for ties. Differences of rounding error count as ties."""
    rounded = np.round(table.ravel() / (np.abs(table).max() or 1.0), 9)
    _, places, ties = np.unique(rounded, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[places].reshape(table.shape)
    return float((table.size - 1) * ranks.mean(axis=0).var() / ranks.var()) if len(ties) > 1 else 0.0
