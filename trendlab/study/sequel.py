"""What happened after a past date: the later figures, and each filter's line as it is today."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass, replace

import numpy as np

from filters.errors import TrendlabError
from filters.series import Floats, Series
from trendlab.settings.as_of import LATER
from trendlab.study.analysis import Analysis
from trendlab.study.as_of import PastAnalysis
from trendlab.study.cache import Pending


@dataclass(frozen=True, eq=False)
class Sequel:
    """Only what is drawn as hindsight reads this, and only when the reader asks what happened next."""

    past: PastAnalysis
    #: Today's line of each filter that has one, by slot.
    lines: dict[int, Floats]
    #: How many later periods are shown: a year's, or for a cycle two years'.
    ahead: int

    @classmethod
    def of(cls, study: Analysis) -> Sequel | None:
        """None at the latest date, and unless it was asked for."""
        if not isinstance(study, PastAnalysis) or not study[LATER]:
            return None
        lines = {}
        for slot, method in study.present.methods.items():
            with contextlib.suppress(TrendlabError):
                if not isinstance(found := study.present.replayed(method, 1), Pending):
                    lines[slot] = found.latest
        return cls(study, lines, max(study.series.per_year * (2 if study.question == "cycle" else 1), 4))

    def at_most(self, ahead: int) -> Sequel:
        return replace(self, ahead=min(self.ahead, ahead))

    @property
    def series(self) -> Series:
        """Today's figures."""
        return self.past.present.series

    @property
    def stop(self) -> int:
        """How many of today's periods are shown."""
        return min(self.position(len(self.past.series) - 1) + 1 + self.ahead, len(self.series))

    def position(self, period: int) -> int:
        """Where one of the past's periods lies among today's. Old releases may reach further back."""
        return int(np.searchsorted(self.series.dates, self.past.series.dates[period]))

    def is_settled(self, settling: int) -> bool:
        """Whether today's estimate of the past's last period is final."""
        return self.position(len(self.past.series) - 1) + settling < len(self.series)

    @property
    def remarks(self) -> list[str]:
        text = "What happened next is in today's figures, which have been revised since, and perhaps rebased."
        return [text] * (self.past.present.prepared.revises or bool(self.past.prepared.adjustment_note))
