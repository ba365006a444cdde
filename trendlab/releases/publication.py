"""What an office publishes of one series: its estimates, their changes and ranges, and each one's status."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from filters.core.vintages import Vintages
from filters.errors import Note, TrendlabError
from filters.method import Method
from filters.series import Floats
from trendlab.releases.change import LEVEL, last_release
from trendlab.settings.combining import DECIMALS
from trendlab.study.analysis import Analysis, finished
from trendlab.study.ranges import ranges_of

PROVISIONAL, REVISED = "p", "r"
COLUMNS = ("series", "date", "value", "estimate", "change", "lower", "upper", "status")
_RECENT, _MOST_DECIMALS = 24, 10


@dataclass(frozen=True, eq=False)
class Publication:
    study: Analysis
    #: What the series is called in the table.
    name: str
    method: Method
    level: float = LEVEL

    @cached_property
    def vintages(self) -> Vintages:
        return finished(self.study.replayed(self.method, 1), "The publication table")

    @cached_property
    def decimals(self) -> int:
        """Unless chosen, two digits of the usual change; for a trend, no more than the figures have."""
        if not math.isnan(asked := self.study[DECIMALS]):
            return int(asked)
        line, figures = self.vintages.latest, self.study.series.values[-_RECENT:]
        steps = np.abs(np.diff(line[np.isfinite(line)][-_RECENT:]))
        usual = float(steps.mean()) if steps.size else 0.0
        places = min(max(1 - math.floor(math.log10(usual)), 0), _MOST_DECIMALS) if usual > 0 else 1
        if self.study.question == "cycle":
            return places
        exact = (each for each in range(places) if np.allclose(figures.round(each), figures, 1e-12, 0))
        return next(exact, places)

    def shown(self, values: Floats) -> Floats:
        """Rounded as they are printed."""
        return np.array([round(each, self.decimals) + 0.0 for each in values.tolist()])

    @cached_property
    def before(self) -> Floats | None:
        """The estimates of the last release, on today's dates; None if none is known."""
        return last_release(self.study, self.method)

    @cached_property
    def _range(self) -> tuple[Floats, Floats, list[Note]]:
        lower, upper = np.full((2, len(self.study.series)), np.nan)
        try:
            band, record = ranges_of(self.study, self.method, self.level)
        except TrendlabError as error:
            if error.code != "too-short":
                raise
            return lower, upper, [Note("no-range", f"No ranges are given. {error.text}")]
        lower[band.positions], upper[band.positions] = band.lower, band.upper
        warning = record.warning(self.level, self.method.full_label)
        return lower, upper, [warning] if warning else []

    @property
    def notes(self) -> list[Note]:
        """Beyond the study's own."""
        unknown = Note("scope", "No earlier release is known, so no estimate is marked as revised.")
        return [*self._range[2], *[unknown] * (self.before is None)]

    @cached_property
    def frame(self) -> pd.DataFrame:
        """`COLUMNS`, unrounded."""
        series, line = self.study.series, self.vintages.latest
        status = np.full(len(series), "", object)
        if self.before is not None:
            both = np.isfinite(line + self.before)
            status[both & (self.shown(line) != self.shown(self.before))] = REVISED
        status[np.isfinite(line) & np.isnan(self.vintages.final)] = PROVISIONAL
        columns = (
            self.name,
            series.index,
            series.values,
            line,
            np.diff(line, prepend=np.nan),
            *self._range[:2],
        )
        return pd.DataFrame(dict(zip(COLUMNS, (*columns, status), strict=True)))
