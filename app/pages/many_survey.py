"""What the Many series view works on: a file's series, and the plan that the settings spell out."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

from app.runtime.cache import content_key
from app.runtime.chunks import is_large, scored_in_chunks
from app.runtime.files import SentFile
from app.runtime.jobs import Pending
from app.ui.controls import Choice, Control, Switch
from filters.analysis.scoreboard import USUAL_BENCHMARK, Scoring
from filters.errors import TrendlabError
from filters.method import Method
from filters.series import ADJECTIVES, PER_YEAR, Frequency, Series
from filters.spec import join, parse
from trendlab.batch.plan import Plan
from trendlab.batch.scores import Scores
from trendlab.data.examples import EXAMPLES
from trendlab.engine.judging import SCORE_FROM, SCORE_TO, WITHOUT_2020, rule_of
from trendlab.engine.workings import Study
from trendlab.reading import FoundSeries, Reading, ReadOptions
from trendlab.reading.sources import read_source
from trendlab.settings import data as chosen
from trendlab.text.words import told_apart

#: Before the name of each of `ReadOptions`, as a setting.
READING_PREFIX = "many-read-"
FILL = Switch(f"{READING_PREFIX}fill", "Fill gaps", False, "Bridge each series' gaps with straight lines.")
EXAMPLE_NAMES = [name for name, each in EXAMPLES.items() if each.frequency == "M" and each.adjusted]


def file_of(study: Study) -> SentFile | None:
    """The browser's file, with the corrections that the settings hold."""
    options = {name: study.settings.get(READING_PREFIX + name, "") for name in ReadOptions.model_fields}
    given = {name: text for name, text in options.items() if text not in ("", "guess")}
    return study.held.file.model_copy(update={"options": given}) if study.held else None


def reading_of(study: Study) -> Reading:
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
    study: Study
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
        cards = self.study.cards
        return {card.slot: card.spec for card in cards if card.method and not (card.hidden or card.paused)}

    @cached_property
    def labels(self) -> dict[int, str]:
        return told_apart({slot: self._method(spec).full_label for slot, spec in self.specs.items()})

    @cached_property
    def judging_controls(self) -> list[Control[Any]]:
        """The Compare view's settings, with this view's filters as the options."""
        options = {str(slot): label for slot, label in self.labels.items()}
        usual = self._method(USUAL_BENCHMARK[self.study.question])
        finals = {"usual": f"Final {usual.label}"} | {
            str(slot): f"Final {label}"
            for slot, label in self.labels.items()
            if self._method(self.specs[slot]) != usual
        }
        truth, divisor = "The line that is taken as the truth.", "The filter that ratios refer to."
        return [
            Choice("benchmark", "Benchmark", "usual", truth, options=finals, menu=True),
            Choice("baseline", "Baseline", next(iter(options), ""), divisor, options=options, menu=True),
            SCORE_FROM,
            SCORE_TO,
            WITHOUT_2020,
        ]

    @cached_property
    def plan(self) -> Plan:
        study = self.study
        if not self.specs:
            raise TrendlabError("There is no filter to compare. Add one, or show a hidden one.", "no-filter")
        benchmark, baseline, start, end, without_2020 = (study[each] for each in self.judging_controls)
        asked = study[chosen.VINTAGES]
        usual = min(self._method(spec).usual_vintages(self.sample) for spec in self.specs.values())
        row = list(self.specs).index(int(baseline))
        plan = Plan(
            specs=tuple(self.specs.values()),
            question=study.question,
            preparation=replace(study.preparation, adjust=study[chosen.ADJUST]),
            scoring=Scoring(self._rule(), start or None, end or None, without_2020, row),
            benchmark=None if benchmark == "usual" else self.specs[int(benchmark)],
            last=int(asked) if asked > 0 else usual,
            fill=study[FILL],
            start=study[chosen.START] or None,
            end=study[chosen.END] or None,
        )
        plan.check()
        return plan

    def scores(self) -> Scores | Pending:
        file, plan, panel, store = file_of(self.study), self.plan, self.panel, self.study.jobs.store
        key = content_key("many", file and file.model_dump_json(), panel[0].frequency, plan.model_dump_json())
        stored = self.study.awaited(
            key, lambda: scored_in_chunks(panel, plan, store, key).to_bytes(), slow=is_large(panel, plan)
        )
        return stored if isinstance(stored, Pending) else Scores.from_bytes(bytes(stored))

    def is_like_benchmark(self, slot: int) -> bool:
        benchmark = self.plan.benchmark or USUAL_BENCHMARK[self.study.question]
        return type(parse(self.specs[slot])) is type(parse(benchmark))

    def _method(self, spec: str) -> Method:
        return parse(spec).answering(self.study.question).with_defaults(self.sample)

    def _rule(self) -> str:
        """Only the numbers that the user set: the others follow each series' frequency."""
        rule, settings = rule_of(self.study), self.study.settings
        given = {name: str(value) for name, value in rule.settings.items() if f"rule-{name}" in settings}
        return join(rule.name, given)
