"""The state that the browser owns, and the file that it is saved in.

Settings are a flat table of text, the same as the address bar's query. A filter card is one entry,
`trend1` to `trend8` or `cycle1` to `cycle8`, whose value is a spec. Only uploaded data is too
large for a link, and travels beside the settings.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterable
from typing import Annotated, Any, Literal
from urllib.parse import urlencode

import orjson
from pydantic import BaseModel, ConfigDict, Field, StringConstraints, TypeAdapter, ValidationError

from filters.errors import TrendlabError
from filters.spec import LONGEST_SPEC
from trendlab.data.examples import DEFAULT_EXAMPLE, EXAMPLES, load_example
from trendlab.data.stored import StoredSeries
from trendlab.data.stored_file import StoredFile
from trendlab.data.stored_record import Label
from trendlab.reading.limits import MOST_BYTES, check_size
from trendlab.settings.data import UPLOAD
from trendlab.settings.scopes import declaration
from trendlab.study.cache import content_key

FORMAT_VERSION = 2
#: A link's `v`. Format 2 changed how data is held, and no setting.
LINK_VERSION = 1
SLOTS = range(1, 9)
#: What a bare address opens on. Links spell all of this out, so it can change without changing them.
#: The trends keep the same cycles and differ only in their ends; the cycles are those that the OECD compared.
OPENING = {
    "v": str(LINK_VERSION),
    "series": DEFAULT_EXAMPLE,
    "trend1": "henderson",
    "trend2": "rkhs",
    "trend3": "local-polynomial:ends=ql",
    "cycle1": "double-hp",
    "cycle2": "cf",
    "cycle3": "pat",
}

_MOST_SOURCES = 1000
_VERSION = TypeAdapter(float)
_Key = Annotated[str, StringConstraints(max_length=60)]
_Value = Annotated[str, StringConstraints(max_length=LONGEST_SPEC)]


class Workspace(BaseModel):
    model_config = ConfigDict(frozen=True)

    format: Literal["trendlab-workspace"] = "trendlab-workspace"
    version: int = FORMAT_VERSION
    settings: dict[_Key, _Value] = Field(max_length=20_000)
    #: The uploaded series, if the settings name one. A saved file holds an example's values too.
    data: StoredSeries | None = None
    #: Every series of a file, if the workspace is of a whole one.
    file: StoredFile | None = None
    #: The uploaded second series, if the setting `against` names one.
    second: StoredSeries | None = None
    #: The names of the files that it was made from, which no output of it may replace.
    sources: list[Label] = Field([], max_length=_MOST_SOURCES)

    @classmethod
    def checked(cls, stored: Any) -> Workspace:
        """From what a browser or a file supplied."""
        version = stored.get("version") if isinstance(stored, dict) else None
        # The version is read first, since a newer format may differ in every other part.
        with contextlib.suppress(ValidationError):
            if _VERSION.validate_python(version) > FORMAT_VERSION:
                raise TrendlabError(
                    "This workspace comes from a newer Trendlab. Upgrade to open it.", "bad-workspace"
                )
        try:
            return cls.model_validate(stored).model_copy(update={"version": FORMAT_VERSION})
        except ValidationError as error:
            raise _refusal(error) from None

    @classmethod
    def from_file(cls, content: bytes) -> Workspace:
        check_size(len(content), workspace=True)
        try:
            stored = orjson.loads(content.removeprefix(b"\xef\xbb\xbf"))
        except orjson.JSONDecodeError:
            raise TrendlabError(
                "This is not a workspace file. Choose one that 'Save workspace' wrote.", "bad-workspace"
            ) from None
        workspace = cls.checked(stored)
        if astray := [key for key in stored if key not in cls.model_fields and declaration(key)]:
            raise TrendlabError(
                f"The workspace has '{astray[0][:60]}' outside its settings. Move it under \"settings\".",
                "bad-workspace",
            )
        return workspace

    def with_sources(self, names: Iterable[str]) -> Workspace:
        """With the names of more files that it was made from."""
        texts = (name.encode(errors="replace").decode()[:1000] for name in names)
        sources = list(dict.fromkeys([*self.sources, *texts]))[-_MOST_SOURCES:]
        return self.model_copy(update={"sources": sources})

    def opened(self) -> Workspace:
        """If an example's figures have changed since the file was saved, the saved ones open as an upload."""
        name, data = self.settings.get("series", ""), self.data
        if data is None:
            return self
        data = data.migrated()
        data.dataset()
        if name in EXAMPLES and StoredSeries.of(load_example(name)).values == data.values:
            return self.model_copy(update={"data": None})
        return self.holding(data)

    def holding(self, data: StoredSeries) -> Workspace:
        """With every setting as it is, and `data` as its series."""
        return self.model_copy(
            update={"data": data, "settings": {**self.settings, "series": upload_key(data)}}
        )

    def to_file(self) -> bytes:
        """The settings get a line each, for people to read and compare. The data gets no spaces."""
        head = self.model_dump_json(
            indent=1, include={"format", "version", "settings", *["sources"] * bool(self.sources)}
        )
        parts = [
            f' "{name}": {part.model_dump_json(exclude_defaults=True)}'
            for name, part in self
            if isinstance(part, BaseModel)
        ]
        content = (",\n".join([head.removesuffix("\n}"), *parts]) + "\n}\n").encode()
        if len(content) > MOST_BYTES:
            raise TrendlabError(
                f"This workspace would take {len(content) >> 20:,} MB, and none over {MOST_BYTES >> 20} MB "
                "can be opened again. Keep fewer series.",
                "too-large",
            )
        return content


def _refusal(error: ValidationError) -> TrendlabError:
    problem = error.errors()[0]
    place, given = problem["loc"], problem["input"]
    if len(place) == 2 and place[0] == "settings":
        name = str(place[1]).removeprefix("many-")
        if problem["type"] == "string_too_long":
            text = f"The setting '{name}' has {len(given):,} characters. Shorten it to {LONGEST_SPEC:,}."
            return TrendlabError(text, "bad-option")
        text = f"The workspace is damaged at settings.{place[1]}: a setting is text. Put its value in quotes."
        return TrendlabError(text, "bad-workspace")
    where = ".".join(map(str, place))[:80] or "its top level"
    return TrendlabError(
        f"The workspace is damaged at {where}. Open a file that 'Save workspace' wrote, or start afresh.",
        "bad-workspace",
    )


def is_workspace(content: bytes) -> bool:
    start = content[:400].removeprefix(b"\xef\xbb\xbf").lstrip()
    return start.startswith(b"{") and b'"trendlab-workspace"' in content


def upload_key(data: StoredSeries) -> str:
    """What the `series` setting holds for an uploaded series."""
    # Saved workspaces hold this key, so it must not follow the release.
    return UPLOAD + content_key(data.model_dump_json(), version="1.1.0")[:12]


def link(settings: dict[str, str]) -> str:
    """A relative address that opens exactly these settings."""
    return "?" + urlencode({"v": LINK_VERSION, **settings}, safe=":,=()")
