"""Totals and composite indicators: each vintage is built from the components' own vintages."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Literal, TypeAlias

import numpy as np

from filters.core.history import History
from filters.core.progress import tracked
from filters.core.vintages import Vintages
from filters.errors import Remedy, TrendlabError
from filters.method import Method
from filters.prepare.preparation import Preparation
from filters.series import ADJECTIVES, Floats, Ints, Series

Kind: TypeAlias = Literal["sum", "composite"]
#: `pipeline.replay`, which hands a combination over to this module.
Replay: TypeAlias = Callable[[History, Method, Preparation, int], Vintages]
#: A composite has no value where the components that are present hold less of the weight than this.
QUORUM = 0.6
#: The code of the refusal to give what would hold only for the total or the index filtered directly.
NOT_DIRECT = "combined"
NOUNS = {"sum": "total", "composite": "composite"}
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Component:
    name: str
    weight: float
    history: History
    #: What is left to do to `history`.
    preparation: Preparation
    #: The period of the combination at which it starts; negative if that is earlier.
    offset: int = 0


def laid_out(kind: Kind, components: Sequence[Component], whole: float) -> tuple[Series, list[Component]]:
    """The combination's dates, as a series of zeros, and the components placed on them.

    A total has the dates that all share. A composite has the last run of dates over which those present hold
    the quorum of the `whole` weight.
    """
    series = [each.history.series for each in components]
    for each, own in zip(components, series, strict=True):
        if own.frequency != series[0].frequency:
            raise mixed_frequencies((components[0].name, series[0].frequency), (each.name, own.frequency))
    dates = np.unique(np.concatenate([each.dates for each in series]))
    spans = [np.searchsorted(dates, each.dates[[0, -1]]).tolist() for each in series]
    held = np.zeros(len(dates) + 1)
    for each, own, (first, last) in zip(components, series, spans, strict=True):
        if last - first + 1 != len(own):
            raise TrendlabError(
                f"The {own.unit}s of '{each.name[:60]}' do not fall on the same dates as the others'. "
                "Combine series that have one calendar.",
                "wrong-frequency",
            )
        held[first + 1 : last + 1] += abs(each.weight) if kind == "composite" else 1
    enough = held >= (QUORUM * whole * (1 - _ROUNDING) if kind == "composite" else len(components))
    if not enough.any():
        raise _nothing_shared(kind, components)
    stop = int(np.flatnonzero(enough)[-1]) + 1
    start = int(np.flatnonzero(~enough[:stop])[-1])
    placed = [replace(each, offset=first - start) for each, (first, _) in zip(components, spans, strict=True)]
    return Series(np.zeros(stop - start), dates[start:stop], series[0].calendar), placed


def mixed_frequencies(one: tuple[str, str], other: tuple[str, str]) -> TrendlabError:
    """The refusal for two series, each given by its name and its frequency."""
    words = {str(key): text for key, text in ADJECTIVES.items()}
    first, second = (f"'{name[:60]}' is {words[frequency]}" for name, frequency in (one, other))
    return TrendlabError(
        f"Series of mixed frequencies cannot be combined: {first} and {second}. Choose series of one "
        "frequency.",
        "wrong-frequency",
    )


def _nothing_shared(kind: Kind, components: Sequence[Component]) -> TrendlabError:
    early = min(components, key=lambda each: each.history.series.dates[-1].item())
    late = max(components, key=lambda each: each.history.series.dates[0].item())
    which = "The series have" if kind == "sum" else f"Series that hold {QUORUM:.0%} of the weight have"
    return TrendlabError(
        f"{which} no dates in common to combine: '{early.name[:60]}' ends in "
        f"{early.history.series.label(-1)}, and '{late.name[:60]}' starts in {late.history.series.label(0)}. "
        "Leave one out, or widen the span.",
        "empty-span",
    )


def combined_data(
    kind: Kind, dated: Series, components: Sequence[Component], whole: float, cells: int
) -> History:
    """The figures that stand for the combination on charts, as known at each vintage.

    They are the weighted total; or, for a composite, an index that starts at 100 and moves by the weighted
    mean of the components' changes, each divided by its own mean absolute change so far.
    """
    size = len(dated)
    histories = [each.history.explicit() for each in components]
    revised = [
        own.shortest + each.offset
        for each, own in zip(components, histories, strict=True)
        if own.revised is not None and own.shortest > 1
    ]
    apart = any(own.revised is not None for own in histories)
    shortest = min(max(1, size - cells // size + 1, *revised), size) if apart else size
    ends = np.arange(shortest - 1, size)

    def lines() -> Iterator[tuple[float, Floats]]:
        for each, own in zip(components, histories, strict=True):
            count = len(own.series)
            rows = own.series.values[None] if own.revised is None else own.revised
            last = (ends - each.offset).clip(max=count - 1)
            rows = rows[(last - (count - len(rows))).clip(0)]
            rows = np.where(np.arange(count) <= last[:, None], rows, np.nan)
            rows = rows if kind == "sum" else _standardised(rows, each.preparation.log)
            yield each.weight, _on_periods(rows, each.offset, size)

    rows = _total(lines()) if kind == "sum" else _chained(lines(), whole)
    rows = rows if kind == "sum" else 100 + rows - np.nan_to_num(rows[:, :1])
    rows = np.nan_to_num(rows)
    return History(dated, shortest).with_rows(rows) if apart else History(dated.with_values(rows[-1]))


def _standardised(rows: Floats, log: bool) -> Floats:
    """Each row's changes added up, each in units of the mean absolute change up to its own date."""

    def scaled(levels: Floats) -> Floats:
        changes = np.diff(levels, axis=1)
        usual = np.abs(changes).cumsum(axis=1) / np.arange(1, levels.shape[1])
        return np.asarray(changes / np.where(usual > 0, usual, np.inf))

    steps = scaled(rows)
    if log:
        positive = np.logical_and.accumulate(rows > 0, axis=1)
        steps = np.where(positive[:, 1:], scaled(np.log(np.where(positive, rows, 1))), steps)
    return np.hstack([0 * rows[:, :1], steps.cumsum(axis=1)])


def _on_periods(rows: Floats, offset: int, size: int) -> Floats:
    """A component's columns by the combination's periods."""
    if not offset and rows.shape[1] == size:
        return rows
    laid = np.full((len(rows), size), np.nan)
    first, stop = max(offset, 0), min(offset + rows.shape[1], size)
    if first < stop:
        laid[:, first:stop] = rows[:, first - offset : stop - offset]
    return laid


def _total(lines: Iterable[tuple[float, Floats]]) -> Floats:
    return np.asarray(sum(weight * rows for weight, rows in lines))


def _chained(lines: Iterable[tuple[float, Floats]], whole: float) -> Floats:
    """The mean of lines round zero, weighted by size and mirrored by sign, a row a vintage.

    Where a line starts or ends, the mean moves by the mean change of those present on both sides. The level
    is that of the plain mean where the most weight is first present.
    """
    sums: Floats = np.empty((0, 0))
    held: Floats = np.empty((0, 0))
    joins: list[tuple[Ints, Ints, Floats, Floats]] = []
    for weight, rows in lines:
        if not sums.size:
            sums, held = np.zeros((2, *rows.shape))
        present = ~np.isnan(rows)
        np.add(sums, weight * rows, out=sums, where=present)
        np.add(held, abs(weight), out=held, where=present)
        at, before = np.nonzero(present[:, 1:] != present[:, :-1])
        early, late = rows[at, before], rows[at, before + 1]
        jump = np.where(np.isnan(early), late, -early)
        joins.append((at, before, weight * jump, abs(weight) * np.isnan(late)))
    quorum = QUORUM * whole * (1 - _ROUNDING)
    mean = sums / np.where(held >= quorum, held, np.nan)
    at, before, jumps, left = (np.concatenate(each) for each in zip(*joins, strict=True))
    cells: Ints = at * sums.shape[1] + before
    places = np.unique(cells)
    which = np.searchsorted(places, cells)
    at, before = np.divmod(places, sums.shape[1])
    inside = np.isfinite(mean[at, before] + mean[at, before + 1])
    if not inside.any():
        return mean
    both = held[at, before] - np.bincount(which, left)
    moved = sums[at, before + 1] - sums[at, before] - np.bincount(which, jumps)
    breaks = np.zeros_like(mean)
    gap = moved / np.where(both > _ROUNDING * whole, both, np.inf) - (mean[at, before + 1] - mean[at, before])
    breaks[at[inside], before[inside] + 1] = gap[inside]
    breaks.cumsum(axis=1, out=breaks)
    fullest = (held >= held.max(axis=1, keepdims=True) * (1 - _ROUNDING)).argmax(axis=1)
    return np.asarray(mean + breaks - breaks[np.arange(len(mean)), fullest][:, None])


@dataclass(frozen=True, eq=False, repr=False)
class Combination:
    kind: Kind
    components: Sequence[Component]
    #: The sum of the sizes of all weights, also those of components that have no data in the span.
    whole: float
    #: From `combined_data`.
    data: History
    #: A hash of all that the estimates depend on.
    key: str
    #: The largest matrix of a component, in periods × vintages.
    cells: int
    _additive: dict[tuple[str, int, int], bool] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"Combination({self.key})"

    def lines(
        self, method: Method, size: int, count: int, replay: Replay, hindsight: bool = False
    ) -> Iterator[tuple[Component, Floats | TrendlabError]]:
        """Each component's estimates in the last `count` vintages of `size` periods; a cycle's round zero.

        A component of a composite that is still too short gives the reason instead.
        """
        ends = np.arange(size - count, size)
        for each in tracked(self.components):
            try:
                yield each, self._line(each, method, ends, replay, hindsight)
            except TrendlabError as error:
                named = error.led_by(f"'{each.name[:60]}':")
                if self.kind == "sum" or error.code not in ("too-short", "unusable-series"):
                    raise named from None
                yield each, named

    def rows(self, method: Method, size: int, count: int, replay: Replay, hindsight: bool = False) -> Floats:
        """The last `count` vintages of the first `size` periods, as far back as there are any."""
        count = min(count, max(self.cells // max(len(each.history.series) for each in self.components), 1))
        absent: list[TrendlabError] = []

        def present() -> Iterator[tuple[float, Floats]]:
            for each, found in self.lines(method, size, count, replay, hindsight):
                if isinstance(found, TrendlabError):
                    absent.append(found)
                yield (
                    each.weight,
                    np.full((count, size), np.nan) if isinstance(found, TrendlabError) else found,
                )

        rows = _total(present()) if self.kind == "sum" else 100 + _chained(present(), self.whole)
        known = np.isfinite(rows)
        if not known[-1].any():
            few = f"Too few of the components have estimates for the same dates under {method.full_label}."
            raise absent[0].led_by(few) if absent else TrendlabError(f"{few} Widen the span.", "too-short")
        newest = np.arange(size - count, size) - int(known[-1, ::-1].argmax())
        unusable = np.flatnonzero((newest < 0) | ~known[np.arange(count), newest.clip(0)])
        return rows[int(unusable.max(initial=-1)) + 1 :]

    def _line(self, each: Component, method: Method, ends: Ints, replay: Replay, hindsight: bool) -> Floats:
        history = History(each.history.series) if hindsight else each.history
        lengths = (ends - each.offset + 1).clip(max=len(history.series))
        size, least = int(lengths[-1]), max(int(lengths[0]), history.shortest)
        if size < history.shortest:
            raise TrendlabError("It has no figures yet. Widen the span.", "too-short")
        laid = np.full((len(ends), int(ends[-1]) + 1), np.nan)
        for stop, preparation in self._stretches(history.until(size), each.preparation):
            if stop < least:
                continue
            try:
                own = replay(history.until(stop), method, preparation, stop - least + 1)
            except TrendlabError as error:
                if stop == size or error.code not in ("too-short", "unusable-series"):
                    raise
            else:
                taken = (lengths > own.first_end) & (lengths <= stop)
                rows = own.rows[lengths[taken] - 1 - own.first_end] - own.centre
                laid[taken] = _on_periods(rows, each.offset, laid.shape[1])
            least = stop + 1
        return laid

    def _stretches(self, history: History, preparation: Preparation) -> list[tuple[int, Preparation]]:
        """Up to which length each preparation holds. In a composite, logs last while all is positive."""
        size = len(history.series)
        if self.kind == "sum" or not preparation.log:
            return [(size, preparation)]
        if history.revised is None:
            lengths = np.flatnonzero(history.series.values <= 0) + 1
        else:
            lengths = history.lengths[((history.revised <= 0) & history.known).any(axis=1)]
        plain = [(size, replace(preparation, log=False))] if lengths.size else []
        return [(int(lengths.min(initial=size + 1)) - 1, preparation), *plain]


@dataclass(frozen=True)
class Combined(Preparation):
    """The preparation of a combination's data. With it, a replay is built from those of the components."""

    combination: Combination = field(kw_only=True)

    @property
    def direct(self) -> Preparation:
        """For filtering the combination's own figures instead."""
        return Preparation(**{each.name: getattr(self, each.name) for each in fields(Preparation)})

    @property
    def steps(self) -> dict[str, object]:
        return self.direct.steps

    def replayed(self, history: History, method: Method, replay: Replay) -> Floats:
        """The estimates in the vintages of `history`, which is the combination's data or a start of it."""
        own, values = self.combination.data, history.series.values
        size = len(values)
        latest = np.array_equal(values, own.series.values[:size])
        then = own.shortest <= size <= len(own.series) and np.array_equal(
            values, own.vintage(size - own.shortest).values
        )
        if latest or then:
            hindsight = latest and own.revised is not None and history.revised is None
            return self.combination.rows(method, size, len(history), replay, hindsight)
        known = int(np.clip(size - 1, own.shortest, len(own.series)))
        direct = self.as_direct(
            method, known, 1, replay, "A supposed figure cannot be put through the filter"
        )
        return replay(history, method, direct, len(history)).rows

    def adds_up(self, method: Method, size: int, count: int, replay: Replay) -> bool:
        """Whether the direct estimates are the same in the last `count` vintages of `size` periods."""
        parts = self.combination
        if parts.kind != "sum":
            return False
        if (key := (method.spec, size, count)) not in parts._additive:
            direct = replay(parts.data.until(size), method, self.direct, count).rows
            indirect = parts.rows(method, size, len(direct), replay)
            parts._additive[key] = agree(direct[-len(indirect) :], indirect, parts.data.series.values)
        return parts._additive[key]

    def as_direct(self, method: Method, size: int, count: int, replay: Replay, refusal: str) -> Preparation:
        """`direct`, for work that needs one series and one filter; or a refusal led by `refusal`."""
        if self.adds_up(method, size, count, replay):
            return self.direct
        if self.combination.kind == "composite":
            why = "a composite depends on the future of every component, and on how they move together"
            way = "Read the likely range, which rests on the composite's own revisions"
        else:
            why = f"this total depends on each component's future, as their {method.question}s do not add up"
            way = "Read the likely range, or use a fixed linear filter without logs"
        raise TrendlabError(f"{refusal}: {why}. {way}.", NOT_DIRECT, Remedy(way))


def agree(direct: Floats, indirect: Floats, figures: Floats) -> bool:
    """Whether two lines are the same but for rounding error in a total of these `figures`."""
    return bool(np.allclose(direct, indirect, 0, _ROUNDING * float(np.abs(figures).max()), equal_nan=True))
