"""The odds that the final line is rising, has just turned, or is above its centre, as each vintage saw them.

Each vintage is carried on by many likely futures. The odds are the share of them in which the method's
settled line does the thing in question.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from filters import pipeline
from filters.analysis.final_filter import departures_of_line, horizon_of, with_future
from filters.analysis.futures import Outlook, fewest_observations
from filters.analysis.scoreboard import USUAL_BENCHMARK
from filters.analysis.turning import PEAK, TROUGH, Rule, line_noise, parse_rule
from filters.core.history import History
from filters.core.progress import tracked
from filters.errors import Note, TrendlabError
from filters.method import Method
from filters.prepare.preparation import Preparation, Prepared
from filters.prepare.yearly import fitting_span
from filters.series import Floats, Ints, Series
from filters.spec import parse

COLUMNS = ("rising", "peak", "trough", "above")
# Futures come in mirrored pairs. Long windows get fewer, down to the least.
_MOST_PAIRS, _FEWEST_PAIRS, _CELLS_A_VINTAGE = 250, 50, 60_000
# Unless told how many, the vintages stop short of this many simulated estimates in all.
_USUAL_CELLS = 100_000_000
_BLOCK_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class Odds:
    """Chances from 0 to 1, one for each of the latest vintages of `series`, oldest first."""

    series: Series
    #: That the final line is higher at the vintage's last period than at the one before.
    rising: Floats
    #: That it has such a turn in the last `recent` periods, the vintage's last included.
    peak: Floats
    trough: Floats
    #: That it is above its centre at the last period; NaN for a trend.
    above: Floats
    #: The likeliest period of that turn; -1 where no future has one.
    peak_at: Ints
    trough_at: Ints
    #: The method whose final line is meant: the benchmark, for a filter that is never revised.
    method: Method
    rule: Rule
    notes: tuple[Note, ...] = ()

    def __len__(self) -> int:
        return len(self.rising)

    def __getitem__(self, name: str) -> Floats:
        return np.asarray(getattr(self, name))

    @property
    def ends(self) -> Ints:
        """The last period of each vintage."""
        return np.arange(len(self.series) - len(self), len(self.series))

    @property
    def recent(self) -> int:
        return recent_periods(self.series)


def recent_periods(series: Series) -> int:
    """Half a year, but two periods at least."""
    return max(series.per_year // 2, 2)


def odds(
    data: Series | History,
    method: Method,
    preparation: Preparation = pipeline.PLAIN,
    rule: Rule | None = None,
    last: int | None = None,
    benchmark: Method | None = None,
) -> Odds:
    """The odds at each of the `last` vintages that have record enough; by default at the usual number.

    A filter that is never revised takes the odds of `benchmark`, by default the question's usual one.
    """
    if last is not None and last < 1:
        raise TrendlabError(f"The number of vintages must be 1 or more, not {last}.", "bad-option")
    history, preparation = pipeline.staged(data, preparation, last)
    series = history.series
    method, notes = _judged(method, series, preparation, benchmark)
    rule = rule or parse_rule(None, method.question, series)
    window = _window(rule, series)
    pairs = int(np.clip(_CELLS_A_VINTAGE // (2 * len(window)), _FEWEST_PAIRS, _MOST_PAIRS))
    first_move = int(((series.values != series.values[0]) & ~history.filled).argmax())
    needed = max(method.minimum(series), first_move + fewest_observations(series) - 1)
    if len(series) < needed:
        raise TrendlabError(
            f"It is too early to give odds: they need {needed} observations, and the series has "
            f"{len(series)}. Use a longer series.",
            "too-short",
        )
    count = last or min(method.usual_vintages(series), _USUAL_CELLS // (2 * pairs * len(window)))
    if history.revised is not None or preparation.outliers or preparation.shocks:
        count = min(count, pipeline.MOST_CELLS // len(series))
    prepared = preparation.apply(history.since(max(needed, len(series) - count + 1)))
    found = np.array(
        [
            _counted(lines, centre, rule, window, recent_periods(series))
            for lines, centre in _final_lines(prepared, method, window, pairs, needed)
        ]
    ).T
    if method.question == "trend":
        found[3] = np.nan
    ends = prepared.history.lengths - 1
    peak_at, trough_at = np.where(np.isnan(found[4:]), -1, ends + found[4:]).astype(np.intp)
    rising, peak, trough, above = found[:4]
    shown = series.with_values(prepared.shown)
    return Odds(shown, rising, peak, trough, above, peak_at, trough_at, method, rule, notes)


def _judged(
    method: Method, series: Series, preparation: Preparation, benchmark: Method | None
) -> tuple[Method, tuple[Note, ...]]:
    """The method whose final line the odds are about. Forecasts change no final line, so they are dropped."""
    method = pipeline.ready(with_future(method, 0), series, preparation)
    if method.settling(series):
        return method, ()
    for other in (benchmark, parse(USUAL_BENCHMARK[method.question])):
        if other is not None:
            other = pipeline.ready(with_future(other, 0).answering(method.question), series, preparation)
            if other.settling(series):
                break
    assert other is not None
    text = (
        f"{method.label} is never revised, so its own odds would say nothing. "
        f"These are the odds for the final line of the benchmark, {other.label}."
    )
    return other, (Note("odds-of-benchmark", text),)


def _window(rule: Rule, series: Series) -> range:
    """The lags from a vintage's end at which the line decides whether there was a recent turn."""
    settings, recent = rule.settings, recent_periods(series)
    if "cycle" not in settings:
        return range(-recent - settings["k"], rule.least_delay + 1)
    return range(-recent - 2 * settings["cycle"] - rule.least_delay, settings["cycle"] + rule.least_delay + 1)


def _final_lines(
    prepared: Prepared, method: Method, window: range, pairs: int, needed: int
) -> Iterator[tuple[Floats, float]]:
    """For each vintage, the final line over `window` in each future, a row each; and the line's centre."""
    history = prepared.history
    horizon = horizon_of(method, history.series) + window.stop
    lags, supposing = np.arange(window.start, window.stop), with_future(method, horizon)
    for span, rows in tracked(_years(history, needed, horizon)):
        outlook, random = Outlook.fit(span, horizon), np.random.default_rng(len(span))

        def ahead(values: Floats, outlook: Outlook = outlook) -> tuple[Floats, float, float]:
            future, near, far = outlook.ahead(values)
            # Seasons may be taken out as ratios, which need a positive series to stay so.
            positive = method.adjusts_seasons and values.min() > 0
            return np.maximum(future, values.min() / 2) if positive else future, near, far

        future, _, far = ahead(span.values)
        paths = outlook.departures(pairs, random)
        strays, rest = departures_of_line(method, span, future, paths, window, far, random)
        block = _block(history, rows)
        views = [ahead(block.vintage(row).values) for row in range(len(block))]
        extended = block.extended(np.array([view[0] for view in views]))
        central = supposing.replay(extended, extended)
        for row, length, line, (_, near, far) in zip(rows, block.lengths, central, views, strict=True):
            periods = (length - 1 + lags).clip(0)
            middle = line[periods]
            if prepared.shifts is not None and method.question == "trend":
                shifts = prepared.shifts if prepared.shifts.ndim == 1 else prepared.shifts[row]
                middle = middle + shifts[periods.clip(0, length - 1)]
            middle[length - 1 + lags < 0] = np.nan
            spread = near * strays[0] + far * strays[1] + rest
            centre = float(np.nanmean(line[:length])) if prepared.preparation.normalise else 0.0
            yield np.concatenate([middle + spread, middle - spread]), centre


def _years(history: History, needed: int, horizon: int) -> list[tuple[Series, list[int]]]:
    """Runs of vintages that share the data to which the model is fitted, in blocks that stay small."""
    most = max(_BLOCK_CELLS // (len(history.series) + horizon), 1)
    spans = [fitting_span(history.vintage(row), needed) for row in range(len(history))]
    runs = [list(rows) for _, rows in groupby(range(len(history)), lambda row: spans[row].values.tobytes())]
    return [(spans[run[0]], run[start : start + most]) for run in runs for start in range(0, len(run), most)]


def _block(history: History, rows: list[int]) -> History:
    latest = history.vintage(rows[-1])
    revised = None if history.revised is None else history.revised[rows[0] : rows[-1] + 1, : len(latest)]
    return History(latest, history.shortest + rows[0], revised)


def _counted(lines: Floats, centre: float, rule: Rule, window: range, recent: int) -> list[float]:
    """The four odds, then the likeliest lag of a peak and of a trough."""
    now, noise = -window.start, line_noise(lines[0])
    turns = rule.mark(lines, np.full((1, 1), noise))[:, now - recent + 1 : now + 1]
    peaks, troughs = turns == PEAK, turns == TROUGH
    events = (
        lines[:, now] > lines[:, now - 1] + noise,
        peaks.any(axis=1),
        troughs.any(axis=1),
        lines[:, now] > centre + noise,
    )
    # Half a case on each side, since so few futures cannot show that anything is certain.
    chances = [(np.count_nonzero(event) + 0.5) / (len(lines) + 1) for event in events]
    dates = (marks.sum(axis=0) for marks in (peaks, troughs))
    return chances + [float(each.argmax() - recent + 1) if each.any() else np.nan for each in dates]
