"""X-13's automatic model: identified on one span of data, then applied to any later one.

- Once a year, on the last 20 years: Under the airline model, tests for logs, trading days and Easter, and
  finds outliers and level shifts (t above 4). Keeps that model if it fits; otherwise searches the orders up
  to (2 1 2)(1 1 1).
- At each vintage, on all its data: Holds the ARIMA coefficients and re-estimates the regression. Looks for
  outliers afresh in the last complete year and after it. Forecasts a year, and runs X-11 with its own
  choice of filters.
"""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from filters.errors import TrendlabError
from filters.prepare import census
from filters.series import Floats, Series

FEWEST_YEARS = 5
# The time that the search takes grows much faster than the span.
_MODEL_YEARS = 20
_OUTLIERS = "types=(ao ls) critical=4.0"
_ESTIMATE = "estimate{maxiter=5000 save=mdl}"
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


@dataclass(frozen=True)
class Model:
    log: bool
    #: Calendar effects and outliers, in the program's words.
    regressors: tuple[str, ...]
    #: The ARIMA order and its fixed coefficients, in the program's words.
    arima: str
    #: The period from which each vintage looks for outliers itself.
    open_from: int


def identify(series: Series, log: bool = False, calendar: bool = True) -> Model:
    """Choose logs (unless told), calendar effects and outliers under the airline model, then the orders."""
    transform = "log" if log else "auto" if series.values.min() > 0 else "none"
    kept = np.s_[-_MODEL_YEARS * series.per_year :]
    span = replace(series, values=series.values[kept] / _unit(series), dates=series.dates[kept])
    airline = (
        f"transform{{function={transform}}} outlier{{{_OUTLIERS}}}\n"
        f"arima{{model=(0 1 1)(0 1 1)}} {_ESTIMATE} forecast{{maxlead=0}}\n"
    )
    wanted = "mdl", "b1", "udg"
    try:
        saved, cleaned, summary = census.run(
            span, airline + "regression{aictest=(td easter)}" * calendar, *wanted
        )
    except TrendlabError:
        # The calendar tests can fail on a short span, and on dates beyond the program's calendar.
        saved, cleaned, summary = census.run(span, airline, *wanted)
    log = log or "aictrans: Log" in summary
    arima = _arima(saved)
    # The airline model stands where the search for a better one fails.
    with suppress(TrendlabError):
        search = f"{_transform(log)} automdl{{diff=(1 1) maxorder=(2 1) acceptdefault=yes checkmu=no}}"
        arima = _arima(
            census.run(span.with_values(census.table(cleaned, span)), f"{search} {_ESTIMATE}", "mdl")[0]
        )
    open_from = len(series) - series.per_year
    return Model(log, _regressors(saved, census.period(series, open_from)), arima, open_from)


def apply(model: Model, series: Series) -> tuple[Floats, Floats]:
    """The seasonally adjusted series (D11) and the trend (D12)."""
    if model.log and series.values.min() <= 0:
        model = identify(series)
    unit = _unit(series)
    adjusted, trend = _run(model, series, "save=(d11 d12)", "d11", "d12")
    return unit * census.table(adjusted, series), unit * census.table(trend, series)


def factors(model: Model, series: Series) -> tuple[Floats, Floats, Floats]:
    """The adjusted series (D11), then the seasonal and the calendar effects up to a year beyond it.

    The effects are in logs if the model is.
    """
    unit, longer = _unit(series), series.extended(np.zeros(series.per_year))
    adjusted, *saved = _run(model, series, "appendfcst=yes save=(d11 d10 d16)", "d11", "d10", "d16")
    seasons, both = (census.table(each, longer) for each in saved)
    seasons, both = (np.log(seasons), np.log(both)) if model.log else (unit * seasons, unit * both)
    return unit * census.table(adjusted, series), seasons, both - seasons


def _run(model: Model, series: Series, saving: str, *wanted: str) -> list[str]:
    year, start = census.period(series, model.open_from)
    regression = "regression{variables=(\n" + "\n".join(model.regressors) + ")}" if model.regressors else ""
    return census.run(
        series.with_values(series.values / _unit(series)),
        f"{_transform(model.log)}\n{regression}\n{model.arima}\n"
        f"outlier{{{_OUTLIERS} span=({year}.{start},)}}\n"
        f"x11{{mode={'mult' if model.log else 'add'} {saving}}}",
        *wanted,
    )


def breaks_sign(model: Model, series: Series, result: Floats) -> bool:
    """Whether additive seasons, too large for a collapse, took a positive series to zero or below."""
    return bool(not model.log and series.values.min() > 0 >= result.min())


def _unit(series: Series) -> float:
    """A power of ten that brings the values into the hundreds, where the program is at ease."""
    return float(10.0 ** (np.floor(np.log10(np.abs(series.values).max() or 1.0)) - 2))


def _transform(log: bool) -> str:
    return f"transform{{function={'log' if log else 'none'}}}"


def _arima(saved: str) -> str:
    """A saved model's order, with its coefficients marked as fixed."""
    text = saved.partition("arima{")[2]
    order = re.search(r"(\(\d \d \d\))+", text)
    if order is None:
        raise TrendlabError("X-13 found no model for this series. Use the x11 filter.", "x13")
    lines = [f"arima{{model={order[0]}"]
    for kind, numbers in re.findall(r"\b(ar|ma)\s*=\(([-+.\dE\s]+)\)", text):
        lines.append(f"{kind}=({' '.join(f'{float(number):.8f}f' for number in numbers.split())})")
    return "\n".join(lines) + "}"


def _regressors(saved: str, before: tuple[int, int]) -> tuple[str, ...]:
    """A saved model's calendar effects, and its outliers dated `before` a period."""
    text = saved.partition("arima{")[0].lower()
    names = re.findall(r"\b(td(?:1coef)?\b|easter\[\d+\])", text)
    for kind, year, part in re.findall(r"\b(ao|ls)(\d{4})\.(\w+)", text):
        date = int(year), _MONTHS.index(part) + 1 if part in _MONTHS else int(part)
        if date < before:
            names.append("{}{}.{}".format(kind, *date))
    return tuple(names)
