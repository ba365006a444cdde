"""The table that an office publishes."""

from __future__ import annotations

from typing import Annotated, Any

from typer import Option

from app.cli.options import Flags, Replaying, Spec
from app.cli.output import tell, tell_notes
from app.cli.source import Source
from trendlab.settings.combining import DECIMALS, RANGE_LEVEL
from trendlab.settings.data import QUESTION
from trendlab.settings.presentation import SOURCE, TITLE, UNITS


def publish(
    source: Source,
    steps: Replaying,
    words: Annotated[dict[str, Any], Flags((QUESTION, TITLE, UNITS))],
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help="Ends in .csv or .xlsx.")],
    spec: Spec = None,
    every: Annotated[bool, Option("--all", help="Every series of the source.")] = False,
    decimals: Annotated[int | None, Option(metavar="N", help=DECIMALS.help)] = None,
    level: Annotated[float | None, Option(help=RANGE_LEVEL.help)] = None,
    credit: Annotated[str | None, Option(SOURCE.flag, metavar="TEXT", help=SOURCE.help)] = None,
) -> None:
    """Write the table to publish: series,date,value,estimate,change,lower,upper,status.

    A .csv is that long table. A .xlsx has the series across, the flags and a sheet of notes.
    """
    from app.cli.running import specs_for
    from trendlab.export.files import check_writable, write_file
    from trendlab.study.combination_notes import once_each
    from trendlab.study.notes import notes_of
    from trendlab.tables.publication import Issue
    from trendlab.tables.publication_files import kind_of, published

    kind = kind_of(output)
    opened = source.opened(**steps | words | {SOURCE.keyword: credit})
    check_writable(output, opened.inputs)
    specs = specs_for(opened, spec)
    issue = Issue.of(opened.whole(specs) if every else opened.study(specs), decimals, level)
    write_file(output, published(issue, kind))
    if every:
        tell_notes(
            [*opened.reading.notes, *once_each((each.name, notes_of(each.study)) for each in issue.series)]
        )
    else:
        tell_notes(notes_of(issue.series[0].study))
    tell_notes(issue.notes)
    tell(f"Wrote {output}.")
