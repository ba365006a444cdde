"""The kinds of setting. A setting is text in a link; controls, flags and keywords follow from it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Generic, Literal, TypeAlias, TypeVar

from filters.errors import Remedy, TrendlabError

T = TypeVar("T")
_ON, _OFF = ("true", "1", "yes", "on"), ("false", "0", "no", "off", "")
#: How far a setting reaches: every series of a study, the series that it was set for, or only the screen.
Scope: TypeAlias = Literal["study", "series", "view"]


@dataclass(frozen=True)
class Setting(Generic[T]):
    #: Its name in links and workspaces. The name, the meaning and the default never change.
    key: str
    label: str
    default: T
    help: str = ""
    #: Settings (or parameters of the same card) that a change to this one removes.
    replaces: tuple[str, ...] = ()
    _: KW_ONLY
    #: Its name as a keyword and a flag, where that is not the key.
    alias: str = ""
    scope: Scope = "view"
    #: For the study's: whether one series of a file may have its own.
    ownable: bool = False
    #: For the view's: whether it names a date or a figure of the series on screen, and goes with that.
    of_series: bool = False
    #: Settings that suit only one value of this one. They wait, and come back when that value does.
    sets_aside: tuple[str, ...] = ()

    @property
    def keyword(self) -> str:
        return (self.alias or self.key).replace("-", "_")

    @property
    def flag(self) -> str:
        return f"--{self.alias or self.key}"

    def read(self, text: str | None) -> T:
        """The value that a setting's text stands for; the default where it is absent or unusable."""
        raise NotImplementedError

    def written(self, value: Any) -> str:
        """A keyword's or a flag's value as the setting's text. Unlike `read`, it refuses what is unusable."""
        raise NotImplementedError

    def check(self, text: str) -> None:
        """Refuses text that `read` would pass over for the default."""
        self.written(text)

    def _refusal(self, value: object, accepts: str) -> TrendlabError:
        text = f"{self.keyword} must be {accepts}, not {str(value)[:40]!r}."
        return TrendlabError(text, "bad-option", Remedy(f"Give {accepts}"))


@dataclass(frozen=True)
class Choice(Setting[str]):
    #: Values and their labels.
    options: Mapping[str, str] = field(default_factory=dict)
    menu: bool = False
    searchable: bool = False
    #: For some of the values, the other settings that choosing it writes; None removes one.
    brings: Mapping[str, Mapping[str, str | None]] = field(default_factory=dict)

    def read(self, text: str | None) -> str:
        return text if text is not None and text in self.options else self.default

    def written(self, value: Any) -> str:
        text = ("yes" if value else "no") if isinstance(value, bool) else str(value)
        if text not in self.options:
            raise self._refusal(value, f"one of {', '.join(filter(None, self.options))}")
        return text


@dataclass(frozen=True)
class Switch(Setting[bool]):
    def read(self, text: str | None) -> bool:
        return self.default if text is None else text.lower() in _ON

    def written(self, value: Any) -> str:
        if value not in (True, False):
            raise self._refusal(value, "True or False")
        return "true" if value else "false"

    def check(self, text: str) -> None:
        if text.lower() not in (*_ON, *_OFF):
            raise self._refusal(text, "true or false")


@dataclass(frozen=True)
class Text(Setting[str]):
    placeholder: str = ""
    #: What stands for the value in a command's help.
    metavar: str = "TEXT"
    #: For a list, with spaces between its items: the flag that gives one item and may be repeated.
    item_flag: str = ""

    @property
    def flag(self) -> str:
        return self.item_flag or super().flag

    def read(self, text: str | None) -> str:
        return self.default if text is None else text.strip()

    def written(self, value: Any) -> str:
        items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        texts = [str(item).removesuffix(" 00:00:00") for item in items]
        # Bytes that a terminal could not decode reach us as lone surrogates, which no file can hold.
        return " ".join(texts).strip().encode(errors="replace").decode()


@dataclass(frozen=True)
class Family(Text):
    """Settings whose controls the pages build, or that have none. The key is a regular expression."""

    label: str = ""
    default: str = ""


@dataclass(frozen=True)
class Number(Setting[float]):
    """A default of NaN stands for a value that follows the series."""

    bounds: tuple[float, float] = (0.0, 1.0)
    #: The slider's own range, where that is less than `bounds`.
    slider: tuple[float, float] | None = None
    step: float = 1.0
    whole: bool = False
    log_scale: bool = False
    unit: str = ""
    #: Words that may be typed in place of a number.
    words: tuple[str, ...] = ()
    #: Off where something else gives the reason, and the box only has to turn red.
    explains_errors: bool = True

    @property
    def accepts(self) -> str:
        return (
            f"{'a whole number' if self.whole else 'a number'} from {self.bounds[0]:g} to {self.bounds[1]:g}"
        )

    def read(self, text: str | None) -> float:
        value = self.parsed(text)
        return self.default if value is None else value

    def written(self, value: Any) -> str:
        if self.parsed(str(value)) is None:
            raise self._refusal(value, self.accepts)
        return str(value)

    def check(self, text: str) -> None:
        if text not in self.words:
            self.written(text)

    def parsed(self, text: str | None) -> float | None:
        try:
            value = float(text or math.nan)
        except ValueError:
            return None
        inside = self.bounds[0] <= value <= self.bounds[1]
        return value if inside and (not self.whole or value.is_integer()) else None


@dataclass(frozen=True)
class Modes(Choice):
    """A switch with more than one way to be on. "" is off, and "true" is what a plain switch would give."""

    #: What each way to be on does. Each has a flag of its own.
    helps: Mapping[str, str] = field(default_factory=dict)

    def flag_for(self, mode: str) -> str:
        return self.flag if mode == "true" else f"{self.flag}-{mode}"

    def read(self, text: str | None) -> str:
        return "true" if (text or "").lower() in _ON else super().read(text)

    def check(self, text: str) -> None:
        if text.lower() not in (*_ON, *_OFF):
            self.written(text)

    def written(self, value: Any) -> str:
        if value in (True, False):
            return "true" if value else ""
        if not isinstance(value, str) or value not in self.options:
            words = (repr(mode) for mode in self.helps if mode != "true")
            raise self._refusal(value, f"True, False or {' or '.join(words)}")
        return str(value)
