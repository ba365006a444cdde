"""Shocks that show in the figures themselves: changes that dwarf those before them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from filters.prepare.shocks import Marks, Shock
from filters.series import Floats, Series, by_frequency

#: How many periods count as recent.
RECENT = by_frequency({"M": 12, "Q": 4, "A": 5, "W": 13, "D": 20})
# In usual changes. Eight is beyond six standard deviations of normal noise; less keeps a shock going.
_EXCEPTIONAL, _LARGE = 8.0, 3.5
# A change under this share of the shock's largest is no longer part of it.
_TAIL = 0.1
# What is left of a shock's hold on the end of a line after half of `RECENT`.
_FADED = 0.1


@dataclass(frozen=True)
class Surprise:
    """The periods of a shock's first and last great change, and the size of its largest in usual changes."""

    first: int
    last: int
    size: float

    def rules(self, series: Series) -> bool:
        """Whether it still rules the series' end. A greater shock does so for longer."""
        since = (len(series) - 1 - self.last) / max(RECENT[series.frequency] // 2, 1)
        return bool(since < 1 and self.size * _FADED**since >= _EXCEPTIONAL)

    def is_marked(self, series: Series, shocks: Sequence[str]) -> bool:
        """Whether the known shocks cover the greater part of its movement."""
        marks = Marks.of(series, shocks)
        # The changes that follow a temporary one are its fading.
        fades = np.logical_or.accumulate(marks.temporary[self.first : self.last + 1])
        covered = marks.broken[self.first : self.last + 1] | fades
        steps = np.abs(np.diff(series.values[self.first - 1 : self.last + 1]))
        return bool(steps[covered].sum() >= 0.75 * steps.sum())

    def as_shocks(self, series: Series) -> list[Shock]:
        """Outliers for what passed, or has had no time to, and a level shift for what stayed."""
        away = np.abs(series.values[self.first : self.last + 1] - series.values[self.first - 1])
        back, stayed = away[-1] < 0.7 * away.max(), away[-1] > 0.25 * away.max()
        dates = (str(series.dates[at]) for at in (self.first, self.last - back))
        start, end = (date.removesuffix("-01") if series.calendar.months else date for date in dates)
        if back:
            return [Shock("outlier", start, end), *[Shock("shift", start, start)] * int(stayed)]
        return [Shock("shift" if self.last < len(series) - 2 else "outlier", start, end)]


def surprises(series: Series) -> list[Surprise]:
    """Oldest first. Each is found from the figures up to its own end alone."""
    recent, steps = RECENT[series.frequency], np.diff(series.values, prepend=series.values[0])
    window, least = max(5 * recent, 40), max(2 * recent, 12)
    drift = _mean_before(steps, window)
    odd = np.abs(steps - drift)
    # After a long calm, as with a policy rate, an ordinary step is still no shock.
    usual = np.maximum(_mean_before(odd, window), _mean_before(odd, len(odd)) / 4)
    usual = np.maximum(usual, 1e-9 * np.abs(series.values) + np.finfo(np.float64).tiny ** 0.5)
    found: list[Surprise] = []
    for first in np.flatnonzero(odd > _EXCEPTIONAL * usual).tolist():
        done = found[-1].last if found else 0
        if first <= max(least, done):
            continue
        sizes = np.abs(steps[first - 1 : first + recent] - drift[first]) / usual[first]
        last = 1
        for at in range(2, len(sizes)):
            if at - last <= max(recent // 6, 1) and sizes[at] > max(_LARGE, _TAIL * sizes[:at].max()):
                last = at
        led = sizes[0] > _LARGE and steps[first - 1] * steps[first] > 0 and first - 1 > done
        found.append(Surprise(first - int(led), first + last - 1, float(sizes[: last + 1].max())))
    return found


def _mean_before(values: Floats, window: int) -> Floats:
    """At each period, the mean of up to `window` earlier values, but for the first, which is no change."""
    sums, stops = np.concatenate([[0.0], np.cumsum(values)]), np.arange(len(values))
    starts = np.maximum(stops - window, 1).clip(max=stops)
    return np.asarray((sums[stops] - sums[starts]) / np.maximum(stops - starts, 1))
