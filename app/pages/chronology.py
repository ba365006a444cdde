"""Panels on demand in Turning points: phases, reference dates, and whether the series leads another."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import html

from app.pages.reference_controls import file_buttons, reference_menu, second_menu, told
from app.ui.notices import remedy_button
from app.ui.panel import Panel
from app.ui.tables import table_body
from app.ui.text import Node, message
from filters.errors import TrendlabError
from trendlab.economics.leading import Leading
from trendlab.figures.leading import correlation_chart
from trendlab.settings.economics import AGAINST, AGAINST_IS, INVERT, MAX_LEAD, REFERENCE
from trendlab.settings.evaluation import WITHOUT_2020
from trendlab.settings.kinds import Setting, Switch
from trendlab.study.analysis import Analysis
from trendlab.tables.chronology import (
    lead_table,
    phase_filter,
    phases_table,
    reference_table,
    reference_turns,
)
from trendlab.tables.table import Table
from trendlab.views.leading import cycles

PHASES = Switch("phases", "Phases", False, "Each rise and fall, with its length and depth.")
# A lead has no use for a trend.
_KIND = replace(AGAINST_IS, options={"": "To be filtered", "cycle": AGAINST_IS.options["cycle"]})
_ROWS_IN_SIGHT, _MOST_ROWS = 8, 100
_NOTES = {
    "reference": (
        "Each reference turn is paired with at most one of the filter's, of the same kind and in order, "
        "within a year for a trend and two for a cycle. A reference turn without a partner is missed; one "
        "of the filter's is extra."
    ),
    "phases": (
        "A phase runs from one turn of the latest estimate to the next. For recessions, add the filter 'No "
        "filter' and date its turns by BBQ."
    ),
    "lead": (
        "Both series go through the first filter on screen, each with its own preparation. The first is said "
        "to lead only if the best correlation is beyond chance, and the best lead stays above zero when "
        "the years are resampled. A lead is no proof of a cause."
    ),
    "lead-turns": (
        "The OECD's table, with one more column. A lead seen with hindsight is not all warning: the filter "
        "and the rule need further figures before they show a turn."
    ),
}


def chronology_panels(study: Analysis) -> list[Panel]:
    controls: list[Setting[Any]] = [
        reference_menu(study),
        second_menu(study, "Ask whether the series on screen leads it."),
        PHASES,
    ]
    panels = [
        Panel("outside", "", "Recessions, phases and leads", file_buttons(study, reference=True), controls)
    ]
    for wanted, key, name, draw in (
        (study[AGAINST], "lead", "Does it lead?", _lead),
        (study[REFERENCE], "reference", "Against the reference dates", _reference),
        (study[PHASES], "phases", "Phases", _phases),
    ):
        panels += _tried(study, key, name, draw) if wanted else []
    return panels


def _tried(study: Analysis, key: str, name: str, draw: Callable[[Analysis, str], list[Panel]]) -> list[Panel]:
    """A refusal takes the place of its own panels only, and leaves the controls that may answer it."""
    try:
        return draw(study, name)
    except TrendlabError as error:
        controls = _lead_controls() if key == "lead" and study.question == "cycle" else []
        return [Panel(key, "", name, message(str(error), remedy_button(error.remedy, "primary")), controls)]


def _lead_controls() -> list[Setting[Any]]:
    return [_KIND, INVERT, WITHOUT_2020, MAX_LEAD]


def _lead(study: Analysis, name: str) -> list[Panel]:
    found = Leading.of(study)
    table = replace(lead_table(found), notes=())
    turns = _newest_first("lead-turns", table)
    return [
        Panel("lead", cycles(found), name, told(found.notes), _lead_controls(), _NOTES["lead"], gloss=False),
        Panel("lead-correlation", correlation_chart(found), "Correlation at each lead"),
        Panel("lead-turns", table.finding, "Lead at each turn", turns, note=_NOTES["lead-turns"]),
    ]


def _newest_first(name: str, table: Table) -> list[Node]:
    """The latest few rows, and the earlier ones on demand."""
    cut = f"Only the latest {_MOST_ROWS} of {len(table.rows):,} are listed. The CSV file has them all."
    remarks = [*[cut] * (len(table.rows) > _MOST_ROWS), *table.remarks]
    return table_body(name, replace(table, rows=table.rows[:_MOST_ROWS], remarks=remarks), _ROWS_IN_SIGHT)


def _reference(study: Analysis, name: str) -> list[Panel]:
    table, turns = reference_table(study), _newest_first("reference-turns", reference_turns(study))
    details = html.Details([html.Summary("The lead at each turn (and at the time)"), *turns])
    body = [*table_body("reference", replace(table, notes=())), *told(list(table.notes)), details]
    return [Panel("reference", table.finding, name, body, note=_NOTES["reference"])]


def _phases(study: Analysis, name: str) -> list[Panel]:
    table, controls = phases_table(study), [phase_filter(study)] * (len(study.runs) > 1)
    return [Panel("phases", table.finding, name, _newest_first("phases", table), controls, _NOTES["phases"])]
