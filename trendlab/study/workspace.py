"""The state that the browser owns, and the file that it is saved in.

Settings are a flat table of text, the same as the address bar's query. A filter card is one entry,
`trend1` to `trend8` or `cycle1` to `cycle8`, whose value is a spec. Only uploaded data is too
large for a link, and travels beside the settings.
"""

from __future__ import annotations

from typing import Annotated, Any, Literal
from urllib.parse import urlencode

import orjson
from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from filters.errors import TrendlabError
from filters.spec import LONGEST_SPEC
from trendlab.data.examples import DEFAULT_EXAMPLE, EXAMPLES, load_example
from trendlab.data.stored import StoredSeries
from trendlab.data.stored_file import StoredFile
from trendlab.reading.limits import MOST_BYTES
from trendlab.settings.data import UPLOAD
from trendlab.study.cache import content_key

FORMAT_VERSION = 2
#: A link's `v`. Format 2 changed how data is held, and no setting.
LINK_VERSION = 1
SLOTS = range(1, 9)
#: What a bare address opens on. Links spell all of this out, so it can change without changing them.
OPENING = {
    "v": str(LINK_VERSION),
    "series": DEFAULT_EXAMPLE,
    "trend1": "henderson",
    "trend2": "hp:cutoff=henderson",
    "trend3": "moving-average:length=henderson",
    "cycle1": "double-hp",
    "cycle2": "cf",
    "cycle3": "bk",
}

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

    @classmethod
    def checked(cls, stored: Any) -> Workspace:
        """From what a browser or a file supplied."""
        version = stored.get("version") if isinstance(stored, dict) else None
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise TrendlabError(
                "This workspace comes from a newer Trendlab. Upgrade to open it.", "bad-workspace"
            )
        try:
            return cls.model_validate(stored).model_copy(update={"version": FORMAT_VERSION})
        except ValidationError as error:
            place = ".".join(map(str, error.errors()[0]["loc"]))[:80] or "its top level"
            raise TrendlabError(
                f"The workspace is damaged at {place}. Open a file that 'Save workspace' wrote, or "
                "start afresh.",
                "bad-workspace",
            ) from None

    @classmethod
    def from_file(cls, content: bytes) -> Workspace:
        try:
            return cls.checked(orjson.loads(content.removeprefix(b"\xef\xbb\xbf")))
        except orjson.JSONDecodeError:
            raise TrendlabError(
                "This is not a workspace file. Choose one that 'Save workspace' wrote.", "bad-workspace"
            ) from None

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
        head = self.model_dump_json(indent=1, include={"format", "version", "settings"})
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


def is_workspace(content: bytes) -> bool:
    start = content[:400].removeprefix(b"\xef\xbb\xbf").lstrip()
    return start.startswith(b"{") and b'"trendlab-workspace"' in content


def upload_key(data: StoredSeries) -> str:
    """What the `series` setting holds for an uploaded series."""
    return UPLOAD + content_key(data.model_dump_json())[:12]


def link(settings: dict[str, str]) -> str:
    """A relative address that opens exactly these settings."""
    return "?" + urlencode({"v": LINK_VERSION, **settings}, safe=":,=()")
