"""From the series of a file and their weights to one combined series."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, cast, get_args

import pandas as pd

from filters.combination import Kind, mixed_frequencies
from filters.errors import Note, Remedy, TrendlabError
from filters.spec import check_keywords
from trendlab.data.combination import combined_dataset
from trendlab.data.dataset import Dataset, Part, Parts
from trendlab.panel.loop import about
from trendlab.reading import FoundSeries, Reading, ReadOptions
from trendlab.reading.options import quoted
from trendlab.reading.sources import reading_of
from trendlab.settings import per_series as own
from trendlab.study.combining import preparation_in
from trendlab.study.keywords import KEYWORDS, settings_for

#: The keywords that make one series of several.
COMBINING = ("combine", "weights")
MOST_PARTS = 1000
_LARGEST_WEIGHT = 1e12


@dataclass(frozen=True, eq=False)
class CombinedSeries(FoundSeries):
    """A combination where a file's series is expected. Its span is cut by the study's settings."""

    combined: Dataset = field(kw_only=True)

    def dataset(self, fill: bool = False, start: str | None = None, end: str | None = None) -> Dataset:
        return self.combined


def as_reading(dataset: Dataset, notes: Sequence[Note] = ()) -> Reading:
    """A combination in the form of a file that holds only it."""
    plain = reading_of(dataset)
    given = {each.name: getattr(plain.series[0], each.name) for each in fields(FoundSeries)}
    return replace(plain, series=(CombinedSeries(**given, combined=dataset),), notes=tuple(notes))


def taken_for_releases(reading: Reading, keywords: Mapping[str, Any], weights: object) -> bool:
    """Whether series that end at different dates, and are to be combined, were read as releases of one."""
    if any(keywords.get(name) is not None for name in ("releases", "vintages")):
        return False
    guessed = any(note.remedy and note.remedy.setting in ("releases", "vintages") for note in reading.notes)
    alone = len(reading.series) == 1 and reading.series[0].releases is not None
    return alone and (guessed or weights is not None)


def combined(
    series: Sequence[FoundSeries],
    kind: object,
    weights: object,
    dataset_of: Callable[[FoundSeries], Dataset],
    settings_of: Callable[[FoundSeries], Mapping[str, str]] = lambda found: {},
) -> Dataset:
    """Without `weights` all count alike; with them, only the series named are used.

    A combination that is given again keeps its components, and whichever of the two is not given.
    """
    if len(series) == 1 and isinstance(series[0], CombinedSeries):
        return _again(series[0].combined, kind, weights)
    kind, chosen = _kind(kind), _chosen(series, weights)
    first = chosen[0][0]
    if other := next((each for each, _ in chosen if each.frequency != first.frequency), None):
        raise mixed_frequencies((first.name, first.frequency), (other.name, other.frequency))
    parts, filtered = [], []
    for found, weight in chosen:
        try:
            dataset = dataset_of(found)
        except TrendlabError as error:
            if error.code != "empty-span":
                raise about(found, error) from None
            # Its weight still counts towards the quorum of a composite.
            dataset = found.dataset(fill=True)
        settings = settings_of(found)
        filtered += [found.name] * ("filters" in own.kinds(settings))
        parts.append(Part(found.name, weight, replace(dataset, notes=()), preparation_in(settings)))
    text = f"Every component goes through the study's filters, though {quoted(filtered, 4)} had its own."
    return combined_dataset(Parts(kind, tuple(parts)), [Note("as-read", text)] * bool(filtered))


def with_own(dataset: Dataset, given: Mapping[str, Mapping[str, Any]]) -> Dataset:
    """With the preparation that some components have for themselves, as keywords by name."""
    assert dataset.combination is not None
    parts = _by_series(dataset.combination)
    for name, keywords in given.items():
        if "filters" in keywords:
            raise TrendlabError(
                "Every component of a combination goes through the same filter. Give a component only its "
                "own preparation.",
                "bad-option",
            )
        check_keywords(keywords, [name for name, each in KEYWORDS.items() if own.is_of_series(each.key)])
        found = _named(list(parts), name)
        parts[found] = replace(parts[found], settings=settings_for([], keywords, parts[found].settings))
    return replace(dataset, combination=replace(dataset.combination, parts=tuple(parts.values())))


def _again(dataset: Dataset, kind: object, weights: object) -> Dataset:
    assert dataset.combination is not None
    old, parts = dataset.combination, _by_series(dataset.combination)
    if weights is not None:
        parts = {found: replace(parts[found], weight=new) for found, new in _chosen(list(parts), weights)}
    return combined_dataset(Parts(_kind(kind or old.kind), tuple(parts.values())), dataset.notes)


def _by_series(parts: Parts) -> dict[FoundSeries, Part]:
    return {reading_of(each.dataset, each.name).series[0]: each for each in parts.parts}


def _kind(kind: object) -> Kind:
    if isinstance(kind, str) and kind in get_args(Kind):
        return cast(Kind, kind)
    wrong = "Weights need a way to combine." if kind is None else f"'{str(kind)[:40]}' is no way to combine."
    advice = "Choose sum or composite"
    raise TrendlabError(f"{wrong} {advice}.", "bad-option", Remedy(advice, "combine", None, get_args(Kind)))


def _chosen(series: Sequence[FoundSeries], weights: object) -> list[tuple[FoundSeries, float]]:
    """A series with a weight of zero is left out."""
    if weights is None:
        if len(series) < 2:
            raise TrendlabError("There is only one series to combine. Give several.", "bad-option")
        chosen = dict.fromkeys(series, 1.0)
    elif isinstance(weights, Mapping | pd.Series):
        chosen = {}
        for name, weight in weights.items():
            if (found := _named(series, name)) in chosen:
                raise TrendlabError(f"{quoted([found.name])} is given two weights. Keep one.", "bad-option")
            chosen[found] = weight_of(found.name, weight)
    else:
        raise TrendlabError("The weights must be a dict of names and numbers. Give one.", "bad-option")
    used = [(found, weight) for found, weight in chosen.items() if weight]
    if not used:
        raise TrendlabError("No series has a weight other than zero. Give some.", "bad-option")
    if len(used) > MOST_PARTS:
        raise TrendlabError(f"At most {MOST_PARTS:,} series can be combined. Leave some out.", "too-large")
    return used


def _named(series: Sequence[FoundSeries], name: object) -> FoundSeries:
    """By its whole name, label or code: part of a name could pick the wrong series unseen."""
    text = ", ".join(map(str, name)) if isinstance(name, tuple) else str(name)
    known_as = (
        {each: [each.name] for each in series},
        {each: [each.label, each.code, *each.aliases] for each in series},
    )
    for same in (str, str.casefold):
        for names in known_as:
            found = [each for each in series if text and same(text) in map(same, names[each])]
            if len(found) == 1:
                return found[0]
            if found:
                raise TrendlabError(
                    f"{quoted([text])} names {len(found)} series. Give a full name, or choose a frequency.",
                    "bad-option",
                )
    try:
        near = Reading(tuple(series), ReadOptions()).matching(text)
    except TrendlabError:
        near = list(series)
    raise TrendlabError(
        f"There is no series called {quoted([text])} to combine. "
        f"Choose from {quoted([each.name for each in near], 8)}.",
        "bad-option",
    )


def typed_weights(texts: Sequence[str] | None) -> dict[str, str] | None:
    """From flags such as "Food=0.4" or "Food=0.4,Energy=0.6". A name may hold commas and equals signs."""
    weights: dict[str, str] = {}
    for text in texts or ():
        for item in re.sub(r"(=\s*[-−+]?[\d.]+)\s*,(?=.*=)", "\\1\0", text).split("\0"):
            name, equals, weight = (each.strip() for each in item.rpartition("="))
            if not equals:
                raise TrendlabError(f"'{item[:40]}' has no weight. Write NAME=WEIGHT.", "bad-option")
            if name in weights:
                raise TrendlabError(f"{quoted([name])} is given two weights. Keep one.", "bad-option")
            weights[name] = weight
    return weights or None


def weight_of(name: str, given: Any) -> float:
    try:
        weight = float(given.replace("−", "-") if isinstance(given, str) else given)
    except (TypeError, ValueError, OverflowError):
        weight = math.nan
    if not (weight == 0 or 1 / _LARGEST_WEIGHT <= abs(weight) <= _LARGEST_WEIGHT):
        raise TrendlabError(
            f"The weight of {quoted([name])} must be an ordinary number, not '{str(given)[:40]}'. "
            "Give one such as 1, 0.25 or -1.",
            "bad-option",
        )
    return weight
