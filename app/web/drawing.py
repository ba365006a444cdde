"""What the page should show for a workspace, as the changes that the browser must make."""

from __future__ import annotations

import logging
from typing import Any, cast

import numpy as np
import orjson
from dash import html

from app.pages import current_view
from app.pages.reference_controls import shaded_panels
from app.runtime.analysis import ServerAnalysis
from app.runtime.jobs import UNEXPECTED, Jobs
from app.ui.as_of import PLAYER, as_of_region
from app.ui.cards import card_region
from app.ui.exercise import exercise_region
from app.ui.notices import card_troubles, cautions, notice, remedy_button
from app.ui.panel import Panel, Player, View
from app.ui.region import Region, changes
from app.ui.side_panel import adding_region, series_region
from app.ui.text import Node, button, does, message, remark, sets
from app.web.request import Request
from filters.errors import TrendlabError
from filters.series import Series
from trendlab.settings.as_of import AS_OF
from trendlab.settings.data import ADJUST, END, GROWTH, HOLIDAYS, HOW, START, TO
from trendlab.study.analysis import Analysis
from trendlab.study.as_of import as_of, date_notes
from trendlab.study.caption import caption
from trendlab.study.prepared import PreparedData
from trendlab.study.workspace import SLOTS
from trendlab.teaching.exercise import Exercise

_MONTHLY = Series.regular([0.0])
# What can stop a series from being prepared.
_SHAPING = [each.key for each in (START, END, ADJUST, HOLIDAYS, TO, HOW, GROWTH)]


def drawing(request: Request, jobs: Jobs) -> dict[str, Any]:
    try:
        study = request.study(jobs)
    except TrendlabError as error:
        problem = message(str(error), button("Start afresh", does("reset")), tone="problem")
        return {"serial": request.serial, "updates": [("notices", {"children": problem})]}
    view = current_view(study.settings)
    shown = _dated(study, view)
    prepared, notices, panels = _contents(study, shown, view, request)
    cards = {
        card.slot: card_region(study, card, prepared.series if prepared else _MONTHLY) for card in study.cards
    }
    exercise, series = Exercise.of(study.settings), series_region(study, prepared, request.uploads)
    side_panel = view.side_panel or (exercise is not None and view.needs_series)
    dated = view.follows_as_of and prepared is not None
    regions = [
        as_of_region(study if dated else None),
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
        **(_caption(shown) if prepared and view.needs_runs and panels else {}),
        **changes(regions, request.mounted),
        "clicks": {panel.id: panel.click for panel in panels if panel.click},
        "player": PLAYER if dated else player and _described(*player),
        "behind": [panel.id for panel in panels if callable(panel.content)],
        "jobs": study.waiting,
        "file": study.held and study.held.state,
    }


def film(request: Request, jobs: Jobs) -> dict[str, Any]:
    """What the browser needs to move the current view's "as of" slider by itself."""
    try:
        study = request.study(jobs)
    except TrendlabError:
        return {}
    for panel in _contents(study, study, current_view(study.settings), request)[2]:
        if panel.player:
            return {"serial": request.serial, "labels": panel.player.labels, **panel.player.film().packed()}
    return {}


def encoded(payload: object) -> str:
    """JSON, with NaN as null. Far quicker than Dash's own encoder on figures inside components."""
    return orjson.dumps(payload, default=_plain, option=orjson.OPT_SERIALIZE_NUMPY).decode()


def _caption(study: Analysis) -> dict[str, str]:
    """For a saved picture, which leaves the side panel behind."""
    words = caption(study)
    return {"subject": words.title, "credit": words.note}


def _described(chart: str, player: Player) -> dict[str, object]:
    timing = {"dates": player.dates, "frameMs": player.frame_ms, "past": player.past}
    return {"chart": chart, "key": player.key, "slider": player.key, **timing}


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value.to_plotly_json()


def _dated(study: ServerAnalysis, view: View) -> Analysis:
    """The study that the view is drawn from. If its data cannot be had, `_contents` says so."""
    try:
        return as_of(study) if view.follows_as_of else study
    except TrendlabError:
        return study


def _contents(
    study: ServerAnalysis, shown: Analysis, view: View, request: Request
) -> tuple[PreparedData | None, list[Node], list[Panel]]:
    """Whatever goes wrong becomes a notice, and the side panel stays usable."""
    try:
        prepared = study.prepared
    except TrendlabError as error:
        if not view.needs_series:
            return None, *_panels(study, view, [], request)
        remedies = [remedy_button(error.remedy)]
        if undo := {key: None for key in _SHAPING if key in study.settings}:
            remedies.append(button("Use the whole series as it is", sets(undo)))
        return None, [message(str(error), *remedies, tone="problem")], []
    notices = list(map(notice, date_notes(study))) if view.follows_as_of else []
    try:
        notices += cautions(shown) if view.needs_runs else []
    except TrendlabError as error:
        if shown is study:
            raise
        latest = button("Go to the latest date", sets({AS_OF.key: None}))
        return prepared, [message(f"At this date: {error}", latest, tone="problem")], []
    if view.needs_runs:
        # Where the cards are out of sight, or tell of another date, their troubles are shown here.
        troubles, told = card_troubles(shown), shown.runs and len(shown.runs) == len(study.runs)
        notices.append(html.Div(troubles, className="card-troubles" if told else ""))
        if not shown.runs:
            advice = (
                [] if any(troubles) else [remark("Add a filter, or show a hidden one, to see its results.")]
            )
            return prepared, notices + advice, []
    return prepared, *_panels(shown, view, notices, request)


def _panels(
    study: Analysis, view: View, notices: list[Node], request: Request
) -> tuple[list[Node], list[Panel]]:
    # A view that follows "As of" asks nothing of the server but its cache.
    served = cast(ServerAnalysis, study)
    try:
        panels, sight = view.draw(served), request.sight
        if request.mounted.get("view") != Region("view", _outline(view, panels)).signature:
            sight = None
        panels = [panel.made() if sight is None or panel.id in sight else panel for panel in panels]
        return [*notices, *view.notices(served)], shaded_panels(study, panels) if view.side_panel else panels
    except TrendlabError as error:
        return [*notices, message(str(error), remedy_button(error.remedy), tone="problem")], []
    except Exception:
        logging.getLogger(__name__).exception("Drawing the %s view failed", view.key)
        return [*notices, message(UNEXPECTED, tone="problem")], []


def _outline(view: View, panels: list[Panel]) -> object:
    return view.key, [panel.outline() for panel in panels]


def _view_region(study: ServerAnalysis, view: View, panels: list[Panel]) -> Region:
    return Region(
        "view",
        _outline(view, panels),
        lambda: [panel.component() for panel in panels],
        [update for panel in panels for update in panel.updates(study.settings)],
        [control for panel in panels for control in panel.controls],
    )
