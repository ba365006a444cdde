"""What is on offer."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from app.cli.output import write_csv

if TYPE_CHECKING:
    from filters.method import Method


def methods(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="A method whose parameters to explain.")
    ] = None,
) -> None:
    """List the methods, or explain the parameters of one."""
    from filters.methods import registry
    from filters.spec import method_class

    if name:
        header = ["parameter", "default", "accepts", "unit", "help"]
        write_csv(header, _parameters(method_class(name.lower())))
        return
    write_csv(
        ["method", "answers", "parameters", "summary"],
        (
            (
                key,
                " ".join(method.answers),
                " ".join(each.name for each in method.parameters()),
                method.summary,
            )
            for key, method in registry().items()
        ),
    )


def _parameters(method: type[Method]) -> Iterator[tuple[str, ...]]:
    from filters.parameters import spell

    for each in method.parameters():
        default = "follows the series" if each.default is None else spell(each.default)
        yield each.name, default, each.accepts, each.unit, each.help


def examples() -> None:
    """List the example series. Use one as example:NAME."""
    from trendlab.data.examples import EXAMPLES, load_example

    def row(name: str) -> tuple[object, ...]:
        about, dates = EXAMPLES[name], load_example(name).series.dates
        span = about.frequency, dates[0], dates[-1], "yes" if about.adjusted else "no"
        return name, about.title, *span, about.units, about.publisher, about.licence

    header = ["name", "title", "frequency", "start", "end", "adjusted", "units", "publisher", "licence"]
    write_csv(header, map(row, EXAMPLES))
