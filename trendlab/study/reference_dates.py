"""A filter's turns against reference dates, and the phases between its turns."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from filters.analysis.turns.pairing import Chronology, Pairing, median, paired, partners
from filters.analysis.turns.phases import phases
from filters.analysis.turns.turn_history import turn_history
from filters.analysis.turns.turning import PEAK, TROUGH, Rule, Turns
from filters.core.vintages import Vintages
from filters.errors import Note, Remedy, TrendlabError
from filters.method import Method
from filters.methods.none import Unfiltered
from trendlab.data.reference import NBER_CREDIT, Reference
from trendlab.settings.data import GROWTH
from trendlab.settings.economics import REFERENCE
from trendlab.study.analysis import Analysis, finished
from trendlab.study.evaluation import Evaluation, rule_of
from trendlab.text.words import counted, listed, spelled

_MOST_LISTED = 8


def reference_of(study: Analysis) -> Reference | None:
    """A link may hold any text, so a refusal offers to drop it."""
    try:
        return Reference.from_text(study[REFERENCE]) if study[REFERENCE] else None
    except TrendlabError as error:
        raise TrendlabError(
            error.text, error.code, Remedy("Drop the reference dates", REFERENCE.key, "")
        ) from None


def every_vintage(study: Analysis, method: Method) -> Vintages:
    """Turns are few, so all are watched, unless the filter is slow or fewer vintages were asked for."""
    size = len(study.series)
    count = 0 if study.last or method.slow else max(min(size, 4_000_000 // size), study.vintage_count(method))
    return finished(study.replayed(method, count), "The replay")


def kind_names(kinds: Turns) -> Any:
    return np.where(kinds == PEAK, "peak", "trough")


def span_words(periods: float, unit: str) -> str:
    return counted(abs(periods), unit, int(periods % 1 > 0))


def timing_words(lead: float, unit: str) -> str:
    """ "3 months earlier", for a lead of 3."""
    return f"{span_words(lead, unit)} {'earlier' if lead > 0 else 'later'}" if lead else f"in the same {unit}"


def at_the_time(pairing: Pairing, unit: str) -> str:
    """What was left of the lead, for the turns that were watched; nothing if none was."""
    if not (count := int(pairing.watched.sum())):
        return ""
    left = median(pairing.real_time_leads)
    when = (
        f"{span_words(left, unit)} {'before' if left > 0 else 'after'}" if left else f"in the same {unit} as"
    )
    scope = f" ({spelled(count)} of {pairing.matched} were replayed)" * (count < pairing.matched)
    return f"At the time, the matched turns typically came to light {when} their partners{scope}."


def late_and_withdrawn(pairing: Pairing, unit: str) -> str:
    """The turns that a count of matched and extra ones would flatter."""
    return (
        f"Late turns, over {counted(pairing.tolerance, unit)} behind: {pairing.late}. "
        f"Turns shown at the time and withdrawn since: {len(pairing.withdrawn.positions)}."
    )


def hindsight_notes(study: Analysis, method: Method) -> list[Note]:
    """The caution for real-time leads of a cycle that came ready-made, without its own vintages."""
    if not isinstance(method, Unfiltered) or study.question != "cycle" or study.prepared.released:
        return []
    text = (
        "The series is taken unfiltered, and its past vintages are only today's line cut short. If that line "
        "is a finished cycle or composite, it was made with hindsight, and its real-time leads are too good. "
        "Give its published vintages, or combine its components here."
    )
    return [Note("hindsight", text)]


@dataclass(frozen=True, eq=False)
class Dating:
    """A study that has reference dates."""

    study: Analysis
    reference: Reference

    @classmethod
    def of(cls, study: Analysis) -> Dating | None:
        reference = reference_of(study)
        return None if reference is None else cls(study, reference)

    @cached_property
    def rule(self) -> Rule:
        return rule_of(self.study)

    @cached_property
    def window(self) -> int:
        """A cycle turns well away from the level, so it is given two years, and a trend one."""
        return max(
            self.study.series.per_year * (2 if self.study.question == "cycle" else 1), self.rule.tolerance
        )

    @cached_property
    def _given(self) -> Chronology:
        series, found = self.study.series, self.reference.chronology(self.study.series)
        if not found.positions.size:
            raise TrendlabError(
                f"None of {self.reference.owner} turns falls between {series.label(0)} and "
                f"{series.label(-1)}. Use a longer span or other dates.",
                "empty-span",
            )
        first, last = found.span
        return Chronology(found.positions, found.kinds, (first - self.window, last + self.window))

    @cached_property
    def inverted(self) -> bool:
        """Whether the series rises in three downturns out of four, and falls outside them."""
        values, given = self.study.series.values, self._given
        moves, starts = np.diff(values[given.positions]), given.kinds[:-1]
        down, up = moves[starts == PEAK], moves[starts == TROUGH]
        return bool(down.size > 1 and (down > 0).mean() >= 0.75 and (up < 0).mean() > 0.5)

    @property
    def chronology(self) -> Chronology:
        return self._given.inverted if self.inverted else self._given

    def pairing(self, vintages: Vintages) -> Pairing:
        """Its kinds are the line's own."""
        allowed = Evaluation(self.study, self.study.series, {}).scoring.periods(
            self.study.series, self.window
        )
        return paired(turn_history(vintages, self.rule), self.chronology, self.window, allowed=allowed)

    @property
    def notes(self) -> list[Note]:
        """On what is being set against what."""
        study, nber, notes = self.study, self.reference.nber, []
        if nber:
            notes.append(Note("scope", f"Reference dates, for the United States: {NBER_CREDIT}."))
        unfiltered = all(isinstance(each, Unfiltered) for each in study.methods.values())
        what = "growth rate" if study[GROWTH] else "cycle" if study.question == "cycle" else ""
        if what:
            theirs = (
                "The NBER dates turns in the level of activity, and these are"
                if nber
                else "If the reference dates are recessions, they are turns in the level, and these are"
            )
            why = (
                "tends to turn before the level does"
                if study[GROWTH]
                else "peaks before a growing level and troughs after it"
            )
            text = (
                f"{theirs} turns of a {what}. A {what} {why}, and it also turns in slowdowns that are no "
                "recession, so leads and extra turns need be no fault"
            )
            text += "." if unfiltered else " of the filter."
            notes.append(
                Note(
                    "level-against-cycle",
                    text
                    + " For like with like, date the level: the trend filter 'none' with the rule 'bbq'.",
                )
            )
        notes += [note for each in study.methods.values() for note in hindsight_notes(study, each)][:1]
        if self.inverted:
            text = (
                f"This series rises in {self.reference.owner} downturns, so its troughs are set against "
                "their peaks."
            )
            notes.append(Note("inverted", text))
        return notes

    def finding(self, label: str, pairing: Pairing) -> str:
        total, extra = len(pairing.leads), len(pairing.extra.positions)
        if not total:
            return f"None of {self.reference.owner} turns falls where {label} could date one"
        text = f"{label} matched {pairing.matched} of {self.reference.owner} {counted(total, 'turn')}"
        text += f", {pairing.late} of them late" * bool(pairing.late)
        if pairing.matched:
            text += f", typically {timing_words(median(pairing.leads), self.study.series.unit)}"
        return f"{text}, with {counted(extra, 'extra turn') if extra else 'no extra turn'}"

    def account(self, label: str, pairing: Pairing) -> Note:
        series, lost = self.study.series, pairing.positions[np.isnan(pairing.leads)]
        missed = [series.label(at) for at in lost[:_MOST_LISTED]] + ["others"] * (len(lost) > _MOST_LISTED)
        parts = [f"{self.finding(label, pairing)}.", at_the_time(pairing, series.unit)]
        parts.append(late_and_withdrawn(pairing, series.unit))
        return Note("scope", " ".join(filter(None, [*parts, f"Missed: {listed(missed)}." * bool(missed)])))

    def columns(self, methods: Iterable[Method]) -> dict[str, list[float]]:
        """For a table with a row a filter."""
        rows = [self.pairing(every_vintage(self.study, each)).summary for each in methods]
        return {f"reference_{name}": [row[name] for row in rows] for name in rows[0]}

    def beside_turns(self, vintages: Vintages, turns: pd.DataFrame, index: pd.Index[Any]) -> pd.DataFrame:
        """A table of each vintage's turns, with the `reference` turn that each answers to, and its `lead`."""
        history, given = turn_history(vintages, self.rule), self.chronology
        rows, periods = history.matrix.nonzero()
        answers = np.full(len(periods), -1)
        for row in np.unique(rows).tolist():
            here = slice(*np.searchsorted(rows, [row, row + 1]))
            own = Chronology(periods[here], history.matrix[row, periods[here]], (0, 0))
            found = partners(own, given, self.window)
            answers[here][found[found >= 0]] = given.positions[found >= 0]
        dates = pd.Series(index[answers.clip(0)]).where(answers >= 0)
        return turns.assign(reference=dates, lead=np.where(answers >= 0, answers - periods, np.nan))


def phase_table(vintages: Vintages, rule: Rule, index: pd.Index[Any]) -> pd.DataFrame:
    found = phases(vintages, rule)
    return pd.DataFrame(
        {
            "start": index[[each.start for each in found]],
            "end": index[[each.end for each in found]],
            "phase": np.array(["fall" if each.falling else "rise" for each in found], str),
            "length": np.array([each.length for each in found], np.int64),
            "change": np.array([each.change for each in found]),
            "percent": np.array([each.percent for each in found]),
            "complete": np.array([each.complete for each in found], bool),
        }
    )
