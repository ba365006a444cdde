"""Replays against the loops that people write today."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator

import numpy as np
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.filters.cf_filter import cffilter
from statsmodels.tsa.filters.hp_filter import hpfilter
from statsmodels.tsa.statespace.structural import UnobservedComponents

from benchmarks.timing.job import POINTS, VINTAGES, Row, duration, made_series, seconds
from filters import pipeline
from filters.analysis.odds.odds import odds
from filters.prepare import census
from filters.prepare.arima import fit_arima
from filters.series import Floats, Series
from filters.spec import parse


def _double_hp(series: Series) -> Floats:
    quick, slow = ((2 * math.sin(math.pi / cutoff)) ** -4 for cutoff in (12, 120))
    return np.asarray(hpfilter(hpfilter(series.values, slow)[0], quick)[1])


def _cf(series: Series) -> Floats:
    return np.asarray(cffilter(series.values, 12, 120)[0])


def _extended_henderson(order: tuple[int, int, int]) -> Callable[[Series], Floats]:
    """The baseline is handed the order that Trendlab has to search for."""
    henderson = parse("henderson").with_defaults(made_series())

    def estimate(series: Series) -> Floats:
        with warnings.catch_warnings(action="ignore"):
            model = ARIMA(series.values, order=order, trend=["c", "t", "n"][order[1]]).fit()
        return henderson.estimate(series.extended(model.forecast(6)))[: len(series)]

    return estimate


def _x11(series: Series) -> Floats:
    (saved,) = census.run(series, "x11{mode=mult seasonalma=s3x5 trendma=13 print=none save=d12}", "d12")
    return census.table(saved, series)


def rows() -> Iterator[Row]:
    plain, seasonal = made_series(), made_series(seasonal=True)
    p, d, q = fit_arima(plain, "auto").order[:3]
    yield _row("double-hp", plain, "statsmodels `hpfilter`", _double_hp, 50, 1e-7)
    yield _row("cf", plain, "statsmodels `cffilter`", _cf, 300, 1e-7)
    rival = _extended_henderson((p, d, q))
    yield _row("henderson:forecast=6", plain, f"statsmodels ARIMA ({p} {d} {q})", rival, 30, 1.0)
    yield _row("x11:length=13", seasonal, "the X-13 program", _x11, 30, 1e-7)
    yield from kalman_rows()
    yield _odds_row(plain)


def kalman_rows() -> Iterator[Row]:
    """Ours refits once a year, and the baseline at every vintage, so they are compared where both refit."""
    series = made_series()
    lengths = np.arange(POINTS - VINTAGES + 1, POINTS + 1)
    theirs = np.full((VINTAGES, POINTS), np.nan)

    def loop() -> None:
        for row, length in zip(theirs, lengths, strict=True):
            with warnings.catch_warnings(action="ignore"):
                fitted = UnobservedComponents(series.values[:length], "smooth trend").fit(disp=False)
            row[:length] = fitted.level.smoothed

    def replay() -> Floats:
        return pipeline.replay(series, parse("kalman"), last=VINTAGES).rows

    replay()
    ours, baseline = seconds(replay, loop)
    np.testing.assert_allclose(replay()[lengths % 12 == 0], theirs[lengths % 12 == 0], rtol=0, atol=0.01)
    against, ratio = f"{duration(baseline)}, a statsmodels fit at each vintage", baseline / ours
    job = "Replay `kalman`, refitted yearly"
    yield Row(job, duration(ours), against, f"{ratio:,.0f}× faster", "10×", ratio >= 10)


def _odds_row(series: Series) -> Row:
    """No other program gives odds, so the yardstick is a familiar loop of the same length."""
    ours, baseline = seconds(
        lambda: odds(series, parse("henderson"), last=VINTAGES),
        lambda: [_double_hp(series.head(length)) for length in range(POINTS - VINTAGES + 1, POINTS + 1)],
    )
    against, ratio = f"{duration(baseline)}, statsmodels' double HP", baseline / ours
    return Row("Odds of `henderson`", duration(ours), against, f"{ratio:.1f}× faster", "2×", ratio >= 2)


def _row(
    spec: str, series: Series, name: str, rival: Callable[[Series], Floats], target: int, tolerance: float
) -> Row:
    """Both sides must give the same estimates, to `tolerance`."""
    pipeline.estimate(series, parse(spec))
    theirs = np.full((VINTAGES, POINTS), np.nan)

    def loop() -> None:
        for row, length in enumerate(range(POINTS - VINTAGES + 1, POINTS + 1)):
            theirs[row, :length] = rival(series.head(length))

    def replay() -> Floats:
        return pipeline.replay(series, parse(spec), last=VINTAGES).rows

    ours, baseline = seconds(replay, loop)
    np.testing.assert_allclose(replay(), theirs, rtol=0, atol=tolerance)
    ratio = baseline / ours
    against = f"{duration(baseline)}, {name}"
    return Row(
        f"Replay `{spec}`", duration(ours), against, f"{ratio:,.0f}× faster", f"{target}×", ratio >= target
    )
