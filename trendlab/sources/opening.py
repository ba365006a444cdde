"""Starts a study from whatever a person holds: a path, an example, a workspace or pandas data."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Protocol, runtime_checkable

import numpy as np

from filters.errors import TrendlabError
from filters.spec import check_keywords
from trendlab.data.dataset import Dataset
from trendlab.data.record import Record
from trendlab.data.stored import Origin, StoredSeries
from trendlab.data.stored_record import StoredRecord
from trendlab.panel import combining
from trendlab.panel.whole_file import FILL, WholeFile, identity
from trendlab.reading import FoundSeries, Reading, ReadOptions, read_file
from trendlab.reading.frames import Labeller, own_dates, read_pandas
from trendlab.reading.options import answered_by
from trendlab.reading.sources import EXAMPLE, content_of, read_source, reading_of
from trendlab.settings import per_series as own
from trendlab.settings.data import END, HOLIDAYS, SIGNAL, START, UPLOAD
from trendlab.settings.economics import AGAINST, AGAINST_READING, AGAINST_SERIES, REFERENCE
from trendlab.settings.scopes import unusable
from trendlab.sources.inputs import Inputs
from trendlab.study.analysis import Analysis
from trendlab.study.attachments import example_named, second_in
from trendlab.study.cutoffs import MATCH, matched_to
from trendlab.study.holiday_dates import is_file
from trendlab.study.keywords import KEYWORDS, settings_for
from trendlab.study.prepared import dataset_of
from trendlab.study.results import Results
from trendlab.study.second_series import of_the_second, second_settings
from trendlab.study.workspace import LINK_VERSION, OPENING, SLOTS, Workspace, is_workspace, upload_key

#: Keywords that say how the data is read. The rest are the study's settings.
READING = tuple(name for name in ("series", "fill", "releases", *ReadOptions.model_fields) if name != "start")


@runtime_checkable
class HoldsData(Protocol):
    """A study, which may be given wherever data is."""

    def _as_source(self, keywords: Mapping[str, Any]) -> DataSource: ...


@dataclass(frozen=True, eq=False)
class DataSource:
    """The series that some data holds, and the keywords that were given with it."""

    reading: Reading
    keywords: Mapping[str, Any]
    labeller: Labeller = own_dates
    #: The saved workspace, if that is what the data was.
    workspace: Workspace | None = None
    #: The example's name, if it was one.
    example: str = ""
    #: The file's name, if it was one.
    name: str = ""
    #: What the workspace holds, if that is a whole file.
    file: WholeFile | None = None
    #: The second series that the keywords name, unless it is an example.
    second: StoredSeries | None = None
    #: The settings of the study that the second series was given as, if it was one.
    second_own: Mapping[str, str] | None = None
    #: The files that all of this was read from.
    inputs: Inputs = field(default_factory=Inputs)

    @classmethod
    def of(
        cls, data: Any, keywords: Mapping[str, Any], load: Callable[[str], tuple[bytes, str]] = content_of
    ) -> DataSource:
        check_keywords(keywords, [*KEYWORDS, *READING, MATCH, *combining.COMBINING])
        kind, weights = map(keywords.get, combining.COMBINING)
        keywords = {name: value for name, value in keywords.items() if name not in combining.COMBINING}
        if kind is not None or weights is not None:
            opened = cls.of(data, keywords, load := cache(load))
            if combining.taken_for_releases(opened.reading, keywords, weights):
                opened = cls.of(data, {**keywords, "releases": False}, load)
            return opened._combined(kind, weights)
        if any(keywords.get(each.keyword) is not None for each in (AGAINST, AGAINST_SERIES, AGAINST_READING)):
            return cls._with_second(data, keywords, load)
        given = {name: value for name, value in keywords.items() if value is not None}
        given |= {each.key: each.written(given[each.key]) for each in (START, END) if each.key in given}
        opened = cls._read(data, given, load)
        holidays = given.get(HOLIDAYS.keyword)
        files = (each for each in (holidays if isinstance(holidays, list) else [holidays]) if is_file(each))
        return replace(opened, inputs=opened.inputs | Inputs.of(given.get(REFERENCE.keyword), *files))

    @classmethod
    def _read(
        cls, data: Any, given: Mapping[str, Any], load: Callable[[str], tuple[bytes, str]]
    ) -> DataSource:
        options = read_options(given)
        if isinstance(data, HoldsData):
            return data._as_source(given)
        if not isinstance(data, str | os.PathLike):
            reading, labeller = read_pandas(data, options)
            return cls(reading, given, labeller, inputs=Inputs.of(data))
        source = os.fspath(data)
        if source.startswith(EXAMPLE):
            return cls(read_source(source), given, example=source.removeprefix(EXAMPLE))
        content, name = load(source)
        if not is_workspace(content):
            return cls(read_file(content, name, options), given, name=name, inputs=Inputs.of(source))
        return cls.of_workspace(Workspace.from_file(content), given, source)

    @classmethod
    def _with_second(
        cls, data: Any, keywords: Mapping[str, Any], load: Callable[[str], tuple[bytes, str]]
    ) -> DataSource:
        """How to read the first's file is not said of another."""
        other, unnamed = keywords.get(AGAINST.keyword), {AGAINST.keyword: None, AGAINST_SERIES.keyword: None}
        unnamed[AGAINST_READING.keyword] = None
        first, path = cls.of(data, {**keywords, **unnamed}, load), isinstance(other, str | os.PathLike)
        if path and str(other).startswith(EXAMPLE):
            return replace(first, keywords={**first.keywords, AGAINST.keyword: example_named(str(other))})
        source, bare = first, isinstance(other, np.ndarray | list | tuple)
        words = keywords.get(AGAINST_READING.keyword)
        if words or (
            other is not None and not (path and isinstance(data, str | os.PathLike) and other == data)
        ):
            how = {key: keywords.get(key) for key in ("start", "frequency") if bare}
            with of_the_second(), answered_by(AGAINST_READING.key):
                how |= ReadOptions.from_words(str(words or "")).model_dump(exclude_none=True)
                source = cls.of(data if other is None else other, how)
        second = second_in(source.reading, {**keywords, **first.keywords}, source.name)
        inputs = first.inputs if source is first else first.inputs | source.inputs
        keywords = {**first.keywords, AGAINST.keyword: upload_key(second)}
        its_own = source.workspace.settings if source is not first and source.workspace else None
        return replace(first, keywords=keywords, second=second, second_own=its_own, inputs=inputs)

    @classmethod
    def of_workspace(
        cls, workspace: Workspace, keywords: Mapping[str, Any], path: str | os.PathLike[str] | None = None
    ) -> DataSource:
        """`path` is the workspace's file, if it has one."""
        inputs, workspace = Inputs.of_workspace(workspace, path), workspace.opened()
        on_screen = workspace.settings.get("view") != own.MANY and not keywords.get("series")
        if workspace.file and workspace.data and workspace.data.combination and on_screen:
            inputs, workspace = inputs.as_data(), workspace.model_copy(update={"file": None})
        if workspace.file is None:
            dataset = dataset_of(workspace)
            if dataset.combination:
                return cls(combining.as_reading(dataset), keywords, workspace=workspace, inputs=inputs)
            # As a table, the few releases that were kept would cut a batch's replays short.
            reading = reading_of(replace(dataset, releases=None) if dataset.kept else dataset)
            return cls(reading, keywords, workspace=workspace, inputs=inputs)
        file = WholeFile.restored(workspace)
        # Some of its series, saved over the whole, would lose the rest.
        inputs = inputs.as_data() if keywords.get("series") or keywords.get("frequency") else inputs
        reading = Reading(tuple(file.series), ReadOptions(), tuple(unusable(workspace.settings)))
        return cls(reading, keywords, workspace=workspace, file=file, inputs=inputs)

    def _combined(self, kind: object, weights: object) -> DataSource:
        """With one series made of these. A whole file's series keep the preparation that each has."""
        if not self.file:
            return self._holding(combining.combined(self.panel, kind, weights, self._as_read))
        file = self.whole([])
        dataset = combining.combined(
            self.panel, kind, weights, lambda found: file.dataset(found, whole=True), file.own_settings
        )
        assert self.workspace is not None
        shared = self.workspace.model_copy(update={"settings": own.shared(file.settings), "file": None})
        return replace(self, workspace=shared, file=None, inputs=self.inputs.as_data())._holding(dataset)

    def with_own(self, given: Mapping[str, Mapping[str, Any]]) -> DataSource | None:
        """With the keywords that a combination's components have for themselves; None for other data."""
        first = self.reading.series[0]
        if not isinstance(first, combining.CombinedSeries):
            return None
        return self._holding(combining.with_own(first.combined, given))

    def _holding(self, dataset: Dataset) -> DataSource:
        assert dataset.combination is not None
        keywords = {name: value for name, value in self.keywords.items() if name != "series"}
        keywords = {"question": "cycle"} | keywords if dataset.combination.kind == "composite" else keywords
        origin = (self.workspace and self.workspace.data and self.workspace.data.origin) or self.origin()
        workspace = self.workspace and self.workspace.holding(StoredSeries.of(dataset, origin))
        reading = combining.as_reading(dataset, self.reading.notes)
        return replace(self, reading=reading, keywords=keywords, workspace=workspace, example="")

    def _as_read(self, found: FoundSeries) -> Dataset:
        return found.dataset(bool(self.keywords.get("fill")), *map(self.keywords.get, ("start", "end")))

    def part(self, workspace: Workspace) -> DataSource:
        """The source for a workspace that holds one of these series."""
        new = self.of_workspace(workspace, {})
        return replace(new, labeller=self.labeller, inputs=new.inputs | self.inputs)

    def followed_by(self, workspace: Workspace, newer: DataSource) -> DataSource:
        """The source for the workspace that an update with `newer` gave."""
        new = self.of_workspace(workspace, {})
        return replace(new, labeller=newer.labeller, inputs=self.inputs | newer.inputs | new.inputs)

    @property
    def panel(self) -> list[FoundSeries]:
        """The series that the keywords match."""
        return self.reading.matching(self._wanted, self.keywords.get("frequency"))

    @property
    def several(self) -> bool:
        """Whether it is a whole file, from which nobody has tried to choose one series."""
        if self._wanted is not None:
            return False
        # One series at several frequencies calls for a choice.
        panel = self.panel
        kinds, names = {each.frequency for each in panel}, {each.aliases[:1] for each in panel}
        return self.file is not None or len(kinds) < len(panel) or len(names) > 1

    def pick(self) -> FoundSeries:
        """Of a whole file's workspace, unless one is named: the series that was open when it was saved."""
        if self.workspace and self._wanted is None and (member := self.workspace.settings.get(own.MEMBER)):
            for found in self.panel:
                if identity(found) == member:
                    return found
        return self.reading.pick(self._wanted, self.keywords.get("frequency"))

    def settings(self, specs: Sequence[str]) -> dict[str, str]:
        saved = self.workspace.settings if self.workspace else {"v": str(LINK_VERSION)}
        settings = settings_for(specs, self._given, self.file.settings if self.file else saved)
        if AGAINST.keyword in self._given:
            settings |= second_settings(settings, self._given, self.second_own)
        return settings

    def whole(self, specs: Sequence[str]) -> WholeFile:
        """Every series that the keywords match. What is given here overrules any series' own settings."""
        if MATCH in self.keywords:
            raise TrendlabError(
                "Filters are matched for one series at a time. Choose one, or give each filter the other's "
                "cut-off in its spec, such as hp:cutoff=henderson.",
                "bad-option",
            )
        settings, keys = self.settings(specs), [KEYWORDS[name].key for name in self._given]
        settings = own.overruled(settings, keys, settings["question"] if specs else "")
        # The words of a workspace of one series are for all of its one series.
        alone = self.workspace is not None and self.file is None
        settings = own.texts_of_file(settings, list(settings) if alone else keys)
        settings |= {FILL.key: "true"} if self.keywords.get("fill") else {}
        file = self.file or WholeFile((), origin=self.origin())
        if alone and (record := self._record(self.panel[0])):
            found = self.panel[0]
            file = replace(
                file, records={identity(found): StoredRecord.of(record, found.dates, found.values)}
            )
        return replace(file, series=self.panel, settings=settings, slots=_slots(specs))

    def origin(self, found: FoundSeries | None = None) -> Origin | None:
        """How to read the file, or one of its series, the same way again."""
        given = read_options(self.keywords).model_dump() | {"series": self._wanted}
        given |= {"series": found.name[:1000], "frequency": found.frequency} if found else {}
        given |= {key: self.keywords.get(key) or None for key in ("fill", "end")}
        arguments = {key: value for key, value in given.items() if value is not None}
        marks = (found or self.reading.series[0]).landmarks
        return Origin(file=self.name[:1000], arguments=arguments, landmarks=marks) if self.name else None

    def dataset(self, found: FoundSeries) -> Dataset:
        """The span is cut as it is read, so that a gap or a fault outside it is no bar."""
        span = self.keywords.get("start"), self.keywords.get("end")
        dataset = found.dataset(bool(self.keywords.get("fill")), *span)
        if (record := self._record(found)) and found.releases is None:
            dataset = dataset.with_record(record)
        return replace(dataset, notes=(*self.reading.notes, *dataset.notes))

    def study(self, specs: Sequence[str], found: FoundSeries | None = None) -> Analysis:
        """Filters that are given must all work. A saved one that does not becomes a note."""
        settings, slots = self.settings(specs), _slots(specs)
        if self.file:
            whole, found = self.whole(specs), found or self.pick()
            settings = whole.settings_of(found) | {
                key: settings[key] for key in ("title",) if key in self._given
            }
            dataset = _noted(whole.dataset(found), whole.settings)
            study = Analysis(Workspace.checked({"settings": settings}), dataset=dataset, slots=slots)
        elif self.workspace:
            workspace = Workspace.checked({**dict(self.workspace), "settings": settings})
            noted = _noted(dataset_of(workspace), settings) if any(unusable(settings)) else None
            study = Analysis(workspace, dataset=noted, slots=slots)
        else:
            given = None if self.example else self.dataset(found or self.pick())
            settings["series"] = self.example or UPLOAD
            study = Analysis(Workspace.checked({"settings": settings}), dataset=given, slots=slots)
        if second := self.second or (self.workspace and self.workspace.second):
            study.workspace = study.workspace.model_copy(update={"second": second})
        study.prepared  # noqa: B018 - a span or an adjustment that cannot be had is refused at once
        for card in study.filters if specs else ():
            if card.problem:
                raise card.problem if len(specs) == 1 else card.problem.led_by(f"{card.spec}:")
        return matched_to(study, self.keywords[MATCH]) if MATCH in self.keywords else study

    def held(self, specs: Sequence[str]) -> Analysis | WholeFile:
        """The study of its one series, or of them all. Without specs or a workspace, one usual filter."""
        if not specs and self.workspace is None:
            specs = [OPENING["cycle1" if self.keywords.get("question") == "cycle" else "trend1"]]
        return self.whole(specs) if self.several else self.study(specs)

    def without_data(self, specs: Sequence[str]) -> Analysis:
        """Only its settings may be read: they are for every series of a file."""
        return Analysis(Workspace.checked({"settings": self.settings(specs)}), slots=_slots(specs))

    def results(self, specs: Sequence[str], found: FoundSeries | None = None) -> Results:
        return Results(self.study(specs, found), self.labeller)

    def _record(self, found: FoundSeries) -> Record | None:
        """That of a series that has been updated."""
        if self.file:
            return self.file.seen(found) if identity(found) in self.file.records else None
        return dataset_of(self.workspace).record if self.workspace else None

    @property
    def _given(self) -> dict[str, Any]:
        return {name: value for name, value in self.keywords.items() if name not in (*READING, MATCH)}

    @property
    def _wanted(self) -> str | None:
        name = self.keywords.get("series")
        return None if name is None else str(name)


def workspace_at(path: str | os.PathLike[str]) -> Workspace:
    return Workspace.from_file(content_of(os.fspath(path))[0])


def read_options(keywords: Mapping[str, Any]) -> ReadOptions:
    given = {name: keywords.get(name) for name in ReadOptions.model_fields}
    return ReadOptions.build(given | {"vintages": keywords.get("releases", keywords.get("vintages"))})


def _noted(dataset: Dataset, settings: Mapping[str, str]) -> Dataset:
    """With a note for each setting of a workspace that will be passed over."""
    return replace(dataset, notes=(*unusable(settings), *dataset.notes))


def _slots(specs: Sequence[str]) -> range:
    """A table may hold more filters than a chart has colours."""
    return range(1, max(len(specs), len(SLOTS)) + 1)


def saved(study: Analysis, origin: Origin | None = None) -> Workspace:
    """The workspace with its data inside, an example's too, so that it opens whole in any later release."""
    workspace, name = study.workspace, study.settings.get("series", "")
    if len(study.slots) > len(SLOTS):
        raise TrendlabError(f"A workspace holds {len(SLOTS)} filters at most. Leave some out.", "too-large")
    if workspace.data is not None or name == SIGNAL:
        return workspace
    data = StoredSeries.of(study.dataset, origin)
    settings = {**workspace.settings, "series": upload_key(data)} if name == UPLOAD else workspace.settings
    return workspace.model_copy(update={"data": data, "settings": settings})
