"""The odds that the final line is rising, has just turned, or is above its centre, as each vintage saw them.

Each vintage is carried on by many likely futures. The odds are the share of them in which the method's
settled line does the thing in question.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters import pipeline
from filters.analysis.odds.final_filter import with_future
from filters.analysis.odds.final_lines import RELEASES, FinalLines
from filters.analysis.odds.futures import fewest_observations
from filters.analysis.scoring.scoreboard import USUAL_BENCHMARK
from filters.analysis.turns.turning import PEAK, TROUGH, Rule, Turns, line_noise, parse_rule
from filters.combination import Combined
from filters.core.history import History
from filters.errors import Note, Remedy, TrendlabError
from filters.method import Method
from filters.prepare.preparation import Preparation
from filters.prepare.yearly import sharing_fits
from filters.series import Floats, Ints, Series
from filters.spec import parse

COLUMNS = ("rising", "peak", "trough", "above")
#: The code of the note that odds are not to be taken at their word.
ROUGH = "rough-odds"
#: The same, of the odds of a peak or trough alone.
ROUGH_TURNS = "rough-turn-odds"
#: The code of the note that the odds are for the benchmark's final line.
OF_BENCHMARK = "odds-of-benchmark"
# Turns are dated over at most this many half-years.
_DATED_SPANS = 6
# Futures come in mirrored pairs. Long windows get fewer, down to the least.
_MOST_PAIRS, _FEWEST_PAIRS, _CELLS_A_VINTAGE = 300, 50, 30_000
# Unless told how many, the vintages stop short of this many simulated estimates in all.
_USUAL_CELLS = 100_000_000


@dataclass(frozen=True, eq=False)
class Odds:
    """Probabilities from 0 to 1, one for each of the latest vintages of `series`, oldest first."""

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
    #: If asked for, the odds of a turn by its age in periods: vintages × (peak, trough) × (at that very
    #: period, within the rule's tolerance of it) × ages from 0.
    by_age: Floats | None = None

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


@sharing_fits()
def odds(
    data: Series | History,
    method: Method,
    preparation: Preparation = pipeline.PLAIN,
    rule: Rule | None = None,
    last: int | None = None,
    benchmark: Method | None = None,
    dated: bool = False,
) -> Odds:
    """The odds at each of the `last` vintages that have record enough; by default at the usual number.

    A filter that is never revised takes the odds of `benchmark`, by default the question's usual one.
    `dated` adds `by_age`, from the same futures.
    """
    if last is not None and last < 1:
        raise TrendlabError(f"The number of vintages must be 1 or more, not {last}.", "bad-option")
    history, preparation = pipeline.staged(data, preparation, last and last + RELEASES)
    series = history.series
    method, notes = judged_method(method, series, preparation, benchmark)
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
    if isinstance(preparation, Combined):
        preparation = preparation.as_direct(
            method, len(series), count, pipeline.replay, "No odds can be given"
        )
    if history.apart.size or preparation.outliers or preparation.shocks:
        count = min(count, pipeline.MOST_CELLS // len(series))
    prepared = preparation.apply(history.since(max(needed, len(series) - count + 1)))
    recent = recent_periods(series)
    ages, earlier = _dated_span(rule, recent, method.settling(series)) if dated else (0, 0)
    window = range(window.start - earlier, window.stop)
    blocks = FinalLines(history, prepared, method, window, pairs, needed, earlier)
    counted = [_counted(*block, rule, window, recent, ages) for block in blocks]
    found = np.hstack([each for each, _ in counted])
    by_age = np.concatenate([each for _, each in counted]) if dated else None
    if method.question == "trend":
        found[3] = np.nan
    ends = prepared.history.lengths - 1
    peak_at, trough_at = np.where(np.isnan(found[4:]), -1, ends + found[4:]).astype(np.intp)
    rising, peak, trough, above = found[:4]
    shown = series.with_values(prepared.shown)
    return Odds(shown, rising, peak, trough, above, peak_at, trough_at, method, rule, notes, by_age)


def judged_method(
    method: Method, series: Series, preparation: Preparation, benchmark: Method | None
) -> tuple[Method, tuple[Note, ...]]:
    """The method whose final line the odds are about. Forecasts change no final line, so they are dropped."""
    method = pipeline.ready(with_future(method, 0), series, preparation)
    if method.settling(series):
        return method, _cautions(method)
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
    return other, (Note(OF_BENCHMARK, text), *_cautions(other))


def _cautions(method: Method) -> tuple[Note, ...]:
    if method.linear:
        text = (
            "The odds of a cycle's peak or trough are rough: over a decade they have been out by 10 points "
            "or more."
        )
        return (Note(ROUGH_TURNS, text),) if method.question == "cycle" else ()
    text = (
        f"The odds for {method.label} are rough: it is not a linear filter, and odds for such filters "
        "have been out by 10 to 20 points, and at times by more."
    )
    return (Note(ROUGH, text, Remedy("For firmer odds choose a linear filter, such as Henderson or HP")),)


def _window(rule: Rule, series: Series) -> range:
    """The lags from a vintage's end at which the line decides whether there was a recent turn."""
    settings, recent = rule.settings, recent_periods(series)
    if "cycle" not in settings:
        return range(-recent - settings["k"], rule.least_delay + 1)
    rivals = 2 * settings["cycle"]
    return range(-recent - rivals - rule.least_delay, rivals + 1)


def _dated_span(rule: Rule, recent: int, settling: int) -> tuple[int, int]:
    """How many ages get odds of their own, and by how many lags that lengthens the window.

    They run until a turn has settled. A rule that thins its turns has a long window already, and would
    thin them otherwise in a longer one.
    """
    if "cycle" in rule.settings:
        return recent + rule.settings["cycle"], 0
    ages = int(np.clip(settling + rule.least_delay + rule.tolerance, 2 * recent, _DATED_SPANS * recent))
    return ages, ages + rule.tolerance - recent


def _by_age(turns: Turns, now: int, ages: int, tolerance: int) -> Floats:
    """`Odds.by_age`, from the turns of vintages × futures × lags."""
    past = turns[:, :, now::-1][:, :, : ages + tolerance]
    found = np.empty((len(turns), 2, 2, ages))
    for row, kind in enumerate((PEAK, TROUGH)):
        exact = past == kind
        near = exact.copy(order="K")
        for shift in range(1, tolerance + 1):
            near[:, :, shift:] |= exact[:, :, :-shift]
            near[:, :, :-shift] |= exact[:, :, shift:]
        found[:, row] = np.stack([each[:, :, :ages].sum(axis=1) for each in (exact, near)], axis=1)
    return np.asarray((found + 0.5) / (turns.shape[1] + 1))


def _counted(
    lines: Floats, centres: Floats, rule: Rule, window: range, recent: int, ages: int
) -> tuple[Floats, Floats]:
    """For vintages × futures × lags: the four odds and the likeliest lag of each turn; then those by age."""
    now, (count, draws, width) = -window.start, lines.shape
    noise = np.array([[line_noise(each[0])] for each in lines])
    turns = rule.mark(lines.reshape(-1, width), noise.repeat(draws, axis=0)).reshape(lines.shape)
    peaks, troughs = (turns[:, :, now - recent + 1 : now + 1] == kind for kind in (PEAK, TROUGH))
    events = (
        lines[:, :, now] > lines[:, :, now - 1] + noise,
        peaks.any(axis=2),
        troughs.any(axis=2),
        lines[:, :, now] > centres[:, None] + noise,
    )
    # Half a case on each side, since so few futures cannot show that anything is certain.
    shares = [(event.sum(axis=1) + 0.5) / (draws + 1) for event in events]
    dates = (marks.sum(axis=1) for marks in (peaks, troughs))
    lags = [np.where(each.any(axis=1), each.argmax(axis=1) - recent + 1, np.nan) for each in dates]
    by_age = _by_age(turns, now, ages, rule.tolerance) if ages else np.empty(0)
    return np.array(shares + lags).reshape(-1, count), by_age
