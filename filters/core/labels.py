"""The labels by which a caller knows a series' periods, and its marks on them."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from filters.calendars.calendar import MONTH_NAMES, infer_frequency
from filters.series import Dates, Series, as_days


def filled_dates(data: pd.Series[Any] | pd.DataFrame) -> tuple[str, ...]:
    """`attrs["filled"]`, unless the data has been resampled, which keeps `attrs`, since they were set."""
    filled = tuple(map(str, data.attrs.get("filled", ())))
    if filled and "frequency" in data.attrs and isinstance(data.index, pd.DatetimeIndex | pd.PeriodIndex):
        return filled if infer_frequency(np.sort(as_days(data.index))) == data.attrs["frequency"] else ()
    return filled


def labels_for(index: pd.Index[Any], days: Dates, series: Series) -> pd.Index[Any]:
    """The caller's own labels, month ends or years included, if every period has one. `days` dates them."""
    days = series.calendar.period_dates(days)
    order = np.argsort(days, kind="stable")
    # A week that a holiday moved is still the same week.
    slack = np.timedelta64(3 * series.frequency.endswith("W"), "D")
    edges = np.searchsorted(days[order], np.append(series.dates, series.future_dates(1)) - slack)
    counts = np.diff(edges)
    lowered = bool(series.calendar.months) and np.median(counts) > 1
    if counts.all() and not lowered:
        return index[order[edges[:-1]]]
    if not isinstance(index, pd.PeriodIndex):
        return series.index
    last = MONTH_NAMES[series.calendar.first_month - 2].upper()
    code = {"M": "M", "Q": f"Q-{last}", "A": f"Y-{last}"}.get(series.frequency) if lowered else index.freqstr
    return series.index if code is None else series.index.to_period(code).rename(index.name)
