"""The Many series view's lists of series and of failures. Only one page of each reaches the browser."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from dash import html

from app.pages.many_survey import Survey
from app.runtime.analysis import ServerAnalysis
from app.ui.pager import paged
from app.ui.panel import Panel
from app.ui.tables import cell_node, csv_button
from app.ui.text import Node, attributes, button, does, remark, sets, table
from trendlab.batch.scores import Scores
from trendlab.batch.summary import Spread
from trendlab.panel.whole_file import FILL
from trendlab.reading import FoundSeries
from trendlab.settings.kinds import Text
from trendlab.tables.file_scores import failures, series_scores
from trendlab.tables.table import Cell, Row

PAGE, FAILURE_PAGE, SORT = "many-page", "many-failure-page", "many-sort"
SEARCH = Text("many-search", "Find", "", replaces=(PAGE, FAILURE_PAGE), placeholder="name or code")
_ASCENDING, _DESCENDING = ("\u00a0↑", "ascending"), ("\u00a0↓", "descending")


def series_panel(survey: Survey, scores: Scores, spread: Spread) -> Panel:
    sort, slots = survey.study.settings.get(SORT, ""), list(survey.labels)
    numbers = _sorted(survey, spread, matching(survey.study, survey.panel), sort)
    scored = scores.scored
    shown, pager = paged(survey.study.settings, [at for at in numbers if scored[at]], PAGE, "series")

    def heading(key: str, content: Node) -> Node:
        arrow, state = {key: _ASCENDING, f"-{key}": _DESCENDING}.get(sort, ("", ""))
        effect = sets({SORT: f"-{key}" if sort == key else key, PAGE: None})
        mark = html.Span(arrow, role="img", **attributes(aria_label=state)) if arrow else None
        return html.Button([content, mark], className="sorter", type="button", title="Sort", **effect)

    found, keys = series_scores(survey, scores, shown), ["name", "best", *map(str, slots)]
    headers = [heading(key, cell_node(cell)) for key, cell in zip(keys, found.headers, strict=True)]
    rows = [_row(at, row) for at, row in zip(shown, found.rows, strict=True)]
    listing = table(found.caption, headers, rows) if rows else remark("No scored series matches.")
    hint = " ".join(["Click a heading to sort, or a series to open it in the other views.", *found.remarks])
    body = [remark(hint), listing, csv_button("scores", found.caption, of_file=True), pager]
    return Panel("many-series", found.finding, "Every series", body, [SEARCH])


def failure_panels(survey: Survey, scores: Scores) -> list[Panel]:
    found, matches = failures(survey, scores), set(matching(survey.study, survey.panel))
    if not found.rows:
        return []
    listed = [each for each in zip(scores.failures(), found.rows, strict=True) if each[0][0] in matches]
    shown, pager = paged(survey.study.settings, listed, FAILURE_PAGE, "failures")
    buttons = [button("Download the failures", does("many-download", "failures"))]
    if not survey.plan.fill and any(survey.panel[at].gaps for (at, row, _), _ in shown if row is None):
        buttons.insert(0, button("Fill gaps with straight lines", sets({FILL.key: "true"}), "primary"))
    rows = [_row(number, row) for (number, _, _), row in shown]
    listing = table(found.caption, found.headers, rows) if rows else remark("No failure matches.")
    body = [html.Div(buttons, className="row"), listing, pager]
    return [Panel("many-failures", found.finding, found.caption, body, style="wordy")]


def matching(study: ServerAnalysis, series: Sequence[FoundSeries]) -> list[int]:
    """The places of those that the search box finds."""
    words = study[SEARCH].casefold().split()
    texts = (f"{found.name} {found.label} {found.code}".casefold() for found in series)
    return [number for number, text in enumerate(texts) if all(word in text for word in words)]


def _sorted(survey: Survey, spread: Spread, numbers: list[int], sort: str) -> list[int]:
    """Blanks come last either way. Without a sort, the file's order stands."""
    key, descending = sort.removeprefix("-"), sort.startswith("-")
    if key == "name":
        return sorted(numbers, key=lambda at: survey.panel[at].name.casefold(), reverse=descending)
    columns = {str(slot): spread.figures[:, row] for row, slot in enumerate(survey.labels)}
    columns["best"] = np.where(spread.best.sum(axis=1) == 1, spread.best.argmax(axis=1), np.nan)
    if key not in columns:
        return numbers
    order = np.argsort(columns[key][numbers] * (-1 if descending else 1), kind="stable")
    return [numbers[at] for at in order]


def _row(number: int, row: Row) -> list[Node]:
    """With the series' name as a button that opens it."""
    name = Cell.of(row[0])
    opener = html.Button(name.text, className="opener", type="button", **does("many-open", str(number)))
    return [[opener, html.Small(name.detail) if name.detail else None], *map(cell_node, row[1:])]
