"""Uploaded files on the server: cached by their hash, and asked for again when the cache has lost them."""

from __future__ import annotations

import base64
import binascii
import hashlib
from dataclasses import dataclass

from pydantic import BaseModel, Field

from app.runtime.cache import Store
from filters.errors import TrendlabError
from trendlab.data.stored import Origin
from trendlab.engine.recall import content_key
from trendlab.reading import FoundSeries, Reading, ReadOptions, read_file


class FileNeededError(Exception):
    """The browser must send the file's content again."""


class SentFile(BaseModel):
    """A file that the browser holds. Once it knows `key` it leaves `content` out."""

    name: str = Field(max_length=1000)
    content: str | None = None
    key: str = Field("", pattern=r"^([0-9a-f]{64})?$")
    #: The user's corrections, by the names of `ReadOptions`.
    options: dict[str, str] = {}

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
        key = content_key("reading", self.key, self.name, self.read_options.model_dump_json())
        if (cached := store.get(key)) is not None:
            return Reading.from_bytes(cached)
        reading = read_file(self.read_bytes(store), self.name, self.read_options)
        store.set(key, reading.to_bytes())
        return reading

    def origin(self, found: FoundSeries, fill: bool, **span: str | None) -> Origin | None:
        """How `app.read` gives one of its series the same way; None for pasted cells."""
        given = {**self.read_options.model_dump(), "series": found.name, "frequency": found.frequency}
        given |= {"fill": fill or None, **span}
        arguments = {key: value for key, value in given.items() if value is not None}
        return Origin(file=self.name, arguments=arguments) if self.name else None


@dataclass
class HeldFile:
    """The file that came with a request, and what the reply must tell the browser about it."""

    file: SentFile
    #: Set by whoever finds that the cache has lost it. The browser then repeats the request with it.
    needed: bool = False

    @property
    def state(self) -> dict[str, object]:
        return {"key": self.file.key, "needed": self.needed}
