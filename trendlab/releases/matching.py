"""Finds a workspace's series in a newer file, and says what is doubtful about the match."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from filters.calendars.calendar import Calendar
from filters.core.new_base import base_change
from filters.errors import Note
from filters.series import ADJECTIVES, Floats
from trendlab.data.record import Record, Release
from trendlab.reading import FoundSeries
from trendlab.reading.options import quoted

#: The misfit above which two runs of figures are not one series. Unrelated ones score 1 or more.
UNLIKE = 0.5
#: A file that lacks more than this share of the series' periods is only an extract.
MOST_DROPPED = 0.25
_FEWEST_COMPARED = 4
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# As in "GDPC1_20200130", "2020-03", "ROUTPUT65Q4" and "Sales, March 2020". A year alone may be a base.
_RELEASE_DATE = re.compile(
    rf"(19|20)\d\d[-/._ ]?[qm]?\d\d?([-/._]?\d\d)?(?![\d=]| =)|\d\d[qm]\d\d?$"
    rf"|\b({_MONTH})[a-z]*[-. ]*(19|20)\d\d(?! ?=)"
)
_UNNAMED = {"", "the series", "value", "values", "series", "0"}


def plain_name(name: str) -> str:
    """Without the capitals, punctuation and release date that may change from one file to the next."""
    words = " ".join(re.findall(r"[^\W_]+|[%$£€¥]", _RELEASE_DATE.sub(" ", name.casefold())))
    return "" if words in _UNNAMED else words


def names_of(found: FoundSeries) -> set[str]:
    return set(filter(None, map(plain_name, (found.name, found.label, found.code))))


@dataclass(frozen=True, eq=False)
class Known:
    """A series as a workspace has it."""

    title: str
    #: All that it has gone by, from `plain_name`.
    names: set[str]
    units: str
    calendar: Calendar
    record: Record
    #: Its name in its file, which tells it from others with the same label.
    name: str = ""

    @property
    def latest(self) -> Release:
        return self.record.releases[-1]


@dataclass(frozen=True, eq=False)
class Match:
    old: Known
    new: FoundSeries

    @cached_property
    def release(self) -> Release:
        return Release.of(self.new.dates, self.new.values, self.new.filled)

    @cached_property
    def named(self) -> bool:
        return bool(self.old.names & names_of(self.new))

    @property
    def same_periods(self) -> bool:
        return self.old.calendar.frequency == self.new.frequency

    @property
    def unchanged(self) -> bool:
        return self.same_periods and self.release.same_as(self.old.latest)

    @cached_property
    def _common(self) -> tuple[Floats, Floats]:
        """The old and the new figures of the periods that both have."""
        old = self.old.latest
        new = self.release.on(old.dates)
        both = np.isfinite(new) & self.same_periods
        return old.values[both], new[both]

    @cached_property
    def scale(self) -> float:
        """The new figures over the old, if the older half of them all moved alike; otherwise 1."""
        return base_change(*self._common)

    @cached_property
    def misfit(self) -> float:
        """How far the figures differ on one base: in their changes or their level, beside the usual size."""
        old, new = self._common
        if len(old) < _FEWEST_COMPARED:
            return 0.0 if old.size and np.allclose(old, new, 0.05) else np.inf
        old, parts = old * self.scale, []
        # A short extract varies so little that an ordinary revision of its level would look large.
        levels = self.old.latest.values * self.scale if self.lacks_past else old
        spread = 2 * (levels - np.median(levels))
        for gaps, sizes in ((np.diff(new - old), np.diff(old)), (new - old, spread)):
            # In a series that seldom moves, the usual change is none.
            usual = np.median if np.median(np.abs(sizes)) else np.mean
            parts.append(float(usual(np.abs(gaps)) / (usual(np.abs(sizes)) or 1e-300)))
        return max(parts)

    @property
    def alike(self) -> bool:
        return self.misfit <= UNLIKE

    @property
    def follows_on(self) -> bool:
        """Whether it has only periods after the old ones."""
        return self.same_periods and bool(self.release.dates[0] > self.old.latest.dates[-1])

    @property
    def older(self) -> bool:
        earlier = (self.release.same_as(each) for each in self.old.record.releases[:-1])
        shorter = self.release.dates[-1] < self.old.latest.dates[-1]
        return self.same_periods and not self.unchanged and bool(shorter or any(earlier))

    @property
    def lacks_past(self) -> bool:
        dates = self.old.latest.dates
        dropped = np.searchsorted(dates, self.release.dates[0]) / len(dates)
        return self.same_periods and bool(dropped > MOST_DROPPED)

    @property
    def extract(self) -> bool:
        """Whether it lacks so much of the past that the old figures should be carried over."""
        return self.lacks_past and (self.named or self.alike or self.follows_on)

    @property
    def only_next_period(self) -> bool:
        """Whether it is one figure under the same name, for the next period, with a change seen before."""
        old, new = self.old.latest, self.release
        if not (self.named and self.follows_on and len(new.dates) == 1 and len(old.dates) > 1):
            return False
        missed = self.old.calendar.absent(np.array([old.dates[-1], new.dates[0]]))
        return not missed.size and bool(
            abs(new.values[0] - old.values[-1]) <= np.abs(np.diff(old.values)).max()
        )

    @cached_property
    def whole(self) -> FoundSeries:
        """The new series, with the old figures before it if it is an extract."""
        old, new = self.old.latest, self.new
        if not self.extract:
            return new
        earlier = old.dates < new.dates[0]
        dates = np.concatenate([old.dates[earlier], new.dates])
        values = np.concatenate([old.values[earlier] * self.scale, new.values])
        return replace(new, dates=dates, values=values, releases=None, stated=self.old.calendar)

    @cached_property
    def doubts(self) -> list[Note]:
        return list(self._doubts())

    def _doubts(self) -> Iterator[Note]:
        old, new, when = self.old, self.new, self.old.calendar.label
        if not self.named and old.names and names_of(new):
            names = quoted([new.label or new.name]), quoted([old.title])
            yield Note("other-name", "The file calls its series {}, and the workspace has {}.".format(*names))
        units = [re.sub(r"[\s,.()]", "", each.casefold()) for each in (old.units, new.units)]
        if all(units) and units[0] != units[1]:
            yield Note("other-units", f"Its units are {quoted([new.units])}, not {quoted([old.units])}.")
        if not self.same_periods:
            kinds = ADJECTIVES[new.frequency], ADJECTIVES[old.calendar.frequency]
            yield Note(
                "other-frequency",
                "It is {}, not {}, so the earlier releases could not be kept with it.".format(*kinds),
            )
            return
        if self.older:
            ends = when(self.release.dates[-1]), when(old.latest.dates[-1])
            reason = (
                "it ends in {}, and the workspace reaches {}" if ends[0] != ends[1] else "one seen before"
            )
            yield Note("older-release", f"It is an older release: {reason.format(*ends)}.")
        if not (self.alike or self.follows_on):
            reason = "look like another series" if self._common[0].size else "have no date in common"
            yield Note(
                "other-figures",
                f"Its figures and the workspace's {reason}, so earlier releases would not be replayed.",
            )
        elif self.scale != 1:
            yield Note(
                "other-base",
                f"Even its old figures are {self.scale:,.4g} times the workspace's, as after a "
                "change of base or unit. Earlier releases would be rescaled for replays.",
            )
        if self.lacks_past and not self.extract:
            first = when(self.release.dates[0])
            yield Note(
                "past-dropped", f"It starts only in {first}, and the figures before that would be dropped."
            )
        elif self.extract and not self.only_next_period:
            yield Note(
                "extract",
                f"It starts only in {when(self.release.dates[0])}, so the figures before that would be "
                "carried over from the last release.",
            )


def best_match(old: Known, pool: Sequence[FoundSeries]) -> Match | None:
    """By name, then by frequency and figures. None if several series are on offer and none is like it."""
    matches = [Match(old, found) for found in pool]
    named = [each for each in matches if each.named]
    best = min(
        named or matches,
        key=lambda each: (not each.same_periods, not each.named or each.new.name != old.name, each.misfit),
    )
    return best if named or best.alike or len(pool) == 1 else None
