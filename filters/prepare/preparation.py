"""The steps round a filter that every method shares, each computed per vintage."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters.core.history import History
from filters.core.vintages import Question
from filters.errors import Remedy, TrendlabError
from filters.prepare.outliers import without_outliers
from filters.prepare.seasonal import adjustment
from filters.prepare.shocks import without_shocks
from filters.series import Floats, Series


@dataclass(frozen=True)
class Preparation:
    """What to do besides filtering. The default is nothing."""

    #: Filter the logs. A trend returns to the series' units; a cycle is 100 × its log deviation.
    log: bool = False
    #: Scale a cycle to mean 100 and mean absolute deviation 1.
    normalise: bool = False
    #: Correct extreme values.
    outliers: bool = False
    #: Adjust for seasonality first: once, on the whole sample, so this one step does look ahead.
    adjust: bool = False
    #: Known shocks, such as "outlier:2020-03..2020-06" or "shift:2020-04".
    shocks: tuple[str, ...] = ()

    def transformed(self, series: Series) -> Series:
        """The series in logs, if asked."""
        if not self.log:
            return series
        if series.values.min() <= 0:
            period = int((series.values <= 0).argmax())
            raise TrendlabError(
                f"Logs need positive values, but {series.label(period)} is {series.values[period]:g}. "
                "Turn logs off to use the additive form.",
                "not-positive",
                Remedy("Turn logs off", "log", ""),
            )
        return series.with_values(np.log(series.values))

    def apply(self, history: History) -> Prepared:
        """Seasonal adjustment, logs, known shocks and outliers, in that order."""
        if self.adjust:
            history = _adjusted(history)
        shown = history.series.values
        if self.log and history.revised is not None:
            history = history.with_rows(history.each(lambda vintage: self.transformed(vintage).values))
        elif self.log:
            history = History(self.transformed(history.series), history.shortest)
        history, shifts = without_shocks(history, self.shocks)
        return Prepared(self, without_outliers(history) if self.outliers else history, shown, shifts)


@dataclass(frozen=True, eq=False)
class Prepared:
    """Vintages ready to filter, and the way back to the user's units."""

    preparation: Preparation
    history: History
    #: The latest data as charts show it: seasonally adjusted if asked, otherwise untouched.
    shown: Floats
    #: The level shifts taken out, as they add up at each period; a row a vintage where vintages differ.
    shifts: Floats | None = None

    def restore(self, rows: Floats, question: Question) -> Floats:
        if self.shifts is not None and question == "trend":
            rows = rows + self.shifts
        if self.preparation.normalise:
            return _normalised(rows, float(np.abs(self.history.series.values[: self.history.shortest]).max()))
        if not self.preparation.log:
            return rows
        with np.errstate(over="ignore"):
            return np.exp(rows) if question == "trend" else 100 * rows


def _adjusted(history: History) -> History:
    """Published vintages all take the seasonal factors of the latest."""
    raw, result = history.series.values, adjustment(history.series)
    if history.revised is None:
        return History(result.series, history.shortest)
    if result.multiplicative:
        return history.with_rows(history.revised * (result.series.values / raw))
    return history.with_rows(history.revised + (result.series.values - raw) * history.known)


def _normalised(rows: Floats, scale: float) -> Floats:
    """A cycle that is only rounding error stays flat at 100."""
    count = np.maximum(np.isfinite(rows).sum(axis=1, keepdims=True), 1)
    centred = rows - np.nansum(rows, axis=1, keepdims=True) / count
    spread = np.nansum(np.abs(centred), axis=1, keepdims=True) / count
    return np.asarray(100 + centred / np.where(spread > 1e-11 * scale, spread, np.inf))
