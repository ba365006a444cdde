"""The final lines that could still come of each vintage: one for each of many likely futures.

- Final line: The method runs on the central future. Each future's departure from that passes through the
  method's final weights. A method without weights is probed for them, by nudging single observations.
- Refits: Where fits or choices move settled estimates, as for `hamilton` or `x11`, stretches of such past
  moves are added.
- Revised data: With published releases, or `adjust="each"`, the newest changes are revised as those of the
  last 60 releases were.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from filters.analysis.odds.final_filter import FinalFilter, horizon_of, refits, with_future
from filters.analysis.odds.futures import Outlook
from filters.core.history import History
from filters.core.progress import tracked
from filters.method import Method
from filters.prepare.preparation import Prepared
from filters.prepare.yearly import fitting_span
from filters.series import Floats, Series

#: Revisions of the data are drawn from this many earlier releases, less the newest year's if others remain.
RELEASES = 60
_FEWEST_RELEASES, _REVISED_CHANGES = 8, 24
_BLOCK_CELLS, _FEW_LAGS = 1_000_000, 64


@dataclass(frozen=True, eq=False)
class FinalLines:
    """Yields blocks of vintages × futures × the lags of `window`, with each vintage's centre line.

    The method itself is run on the central future. Departures from that future pass through its weights.
    All chance is drawn once a year, seeded by the length of the record, so no vintage depends on another.
    """

    #: The data before preparation, with whatever earlier releases are known.
    data: History
    prepared: Prepared
    method: Method
    window: range
    #: Futures come in mirrored pairs.
    pairs: int
    #: The fewest observations to which a model is fitted.
    needed: int
    #: How many of the window's first lags were added to date older turns. They change no draw.
    earlier: int = 0

    @property
    def _horizon(self) -> int:
        return horizon_of(self.method, self.data.series) + self.window.stop

    def __iter__(self) -> Iterator[tuple[Floats, Floats]]:
        history = self.prepared.history
        spans = [fitting_span(history.vintage(row), self.needed) for row in range(len(history))]
        years = groupby(range(len(history)), lambda row: spans[row].values.tobytes())
        for rows in tracked([list(rows) for _, rows in years]):
            yield from self._year(spans[rows[0]], rows)

    def _year(self, span: Series, rows: list[int]) -> Iterator[tuple[Floats, Floats]]:
        history, shape = self.prepared.history, (self.pairs, len(self.window))
        outlook, random = Outlook.fit(span, self._horizon), np.random.default_rng(len(span))
        (future,), _, (volatility,) = self._ahead(outlook, [span.values])
        final = FinalFilter.of(self.method, span, future, self.window, volatility)
        near, far = final.of_futures(outlook.departures(self.pairs, random))
        rest = np.zeros(shape)
        if not final.fixed:
            moves = refits(self.method, span, (self.pairs, len(self.window) - self.earlier), random)
            rest = np.pad(moves, ((0, 0), (self.earlier, 0)), "edge")
        step = max(_BLOCK_CELLS // max(len(history.series) + self._horizon, 2 * near.size), 1)
        for first in tracked(range(rows[0], rows[-1] + 1, step)):
            block = history.until(history.shortest + min(first + step - 1, rows[-1]))
            block = block.since(history.shortest + first)
            vintages = [block.vintage(row).values for row in range(len(block))]
            futures, nears, fars = self._ahead(outlook, vintages)
            spread = np.multiply.outer(nears, near) + np.multiply.outer(fars, far) + rest
            if self.data.revised is not None:
                spread += [self._revised(final, length) for length in block.lengths.tolist()]
            middle, centres = self._central(block, futures, first)
            lines = self._blank(len(block))
            np.add(middle[:, None], spread, out=lines[:, : self.pairs])
            np.subtract(middle[:, None], spread, out=lines[:, self.pairs :])
            yield lines, centres

    def _blank(self, count: int) -> Floats:
        """Vintages × futures × lags. NumPy is quick along a long axis, so few lags are stored outermost."""
        if len(self.window) > _FEW_LAGS:
            return np.empty((count, 2 * self.pairs, len(self.window)))
        return np.moveaxis(np.empty((len(self.window), count, 2 * self.pairs)), 0, 2)

    def _ahead(self, outlook: Outlook, vintages: list[Floats]) -> tuple[Floats, Floats, Floats]:
        """Seasons may be taken out as ratios, which need a positive series to stay so."""
        futures, near, far = outlook.ahead(vintages)
        if self.method.adjusts_seasons:
            lowest = np.array([[values.min()] for values in vintages])
            futures = np.maximum(futures, np.where(lowest > 0, lowest / 2, -np.inf))
        return futures, near, far

    def _central(self, block: History, futures: Floats, first: int) -> tuple[Floats, Floats]:
        """The line over the window if each vintage's central future came true, and what it swings about."""
        extended, shifts = block.extended(futures), self.prepared.shifts
        lines = with_future(self.method, self._horizon).replay(extended, extended)
        ends = block.lengths[:, None] - 1
        periods = ends + np.arange(self.window.start, self.window.stop)
        middle = np.where(periods >= 0, np.take_along_axis(lines, periods.clip(0), axis=1), np.nan)
        if shifts is not None and self.method.question == "trend":
            own = shifts[None] if shifts.ndim == 1 else shifts[first : first + len(block)]
            middle += np.take_along_axis(own, periods.clip(0, ends), axis=1)
        if not self.prepared.preparation.normalise:
            return middle, np.zeros(len(block))
        return middle, np.nanmean(np.where(np.arange(lines.shape[1]) <= ends, lines, np.nan), axis=1)

    def _revised(self, final: FinalFilter, length: int) -> Floats:
        """How the line would move if the newest figures were revised as those of earlier releases were."""
        data, count = self.data, min(_REVISED_CHANGES, self.needed // 2)
        assert data.revised is not None
        sizes = np.arange(max(length - RELEASES, data.shortest, count + 1), length)
        sizes = sizes[: max(len(sizes) - data.series.per_year + 1, _FEWEST_RELEASES)]
        if not sizes.size:
            return np.zeros((self.pairs, len(self.window)))
        now, then = data.revised[length - data.shortest], data.revised[sizes - data.shortest]
        periods, old = sizes[:, None] - np.arange(count + 1, 0, -1), slice((sizes[0] + 1) // 2)
        new, first = now[periods], np.take_along_axis(then, periods, axis=1)
        if min(now[:length].min(), then[:, old].min(), first.min()) > 0:
            # A new base year is no revision.
            first = first * np.median(now[old] / then[:, old], axis=1, keepdims=True)
            if self.prepared.preparation.log:
                new, first = np.log(new), np.log(first)
        elif self.prepared.preparation.log:
            return np.zeros((self.pairs, len(self.window)))
        return final.of_revisions(np.diff(new - first))[np.arange(self.pairs) % len(sizes)]
