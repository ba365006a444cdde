"""The options that say where the data is and how to read it."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

if TYPE_CHECKING:
    from trendlab.sources.opening import DataSource


@dataclass(frozen=True)
class Source:
    """Where the data is and how to read it."""

    source: Annotated[
        str,
        Argument(metavar="SOURCE", help="A file, a saved workspace, example:NAME, or - for standard input."),
    ]
    series: Annotated[
        str | None, Option(metavar="TEXT", help="One series, by name, code or a unique part of its label.")
    ] = None
    frequency: Annotated[
        Literal["M", "Q", "A", "W", "D", "H", "2M", "4M", "2W", "4W"] | None,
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
    year_start: Annotated[
        int | None, Option(metavar="MONTH", help="First month of a fiscal year: 4 for April.")
    ] = None
    fiscal_year: Annotated[
        Literal["start", "end"] | None, Option(help="Whether FY2020 starts or ends in 2020.")
    ] = None
    dash: Annotated[Literal["zero", "missing"] | None, Option(help="What a lone dash stands for.")] = None
    nines: Annotated[
        Literal["missing", "figure"] | None, Option(help="What -99.9, -999, 9999 and the like stand for.")
    ] = None
    skip_undated: Annotated[
        bool | None, Option("--skip-undated", help="Leave out rows without a date, however many.")
    ] = None
    dates: Annotated[
        str | None,
        Option(metavar="CELLS", help="Point at the dates: A5:A down, C4:4 across, A5:B in pieces."),
    ] = None
    values: Annotated[
        str | None, Option(metavar="CELLS", help="Point at the values: C5:F runs to the end of the table.")
    ] = None
    names: Annotated[str | None, Option(metavar="CELLS", help="Point at the series' names: C4:F4.")] = None
    date_format: Annotated[
        str | None, Option(metavar="PATTERN", help="How odd dates are written, such as M%Y%m or %q/%Y.")
    ] = None
    combine: Annotated[
        Literal["sum", "composite"] | None,
        Option(help="Make one series of several: the sum of their estimates, or a composite of cycles."),
    ] = None
    weights: Annotated[
        list[str] | None,
        Option("--weight", "--weights", metavar="NAME=WEIGHT", help="A series to combine. Repeat it."),
    ] = None

    def opened(self, **keywords: Any) -> DataSource:
        """The source, with the keywords that a command's other flags stand for."""
        from trendlab.panel.combining import typed_weights
        from trendlab.sources.opening import DataSource

        own = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "source"}
        return DataSource.of(self.source, own | {"weights": typed_weights(self.weights)} | keywords)
