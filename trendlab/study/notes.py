"""What the user should know before reading a study's results. Every face reports these."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from pydantic import TypeAdapter

from filters.core.new_base import base_changes
from filters.errors import Note, Remedy, TrendlabError
from filters.method import Method
from filters.prepare.seasonal import seasonality
from filters.prepare.shocks import parse_shock
from filters.series import Series
from trendlab.data.dataset import Dataset
from trendlab.settings import data as chosen
from trendlab.settings.per_series import MEMBER
from trendlab.study.analysis import Analysis
from trendlab.study.cache import Pending, content_key, needed
from trendlab.study.calendar_notice import (
    adjusting,
    calendar_effects,
    calendar_record,
    left_in,
    needless_adjustment,
)
from trendlab.study.cards import Run
from trendlab.study.combination_notes import combination_method_notes, combination_notes
from trendlab.study.shaping import shaping_notes
from trendlab.study.shock_notice import SHOCK_NAMES, ends_in_shock, unmarked_shock
from trendlab.text.words import listed, percent

#: Codes of notes that only record what was done. The rest are cautions, which each face makes prominent.
QUIET = {
    "adjusted-each",
    "as-read",
    "calendar",
    "dates-moved",
    "filled",
    "growth",
    "joined",
    "lowered",
    "forecast-model",
    "method-choice",
    "no-holidays",
    "published",
    "rebased",
    "scope",
    "shock",
    "successive-directions",
    "working-days",
}
# These speak of how the series ends, so they say nothing of an earlier date.
_OF_THE_END = {"unmarked-shock", "ends-in-shock", "calendar-effects"}
_MOST_LISTED = 10
_NOTES = TypeAdapter(list[Note])


def notes_of(study: Analysis) -> list[Note]:
    """On the reading, the data and each filter. Nothing is replayed for them."""
    found = [*study.dataset.notes, *data_notes(study)]
    for card in study.filters:
        if card.active and card.problem:
            found.append(card.problem.led_by(f"{study.labels[card.slot]}:").note)
        elif card.active and card.method:
            label = study.labels[card.slot]
            found += [Note(n.code, f"{label}: {n.text}", n.remedy) for n in method_notes(study, card.method)]
    return found


def cautions_of(study: Analysis, run: Run | None, past: bool = False) -> list[Note]:
    """What must be read with one filter's results wherever they go. `past` is for those of an earlier date.

    How seasons were taken out is among them, since it says what the adjustment leaves in.
    """
    found = [*study.dataset.notes, *data_notes(study)]
    if run:
        found += [replace(note, text=f"{run.label}: {note.text}") for note in method_notes(study, run.method)]
    idle = (QUIET - {"adjusted-each"}) | (_OF_THE_END if past else set())
    return [note for note in dict.fromkeys(found) if note.code not in idle]


def reading_notes(dataset: Dataset) -> list[Note]:
    """For data that is only read."""
    return [*dataset.notes, *_filled(dataset.series), *_published(dataset)]


def data_notes(study: Analysis) -> list[Note]:
    if study.dataset.combination:
        return combination_notes(study, data_notes)
    return [*_filled(study.prepared.source), *(note for check in _CHECKS for note in check(study))]


def method_notes(study: Analysis, method: Method) -> list[Note]:
    """What a method chose, fitted or swapped for this series."""
    if study.dataset.combination:
        return combination_method_notes(study, method, method_notes)
    try:
        stored = study.computed(
            ("notes", method.spec), lambda: _NOTES.dump_json(method.notes(study.filter_input))
        )
    except TrendlabError as error:
        return [error.note]
    return [] if isinstance(stored, Pending) else _NOTES.validate_json(bytes(stored))


def _seasons(study: Analysis) -> Iterator[Note]:
    prepared, test = study.prepared, seasonality(study.series)
    # A generated wave may last a year or a half without being a season.
    left = left_in(study.series, test.seasonal and prepared.dataset.truth is None, study.methods.values())
    if prepared.adjustment_note:
        code = "adjusted-each" if prepared.shaping.adjust == "each" else "adjusted"
        yield Note(code, prepared.adjustment_note, Remedy("Undo", chosen.ADJUST.key, ""))
    elif left == "seasons":
        remedy = Remedy("Adjust it", chosen.ADJUST.key, "each") if test.adjustable else None
        weekdays = not prepared.shaping.calendar and chosen.TRADING_DAYS.key in adjusting(study)
        yield Note("seasonal", test.verdict + " It needs adjusting for working days too." * weekdays, remedy)
        return
    yield from calendar_effects(study, left)


def _published(dataset: Dataset) -> Iterator[Note]:
    if dataset.releases is not None and dataset.record and dataset.kept:
        releases = dataset.record.replayed
        first, last = (dataset.series.calendar.label(each.dates[-1]) for each in (releases[0], releases[-1]))
        yield Note(
            "published",
            f"Replays use the {len(releases):,} releases that are kept, which end from {first} to {last}. "
            "Earlier vintages are the first of them, cut short.",
        )
    elif dataset.releases is not None:
        names = dataset.releases.columns
        yield Note(
            "published", f"The source holds published vintages, from release {names[0]} to {names[-1]}."
        )


def _releases(study: Analysis) -> Iterator[Note]:
    prepared, history, key = study.prepared, study.prepared.history, chosen.PUBLISHED.key
    if not prepared.released:
        return
    yield from _published(prepared.dataset)
    if prepared.source.dates[0] > prepared.dataset.series.between(study[chosen.START]).dates[0]:
        start = prepared.source.label(0)
        yield Note("published", f"Some releases start only in {start}, so replays leave out earlier data.")
    if study[chosen.PUBLISHED] == "rebased":
        yield Note("rebased", "Past releases are rescaled to the latest.", Remedy("Undo", key, ""))
    elif study.question == "cycle" and study.preparation.log:
        # A cycle in per cent is the same on any base.
        return
    elif not (prepared.shaping.growth or prepared.dataset.kept) and history.rows[history.known].min() > 0:
        stored = needed(
            study.cached, content_key("base changes", prepared.key), lambda: base_changes(history).tobytes()
        )
        gap = float(np.abs(1 / np.frombuffer(stored) - 1).max())
        text = (
            f"Past releases lie up to {percent(gap)} from the latest, even for old dates. If the base year "
            "changed, that is being counted as revision."
        )
        if gap:
            yield Note("new-base", text, Remedy("Rescale them", key, "rebased"))


def _filled(series: Series) -> Iterator[Note]:
    places = np.flatnonzero(np.isin(series.dates, np.array(series.filled, dtype="datetime64[D]")))
    if places.size:
        more = f" and {len(places) - _MOST_LISTED:,} more" * (len(places) > _MOST_LISTED)
        yield Note(
            "filled", f"Filled by interpolation: {', '.join(map(series.label, places[:_MOST_LISTED]))}{more}."
        )


def _shaping(study: Analysis) -> Iterator[Note]:
    prepared = study.prepared
    yield from shaping_notes(prepared.shaping, prepared.source, prepared.series)
    if study[chosen.HOW] != chosen.HOW.default and not study[chosen.TO]:
        text = f"The {study[chosen.HOW]} is taken only for a lower frequency, and none is chosen."
        yield Note("idle-how", text, Remedy("Drop it", chosen.HOW.key, ""))


def _shocks(study: Analysis) -> Iterator[Note]:
    series, marked = study.series, []
    try:
        shocks = [(shock, shock.periods(series)) for shock in map(parse_shock, study.preparation.shocks)]
    except TrendlabError:
        # Each filter reports it as its problem.
        return
    for shock, periods in shocks:
        if not periods:
            span = f"{series.label(0)} to {series.label(-1)}"
            yield Note(
                "idle-shock", f"The shock {shock} lies outside the series ({span}), so it does nothing."
            )
            continue
        when = " to ".join(dict.fromkeys(series.label(at) for at in (periods[0], periods[-1])))
        kind = "outliers" if shock.kind == "outlier" and len(periods) > 1 else SHOCK_NAMES[shock.kind]
        marked.append(f"{when} as {kind}")
    if marked:
        text = f"Marked as known shocks, which the filters do not smooth: {listed(marked)}."
        yield Note("shock", text)


def _member(study: Analysis) -> Iterator[Note]:
    if MEMBER in study.settings:
        yield Note("scope", "One of Many series: the filters and preparation set here are for it alone.")


_CHECKS: list[Callable[[Analysis], Iterator[Note]]] = [
    _member,
    _releases,
    _seasons,
    needless_adjustment,
    calendar_record,
    unmarked_shock,
    ends_in_shock,
    _shaping,
    _shocks,
]
