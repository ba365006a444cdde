"""The Many series view's ranking of every series by its lead over a reference."""

from __future__ import annotations

from dataclasses import replace

from dash import html
from pydantic import ConfigDict, TypeAdapter

from app.pages.many_combine import combine_panels, tick
from app.pages.many_file import PAUSED, Heading
from app.pages.many_survey import file_of, whole_of
from app.pages.many_tables import PAGE, SEARCH, matching
from app.pages.reference_controls import told
from app.runtime.analysis import ServerAnalysis
from app.ui.notices import remedy_button
from app.ui.pager import paged
from app.ui.panel import Panel
from app.ui.tables import cell_node, csv_button
from app.ui.text import message, remark, table
from filters.errors import TrendlabError
from trendlab.economics.ranking import Ranking
from trendlab.panel.whole_file import WholeFile
from trendlab.settings import per_series as own
from trendlab.settings.evaluation import SCORE_FROM
from trendlab.study.cache import Pending, content_key
from trendlab.tables.leads import ranking_of, ranking_table, reference_choice

_STORED = TypeAdapter(list[Ranking], config=ConfigDict(ser_json_inf_nan="constants", defer_build=True))
_LATER = replace(
    SCORE_FROM,
    label="Test from",
    help="The first date of the later years, such as 2000. The ranking uses nothing from then on.",
    placeholder="auto",
)
_NOTE = (
    "Among many series some fit by luck, so they are ranked on the earlier years alone and then tested on "
    "the later ones. A lead seen with hindsight is not all warning: the last column is what was left once "
    "the filter had shown each turn. Tick series to combine them; an inverted one gets a weight of −1."
)
_NOTES_IN_SIGHT, _MOST_NOTES = 2, 50


def ranking_in(study: ServerAnalysis, whole: WholeFile) -> Ranking | Pending:
    file, reference = file_of(study), study[reference_choice(whole)]
    bearing = sorted((key, text) for key, text in whole.settings.items() if own.bears_on_results(key))
    key = content_key("leads", file and file.model_dump_json(), bearing, reference)
    stored = study.cached(key, lambda: _STORED.dump_json([ranking_of(whole)]), "quick")
    return stored if isinstance(stored, Pending) else _STORED.validate_json(bytes(stored))[0]


def lead_panels(heading: Heading) -> list[Panel]:
    study = heading.study
    whole = whole_of(study, heading.reading)
    heading = replace(
        heading, count=f"{len(whole.series):,} series", controls=[reference_choice(whole), _LATER]
    )
    if PAUSED in study.settings:
        return heading.cancelled()
    try:
        ranking = ranking_in(study, whole)
    except TrendlabError as error:
        problem = message(str(error), remedy_button(error.remedy, "primary"))
        return heading.panels("Which series lead the reference?", status=[problem])
    if isinstance(ranking, Pending):
        return heading.waiting(ranking, "Ranking", len(whole.series))
    series = {whole.series[at].name: whole.series[at] for at in matching(study, whole.series)}
    shown, pager = paged(
        study.settings, [each for each in ranking.candidates if each.series in series], PAGE, "series"
    )
    found, rows = ranking_table(ranking, shown), []
    for each, (name, *cells) in zip(shown, found.rows, strict=True):
        box = tick(study, series[each.series], -1 if each.inverted else 1)
        rows.append([html.Div([box, html.Div(cell_node(name))], className="ticked"), *map(cell_node, cells)])
    notes = told(list(found.notes[:_MOST_NOTES]))
    body = [
        table(found.caption, list(map(cell_node, found.headers)), rows)
        if rows
        else remark("No series matches."),
        pager,
        csv_button("leads", found.caption, of_file=True),
        *map(remark, found.remarks),
        *(
            notes
            if len(notes) <= _NOTES_IN_SIGHT
            else [
                html.Details([html.Summary(f"{len(found.notes):,} notes, with any series left out"), *notes])
            ]
        ),
    ]
    listing = Panel("many-leads", "", body=body, controls=[SEARCH], note=_NOTE)
    return [*heading.panels(found.finding), listing, *combine_panels(study, whole)]
