"""What a headline may claim, given the facts. The words come afterwards."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from trendlab.brief.facts import NEWS, Facts
from trendlab.text.likelihood import FIRM, PROBABLE, leaning


@dataclass(frozen=True)
class Claim:
    kind: Literal["seasons", "shock", "flat", "ripple", "unknown", "moving", "turned"]
    #: 1 or −1; 0 where no direction is claimed.
    direction: int = 0
    #: Whether it is said without a hedge.
    firm: bool = False

    @classmethod
    def of(cls, facts: Facts) -> Claim:
        if facts.shock or facts.marked_from:
            return cls("shock")
        if facts.hidden:
            return cls("seasons")
        if len(facts.line) > 1 and not facts.direction:
            return cls("flat")
        if (chances := facts.chances) is None:
            return cls("unknown")
        way = leaning(chances.rising)
        if facts.flat:
            return cls("flat")
        sure = max(chances.rising, 1 - chances.rising) >= FIRM
        if facts.ripple and way != -facts.direction and not (sure and facts.clear):
            return cls("ripple", way)
        if not way:
            return cls("unknown")
        # Nothing is said flatly against the line on the chart, or about a move that is lost in the noise.
        shown = way == facts.direction and facts.last == facts.end and facts.clear
        firm = shown and sure
        turned = chances.turn[way] >= (FIRM if firm else PROBABLE) and facts.run < facts.turn_window
        news = turned and shown and facts.steps >= NEWS and not facts.shock_near(facts.last - facts.run)
        return cls("turned" if news else "moving", way, firm)
