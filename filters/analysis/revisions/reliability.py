"""How far a gap's first estimates can be trusted (Orphanides and van Norden, 2002)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from filters.analysis.averages import quotient, signs
from filters.analysis.scoring.scoreboard import Scoring
from filters.analysis.turns.turning import rounding_noise
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.series import Bools, Floats

FEWEST_PERIODS = 8


@dataclass(frozen=True)
class Agreement:
    """Between an earlier and a later estimate of the same gaps."""

    correlation: float
    #: The standard deviation of their difference, over that of the final estimates.
    noise_to_signal: float
    #: The share of dates at which one is above the trend and the other below.
    opposite_signs: float


@dataclass(frozen=True)
class Reliability:
    total: Agreement
    #: First estimates, against what today's figures for the same periods would have given.
    data: Agreement | None = None
    #: Those, against the final estimates.
    filter: Agreement | None = None


def judged_dates(filters: Sequence[Vintages], scoring: Scoring, provisional: bool = False) -> Bools:
    """The chosen dates at which every filter has a first estimate, and a final or a `provisional` one."""
    series, reach = filters[0].series, max(each.settling for each in filters)
    known = [np.isfinite(each.first + (each.latest if provisional else each.final)) for each in filters]
    dates = np.logical_and.reduce(known) & scoring.periods(series, reach)
    if dates.sum() < FEWEST_PERIODS:
        raise TrendlabError(
            f"Reliability needs {FEWEST_PERIODS} dates with a first and a final estimate from every filter, "
            f"and there are {dates.sum()}: the slowest takes {reach} {series.unit}s to settle. "
            "Use a longer series, more vintages or a wider period.",
            "too-short",
        )
    return np.asarray(dates)


def reliability(vintages: Vintages, dates: Bools, hindsight: Vintages | None = None) -> Reliability:
    """`hindsight` replays the latest release cut short, where `vintages` replays the published ones."""
    first, final = (line[dates] - vintages.centre for line in (vintages.first, vintages.latest))
    noise = _noise(vintages)

    def between(early: Floats, late: Floats) -> Agreement:
        spread, other, signal = (each.std() * (each.std() > noise) for each in (early, late, final))
        return Agreement(
            float(
                quotient(np.mean((early - early.mean()) * (late - late.mean())), spread * other).clip(-1, 1)
            ),
            float(quotient((late - early).std(), signal)),
            float(np.mean(signs(early, noise) * signs(late, noise) < 0)),
        )

    if hindsight is None:
        return Reliability(between(first, final))
    middle = hindsight.first[dates] - vintages.centre
    return Reliability(between(first, final), between(first, middle), between(middle, final))


@dataclass(frozen=True, eq=False)
class GapRange:
    """The lowest and highest gap at each date; blank unless two filters or more have one."""

    lowest: Floats
    highest: Floats
    #: Where one filter is above the trend and another below.
    split: Bools


def gap_range(filters: Sequence[Vintages], first: bool = False) -> GapRange:
    """Of the latest estimates, or of those that each date's own vintage gave."""
    lines = np.array([each.at_age(0) if first else each.latest for each in filters])
    lines[:, np.isfinite(lines).sum(axis=0) < 2] = np.nan
    lowest, highest = np.fmin.reduce(lines), np.fmax.reduce(lines)
    centre, noise = filters[0].centre, _noise(filters[0])
    return GapRange(lowest, highest, (lowest < centre - noise) & (highest > centre + noise))


def _noise(vintages: Vintages) -> float:
    return float(rounding_noise(vintages).max())
