"""Series with known calendar effects, counted day by day with pandas."""

import numpy as np
import pandas as pd

from filters.series import Series

#: In logs, from Monday. They add up to zero.
WEEKDAY_EFFECTS = np.array([0.004, 0.010, 0.012, 0.008, 0.002, -0.016, -0.020])


def monthly_counts(days, size, start="2000"):
    """How many of `days` fall into each month."""
    months = pd.period_range(start, periods=size, freq="M")
    return pd.DatetimeIndex(days).to_period("M").value_counts().reindex(months, fill_value=0).to_numpy()


def plain_months(size=240, seed=0, noise=0.002, seasons=0.1):
    random = np.random.default_rng(seed)
    pattern = np.resize(np.sin(np.arange(12) ** 2.0), size)
    logs = 0.002 * np.arange(size) + seasons * pattern + noise * random.normal(size=size)
    return Series.regular(100 * np.exp(logs + noise * random.normal(size=size).cumsum()))


def with_weekdays(series):
    days = pd.date_range(series.dates[0], series.future_dates(1)[0], inclusive="left")
    periods = np.searchsorted(series.dates, days.to_numpy().astype("datetime64[D]"), "right") - 1
    return series.with_values(series.values * np.exp(np.bincount(periods, WEEKDAY_EFFECTS[days.day_of_week])))


def with_days(series, days, effect):
    """Each of `days` adds `effect` to its month's log."""
    return series.with_values(series.values * np.exp(effect * monthly_counts(days, len(series))))
