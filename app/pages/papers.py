"""Learn's page for each of the five papers: its claim, and what holds on the series or file now loaded."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import orjson
import pandas as pd
from dash import html

from app.pages.many_survey import file_of, whole_of
from app.runtime.analysis import ServerAnalysis
from app.runtime.files import FileNeededError
from app.ui.notices import cautions, remedy_button
from app.ui.panel import Panel
from app.ui.tables import table_body
from app.ui.text import Node, button, message, progress, remark, sets
from filters.errors import Note, TrendlabError
from trendlab.settings.learn import PAPER, PAPER_ON
from trendlab.settings.scopes import without_view
from trendlab.study.cache import Pending, content_key
from trendlab.tables.papers import Trial, periods_a_year, set_up
from trendlab.tables.table import Cell, Table
from trendlab.teaching.papers import PAPERS, Paper
from trendlab.views import chart_named

_STOP = {"lesson": None}


def paper_panels(study: ServerAnalysis) -> list[Panel]:
    paper, of_file = PAPERS[study[PAPER]], bool(study.held) and study[PAPER_ON] == "file"
    controls = [PAPER, *[PAPER_ON] * bool(study.held)]
    claim = Panel("paper", paper.claim, "The paper's claim", remark(f"{paper.source}."), controls)
    try:
        return [claim, *(_on_file(study, paper) if of_file else _on_series(study, paper))]
    except FileNeededError:
        assert study.held is not None
        study.held.needed = True
        return []
    except TrendlabError as error:
        if error.code == "pending" and study.waiting:
            return [claim, _waiting(Pending(study.waiting[0], 0))]
        text, way_out = error.text, remedy_button(error.remedy)
        if error.code == "wrong-question":
            # A paper brings its own question, so only another paper can ask the other.
            other = next(each for each in PAPERS.values() if each.question != paper.question)
            text = f"This paper is about {paper.question}s, and this series has only a {other.question}."
            way_out = button(f"Try a paper on {other.question}s", sets({PAPER.key: other.key}))
        body = message(text, way_out, tone="problem")
        return [claim, Panel("paper-claims", "This paper cannot be tried here", "On your data", body)]


def _on_series(study: ServerAnalysis, paper: Paper) -> list[Panel]:
    trial, scene = Trial(study, paper), set_up(study, paper)
    changes = paper.changes(study.settings, periods_a_year(study)) | {"view": paper.view}
    return [
        *_results(trial.claims(), trial.figures(), changes, cautions(scene)),
        Panel("paper-chart", chart_named(scene, paper.plot, {}), "On this series"),
    ]


def _on_file(study: ServerAnalysis, paper: Paper) -> list[Panel]:
    whole, file = whole_of(study), file_of(study)

    def compute() -> bytes:
        trial = Trial(whole, paper)
        return orjson.dumps([_packed(trial.claims()), _packed(trial.figures())])

    per_year = periods_a_year(whole)
    settings = sorted(without_view(paper.applied(whole.settings, per_year)).items())
    stored = study.cached(
        content_key("paper", paper.key, file and file.model_dump_json(), settings), compute, "slow"
    )
    if isinstance(stored, Pending):
        return [_waiting(stored)]
    claims, figures = map(_unpacked, orjson.loads(stored))
    changes = paper.changes(study.settings, per_year) | {"view": "many", "many-show": "scores"}
    return _results(claims, figures, changes, [], of_file=True)


def _results(
    claims: Table, figures: Table, changes: dict[str, str | None], notices: list[Node], of_file: bool = False
) -> list[Panel]:
    opening = [
        button("Open this in the dashboard", sets(changes), "primary"),
        html.Span("It replaces your filters. Your browser's Back button restores them.", className="remark"),
    ]
    body = [
        *notices,
        *table_body("paper-claims", claims, of_file=of_file),
        html.Div(opening, className="row"),
    ]
    return [
        Panel("paper-claims", claims.finding, "On your data", body, style="wordy"),
        Panel(
            "paper-figures", figures.caption, "The measures", table_body("paper", figures, of_file=of_file)
        ),
    ]


def _waiting(pending: Pending) -> Panel:
    return Panel(
        "paper-claims", "Running the paper's filters", "On your data", progress(pending, "Replaying", _STOP)
    )


def _packed(table: Table) -> dict[str, object]:
    """What the page shows of a table, for the cache."""
    rows = [[asdict(Cell.of(cell)) for cell in row] for row in (table.headers, *table.rows)]
    notes = [(note.code, note.text) for note in table.notes]
    return {"words": (table.caption, table.finding), "rows": rows, "remarks": table.remarks, "notes": notes}


def _unpacked(stored: dict[str, Any]) -> Table:
    headers, *rows = ([Cell(**cell) for cell in row] for row in stored["rows"])
    notes = [Note(*each) for each in stored["notes"]]
    caption, finding = stored["words"]
    return Table(caption, finding, pd.DataFrame(), headers, rows, stored["remarks"], notes)
