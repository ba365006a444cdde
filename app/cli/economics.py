"""An economist's questions: how reliable a gap is, how deep the phases were, and which series leads."""

from __future__ import annotations

from typing import Annotated, Any

from typer import Option

from app.cli.options import Flags, Spec, Specs
from app.cli.output import tell, tell_notes, write_table
from app.cli.running import results_of
from app.cli.source import Source
from trendlab.settings import data, economics
from trendlab.settings.evaluation import RULE, SCORE_FROM, SCORE_TO, WITHOUT_2020

_JUDGED = (*data.PREPARATION, data.VINTAGES, SCORE_FROM, SCORE_TO, WITHOUT_2020)


def reliability(
    source: Source,
    steps: Annotated[dict[str, Any], Flags((*_JUDGED, economics.PROVISIONAL))],
    specs: Specs = None,
) -> None:
    """Set first gaps against final ones: a row a filter."""
    from trendlab.economics.gaps import gap_reliability

    with results_of(source, specs, {**steps, "question": "cycle"}) as results:
        table = gap_reliability(results)
    write_table(table, "filter")


def phases(
    source: Source, steps: Annotated[dict[str, Any], Flags((*data.PREPARATION, RULE))], spec: Spec = None
) -> None:
    """List the rises and falls, with their lengths and depths.

    For recessions, use -f none --rule bbq.
    """
    with results_of(source, spec, steps) as results:
        table = results.phases()
    write_table(table)


def lead(
    source: Source,
    steps: Annotated[
        dict[str, Any], Flags((*economics.SECOND, economics.INVERT, economics.MAX_LEAD, RULE, *_JUDGED))
    ],
    spec: Annotated[
        str | None, Option("--filter", "-f", metavar="SPEC", help="A cycle filter. By default double-hp.")
    ] = None,
    correlation: Annotated[bool, Option("--correlation", help="Print lead,correlation instead.")] = False,
) -> None:
    """Ask whether it leads another series: date,kind,lead,real_time_lead.

    A row is a turn of the other series. A positive lead means that SOURCE turned first.
    """
    from trendlab.economics import lead_tables
    from trendlab.economics.leading import Leading

    opened = source.opened(**lead_tables.second_keywords(steps), question="cycle")
    found = Leading.of(opened.study(lead_tables.specs_for(opened, spec)))
    tell_notes(lead_tables.lead_notes(found))
    if correlation:
        write_table(lead_tables.lead_correlation(found).to_frame(), "lead")
    else:
        write_table(lead_tables.lead_turns(found, opened.labeller))


def leads(
    source: Source,
    steps: Annotated[dict[str, Any], Flags((*economics.SECOND, economics.MAX_LEAD, RULE, *_JUDGED))],
    spec: Annotated[
        str | None, Option("--filter", "-f", metavar="SPEC", help="A cycle filter. By default double-hp.")
    ] = None,
) -> None:
    """Rank every series by its lead over another: a row a series.

    The ranking uses only the data before --score-from, and the later years test it.
    """
    from trendlab.economics import lead_tables

    found = lead_tables.ranking_for(
        source.opened(**lead_tables.second_keywords(steps), question="cycle"), spec
    )
    tell_notes(found.notes)
    tell(found.method, f"{found.finding}.")
    write_table(found.frame, "series")
