"""Likely futures of a series: a ridge autoregression of its changes, fed with its own past surprises.

- Model: A ridge regression of each change on the last 12 (4 for quarters and years), on two fading means of
  earlier ones, and on the same season's. It is fitted once a year to the last 360 changes, or 8 years if
  more. Changes are cut back to 3 times their recent size, and weighted by its inverse square.
- Surprises: The model's own errors, each divided by the volatility of its day, drawn afresh and scaled to
  today's. That is the mean of a fast and a slow mean absolute error (half-lives 4 and 24), and passes to
  1.15 times the slow one further ahead.
- Doubt: Each future has its own error in the volatility and in the drift, and its drift wanders.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from filters.series import Floats, Series

# The fit uses this many of the latest changes, or this many years of them if that is more.
_CASES, _YEARS = 360, 8
# Penalties, in observations' worth: of a lag (times its square), of a slow mean, and of the season.
_LAG_PENALTY, _SLOW_PENALTY, _SEASON_PENALTY = 1.5, 50.0, 30.0
# The slow means of past changes forget at these half-lives, in years. Nothing older than the last counts.
_SLOW_MEANS, _MEMORY = (0.5, 1.5), 5
# A change is cut back to this many times the size of its day; a surprise, to this many volatilities.
_TAMED, _WILDEST = 3.0, 8.0
# Half-lives in periods (halved for quarters and years): of the fast and the slow volatility, and of the
# passage from their blend to the slow one.
_FAST, _SLOW, _FADING = 4, 24, 12
# The spread of the logarithm of a future's volatility about today's.
_VOLATILITY_DOUBT = 0.3
# Far ahead, volatility is this much higher: room for spells that the recent record lacks.
_FAR = 1.15
# The drift strays by this many standard errors of a year's mean change, with a half-life of a year.
# Here a year is 12 periods at least.
_WANDER = 0.6
# A model is damped until one surprise moves no change, and the level, by more than these many times itself.
_LARGEST_ECHO, _LARGEST_SUM = 3, 12
_DIRECT_PRODUCTS = 400_000


def fewest_observations(series: Series) -> int:
    """Three years of changes, but 20 at least and 120 at most."""
    return int(np.clip(3 * series.per_year, 20, 120)) + 1


@dataclass(frozen=True, eq=False)
class Outlook:
    """A fitted model. It is held for a year, while the level and the volatility follow each vintage."""

    #: On the latest changes less `drift`, oldest first.
    slopes: Floats
    drift: float
    #: The change at each step ahead that a surprise of one brings about.
    response: Floats
    #: Past errors, each over the volatility of its day.
    surprises: Floats
    per_year: int

    @classmethod
    def fit(cls, span: Series, horizon: int) -> Outlook:
        """Each case counts by the inverse square of its day's size, so that no wild spell decides the fit."""
        features, penalties = _features(span.per_year)
        lags, cases = features.shape[1], slice(-max(_CASES, _YEARS * span.per_year), None)
        changes = np.diff(span.values[cases.start - lags - 1 :])
        tamed, sizes = _tamed(changes, span.per_year)
        weights = (sizes.min() / sizes) ** 2
        drift = float(weights @ tamed / weights.sum())
        past, weights = np.pad(tamed - drift, (lags, 0)), weights[cases]
        design = np.array([_correlate(past[:-1], row)[cases] for row in features])
        targets = past[lags:][cases]
        unit = np.sqrt(weights @ targets**2 / len(targets)) or 1.0
        weighted = design / unit * weights
        square = weighted @ design.T / unit + np.diag(penalties)
        slopes = np.linalg.solve(square, weighted @ targets / unit) @ features
        while not _steady(response := _response(slopes, max(horizon, 3 * lags))):
            slopes = 0.95 * slopes
        errors = changes - drift - _correlate(past[:-1], slopes)
        near = _volatilities(errors, span.per_year)[0]
        surprises = (errors[1:] / near[:-1])[min(len(errors) // 4, 12) :][cases]
        return cls(slopes, drift, response[:horizon], surprises.clip(-_WILDEST, _WILDEST), span.per_year)

    def ahead(self, vintages: Sequence[Floats]) -> tuple[Floats, Floats, Floats]:
        """Each vintage's central future, a row each, and the volatility of its near and of its far part."""
        tails = (values[-len(self.slopes) - 6 * _SLOW - 1 :] for values in vintages)
        parts = [self._ahead(np.array(list(alike))) for _, alike in groupby(tails, len)]
        futures, near, far = map(np.concatenate, zip(*parts, strict=True))
        return futures, near, far

    def _ahead(self, rows: Floats) -> tuple[Floats, Floats, Floats]:
        lags, horizon = len(self.slopes), len(self.response)
        changes, count = np.diff(rows), rows.shape[1] - 1
        past = np.zeros((len(rows), count + 2 * lags - 1))
        past[:, lags : lags + count] = _tamed(changes, self.per_year)[0] - self.drift
        fitted = _correlate(past, self.slopes)
        near, far = _volatilities(changes - self.drift - fitted[:, :count], self.per_year)
        steps = _convolve(fitted[:, count : count + horizon], self.response)[:, :horizon] + self.drift
        return rows[:, -1:] + np.cumsum(steps, axis=1), near[:, -1], far[:, -1]

    def departures(self, draws: int, random: np.random.Generator) -> Floats:
        """Paths about the central future, for a near and for a far volatility of one: 2 × draws × horizon.

        Each path also has its own error in the volatility, and in the drift, as of a mean over ten years. The
        drift wanders too: without that, futures have shorter swings than real series do.
        """
        horizon, year = len(self.response), max(self.per_year, 12)
        known = min(len(self.surprises), 10 * year)
        drawn, nudges = random.choice(self.surprises - self.surprises.mean(), (2, draws, horizon + 1))
        kept = 0.5 ** (1 / year)
        fading = _WANDER * np.sqrt((1 - kept**2) / year) * kept ** np.arange(horizon)
        wander = convolved(nudges, np.append(0.0, fading))[:, :horizon]
        shocks = drawn[:, 1:] + drawn[:, :1] / np.sqrt(known) + wander
        shocks *= np.exp(_VOLATILITY_DOUBT * random.standard_normal((draws, 1)) - _VOLATILITY_DOUBT**2 / 2)
        share = 0.5 ** (np.arange(horizon) / _half_life(_FADING, self.per_year))
        parts = np.array([share, _FAR * (1 - share)])[:, None] * shocks
        return convolved(parts, np.cumsum(self.response))[..., :horizon]


def convolved(rows: Floats, weights: Floats) -> Floats:
    """The full convolution of each row with `weights`."""
    length = rows.shape[-1] + len(weights) - 1
    size = 1 << (length - 1).bit_length()
    return np.fft.irfft(np.fft.rfft(rows, size) * np.fft.rfft(weights, size), size)[..., :length]


def _convolve(values: Floats, weights: Floats) -> Floats:
    """Of one line or of each row, by the quicker way."""
    if values.shape[-1] * len(weights) >= _DIRECT_PRODUCTS:
        return convolved(values, weights)
    if values.ndim == 1:
        return np.convolve(values, weights)
    return np.array([np.convolve(row, weights) for row in values])


def _correlate(values: Floats, weights: Floats) -> Floats:
    return _convolve(values, weights[::-1])[..., len(weights) - 1 : values.shape[-1]]


def _features(per_year: int) -> tuple[Floats, Floats]:
    """What the next change is regressed on, a row each as weights on past changes; and each one's penalty."""
    near, year = 12 if per_year > 4 else 4, max(per_year, 2)
    lags = np.arange(_MEMORY * year, 0, -1)
    rows = [(lags == lag) * 1.0 for lag in range(1, near + 1)]
    penalties = [_LAG_PENALTY * (lag * 12 / near) ** 2 for lag in range(1, near + 1)]
    for years in _SLOW_MEANS:
        rows.append(0.5 ** (lags / (years * year)))
        penalties.append(_SLOW_PENALTY)
    if 1 < per_year <= 53:
        rows.append((lags % per_year == 0) * 1.0)
        penalties.append(_SEASON_PENALTY)
    return np.array([row / np.linalg.norm(row) for row in rows]), np.array(penalties)


def _response(slopes: Floats, horizon: int) -> Floats:
    """The series 1 / (1 − Σ slope × lag), by Newton's iteration, which doubles its known terms."""
    polynomial, inverse = np.concatenate([[1.0], -slopes[::-1], np.zeros(2 * horizon)]), np.ones(1)
    while len(inverse) < horizon:
        size = 2 * len(inverse)
        rest = -_convolve(polynomial[:size], inverse)[:size]
        rest[0] += 2
        inverse = _convolve(inverse, rest)[:size].clip(-1e6, 1e6)
    return inverse[:horizon]


def _steady(response: Floats) -> bool:
    return not (np.abs(response).max() > _LARGEST_ECHO or abs(response.sum()) > _LARGEST_SUM)


def _half_life(periods: int, per_year: int) -> int:
    return periods if per_year > 4 else periods // 2


def _fading_mean(values: Floats, half_life: int) -> Floats:
    count = values.shape[-1]
    weights = 0.5 ** (np.arange(min(6 * half_life, count)) / half_life)
    totals = np.cumsum(weights)
    sums = _convolve(values, weights)[..., :count]
    sums[..., : len(totals)] /= totals
    sums[..., len(totals) :] /= totals[-1]
    return sums


def _tamed(changes: Floats, per_year: int) -> tuple[Floats, Floats]:
    """The changes, with those far beyond the size of their day cut back; and that size."""
    moves = np.abs(changes)
    start, floor = moves[..., :12].mean(-1, keepdims=True), 0.05 * moves.mean(-1, keepdims=True)
    sizes = _fading_mean(np.concatenate([start, start, start, moves], -1), _half_life(_FADING, per_year))
    sizes += np.where(floor, floor, 1.0)
    limit = _TAMED * sizes[..., 2:-1]
    return np.minimum(np.maximum(changes, -limit), limit), sizes[..., 3:]


def _volatilities(errors: Floats, per_year: int) -> tuple[Floats, Floats]:
    sizes = np.abs(errors)
    fast, slow = (_fading_mean(sizes, _half_life(periods, per_year)) for periods in (_FAST, _SLOW))
    slow += 0.02 * sizes.mean(-1, keepdims=True) + 1e-200
    return (fast + slow) / 2, slow
