"""What Trendlab makes of a file."""

from __future__ import annotations

from typing import Annotated

from typer import Option

from app.cli.output import tell_notes, write_csv
from app.cli.source import Source


def read(
    source: Source,
    listing: Annotated[bool, Option("--list", help="List the series: series,frequency,start,end.")] = False,
) -> None:
    """Print a series as it was understood: date,value."""
    from trendlab.study.notes import reading_notes

    opened = source.opened()
    if listing:
        rows = [(each.name, each.frequency, each.start, each.end) for each in opened.panel]
        tell_notes(opened.reading.notes)
        write_csv(["series", "frequency", "start", "end"], rows)
    else:
        dataset = opened.dataset(opened.pick())
        tell_notes(reading_notes(dataset))
        write_csv(["date", "value"], zip(dataset.series.dates, dataset.series.values, strict=True))
