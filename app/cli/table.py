"""Any table of the dashboard, by its name."""

from __future__ import annotations

from typing import Annotated, Any

from typer import Argument, Option

from app.cli.options import Baseline, Flags, Match, Scoring, Specs
from app.cli.output import tell, tell_notes, write_csv, write_frame
from app.cli.source import Source
from filters.errors import TrendlabError
from trendlab.settings import data, economics


def table(
    source: Source,
    steps: Scoring,
    beside: Annotated[dict[str, Any], Flags((data.QUESTION, economics.REFERENCE, *economics.SECOND))],
    name: Annotated[
        str | None,
        Argument(metavar="[NAME]", help="Such as scoreboard or lags. Without it, the names are listed."),
    ] = None,
    specs: Specs = None,
    baseline: Baseline = None,
    match: Match = None,
    controls: Annotated[
        list[str] | None,
        Option("--set", metavar="NAME=VALUE", help="One of the table's own controls, such as level=0.8."),
    ] = None,
) -> None:
    """Print one of the dashboard's tables. Several series give a table of them all."""
    from trendlab.study.analysis import Analysis
    from trendlab.study.notes import notes_of
    from trendlab.tables import table_named, tables_of

    opened = source.opened(**steps, **beside, baseline=baseline and baseline - 1, match=match)
    study = opened.held(specs or [])
    if name is None:
        write_csv(["table"], ([each] for each in tables_of(study)))
        return
    found = table_named(study, name, dict(map(_control, controls or ())))
    own = notes_of(study) if isinstance(study, Analysis) else opened.reading.notes
    tell_notes(dict.fromkeys([*own, *found.notes]))
    tell(*found.remarks, f"{found.finding}.")
    write_frame(found.frame)


def _control(text: str) -> tuple[str, str | bool]:
    name, equals, value = text.partition("=")
    if not equals:
        raise TrendlabError(f"'{text[:40]}' has no value. Write --set NAME=VALUE.", "bad-option")
    return name.strip().replace("-", "_"), {"true": True, "false": False}.get(value.strip(), value.strip())
