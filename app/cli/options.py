"""Options that several commands share. Most follow from the library's settings.

A command takes a group as one parameter, `source: Source` or `steps: Steps`, and `expanded` gives it the
group's flags.
"""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Annotated, Any, Literal, get_args

from typer import BadParameter, Option
from typer.core import TyperCommand
from typer.models import ArgumentInfo

from filters.errors import TrendlabError
from trendlab.settings import data, economics, evaluation
from trendlab.settings.kinds import Choice, Modes, Number, Setting, Switch, Text


@dataclass(frozen=True)
class Flags:
    """Marks a parameter that receives, by keyword, those of these settings that were given."""

    settings: Sequence[Setting[Any]]


_WITH_WORKSPACE = "A workspace has its own."
Spec = Annotated[
    str | None,
    Option("--filter", "-f", metavar="SPEC", help=f"A method, such as hp:lambda=14400. {_WITH_WORKSPACE}"),
]
Specs = Annotated[
    list[str] | None,
    Option("--filter", "-f", metavar="SPEC", help=f"A method. Repeat it for each. {_WITH_WORKSPACE}"),
]
Baseline = Annotated[int | None, Option(metavar="N", min=1, help="Ratios refer to the Nth filter given.")]
Match = Annotated[
    str | None,
    Option(metavar="SPEC", help="First give the filters the cut-off of this one, or a cut-off in periods."),
]

Steps = Annotated[dict[str, Any], Flags(data.PREPARATION)]
Replaying = Annotated[dict[str, Any], Flags((*data.PREPARATION, data.VINTAGES))]
Dating = Annotated[
    dict[str, Any], Flags((*data.PREPARATION, data.VINTAGES, evaluation.RULE, economics.REFERENCE))
]
Scoring = Annotated[dict[str, Any], Flags((*data.PREPARATION, data.VINTAGES, *evaluation.EVALUATION))]


class PlainCommand(TyperCommand):
    """Refuses a bad value without the prefix that typer passes on from pydantic."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except BadParameter as error:
            error.message = error.message.removeprefix("Value error, ")
            raise


def _flags(setting: Setting[Any]) -> list[inspect.Parameter]:
    """Absent, a flag gives None, so that a workspace's own setting stands."""
    if isinstance(setting, Modes):
        return [
            _parameter(f"{setting.keyword}_{mode}", bool, Option(setting.flag_for(mode), help=explanation))
            for mode, explanation in setting.helps.items()
        ]
    kind: Any = str
    metavar, explanation = None, setting.help
    match setting:
        case Switch():
            kind = bool
        case Choice():
            kind = Literal[tuple(filter(None, setting.options))]
        case Number():
            kind, metavar = (int, "N") if setting.whole else (float, "NUMBER")
        case Text():
            kind, metavar = list[str] if setting.item_flag else str, setting.metavar
            explanation += f" Such as {setting.placeholder}." * (setting is evaluation.RULE)
    return [_parameter(setting.keyword, kind, Option(setting.flag, metavar=metavar, help=explanation))]


def _parameter(name: str, kind: Any, option: Any) -> inspect.Parameter:
    annotation = Annotated[kind | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _taken(setting: Setting[Any], values: dict[str, Any]) -> Any:
    """What the setting's flags gave, which leaves `values`."""
    if not isinstance(setting, Modes):
        return values.pop(setting.keyword)
    modes = [mode for mode in setting.helps if values.pop(f"{setting.keyword}_{mode}")]
    if len(modes) > 1:
        raise TrendlabError(f"Give {' or '.join(map(setting.flag_for, modes))}, not both.", "bad-option")
    return modes[0] if modes else None


def _is_optional_argument(parameter: inspect.Parameter) -> bool:
    marks = get_args(parameter.annotation)
    return parameter.default is None and any(isinstance(mark, ArgumentInfo) for mark in marks)


def expanded(command: Callable[..., None]) -> Callable[..., None]:
    """`command` as typer should see it: its own parameters, then the flags of each group that it takes.

    A flag of the command's own takes the place of a group's flag of the same name.
    """
    own = inspect.signature(command, eval_str=True).parameters
    groups: dict[str, Any] = {
        name: each.annotation for name, each in own.items() if is_dataclass(each.annotation)
    }
    declared = {
        name: mark.settings
        for name, each in own.items()
        for mark in get_args(each.annotation)
        if isinstance(mark, Flags)
    }
    flat = [each for name, each in own.items() if name not in groups and name not in declared]
    taken = {each.name for each in flat}
    for group in groups.values():
        members = inspect.signature(group, eval_str=True).parameters
        flat += [each for name, each in members.items() if name not in taken]
    # An argument that may be left out follows the source.
    flat.sort(key=_is_optional_argument)
    flat += [flag for settings in declared.values() for setting in settings for flag in _flags(setting)]

    @functools.wraps(command)
    def call(**values: Any) -> None:
        for name, group in groups.items():
            keys = [field.name for field in fields(group) if field.name not in taken]
            values[name] = group(**{key: values.pop(key) for key in keys})
        for name, settings in declared.items():
            given = {each.keyword: _taken(each, values) for each in settings}
            values[name] = {keyword: value for keyword, value in given.items() if value not in (None, [])}
        command(**values)

    signature = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in flat])
    vars(call)["__signature__"] = signature
    call.__annotations__ = {each.name: each.annotation for each in flat}
    return call
