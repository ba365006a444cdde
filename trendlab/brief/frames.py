"""The brief at each of a run of dates, each from only what was known then."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import orjson

from filters import pipeline
from filters.analysis.turn_history import TurnHistory
from filters.analysis.turning import Rule, turn_matrix
from filters.core.history import History
from filters.core.progress import tracked
from filters.core.vintages import Vintages
from filters.method import Method
from filters.prepare.preparation import Preparation
from filters.prepare.yearly import sharing_fits
from filters.series import Floats, Series
from trendlab.brief.facts import Facts
from trendlab.brief.next_figure import next_figure
from trendlab.brief.sentences import headline, sentences, without_filter

#: The most periods that a chart can show.
MOST_SHOWN = 120
#: The rows of `Frame.lines`.
DATA, SOLID, DASHED, LOWER, UPPER = range(5)


@dataclass(frozen=True, eq=False)
class Frame:
    """The brief when period `end` was the latest."""

    end: int
    headline: str
    sentences: list[str]
    #: A column for each of the last `MOST_SHOWN` periods; NaN where a line is not drawn.
    lines: Floats
    #: The period of their last column. A cycle has no figures beside it, so it stops with its estimates.
    edge: int

    @classmethod
    def of(cls, facts: Facts, told: list[str]) -> Frame:
        estimates, band = facts.vintages.latest, facts.band
        lines = np.full((5, len(estimates)), np.nan)
        if facts.vintages.question == "trend":
            lines[DATA] = facts.series.values
        joint = max(facts.last - facts.dominance, 0)
        lines[SOLID, : joint + 1], lines[DASHED, joint:] = estimates[: joint + 1], estimates[joint:]
        if band is not None:
            # The band opens from the last settled estimate.
            mouth = max(int(band.positions[0]) - 1, 0)
            lines[LOWER:, mouth] = estimates[mouth]
            lines[LOWER:, band.positions] = band.lower, band.upper
        end = len(estimates) - 1
        edge = end if facts.vintages.question == "trend" else facts.last
        return cls(end, headline(facts), told, _latest(lines[:, : edge + 1]), edge)

    @classmethod
    def bare(cls, series: Series) -> Frame:
        """The figures alone, for a series that no filter can take."""
        lines = np.full((5, len(series)), np.nan)
        lines[DATA] = series.values
        return cls(len(series) - 1, *without_filter(series), _latest(lines), len(series) - 1)


@dataclass(frozen=True, eq=False)
class Narrator:
    """One filter on one series."""

    data: History
    method: Method
    preparation: Preparation
    rule: Rule
    #: How many vintages each date looks back on for its record of revisions and turns.
    memory: int

    def frames(self, ends: range) -> list[Frame]:
        """For those of the dates at which the filter had enough data."""
        data, stop = self.data, ends.stop
        rows = None if data.revised is None else data.revised[: stop - data.shortest + 1, :stop]
        known = History(data.vintage(stop - data.shortest), data.shortest, rows)
        vintages = pipeline.replay(known, self.method, self.preparation, self.memory + len(ends) - 1)
        return self.told(vintages, range(max(ends.start, vintages.first_end), stop))

    @sharing_fits()
    def told(self, vintages: Vintages, ends: range, solve: bool = True) -> list[Frame]:
        """The same, from vintages that are at hand. Without `solve`, the next figure is left out."""
        matrix, frames = turn_matrix(vintages, self.rule), []
        for end in tracked(ends):
            row = end - vintages.first_end
            seen = slice(max(row + 1 - self.memory, 0), row + 1), slice(end + 1)
            series = self.data.vintage(end + 1 - self.data.shortest)
            then = replace(vintages, series=series, rows=vintages.rows[seen])
            published = None if self.data.revised is None else self.data
            facts = Facts(TurnHistory(then, self.rule, matrix[seen]), published, self.method.adjusts_seasons)
            following = next_figure(facts, self.method, self.preparation) if solve else None
            frames.append(Frame.of(facts, sentences(facts, following)))
        return frames


def packed(frames: list[Frame]) -> bytes:
    """For the cache."""
    return orjson.dumps(frames, option=orjson.OPT_SERIALIZE_NUMPY)


def unpacked(stored: memoryview) -> list[Frame]:
    return [Frame(**{**each, "lines": np.array(each["lines"], np.float64)}) for each in orjson.loads(stored)]


def _latest(lines: Floats) -> Floats:
    padded = np.pad(lines, ((0, 0), (MOST_SHOWN, 0)), constant_values=np.nan)
    return np.ascontiguousarray(padded[:, -MOST_SHOWN:])
