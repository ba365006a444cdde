"""What was known at one date: the facts that the brief's chart and sentences rest on."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from filters.analysis.trumpet import Trumpet, coverage, trumpet
from filters.analysis.turn_history import Survival, TurnHistory
from filters.analysis.turning import rounding_noise
from filters.core.history import History
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.prepare.noise import cyclical_dominance, noise_minimum
from filters.prepare.seasonal import seasonality
from filters.series import Floats, Series, by_frequency

LEVEL = 0.9
#: How many periods count as recent.
RECENT = by_frequency({"M": 12, "Q": 4, "A": 5, "W": 13, "D": 20})
# A record of fewer turns than this says little.
_FEWEST_TURNS = 5
# An MCD of this means that noise rules over every span that was tried.
_LONGEST_DOMINANCE = 6
# A change this many times the usual is beyond 5 standard deviations of normal noise.
_EXCEPTIONAL = 7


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
    exact = (places for places in range(7) if np.allclose(latest.round(places), latest, rtol=1e-12, atol=0))
    return next(exact, math.inf)


@dataclass(frozen=True, eq=False)
class Facts:
    """`history` ends with the date in question, and its series holds the figures as they stood then."""

    history: TurnHistory
    published: History | None = None
    #: Whether the filter takes out seasonal patterns itself.
    adjusts_seasons: bool = False

    @property
    def vintages(self) -> Vintages:
        return self.history.vintages

    @property
    def series(self) -> Series:
        return self.vintages.series

    @property
    def recent(self) -> int:
        return RECENT[self.series.frequency]

    @cached_property
    def last(self) -> int:
        """The newest period that has an estimate."""
        return len(self.series) - 1 - self.vintages.blank_end

    @cached_property
    def line(self) -> Floats:
        """The estimates without their blank ends."""
        latest = self.vintages.latest
        return np.asarray(latest[np.isfinite(latest)])

    @cached_property
    def noise(self) -> float:
        return float(rounding_noise(self.vintages)[-1, -1])

    @cached_property
    def _moves(self) -> Floats:
        changes = np.diff(self.line)
        return np.asarray(np.sign(changes) * (np.abs(changes) > self.noise))

    @property
    def direction(self) -> int:
        """The sign of the newest move."""
        return int(self._moves[-1]) if self._moves.size else 0

    @cached_property
    def run(self) -> int:
        """For how many periods in a row it has moved that way."""
        others = np.flatnonzero(self._moves != self.direction)
        return len(self._moves) - (int(others[-1]) + 1 if others.size else 0)

    @cached_property
    def dominance(self) -> int:
        """MCD. A series too short to measure it on is doubtful throughout."""
        series = self.series
        if len(series) < noise_minimum(series):
            return _LONGEST_DOMINANCE
        return cyclical_dominance(series, _LONGEST_DOMINANCE)

    @cached_property
    def seasonal(self) -> bool:
        return seasonality(self.series).seasonal

    @property
    def revised(self) -> bool:
        return self.vintages.revises

    @cached_property
    def band(self) -> Trumpet | None:
        """None for a filter that is never revised, or has too few revisions behind it."""
        try:
            return trumpet(self.vintages, LEVEL, self.published) if self.revised else None
        except TrendlabError:
            return None

    @cached_property
    def poor_coverage(self) -> float | None:
        """The share of earlier ranges for the newest estimate that held, if it falls well short."""
        try:
            record = coverage(self.vintages, LEVEL, self.published)
        except TrendlabError:
            return None
        return float(record.by_age[0]) if record.falls_short(LEVEL) else None

    @cached_property
    def shock(self) -> int | None:
        """The period of the largest of the last few changes, if it dwarfs those before them."""
        values, few = self.series.values, self.recent // 2
        steps = np.diff(values)[-5 * self.recent - few :]
        if len(steps) < 2 * self.recent + few:
            return None
        surprises = np.abs(steps - np.median(steps[:-few]))
        usual = max(surprises[:-few].mean(), 1e-9 * abs(values[-1]))
        latest = surprises[-few:]
        return len(values) - few + int(latest.argmax()) if latest.max() > _EXCEPTIONAL * usual else None

    @cached_property
    def turn(self) -> Survival | None:
        return self.history.survival()

    @property
    def turned(self) -> bool:
        """Whether the present run began at a recent turn."""
        turn = self.turn
        if turn is None or turn.kind != -self.direction:
            return False
        return self.last - turn.position <= min(self.run, max(self.recent, 2 * self.history.rule.least_delay))

    @cached_property
    def flat(self) -> bool:
        """Whether all its recent movement was small beside the figures' usual step.

        More counts as small where the present run is in doubt, and more again in a series ruled by noise.
        """
        if self.vintages.question == "cycle" or len(self.line) <= self.recent or self.seasonal:
            return False
        if self.run >= self.recent and not self.doubt:
            return False
        steps = 1.5 if self.dominance == _LONGEST_DOMINANCE else 1.0 if self.doubt else 0.5
        # Doubt that comes from too short a record is no evidence of flatness.
        steps = 0.5 if self.revised and self.band is None else steps
        step = np.abs(np.diff(self.series.values[-self.recent - 1 :])).mean()
        return bool(np.ptp(self.line[-self.recent - 1 :]) < steps * step)

    @cached_property
    def doubt(self) -> str:
        """Why it is too early to trust the present run: "season", "short", "small", "record", or nothing."""
        if self.seasonal and not self.adjusts_seasons:
            return "season"
        if self.run < self.history.rule.least_delay or (self.band is None and self.run < self.dominance):
            return "short"
        if self.band is not None:
            # Half of past revisions were larger than the half-width of this band.
            usual = trumpet(self.vintages, 0.5, self.published)
            if abs(self.line[-1] - self.line[-1 - self.run]) <= (usual.upper[-1] - usual.lower[-1]) / 2:
                return "small"
        turn = self.turn
        unreliable = self.turned and turn is not None and turn.count >= _FEWEST_TURNS and turn.share < 0.5
        return "record" if unreliable else ""
