"""Brief: one chart and a few sentences, for people who have never heard of a filter."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dash import html

from app.ui.controls import Updates
from app.ui.notices import card_trouble
from app.ui.panel import Panel, Player, View
from app.ui.text import Node, attributes, button, does, icon, message, progress, remark, sets
from filters.errors import TrendlabError
from filters.prepare.seasonal import seasonality
from trendlab.brief.frames import Frame
from trendlab.brief.sentences import LEADS
from trendlab.engine.recall import Pending
from trendlab.engine.workings import Workings
from trendlab.figures.brief import brief_figure, brief_film
from trendlab.figures.style import Chart, iso
from trendlab.settings.data import ADJUST
from trendlab.settings.kinds import Setting
from trendlab.settings.presentation import ANNEX
from trendlab.views.briefing import REPLAY_FROM, REPLAY_TO, Briefing

_TODAY = {REPLAY_FROM.key: None, REPLAY_TO.key: None, "then": None}
# Long enough to take in the headline.
_FRAME_MS = 1100


@dataclass(frozen=True)
class _Stage(Panel):
    """A panel with parts that the player rewrites. Each is updated by its own id, as the player does."""

    texts: Mapping[str, str] = field(default_factory=dict)

    def component(self) -> Node:
        section = super().component()
        items = [
            html.Li([html.B(lead), html.P(id=f"brief-sentence-{number}")])
            for number, lead in enumerate(LEADS, 1)
        ]
        header, chart, *rest = section.children
        story = html.Ul(items, className="brief-story", tabIndex=0, **attributes(aria_label="In words"))
        section.children = [
            html.P(id="brief-subject", className="chart-subject"),
            header,
            chart,
            story,
            html.P(id="brief-source"),
            *rest,
        ]
        return section

    def updates(self, settings: Mapping[str, str]) -> Updates:
        return [
            *super().updates(settings),
            *((part, {"children": text}) for part, text in self.texts.items()),
        ]


def draw(study: Workings) -> list[Panel]:
    briefing = Briefing(study)
    frames, notice = _frames(briefing)
    series, ends = study.series, [frame.end for frame in frames]
    current = ends.index(briefing.end) if briefing.end in ends else len(ends) - 1
    film = brief_film(series, frames, briefing.question, briefing.shown, _texts(frames))
    figure = brief_figure(film, current, briefing.texts["units"], briefing.centre, study.width)
    chart = Chart(frames[current].headline, figure, "100%")
    player = Player(
        iso(series.dates[ends]), list(map(series.label, ends)), current, lambda: film, "then", _FRAME_MS
    )
    texts = {part: each[current] for part, each in film.texts.items() if part != "brief-title"}
    past = ends[0] < len(series) - 1
    texts |= {"brief-subject": briefing.texts["title"], "brief-source": briefing.footnote(past)}
    controls: list[Setting[Any]] = [*briefing.text_controls, briefing.shown_control]
    controls += [briefing.filter_control, REPLAY_FROM, REPLAY_TO] if briefing.run else []
    return [
        _Stage(
            "brief", chart, body=notice, player=player if len(frames) > 1 else None, gloss=False, texts=texts
        ),
        Panel("brief-tools", "", body=_tools(briefing), style="bare"),
        Panel("brief-settings", "", body=_advice(briefing), controls=[*controls, ANNEX]),
    ]


def _frames(briefing: Briefing) -> tuple[list[Frame], list[Node]]:
    """The frames and any notices. Until a slow replay is ready, the latest date stands in for it."""
    study = briefing.study
    wanted = study.settings.get("briefed")
    troubled = [card for card in study.cards if not briefing.run or str(card.slot) == wanted]
    notices = [card_trouble(card, study.labels[card.slot]) for card in troubled]
    if not briefing.run:
        advice = message(
            "Add a filter, or show a hidden one.", button("Go to the filters", does("view", "trend"))
        )
        return [briefing.latest(solve=False)], [next(filter(None, notices), advice)]
    try:
        frames = briefing.frames(briefing.ends)
    except TrendlabError as error:
        return [briefing.latest(solve=True)], [
            message(f"These dates cannot be replayed. {error}", tone="problem")
        ]
    if isinstance(frames, Pending):
        pause = _TODAY if briefing.replaying else {f"{study.question}{briefing.run.slot}-paused": "true"}
        return [briefing.latest(solve=False)], [progress(frames, "Preparing the replay", pause)]
    return frames, notices


def _texts(frames: Sequence[Frame]) -> dict[str, list[str]]:
    told = [[*frame.sentences, ""] for frame in frames]
    texts = {f"brief-sentence-{index + 1}": [each[index] for each in told] for index in range(len(LEADS))}
    return {"brief-title": [frame.headline for frame in frames], **texts}


def _tools(briefing: Briefing) -> list[Node]:
    study, dates = briefing.study, briefing.study.series.dates

    def choice(label: str, effect: dict[str, Any], chosen: bool) -> Node:
        return button(label, effect | attributes(aria_pressed=str(chosen).lower()))

    replays = [
        choice(
            episode.label,
            does("brief-replay", f"{dates[episode.shown[0]]} {dates[episode.shown[-1]]}"),
            briefing.replaying and episode.shown == briefing.ends,
        )
        for episode in briefing.episodes
    ]
    if replays or briefing.replaying:
        today = choice("Today", does("brief-replay"), not briefing.replaying)
        replays = [html.Span("What we would have said then"), *replays, today]
    test = seasonality(study.series)
    unadjusted = (
        test.seasonal and test.adjustable and briefing.run and not briefing.run.method.adjusts_seasons
    )
    actions = [
        button("Adjust for seasons", sets({ADJUST.key: "true"}), "primary")
        if unadjusted and not study[ADJUST]
        else None,
        button(
            [icon("sliders"), "Edit"], does("brief-edit") | attributes(aria_controls="panel-brief-settings")
        ),
        button([icon("download"), "Download"], does("export", "brief")),
        button("Full screen", does("brief-full-screen")),
    ]
    return [
        html.Div(replays, className="row brief-episodes"),
        html.Div(actions, className="row brief-actions"),
    ]


def _advice(briefing: Briefing) -> list[Node]:
    study = briefing.study
    unusable = [
        remark(f"{control.label}: type a date from {study.series.dates[0]} to {study.series.dates[-1]}.")
        for control in (REPLAY_FROM, REPLAY_TO)
        if study[control] and study.position(control.key, -1) < 0
    ]
    keys = remark("← and → step through time. Space plays. F fills the screen.")
    undo = button("Undo seasonal adjustment", sets({ADJUST.key: None})) if study[ADJUST] else None
    return [*unusable, keys, html.Div([button("Done", does("brief-edit"), "primary"), undo], className="row")]


def python(study: Workings) -> str:
    briefing = Briefing(study)
    spec, date = briefing.run.method.spec if briefing.run else "", str(study.series.dates[briefing.end])
    return f"result = trendlab.replay(series, {spec!r}, **options)[{date!r}].dropna().tail({briefing.shown})"


VIEW = View("brief", "Brief", 60, draw, python, side_panel=False, needs_runs=False, plot="brief")
