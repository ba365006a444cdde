"""The steps round a filter that every method shares, each computed per vintage."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from filters.calendars.public_holidays import NONE
from filters.core.history import History
from filters.core.vintages import Question
from filters.errors import Remedy, TrendlabError
from filters.prepare.adjusting import Adjusting
from filters.prepare.growth import Growth, grown
from filters.prepare.lowering import How, Lower, edges, lowered
from filters.prepare.outliers import without_outliers
from filters.prepare.seasonal import adjusted_once
from filters.prepare.set_aside import with_seasons_at_ends, with_seasons_in_gaps
from filters.prepare.shocks import parse_shock, without_shocks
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
    #: Adjust for seasonality first: "each" vintage, or once on the whole sample, which does look ahead.
    adjust: bool | Literal["each"] = False
    #: Known shocks, such as "outlier:2020-03..2020-06" or "shift:2020-04".
    shocks: tuple[str, ...] = ()
    #: A lower frequency, and how each of its periods is made up.
    to: Lower | None = None
    how: How = "mean"
    #: Filter a growth rate in place of the level.
    growth: Growth | None = None
    #: Remove the effects of weekdays, the period's length and Easter, before the seasons.
    trading_days: bool = False
    #: Remove those, and the effects of these holidays too: a place such as "DE" or "DE-BY", and ISO dates.
    holidays: str = ""

    def __post_init__(self) -> None:
        choices = {
            "adjust": (False, True, "each"),
            "trading_days": (False, True),
            "to": get_args(Lower),
            "how": get_args(How),
            "growth": get_args(Growth),
        }
        for name, allowed in choices.items():
            value = getattr(self, name)
            if value not in allowed and (value is not None or name == "how"):
                raise TrendlabError(
                    f"{name} must be one of {', '.join(map(str, allowed))}, not '{str(value)[:40]}'.",
                    "bad-option",
                )

    @property
    def steps(self) -> dict[str, object]:
        """The keywords that differ from their defaults."""
        return {name: value for name, value in vars(self).items() if value != getattr(Preparation, name)}

    @property
    def calendar(self) -> bool:
        """Whether calendar effects are removed."""
        return bool(self.trading_days or self.holidays.lower() not in ("", NONE))

    @property
    def readjusts(self) -> bool:
        """Whether each vintage is adjusted anew, from its own data."""
        return self.adjust == "each" or (self.calendar and not self.adjust)

    @property
    def adjusting(self) -> Adjusting:
        """The part that an adjustment depends on."""
        shocks = self.shocks if self.adjust or self.calendar else ()
        if self.growth:
            # An outlier of the growth rate moves the level for good.
            shocks += tuple(
                f"shift:{each.start}" for each in map(parse_shock, shocks) if each.kind == "outlier"
            )
        adjust = self.adjust if self.adjust == "each" else bool(self.adjust)
        return Adjusting(adjust, self.log and adjust is True, self.calendar, self.holidays, shocks)

    @property
    def reshapes(self) -> bool:
        """Whether the data must be `shaped` before anything else can be read from it."""
        return bool(self.adjust == "each" or self.calendar or self.to or self.growth)

    @property
    def rest(self) -> Preparation:
        """What is left to do to a history that has been `shaped`."""
        return replace(self, adjust=False, to=None, how="mean", growth=None, trading_days=False, holidays="")

    def shaped(self, history: History, cells: int) -> History:
        """The data that is filtered and shown: adjusted, at a lower frequency and as growth, in that order.

        Where each vintage needs a row of its own, only the latest that fit into `cells` values are kept.
        """
        own = self.suited_to(history.series)
        return own.recast(own._adjusted(own.to_adjust(history, cells)), cells)

    def suited_to(self, series: Series) -> Preparation:
        """A series that has the frequency asked for already is left as it is."""
        return replace(self, to=None) if self.to == series.frequency else self

    def to_adjust(self, history: History, cells: int) -> History:
        """The part of `shaped` that comes before the adjustment."""
        history = with_seasons_in_gaps(history)
        if not self.readjusts:
            return history
        if self.to and history.revised is None:
            # The months of an unfinished quarter come after the last vintage.
            history = history.until(int(edges(history.series, self.to)[-1]))
        return _latest(history, cells)

    def recast(self, history: History, cells: int) -> History:
        """The part of `shaped` that comes after it."""
        if self.to:
            history = lowered(history, self.to, self.how)
        if self.growth:
            history = grown(_latest(history, cells) if history.apart.size else history, self.growth)
        return history

    def _adjusted(self, history: History) -> History:
        if self.readjusts:
            return self.adjusting.each(history)
        if not self.adjust:
            return history
        result = self.adjusting.once(history.series)
        return adjusted_once(history, result.series.values, result.multiplicative)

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
        """Adjustment on the whole sample, logs, known shocks and outliers, in that order."""
        assert not self.reshapes, "The data goes through pipeline.staged first."
        # From here on the gaps are in the rows, and no later step may carry a value over them again.
        history = with_seasons_at_ends(self._adjusted(history))
        history = replace(history, series=replace(history.series, filled=()))
        shown = history.series.values
        if self.log and history.revised is not None:
            rows = np.where(history.known, history.revised, 1.0)
            self.transformed(history.vintage(int(rows.min(axis=1).argmin())))
            history = history.with_rows(np.log(rows, out=rows))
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


def _latest(history: History, cells: int) -> History:
    return history.since(len(history.series) - max(cells // len(history.series), 1) + 1)


def _normalised(rows: Floats, scale: float) -> Floats:
    """A cycle that is only rounding error stays flat at 100."""
    count = np.maximum(np.isfinite(rows).sum(axis=1, keepdims=True), 1)
    centred = rows - np.nansum(rows, axis=1, keepdims=True) / count
    spread = np.nansum(np.abs(centred), axis=1, keepdims=True) / count
    return np.asarray(100 + centred / np.where(spread > 1e-11 * scale, spread, np.inf))
