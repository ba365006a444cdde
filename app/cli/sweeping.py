"""One filter at many values of a parameter."""

from __future__ import annotations

from typing import Annotated, Any

from typer import Argument, Option

from app.cli.options import Flags, Scoring, Spec
from app.cli.output import write_frame
from app.cli.running import results_of
from app.cli.source import Source
from filters.errors import TrendlabError
from trendlab.settings.data import QUESTION
from trendlab.settings.economics import REFERENCE, SECOND, with_second_as_benchmark


def sweep(
    source: Source,
    steps: Scoring,
    beside: Annotated[dict[str, Any], Flags((QUESTION, REFERENCE, *SECOND))],
    name: Annotated[
        str | None, Argument(metavar="[PARAMETER]", help="A numeric parameter, such as length or lambda.")
    ] = None,
    spec: Spec = None,
    parameter: Annotated[
        str | None, Option("--parameter", "-p", metavar="NAME", help="Another way to give PARAMETER.")
    ] = None,
    values: Annotated[
        list[str] | None,
        Option(
            metavar="LIST", help="The values to try, such as 9,13,23. By default 16 across the usual range."
        ),
    ] = None,
) -> None:
    """Score a filter at each value of a parameter: a row a value.

    --benchmark own judges each value against its own final line. With --against, the benchmark is that
    series.
    """
    from trendlab.study.analysis import finished
    from trendlab.study.sweep import Sweep, from_any_start, typed_values

    if not (name or parameter) or (name and parameter):
        raise TrendlabError("Name one parameter to sweep, as in --parameter length.", "bad-option")
    word = steps.pop("benchmark") if steps.get("benchmark") in ("own", "truth") else None
    given = [value for text in values for value in typed_values(text)] if values else None
    swept = name or parameter or ""

    def print_table(start: str | None) -> None:
        with results_of(source, start, with_second_as_benchmark(steps | beside)) as results:
            found = finished(Sweep.alone(results.study, swept, given, word).scored())
            results.tell(*found.notes)
            table = found.frame
        write_frame(table)

    if spec is None:
        print_table(None)
    else:
        from_any_start(spec, swept, given, print_table)
