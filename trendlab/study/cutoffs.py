"""Like with like: the cut-offs of a study's filters, and the specs at which they share one."""

from __future__ import annotations

import math
from contextlib import suppress

import pandas as pd
from pydantic import TypeAdapter

from filters import pipeline
from filters.algorithms.half_gain import Cutoff
from filters.analysis.response.cutoffs import cutoff_of, furthest_apart, matched
from filters.errors import Note, Remedy, TrendlabError
from filters.method import Method
from filters.series import MOST_OBSERVATIONS
from filters.spec import parse
from trendlab.study.analysis import Analysis
from trendlab.study.cache import Pending
from trendlab.study.cards import Card
from trendlab.text.words import amount, listed

#: The keyword and flag that match a study's filters as it opens.
MATCH = "match"
# A length can only be whole, so a short average misses by as much as this.
_ALIKE = 1.12
_STORED: TypeAdapter[Cutoff | None] = TypeAdapter(Cutoff | None)


def cutoff_in(study: Analysis, method: Method) -> Cutoff | None:
    """For a method that is ready for the study's series."""
    with suppress(TrendlabError):
        stored = study.computed(
            ("cutoff", method.spec), lambda: _STORED.dump_json(cutoff_of(method, study.filter_input))
        )
        return None if isinstance(stored, Pending) else _STORED.validate_json(bytes(stored))
    return None


def cutoffs(study: Analysis) -> dict[int, Cutoff | None]:
    """By slot, for the filters in use."""
    return {slot: cutoff_in(study, method) for slot, method in study.methods.items()}


def spoken(study: Analysis, cutoff: Cutoff) -> str:
    """ "8.06 months", or "12 to 120 months" for a band."""
    limits = (amount(each) for each in (cutoff.shortest, cutoff.period) if each)
    return " to ".join(each.rstrip("0").rstrip(".") if "." in each else each for each in limits) + (
        f" {study.series.unit}s"
    )


def can_lead(study: Analysis, slot: int) -> bool:
    """Whether matching the others to this filter would move any of them by much."""
    found = cutoffs(study)
    wanted = found.get(slot)
    return wanted is not None and any(
        study.methods[other].dial and not _alike(each, wanted) for other, each in found.items()
    )


def matching(study: Analysis, wanted: Cutoff, leader: int = 0) -> dict[str, str]:
    """The settings that give each filter in use, but the one in slot `leader`, this cut-off."""
    changes = {}
    for card in study.filters:
        if (
            card.slot in study.methods
            and card.slot != leader
            and cutoff_in(study, study.methods[card.slot]) != wanted
        ):
            given = parse(card.spec)
            found = matched(given.answering(study.question), wanted, study.filter_input)
            # The question was set only for the search.
            found = found.model_copy(update=given.model_dump(include={"output"}))
            if found != given:
                changes[card.key] = found.spec
    return changes


def matched_to(study: Analysis, target: object) -> Analysis:
    """`target` is a spec, or a cut-off in periods."""
    try:
        period = float(str(target))
    except ValueError:
        method = parse(str(target)).answering(study.question)
        method = pipeline.ready(method, study.series, study.preparation)
        leader = next((slot for slot, each in study.methods.items() if each == method), 0)
        return study.changed(matching(study, needed_cutoff(study, method), leader))
    if not 2 < period <= MOST_OBSERVATIONS:
        raise TrendlabError(
            f"A cut-off is over 2 periods and at most {MOST_OBSERVATIONS:,}, not {period:g}. "
            "Give one, or the spec of the filter to match.",
            "bad-option",
        )
    return study.changed(matching(study, Cutoff(period)))


def needed_cutoff(study: Analysis, method: Method) -> Cutoff:
    if (found := cutoff_of(method, study.filter_input)) is None:
        raise TrendlabError(
            f"{method.full_label} has no cut-off to match. Choose a linear filter that smooths.", "no-cutoff"
        )
    return found


def left_unlike(study: Analysis, wanted: Cutoff) -> str:
    """A sentence on the filters that do not have this cut-off; empty if all do."""
    labels = [study.labels[slot] for slot, each in cutoffs(study).items() if not _alike(each, wanted)]
    return f"{listed(labels)} cannot be set to it." if labels else ""


def leader_for(study: Analysis) -> Card | None:
    """The first filter to which others can be matched."""
    return next((card for card in study.filters if can_lead(study, card.slot)), None)


def unlike_notes(study: Analysis) -> list[Note]:
    """The warning for a ranking of filters that keep different cycles, if it is due."""
    found = cutoffs(study)
    if (pair := furthest_apart(found)) is None:
        return []
    one, other = (
        f"{study.labels[slot]} at {spoken(study, Cutoff(each.period))}"
        for slot in pair
        if (each := found[slot])
    )
    text = (
        f"These filters cut off far apart: {one} and {other}. "
        "So the ranks tell which cycles each keeps more than which method is better."
    )
    leader = leader_for(study)
    remedy = (
        Remedy(f"Match the others to {study.labels[leader.slot]}", MATCH, leader.spec) if leader else None
    )
    return [Note("unlike-cutoffs", text, remedy)]


def cutoff_table(study: Analysis) -> pd.DataFrame:
    """A row a filter, by its spec: `cutoff`, and `shortest` for a band-pass filter."""
    found = cutoffs(study)
    rows = [(each.period, each.shortest or math.nan) if each else (math.nan,) * 2 for each in found.values()]
    specs = pd.Index([card.spec for card in study.filters if card.slot in found], name="filter")
    return pd.DataFrame(rows, specs, ["cutoff", "shortest"])


def _alike(one: Cutoff | None, other: Cutoff) -> bool:
    if one is None:
        return False
    pairs = ((one.period, other.period), (one.shortest, other.shortest))
    return all(max(a / b, b / a) <= _ALIKE for a, b in pairs if a and b)
