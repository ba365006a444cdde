"""The brief at each of a run of dates, each from only what was known then."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import orjson

from filters.core.vintages import Vintages
from filters.prepare.yearly import sharing_fits
from filters.series import Floats, Series
from trendlab.brief.evidence import Judge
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
    #: The verdict's alert, by which a list of series is ordered.
    alert: str = ""
    #: The turn that is reported, such as "peak, Mar 2008", or that was withdrawn; blank for none.
    turn: str = ""
    #: Whether the odds are only a rough guide.
    rough: bool = False

    @classmethod
    def of(cls, telling: Telling, story: Story) -> Frame:
        verdict = telling.verdict
        facts, kind = verdict.facts, verdict.kind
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
        if not verdict.withheld and (band := facts.band) is not None:
            # The band opens from the last settled estimate.
            mouth = max(int(band.positions[0]) - 1, 0)
            lines[LOWER:, mouth] = estimates[mouth]
            lines[LOWER:, band.positions] = band.lower, band.upper
        edge = facts.end if trend else facts.last
        rising = verdict.odds.rising if verdict.odds else None
        shock = facts.shock.first if facts.shock else None
        drawn = _latest(lines[:, : edge + 1])
        turn = verdict.reported
        named = f"{turn.name}, {facts.series.label(turn.at)}" if turn else ""
        if gone := None if turn else verdict.withdrawn:
            named = f"the {gone.name} of {facts.series.label(gone.at)} went"
        return cls(
            facts.end,
            *story,
            drawn,
            edge,
            kind,
            verdict.direction,
            rising,
            shock,
            verdict.alert,
            named,
            bool(verdict.odds and verdict.odds.rough),
        )

    @classmethod
    def bare(cls, series: Series, story: Story) -> Frame:
        """The figures alone."""
        lines = np.full((5, len(series)), np.nan)
        lines[DATA] = series.values
        return cls(len(series) - 1, *story, _latest(lines), len(series) - 1)


@sharing_fits()
def frames_of(judge: Judge, ends: range, vintages: Vintages | None = None) -> list[Frame]:
    """The brief at those of the dates at which the filter had enough data."""
    frames = []
    for verdict in judge.verdicts(ends, vintages):
        facts = verdict.facts
        telling = Telling(verdict, judge.units, judge.current and facts.end == len(judge.data.series) - 1)
        following = None if verdict.withheld else next_figure(facts, judge.method, judge.preparation)
        frames.append(Frame.of(telling, telling.story(following)))
    return frames


def packed(frames: list[Frame]) -> bytes:
    """For the cache."""
    return orjson.dumps(frames, option=orjson.OPT_SERIALIZE_NUMPY)


def unpacked(stored: memoryview) -> list[Frame]:
    return [Frame(**{**each, "lines": np.array(each["lines"], np.float64)}) for each in orjson.loads(stored)]


def _latest(lines: Floats) -> Floats:
    padded = np.pad(lines, ((0, 0), (MOST_SHOWN, 0)), constant_values=np.nan)
    return np.ascontiguousarray(padded[:, -MOST_SHOWN:])
