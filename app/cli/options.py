"""Options that several commands share, declared once.

A command takes a group as one parameter, `source: Source`, and `expanded` gives it the group's flags.
"""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from app.cli.output import tell

if TYPE_CHECKING:
    from filters.prepare.preparation import Preparation
    from trendlab.data.dataset import Dataset
    from trendlab.reading import Reading

Spec = Annotated[str, Option("--filter", "-f", metavar="SPEC", help="A method, such as hp:lambda=14400.")]
Specs = Annotated[list[str], Option("--filter", "-f", metavar="SPEC", help="A method. Repeat it for each.")]
Last = Annotated[int | None, Option(metavar="N", help="Replay only the last N vintages.")]
Rule = Annotated[
    str | None,
    Option("--rule", metavar="RULE", help="How to date turns: run:k=3,m=1 or bry-boschan:window=5,phase=9."),
]


@dataclass(frozen=True)
class Source:
    """Where the data is and how to read it."""

    source: Annotated[str, Argument(metavar="SOURCE", help="A file, example:NAME, or - for standard input.")]
    series: Annotated[
        str | None, Option(metavar="TEXT", help="One series, by name, code or a unique part of its label.")
    ] = None
    frequency: Annotated[
        Literal["M", "Q", "A", "W", "D"] | None,
        Option(help="Which frequency, where a file has several or no dates."),
    ] = None
    start: Annotated[
        str | None,
        Option(metavar="DATE", help="First period: 2020, 2020-Q2, 2020-04. Also dates a bare column."),
    ] = None
    end: Annotated[str | None, Option(metavar="DATE", help="Last period.")] = None
    fill: Annotated[bool, Option("--fill", help="Fill inner gaps with straight lines.")] = False
    sheet: Annotated[str | None, Option(metavar="NAME", help="One sheet, or one file of a zip.")] = None
    encoding: Annotated[str | None, Option(metavar="NAME", help="Such as utf-8, cp1252 or cp932.")] = None
    separator: Annotated[
        Literal["comma", "semicolon", "tab", "bar", "space", "none"] | None,
        Option(help="What divides the cells."),
    ] = None
    decimal: Annotated[Literal["point", "comma"] | None, Option(help="The decimal mark.")] = None
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, Option(help="How to read dates such as 01/02/2020.")
    ] = None
    layout: Annotated[
        Literal["dates-down", "dates-across", "undated"] | None, Option(help="Which way the dates run.")
    ] = None
    vintages: Annotated[
        bool | None, Option("--vintages/--no-vintages", help="Whether the table holds published releases.")
    ] = None

    def reading(self) -> Reading:
        """Every series of the source. The caller tells its notes."""
        from trendlab.reading import ReadOptions
        from trendlab.reading.sources import read_source

        options = ReadOptions.build({name: getattr(self, name) for name in ReadOptions.model_fields})
        return read_source(self.source, options)

    def dataset(self) -> Dataset:
        """The one series that the options pick."""
        reading = self.reading()
        dataset = reading.pick(self.series, self.frequency).dataset(self.fill, self.start, self.end)
        tell(*map(str, reading.notes))
        if filled := dataset.filled:
            more = f" and {len(filled) - 10:,} more" if len(filled) > 10 else ""
            tell(f"Filled by interpolation: {', '.join(filled[:10])}{more}.")
        if dataset.releases is not None:
            names = dataset.releases.columns
            tell(f"The source holds published vintages, from release {names[0]} to {names[-1]}.")
        return dataset


@dataclass(frozen=True)
class Steps:
    """What to do besides filtering."""

    log: Annotated[bool, Option("--log", help="Filter the logs. A cycle is then in per cent.")] = False
    normalise: Annotated[bool, Option("--normalise", help="Give the cycle, scaled round 100.")] = False
    outliers: Annotated[bool, Option("--outliers", help="Correct extreme values in each vintage.")] = False
    adjust: Annotated[
        bool, Option("--adjust", help="Adjust for seasonality first, once, on the whole sample.")
    ] = False
    shock: Annotated[
        list[str] | None,
        Option(metavar="KIND:DATES", help="outlier:2020-03..2020-06 or shift:2020-04. May be repeated."),
    ] = None

    def preparation(self) -> Preparation:
        from filters.prepare.preparation import Preparation

        shocks = tuple(self.shock or ())
        return Preparation(
            log=self.log, normalise=self.normalise, outliers=self.outliers, adjust=self.adjust, shocks=shocks
        )


def expanded(command: Callable[..., None]) -> Callable[..., None]:
    """`command` as typer should see it: its own parameters, then the fields of each group that it takes."""
    own = inspect.signature(command, eval_str=True).parameters
    groups: dict[str, Any] = {
        name: each.annotation for name, each in own.items() if is_dataclass(each.annotation)
    }
    flat = [each for name, each in own.items() if name not in groups]
    for group in groups.values():
        flat += inspect.signature(group, eval_str=True).parameters.values()

    @functools.wraps(command)
    def call(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in fields(group)})
        command(**values)

    signature = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in flat])
    vars(call)["__signature__"] = signature
    call.__annotations__ = {each.name: each.annotation for each in flat}
    return call
