"""Methods whose weights are fitted to the series: once a year, on the data known then."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from filters.core.history import History
from filters.core.weights import Weights
from filters.method import Method
from filters.prepare.yearly import fitting_span, yearly_fits
from filters.series import Floats, Series


class Fit(Protocol):
    """A fitted filter: linear in the data, plus a constant."""

    def apply(self, values: Floats) -> Floats:
        """The estimate for every period."""

    def weights(self, q: int, size: int) -> Weights | None:
        """The weights `q` periods before the end of `size` observations."""


class FittedMethod(Method):
    """Subclasses supply `fit`. Forecasts added to a vintage are filtered, but never fitted to."""

    # Set only on the short-lived copy that `weights_for` makes.
    _held: Fit | None = None

    def fit(self, span: Series) -> Fit:
        raise NotImplementedError

    def span(self, series: Series) -> Series:
        """The data to which the filter in force at this vintage was fitted."""
        return fitting_span(series, self.minimum(series))

    def _in_force(self, extended: Series) -> Fit:
        return self._held or self.fit(self.span(self.observed(extended)))

    def smooth(self, series: Series) -> Floats:
        return self._in_force(series).apply(series.values)

    def fits(self, history: History) -> Iterator[tuple[Floats, Fit]]:
        """The values of each vintage, with any forecasts, and the fit in force then."""
        series = history.series
        observed = History(self.observed(series), history.shortest - self.forecast, history.revised)
        for row, (_, fit) in enumerate(yearly_fits(observed, self.fit, self.minimum(series))):
            yield history.vintage(row).values, fit

    def smooth_history(self, history: History) -> Floats:
        rows = np.zeros((len(history), len(history.series)))
        for row, (values, fit) in enumerate(self.fits(history)):
            rows[row, : len(values)] = fit.apply(values)
        return rows

    def smoothing_weights(self, q: int, series: Series) -> Weights | None:
        return self._in_force(series).weights(q, len(series))

    def weights_for(self, qs: list[int], series: Series) -> list[Weights | None]:
        holding = self.model_copy()
        holding._held = self.fit(self.span(series))
        return Method.weights_for(holding, qs, series)
