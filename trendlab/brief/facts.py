"""What was known at one date: the facts that the brief's chart and sentences rest on."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from filters.analysis.odds.odds import recent_periods
from filters.analysis.revisions.trumpet import Trumpet, coverage, trumpet
from filters.analysis.surprises import RECENT, Surprise, surprises
from filters.analysis.turns.turning import rounding_noise
from filters.core.history import History
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.prepare.noise import cyclical_dominance, noise_minimum
from filters.prepare.seasonal import seasonality
from filters.prepare.shocks import marked_periods
from filters.series import Floats, Series, by_frequency
from trendlab.study.calendar_notice import Left, left_in

LEVEL = 0.9
#: In typical changes of the figures: the least move that is news.
NEWS = 1.5
_LONG_RUN_YEARS = by_frequency({"M": 5, "Q": 10, "A": 50, "W": 3, "D": 1})
# An MCD of this means that noise rules over every span that was tried.
_LONGEST_DOMINANCE = 6
# A setback is a ripple only while it is under this share of the long run's move, and these typical changes.
_RIPPLE_SHARE, _RIPPLE_STEPS = 0.2, 1.5


@dataclass(frozen=True, eq=False)
class Facts:
    """`vintages` end with the date in question, and their series holds the figures as they stood then."""

    vintages: Vintages
    published: History | None = None
    #: The shocks that the user has marked.
    marked: tuple[str, ...] = ()
    #: Whether seasons were taken out beforehand, or the filter does that itself.
    adjusted: bool = False
    #: Whether the figures are growth on a year before.
    on_year: bool = False
    #: The filter, which may remove seasons or weekday effects itself.
    method: Method | None = None
    #: Whether the line is made from those of several components, and so may have no odds.
    combined: bool = False

    @property
    def series(self) -> Series:
        return self.vintages.series

    @property
    def end(self) -> int:
        return len(self.series) - 1

    @property
    def recent(self) -> int:
        return RECENT[self.series.frequency]

    @property
    def turn_window(self) -> int:
        """The periods in which the odds look for a turn."""
        return recent_periods(self.series)

    @cached_property
    def last(self) -> int:
        """The newest period that has an estimate."""
        return self.end - self.vintages.blank_end

    @cached_property
    def line(self) -> Floats:
        """The estimates without their blank ends."""
        latest = self.vintages.latest
        return np.asarray(latest[np.isfinite(latest)])

    @cached_property
    def noise(self) -> float:
        return float(rounding_noise(self.vintages.newest)[-1, -1])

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

    @property
    def move(self) -> float:
        """How far it has gone in that run."""
        return float(self.line[-1] - self.line[-1 - self.run])

    @cached_property
    def typical_step(self) -> float:
        """The figures' median change from one period to the next, lately; the mean if most were level."""
        steps = np.abs(np.diff(self.series.values[-3 * self.recent - 1 :]))
        return float(np.median(steps) or steps.mean()) if steps.size else 0.0

    @property
    def steps(self) -> float:
        """The present run in typical changes of the figures; infinite where the two cannot be compared."""
        return self.in_steps(self.move)

    def in_steps(self, move: float) -> float:
        """A move of the line in typical changes of the figures."""
        step, vintages = self.typical_step, self.vintages
        if vintages.question == "cycle" and vintages.logged:
            step *= 100 / self.series.values[-1]
        return abs(move) / step if step and not (vintages.centre or self.seasonal) else np.inf

    @cached_property
    def long_run(self) -> int:
        """In periods: whole years that do not start in a shock; 0 if they would be no more than is recent."""
        per_year = self.series.per_year
        most = (len(self.line) - 1) // per_year
        usual = min(_LONG_RUN_YEARS[self.series.frequency], most)
        spans = [years * per_year for years in range(usual, min(usual + 3, most) + 1)]
        span = next((each for each in spans if not self.shock_near(self.last - each)), spans[0])
        return span if span > self.recent else 0

    @cached_property
    def ripple(self) -> bool:
        """Whether the present run goes against the long run, and is small beside it and beside the noise."""
        if self.vintages.question == "cycle" or self.run >= min(self.long_run, self.recent):
            return False
        # The line is slow to show a large move of the newest figure.
        if abs(self.series.values[-1] - self.series.values[-2]) > 2 * _RIPPLE_STEPS * self.typical_step:
            return False
        gained = -self.direction * float(self.line[-1] - self.line[-1 - self.long_run])
        return abs(self.move) < min(_RIPPLE_SHARE * gained, _RIPPLE_STEPS * self.typical_step)

    @cached_property
    def flat(self) -> bool:
        """Whether all its recent movement was less than one typical change of the figures."""
        if self.vintages.question == "cycle" or len(self.line) <= self.recent or self.seasonal:
            return False
        spread = np.ptp(self.line[-self.recent - 1 :])
        return bool(spread < self.typical_step * (1 if self.run < self.recent else 0.25))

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
    def hidden(self) -> bool:
        """Whether the seasons are still in the line."""
        return not self.adjusted and self.seasonal

    @cached_property
    def calendar_left(self) -> Left:
        """What the calendar may still be adding to the line's moves."""
        return left_in(self.series, self.seasonal, [self.method] if self.method else [])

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
    def surprises(self) -> list[Surprise]:
        return surprises(self.series)

    @cached_property
    def shock(self) -> Surprise | None:
        """One that is not marked, and still rules the end of the line."""
        live = (each for each in self.surprises[-1:] if each.rules(self.series))
        return next((each for each in live if not each.is_marked(self.series, self.marked)), None)

    @property
    def echo(self) -> bool:
        """Whether that shock may be only an earlier one, which has become the base of the yearly rate."""
        if not (self.on_year and self.shock):
            return False
        first, last = (each - self.series.per_year for each in (self.shock.first, self.shock.last))
        return any(each.first <= last and first <= each.last for each in self.surprises[:-1])

    @cached_property
    def marked_from(self) -> int | None:
        """The first period of a marked shock that covers the series' last change."""
        outliers, shifts = marked_periods(self.series, self.marked)
        sound = np.flatnonzero(~(outliers | np.append(False, outliers[:-1]) | shifts))
        return int(sound[-1]) + 1 if sound.size and sound[-1] < self.end else None

    def shock_near(self, position: int) -> Surprise | None:
        """A shock close enough to have drawn a turn at this period."""
        reach = int(np.clip(self.vintages.settling, 1, self.recent))
        near = (each for each in self.surprises[::-1] if each.first - reach <= position <= each.last + reach)
        return next(near, None)
