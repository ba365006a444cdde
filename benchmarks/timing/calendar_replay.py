"""A replay with a calendar, against the X-13 program run for each vintage."""

from __future__ import annotations

import time
from collections.abc import Iterator

import numpy as np

from benchmarks.timing.job import POINTS, VINTAGES, Row, duration, made_series, seconds
from filters import pipeline
from filters.calendars.regressors import Periods
from filters.prepare import census
from filters.prepare.preparation import Preparation
from filters.series import Floats, Series
from filters.spec import parse

_TARGET = 30
# The program is handed its model, and searches for neither that nor outliers.
_COMMANDS = (
    "transform{function=log} regression{variables=(td easter[6]) print=none}\n"
    "arima{model=(0 1 1)(0 1 1)} estimate{print=none}\n"
    "forecast{maxlead=0} x11{mode=mult seasonalma=x11default print=none save=d11}"
)


def _x13(series: Series) -> Floats:
    return census.table(census.run(series, _COMMANDS, "d11")[0], series)


def rows() -> Iterator[Row]:
    """Both sides must give nearly the same adjusted series."""
    series = made_series(seasonal=True)
    counts = Periods.of(series.calendar, series.dates).weekdays()
    working = counts[:, :5].sum(axis=1) - 2.5 * counts[:, 5:].sum(axis=1)
    series = series.with_values(series.values * np.exp(0.008 * working))
    method, preparation = parse("henderson"), Preparation(adjust="each", holidays="DE")
    adjusted = pipeline.replay(series, method, preparation, VINTAGES).series.values
    (ours,) = seconds(lambda: pipeline.replay(series, method, preparation, VINTAGES), budget=2)
    started = time.perf_counter()
    theirs = [_x13(series.head(length)) for length in range(POINTS - VINTAGES + 1, POINTS + 1)]
    baseline = time.perf_counter() - started
    assert np.std(adjusted / theirs[-1]) < 0.005
    ratio, against = baseline / ours, f"{duration(baseline)}, the X-13 program with `td`"
    job = "Replay `henderson` with seasons and a calendar"
    yield Row(job, duration(ours), against, f"{ratio:,.0f}× faster", f"{_TARGET}×", ratio >= _TARGET)
