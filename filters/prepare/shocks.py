"""Shocks that the user knows of: taken out before filtering, so that they bend nothing round them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from filters.core.history import History
from filters.errors import Remedy, TrendlabError
from filters.prepare.seasonal import MOST_SEASONS, seasonality
from filters.series import Bools, Floats, Series, parse_date

MOST_SHOCKS = 50
_USUAL_CHANGES = 12
_USUAL_YEARS = 3
_CLEAR = Remedy("Clear the shocks", "shocks", "")


@dataclass(frozen=True)
class Shock:
    """An outlier passes; a level shift stays. `start` and `end` are the same for a single date."""

    kind: Literal["outlier", "shift"]
    start: str
    end: str

    def __str__(self) -> str:
        return f"{self.kind}:{self.start}" + (f"..{self.end}" if self.end != self.start else "")

    def periods(self, series: Series) -> range:
        """The positions that it covers; none if it lies outside the series.

        An outlier dated by a quarter or a year covers all of it. A shift so dated comes at its start.
        """
        first = series.position(self.start)
        if self.kind == "shift" and self.end == self.start:
            stop = first + 1
        else:
            stop = max(series.stop(self.end), first + 1)
        return range(max(first, 0), min(stop, len(series)))


def parse_shock(text: str) -> Shock:
    """Read "outlier:2020-04", "outlier:2020-03..2020-06" or "shift:2020-04"."""
    kind, _, dates = (part.strip() for part in text.partition(":"))
    start, dots, end = (part.strip() for part in dates.partition(".."))
    if kind.lower() not in ("outlier", "shift") or not start or (dots and not end):
        raise TrendlabError(
            f"'{text[:60]}' is not a shock. "
            "Write outlier:2020-04, outlier:2020-03..2020-06 or shift:2020-04.",
            "bad-shock",
            _CLEAR,
        )
    if parse_date(start) > parse_date(end or start, last=True):
        raise TrendlabError(
            f"The shock '{text[:60]}' ends before it starts. Put the earlier date first.", "bad-shock", _CLEAR
        )
    return Shock("shift" if kind.lower() == "shift" else "outlier", start, end or start)


def marked_periods(series: Series, shocks: Sequence[str]) -> tuple[Bools, Bools]:
    """Those that are known outliers, and those that are known level shifts."""
    marked = {kind: np.zeros(len(series), np.bool_) for kind in ("outlier", "shift")}
    for shock in map(parse_shock, shocks):
        marked[shock.kind][shock.periods(series)] = True
    return marked["outlier"], marked["shift"]


def without_shocks(history: History, texts: Sequence[str]) -> tuple[History, Floats | None]:
    """The vintages without the shocks, and the level shifts to give back to a trend (None for none)."""
    if len(texts) > MOST_SHOCKS:
        raise TrendlabError(
            f"There are {len(texts)} shocks; the limit is {MOST_SHOCKS}. Join or remove some.",
            "bad-shock",
            _CLEAR,
        )
    series = history.series
    outliers, shifts = marked_periods(series, texts)
    if not outliers.any() and not shifts.any():
        return history, None
    clean, steps = _cleaned(series, outliers, shifts)
    # Unrevised vintages agree with the latest one, unless they end inside an outlier.
    own = outliers[history.lengths - 1] | (history.revised is not None)
    if not own.any():
        return History(series.with_values(clean), history.shortest), steps if shifts.any() else None
    rows, levels = clean * history.known, np.tile(steps, (len(history), 1))
    for row in np.flatnonzero(own):
        vintage = history.vintage(int(row))
        rows[row, : len(vintage)], levels[row, : len(vintage)] = _cleaned(vintage, outliers, shifts)
    return history.with_rows(rows), levels if shifts.any() else None


def _cleaned(series: Series, outliers: Bools, shifts: Bools) -> tuple[Floats, Floats]:
    """One vintage without its shocks, and the sum of the shifts so far at each period.

    Across a shock the series makes its usual changes. What then separates it from the next sound value
    is the size of the shift, if there is one, and is otherwise spread evenly over the gap.
    """
    values, steps = series.values.copy(), np.zeros(len(series))
    for before, after in _gaps(outliers[: len(series)], shifts):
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
            else:
                path += gap * np.arange(1, len(path) + 1) / len(path)
        values[span] = path
    return values, np.cumsum(steps)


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
