"""Learn: short lessons, each with one thing to drag; exercises; and the papers."""

from __future__ import annotations

import re
from collections.abc import Mapping

from dash import html

from app.lessons import LESSONS
from app.lessons.exercises import EXERCISES
from app.lessons.lesson import Lesson, Stage
from app.pages.papers import paper_panels
from app.runtime.analysis import ServerAnalysis
from app.ui.panel import Panel, View
from app.ui.text import Node, attributes, button, does, glossed, sets
from trendlab.study.workspace import link

_EXERCISES, _PAPERS = "exercises", "papers"
_SCRIPT = re.compile(r"([_^])\{(.*?)\}")
#: What stays when a lesson opens in the dashboard: the cycle filters, and the place in the lessons.
_KEPT = re.compile(r"cycle\d|lesson")


def current_lesson(settings: Mapping[str, str]) -> Lesson:
    return next((lesson for lesson in LESSONS if lesson.key == settings.get("lesson")), LESSONS[0])


def dashboard_link(lesson: Lesson, value: float, settings: Mapping[str, str]) -> str:
    return link({**lesson.setup(value), **{key: text for key, text in settings.items() if _KEPT.match(key)}})


def draw(study: ServerAnalysis) -> list[Panel]:
    if study.settings.get("lesson") == _PAPERS:
        return [Panel("lessons", "", body=_contents(_PAPERS), style="bare"), *paper_panels(study)]
    if study.settings.get("lesson") == _EXERCISES:
        return [
            Panel("lessons", "", body=_contents(_EXERCISES), style="bare"),
            Panel("exercises", "Exercises: meet a goal that the page checks", body=_exercises()),
        ]
    lesson = current_lesson(study.settings)
    number, stage, value = LESSONS.index(lesson), lesson.stage(study), study[lesson.control]
    chart = lesson.picture(stage, value)
    opening = [
        button("Open this in the dashboard", does("open", dashboard_link(lesson, value, study.settings))),
        html.Span("Your browser's Back button restores your own work.", className="remark"),
        html.Span(f"Data: {stage(value).prepared.dataset.source}", className="remark source"),
    ]
    return [
        Panel("lessons", "", body=_contents(lesson.key), style="bare"),
        Panel("idea", lesson.title, f"Lesson {number + 1} of {len(LESSONS)}", _idea(lesson), gloss=False),
        Panel("predict", lesson.question.text, "Guess first", _question(lesson, stage, study.settings)),
        Panel("picture", chart, "Then try it", html.Div(opening, className="row"), [lesson.control]),
        Panel("onward", "", body=_onward(number), style="bare"),
    ]


def _contents(current: str) -> Node:
    items = [
        html.Button(
            [html.B(number), html.Span(lesson.name)],
            type="button",
            title=lesson.title,
            **does("lesson", lesson.key),
            **attributes(aria_current="step" if lesson.key == current else "false"),
        )
        for number, lesson in enumerate(LESSONS, 1)
    ]
    items += [
        html.Button(
            [html.B(mark, **attributes(aria_hidden="true")), html.Span(name)],
            type="button",
            **does("lesson", key),
            **attributes(aria_current="step" if key == current else "false"),
        )
        for key, mark, name in ((_EXERCISES, "?", "Exercises"), (_PAPERS, "§", "Papers"))
    ]
    return html.Nav(items, className="lessons", **attributes(aria_label="Lessons"))


def _exercises() -> Node:
    items = [
        html.Li(
            [
                html.H3(each.title),
                html.P(each.exercise.question),
                button(
                    "Start",
                    does("open", link(each.settings)) | attributes(aria_label=f"Start: {each.title}"),
                    "primary",
                ),
            ]
        )
        for each in EXERCISES
    ]
    own = "To set your own, open any study and choose Share, Set as an exercise. Back restores your own work."
    return [html.Ul(items, className="exercises"), html.P(own, className="remark")]


def _idea(lesson: Lesson) -> Node:
    formulas = [
        part
        for formula, words in lesson.formulas
        for part in (html.Dt(_typeset(formula)), html.Dd(glossed(words)))
    ]
    return [
        *(html.P(glossed(text)) for text in lesson.idea),
        html.Details([html.Summary("Show the formulas"), html.Dl(formulas)]),
    ]


def _typeset(formula: str) -> list[Node]:
    first, *rest = _SCRIPT.split(formula)
    parts = [first]
    for kind, script, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        parts += [html.Sub(script) if kind == "_" else html.Sup(script), after]
    return parts


def _question(lesson: Lesson, stage: Stage, settings: Mapping[str, str]) -> Node:
    """The answer is not sent until a guess has been made."""
    question, guess = lesson.question, settings.get(lesson.guess_key)
    options = [
        button(text, sets({lesson.guess_key: key}) | attributes(aria_pressed=str(key == guess).lower()))
        for key, text in question.options.items()
    ]
    reveal = []
    if guess in question.options:
        answer = question.solve(stage)
        right = guess == answer.right
        verdict = "Right. " if right else f"Not quite. The answer: {question.options[answer.right]}. "
        reveal = [
            html.P([html.B(verdict, className="good" if right else "bad"), answer.explanation]),
            button("Show me", does("lesson-show", f"{lesson.control.key}={answer.shown_at:g}"), "primary"),
            button("Ask again", sets({lesson.guess_key: None, lesson.control.key: None}), "quiet"),
        ]
    return [
        html.Div(options, className="row", role="group", **attributes(aria_labelledby="predict-title")),
        html.Div(reveal, className="reveal", role="status"),
        html.P(lesson.task, className="task"),
    ]


def _onward(number: int) -> Node:
    back = [button(f"Previous: {each.name}", does("lesson", each.key)) for each in LESSONS[:number][-1:]]
    ahead = [
        button(f"Next: {each.name}", does("lesson", each.key), "primary")
        for each in LESSONS[number + 1 :][:1]
    ]
    finish = button("Try it on your own series", does("view", "trend"), "primary")
    return html.Div([*back, *(ahead or [finish])], className="row")


VIEW = View("learn", "Learn", 70, draw, side_panel=False, needs_runs=False, needs_series=False)
