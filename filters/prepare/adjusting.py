"""From raw figures to adjusted ones: shocks and gaps set aside, then the calendar, then the seasons."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from filters.calendars.public_holidays import parse_holidays
from filters.core.history import History
from filters.prepare import seasonal, stl
from filters.prepare.calendar_effects import CalendarFit, CalendarModel, without
from filters.prepare.set_aside import undisturbed, with_lines, with_seasons
from filters.prepare.shocks import Marks
from filters.series import Dates, Floats, Series
from filters.x11 import decomposition as x11


@dataclass(frozen=True, eq=False)
class Components:
    """One vintage taken apart. The parts multiply to `values` if `multiplicative`, and else add up to it."""

    #: As given; in a gap, the adjusted series with its factors.
    values: Floats
    adjusted: Floats
    #: The factors run on for a year beyond the data, to the last of `dates`.
    dates: Dates
    calendar: Floats
    seasonal: Floats
    multiplicative: bool
    fit: CalendarFit | None


@dataclass(frozen=True)
class Adjusting:
    """All that an adjustment depends on but the data. See `Preparation` for the fields."""

    adjust: bool | Literal["each"] = False
    log: bool = False
    calendar: bool = False
    holidays: str = ""
    shocks: tuple[str, ...] = ()

    def each(self, history: History) -> History:
        """Every vintage from its own data."""
        marks = self._marks(history)
        if self.adjust:
            history = seasonal.long_enough(history)
        if self.calendar:
            history = self._model(history.series, marks).removed_each(history)
        if self.adjust and marks.broken.any():
            clean = history.with_rows(history.each(lambda vintage: undisturbed(vintage, marks)))
            history = history.with_rows(_by_same_factors(history, clean, seasonal.adjusted_each(clean)))
        elif self.adjust:
            history = seasonal.adjusted_each(history)
        if not marks.gaps.any():
            return history
        if self.adjust:
            return history.with_rows(history.each(lambda vintage: with_lines(vintage.values, marks.gaps)))
        return history.with_rows(history.each(lambda vintage: with_seasons(vintage, marks.gaps)))

    def once(self, series: Series) -> seasonal.Adjustment:
        """The whole sample, with hindsight."""
        marks, given = self._marks(History(series)), series
        if fit := self.fit(series):
            series = series.with_values(without(series.values, fit.effects, fit.multiplicative))
        clean = series.with_values(undisturbed(series, marks))
        result = seasonal.adjustment(clean, self.log or self.calendar, own_calendar=not self.calendar)
        if clean.values is series.values:
            return result
        found = result.series.values
        values = (
            series.values * found / clean.values
            if result.multiplicative
            else series.values + found - clean.values
        )
        return replace(result, series=given.with_values(with_lines(values, marks.gaps)))

    def fit(self, series: Series, ahead: int = 0) -> CalendarFit | None:
        """The calendar effects that the latest vintage is adjusted by, if any are asked for."""
        if not self.calendar:
            return None
        history = History(series, len(series))
        marks = self._marks(history)
        model = self._model(series, marks, ahead)
        if self.adjust is True:
            return model.fit(series, marks.is_positive(series))
        return next(model.yearly(history))[1]

    def components(self, series: Series, once: seasonal.Adjustment | None = None) -> Components:
        """The parts of the latest vintage. `once` spares the work of that method, if it is at hand."""
        history, size = History(series, len(series)), len(series)
        marks, dates = self._marks(history), np.append(series.dates, series.future_dates(series.per_year))
        fit, multiplicative = self.fit(series, series.per_year), marks.is_positive(series)
        effects = np.zeros(len(dates)) if fit is None or fit.effects is None else fit.effects
        steady = series.with_values(without(series.values, effects, multiplicative))
        clean = series.with_values(undisturbed(steady, marks)) if self.adjust else steady
        ratios = bool(clean.values.min() > 0)
        if self.adjust is True:
            once = once or self.once(series)
            adjusted, ratios, seasons = once.series.values, once.multiplicative, once.seasons
            multiplicative = multiplicative and ratios
            if once.calendar is not None:
                effects = once.calendar
        else:
            adjusted, seasons = self.each(history).series.values, np.zeros(size)
            if self.adjust:
                found = seasonal.adjusted_each(History(replace(clean, filled=()), size)).series.values
                seasons = np.log(clean.values / found) if ratios else clean.values - found
        if self.adjust and not x11.takes(series):
            seasons = stl.effects(clean if self.adjust is True else stl.renewed_span(clean), ratios, dates)
        elif len(seasons) == size:
            seasons = np.append(seasons, _year_ahead(seasons, series.per_year))
        if ratios and not multiplicative:
            # A series with zeros may be positive once its calendar effects are subtracted.
            seasons = np.pad(adjusted, (0, series.per_year), "edge") * np.expm1(seasons)
        total = (effects + seasons)[:size]
        values = np.where(marks.gaps, without(adjusted, -total, multiplicative), series.values)
        calendar, seasons = (np.exp(effects), np.exp(seasons)) if multiplicative else (effects, seasons)
        return Components(values, adjusted, dates, calendar, seasons, multiplicative, fit)

    def _marks(self, history: History) -> Marks:
        return Marks.of(history.series, self.shocks, history.filled)

    def _model(self, series: Series, marks: Marks, ahead: int = 0) -> CalendarModel:
        return CalendarModel(series, parse_holidays(self.holidays), marks, ahead)


def _by_same_factors(history: History, clean: History, adjusted: History) -> Floats:
    """The rows of `history`, adjusted by the factors that took `clean` to `adjusted`."""
    positive = np.min(clean.rows, axis=1, where=clean.known, initial=1, keepdims=True) > 0
    ratios = np.divide(adjusted.rows, clean.rows, out=np.zeros_like(clean.rows), where=positive & clean.known)
    return np.where(positive, history.rows * ratios, history.rows + adjusted.rows - clean.rows)


def _year_ahead(seasons: Floats, year: int) -> Floats:
    """X-11's rule: the last year's effects, and half their change on the year before."""
    if len(seasons) < 2 * year:
        return np.zeros(year)
    return seasons[-year:] + (seasons[-year:] - seasons[-2 * year : -year]) / 2
