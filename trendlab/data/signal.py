"""A made-up monthly series whose true trend is known."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from filters.series import Series
from trendlab.data.dataset import Dataset
from trendlab.settings.kinds import Number


@dataclass(frozen=True)
class Signal:
    """Links hold these settings, so the same settings must always give the same numbers."""

    months: float = 360
    #: Rise a year.
    growth: float = 1.5
    cycle_length: float = 60
    cycle_size: float = 4
    short_cycle_length: float = 26
    short_cycle_size: float = 1
    noise: float = 1
    #: One freak month, three quarters of the way through.
    outlier: float = 0
    #: A lasting step, five eighths of the way through. It is part of the true trend.
    shift: float = 0
    seed: float = 1

    def dataset(self, cycle_only: bool = False) -> Dataset:
        """The truth is everything but the noise and the outlier; for `cycle_only`, just the two cycles."""
        size = int(self.months)
        time = np.arange(size)
        cycles = self.cycle_size * np.sin(2 * np.pi * time / self.cycle_length)
        cycles += self.short_cycle_size * np.sin(2 * np.pi * time / self.short_cycle_length)
        trend = 100 + self.growth * time / 12 + cycles + self.shift * (time >= size * 5 // 8)
        # RandomState's stream is frozen across NumPy versions; Generator's is not.
        values = trend + self.noise * np.random.RandomState(int(self.seed)).standard_normal(size)
        values[size * 3 // 4] += self.outlier
        start = str(np.datetime64("2026-01") - np.timedelta64(size, "M"))
        series = replace(Series.regular(values, start), name="Generated signal")
        return Dataset(series, "Index", "Trendlab's signal generator", truth=cycles if cycle_only else trend)


def _signal(field: str, label: str, low: float, high: float, step: float = 1, unit: str = "") -> Number:
    default = getattr(Signal, field.replace("-", "_"))
    return Number(
        f"signal-{field}", label, default, bounds=(low, high), step=step, whole=step == 1, unit=unit
    )


#: In the order of `Signal`'s fields.
SIGNAL_SETTINGS = (
    _signal("months", "Length", 60, 1200, unit="months"),
    _signal("growth", "Growth", -3, 6, 0.1, "a year"),
    _signal("cycle-length", "Main cycle", 12, 180, unit="months"),
    _signal("cycle-size", "Main cycle's size", 0, 12, 0.1),
    _signal("short-cycle-length", "Second cycle", 3, 60, unit="months"),
    _signal("short-cycle-size", "Second cycle's size", 0, 6, 0.1),
    _signal("noise", "Noise", 0, 6, 0.1),
    _signal("outlier", "Outlier", -30, 30, 0.5),
    _signal("shift", "Level shift", -30, 30, 0.5),
    _signal("seed", "Seed", 0, 999),
)
