"""The panel that shows an adjustment's work, with the likely shocks to tick."""

from __future__ import annotations

from dash import html

from app.ui.panel import Panel
from app.ui.tables import cell_node, csv_button, table_body
from app.ui.text import Node, attributes, button, message, remark, sets, table
from filters.calendars.regressors import WEEKDAYS
from filters.errors import TrendlabError
from filters.prepare.shocks import parse_shock
from trendlab.settings.data import ADJUSTMENT, SHOCKS
from trendlab.study.analysis import Analysis
from trendlab.study.decomposition import is_adjusted
from trendlab.tables.adjustment import adjustment_tests, calendar_effects, decomposition, likely_shocks
from trendlab.tables.table import Table
from trendlab.views.adjustment import adjustment

_NAME = "Adjustment and shocks"
_NOTE = (
    "Marked shocks and gaps are set aside first. Then the calendar's effects are removed, then the seasons, "
    "and the filter smooths what is left. The lower lines are what the seasons and the calendar added to "
    "each period, as the latest data shows them."
)


def adjustment_panels(study: Analysis) -> list[Panel]:
    if not study[ADJUSTMENT]:
        return []
    hide = html.Div(button("Hide this panel", sets({ADJUSTMENT.key: None}), "quiet"), className="row")
    try:
        chart, parts = adjustment(study), _parts(study)
    except TrendlabError as error:
        return [Panel("adjustment", "The adjustment cannot be shown", _NAME, [message(str(error)), hide])]
    return [
        Panel("adjustment", chart, _NAME, [html.Div(parts, className="adjustment-parts"), hide], note=_NOTE)
    ]


def _parts(study: Analysis) -> list[Node]:
    shaping, tests, shocks = study.prepared.shaping, adjustment_tests(study), likely_shocks(study)
    parts = [_part(tests, table_body("adjustment-tests", tests)), _part(shocks, _ticks(study, shocks))]
    if shaping.calendar:
        effects = calendar_effects(study)
        named = sum(name not in WEEKDAYS for name in effects.frame.index)
        parts.insert(0, _part(effects, table_body("calendar-effects", effects, named)))
    if is_adjusted(study):
        whole = decomposition(study)
        download = csv_button("decomposition", whole.caption, "All the parts, with next year's factors")
        parts.append(_part(whole, [download, *map(remark, whole.remarks)]))
    return parts


def _part(found: Table, body: list[Node]) -> Node:
    return html.Div([html.P(found.caption, className="panel-name"), html.H3(found.finding), *body])


def _ticks(study: Analysis, found: Table) -> list[Node]:
    rows = []
    for (when, *cells), offer in zip(found.rows, found.frame.to_dict("records"), strict=True):
        kept = _without(study, str(offer["first"].date()), str(offer["last"].date()))
        shocks = kept if offer["marked"] else [*study.preparation.shocks, offer["shocks"]]
        state = attributes(aria_checked=str(offer["marked"]).lower())
        effect = sets({SHOCKS.key: " ".join(shocks) or None})
        tick = html.Button(
            str(when), className="shock-tick", type="button", role="checkbox", **state, **effect
        )
        rows.append([tick, *map(cell_node, cells)])
    if not rows:
        return []
    grid = table(found.caption, ["Mark", *map(str, found.headers[1:])], rows)
    return [*(remark(note.text) for note in found.notes), grid, csv_button("likely-shocks", found.caption)]


def _without(study: Analysis, first: str, last: str) -> list[str]:
    """The known shocks, but for those that touch these dates."""
    series = study.series
    span = set(range(series.position(first), series.position(last) + 1))
    return [text for text in study.preparation.shocks if span.isdisjoint(parse_shock(text).periods(series))]
