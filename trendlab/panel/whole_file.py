"""A study of every series of a file, each with its own settings where it has any."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from filters.errors import TrendlabError
from filters.method import Method
from filters.spec import check_keywords
from trendlab.data.dataset import Dataset
from trendlab.data.record import Record, Release
from trendlab.data.stored import Origin
from trendlab.data.stored_file import StoredFile, StoredMember
from trendlab.data.stored_record import StoredRecord, damaged, days
from trendlab.panel.loop import each_series
from trendlab.reading import FoundSeries
from trendlab.settings import per_series as own
from trendlab.settings.data import END, QUESTION, START, UPLOAD
from trendlab.settings.kinds import Switch
from trendlab.study.analysis import Analysis
from trendlab.study.cache import Cache
from trendlab.study.keywords import KEYWORDS, settings_for
from trendlab.study.workspace import SLOTS, Workspace

T = TypeVar("T")
FILL = Switch("many-read-fill", "Fill gaps", False, "Bridge each series' gaps with straight lines.")


@dataclass(frozen=True, eq=False)
class WholeFile:
    series: Sequence[FoundSeries]
    #: Shared and own alike; see `trendlab.settings.per_series`.
    settings: Mapping[str, str] = field(default_factory=dict)
    #: By identity, for the series that have been updated.
    records: Mapping[str, StoredRecord] = field(default_factory=dict)
    origin: Origin | None = None
    slots: Sequence[int] = SLOTS
    #: The workspace that it came from, whose other series are saved with it again.
    beside: Workspace | None = None
    #: Results for all the series, kept under all that they depend on. A changed copy shares them.
    kept: dict[object, Any] = field(default_factory=dict)

    @classmethod
    def restored(cls, workspace: Workspace) -> WholeFile:
        stored = workspace.file
        assert stored is not None
        calendars, series, records = list(map(days, stored.dates)), [], {}
        if not all((dates[1:] > dates[:-1]).all() for dates in calendars):
            raise damaged()
        for each in stored.series:
            if each.dates >= len(calendars) or len(calendars[each.dates]) != len(each.values):
                raise damaged()
            days([*each.filled, *each.dashes, *each.faults])
            found = FoundSeries(
                *(each.name, each.label, each.code, each.units, each.frequency),
                *(calendars[each.dates], np.array(each.values, np.float64)),
                faults=each.faults,
                source=each.source,
                filled=tuple(each.filled),
                stated=each.calendar,
                dashes=tuple(each.dashes),
            )
            if each.record and (each.record.own or each.record.previous is not None):
                records[identity(found)] = each.record
            elif each.record:
                found = replace(
                    found, releases=each.record.record(found.dates, found.values).table(found.dates)
                )
            series.append(found)
        return cls(
            series,
            own.left(workspace.settings),
            records,
            stored.origin,
            beside=workspace.model_copy(update={"file": None}),
        )

    @property
    def title(self) -> str:
        """The user's, or else the file's name; blank for a table that was never a file."""
        return self.settings.get(f"{own.OF_FILE}title") or (self.origin.file if self.origin else "")

    @property
    def fill(self) -> bool:
        return FILL.read(self.settings.get(FILL.key))

    def own_settings(self, found: FoundSeries) -> Mapping[str, str]:
        """What it has for itself. A blank counts only where it lifts a shared setting."""
        given = self._owners.get(identity(found), {})
        return {key: value for key, value in given.items() if value or key in self._shared}

    def settings_of(self, found: FoundSeries) -> dict[str, str]:
        return own.overlaid(self._shared, self.own_settings(found)) | {"series": UPLOAD}

    def seen(self, found: FoundSeries) -> Record:
        """Its record, or the one that an update would start from."""
        if stored := self.records.get(identity(found)):
            return stored.record(found.dates, found.values)
        if found.releases is not None:
            return Record.of_table(found.releases)
        return Record((Release.of(found.dates, found.values, found.filled),))

    def dataset(self, found: FoundSeries, whole: bool = False) -> Dataset:
        """Cut to its span, so that a gap outside that is no bar; with `whole`, only where it has to be."""
        settings = self.settings_of(found)
        span = [each.read(settings.get(each.key)) or None for each in (START, END)]
        try:
            dataset = found.dataset(self.fill, *[] if whole else span)
        except TrendlabError:
            dataset = found.dataset(self.fill, *span)
        return dataset.with_record(self.seen(found)) if identity(found) in self.records else dataset

    def study(self, found: FoundSeries, cached: Cache | None = None, width: int = 1100) -> Analysis:
        """One series' study, or a refusal if its data or its first filter cannot be used."""
        workspace = Workspace.model_construct(settings=self.settings_of(found))
        study = Analysis(workspace, cached, width, self.dataset(found), self.slots)
        first_method(study)
        return study

    def each(self, compute: Callable[[Analysis], T]) -> Iterator[tuple[FoundSeries, T | TrendlabError]]:
        """Each series with its result, or with the refusal that stopped it and no other."""
        return each_series(self.series, lambda found: compute(self.study(found)))

    def with_own(self, found: FoundSeries, specs: Sequence[str], keywords: Mapping[str, Any]) -> WholeFile:
        """With filters or preparation that one series has for itself."""
        check_keywords(keywords, [name for name, each in KEYWORDS.items() if own.can_own(each.key)])
        question = {QUESTION.keyword: QUESTION.read(self.settings.get(QUESTION.key))}
        wanted = settings_for(specs, {**keywords, **question}, self.settings_of(found))
        return replace(self, settings=own.with_own(self.settings, identity(found), wanted))

    def stored(self) -> StoredFile:
        calendars: dict[bytes, tuple[int, list[str]]] = {}
        members = []
        for found in self.series:
            if (key := found.dates.tobytes()) not in calendars:
                calendars[key] = len(calendars), found.dates.astype(str).tolist()
            record = self.records.get(identity(found))
            if record is None and found.releases is not None:
                record = StoredRecord.of(self.seen(found), found.dates, found.values)
            texts = {
                name: getattr(found, name)[:1000] for name in ("name", "label", "code", "units", "source")
            }
            finite = np.isfinite(found.values)
            member = StoredMember(
                **texts,
                frequency=found.frequency,
                calendar=found.stated,
                dates=calendars[key][0],
                # JSON has no infinity, and a value this large is refused in the same words.
                values=np.where(finite, found.values, 1e300).tolist(),
                filled=list(found.filled),
                dashes=list(found.dashes),
                faults=found.faults,
                record=record,
            )
            members.append(member)
        return StoredFile(
            dates=[dates for _, dates in calendars.values()], series=members, origin=self.origin
        )

    def saved(self) -> Workspace:
        settings = {key: value for key, value in self.settings.items() if (key, value) != ("series", UPLOAD)}
        parts = {"settings": {"view": "many", **settings}, "file": self.stored()}
        return Workspace.checked(dict(self.beside or {}) | parts)

    @cached_property
    def _shared(self) -> dict[str, str]:
        return own.shared(self.settings)

    @cached_property
    def _owners(self) -> dict[str, dict[str, str]]:
        return own.owners(self.settings)


def identity(found: FoundSeries) -> str:
    return own.identity(found.frequency, found.name[:1000])


def first_method(study: Analysis) -> Method:
    """That of the first filter on show. If it cannot be used, no other may stand in for it."""
    study.prepared  # noqa: B018 - a fault of the data is told as that, and not as the filter's
    card = next((card for card in study.filters if card.active), None)
    if card is None or card.problem or card.method is None:
        raise (card and card.problem) or TrendlabError("There is no filter to apply. Give one.", "no-filter")
    return card.method
