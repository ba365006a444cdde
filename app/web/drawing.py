"""What the page should show for a workspace, as the changes that the browser must make."""

from __future__ import annotations

import logging
from typing import Any

import numpy as np
import orjson
from dash import html

from app.pages import current_view
from app.pages.reference_controls import shaded_panels
from app.runtime.analysis import ServerAnalysis
from app.runtime.jobs import UNEXPECTED, Jobs
from app.ui.cards import card_region
from app.ui.exercise import exercise_region
from app.ui.notices import card_troubles, cautions, remedy_button
from app.ui.panel import Panel, Player, View
from app.ui.region import Region, changes
from app.ui.side_panel import adding_region, series_region
from app.ui.text import Node, button, does, message, remark, sets
from app.web.request import Request
from filters.errors import TrendlabError
from filters.series import Series
from trendlab.settings.data import ADJUST, END, GROWTH, HOW, START, TO
from trendlab.study.caption import caption
from trendlab.study.prepared import PreparedData
from trendlab.study.workspace import SLOTS
from trendlab.teaching.exercise import Exercise

_MONTHLY = Series.regular([0.0])
# What can stop a series from being prepared.
_SHAPING = [each.key for each in (START, END, ADJUST, TO, HOW, GROWTH)]


def drawing(request: Request, jobs: Jobs) -> dict[str, Any]:
    try:
        study = request.study(jobs)
    except TrendlabError as error:
        notice = message(str(error), button("Start afresh", does("reset")), tone="problem")
        return {"serial": request.serial, "updates": [("notices", {"children": notice})]}
    view = current_view(study.settings)
    prepared, notices, panels = _contents(study, view)
    cards = {
        card.slot: card_region(study, card, prepared.series if prepared else _MONTHLY) for card in study.cards
    }
    exercise, series = Exercise.of(study.settings), series_region(study, prepared, request.uploads)
    side_panel = view.side_panel or (exercise is not None and view.needs_series)
    regions = [
        _view_region(study, view, panels),
        exercise_region(study, exercise, series.controls) if exercise else series,
        *(cards.get(slot, Region(f"card-{slot}")) for slot in SLOTS),
        Region("adding") if exercise else adding_region(study),
        Region("frame", updates=[("notices", {"children": notices})], build=None),
    ]
    if study.held and study.held.needed:
        return {"serial": request.serial, "updates": [], "jobs": request.jobs, "file": study.held.state}
    jobs.drop(set(request.jobs) - set(study.waiting))
    player = next(((panel.id, panel.player) for panel in panels if panel.player), None)
    return {
        "serial": request.serial,
        "view": {"key": view.key, "title": view.title, "sidePanel": side_panel},
        **(_caption(study) if prepared and view.needs_runs else {}),
        **changes(regions, request.mounted),
        "clicks": {panel.id: panel.click for panel in panels if panel.click},
        "player": player and _described(*player),
        "jobs": study.waiting,
        "file": study.held and study.held.state,
    }


def film(request: Request, jobs: Jobs) -> dict[str, Any]:
    """What the browser needs to move the current view's "as of" slider by itself."""
    try:
        study = request.study(jobs)
    except TrendlabError:
        return {}
    for panel in _contents(study, current_view(study.settings))[2]:
        if panel.player:
            return {"serial": request.serial, "labels": panel.player.labels, **panel.player.film().packed()}
    return {}


def encoded(payload: object) -> str:
    """JSON, with NaN as null. Far quicker than Dash's own encoder on figures inside components."""
    return orjson.dumps(payload, default=_plain, option=orjson.OPT_SERIALIZE_NUMPY).decode()


def _caption(study: ServerAnalysis) -> dict[str, str]:
    """For a saved picture, which leaves the side panel behind."""
    words = caption(study)
    return {"subject": words.title, "credit": words.note}


def _described(chart: str, player: Player) -> dict[str, object]:
    timing = {"dates": player.dates, "frameMs": player.frame_ms, "past": player.past}
    return {"chart": chart, "key": player.key, **timing}


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value.to_plotly_json()


def _contents(study: ServerAnalysis, view: View) -> tuple[PreparedData | None, list[Node], list[Panel]]:
    """Whatever goes wrong becomes a notice, and the side panel stays usable."""
    try:
        prepared = study.prepared
    except TrendlabError as error:
        if not view.needs_series:
            return None, *_panels(study, view, [])
        remedies = [remedy_button(error.remedy)]
        if undo := {key: None for key in _SHAPING if key in study.settings}:
            remedies.append(button("Use the whole series as it is", sets(undo)))
        return None, [message(str(error), *remedies, tone="problem")], []
    notices = cautions(study) if view.needs_runs else []
    if view.needs_runs:
        # Where the cards are out of sight, the style sheet shows their troubles here.
        troubles = card_troubles(study)
        notices.append(html.Div(troubles, className="card-troubles" if study.runs else ""))
        if not study.runs:
            advice = (
                [] if any(troubles) else [remark("Add a filter, or show a hidden one, to see its results.")]
            )
            return prepared, notices + advice, []
    return prepared, *_panels(study, view, notices)


def _panels(study: ServerAnalysis, view: View, notices: list[Node]) -> tuple[list[Node], list[Panel]]:
    try:
        panels = view.draw(study)
        return [*notices, *view.notices(study)], shaded_panels(study, panels) if view.side_panel else panels
    except TrendlabError as error:
        return [*notices, message(str(error), remedy_button(error.remedy), tone="problem")], []
    except Exception:
        logging.getLogger(__name__).exception("Drawing the %s view failed", view.key)
        return [*notices, message(UNEXPECTED, tone="problem")], []


def _view_region(study: ServerAnalysis, view: View, panels: list[Panel]) -> Region:
    return Region(
        "view",
        (view.key, [panel.outline() for panel in panels]),
        lambda: [panel.component() for panel in panels],
        [update for panel in panels for update in panel.updates(study.settings)],
        [control for panel in panels for control in panel.controls],
    )
