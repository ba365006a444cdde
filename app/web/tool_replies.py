"""Answers buttons that need the server: adding or matching filters, copying weights, setting an exercise."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints

from app.runtime.jobs import Jobs
from app.ui.cards import card_settings
from app.ui.exercise import LONGEST_TEXT, exercise_form
from app.ui.filter_picker import filter_picker
from app.ui.side_panel import series_region
from app.web.replies import answered
from app.web.request import Request
from filters.errors import TrendlabError
from trendlab.settings.per_series import MEMBER, OWN, OWNER
from trendlab.study.analysis import Analysis
from trendlab.study.cutoffs import left_unlike, matching, needed_cutoff, spoken
from trendlab.study.workspace import link
from trendlab.teaching.exercise import KEYS, Exercise
from trendlab.teaching.own_weights import built

# The server takes a first line of 4,094 bytes under gunicorn, and some mail programs break longer links.
_LONGEST_LINK = 4000


class _ToolRequest(Request):
    kind: Literal["match", "start", "then", "form", "exercise", "filters"]
    slot: int = 0
    source: str = ""
    exercise: dict[
        Literal["question", "moves", "goal", "judged", "answer"],
        Annotated[str, StringConstraints(max_length=5 * LONGEST_TEXT)],
    ] = Field(default_factory=dict)


def tool_reply(asked: Any, jobs: Jobs) -> dict[str, Any]:
    """Settings to change with something to say, a dialog, an exercise's link, or a problem."""
    request = _ToolRequest.model_validate(asked)

    def work() -> dict[str, Any]:
        study = request.study(jobs)
        return _TOOLS[request.kind](study.beside(study.workspace), request)

    return {"kind": request.kind, **answered(work, "A tool")}


def _match(study: Analysis, asked: _ToolRequest) -> dict[str, Any]:
    if asked.slot not in study.methods:
        raise TrendlabError("That filter is no longer in use. Choose another.", "no-filter")
    wanted = needed_cutoff(study, study.methods[asked.slot])
    changes = matching(study, wanted, asked.slot)
    left = left_unlike(study.changed(changes), wanted)
    return {"changes": changes, "said": f"Matched to a cut-off of {spoken(study, wanted)}. {left}".strip()}


def _build(study: Analysis, asked: _ToolRequest) -> dict[str, Any]:
    method = built(study, asked.slot, asked.source, after=asked.kind == "then")
    return {"changes": {f"{study.question}{asked.slot}": method.spec}}


def _filters(study: Analysis, _: _ToolRequest) -> dict[str, Any]:
    return {"dialog": {"title": "Add a filter", "children": filter_picker(study.question)}}


def _form(study: Analysis, asked: _ToolRequest) -> dict[str, Any]:
    groups = {
        study.labels[card.slot]: [each for part in card_settings(study, card, study.series) for each in part]
        for card in study.filters
        if card.active
    }
    groups["The series"] = list(series_region(study, study.prepared, {}).controls)
    return {"dialog": {"title": "Set this as an exercise", "children": exercise_form(study, dict(groups))}}


def _exercise(study: Analysis, asked: _ToolRequest) -> dict[str, Any]:
    exercise = Exercise(**{"question": "", **{name: text.strip() for name, text in asked.exercise.items()}})
    if not exercise.question:
        raise TrendlabError("An exercise needs a question. Type one.", "bad-exercise")
    checked, cautions = exercise.checked(study), []
    if checked and all(condition.met(value) for condition, value in checked):
        cautions.append("The goal is met already, so students will have nothing to do.")
    elif checked and not exercise.moves:
        cautions.append("Students may move nothing, so they cannot reach the goal.")
    if any(value != value for _, value in checked):
        cautions.append("The filter to check has no figure for a condition, as it stands.")
    if any("gain" in condition.measure and condition.limit > 3 for condition, _ in checked):
        cautions.append("A gain is a share: write 90% or 0.9.")
    if any(condition.measure == "noise" and condition.limit > 3 for condition, _ in checked):
        cautions.append("The noise kept is a share: write 40% or 0.4.")
    if study.workspace.data is not None:
        cautions.append(
            "A link cannot hold your own data. See it as a student, and hand out the saved workspace."
        )
    kept = {
        key: value
        for key, value in study.settings.items()
        if key not in KEYS.values()
        and not key.startswith(("lesson", OWN, OWNER, MEMBER))
        and (key, value) != ("view", "learn")
    }
    query = link(kept | exercise.starting_from(kept).settings)
    if len(query) > _LONGEST_LINK:
        cautions.append(
            "So long a link may not open everywhere. Shorten the texts, or hand out the workspace."
        )
    return {"query": query, "said": " ".join(cautions)}


_TOOLS: dict[str, Callable[[Analysis, _ToolRequest], dict[str, Any]]] = {
    "match": _match,
    "start": _build,
    "then": _build,
    "filters": _filters,
    "form": _form,
    "exercise": _exercise,
}
