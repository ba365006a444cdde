"""What Trendlab makes of a file."""

from __future__ import annotations

from typing import Annotated

from typer import Option

from app.cli.options import Source
from app.cli.output import tell, write_csv


def read(
    source: Source,
    listing: Annotated[bool, Option("--list", help="List the series: series,frequency,start,end.")] = False,
) -> None:
    """Print a series as it was understood: date,value."""
    if listing:
        reading = source.reading()
        found = reading.matching(source.series, source.frequency)
        tell(*map(str, reading.notes))
        rows = ((each.name, each.frequency, each.start, each.end) for each in found)
        write_csv(["series", "frequency", "start", "end"], rows)
    else:
        series = source.dataset().series
        write_csv(["date", "value"], zip(series.dates, series.values, strict=True))
