"""ARIMA models by conditional least squares, quick enough to refit at every year of a replay."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from filters.errors import TrendlabError
from filters.series import Floats, Series

# KPSS's 5% point for a constant level; above it the series is differenced.
_KPSS_LIMIT = 0.463
# Second differences that correlate more than this with those a year earlier show a seasonal series.
_SEASONAL_CORRELATION = 0.5
# Partial autocorrelations stay inside this, so that every model is stationary and invertible.
_ROOT_LIMIT = 0.99
# Fits use no more than this many of the latest observations.
_LONGEST_FIT = 1200


class Order(NamedTuple):
    p: int
    d: int
    q: int
    sp: int = 0
    sd: int = 0
    sq: int = 0

    def __str__(self) -> str:
        seasonal = "({} {} {})".format(*self[3:]) if any(self[3:]) else ""
        return "({} {} {})".format(*self[:3]) + seasonal


def parse_order(text: str) -> Order:
    digits = re.sub(r"[\s(),;/_-]", "", text)
    if not re.fullmatch(r"[0-6][0-2][0-6]([0-2][01][0-2])?", digits):
        raise TrendlabError(
            f"'{text[:40]}' is not an ARIMA order. Write auto, (p d q) or (p d q)(P D Q), with p and q "
            "up to 6; d, P and Q up to 2; and D up to 1.",
            "bad-spec",
        )
    return Order(*map(int, digits))


@dataclass(frozen=True, eq=False)
class ArimaModel:
    """ar(B)(differencing(B) y − mean) = ma(B) e, with polynomials from lag 0 up and e zero at first."""

    order: Order
    differencing: Floats
    ar: Floats
    ma: Floats
    mean: float = 0.0

    def __str__(self) -> str:
        drifts = self.mean and len(self.differencing) > 1
        return f"ARIMA {self.order}{' with drift' if drifts else ''}"

    def forecast(self, values: Floats, horizon: int) -> Floats:
        full = np.convolve(self.ar, self.differencing)
        constant = self.mean * self.ar.sum()
        errors = _divide(np.convolve(values, full, "valid") - constant, self.ma)
        past = np.convolve(np.append(errors, np.zeros(horizon)), self.ma)[len(errors) :][:horizon]
        known = np.convolve(
            np.append(values[len(values) - len(full) + 1 :], np.zeros(horizon)), full, "valid"
        )
        return _divide(constant + past - known, full)

    def loadings(self, size: int, horizon: int) -> Floats:
        """`forecast` is a chain of linear steps; this runs their transposes in reverse."""
        full = np.convolve(self.ar, self.differencing)
        count = size - len(full) + 1
        rows = np.empty((horizon, size))
        for step in range(horizon):
            on_sums = _divide(np.eye(1, horizon, horizon - 1 - step)[0], full)[::-1]
            on_errors = np.correlate(np.pad(on_sums, (count, len(self.ma))), self.ma, "valid")[:count]
            on_differences = _divide(on_errors[::-1], self.ma)[::-1]
            rows[step] = np.convolve(np.append(on_differences, -on_sums), full[::-1])[:size]
        return rows


def arima_minimum(series: Series, order: str) -> int:
    if order == "auto":
        return 16
    given = parse_order(order)
    lost = given.p + given.d + (given.sp + given.sd) * series.per_year
    return lost + given.sq * series.per_year + 2 * (given.p + given.q + given.sp + given.sq) + 8


def fit_arima(series: Series, order: str = "auto") -> ArimaModel:
    """Fit the given order, or choose differences by KPSS tests and the rest by BIC."""
    values, season = series.values[-max(_LONGEST_FIT, 6 * series.per_year) :], series.per_year
    chosen = _identify(values, season) if order == "auto" else parse_order(order)
    differencing = _differencing(chosen, season)
    changes = np.convolve(values, differencing, "valid")
    # A twice-differenced series gets no constant: it would forecast an ever-steeper curve.
    mean = float(changes.mean()) if chosen.d + chosen.sd < 2 else 0.0
    scale = float(np.abs(changes - mean).max())
    free = np.zeros(chosen.p + chosen.q + chosen.sp + chosen.sq)
    if free.size and scale > 1e-12 * np.abs(values).max():
        free = _least_squares((changes - mean) / scale, chosen, season, free)
    return ArimaModel(chosen, differencing, *_polynomials(free, chosen, season), mean)


def _differencing(order: Order, season: int) -> Floats:
    polynomial = np.ones(1)
    for lag in [1] * order.d + [season] * order.sd:
        polynomial = np.convolve(polynomial, np.concatenate([[1.0], np.zeros(lag - 1), [-1.0]]))
    return polynomial


def _identify(values: Floats, season: int) -> Order:
    bends = np.diff(values, 2) - np.diff(values, 2).mean()
    total = float(bends @ bends)
    if total <= (1e-12 * np.abs(values).max()) ** 2 * len(values):
        return Order(0, 1, 0)
    can_be_seasonal = season in (4, 12) and len(values) >= 3 * season + 4
    if can_be_seasonal and bends[season:] @ bends[:-season] > _SEASONAL_CORRELATION * total:
        return Order(0, 1, 1, 0, 1, 1)
    d = 0
    while d < 2 and _kpss(np.diff(values, d)) > _KPSS_LIMIT:
        d += 1
    p, q = _arma_order(np.diff(values, d))
    return Order(p, d, q)


def _kpss(values: Floats) -> float:
    centred, size = values - values.mean(), len(values)
    lags = min(int(12 * (size / 100) ** 0.25), size // 3)
    # Squared sums over a sliding window are the Bartlett-weighted autocovariances.
    variance = float((np.convolve(centred, np.ones(lags + 1)) ** 2).sum()) / (size * (lags + 1))
    return float((np.cumsum(centred) ** 2).sum()) / (size**2 * variance) if variance > 0 else 0.0


def _arma_order(values: Floats) -> tuple[int, int]:
    """Hannan and Rissanen: a long autoregression's errors stand in for the shocks."""
    centred = (values - values.mean()) / (values.std() or 1.0)
    most = 3 if len(values) >= 40 else 1
    long = sliding_window_view(centred, min(13, len(values) // 4) + 1)
    shocks = long[:, -1] - long[:, :-1] @ np.linalg.lstsq(long[:, :-1], long[:, -1])[0]
    lagged = [sliding_window_view(part, most + 1)[:, ::-1] for part in (long[:, -1], shocks)]
    table = np.column_stack([lagged[0], lagged[1][:, 1:]])
    gram, size = table.T @ table + 1e-9 * np.eye(2 * most + 1), len(table)

    def bic(order: tuple[int, int]) -> float:
        used = [*range(1, order[0] + 1), *range(most + 1, most + order[1] + 1)]
        explained = gram[0, used] @ np.linalg.solve(gram[np.ix_(used, used)], gram[0, used])
        return float(size * np.log(max(gram[0, 0] - explained, 1e-9)) + len(used) * np.log(size))

    return min(itertools.product(range(most + 1), range(min(most, 2) + 1)), key=bic)


def _polynomials(free: Floats, order: Order, season: int) -> tuple[Floats, Floats]:
    partials = iter((_ROOT_LIMIT * np.tanh(free)).tolist())

    def factor(degree: int, lag: int) -> Floats:
        """Durbin-Levinson, from partial autocorrelations."""
        terms = [1.0]
        for partial in itertools.islice(partials, degree):
            terms = [a - partial * b for a, b in zip([*terms, 0.0], [0.0, *terms[::-1]], strict=True)]
        spread = np.zeros(degree * lag + 1)
        spread[::lag] = terms
        return spread

    ar = np.convolve(factor(order.p, 1), factor(order.sp, season))
    return ar, np.convolve(factor(order.q, 1), factor(order.sq, season))


def _least_squares(changes: Floats, order: Order, season: int, start: Floats) -> Floats:
    from scipy.optimize import leastsq

    def errors(free: Floats) -> Floats:
        ar, ma = _polynomials(free, order, season)
        return _divide(np.convolve(changes, ar, "valid"), ma)

    found = leastsq(errors, start, full_output=True, ftol=1e-6, factor=1.0, maxfev=60 * (len(start) + 1))
    return np.asarray(found[0])


def _divide(values: Floats, polynomial: Floats) -> Floats:
    """The x for which polynomial(B) x = values, starting from rest."""
    from scipy.linalg import lapack

    if len(polynomial) == 1:
        return values
    bands = np.repeat(polynomial[None, : len(values)], len(values), axis=0).T
    return np.asarray(lapack.dtbtrs(bands, values, uplo="L", diag="U")[0])
