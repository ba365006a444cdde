"""A study's filters: as they were asked for, and with their results."""

from __future__ import annotations

from dataclasses import dataclass

from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.methods import registry
from trendlab.study.cache import Pending


@dataclass(frozen=True, eq=False)
class Card:
    """A filter. Once replayed, an active one has a problem, a pending job or vintages."""

    slot: int
    #: Its setting, such as "trend2".
    key: str
    spec: str
    hidden: bool = False
    paused: bool = False
    #: With its defaults filled in; None if the spec cannot be read.
    method: Method | None = None
    problem: TrendlabError | None = None
    pending: Pending | None = None
    vintages: Vintages | None = None

    @property
    def active(self) -> bool:
        return not (self.hidden or self.paused)

    @property
    def kind(self) -> type[Method] | None:
        return registry().get(self.spec.split(":")[0].strip().lower())

    @property
    def label(self) -> str:
        if self.method:
            return self.method.full_label
        return self.kind.title if self.kind else self.spec.split(":")[0][:30]


@dataclass(frozen=True, eq=False)
class Run:
    """A filter with its results. The slot, 1 to 8, gives it its colour and marker in every view."""

    slot: int
    label: str
    method: Method
    vintages: Vintages
