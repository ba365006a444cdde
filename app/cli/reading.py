"""What Trendlab makes of a file."""

from __future__ import annotations

from dataclasses import asdict
from typing import Annotated

from typer import Option

from app.cli.output import tell, tell_notes, write_csv
from app.cli.source import Source

_ROWS, _COLUMNS = 30, 12


def read(
    source: Source,
    listing: Annotated[bool, Option("--list", help="List the series: series,frequency,start,end.")] = False,
    cells: Annotated[
        bool, Option("--cells", help="Show the file's first cells by letter and number, to point at.")
    ] = False,
    corner: Annotated[str, Option(metavar="CELL", help="With --cells: the cell to begin at.")] = "A1",
) -> None:
    """Print a series as it was understood: date,value."""
    from trendlab.study.notes import reading_notes

    if cells:
        _show_cells(source, corner)
        return
    opened = source.opened()
    if listing:
        rows = [(each.name, each.frequency, each.start, each.end) for each in opened.panel]
        tell_notes(opened.reading.notes)
        write_csv(["series", "frequency", "start", "end"], rows)
    else:
        dataset = opened.dataset(opened.pick())
        tell_notes(reading_notes(dataset))
        write_csv(["date", "value"], zip(dataset.series.dates, dataset.series.values, strict=True))


def _show_cells(source: Source, corner: str) -> None:
    from trendlab.reading.excerpt import Excerpt
    from trendlab.reading.ranges import cell_name, column_name
    from trendlab.reading.sources import content_of
    from trendlab.sources.opening import read_options

    part = Excerpt.of(content_of(source.source)[0], read_options(asdict(source)), corner, _ROWS, _COLUMNS)
    sheet = f"Sheet '{part.sheet}'" if part.sheet else "The table"
    tell(f"{sheet} ends at {cell_name(part.height - 1, part.width - 1)}.")
    letters = [column_name(part.left + at) for at in range(len(part.cells[0]))]
    write_csv(["row", *letters], ([number, *row] for number, row in enumerate(part.cells, part.top + 1)))
