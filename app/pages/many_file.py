"""The head of the Many series view: which file it shows, and how that was read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import dash_mantine_components as dmc
from dash import html

from app.pages.many_survey import READING_PREFIX, file_of
from app.pages.many_tables import FAILURE_PAGE, PAGE
from app.runtime.analysis import ServerAnalysis
from app.ui.panel import Panel
from app.ui.text import Node, button, does, icon, menu_target, progress, sets
from app.ui.upload_dialog import Preview, guess_control
from filters.errors import TrendlabError
from trendlab.figures.style import shortened
from trendlab.panel.whole_file import FILL
from trendlab.reading import AmbiguityError, Reading, ReadOptions
from trendlab.settings.data import QUESTION
from trendlab.settings.kinds import Choice, Setting, Switch
from trendlab.study.cache import Pending

PAUSED = "many-paused"
CORRECT = Switch("many-correct", "Correct how it was read", False)
# A link with one of these was made on the scoreboard, even if it does not say so.
_OF_SCOREBOARD = {"many-measure", "many-sort", "many-frequency"}


def download_menu(kinds: Mapping[str, str]) -> Node:
    items = [dmc.MenuItem(label, **does("many-download", kind)) for kind, label in kinds.items()]
    return dmc.Menu([menu_target("download", "Download"), dmc.MenuDropdown(items)], position="bottom-end")


def part_setting(study: ServerAnalysis) -> Choice:
    default = "scores" if _OF_SCOREBOARD & study.settings.keys() else "latest"
    options = {"latest": "Latest position", "scores": "Scoreboard", "leads": "Leads"}
    replaces, brings = (PAGE, FAILURE_PAGE, PAUSED), {"leads": {QUESTION.key: "cycle"}}
    return Choice("many-show", "Show", default, replaces=replaces, options=options, brings=brings)


@dataclass(frozen=True)
class Heading:
    study: ServerAnalysis
    reading: Reading
    #: Such as "12 monthly series".
    count: str = ""
    controls: Sequence[Setting[Any]] = ()

    def panels(self, title: str, buttons: Sequence[Node] = (), status: Sequence[Node] = ()) -> list[Panel]:
        """What is on show; then, if asked for, how the file was read."""
        study, file = self.study, file_of(self.study)
        source = (
            f"{self.count} from {shortened(file.name or 'your own data', 80)}."
            if file
            else f"{self.count} from Trendlab's examples. Choose a file of your own, or drop one here."
        )
        read_here = file is not None and not file.workspace
        controls = [part_setting(study), *self.controls, *[FILL] * bool(file), *[CORRECT] * read_here]
        body = [
            *status,
            html.Div([html.Span(source), *_file_buttons(study), *buttons], className="row many-source"),
            *(html.P(str(note), className="remark") for note in self.reading.notes),
        ]
        panels = [Panel("many", title, "Many series", body, controls)]
        if read_here and study[CORRECT]:
            guesses = _guesses(study, self.reading)
            panels.append(Panel("many-reading", "How the file was read", "Reading", [_point()], guesses))
        return panels

    def waiting(self, pending: Pending, doing: str, count: int) -> list[Panel]:
        return self.panels(f"{doing} {count:,} series", status=[progress(pending, doing, {PAUSED: "true"})])

    def cancelled(self) -> list[Panel]:
        resume = button("Resume", sets({PAUSED: None}), "primary")
        return self.panels("The run was cancelled; what it had finished is kept", [resume])


def _file_buttons(study: ServerAnalysis, read: bool = True) -> list[Node]:
    if study.held is None:
        return [button([icon("upload"), "Choose a file"], does("many-choose"), "primary")]
    return [
        *[button([icon("upload"), "Update with a new release"], does("many-update"))] * read,
        button("Choose another file", does("many-choose")),
        button("Use the examples", does("many-forget")),
    ]


def _point() -> Node:
    return button("Point at the cells", does("point-many"))


def _guesses(study: ServerAnalysis, reading: Reading | None) -> list[Setting[Any]]:
    """The upload dialog's corrections, kept in the settings."""
    file = file_of(study)
    assert file is not None
    preview = Preview(file, reading)
    return [
        replace(guess_control(preview, name), key=READING_PREFIX + name) for name in ReadOptions.model_fields
    ]


def unread(study: ServerAnalysis, error: TrendlabError) -> Panel:
    guesses, answers = _guesses(study, None), []
    if isinstance(error, AmbiguityError):
        key = READING_PREFIX + error.option
        names = next((each.options for each in guesses if each.key == key and isinstance(each, Choice)), {})
        answers = [button(names.get(choice, choice), sets({key: choice})) for choice in error.choices[:8]]
    if given := {key: None for key in study.settings if key.startswith(READING_PREFIX)}:
        answers.append(button("Undo the corrections", sets(given)))
    problem = html.Div([html.Span(str(error)), *answers], className="message problem", role="alert")
    body = [problem, html.Div([_point(), *_file_buttons(study, read=False)], className="row")]
    asking = isinstance(error, AmbiguityError)
    name = shortened(study.held.file.name if study.held else "", 80) or "The file"
    title = f"{name} can be read in more than one way" if asking else f"{name} could not be read"
    return Panel("many-reading", title, "Many series", body, guesses, gloss=False)
