"""The dataset of a total or a composite indicator, from those of its components."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from filters.combination import Component, Kind, combined_data, laid_out
from filters.core.history import History
from filters.errors import Note
from filters.pipeline import MOST_CELLS, PLAIN
from filters.series import Series
from trendlab.data.dataset import Dataset, Part, Parts
from trendlab.text.words import listed

INDEX_UNITS = "Index of the components' standardised changes"
_LONGEST_NAMES = 50


def combined_dataset(parts: Parts, notes: Sequence[Note] = ()) -> Dataset:
    """Refuses components of mixed frequencies, or without dates in common."""
    datasets = [each.dataset for each in parts.parts]
    series = figures_of(parts.kind, [(each, each.dataset.series) for each in parts.parts], parts.whole)
    units = _common(each.units for each in datasets) if parts.kind == "sum" else INDEX_UNITS
    source = "; ".join(dict.fromkeys(filter(None, (each.source for each in datasets))))
    return Dataset(replace(series, name=_title(parts)), units, source, notes=tuple(notes), combination=parts)


def figures_of(kind: Kind, series: Sequence[tuple[Part, Series]], whole: float) -> Series:
    """The total or the index of these figures as they are."""
    plain = (
        Component(part.name, part.weight, History(replace(own, filled=())), PLAIN) for part, own in series
    )
    return combined_data(kind, *laid_out(kind, list(plain), whole), whole, MOST_CELLS).series


def with_each(dataset: Dataset, change: Callable[[Part], Dataset | None]) -> Dataset | None:
    """The same combination of other data; None if some component has none."""
    assert dataset.combination is not None
    parts = dataset.combination
    changed = [replace(each, dataset=new) for each in parts.parts if (new := change(each))]
    if len(changed) < len(parts.parts):
        return None
    return combined_dataset(replace(parts, parts=tuple(changed)), dataset.notes)


def _common(texts: Iterable[str]) -> str:
    first, *others = set(texts)
    return "" if others else first


def _title(parts: Parts) -> str:
    names = listed([each.name for each in parts.parts])
    names = names if len(names) <= _LONGEST_NAMES else f"{len(parts.parts):,} series"
    if parts.kind == "composite":
        return f"Composite of {names}"
    return f"{'Total' if all(each.weight == 1 for each in parts.parts) else 'Weighted total'} of {names}"
