"""The Many series view's lists of series and of failures. Only one page of each reaches the browser."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from dash import html

from app.pages.many_survey import Survey
from app.runtime.analysis import ServerAnalysis
from app.ui.pager import paged
from app.ui.panel import Panel
from app.ui.text import Node, attributes, button, does, remark, sets, swatch, table
from trendlab.batch.scores import Scores
from trendlab.batch.summary import Spread
from trendlab.figures.style import shortened
from trendlab.panel.whole_file import FILL
from trendlab.reading import FoundSeries
from trendlab.settings.kinds import Text
from trendlab.text.words import NOTHING, amount, fixed, sentence

PAGE, FAILURE_PAGE, SORT = "many-page", "many-failure-page", "many-sort"
SEARCH = Text("many-search", "Find", "", replaces=(PAGE, FAILURE_PAGE), placeholder="name or code")
_ASCENDING, _DESCENDING = ("\u00a0↑", "ascending"), ("\u00a0↓", "descending")


def full_unit_of(survey: Survey, spread: Spread) -> str:
    baseline = list(survey.labels.values())[survey.plan.scoring.baseline]
    return f"ratio to {baseline}" if spread.as_ratio else survey.unit_of(spread)


def figure_text(spread: Spread, value: float) -> str:
    places = 2 if spread.as_ratio else {"turns": 1, "periods": 1, "a year": 2}.get(spread.measure.unit)
    return amount(value) if places is None else fixed(value, places)


def series_panel(survey: Survey, scores: Scores, spread: Spread) -> Panel:
    sort, slots = survey.study.settings.get(SORT, ""), list(survey.labels)
    numbers = _sorted(survey, spread, matching(survey.study, survey.panel), sort)
    scored, in_units = scores.scored, spread.measure.unit.startswith("units")
    shown, pager = paged(survey.study.settings, [at for at in numbers if scored[at]], PAGE, "series")

    def heading(key: str, content: Node) -> Node:
        arrow, state = {key: _ASCENDING, f"-{key}": _DESCENDING}.get(sort, ("", ""))
        effect = sets({SORT: f"-{key}" if sort == key else key, PAGE: None})
        mark = html.Span(arrow, role="img", **attributes(aria_label=state)) if arrow else None
        return html.Button([content, mark], className="sorter", type="button", title="Sort", **effect)

    def cell(number: int, row: int) -> Node:
        text = "failed" if scores.reasons[number][row] else figure_text(spread, spread.figures[number, row])
        own = scores[spread.measure.key][number, row]
        beneath = html.Small(amount(own)) if in_units and own == own else None
        return [html.B(text) if spread.best[number, row] else text, beneath]

    def winner(number: int) -> Node:
        best = [slots[row] for row in np.flatnonzero(spread.best[number])]
        return swatch(best[0], survey.labels[best[0]]) if len(best) == 1 else "Tie" if best else NOTHING

    headers = [
        heading("name", "Series"),
        heading("best", "Best"),
        *(heading(str(slot), swatch(slot, label)) for slot, label in survey.labels.items()),
    ]
    rows = [[_opener(survey, at), winner(at), *(cell(at, row) for row in range(len(slots)))] for at in shown]
    found = table("Scores by series", headers, rows) if rows else remark("No scored series matches.")
    title = f"{spread.measure.title}, series by series ({full_unit_of(survey, spread)})"
    hint = "Click a heading to sort, or a series to open it in the other views. The best figure is bold."
    hint += " Under each ratio is the figure in the series' own units." * in_units
    return Panel("many-series", title, "Every series", [remark(hint), found, pager], [SEARCH])


def failure_panels(survey: Survey, scores: Scores) -> list[Panel]:
    failures, labels = list(scores.failures()), list(survey.labels.values())
    if not failures:
        return []
    whole = int((~scores.scored).sum())
    partly = len({number for number, _, _ in failures}) - whole
    parts = [f"{whole:,} series could not be scored"] * bool(whole)
    parts += [f"a filter failed on {partly:,} {'more' if whole else 'series'}"] * bool(partly)
    matches = set(matching(survey.study, survey.panel))
    shown, pager = paged(
        survey.study.settings, [each for each in failures if each[0] in matches], FAILURE_PAGE, "failures"
    )
    rows = [
        [_opener(survey, number), "All filters" if row is None else labels[row], reason]
        for number, row, reason in shown
    ]
    buttons = [button("Download the failures", does("many-download", "failures"))]
    if not survey.plan.fill and any(survey.panel[at].gaps for at, row, _ in shown if row is None):
        buttons.insert(0, button("Fill gaps with straight lines", sets({FILL.key: "true"}), "primary"))
    listing = (
        table("Failures", ["Series", "Filter", "Reason"], rows) if rows else remark("No failure matches.")
    )
    title = ", and ".join(parts)
    body = [html.Div(buttons, className="row"), listing, pager]
    return [Panel("many-failures", sentence(title), "Failures", body, style="wordy")]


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


def _opener(survey: Survey, number: int) -> Node:
    found = survey.panel[number]
    name, effect = shortened(found.name or "Unnamed series", 120), does("many-open", str(number))
    label = html.Small(shortened(found.label, 120)) if found.label not in found.name else None
    return [html.Button(name, className="opener", type="button", **effect), label]
