"""What the Many series view works on: a file's series, and the plan that the settings spell out."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

from app.runtime.chunks import is_large, scored_in_chunks
from app.runtime.files import SentFile
from app.runtime.visit import Visit
from filters.series import ADJECTIVES, PER_YEAR, Frequency, Series
from trendlab.batch.plan import Plan
from trendlab.batch.planning import plan_of
from trendlab.batch.scores import Scores
from trendlab.data.examples import EXAMPLES
from trendlab.engine.judging import Judging
from trendlab.engine.recall import Pace, Pending, content_key
from trendlab.reading import FoundSeries, Reading, ReadOptions
from trendlab.reading.sources import read_source
from trendlab.settings.kinds import Choice, Switch

#: Before the name of each of `ReadOptions`, as a setting.
READING_PREFIX = "many-read-"
FILL = Switch(f"{READING_PREFIX}fill", "Fill gaps", False, "Bridge each series' gaps with straight lines.")
EXAMPLE_NAMES = [name for name, each in EXAMPLES.items() if each.frequency == "M" and each.adjusted]


def file_of(study: Visit) -> SentFile | None:
    """The browser's file, with the corrections that the settings hold."""
    options = {name: study.settings.get(READING_PREFIX + name, "") for name in ReadOptions.model_fields}
    given = {name: text for name, text in options.items() if text not in ("", "guess")}
    return study.held.file.model_copy(update={"options": given}) if study.held else None


def reading_of(study: Visit) -> Reading:
    """The file's series, or else the adjusted monthly examples. Raises `FileNeededError`."""
    if file := file_of(study):
        return file.reading(study.jobs.store)
    key = content_key("example panel")
    return Reading.from_bytes(bytes(study.jobs.now(key, lambda: _examples().to_bytes())))


def _examples() -> Reading:
    found = (read_source(f"example:{name}").series[0] for name in EXAMPLE_NAMES)
    return Reading(tuple(replace(each, name=each.label) for each in found), ReadOptions())


@dataclass(frozen=True, eq=False)
class Survey:
    study: Visit
    reading: Reading

    @cached_property
    def frequency_control(self) -> Choice:
        """One frequency at a time, because a delay in quarters is not one in months."""
        counts = Counter(found.frequency for found in self.reading.series)
        order = sorted(counts, key=lambda each: (-counts[each], -PER_YEAR[each]))
        options = {str(each): f"{ADJECTIVES[each].capitalize()} ({counts[each]:,})" for each in order}
        return Choice("many-frequency", "Frequency", order[0], replaces=("many-page",), options=options)

    @cached_property
    def panel(self) -> list[FoundSeries]:
        return self.reading.matching(None, cast(Frequency, self.study[self.frequency_control]))

    @cached_property
    def sample(self) -> Series:
        """The longest series, for whatever follows the frequency: names, units and usual settings."""
        found = max(self.panel, key=lambda each: each.count)
        return Series.regular(found.values, found.start, found.calendar)

    @cached_property
    def specs(self) -> dict[int, str]:
        """By slot. A card that fails on the side panel's series may well work on these."""
        return {card.slot: card.spec for card in self.study.asked if card.method and card.active}

    @cached_property
    def judging(self) -> Judging:
        methods = {card.slot: card.method for card in self.study.asked if card.method and card.active}
        return Judging(self.study, self.sample, methods)

    @cached_property
    def labels(self) -> dict[int, str]:
        return self.judging.labels

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.judging, self.study[FILL])

    def scores(self) -> Scores | Pending:
        file, plan, panel, store = file_of(self.study), self.plan, self.panel, self.study.jobs.store
        key = content_key("many", file and file.model_dump_json(), panel[0].frequency, plan.model_dump_json())
        pace: Pace = "slow" if is_large(panel, plan) else "quick"
        stored = self.study.recall(key, lambda: scored_in_chunks(panel, plan, store, key).to_bytes(), pace)
        return stored if isinstance(stored, Pending) else Scores.from_bytes(bytes(stored))
