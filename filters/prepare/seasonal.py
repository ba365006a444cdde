"""Is a series seasonal? And if so, the series without its seasons."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from filters.errors import TrendlabError
from filters.prepare import census, regarima
from filters.series import ADJECTIVES, Floats, Series
from filters.x11.decomposition import FEWEST_YEARS, Settings, decompose

# By periods a year: the 99.9% point of χ² on one degree of freedom fewer, and the fewest years in
# which the statistic can clearly pass it.
_LIMITS = {12: (31.26, 4), 4: (16.27, 5)}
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
    program: Literal["X-13", "X-11"]
    multiplicative: bool
    #: Why X-13 was not used, if it was not.
    reason: str = ""

    @property
    def swap(self) -> str:
        """That X-13 gave way, and why; empty if it did not."""
        return (
            self.reason and f"{self.reason} So Trendlab's own X-11 took its place, without calendar effects."
        )

    @property
    def note(self) -> str:
        """What a user should be told."""
        who = "X-13" if self.program == "X-13" else "Trendlab's own X-11"
        return (
            f"Adjusted once by {who} on the whole sample, so earlier vintages benefit from later data. "
            f"The x11 and x13 filters adjust each vintage afresh. {self.swap}"
        ).strip()


def seasonality(series: Series) -> Seasonality:
    """The Kruskal-Wallis test of whether the last ten years' changes depend on the month or quarter.

    Weekly and daily series are tested on their monthly means.
    """
    if series.frequency == "A":
        return Seasonality(False, "An annual series has no seasons.")
    season, unit = (4, "quarter") if series.frequency == "Q" else (12, "month")
    values = series.values if series.frequency in ("M", "Q") else _monthly_means(series)
    limit, fewest = _LIMITS[season]
    years = min((len(values) - 1) // season, _TESTED_YEARS)
    adjustable = _obstacle(series) is None
    if years < fewest:
        verdict = f"The series is too short to test for seasonality: that takes over {fewest} years."
        return Seasonality(False, verdict, None, adjustable)
    statistic = _kruskal_wallis(np.diff(values)[-years * season :].reshape(years, season))
    if statistic <= limit:
        return Seasonality(
            False, f"No seasonal pattern shows in the last {years} years.", statistic, adjustable
        )
    advice = "Adjust it before reading a trend." if adjustable else "Use a filter that spans a year or more."
    verdict = f"This series is not seasonally adjusted: it rises and falls in the same {unit}s each year."
    return Seasonality(True, f"{verdict} {advice}", statistic, adjustable)


def adjustment(series: Series) -> Adjustment:
    """Adjust the whole sample with X-13, or with our own X-11 where that program cannot."""
    if obstacle := _obstacle(series):
        raise TrendlabError(obstacle, "too-short")
    try:
        census.check_span(series)
        if len(series) < regarima.FEWEST_YEARS * series.per_year:
            raise TrendlabError(f"X-13's model needs {regarima.FEWEST_YEARS} years of data.", "x13")
        model = regarima.identify(series)
        return Adjustment(series.with_values(regarima.apply(model, series)[0]), "X-13", model.log)
    except TrendlabError as error:
        positive = bool(series.values.min() > 0)
        values = decompose(series, Settings(multiplicative=positive)).adjusted
        cause = str(error).split(". ")[0].rstrip(".")
        return Adjustment(series.with_values(values), "X-11", positive, f"{cause}.")


def adjusted(series: Series) -> Series:
    return adjustment(series).series


def _obstacle(series: Series) -> str | None:
    if series.frequency not in ("M", "Q"):
        return (
            "Seasonal adjustment takes only monthly or quarterly data, and this series is "
            f"{ADJECTIVES[series.frequency]}. Turn adjustment off."
        )
    if len(series) < (needed := FEWEST_YEARS * series.per_year):
        return (
            f"Seasonal adjustment needs at least {needed} observations; the series has {len(series)}. "
            "Use a longer series or turn adjustment off."
        )
    return None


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
