"""Uploaded files on the server: cached by their hash, and asked for again when the cache has lost them."""

from __future__ import annotations

import base64
import binascii
import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from pydantic import BaseModel, Field

from app.runtime.cache import Store
from filters.errors import TrendlabError
from trendlab.data.stored import Origin
from trendlab.data.stored_record import StoredRecord, damaged
from trendlab.panel.whole_file import WholeFile
from trendlab.reading import FoundSeries, Reading, ReadOptions, read_file
from trendlab.reading.excerpt import Excerpt
from trendlab.sources.opening import DataSource
from trendlab.study.cache import content_key
from trendlab.study.workspace import Workspace

#: The rows and columns of a sheet that are shown at once.
_EXCERPT = 200, 40


class FileNeededError(Exception):
    """The browser must send the file's content again."""


class Kept(BaseModel):
    """What a whole file has beside its series."""

    records: dict[str, StoredRecord] = {}
    origin: Origin | None = None


class SentFile(BaseModel):
    """A file that the browser holds. Once it knows `key` it leaves `content` out."""

    name: str = Field(max_length=1000)
    content: str | None = None
    key: str = Field("", pattern=r"^([0-9a-f]{64})?$")
    #: The user's corrections, by the names of `ReadOptions`.
    options: dict[str, str] = {}
    #: Whether it is a whole file as a workspace holds it, with the releases that it has seen.
    workspace: bool = False

    def stored(self, store: Store) -> SentFile:
        """With its content moved to the cache."""
        if self.content is None:
            return self
        try:
            content = base64.b64decode(self.content, validate=True)
        except (binascii.Error, ValueError):
            raise TrendlabError(
                "The file was damaged on its way. Choose it again.", "unreadable-file"
            ) from None
        key = hashlib.sha256(content).hexdigest()
        store.set(content_key("file", key), content)
        return self.model_copy(update={"content": None, "key": key})

    def read_bytes(self, store: Store) -> bytes:
        content = store.get(content_key("file", self.key))
        if content is None:
            raise FileNeededError
        return content

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions.build({name: self.options.get(name, "") for name in ReadOptions.model_fields})

    def reading(self, store: Store) -> Reading:
        key = content_key("reading", self.key, self.name, self.workspace, self.read_options.model_dump_json())
        if (cached := store.get(key)) is not None:
            return Reading.from_bytes(cached)
        if self.workspace:
            reading = Reading(tuple(self._whole(store).series), ReadOptions())
        else:
            reading = read_file(self.read_bytes(store), self.name, self.read_options)
        store.set(key, reading.to_bytes())
        return reading

    def excerpt(self, store: Store, corner: str) -> dict[str, Any] | None:
        """The cells to point at from `corner` on, as JSON; None if the file has none that can be shown."""
        given = {name: self.options.get(name, "") for name in ("sheet", "encoding", "separator")}
        key = content_key("excerpt", self.key, sorted(given.items()), corner)
        if (cached := store.get(key)) is None:
            try:
                cells = Excerpt.of(self.read_bytes(store), ReadOptions.build(given), corner, *_EXCERPT)
            except TrendlabError:
                # Last month's sheet may be gone, or the corner mistyped.
                plain = self.model_copy(update={"options": {**given, "sheet": ""}})
                return (
                    self.excerpt(store, "")
                    if corner
                    else plain.excerpt(store, "")
                    if given["sheet"]
                    else None
                )
            store.set(key, cached := json.dumps(asdict(cells)).encode())
        return dict(json.loads(cached))

    def kept(self, store: Store) -> Kept:
        if not self.workspace:
            options = self.read_options
            marks = self.reading(store).series[0].landmarks if options.points else {}
            return Kept(
                origin=Origin(
                    file=self.name, arguments=options.model_dump(exclude_none=True), landmarks=marks
                )
            )
        if (cached := store.get(content_key("kept", self.key))) is not None:
            return Kept.model_validate_json(cached)
        whole = self._whole(store)
        kept = Kept(records=dict(whole.records), origin=whole.origin)
        store.set(content_key("kept", self.key), kept.model_dump_json().encode())
        return kept

    def _whole(self, store: Store) -> WholeFile:
        workspace = Workspace.from_file(self.read_bytes(store))
        if workspace.file is None:
            raise damaged()
        return WholeFile.restored(workspace)

    def read_as(self, keywords: Mapping[str, object]) -> SentFile:
        """With these corrections beneath the user's own."""
        texts = {
            name: str(value).lower() if isinstance(value, bool) else str(value)
            for name, value in keywords.items()
        }
        return self.model_copy(update={"options": texts | self.options})

    def opened(self, store: Store) -> DataSource:
        """As the library takes it."""
        keywords = self.read_options.model_dump(exclude_none=True)
        keywords["releases"] = keywords.pop("vintages", None)
        return DataSource(self.reading(store), keywords, name=self.name)

    def origin(self, found: FoundSeries, fill: bool, **span: str | None) -> Origin | None:
        """How `app.read` gives one of its series the same way; None for pasted cells."""
        given = {**self.read_options.model_dump(), "series": found.name, "frequency": found.frequency}
        given |= {"fill": fill or None, **span}
        arguments = {key: value for key, value in given.items() if value is not None}
        origin = Origin(file=self.name, arguments=arguments, landmarks=found.landmarks)
        return origin if self.name and not self.workspace else None


@dataclass
class HeldFile:
    """The file that came with a request, and what the reply must tell the browser about it."""

    file: SentFile
    #: Set by whoever finds that the cache has lost it. The browser then repeats the request with it.
    needed: bool = False

    @property
    def state(self) -> dict[str, object]:
        return {"key": self.file.key, "needed": self.needed}
