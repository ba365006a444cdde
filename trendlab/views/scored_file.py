"""The series of a file that are scored together, and the plan that the settings spell out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from filters.series import ADJECTIVES, PER_YEAR, Frequency, Series
from trendlab.batch.plan import Plan
from trendlab.batch.planning import plan_of
from trendlab.batch.summary import Spread
from trendlab.panel.whole_file import FILL
from trendlab.reading import FoundSeries
from trendlab.settings.data import TO
from trendlab.settings.kinds import Choice
from trendlab.study.analysis import Analysis
from trendlab.study.evaluation import Evaluation


@dataclass(frozen=True, eq=False)
class ScoredFile:
    #: Only its settings are read: its own series may be of no use.
    study: Analysis
    series: Sequence[FoundSeries]

    @cached_property
    def frequency_control(self) -> Choice:
        """One frequency at a time, because a delay in quarters is not one in months."""
        counts = Counter(found.frequency for found in self.series)
        order = sorted(counts, key=lambda each: (-counts[each], -PER_YEAR[each]))
        options = {str(each): f"{ADJECTIVES[each].capitalize()} ({counts[each]:,})" for each in order}
        return Choice(
            "many-frequency",
            "Frequency",
            order[0],
            replaces=("many-page",),
            alias="frequency",
            options=options,
        )

    @cached_property
    def panel(self) -> list[FoundSeries]:
        frequency = self.study[self.frequency_control]
        return [found for found in self.series if found.frequency == frequency]

    @cached_property
    def sample(self) -> Series:
        """The longest series, for whatever follows the frequency: names, units and usual settings."""
        found = max(self.panel, key=lambda each: each.count)
        lower = cast(Frequency, self.study[TO])
        if lower and PER_YEAR[lower] < PER_YEAR[found.frequency]:
            count = max(found.count * PER_YEAR[lower] // PER_YEAR[found.frequency], 1)
            return Series.regular(found.values[:count], found.start, lower)
        return Series.regular(found.values, found.start, found.calendar)

    @cached_property
    def specs(self) -> dict[int, str]:
        """By slot. A card that fails on the side panel's series may well work on these."""
        return {card.slot: card.spec for card in self.study.asked if card.method and card.active}

    @cached_property
    def evaluation(self) -> Evaluation:
        methods = {card.slot: card.method for card in self.study.asked if card.method and card.active}
        return Evaluation(self.study, self.sample, methods)

    @cached_property
    def labels(self) -> dict[int, str]:
        return self.evaluation.labels

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.evaluation, self.study[FILL])

    def unit_of(self, spread: Spread) -> str:
        return "ratio" if spread.as_ratio else spread.measure.unit_for(self.sample)
