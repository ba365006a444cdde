"""One request's view of a workspace: its data, its filter cards and their results."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar, cast

import numpy as np
from flask import Flask

from app.runtime.cache import Store, content_key
from app.runtime.environment import Settings
from app.runtime.files import HeldFile
from app.runtime.jobs import ImmediateJobs, Jobs, Pending
from app.ui.controls import Control
from filters import pipeline
from filters.core.vintages import Question, Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.methods import registry
from filters.prepare.preparation import Preparation
from filters.series import Floats, Series
from filters.spec import parse
from trendlab.engine.subject import Subject
from trendlab.engine.workspace import SLOTS, Workspace
from trendlab.figures.style import Run
from trendlab.settings import data as chosen
from trendlab.text.words import told_apart

T = TypeVar("T")
#: The dashboard's largest vintage matrix, in periods × vintages: 48 MB.
MOST_CELLS = 6_000_000


@dataclass(frozen=True, eq=False)
class Card:
    """A filter card. Once it is visible and not paused, it has a problem, a pending job or vintages."""

    slot: int
    #: Its setting, such as "trend2".
    key: str
    spec: str
    hidden: bool = False
    paused: bool = False
    #: With its defaults filled in; None if the spec cannot be read.
    method: Method | None = None
    problem: str = ""
    pending: Pending | None = None
    vintages: Vintages | None = None

    @property
    def kind(self) -> type[Method] | None:
        return registry().get(self.spec.split(":")[0].strip())

    @property
    def label(self) -> str:
        if self.method:
            return self.method.full_label
        return self.kind.title if self.kind else self.spec.split(":")[0][:30]

    def worded(self, error: TrendlabError) -> str:
        """A refused parameter goes by the name on its control, not the one in a spec."""
        name, found, rest = str(error).partition(" must be ")
        titles = {item.name: item.title for item in self.kind.parameters()} if self.kind else {}
        return titles.get(name, name) + found + rest


class Study:
    """Everything is computed on first use. `subject` and `series` raise if the data cannot be had."""

    def __init__(self, workspace: Workspace, jobs: Jobs, width: int = 1100) -> None:
        self.workspace, self.jobs = workspace, jobs
        #: The pixels that a full-width chart has.
        self.width = width
        #: The background jobs that this request is waiting for.
        self.waiting: list[str] = []
        #: The file of many series, if the browser holds one.
        self.held: HeldFile | None = None

    @classmethod
    def alone(cls, workspace: Workspace, width: int = 1100) -> Study:
        """Without a server: nothing is left pending."""
        return cls(workspace, ImmediateJobs(Store(Flask(__name__), Settings())), width)

    @property
    def settings(self) -> Mapping[str, str]:
        return self.workspace.settings

    def __getitem__(self, control: Control[T]) -> T:
        return control.read(self.settings.get(control.key))

    @property
    def question(self) -> Question:
        return cast(Question, self[chosen.QUESTION])

    @cached_property
    def subject(self) -> Subject:
        return Subject.of(self.workspace, self.jobs)

    @property
    def series(self) -> Series:
        return self.subject.series

    @cached_property
    def preparation(self) -> Preparation:
        """Seasonal adjustment is not part of it: `subject` has done that once for all filters."""
        return Preparation(
            log=self[chosen.LOG],
            normalise=self[chosen.NORMALISE] and self.question == "cycle",
            outliers=self[chosen.OUTLIERS],
            shocks=tuple(self[chosen.SHOCKS].replace(",", " ").replace(";", " ").split()),
        )

    @cached_property
    def filter_input(self) -> Series:
        """The latest vintage as the methods receive it."""
        return pipeline.filter_input(self.series, self.preparation)

    @property
    def units(self) -> str:
        """The units of the estimates."""
        units = self.subject.dataset.units or "Value"
        if self.question == "trend":
            return units
        if self.preparation.normalise:
            return "Long-run trend = 100"
        return "Per cent from trend" if self.preparation.log else f"{units}, from trend"

    @property
    def truth(self) -> Floats | None:
        """A generated signal's true trend or cycle, if the estimates are in its units."""
        rescaled = self.question == "cycle" and (self.preparation.log or self.preparation.normalise)
        return None if rescaled else self.subject.truth

    @property
    def columns(self) -> int:
        """How many small charts fit side by side."""
        return min(max(self.width // 330, 1), 3)

    @cached_property
    def cards(self) -> list[Card]:
        keys = ((slot, f"{self.question}{slot}") for slot in SLOTS)
        return [self._card(slot, key) for slot, key in keys if self.settings.get(key)]

    @cached_property
    def labels(self) -> dict[int, str]:
        """Each card's short name, by slot."""
        return told_apart({card.slot: card.label for card in self.cards})

    @cached_property
    def runs(self) -> list[Run]:
        """The visible filters that have results."""
        done = ((card, card.method, card.vintages) for card in self.cards)
        return [Run(c.slot, self.labels[c.slot], m, v) for c, m, v in done if m is not None and v is not None]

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
        return self.awaited(content_key(self.subject.key, self.preparation, parts), compute, slow)

    def awaited(self, key: str, compute: Callable[[], bytes], slow: bool = False) -> memoryview | Pending:
        """`Jobs.soon`, and the browser draws the view again when a pending result is ready."""
        result = self.jobs.soon(key, compute, slow)
        if isinstance(result, Pending):
            self.waiting.append(key)
        return result

    def vintage_count(self, method: Method) -> int:
        asked = self[chosen.VINTAGES]
        count = method.usual_vintages(self.series) if np.isnan(asked) else int(asked)
        return min(count, MOST_CELLS // len(self.series))

    def replayed(self, method: Method, last: int = 0, hindsight: bool = False) -> Vintages | Pending:
        """A method's vintages. With `hindsight`, from today's figures even if releases are known."""
        series, preparation = self.series, self.preparation
        method = pipeline.ready(method, series, preparation)
        data = series if hindsight else self.subject.data
        last = last or self.vintage_count(method)
        stored = self.computed(
            ("replay", method.spec, last, hindsight),
            lambda: pipeline.replay(data, method, preparation, last).rows.tobytes(),
            slow=method.slow and last > 1,
        )
        if isinstance(stored, Pending):
            return stored
        rows = np.frombuffer(stored, np.float64).reshape(-1, len(series))
        return pipeline.vintages_of(rows, series, method, preparation)

    def _card(self, slot: int, key: str) -> Card:
        hidden, paused = (f"{key}-{state}" in self.settings for state in ("hidden", "paused"))
        card = Card(slot, key, self.settings[key], hidden, paused)
        try:
            method = parse(card.spec).answering(self.question)
            method = method.on_logs() if self.preparation.log else method
            card = replace(card, method=method.with_defaults(self.series))
            if hidden or paused:
                return card
            result = self.replayed(method)
        except TrendlabError as error:
            return replace(card, problem=card.worded(error))
        return (
            replace(card, pending=result) if isinstance(result, Pending) else replace(card, vintages=result)
        )
