"""The brief at each of a run of dates, each from only what was known then."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import orjson

from filters import pipeline
from filters.analysis.odds.odds import Odds, odds
from filters.analysis.turns.turning import Rule
from filters.core.history import History
from filters.core.progress import tracked
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.prepare.preparation import Preparation
from filters.prepare.yearly import sharing_fits
from filters.series import Floats, Series
from trendlab.brief.facts import Chances, Facts
from trendlab.brief.figures_alone import Story
from trendlab.brief.next_figure import next_figure
from trendlab.brief.sentences import Telling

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
    #: What the headline claims.
    kind: str = "unknown"
    direction: int = 0
    #: The odds that the line is rising, where the brief gives them.
    rising: float | None = None
    #: The first period of a shock that rules the line's end and is not marked.
    shock: int | None = None

    @classmethod
    def of(cls, telling: Telling, story: Story) -> Frame:
        facts, kind = telling.facts, telling.claim.kind
        vintages, estimates, joint = facts.vintages, facts.vintages.latest, facts.last - facts.dominance
        lines, trend = np.full((5, len(estimates)), np.nan), vintages.question == "trend"
        if trend:
            lines[DATA] = facts.series.values
        if facts.shock and trend and facts.shock.first > vintages.first_end:
            # The shock would draw a turn before itself, so the trend is the one last seen without it.
            estimates = vintages.rows[facts.shock.first - 1 - vintages.first_end]
        if first := (facts.shock and facts.shock.first) or facts.marked_from:
            joint = min(joint, first - 1 - facts.dominance * bool(facts.shock))
        if kind != "seasons" or not trend:
            joint = max(joint, 0)
            lines[SOLID, : joint + 1], lines[DASHED, joint:] = estimates[: joint + 1], estimates[joint:]
        if telling.reads_line and (band := facts.band) is not None:
            # The band opens from the last settled estimate.
            mouth = max(int(band.positions[0]) - 1, 0)
            lines[LOWER:, mouth] = estimates[mouth]
            lines[LOWER:, band.positions] = band.lower, band.upper
        edge = facts.end if trend else facts.last
        rising = facts.chances.rising if facts.chances and telling.reads_line else None
        shock = facts.shock.first if facts.shock else None
        drawn = _latest(lines[:, : edge + 1])
        return cls(facts.end, *story, drawn, edge, kind, telling.claim.direction, rising, shock)

    @classmethod
    def bare(cls, series: Series, story: Story) -> Frame:
        """The figures alone."""
        lines = np.full((5, len(series)), np.nan)
        lines[DATA] = series.values
        return cls(len(series) - 1, *story, _latest(lines), len(series) - 1)


@dataclass(frozen=True, eq=False)
class Narrator:
    """One filter on one series."""

    data: History
    method: Method
    preparation: Preparation
    rule: Rule
    #: How many vintages each date looks back on for its record of revisions.
    memory: int
    #: Whose odds stand in for those of a filter that is never revised.
    benchmark: Method | None = None
    #: Those of the figures.
    units: str = ""
    #: Whether the data has been adjusted for seasons.
    adjusted: bool = False
    #: Whether the period after the data's last is still to come.
    current: bool = True
    #: Whether the figures are growth on a year before.
    on_year: bool = False

    @sharing_fits()
    def frames(self, ends: range, vintages: Vintages | None = None) -> list[Frame]:
        """For those of the dates at which the filter had enough data."""
        frames = []
        for facts in self.facts(ends, vintages):
            telling = Telling(facts, self.units, self.current and facts.end == len(self.data.series) - 1)
            following = next_figure(facts, self.method, self.preparation) if telling.reads_line else None
            frames.append(Frame.of(telling, telling.story(following)))
        return frames

    def facts(self, ends: range, vintages: Vintages | None = None) -> Iterator[Facts]:
        """`vintages` spares the replay, if one that ends with `ends` is at hand."""
        data, stop = self.data, ends.stop
        rows = None if data.revised is None else data.revised[: stop - data.shortest + 1, :stop]
        known = History(data.vintage(stop - data.shortest), data.shortest, rows)
        if vintages is None:
            vintages = pipeline.replay(known, self.method, self.preparation, self.memory + len(ends) - 1)
        found, published = self._odds(known, len(ends)), None if rows is None else data
        adjusted = self.adjusted or self.method.adjusts_seasons
        for end in tracked(range(max(ends.start, vintages.first_end), stop)):
            row = end - vintages.first_end
            seen = vintages.rows[max(row + 1 - self.memory, 0) : row + 1, : end + 1]
            then = replace(vintages, series=data.vintage(end + 1 - data.shortest), rows=seen)
            yield Facts(
                then, Chances.at(found, end), published, self.preparation.shocks, adjusted, self.on_year
            )

    def _odds(self, known: History, last: int) -> Odds | None:
        try:
            return odds(known, self.method, self.preparation, self.rule, last, self.benchmark)
        except TrendlabError:
            return None


def packed(frames: list[Frame]) -> bytes:
    """For the cache."""
    return orjson.dumps(frames, option=orjson.OPT_SERIALIZE_NUMPY)


def unpacked(stored: memoryview) -> list[Frame]:
    return [Frame(**{**each, "lines": np.array(each["lines"], np.float64)}) for each in orjson.loads(stored)]


def _latest(lines: Floats) -> Floats:
    padded = np.pad(lines, ((0, 0), (MOST_SHOWN, 0)), constant_values=np.nan)
    return np.ascontiguousarray(padded[:, -MOST_SHOWN:])
