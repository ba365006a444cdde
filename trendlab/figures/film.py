"""Lines that change from vintage to vintage, packed so that the browser can replay them alone."""

from __future__ import annotations

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from filters.series import Floats, Series
from trendlab.figures.style import Trace, iso

# Revisions below this share of a line's range are left out of the film.
_UNSEEN = 1e-8


@dataclass(frozen=True)
class Stretch:
    """A trace that shows a reel from age `oldest` (None: the window's start) to age `newest`."""

    trace: Trace
    oldest: int | None = None
    newest: int = 0


@dataclass(frozen=True, eq=False)
class Reel:
    """A line at every vintage: `rows` as in `Vintages`, or a single row for one that is never revised."""

    rows: Floats
    stretches: Sequence[Stretch]

    def at(self, end: int) -> Floats:
        return np.asarray(self.rows[end - self.rows.shape[1]] if len(self.rows) > 1 else self.rows[0])


@dataclass(frozen=True, eq=False)
class Film:
    """The reels' stretches are the first traces of the figure, in order. `assets/player.js` is the twin."""

    series: Series
    reels: Sequence[Reel]
    #: How many periods a frame shows.
    window: int
    #: How many vintages, ending with the latest.
    frames: int
    #: For component ids, their text in each frame.
    texts: Mapping[str, Sequence[str]]

    def traces(self, end: int) -> list[Trace]:
        """The frame whose last period is `end`."""
        start = max(end + 1 - self.window, 0)
        dates = iso(self.series.dates[start : end + 1])
        found = []
        for reel in self.reels:
            values = reel.at(end)[start : end + 1]
            for part in reel.stretches:
                first = 0 if part.oldest is None else max(len(dates) - 1 - part.oldest, 0)
                span = slice(first, max(len(dates) - part.newest, 0))
                found.append({**part.trace, "x": dates[span], "y": values[span]})
        return found

    def packed(self) -> dict[str, Any]:
        reels = [self._packed(reel) for reel in self.reels]
        shared = {"window": self.window, "frames": self.frames, "texts": self.texts}
        return {"dates": iso(self.series.dates), "reels": reels, **shared}

    def _packed(self, reel: Reel) -> dict[str, Any]:
        """The latest values, and each frame's differences from them as far back as they matter."""
        latest = np.nan_to_num(reel.rows[-1])
        periods = np.arange(len(latest) - self.frames, len(latest))[:, None] - np.arange(self.window)
        rows = np.broadcast_to(reel.rows[-self.frames :], (self.frames, len(latest)))
        differences = np.take_along_axis(rows, periods.clip(0), axis=1) - latest[periods.clip(0)]
        differences[periods < 0] = 0.0
        seen = ~(np.abs(differences) <= _UNSEEN * np.ptp(latest)).all(axis=0)
        depth = int(np.flatnonzero(seen).max(initial=-1)) + 1
        scale = float(np.abs(latest).max()) or 1.0
        data = base64.b64encode((differences[:, :depth] / scale).astype("<f4").tobytes()).decode()
        stretches = [[part.oldest, part.newest] for part in reel.stretches]
        return {"latest": latest, "depth": depth, "scale": scale, "differences": data, "stretches": stretches}
