"""The analysis of one series: its data, its filters and their replays. Every interface reads from here."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

from filters import pipeline
from filters.analysis.stored_replay import replay_bytes, stored_replay
from filters.core.vintages import Question, Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.prepare.preparation import Preparation
from filters.series import Floats, Series
from filters.spec import parse
from trendlab.data.dataset import Dataset
from trendlab.settings import data as chosen
from trendlab.settings.kinds import Setting
from trendlab.study.cache import Cache, Pending, content_key, memory_cache, needed
from trendlab.study.cards import Card, Run
from trendlab.study.combining import Combining
from trendlab.study.prepared import PreparedData, dataset_of
from trendlab.study.workspace import SLOTS, Workspace
from trendlab.text.words import told_apart

T = TypeVar("T")


class Analysis:
    """Everything is computed on first use. `prepared` and `series` raise if the data cannot be had."""

    #: The largest vintage matrix, in periods × vintages.
    most_cells = pipeline.MOST_CELLS

    def __init__(
        self,
        workspace: Workspace,
        cached: Cache | None = None,
        width: int = 1100,
        dataset: Dataset | None = None,
        slots: Sequence[int] = SLOTS,
    ) -> None:
        """`dataset` takes the place of the workspace's data, for a caller that has just read it."""
        self.workspace, self.cached, self.slots = workspace, cached or memory_cache(), slots
        #: The pixels that a full-width chart has.
        self.width = width
        self._dataset = dataset

    @property
    def settings(self) -> Mapping[str, str]:
        return self.workspace.settings

    def __getitem__(self, setting: Setting[T]) -> T:
        return setting.read(self.settings.get(setting.key))

    def changed(self, settings: Mapping[str, str]) -> Analysis:
        """The same data and results so far, with some settings changed."""
        workspace = self.workspace.model_copy(update={"settings": {**self.settings, **settings}})
        return Analysis(workspace, self.cached, self.width, self._dataset, self.slots)

    def beside(self, workspace: Workspace) -> Analysis:
        """Another study that shares this one's results, and leaves nothing pending."""
        return Analysis(workspace, lambda key, compute, _: needed(self.cached, key, compute), self.width)

    def of_part(self, dataset: Dataset, settings: dict[str, str]) -> Analysis:
        """The analysis of one component of a combination."""
        part = Analysis(Workspace.model_construct(settings=settings), self.cached, self.width, dataset)
        part.most_cells = self.most_cells
        return part

    @property
    def question(self) -> Question:
        return cast(Question, self[chosen.QUESTION])

    @cached_property
    def dataset(self) -> Dataset:
        """The whole series, before its span is cut."""
        return self._dataset or dataset_of(self.workspace)

    @cached_property
    def combining(self) -> Combining | None:
        """For a total or a composite: its components, each prepared on its own."""
        held = self._dataset or self.workspace.data
        parts = self.dataset.combination if held and held.combination else None
        return Combining.of(self, parts, self._own_preparation) if parts else None

    @cached_property
    def prepared(self) -> PreparedData:
        if self.combining:
            return self.combining.prepared
        return PreparedData.of(self.dataset, self.settings, self._shaping, self.cached, self.most_cells)

    @property
    def series(self) -> Series:
        return self.prepared.series

    @cached_property
    def preparation(self) -> Preparation:
        """What is left to do to `prepared`, which is adjusted and shaped once for all filters."""
        # It is `prepared` that refuses. The controls must still be drawn.
        with contextlib.suppress(TrendlabError):
            if self.combining:
                return self.combining.preparation
        return self._own_preparation

    @property
    def _own_preparation(self) -> Preparation:
        return Preparation(
            log=self[chosen.LOG],
            normalise=self[chosen.NORMALISE] and self.question == "cycle",
            outliers=self[chosen.OUTLIERS],
            shocks=self._shocks,
        )

    @property
    def whole_preparation(self) -> Preparation:
        """For data that has not been through `prepared`."""
        rest = self.preparation
        return replace(self._shaping, normalise=rest.normalise, outliers=rest.outliers, shocks=rest.shocks)

    @property
    def _shaping(self) -> Preparation:
        adjust, to = self[chosen.ADJUST], self[chosen.TO]
        given: dict[str, Any] = {"adjust": adjust if adjust == "each" else bool(adjust)}
        given |= {"to": to, "how": self[chosen.HOW]} if to else {}
        given |= {"growth": self[chosen.GROWTH] or None}
        given |= {"trading_days": self[chosen.TRADING_DAYS], "holidays": self[chosen.HOLIDAYS]}
        return Preparation(log=self[chosen.LOG], shocks=self._shocks, **given)

    @property
    def _shocks(self) -> tuple[str, ...]:
        return tuple(self[chosen.SHOCKS].replace(",", " ").replace(";", " ").split())

    @cached_property
    def filter_input(self) -> Series:
        """The latest vintage as the methods receive it."""
        return pipeline.filter_input(self.prepared.history, self.preparation)

    @property
    def units(self) -> str:
        """The units of the estimates."""
        units = self.prepared.dataset.units or "Value"
        if self.question == "trend":
            return units
        if self.preparation.normalise:
            return "Long-run trend = 100"
        return "Per cent from trend" if self.preparation.log else f"{units}, from trend"

    @property
    def units_remark(self) -> str:
        """A sentence for under a table, with a space before it; nothing where the units are not known."""
        return f" Units: {self.units}." * (self.units.partition(",")[0] != "Value")

    @property
    def truth(self) -> Floats | None:
        """A generated signal's true trend or cycle, if the estimates are in its units."""
        rescaled = self.question == "cycle" and (self.preparation.log or self.preparation.normalise)
        return None if rescaled else self.prepared.truth

    @property
    def columns(self) -> int:
        """How many small charts fit side by side."""
        return min(max(self.width // 290, 1), 3)

    @cached_property
    def asked(self) -> list[Card]:
        """The cards as the settings spell them, before any is checked against the data."""
        keys = ((slot, f"{self.question}{slot}") for slot in self.slots)
        return [self._asked(slot, key) for slot, key in keys if self.settings.get(key)]

    @cached_property
    def filters(self) -> list[Card]:
        """The cards with their methods made ready for the series, and nothing replayed."""
        return [self._ready(card) for card in self.asked]

    @cached_property
    def cards(self) -> list[Card]:
        """`filters`, replayed."""
        return [self._with_results(card) for card in self.filters]

    @cached_property
    def labels(self) -> dict[int, str]:
        """Each card's short name, by slot."""
        return told_apart({card.slot: card.label for card in self.filters})

    @cached_property
    def methods(self) -> dict[int, Method]:
        """By slot, the methods of the active cards that can take the series."""
        return {c.slot: c.method for c in self.filters if c.method and c.active and not c.problem}

    @cached_property
    def runs(self) -> list[Run]:
        """The visible filters that have results."""
        done = ((card, card.method, card.vintages) for card in self.cards)
        return [Run(c.slot, self.labels[c.slot], m, v) for c, m, v in done if m is not None and v is not None]

    def check_runs(self) -> None:
        """Refuses, with the first filter's reason, if no filter has results."""
        if not self.runs:
            problems = (card.problem for card in self.cards if card.problem)
            raise next(problems, TrendlabError("There is no filter to apply. Give one.", "no-filter"))

    def filter_index(self, runs: Iterable[Run]) -> pd.Index[str]:
        """The index of a table with a row a filter: each one's spec, as it was given."""
        return pd.Index(
            [self.settings[f"{self.question}{run.slot}"] for run in runs], dtype=str, name="filter"
        )

    def position(self, key: str, default: int) -> int:
        """The period that a date setting names, or `default` where it names none in the series."""
        try:
            position = self.series.position(self.settings.get(key, ""))
        except TrendlabError:
            return default
        return position if 0 <= position < len(self.series) else default

    def computed(
        self, parts: object, compute: Callable[[], bytes], slow: bool = False
    ) -> memoryview | Pending:
        """Cached work on this data and preparation; `parts` must name all else that it depends on."""
        key = content_key(self.prepared.key, self.preparation, parts)
        return self.cached(key, compute, "slow" if slow else "quick")

    @property
    def last(self) -> int | None:
        """How many vintages the user asked for, if they did."""
        asked = self[chosen.VINTAGES]
        return None if np.isnan(asked) else int(asked)

    def vintage_count(self, method: Method) -> int:
        return min(self.last or method.usual_vintages(self.series), self.most_cells // len(self.series))

    def replayed(self, method: Method, last: int = 0, hindsight: bool = False) -> Vintages | Pending:
        """A method's vintages. With `hindsight`, from today's figures even if releases are known."""
        series, preparation = self.series, self.preparation
        method = pipeline.ready(method, series, preparation)
        data = series if hindsight else self.prepared.data
        last = last or self.vintage_count(method)
        stored = self.computed(
            ("stored replay", method.spec, last, hindsight),
            lambda: replay_bytes(pipeline.replay(data, method, preparation, last)),
            slow=method.slow and last > 1,
        )
        if isinstance(stored, Pending):
            return stored
        return stored_replay(stored, series, method, preparation)

    def _asked(self, slot: int, key: str) -> Card:
        hidden, paused = (f"{key}-{state}" in self.settings for state in ("hidden", "paused"))
        card = Card(slot, key, self.settings[key], hidden, paused)
        try:
            method = parse(card.spec).answering(self.question)
        except TrendlabError as error:
            return replace(card, problem=error)
        return replace(card, method=method.on_logs() if self.preparation.log else method)

    def _ready(self, card: Card) -> Card:
        if (method := card.method) is None:
            return card
        try:
            card = replace(card, method=None)
            card = replace(card, method=method.with_defaults(self.series))
            if card.active:
                card = replace(card, method=pipeline.ready(method, self.series, self.preparation))
        except TrendlabError as error:
            return replace(card, problem=error)
        return card

    def _with_results(self, card: Card) -> Card:
        if card.method is None or card.problem or not card.active:
            return card
        try:
            result = self.replayed(card.method)
        except TrendlabError as error:
            return replace(card, problem=error)
        return (
            replace(card, pending=result) if isinstance(result, Pending) else replace(card, vintages=result)
        )


def finished(result: T | Pending, what: str = "This") -> T:
    """For a part of a view that has nothing to show until its work is done."""
    if isinstance(result, Pending):
        raise TrendlabError(f"{what} is still being worked out. Wait a moment.", "pending")
    return result
