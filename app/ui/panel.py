"""Views and their panels. A view is a pure function from a study to a list of panels."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from app.runtime.analysis import ServerAnalysis
from app.ui.controls import Updates, control, control_id, props, shape
from app.ui.text import Node, attributes, button, does, glossed, icon, icon_button, remark
from trendlab.figures.film import Film
from trendlab.figures.style import Chart
from trendlab.settings.kinds import Setting
from trendlab.study.analysis import Analysis

_GRAPH_CONFIG: Any = {"displayModeBar": False, "doubleClick": "reset", "showTips": False}


@dataclass(frozen=True)
class Player:
    """A slider that moves one chart through a film of its vintages. Its setting holds an ISO date."""

    dates: list[str]
    labels: list[str]
    current: int
    #: Called in a request of its own, after the view is on screen.
    film: Callable[[], Film]
    key: str = "asof"
    frame_ms: int = 140
    #: Whether its last date comes before the series' last.
    past: bool = False


@dataclass(frozen=True)
class Panel:
    """One card of a view: a finding, controls, a chart, and text or tables below it.

    The title, the figure, the body and the controls' values change in place. A change to anything
    else builds the whole view anew, so keep the rest steady while a slider moves.
    """

    id: str
    #: A chart with its finding, or just a title. A function's chart is made after those in sight are drawn.
    content: Chart | str | Callable[[], Chart]
    #: The small heading that names what the panel is.
    name: str = ""
    body: Node = None
    controls: Sequence[Setting[Any]] = ()
    #: "How to read this".
    note: str = ""
    #: Extra CSS classes: "half" for half the width, "bare" for no frame.
    style: str = ""
    player: Player | None = None
    #: What a click on a point does: "add" adds the spec in its `customdata`; a setting takes its date.
    click: str = ""
    #: Whether terms in the title explain themselves. Off for users' own text.
    gloss: bool = True
    #: A switch that is turned on once the user is in the panel, so that emptying a box does not close it.
    kept_by: str = ""
    #: Gives the body in place of `body`, together with a function's chart.
    late_body: Callable[[], Node] | None = None

    @property
    def title(self) -> str:
        content = self.content() if callable(self.content) else self.content
        return content if isinstance(content, str) else content.title

    def made(self) -> Panel:
        """With its chart made, if that was left for later."""
        if not callable(self.content):
            return self
        return replace(self, content=self.content(), body=self.late_body() if self.late_body else self.body)

    def outline(self) -> tuple[object, ...]:
        drawn = not isinstance(self.content, str), self.player and self.player.key
        return self.id, self.name, self.note, self.style, *drawn, *(shape(item) for item in self.controls)

    def component(self) -> Node:
        heading: list[Node] = [html.P(self.name, className="panel-name")] if self.name else []
        if self.title:
            heading.append(html.H2(id=f"{self.id}-title"))
        charted = isinstance(self.content, Chart)
        parts: list[Node] = (
            [html.Header([html.Div(heading), self._downloads() if charted else None])] if heading else []
        )
        if self.controls:
            parts.append(html.Div(list(map(control, self.controls)), className="controls"))
        if charted:
            graph = dcc.Graph(id={"type": "chart", "id": self.id}, config=_GRAPH_CONFIG, responsive=True)
            named = attributes(aria_labelledby=f"{self.id}-title")
            parts.append(html.Div(graph, className="chart", role="figure", **named))
        if self.player:
            parts.append(self._player(self.player))
        parts.append(html.Div(id=f"{self.id}-body", className="panel-body"))
        if self.note:
            parts.append(html.Details([html.Summary("How to read this"), html.P(glossed(self.note))]))
        classes = " ".join(filter(None, ("panel", "charted" * charted, self.style)))
        kept = attributes(data_kept_by=self.kept_by) if self.kept_by else {}
        return html.Section(parts, id=f"panel-{self.id}", className=classes, **kept)

    def updates(self, settings: Mapping[str, str]) -> Updates:
        """Of a panel whose chart is left for later, only the controls change."""
        controls = [update for item in self.controls for update in props(item, settings.get(item.key))]
        if callable(self.content):
            return controls
        updates: Updates = []
        if isinstance(self.content, Chart):
            size = {"height": self.content.height}
            updates.append(({"type": "chart", "id": self.id}, {"figure": self.content.figure, "style": size}))
        if self.title:
            # A player rewrites the title in the browser, where there is no glossary.
            plain = self.player or not self.gloss
            updates.append((f"{self.id}-title", {"children": self.title if plain else glossed(self.title)}))
        remarks = list(map(remark, self.content.remarks)) if isinstance(self.content, Chart) else []
        body = (
            [*(self.body if isinstance(self.body, list) else [self.body]), *remarks] if remarks else self.body
        )
        updates.append((f"{self.id}-body", {"children": body}))
        if self.player:
            track = {"min": 0, "max": max(len(self.player.dates) - 1, 1), "value": self.player.current}
            updates.append((control_id(self.player.key, "frame"), track))
            updates.append(("player-date", {"children": self.player.labels[self.player.current]}))
        return updates + controls

    def _downloads(self) -> Node:
        kinds = ("png", "svg", "csv")
        buttons = [button(kind.upper(), does(f"chart-{kind}", self.id), "quiet") for kind in kinds]
        buttons.append(icon_button("enlarge", "Fill the screen", does("project", self.id)))
        named = attributes(aria_label=f"Download: {self.name or 'chart'}")
        sizes = [html.Option(name, value=name.lower()) for name in ("As shown", "Slide", "Page", "Web")]
        size = html.Select(sizes, className="picture-size", **attributes(aria_label="Size of the picture"))
        return html.Div([icon("download"), size, *buttons], className="downloads", role="group", **named)

    @staticmethod
    def _player(player: Player) -> Node:
        parts = [
            icon_button("play", "Play or pause", does("play")),
            html.Span(["As of ", html.B(id="player-date")], className="player-label"),
            date_slider(player.key),
            button("Latest", does("latest"), "quiet"),
        ]
        return html.Div(parts, className="player")


def date_slider(key: str) -> Node:
    return dmc.Slider(
        id=control_id(key, "frame"), updatemode="drag", label=None, showLabelOnHover=False, thumbLabel="As of"
    )


@dataclass(frozen=True)
class View:
    """A module of `app.pages` declares one as `VIEW`."""

    #: Its name in links.
    key: str
    title: str
    rank: int
    draw: Callable[[ServerAnalysis], list[Panel]]
    #: Python that gives the view's numbers from `series`, `specs` and `options` (see `export.python`).
    python: Callable[[ServerAnalysis], str] | None = None
    side_panel: bool = True
    #: Whether `draw` needs at least one filter with results. If none has any, the shell says why.
    needs_runs: bool = True
    #: Whether `draw` needs the chosen series.
    needs_series: bool = True
    #: Warnings of its own, shown above its panels.
    notices: Callable[[ServerAnalysis], list[Node]] = lambda study: []
    #: The library's name for the view's main chart, or what chooses it.
    plot: str | Callable[[Analysis], str] = "trend"
    #: Whether it follows the page's "As of": `draw` and `notices` then get the study cut at that date.
    follows_as_of: bool = False
