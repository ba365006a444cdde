"""Every scoreboard measure as a sum over dates divided by another, so that dates can be resampled."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from filters.analysis.averages import known_mean, quotient
from filters.analysis.scoring.measures import MEASURES
from filters.analysis.turns.direction import wrong_direction
from filters.analysis.turns.turn_history import Delays, TurnHistory
from filters.analysis.turns.turning import Turns, line_noise
from filters.core.vintages import Vintages
from filters.series import Bools, Floats, Ints

KEYS = tuple(measure.key for measure in MEASURES)
_ROOTED = np.isin(KEYS, ("error", "revision_rmse"))
_COUNTED = np.isin(KEYS, ("missed_turns", "ripples"))
# Data whose smallest value is under this share of its median is too near zero for percentages.
_NEAR_ZERO = 0.1
# A mean over fewer dates or turns than this is never called more than chance.
_FEWEST_CASES = 5
_FEWEST_BLOCKS = 4
_KEPT_CELLS = 250_000


@dataclass(frozen=True, eq=False)
class Target:
    """What filters are scored against: a benchmark's line and turns, over the dates in `periods`."""

    line: Floats
    turns: Turns
    periods: Bools
    #: The part of `periods` where a turn rests on final estimates alone.
    turn_periods: Bools

    @property
    def turn_count(self) -> int:
        return int(np.count_nonzero(self.turns[self.turn_periods]))


def tally(history: TurnHistory, target: Target) -> Floats:
    """One filter's numerators and denominators: an array of 2 × measures × periods."""
    vintages, periods, turn_periods = history.vintages, target.periods, target.turn_periods
    years = turn_periods / vintages.series.per_year
    whole = turn_periods / max(turn_periods.sum(), 1)
    delays, own_delays = history.delays(target.turns, turn_periods), history.delays(None, turn_periods)
    directions = history.directions
    wrong = wrong_direction(directions, target.line, periods)
    own_wrong = wrong_direction(directions, vintages.latest, periods)
    missed, turns = _at_turns(delays, delays.missed.astype(np.float64), len(periods))
    percent = percentages_apply(vintages, periods)
    revision = _distances("revision", vintages.first, vintages.latest, periods, percent)
    error = _distances("error", newest_estimates(vintages), target.line, periods, percent)
    parts = {
        **revision,
        **error,
        "revision": revision["revision_mae"],
        "revision_rmse": revision["revision_mse"],
        "error": error["error_mse"],
        "fair_delay": (_at_turns(delays, np.nan_to_num(delays.first_seen), len(periods))[0], turns - missed),
        "delay": _at_turns(delays, delays.charged(), len(periods)),
        "lasting_delay": _at_turns(delays, delays.charged(lasting=True), len(periods)),
        "false_turns": (history.false_turns(target.turns, turn_periods), years),
        "missed_turns": (missed, whole),
        "missed_share": (100 * missed, turns),
        "ripples": (history.ripples() & turn_periods, whole),
        "wrong_direction": (100 * wrong.wrong, wrong.judged),
        "wrong_delays": (100 * wrong.delays, wrong.judged),
        "wrong_anticipations": (100 * wrong.anticipations, wrong.judged),
        "wrong_alarms": (100 * wrong.alarms, wrong.judged),
        "own_delay": _at_turns(own_delays, own_delays.first_dated, len(periods)),
        "own_lasting_delay": _at_turns(own_delays, own_delays.stays_put, len(periods)),
        "own_false_turns": (history.withdrawals(turn_periods), years),
        "own_wrong_direction": (100 * own_wrong.wrong, own_wrong.judged),
    }
    return np.array([[parts[key][side] for key in KEYS] for side in (0, 1)], dtype=np.float64)


def figures(sums: Floats) -> Floats:
    """The measures, from tallies summed over dates: the last two axes, 2 × measures, become one."""
    means = quotient(sums[..., 0, :], sums[..., 1, :])
    means[..., _ROOTED] = np.sqrt(np.abs(means[..., _ROOTED]))
    # A count is a rate times the span, which leaves rounding error in what must be a whole number.
    means[..., _COUNTED] = means[..., _COUNTED].round(9)
    return means


def could_be_chance(tallies: Floats, baseline: int, reaches: Ints, resamples: int, seed: int) -> Bools:
    """For each filter and measure, whether a 95% interval for its gap to the baseline holds zero.

    `tallies` is filters × 2 × measures × scored dates. Errors stay alike for as long as estimates take to
    settle, so a filter's blocks are twice its entry in `reaches`. The baseline's own row is False.
    """
    size = tallies.shape[-1]
    blocks = np.maximum(2 * reaches, round(size ** (1 / 3))).clip(1, max(size // _FEWEST_BLOCKS, 1))
    cases = np.count_nonzero(tallies[:, 1], axis=-1)
    chance = np.minimum(cases, cases[baseline]) < _FEWEST_CASES
    for block in np.unique(blocks).tolist():
        rows = np.flatnonzero(blocks == block)
        chance[rows] |= ~_clear_gaps(tallies[[baseline, *rows]], block, resamples, seed)[1:]
    chance[baseline] = False
    return np.asarray(chance)


def _clear_gaps(tallies: Floats, block: int, resamples: int, seed: int) -> Bools:
    """A circular block bootstrap draws the same dates for every row, for the error of its gap to the first.

    Few blocks widen the interval, by Student's t.
    """
    from scipy.special import stdtrit

    size = tallies.shape[-1]
    blocks = max(round(size / block), 2)
    draw = _kept_draws if size * resamples <= _KEPT_CELLS else _draws
    times = draw(size, block, blocks, resamples, seed)
    sums = np.moveaxis(_resampled(tallies, times), -1, 0)
    sizes, seen = np.abs(figures(sums)), np.abs(figures(tallies.sum(axis=-1)))
    # Gaps are put on one scale first, since the square of a mean square can overflow.
    scale = np.fmax(seen, seen[0])
    gaps = np.moveaxis(quotient(sizes - sizes[:, :1], scale), 0, -1)
    variance = known_mean((gaps - known_mean(gaps)[..., None]) ** 2) * blocks / (blocks - 1)
    margin = stdtrit(blocks - 1, 0.975) * np.sqrt(variance)
    return np.asarray(np.abs(quotient(seen - seen[0], scale)) > margin + 1e-9)


def _resampled(tallies: Floats, times: Floats) -> Floats:
    """Their sums in each resample, along the last axis. Most denominators are alike, and are summed once."""
    rows = tallies.reshape(-1, tallies.shape[-1])
    places: dict[bytes, int] = {}
    twins = [places.setdefault(row.tobytes(), len(places)) for row in rows]
    distinct = np.frombuffer(b"".join(places)).reshape(len(places), -1)
    return np.asarray((distinct @ times.T)[twins].reshape(*tallies.shape[:-1], -1))


def _draws(size: int, block: int, blocks: int, resamples: int, seed: int) -> Floats:
    """How many times each resample (a row) draws each date."""
    starts = np.random.default_rng(seed).integers(size, size=(resamples, blocks, 1))
    drawn = (starts + np.arange(block)) % size + size * np.arange(resamples)[:, None, None]
    return np.bincount(drawn.ravel(), minlength=resamples * size).reshape(resamples, size).astype(np.float64)


# The series of a file mostly have as many scored dates as one another.
_kept_draws = lru_cache(maxsize=4)(_draws)


def newest_estimates(vintages: Vintages) -> Floats:
    """At each period, the newest estimate on offer then: an older period's, if the filter's end is blank."""
    return np.append(np.full(vintages.first_end, np.nan), vintages.tails(vintages.blank_end + 1)[:, 0])


def percentages_apply(vintages: Vintages, periods: Bools) -> bool:
    """Percentages mean nothing for a cycle, or for data that nears or crosses zero."""
    data = vintages.series.values[periods]
    if vintages.question == "cycle" or not data.size or data.min() <= 0 <= data.max():
        return False
    sizes = np.abs(data)
    # The maximum mostly settles it, and is far quicker to find than the median.
    return vintages.logged or any(sizes.min() > _NEAR_ZERO * of(sizes) for of in (np.max, np.median))


def _distances(
    name: str, early: Floats, final: Floats, periods: Bools, percent: bool
) -> dict[str, tuple[Floats, Bools]]:
    gaps = final - early
    periods = periods & np.isfinite(gaps)
    gaps = np.where(periods & (np.abs(gaps) > line_noise(final) / 100), gaps, 0.0)
    in_percent = periods & percent & (final != 0)
    shares = 100 * gaps / np.where(in_percent, final, np.inf)
    return {
        f"{name}_mae": (np.abs(gaps), periods),
        f"{name}_mse": (gaps**2, periods),
        f"{name}_bias": (gaps, periods),
        f"{name}_mape": (np.abs(shares), in_percent),
        f"{name}_mspe": (shares**2, in_percent),
    }


def _at_turns(delays: Delays, values: Floats, size: int) -> tuple[Floats, Floats]:
    top, bottom = np.zeros(size), np.zeros(size)
    top[delays.positions], bottom[delays.positions] = values, 1.0
    return top, bottom
