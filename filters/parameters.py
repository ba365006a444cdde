"""How a method declares a parameter, and how controls, specs and docs read the declaration."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args, get_origin

from pydantic import Field
from pydantic.fields import FieldInfo

#: The unit of a parameter that counts observations; shown as months, quarters and so on.
PERIODS = "periods"
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def parameter(
    default: Any,
    title: str,
    help: str,
    *,
    bounds: tuple[float, float] | None = None,
    alias: str | None = None,
    **display: Any,
) -> Any:
    """Declare a field. A default of None means that `Method.defaults` supplies it for the series.

    `display` takes the optional fields of `Parameter`.
    """
    extra: dict[str, Any] = {"bounds": bounds, **display}
    return Field(default, title=title, description=help, alias=alias, json_schema_extra=extra)


@dataclass(frozen=True)
class Parameter:
    """One declared parameter. `name` is its spelling in a spec."""

    name: str
    attribute: str
    kind: Literal["integer", "number", "choice", "switch", "text"]
    default: Any
    title: str
    help: str
    #: The words it accepts; beside numbers for the likes of `length=auto`.
    choices: tuple[str, ...] = ()
    bounds: tuple[float, float] | None = None
    unit: str = ""
    #: Words for `choices` that read better on screen.
    labels: Mapping[str, str] = field(default_factory=dict)
    #: The part of `bounds` that a slider spans on monthly data. Typing reaches the rest.
    slider: tuple[float, float] | None = None
    step: float | None = None
    log_scale: bool = False
    odd: bool = False
    #: Kept behind "More" on a filter's card.
    advanced: bool = False
    #: Parameters that must be dropped when this one is set, because they say the same thing.
    replaces: tuple[str, ...] = ()

    @classmethod
    def from_field(cls, attribute: str, info: FieldInfo) -> Parameter:
        options = (info.annotation,) if get_origin(info.annotation) is Literal else get_args(info.annotation)
        options = options or (info.annotation,)
        choices = tuple(
            word for option in options if get_origin(option) is Literal for word in get_args(option)
        )
        kinds: dict[type, Any] = {bool: "switch", int: "integer", float: "number", str: "text"}
        kind: Any = next((kinds[option] for option in options if option in kinds), "choice")
        extra: Any = info.json_schema_extra or {}
        name = info.alias or attribute
        return cls(
            name, attribute, kind, info.default, info.title or name, info.description or "", choices, **extra
        )

    @property
    def accepts(self) -> str:
        """What may be written, as the end of a sentence."""
        words = ", ".join(self.choices)
        if self.kind == "choice":
            return f"one of {words}"
        if self.kind == "switch":
            return "true or false"
        if self.bounds is None:
            return "text"
        noun = "a number" if self.kind == "number" else f"{'an odd' if self.odd else 'a'} whole number"
        span = f"{noun} from {self.bounds[0]:g} to {self.bounds[1]:g}"
        return f"{span}, or {words}" if words else span

    def plain(self, value: object) -> object:
        """A number without the commas that labels put between its thousands."""
        if self.bounds and isinstance(value, str) and _THOUSANDS.fullmatch(value.strip()):
            return value.replace(",", "")
        return value

    def allows(self, value: object) -> bool:
        if self.bounds is None or not isinstance(value, int | float):
            return True
        return self.bounds[0] <= value <= self.bounds[1] and (not self.odd or value % 2 == 1)


def spell(value: object) -> str:
    """A parameter's value as a spec writes it."""
    if isinstance(value, bool):
        return str(value).lower()
    return (
        repr(float(value)).removesuffix(".0").replace("e+", "e") if isinstance(value, float) else str(value)
    )


def scaled(months: float, per_year: int, least: float = 2.0) -> float:
    """A number of months as a number of observations."""
    return max(months * per_year / 12, least)
