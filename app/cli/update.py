"""Takes a newer release into a saved workspace."""

from __future__ import annotations

from dataclasses import fields
from typing import Annotated

from typer import Argument, Option

from app.cli.output import tell, tell_notes, write_csv, write_table
from app.cli.source import Source


def update(
    workspace: Annotated[str, Argument(metavar="WORKSPACE", help="A saved workspace. It is left as it is.")],
    source: Source,
    output: Annotated[
        str, Option("--output", "-o", metavar="NEW_WORKSPACE", help="Where to save the new one.")
    ],
    accept: Annotated[
        bool,
        Option("--accept", help="Go on although the name, units, base, frequency or dates are in doubt."),
    ] = False,
) -> None:
    """Take in a newer release: date,before,revised_data,new_data,after.

    SOURCE is the newer file. It is read as the old one was, unless the options say otherwise.
    """
    from trendlab.export.files import check_writable, save_workspace
    from trendlab.panel.stacked import rows, tables
    from trendlab.releases.change import COLUMNS, Change, change_table
    from trendlab.releases.intake import updated
    from trendlab.sources.inputs import Inputs
    from trendlab.sources.opening import DataSource, workspace_at
    from trendlab.views.change import told

    old = workspace_at(workspace)
    inputs = Inputs.of(source.source)
    check_writable(output, inputs | Inputs.of_workspace(old, workspace))
    keywords = {each.name: getattr(source, each.name) for each in fields(source) if each.name != "source"}
    result = updated(old, source.source, keywords).checked(accept)
    new = DataSource.of_workspace(result.workspace, {})
    if new.file:
        save_workspace(output, result.workspace, inputs)
        tell_notes([*result.opened.reading.notes, *result.told])
        named = tables(new.whole([]), change_table, lambda note: tell_notes([note]))
        write_csv(["series", "date", *COLUMNS], rows(named))
    else:
        results = new.results([])
        change = Change(results.study)
        table, (finding, *sentences) = change.table(), told(change)
        save_workspace(output, result.workspace, inputs)
        tell_notes([*result.told, *results.notes])
        tell(*[] if change.unchanged else [f"{finding}.", *sentences])
        write_table(table, "date")
    tell(f"Wrote {output}.")
