"""The controls that choose reference dates and a second series, and the shading of downturns."""

from __future__ import annotations

from dataclasses import replace

from dash import html

from app.runtime.analysis import ServerAnalysis
from app.ui.notices import notice, remedy_button
from app.ui.panel import Panel
from app.ui.text import Node, button, does, icon, remark, sets
from filters.errors import Note, TrendlabError
from trendlab.data.examples import EXAMPLES
from trendlab.figures.shading import with_downturns
from trendlab.figures.style import Chart, shortened
from trendlab.settings.economics import AGAINST, AGAINST_IS, INVERT, MAX_LEAD, NBER, REFERENCE
from trendlab.settings.evaluation import BENCHMARK
from trendlab.settings.kinds import Choice, Switch
from trendlab.study.analysis import Analysis
from trendlab.study.notes import QUIET
from trendlab.study.reference_dates import reference_of
from trendlab.study.second_series import second_benchmark, second_name
from trendlab.text.words import sentence


def reference_menu(study: Analysis) -> Choice:
    options = {"": "None", NBER: "US recessions (NBER)"}
    options.setdefault(study[REFERENCE], "Your own")
    return Choice(
        REFERENCE.key,
        REFERENCE.label,
        "",
        "Downturns to shade, and to set turns against.",
        options=options,
        menu=True,
    )


def second_menu(study: Analysis, explanation: str) -> Choice:
    uploads = study.uploads if isinstance(study, ServerAnalysis) else {}
    options = {key: shortened(name or "Uploaded series", 70) for key, name in uploads.items()}
    options |= {key: example.title for key, example in EXAMPLES.items()}
    options.pop(study.settings.get("series", ""), None)
    options = {"": "None", **options}
    options.setdefault(study[AGAINST], sentence(second_name(study)))
    return Choice(
        AGAINST.key,
        AGAINST.label,
        "",
        explanation,
        (AGAINST_IS.key, INVERT.key, MAX_LEAD.key),
        options=options,
        menu=True,
    )


def other_benchmark(study: Analysis) -> Switch:
    explanation = "Score against a second series, such as an official gap or a published trend."
    return Switch("other-benchmark", "Against another series", study[BENCHMARK] == AGAINST.key, explanation)


def benchmark_panels(study: Analysis) -> list[Panel]:
    """Where a second series is chosen for the scoreboard."""
    if not study[other_benchmark(study)]:
        return []
    menu = second_menu(study, "Such as an agency's published trend, or an official gap.")
    body, chosen = [file_buttons(study)], study.settings.get(BENCHMARK.key) == AGAINST.key
    if study[AGAINST] and not chosen:
        body.append(button("Use it as the benchmark", sets({BENCHMARK.key: AGAINST.key}), "primary"))
    elif study[AGAINST]:
        try:
            body += told(second_benchmark(study).notes)
        except TrendlabError as error:
            body.append(remedy_button(error.remedy, "primary"))
    controls = [menu, *[AGAINST_IS] * (bool(study[AGAINST]) and study.question == "cycle")]
    return [Panel("second-benchmark", "", "Another series as the benchmark", body, controls)]


def told(notes: list[Note]) -> list[Node]:
    return [remark(note.text) if note.code in QUIET else notice(note) for note in notes]


def file_buttons(study: Analysis, reference: bool = False) -> Node:
    held = study.workspace.data is not None
    buttons = [
        button([icon("upload"), "Reference dates from a file"], does("reference-file", "reference"), "quiet")
    ] * reference
    buttons.append(
        button([icon("upload"), "Second series from a file"], does("reference-file", "second"), "quiet")
    )
    buttons += [button("Second series from this file", does("second-from-file"), "quiet")] * held
    return html.Div(buttons, className="row")


def shaded_panels(study: Analysis, panels: list[Panel]) -> list[Panel]:
    """With the reference downturns on each chart over time."""
    if (reference := reference_of(study)) is None:
        return panels
    return [
        replace(panel, content=with_downturns(panel.content, reference, study.series))
        if isinstance(panel.content, Chart)
        else panel
        for panel in panels
    ]
