"""The effects of weekdays, Easter and holidays: estimated by a robust regression, and removed.

For months and longer periods each regressor is taken less its long-run mean at that time of year, so it
holds no season. Weeks and days keep the whole count. A week's date is taken as its first day or its last,
whichever fits better.

The regression is Huber's, on the logs of a positive series, differenced at lag 1 and, except for days, at a
year. Its errors follow the airline model, with coefficients from a first fit's autocorrelations.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from filters.calendars.public_holidays import Holidays
from filters.calendars.regressors import Periods, Regressor, regressors
from filters.core.history import History
from filters.prepare import stl
from filters.prepare.shocks import Marks
from filters.prepare.weekdays import f_tail
from filters.series import Bools, Floats, Series

#: The effects are removed only if their joint p-value is below this.
SIGNIFICANCE = 0.01
_HUBER, _ROUNDS = 1.345, 8
# A feast's own regressor must pass this t-value, as there are many to choose from.
_FEAST_LIMIT = 3.3
_FEWEST_SPARE = 12
_NORMAL_MAD = 1.4826


@dataclass(frozen=True, eq=False)
class CalendarFit:
    """Coefficients are in logs if `multiplicative`, and else in the series' units."""

    multiplicative: bool
    #: How many periods it was fitted to, from the series' first.
    size: int
    #: Empty, with a p-value of NaN, where there is too little data.
    regressors: tuple[Regressor, ...] = ()
    coefficients: Floats = field(default_factory=lambda: np.zeros(0))
    covariance: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    statistic: float = np.nan
    p_value: float = np.nan

    @property
    def significant(self) -> bool:
        return self.p_value < SIGNIFICANCE

    @property
    def effects(self) -> Floats | None:
        """At each date of the regressors; None where nothing is removed."""
        if not self.significant:
            return None
        return np.asarray(
            sum(c * each.values for c, each in zip(self.coefficients, self.regressors, strict=True))
        )


class CalendarModel:
    """The regressors for a series' dates and some `ahead`, ready to be fitted to any of its vintages."""

    def __init__(self, series: Series, holidays: Holidays, marks: Marks, ahead: int = 0) -> None:
        calendar, dates = series.calendar, np.concatenate([series.dates, series.future_dates(ahead)])
        # A week's date may be its first day or its last, and the better fit decides.
        endings = [False, True] if not calendar.months and calendar.frequency != "D" else [False]
        self._designs = [regressors(Periods.of(calendar, dates, ending), holidays) for ending in endings]
        self._marks = marks

    def fit(self, span: Series, multiplicative: bool) -> CalendarFit:
        """To all of `span`, which starts where the series does."""
        marks = self._marks.head(len(span))
        values = np.log(np.where(marks.missing, 1.0, span.values)) if multiplicative else span.values
        season = 0 if span.frequency in ("D", "A") else span.per_year
        fits = [_fit(values, design, marks.broken, season, multiplicative) for design in self._designs]
        return min(fits, key=lambda each: (each.p_value, -each.statistic))

    def yearly(self, history: History) -> Iterator[tuple[Series, CalendarFit]]:
        """Each vintage with the fit to its data up to the last complete year."""
        held: tuple[Floats, CalendarFit] | None = None
        for vintage in history:
            positive = self._marks.is_positive(vintage)
            span = stl.renewed_span(vintage) if len(vintage) >= stl.fewest(vintage) else vintage.head(1)
            if held is None or held[1].multiplicative != positive or not np.array_equal(held[0], span.values):
                held = span.values, self.fit(span, positive)
            yield vintage, held[1]

    def removed_each(self, history: History) -> History:
        rows, held, effects = np.zeros((len(history), len(history.series))), None, None
        for row, (vintage, fit) in enumerate(self.yearly(history)):
            if fit is not held:
                held, effects = fit, fit.effects
            rows[row, : len(vintage)] = without(vintage.values, effects, fit.multiplicative)
        return history.with_rows(rows)


def without(values: Floats, effects: Floats | None, multiplicative: bool) -> Floats:
    if effects is None:
        return values
    return values / np.exp(effects[: len(values)]) if multiplicative else values - effects[: len(values)]


def _fit(
    values: Floats, design: Sequence[Regressor], broken: Bools, season: int, multiplicative: bool
) -> CalendarFit:
    """Huber's regression on the changes less those a year before, with the airline model's errors."""
    size, unfitted = len(values), CalendarFit(multiplicative, len(values))
    if size < season + 2 + _FEWEST_SPARE:
        return unfitted
    table = np.diff(np.column_stack([values, *(each.values[:size] for each in design)]), axis=0)
    sound = ~broken[1:]
    if season:
        table, sound = table[season:] - table[:-season], sound[season:] & sound[:-season]
    if not season and sound.any():
        table = table - table[sound].mean(axis=0)
    table = table * sound[:, None]
    varies = np.abs(table).max(axis=0) > 1e-9
    used = [at for at, each in enumerate(design, 1) if varies[at] and each.kind != "feast"]
    feasts = [at for at, each in enumerate(design, 1) if varies[at] and each.kind == "feast"]
    unit = float(np.abs(table[:, 0]).max())
    if sound.sum() < len(used) + _FEWEST_SPARE or not used + feasts or unit <= 1e-11 * np.abs(values).max():
        return unfitted
    table[:, 0] /= unit
    first = _huber(table[sound][:, [0, *used]])
    white = _whitened(
        table,
        (table[:, 0] - table[:, used] @ first.coefficients).clip(-3 * first.scale, 3 * first.scale),
        season,
    )[sound]
    found = _huber(white[:, [0, *used]])
    while feasts and len(white) > len(used) + _FEWEST_SPARE:
        best = max(feasts, key=lambda at: _explained(white[:, [0, *used, at]]))
        trial = _huber(white[:, [0, *used, best]])
        if abs(trial.coefficients[-1]) < _FEAST_LIMIT * np.sqrt(trial.covariance[-1, -1]):
            break
        found, used, feasts = trial, [*used, best], [at for at in feasts if at != best]
    if not used:
        return unfitted
    statistic = float(found.coefficients @ np.linalg.solve(found.covariance, found.coefficients)) / len(used)
    return CalendarFit(
        multiplicative,
        size,
        tuple(design[at - 1] for at in used),
        unit * found.coefficients,
        unit**2 * found.covariance,
        statistic,
        f_tail(statistic, len(used), len(white) - len(used)),
    )


@dataclass(frozen=True, eq=False)
class _Estimate:
    coefficients: Floats
    covariance: Floats
    scale: float


def _huber(table: Floats) -> _Estimate:
    """The first column on the rest, by reweighted least squares.

    A slight ridge, which vanishes with the noise, holds back a regressor that has hardly varied yet.
    """
    y, x = table[:, 0], table[:, 1:]
    size, count = x.shape
    weights, spread, ridge, scale = np.ones(size), float(y.std()) or 1.0, 1e-9 * np.eye(count), 1.0
    for _ in range(_ROUNDS):
        weighted = x.T * weights
        coefficients = np.linalg.solve(weighted @ x + ridge, weighted @ y)
        errors = np.abs(y - x @ coefficients)
        # The smallest errors are those that the coefficients have used up.
        middle = np.partition(errors, (size + count // 2) // 2)[(size + count // 2) // 2]
        scale = max(_NORMAL_MAD * float(middle), float(errors.mean()) / 4, 1e-9 * spread)
        weights = _HUBER * scale / np.maximum(errors, _HUBER * scale)
        ridge = max((scale / (2 * spread)) ** 2, 1e-9) * np.eye(count)
    variance = ((weights * errors) ** 2).sum() / (size - count) / max(np.mean(weights == 1), 0.5) ** 2
    covariance = max(variance, (1e-9 * spread) ** 2) * np.linalg.inv(x.T @ x + ridge)
    return _Estimate(np.asarray(coefficients, np.float64), covariance, scale)


def _explained(table: Floats) -> float:
    gram = table.T @ table
    return float(gram[0, 1:] @ np.linalg.solve(gram[1:, 1:] + 1e-9 * np.eye(len(gram) - 1), gram[0, 1:]))


def _whitened(table: Floats, errors: Floats, season: int) -> Floats:
    """The columns divided by the moving averages, at lags 1 and `season`, that `errors` show."""
    from scipy.linalg import lapack

    for lag in filter(None, (1, season)):
        if lag < len(errors) and errors.any():
            correlation = float(np.clip(errors[lag:] @ errors[:-lag] / (errors @ errors), -0.47, 0.47))
            bands = np.zeros((lag + 1, len(table)))
            bands[lag] = 2 * correlation / (1 + np.sqrt(1 - 4 * correlation**2))
            table = lapack.dtbtrs(bands, table, uplo="L", diag="U")[0]
    return table
