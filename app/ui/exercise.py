"""An exercise as the student sees it, at the head of the side panel, and the form that sets one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from app.ui.controls import Updates, control, props, shape
from app.ui.region import Region
from app.ui.text import Node, attributes, button, does, message, remark, sets
from filters.errors import TrendlabError
from filters.series import Series
from trendlab.settings.kinds import Setting
from trendlab.study.analysis import Analysis
from trendlab.teaching.exercise import KEYS, Exercise
from trendlab.teaching.goals import MEASURES, MOST_CONDITIONS, RELATIONS, parse_goal

LONGEST_TEXT = 800


def exercise_region(study: Analysis, exercise: Exercise, offered: Sequence[Setting[Any]]) -> Region:
    """It takes the place of the series' controls, of which it keeps those `offered` that may be moved."""
    controls = [setting for setting in offered if exercise.allows(setting.key)]

    def build() -> Node:
        leave = button("Leave", sets(dict.fromkeys(KEYS.values())), "quiet")
        parts = [
            html.Header([html.H2("Exercise"), leave]),
            html.P(exercise.question, id="exercise-question", className="own-text"),
            html.Div(id="exercise-goal", role="status"),
            html.Div(list(map(control, controls)), className="card-controls"),
            html.Div(id="exercise-again"),
            _answer(study, exercise),
        ]
        return html.Section(parts, className="exercise", **attributes(aria_label="Exercise"))

    moved = exercise.to_restart(study.settings)
    updates: Updates = [
        ("exercise-again", {"children": button("Start again", sets(moved)) if moved else None}),
        ("exercise-goal", {"children": _goal(study, exercise)}),
        *(update for setting in controls for update in props(setting, study.settings.get(setting.key))),
    ]
    return Region("series", (exercise, [shape(setting) for setting in controls]), build, updates, controls)


def _goal(study: Analysis, exercise: Exercise) -> Node:
    try:
        checked, unit = exercise.checked(study), study.series.unit
    except TrendlabError as error:
        return message(str(error), tone="problem")
    if not checked:
        return None
    met = [condition.met(value) for condition, value in checked]
    items = [
        html.Li(
            [
                html.B(
                    "✓" if good else "✗",
                    className="good" if good else "bad",
                    role="img",
                    **attributes(aria_label="Met" if good else "Not met"),
                ),
                html.Span(condition.wording(unit)),
                html.B(condition.shown(value, unit)),
            ]
        )
        for (condition, value), good in zip(checked, met, strict=True)
    ]
    card = exercise.card(study)
    name = f" by {study.labels[card.slot]}" if card else ""
    verdict = f"Goal met{name}" if all(met) else f"Not met yet{name}"
    return html.Div([html.P(verdict), html.Ul(items)], className=f"goal{' is-met' * all(met)}")


def _answer(study: Analysis, exercise: Exercise) -> Node:
    if not exercise.answer:
        return None
    key = exercise.judged or exercise.moves.partition(".")[0]
    show = (
        button("Show me", sets({key: exercise.solution}))
        if exercise.solution and key in study.settings
        else None
    )
    return html.Details([html.Summary("The answer"), html.P(exercise.answer, className="own-text"), show])


def exercise_form(study: Analysis, groups: dict[str, Sequence[Setting[Any]]]) -> Node:
    """`groups` are the controls on screen, under their headings. `assets/scripts/exercises.js` reads it."""
    given = Exercise.of(study.settings) or Exercise("")
    moves = [
        html.Details(
            [
                html.Summary(name),
                *(
                    dmc.Checkbox(label=each.label, value=each.key, checked=given.allows(each.key), size="xs")
                    for each in settings
                ),
            ],
            open=any(given.allows(each.key) for each in settings) or not place,
        )
        for place, (name, settings) in enumerate(groups.items())
    ]
    cards = {card.key: study.labels[card.slot] for card in study.filters if card.active}
    judged = _menu("judged", "Filter to check", {"": "the filter that students move", **cards}, given.judged)
    parts = [
        _text("question", "Question", given.question),
        html.H3("Students may move"),
        html.Div(moves, className="moves"),
        html.H3("Goal that the page checks (optional)"),
        html.Div(["Check it on", judged], className="row"),
        *_conditions(given.goal, study.series),
        _text(
            "answer",
            "Answer (optional). It travels in the link, so a student can open it at any time",
            given.answer,
        ),
        html.Div(id="exercise-link", role="status"),
        html.Div(
            [
                button("Copy the link", does("exercise", "link"), "primary"),
                button("See it as a student", does("exercise", "open")),
            ],
            className="row",
        ),
        remark("The link holds the series' name, the filters and this view. Nothing is kept on the server."),
    ]
    return html.Div(parts, id="exercise-form")


def _conditions(goal: str, series: Series) -> list[Node]:
    try:
        given = parse_goal(goal)
    except TrendlabError:
        given = []
    rows = []
    for place in range(MOST_CONDITIONS):
        each, named = given[place] if place < len(given) else None, f"Condition {place + 1}"
        length = f"{each.length:g}" if each and each.length >= 2 else str(3 * series.per_year)
        parts = [
            _menu("measure", named, {"": "Add a condition…", **MEASURES}, each.measure if each else ""),
            html.Span(
                ["for cycles of", _box("length", f"{named}: cycle length", length, ""), f"{series.unit}s"],
                className="row of-cycle",
            ),
            _menu("relation", f"{named}: relation", RELATIONS, each.relation if each else ">="),
            _box("limit", f"{named}: limit", f"{each.limit:g}" if each else "", "e.g. 90%"),
        ]
        rows.append(html.Div(parts, className="row condition"))
    return rows


def _text(name: str, label: str, text: str) -> Node:
    return html.Label([label, html.Textarea(text, name=name, maxLength=LONGEST_TEXT, className="paste")])


def _box(name: str, label: str, text: str, example: str) -> Node:
    return dmc.TextInput(
        name=name, value=text, placeholder=example, size="xs", w=76, **attributes(aria_label=label)
    )


def _menu(name: str, label: str, options: dict[str, str], chosen: str) -> Node:
    items = [html.Option(text, value=value, selected=value == chosen) for value, text in options.items()]
    return html.Select(items, name=name, **attributes(aria_label=label))
