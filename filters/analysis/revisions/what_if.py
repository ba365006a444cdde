"""The estimate redrawn for observations that have not been published yet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from filters import pipeline
from filters.analysis.revisions.trumpet import check_level, volatility
from filters.errors import TrendlabError
from filters.method import Method
from filters.prepare.arima import arima_minimum, fit_arima
from filters.prepare.preparation import Preparation
from filters.prepare.yearly import sharing_fits
from filters.series import LARGEST_VALUE, Dates, Floats, Series

MOST_SCENARIOS = 50
MOST_STEPS = 24
# The spread of the next value comes from this many of the latest forecast errors.
_ERRORS = 100


@dataclass(frozen=True, eq=False)
class Fan:
    """A row a scenario. `estimates` has a column for each period of the series and each supposed one."""

    #: The supposed observations and their dates.
    futures: Floats
    dates: Dates
    estimates: Floats


@sharing_fits()
def what_if(
    series: Series,
    method: Method,
    preparation: Preparation = pipeline.PLAIN,
    values: Sequence[float] | Sequence[Sequence[float]] | Floats | None = None,
    level: float = 0.9,
) -> Fan:
    """The estimates after each scenario: by default the low, central and high of `next_values`.

    Each item of `values` is one scenario: a next observation, or a run of them.
    """
    futures = _checked(next_values(series, preparation, level) if values is None else values)
    estimates = [pipeline.estimate(series.extended(future), method, preparation) for future in futures]
    return Fan(futures, series.future_dates(futures.shape[1]), np.array(estimates))


def next_values(series: Series, preparation: Preparation = pipeline.PLAIN, level: float = 0.9) -> Floats:
    """A low, a central and a high next observation.

    The centre is an ARIMA forecast (the last value, on a very short series). The spread is the `level`
    quantile of its recent errors, scaled by volatility as the trumpet is.
    """
    check_level(level)
    if len(series) < 4:
        raise TrendlabError(
            f"A likely next value needs 4 observations; the series has {len(series)}.", "too-short"
        )
    seen = preparation.transformed(series)
    values, size = seen.values, len(seen)
    if size < 2 * arima_minimum(seen, "auto"):
        start, forecasts = 3, values[2:]
    else:
        model, start = fit_arima(seen), max(size - _ERRORS, size // 2)
        forecasts = np.array([model.forecast(values[:known], 1)[0] for known in range(start, size + 1)])
    scale = volatility(values)[start - 1 :]
    errors = np.abs(values[start:] - forecasts[:-1]) / np.where(scale > 0, scale, np.inf)[:-1]
    spread = np.quantile(errors, level) * scale[-1]
    chosen: Floats = forecasts[-1] + spread * np.array([-1.0, 0.0, 1.0])
    return np.exp(np.minimum(chosen, np.log(LARGEST_VALUE) - 1)) if preparation.log else chosen


def _checked(values: Sequence[float] | Sequence[Sequence[float]] | Floats) -> Floats:
    try:
        futures = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise TrendlabError(
            "Give numbers for the next values, as many in each scenario.", "bad-option"
        ) from None
    futures = futures[:, None] if futures.ndim == 1 else futures
    if futures.ndim != 2 or not (0 < len(futures) <= MOST_SCENARIOS and 0 < futures.shape[1] <= MOST_STEPS):
        raise TrendlabError(
            f"Give 1 to {MOST_SCENARIOS} scenarios, each of 1 to {MOST_STEPS} values.", "bad-option"
        )
    if not (np.abs(futures) <= LARGEST_VALUE).all():
        raise TrendlabError("A supposed value is blank or too large. Give an ordinary number.", "bad-option")
    return futures
