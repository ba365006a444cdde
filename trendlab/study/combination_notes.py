"""What must be told of a total or a composite: how it is made, and the notes of its components."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from filters import pipeline
from filters.combination import NOUNS, QUORUM
from filters.errors import Note, TrendlabError
from filters.method import Method
from trendlab.reading.options import quoted
from trendlab.study.additivity import Additivity, combined_of, component_lines, kind_of, same_weights
from trendlab.study.analysis import Analysis

_MOST_NAMED = 4


def combination_notes(study: Analysis, data_notes: Callable[[Analysis], Iterable[Note]]) -> list[Note]:
    """`data_notes` gives those of one component."""
    assert study.combining is not None
    own = ((part.name, data_notes(member)) for part, member in study.combining.members)
    return [Note("scope", recipe(study)), *_spans(study), *once_each(own)]


def combination_method_notes(
    study: Analysis, method: Method, method_notes: Callable[[Analysis, Method], Iterable[Note]]
) -> list[Note]:
    """`method_notes` gives those of one component. What is still being worked out is not told yet."""
    assert study.combining is not None
    own, notes = [], []
    for part, member in study.combining.members:
        try:
            own.append(
                (part.name, method_notes(member, pipeline.ready(method, member.series, member.preparation)))
            )
        except TrendlabError:
            # The replay refuses it, or leaves it out as too short.
            continue
    try:
        if kind_of(study) == "sum":
            notes += Additivity(study, method).notes
        elif len(own) < len(study.combining.members):
            short = [each.name for each, line in component_lines(study, method) if np.isnan(line).all()]
            text = f"Left out, as too short or too flat for this filter: {quoted(short, _MOST_NAMED)}."
            notes += [Note("component-left-out", text)] * bool(short)
        if not method.slow and same_weights(study, method) is False:
            text = (
                "Each component gets weights of its own. Any gain, phase, weights or cut-off shown is "
                f"that of the filter fitted to the {NOUNS[kind_of(study)]}'s own figures: only a guide."
            )
            notes.append(Note("fitted-apart", text))
    except TrendlabError as error:
        notes += [error.note] * (error.code != "pending")
    return [*notes, *once_each(own)]


def recipe(study: Analysis) -> str:
    """How the combination is made, in whole sentences."""
    parts = study.dataset.combination
    assert parts is not None
    plain = all(each.weight == 1 for each in parts.parts)
    names = [each.name + f" (weight {each.weight:g})".replace("-", "−") * (not plain) for each in parts.parts]
    members = ", ".join(names[:12]) + f" and {len(names) - 12:,} more" * (len(names) > 12)
    if parts.kind == "sum":
        return f"Each estimate is the sum of those of the components: {members}."
    inverted = " A negative weight inverts a cycle." * any(each.weight < 0 for each in parts.parts)
    return (
        f"Each estimate is the weighted mean of the normalised cycles of {members}.{inverted} The figures "
        "shown with it are an index of the components' changes, each divided by its usual size."
    )


def _spans(study: Analysis) -> Iterator[Note]:
    series, combination = study.series, combined_of(study).combination
    components, span = combination.components, f"{series.label(0)} to {series.label(-1)}"
    ends = {each.name: each.offset + len(each.history.series) for each in components}
    further = [name for name, stop in ends.items() if stop > len(series)]
    beyond = f" Later figures of {quoted(further, _MOST_NAMED)} are not used yet." * bool(further)
    if combination.kind == "sum":
        assert study.combining is not None
        first = (
            part.dataset.series.between(study.settings.get("start")) for part, _ in study.combining.members
        )
        if further or len({each.dates[0] for each in first}) > 1:
            yield Note("scope", f"The total covers the dates that all components have, {span}.{beyond}")
        return
    if len({(each.offset, ends[each.name]) for each in components}) > 1:
        yield Note(
            "scope",
            "The components start or end at different dates, so the mean change of those present is chained. "
            f"They hold at least {QUORUM:.0%} of the weight from {span}.{beyond}",
        )
    if behind := [name for name, stop in ends.items() if stop < len(series)]:
        yield Note(
            "ragged-end",
            f"{series.label(-1)} has no figure for {quoted(behind, _MOST_NAMED)}. Past vintages had every "
            "figure up to their own date, so the newest estimate may be revised more than its range says.",
        )
    if plain := [
        each.name for each in components if each.preparation.log and each.history.series.values.min() <= 0
    ]:
        yield Note("scope", f"Not always positive, and so without logs: {quoted(plain, _MOST_NAMED)}.")


def once_each(own: Iterable[tuple[str, Iterable[Note]]]) -> Iterator[Note]:
    """Each kind of note once, in the words of the first series that has it."""
    kinds: dict[str, list[tuple[str, Note]]] = {}
    for name, notes in own:
        for note in notes:
            kinds.setdefault(note.code, []).append((name, note))
    for (name, note), *others in kinds.values():
        names: Sequence[str] = list(dict.fromkeys(each for each, _ in others if each != name))
        if names and all(each.text == note.text for _, each in others):
            yield replace(note, text=f"{quoted([name, *names], _MOST_NAMED)}: {note.text}")
            continue
        more = f" Likewise {quoted(names, _MOST_NAMED)}." if names else ""
        yield replace(note, text=f"{quoted([name])}: {note.text}{more}")
