"""A sweep of 16 values beside one replay by statsmodels."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

import trendlab
from benchmarks.timing.job import POINTS, VINTAGES, Row, duration, made_series, seconds
from benchmarks.timing.replays import _double_hp

_SWEEPS = {
    "henderson": ("length", list(range(5, 37, 2))),
    "hp": ("lambda", np.geomspace(10, 129_600, 16).round().tolist()),
}


def rows() -> Iterator[Row]:
    series = made_series()
    data = series.to_pandas()
    for spec, (parameter, values) in _SWEEPS.items():
        sweep = partial(trendlab.sweep, data, spec, parameter, values, last=VINTAGES)
        assert len(sweep()) == len(values)
        ours, baseline = seconds(
            sweep,
            lambda: [_double_hp(series.head(length)) for length in range(POINTS - VINTAGES + 1, POINTS + 1)],
        )
        against, ratio = f"{duration(baseline)}, statsmodels' double HP", ours / baseline
        job = f"Sweep 16 values of `{spec}`"
        yield Row(job, duration(ours), against, f"{ratio:.2f}× the time", "1×", ratio <= 1)
