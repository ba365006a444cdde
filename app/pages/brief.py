"""Brief: one chart and a few sentences, for people who have never heard of a filter."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import dash_mantine_components as dmc
from dash import html

from app.runtime.analysis import ServerAnalysis
from app.ui.controls import Updates, control_id, props
from app.ui.notices import card_trouble
from app.ui.panel import Panel, Player, View
from app.ui.series_picker import series_picker
from app.ui.text import Node, attributes, button, does, icon, message, progress, remark, sets
from filters.analysis.surprises import Surprise, surprises
from filters.errors import TrendlabError
from filters.prepare.seasonal import seasonality
from trendlab.brief.frames import Frame
from trendlab.brief.quantities import Quantities
from trendlab.brief.sentences import LEADS
from trendlab.figures.brief import brief_figure, brief_film
from trendlab.figures.style import Chart, iso
from trendlab.settings.data import ADJUST, LOG, NORMALISE, QUESTION, SHOCKS, TRADING_DAYS
from trendlab.settings.kinds import Choice, Setting
from trendlab.settings.presentation import ANNEX
from trendlab.study.analysis import Analysis
from trendlab.study.cache import Pending
from trendlab.study.calendar_notice import CALENDAR_EFFECTS, adjusting
from trendlab.study.notes import data_notes
from trendlab.study.shock_notice import marking
from trendlab.views.briefing import DATE, REPLAY_FROM, REPLAY_TO, THEN, Briefing

_TODAY: dict[str, str | None] = dict.fromkeys([REPLAY_FROM.key, REPLAY_TO.key, DATE.key, THEN])
_QUESTION = replace(QUESTION, options={"trend": "Trend", "cycle": "Cycle"})
# Long enough to take in the headline.
_FRAME_MS = 1100
# The side panel, though out of sight, has controls for the same settings.
_ROLE = "brief"


@dataclass(frozen=True)
class _Stage(Panel):
    """A panel with parts that the player rewrites. Each is updated by its own id, as the player does."""

    texts: Mapping[str, str] = field(default_factory=dict)
    choices: Sequence[Choice] = ()

    def component(self) -> Node:
        section = super().component()
        items = [
            html.Li([html.B(lead), html.P(id=f"brief-sentence-{number}")])
            for number, lead in enumerate(LEADS, 1)
        ]
        header, chart, *rest = section.children
        story = html.Ul(items, className="brief-story", tabIndex=0, **attributes(aria_label="In words"))
        series, question = (
            {"id": control_id(each.key, _ROLE), "size": "xs", "data": []}
            | attributes(aria_label=f"{each.label} in the brief")
            for each in self.choices
        )
        choices = [
            dmc.Select(allowDeselect=False, maxDropdownHeight=420, comboboxProps={"width": 340}, **series),
            dmc.SegmentedControl(transitionDuration=0, **question),
        ]
        mark = [
            button("Mark this shock", does("brief-mark"), "primary"),
            html.Span(id="brief-marking", hidden=True),
        ]
        items[-1].children = [*items[-1].children, html.Div(mark, className="brief-mark")]
        section.children = [
            html.Div(choices, className="brief-choices"),
            html.P(id="brief-subject", className="chart-subject"),
            header,
            chart,
            story,
            html.P(id="brief-source", className="chart-note"),
            *rest,
        ]
        return section

    def updates(self, settings: Mapping[str, str]) -> Updates:
        chosen = ((each.key, props(each, settings.get(each.key))[0][1]) for each in self.choices)
        return [
            *super().updates(settings),
            *((control_id(key, _ROLE), shown) for key, shown in chosen),
            *((part, {"children": text}) for part, text in self.texts.items()),
        ]


def draw(study: ServerAnalysis) -> list[Panel]:
    briefing = Briefing(study)
    frames, notices = _frames(briefing)
    series, ends = study.series, [frame.end for frame in frames]
    current = ends.index(briefing.end) if briefing.end in ends else len(ends) - 1
    film = brief_film(series, frames, briefing.question, briefing.shown, _texts(study, frames))
    figure = brief_figure(film, current, briefing.units, briefing.centre, study.width)
    labels, past = list(map(series.label, ends)), ends[-1] < len(series) - 1
    player = Player(iso(series.dates[ends]), labels, current, lambda: film, DATE.key, _FRAME_MS, past)
    texts = {part: each[current] for part, each in film.texts.items() if part != "brief-title"}
    texts["brief-subject"] = study.prepared.title
    # The player moves among dates, and the sentences of each tell of any shock.
    earlier = ends[0] < len(series) - 1
    texts["brief-source"] = " ".join([*briefing.cautions(earlier), briefing.footnote(earlier)])
    controls: list[Setting[Any]] = [*briefing.text_controls, briefing.shown_control]
    controls += [briefing.filter_control, DATE, REPLAY_FROM, REPLAY_TO] if briefing.run else []
    stage = _Stage(
        "brief",
        Chart(frames[current].headline, figure, "100%"),
        body=[*notices, message(briefing.date_notice) if briefing.date_notice else None],
        player=player if len(frames) > 1 else None,
        gloss=False,
        texts=texts,
        choices=[series_picker(study, study.uploads), _QUESTION],
    )
    return [
        stage,
        Panel("brief-tools", "", body=_tools(briefing, frames), style="bare"),
        Panel("brief-settings", "", body=_advice(briefing), controls=[*controls, ANNEX]),
    ]


def _frames(briefing: Briefing) -> tuple[list[Frame], list[Node]]:
    """The frames and any notices. Until a slow replay is ready, the figures stand in for it."""
    study = briefing.study
    wanted = study.settings.get("briefed")
    troubled = [card for card in study.cards if not briefing.run or str(card.slot) == wanted]
    notices = [card_trouble(card, study.labels[card.slot]) for card in troubled]
    if not briefing.run:
        advice = message(
            "Add a filter, or show a hidden one.", button("Go to the filters", does("view", "trend"))
        )
        return [briefing.bare()], [next(filter(None, notices), advice)]
    try:
        frames = briefing.frames(briefing.ends)
    except TrendlabError as error:
        return [briefing.latest()], [message(f"These dates cannot be replayed. {error}", tone="problem")]
    if isinstance(frames, Pending):
        pause = _TODAY if briefing.replaying else {f"{study.question}{briefing.run.slot}-paused": "true"}
        return [briefing.bare()], [progress(frames, "Preparing the replay", pause)]
    return frames, notices


def _texts(study: Analysis, frames: Sequence[Frame]) -> dict[str, list[str]]:
    told = [[*frame.sentences, *[""] * len(LEADS)] for frame in frames]
    texts = {f"brief-sentence-{index + 1}": [each[index] for each in told] for index in range(len(LEADS))}
    marks = {shock: _marking(study, shock) for shock in {frame.shock for frame in frames}}
    texts["brief-marking"] = [marks[frame.shock] for frame in frames]
    return {"brief-title": [frame.headline for frame in frames], **texts}


def _marking(study: Analysis, first: int | None) -> str:
    """One click marks the whole shock as it is known today, and not only the part seen at one date."""
    if first is None:
        return ""
    today = (each for each in surprises(study.series) if each.first - 1 <= first <= each.last)
    return marking(study, next(today, Surprise(first, first, 0.0)))


def _remedies(briefing: Briefing, frames: Sequence[Frame]) -> list[Node]:
    study, found = briefing.study, []
    if any(frame.kind == "seasons" for frame in frames) and seasonality(study.series).adjustable:
        found.append(button("Adjust for seasons", sets(adjusting(study)), "primary"))
    elif (
        any(note.code == CALENDAR_EFFECTS for note in data_notes(study))
        and not study.whole_preparation.calendar
    ):
        found.append(button("Adjust for working days", sets({TRADING_DAYS.key: "true"}), "primary"))
    plain = briefing.question == "cycle" and not (study[LOG] or study[NORMALISE])
    if plain and Quantities(study.series, study.prepared.dataset.units).proportional:
        found.append(button("In per cent", sets({LOG.key: "true"})))
    return found


def _tools(briefing: Briefing, frames: Sequence[Frame]) -> list[Node]:
    dates = briefing.study.series.dates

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
    back = briefing.replaying or briefing.ends[-1] < len(dates) - 1
    if replays or back:
        today = choice("Today", does("brief-replay"), not back)
        replays = [html.Span("What we would have said then"), *replays, today]
    actions = [
        *_remedies(briefing, frames),
        button(
            [icon("sliders"), "Edit"], does("brief-edit") | attributes(aria_controls="panel-brief-settings")
        ),
        button([icon("download"), "Download"], does("export", "brief")),
        button([icon("download"), "Slide"], does("export", "slide")),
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
    clear = button("Clear the shocks", sets({SHOCKS.key: None})) if study[SHOCKS] else None
    done = button("Done", does("brief-edit"), "primary")
    return [*unusable, keys, html.Div([done, undo, clear], className="row")]


def python(study: Analysis) -> str:
    briefing = Briefing(study)
    spec, date = briefing.run.method.spec if briefing.run else "", str(study.series.dates[briefing.end])
    return f"result = trendlab.replay(series, {spec!r}, **options)[{date!r}].dropna().tail({briefing.shown})"


VIEW = View("brief", "Brief", 60, draw, python, side_panel=False, needs_runs=False, plot="brief")
