"""Shocks that the user knows of: taken out before filtering, so that they bend nothing round them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias, cast, get_args

import numpy as np

from filters.core.history import History
from filters.errors import Remedy, TrendlabError
from filters.prepare.seasonal import MOST_SEASONS, seasonality
from filters.series import Bools, Floats, Series, parse_date

Kind: TypeAlias = Literal["outlier", "shift", "temporary", "ramp"]
KINDS = get_args(Kind)
MOST_SHOCKS = 50
#: The share of a temporary change that is left after a month, as in X-13.
FADING = 0.7
_USUAL_CHANGES = 12
_USUAL_YEARS = 3
_CLEAR = Remedy("Clear the shocks", "shocks", "")


@dataclass(frozen=True)
class Shock:
    """An outlier passes and a temporary change fades. A level shift stays, and so does a ramp.

    `start` and `end` are the same for a single date.
    """

    kind: Kind
    start: str
    end: str

    def __str__(self) -> str:
        return f"{self.kind}:{self.start}" + (f"..{self.end}" if self.end != self.start else "")

    def periods(self, series: Series) -> range:
        """The positions that it covers; none if it lies outside the series.

        An outlier dated by a quarter or a year covers all of it. A shift so dated comes at its start.
        A ramp covers the periods after its start, which is still at the old level.
        """
        first = series.position(self.start)
        if self.kind == "ramp":
            # One that starts and ends in the same period is a level shift there.
            start, end = series.calendar.bounds(self.start)[0], series.calendar.bounds(self.end)[1]
            following = series.calendar.after(start, np.array([1]))[0]
            first, stop = first + int(end >= following), series.stop(self.end)
        elif self.kind != "outlier" and self.end == self.start:
            stop = first + 1
        else:
            stop = max(series.stop(self.end), first + 1)
        return range(max(first, 0), min(stop, len(series)))


def parse_shock(text: str) -> Shock:
    """Read "outlier:2020-03..2020-06", "shift:2020-04", "temporary:2020-04" or "ramp:2008-09..2009-03"."""
    kind, _, dates = (part.strip() for part in text.partition(":"))
    start, dots, end = (part.strip() for part in dates.partition(".."))
    if (kind := kind.lower()) not in KINDS or not start or (dots and not end):
        raise _refusal(
            f"'{text[:60]}' is not a shock. Write outlier:2020-04, outlier:2020-03..2020-06, shift:2020-04, "
            "temporary:2020-04 or ramp:2008-09..2009-03."
        )
    if parse_date(start) > parse_date(end or start, last=True):
        raise _refusal(f"The shock '{text[:60]}' ends before it starts. Put the earlier date first.")
    if kind == "ramp" and end in ("", start):
        raise _refusal(f"The ramp '{text[:60]}' needs two dates. Write it as ramp:2008-09..2009-03.")
    if kind == "temporary" and end not in ("", start):
        raise _refusal(f"A temporary change has one date, and fades from there. Write temporary:{start}.")
    return Shock(cast(Kind, kind), start, end or start)


def _refusal(text: str) -> TrendlabError:
    return TrendlabError(text, "bad-shock", _CLEAR)


@dataclass(frozen=True, eq=False)
class Marks:
    """The periods of a series that each kind of shock covers, and those of its filled gaps."""

    outliers: Bools
    shifts: Bools
    temporary: Bools
    gaps: Bools
    ramps: tuple[range, ...]

    @classmethod
    def of(cls, series: Series, shocks: Sequence[str], gaps: Bools | None = None) -> Marks:
        marked, ramps = {kind: np.zeros(len(series), np.bool_) for kind in KINDS}, []
        for shock in map(parse_shock, shocks):
            marked[shock.kind][periods := shock.periods(series)] = True
            ramps += [periods] * (shock.kind == "ramp" and bool(periods))
        gaps = np.zeros(len(series), np.bool_) if gaps is None else gaps[: len(series)]
        ordered = tuple(sorted(set(ramps), key=lambda ramp: (ramp.start, ramp.stop)))
        return cls(marked["outlier"], marked["shift"], marked["temporary"], gaps, ordered)

    def head(self, size: int) -> Marks:
        """Those of the vintage with `size` observations."""
        ramps = tuple(range(ramp.start, min(ramp.stop, size)) for ramp in self.ramps if ramp.start < size)
        return Marks(self.outliers[:size], self.shifts[:size], self.temporary[:size], self.gaps[:size], ramps)

    @cached_property
    def missing(self) -> Bools:
        """The periods whose values say nothing."""
        return self.outliers | self.gaps

    @cached_property
    def ramped(self) -> Bools:
        found = np.zeros(len(self.gaps), np.bool_)
        for ramp in self.ramps:
            found[ramp.start : ramp.stop] = True
        return found

    @cached_property
    def jumps(self) -> Bools:
        """The periods whose change from the one before says nothing."""
        return np.asarray(self.missing | np.append(False, self.missing[:-1]) | self.shifts | self.temporary)

    @cached_property
    def broken(self) -> Bools:
        """The periods whose change holds a shock or a gap."""
        return self.jumps | self.ramped

    def is_positive(self, vintage: Series) -> bool:
        """Whether all its sound values are, so that it is adjusted by ratios."""
        return bool(vintage.values.min(where=~self.missing[: len(vintage)], initial=1) > 0)


def fading(series: Series, count: int) -> Floats:
    """The share of a temporary change that is left in its own period, and in each that follows."""
    return np.asarray(FADING ** (np.arange(count) * 12 / series.per_year))


def marked_periods(series: Series, shocks: Sequence[str]) -> tuple[Bools, Bools]:
    """The periods whose values a filter does not see, and those whose changes hold a lasting shift.

    The first are outliers and the start of a temporary change; the second, level shifts and ramps.
    """
    marks = Marks.of(series, shocks)
    return marks.outliers | marks.temporary, marks.shifts | marks.ramped


def without_shocks(history: History, texts: Sequence[str]) -> tuple[History, Floats | None]:
    """The vintages without the shocks, and the level shifts to give back to a trend (None for none)."""
    if len(texts) > MOST_SHOCKS:
        raise TrendlabError(
            f"There are {len(texts)} shocks; the limit is {MOST_SHOCKS}. Join or remove some.",
            "bad-shock",
            _CLEAR,
        )
    series = history.series
    marks = Marks.of(series, texts)
    if not marks.broken.any():
        return history, None
    (clean, steps), lasting = _cleaned(series, marks), (marks.shifts | marks.ramped).any()
    # Unrevised vintages agree with the latest one, unless they end inside an outlier or a ramp.
    own = (marks.outliers | marks.ramped)[history.lengths - 1] | (history.revised is not None)
    if not own.any():
        return History(series.with_values(clean), history.shortest), steps if lasting else None
    rows, levels = clean * history.known, np.tile(steps, (len(history), 1))
    for row in np.flatnonzero(own):
        vintage = history.vintage(int(row))
        rows[row, : len(vintage)], levels[row, : len(vintage)] = _cleaned(vintage, marks.head(len(vintage)))
    return history.with_rows(rows), levels if lasting else None


def _cleaned(series: Series, marks: Marks) -> tuple[Floats, Floats]:
    """One vintage without its shocks, and the sum of the shifts so far at each period.

    Across a shock the series makes its usual changes. What then separates it from the next sound value
    is the size of the shift or temporary change, if there is one, and is otherwise spread evenly.
    """
    shifts, steps = marks.shifts, _ramp_steps(series, marks)
    values = series.values - np.cumsum(steps)
    for before, after in _gaps(marks.outliers, shifts | marks.temporary):
        if before < 0:
            if after < len(series):
                values[:after] = values[after]
            continue
        span = slice(before + 1, min(after + 1, len(series)))
        past = series.with_values(values).head(before + 1)
        path = values[before] + np.cumsum(_usual_changes(past, span.stop - span.start))
        if after < len(series):
            gap = values[after] - path[-1]
            if shifts[span].any():
                steps[span] += gap * shifts[span] / shifts[span].sum()
                values[span.stop :] -= gap
            elif marks.temporary[span].any():
                values[after:] -= gap * fading(series, len(series) - after)
            else:
                path += gap * np.arange(1, len(path) + 1) / len(path)
        values[span] = path
    return values, np.cumsum(steps)


def _ramp_steps(series: Series, marks: Marks) -> Floats:
    """What ramps add to each change: the mean excess, over the usual ones, of those so far in the ramp."""
    steps = np.zeros(len(series))
    for ramp in marks.ramps:
        span, level = slice(max(ramp.start, 1), ramp.stop), series.values - np.cumsum(steps)
        if (clear := ~marks.jumps[span]).any():
            usual = _usual_changes(series.with_values(level).head(span.start), len(clear))
            steps[span] += (np.diff(level[span.start - 1 : span.stop]) - usual)[clear].mean()
    return steps


def _gaps(outliers: Bools, shifts: Bools) -> Iterator[tuple[int, int]]:
    """Each pair of consecutive sound periods with an outlier or a shift between them."""
    sound = np.concatenate([[-1], np.flatnonzero(~outliers), [len(outliers)]])
    broken = (np.diff(sound) > 1) | np.append(shifts[sound[1:-1]], False)
    return zip(sound[:-1][broken].tolist(), sound[1:][broken].tolist(), strict=True)


def _usual_changes(past: Series, count: int) -> Floats:
    """The median of the latest changes; for a seasonal series, of those at the same time of year."""
    changes, season = np.diff(past.values), past.per_year
    if season <= MOST_SEASONS and seasonality(past).seasonal:
        return np.resize(np.median(changes[-_USUAL_YEARS * season :].reshape(-1, season), axis=0), count)
    return np.full(count, np.median(changes[-_USUAL_CHANGES:]) if changes.size else 0.0)
