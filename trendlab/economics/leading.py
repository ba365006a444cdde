"""Whether a study's series leads its second one, by the first filter's cycles."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from filters.analysis.leading import CrossCorrelation, cross_correlation
from filters.analysis.turns.pairing import Chronology, Pairing, median, paired
from filters.analysis.turns.turn_history import TurnHistory, turn_history
from filters.analysis.turns.turning import rounding_noise
from filters.core.vintages import Vintages
from filters.errors import Note, Remedy, TrendlabError
from filters.method import Method
from filters.methods.none import Unfiltered
from filters.series import ADJECTIVES, Bools, Floats, Ints
from trendlab.economics.lowering import lowered
from trendlab.settings import data as chosen
from trendlab.settings.economics import AGAINST_IS, INVERT, MAX_LEAD
from trendlab.study.analysis import Analysis, finished
from trendlab.study.evaluation import Evaluation, rule_of
from trendlab.study.notes import data_notes
from trendlab.study.reference_dates import (
    at_the_time,
    every_vintage,
    hindsight_notes,
    late_and_withdrawn,
    span_words,
    timing_words,
)
from trendlab.study.second_series import (
    PREPARED,
    laid_on,
    lowering_to,
    of_the_second,
    offset_of,
    own_preparation,
    second_dataset,
    second_study,
    short_name,
)
from trendlab.text.words import counted, fixed, listed, sentence

FEWEST_YEARS, _FEWEST_PERIODS, BLOCK_YEARS = 6, 20, 3


@dataclass(frozen=True, eq=False)
class Leading:
    """Periods are those of `study`, which has the lower of the two frequencies."""

    study: Analysis
    second: Analysis
    method: Method
    #: Whether the first series had to be given a lower frequency.
    lowered: bool

    @classmethod
    def of(cls, study: Analysis) -> Leading:
        if study.question != "cycle":
            raise TrendlabError(
                "Leads are found between cycles. Ask the cycle question.",
                "wrong-question",
                Remedy("Ask the cycle question", chosen.QUESTION.key, "cycle"),
            )
        if lower := lowering_to(study.series, second_dataset(study).series):
            study = lowered(study, lower)
        if not study.methods:
            problems = (card.problem for card in study.filters if card.problem)
            raise next(
                problems, TrendlabError("There is no filter to find the cycles. Give one.", "no-filter")
            )
        second = second_study(study, as_it_is=study[AGAINST_IS] == "cycle", keeps_own=True)
        return cls(study, second, next(iter(study.methods.values())), bool(lower))

    @property
    def slot(self) -> int:
        return next(iter(self.study.methods))

    @property
    def names(self) -> tuple[str, str]:
        first, second = self.study.prepared.source, self.second.prepared.source
        names = short_name(first, "the first series"), short_name(second, "the second series")
        first_name, second_name = ("the first series", "the second series") if names[0] == names[1] else names
        return first_name + " (inverted)" * self.study[INVERT], second_name

    @cached_property
    def offset(self) -> int:
        return offset_of(self.study.series, self.second.series)

    @cached_property
    def cycles(self) -> tuple[Floats, Floats]:
        """Each round zero, and from its own whole span."""
        own, other = finished(self.study.replayed(self.method, 1)), self.other
        laid = laid_on(other.latest - other.centre, self.offset, len(own.series))
        return (own.latest - own.centre) * (-1 if self.study[INVERT] else 1), laid

    @cached_property
    def compared(self) -> Ints:
        """The periods that the correlations rest on. A filter bends each end, which would move the lead."""
        series, shared = self.study.series, self.shared
        margin = min(self.method.reach(self.study.filter_input), 2 * series.per_year, len(shared) // 8)
        return shared[margin : len(shared) - margin]

    @cached_property
    def shared(self) -> Ints:
        """The chosen periods at which both have an estimate."""
        series = self.study.series
        found = np.flatnonzero(np.isfinite(np.add(*self.cycles)) & self.allowed)
        if len(found) < (needed := max(FEWEST_YEARS * series.per_year, _FEWEST_PERIODS)):
            raise TrendlabError(
                f"The two cycles share only {counted(len(found), series.unit)}, and a lead cannot be told "
                f"from fewer than {needed:,}. Use longer series.",
                "too-short",
            )
        replays = finished(self.study.replayed(self.method, 1)), self.other
        for name, cycle, replay in zip(self.names, self.cycles, replays, strict=True):
            if cycle[found].std() <= 1e3 * rounding_noise(replay).max():
                raise TrendlabError(
                    f"{sentence(name)} has no cycle to compare. Choose another.", "unusable-series"
                )
        return found

    @cached_property
    def most(self) -> int:
        """The longest lead that is searched."""
        series, asked, count = self.study.series, self.study[MAX_LEAD], len(self.shared)
        if asked > count // 3:
            raise TrendlabError(
                f"With {counted(count, series.unit)} in common, no lead over {count // 3} can be judged. "
                "Ask for less.",
                "too-short",
                Remedy(f"Search {count // 3}", MAX_LEAD.key, str(count // 3)),
            )
        return max(2 * series.per_year, 4) if np.isnan(asked) else int(asked)

    @cached_property
    def compared_cycles(self) -> tuple[Floats, Floats]:
        span = slice(self.compared[0], self.compared[-1] + 1)
        first, second = (np.where(self.allowed, each, np.nan)[span] for each in self.cycles)
        return first, second

    @cached_property
    def correlation(self) -> CrossCorrelation:
        return cross_correlation(*self.compared_cycles, self.most, BLOCK_YEARS * self.study.series.per_year)

    @property
    def related(self) -> bool:
        """Whether the cycles rise and fall together at some lead, beyond chance."""
        return self.correlation.finding not in ("unrelated", "opposite")

    @cached_property
    def pairing(self) -> Pairing:
        """Its kinds are the second series' own."""
        rule, found = rule_of(self.study), self.correlation
        own = turn_history(every_vintage(self.study, self.method), rule)
        own = TurnHistory(own.vintages, rule, -own.matrix) if self.study[INVERT] else own
        usual = found.best if self.related else 0
        other = Chronology.of(turn_history(self.other, rule), self.offset)
        return paired(own, other, self.most, usual, self.allowed)

    @property
    def verdict(self) -> str:
        (first, second), found, unit = self.names, self.correlation, self.study.series.unit
        by, both = span_words(found.best, unit), f"{sentence(first)} and {second}"
        return {
            "leads": f"{sentence(first)} leads {second} by {by}",
            "lags": f"{sentence(first)} does not lead: it follows {second} by {by}",
            "together": f"{both} move together, and neither clearly comes first",
            "beyond": f"{both} fit best at the end of the search, {by} apart, so the lead cannot be told",
            "opposite": f"{both} move in opposite directions",
            "unrelated": f"There is no evidence that {first} leads {second}: the match could be chance",
        }[found.finding]

    @property
    def evidence(self) -> str:
        found, series, (first, last) = self.correlation, self.study.series, self.compared[[0, -1]]
        text = (
            f"From {series.label(first)} to {series.label(last)}, the {self.study.labels[self.slot]} cycles"
        )
        lowest = found.finding == "opposite"
        at = int(found.values.argmin() if lowest else found.values.argmax())
        text += (
            f" correlate {'most strongly' if lowest else 'best'} at a lead of {fixed(found.leads[at], 0)} "
            f"({fixed(found.values[at], 2)}). One unrelated cycle in 20 would reach "
            f"±{fixed(found.threshold, 2)} at some lead within ±{self.most}."
        )
        if found.finding in ("leads", "lags", "together"):
            low, high = (fixed(each, 0) for each in found.interval)
            text += (
                f" In 95% of resamples the best lead is {low if low == high else f'from {low} to {high}'}."
            )
        return text

    @property
    def turn_finding(self) -> str:
        pairing, (first, second) = self.pairing, self.names
        if not len(pairing.leads):
            return f"{sentence(second)} has no turn at the dates that the two share"
        in_time = pairing.matched - pairing.late
        text = f"{sentence(first)} matched {in_time} of {counted(len(pairing.leads), 'turn')}"
        text += f" and was late for {pairing.late}" * bool(pairing.late)
        if not self.related:
            return f"{text}, which is no sign of a lead: any two cycles have turns near each other"
        if not pairing.matched:
            return text
        unit, lead, left = self.study.series.unit, median(pairing.leads), median(pairing.real_time_leads)
        text += f", typically {timing_words(lead, unit)}"
        if lead <= 0 or pairing.watched.sum() < pairing.matched:
            return text
        warning = (
            f"the typical warning was {span_words(left, unit)}"
            if left > 0
            else "typically no warning was left"
        )
        return f"{text}; at the time, {warning}"

    @property
    def turn_account(self) -> str:
        pairing = self.pairing
        counts = f"Missed turns: {pairing.missed}. Extra turns: {len(pairing.extra.positions)}."
        counts += f" {late_and_withdrawn(pairing, self.study.series.unit)}"
        timing = self.related and at_the_time(pairing, self.study.series.unit)
        return f"{counts} {timing} The wait for publication comes on top." if timing else counts

    @property
    def notes(self) -> list[Note]:
        """Beyond the first series' own."""
        study, second, finding = self.study, self.second, self.correlation.finding
        notes = [
            Note(each.code, f"The second series: {each.text}", each.remedy) for each in data_notes(second)
        ]
        if self.lowered:
            text = f"The first series was made {ADJECTIVES[study.series.frequency]}, like the second."
            text += f" Leads are in {study.series.unit}s, and so is the filter: {study.labels[self.slot]}."
            notes.append(Note("lowered", text))
        notes += hindsight_notes(study, self.method)
        if (kept := own_preparation(study)) is not None and study[AGAINST_IS] != "cycle":
            notes += _unlike(study, second)
        asked = study.preparation.log if kept is None else chosen.LOG.read(kept.get(chosen.LOG.key))
        if asked and not second.preparation.log and study[AGAINST_IS] != "cycle" and not second.combining:
            notes.append(
                Note("scope", "The second series is not always positive, so it is filtered without logs.")
            )
        if finding == "opposite":
            turned = study[INVERT]
            remedy = Remedy(
                "Do not invert it" if turned else "Invert the first", INVERT.key, "" if turned else "true"
            )
            notes.append(
                Note(
                    "opposite",
                    "One cycle falls when the other rises, so peaks should be set against troughs.",
                    remedy,
                )
            )
        if finding == "beyond":
            further = min(2 * self.most, len(self.shared) // 3)
            wider = Remedy("Search further", MAX_LEAD.key, str(further)) if further > self.most else None
            notes.append(
                Note("lead-beyond", "The best lead may be longer than any that was searched.", wider)
            )
        return notes + self._dominated

    @property
    def _dominated(self) -> list[Note]:
        """A shock that struck both at once says little about which usually comes first."""
        first, second = (each[self.compared] - each[self.compared].mean() for each in self.cycles)
        shock = self.study.series.dates[self.compared].astype("datetime64[Y]") == np.datetime64("2020")
        if min((each[shock] ** 2).sum() / (each**2).sum() for each in (first, second)) < 0.3:
            return []
        text = "2020 alone holds much of the movement of both cycles, and may decide the result."
        return [Note("dominated", text, Remedy("Leave out 2020", "without-2020", "true"))]

    @cached_property
    def allowed(self) -> Bools:
        """The periods that were chosen for judging."""
        series = self.study.series
        return Evaluation(self.study, series, {}).scoring.periods(series, series.per_year)

    @cached_property
    def other(self) -> Vintages:
        """The second series' latest cycle."""
        asked = next(card.method for card in self.study.asked if card.slot == self.slot)
        method = Unfiltered(output="cycle") if self.study[AGAINST_IS] == "cycle" or asked is None else asked
        with of_the_second():
            return finished(self.second.replayed(method, 1))


def _unlike(study: Analysis, second: Analysis) -> list[Note]:
    """How each was prepared, if not alike."""
    first, other = (
        [each.label.partition(" (")[0].lower() for each in PREPARED if one[each]] for one in (study, second)
    )
    if all(study[each] == second[each] for each in PREPARED):
        return []
    told = (listed(each) or "none" for each in (first, other))
    return [
        Note("scope", "Each series keeps its own preparation. The first: {}. The second: {}.".format(*told))
    ]
