"""The side panel's first half: the series, its preparation and the question."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

from dash import html

from app.ui.adjusting import preparation_buttons
from app.ui.controls import Updates, control, props, shape
from app.ui.notices import records
from app.ui.region import Region
from app.ui.series_picker import series_picker
from app.ui.text import Node, asks, button, does, icon, remark, sets
from filters.prepare.lowering import Lower, can_lower
from filters.prepare.noise import cyclical_dominance, ic_ratio, noise_minimum
from filters.series import ADJECTIVES
from trendlab.data.examples import DEFAULT_EXAMPLE, EXAMPLES
from trendlab.data.signal import SIGNAL_SETTINGS
from trendlab.figures.style import shortened
from trendlab.settings import data as chosen
from trendlab.settings import per_series as own
from trendlab.settings.kinds import Choice, Setting
from trendlab.study.analysis import Analysis
from trendlab.study.prepared import PreparedData
from trendlab.study.workspace import SLOTS
from trendlab.text.words import fixed

_SPRING_2020 = {"outliers": "outlier:2020-03..2020-06", "a level shift": "shift:2020-04"}


def series_region(study: Analysis, prepared: PreparedData | None, uploads: Mapping[str, str]) -> Region:
    """`uploads` names the series that this browser holds."""
    current = study.settings.get("series", DEFAULT_EXAMPLE)
    picker = series_picker(study, uploads)
    generator = list(SIGNAL_SETTINGS) if current == chosen.SIGNAL else []
    preparation: list[Setting[Any]] = [chosen.ADJUST, chosen.TRADING_DAYS, chosen.HOLIDAYS]
    preparation += [*_lowering(study, prepared), chosen.GROWTH]
    preparation += [chosen.LOG, chosen.OUTLIERS]
    preparation += [chosen.NORMALISE] * (study.question == "cycle")
    preparation += [chosen.PUBLISHED] * (prepared is not None and prepared.dataset.releases is not None)
    preparation += [chosen.VINTAGES, chosen.SHOCKS]
    controls: list[Setting[Any]] = [
        picker,
        *generator,
        chosen.START,
        chosen.END,
        *preparation,
        chosen.QUESTION,
    ]

    def build() -> Node:
        span = html.Div([control(chosen.START), control(chosen.END)], className="pair")
        summary = html.Summary(["Span and preparation", html.Span(id="prepared", className="tags")])
        prepare = [
            summary,
            span,
            *(control(setting) for setting in preparation),
            html.Div(id="shock-buttons"),
            *preparation_buttons(),
            html.Div(id="reach"),
        ]
        signal = [html.Summary("Signal"), *(control(setting) for setting in generator)]
        return [
            control(picker),
            button([icon("upload"), "Upload or paste your own"], does("upload")),
            html.Div(id="series-facts"),
            html.Details(signal, className="card-controls", open=True) if generator else None,
            html.Details(prepare, className="card-controls"),
            control(chosen.QUESTION),
        ]

    updates: Updates = [
        ("series-facts", {"children": [*_facts(prepared, current), *records(study)] if prepared else None}),
        ("reach", {"children": _reach(study)}),
        ("prepared", {"children": _tags(study)}),
        ("shock-buttons", {"children": _shock_buttons(study, prepared) if prepared else None}),
        *(update for setting in controls for update in props(setting, study.settings.get(setting.key))),
    ]
    return Region("series", [shape(setting) for setting in controls], build, updates, controls)


def adding_region(study: Analysis) -> Region:
    full = len(study.cards) == len(SLOTS)

    def build() -> Node:
        if full:
            return remark("Eight filters is the limit. Remove one to add another.")
        return button([icon("plus"), "Add a filter"], asks("filters"))

    return Region("adding", (full,), build)


def _lowering(study: Analysis, prepared: PreparedData | None) -> list[Choice]:
    """Only the frequencies that this series can be given."""
    current = study[chosen.TO]
    options = {
        key: label
        for key, label in chosen.TO.options.items()
        if key in ("", current) or prepared is None or can_lower(prepared.source, cast(Lower, key))
    }
    return [replace(chosen.TO, options=options)] * (len(options) > 1) + [chosen.HOW] * bool(current)


def _facts(prepared: PreparedData, name: str) -> list[Node]:
    series, dataset = prepared.series, prepared.dataset
    span = f"{ADJECTIVES[series.frequency].capitalize()}, {series.label(0)} to {series.label(-1)}."
    if len(series) >= noise_minimum(series):
        span += f" I/C: {fixed(ic_ratio(series), 2)}. MCD: {cyclical_dominance(series)}."
    licence = f" {EXAMPLES[name].licence}." if name in EXAMPLES else ""
    credit = html.P(f"Source: {shortened(dataset.source, 120)}.{licence}", className="remark")
    return [remark(span), credit if dataset.source else None]


def _tags(study: Analysis) -> list[Node]:
    """What is switched on, visible while the section is closed."""
    preparation = study.preparation
    active = {
        "cut": study[chosen.START] or study[chosen.END],
        "logs": preparation.log,
        "normalised": preparation.normalise,
        "outliers": preparation.outliers,
        "adjusted": study[chosen.ADJUST],
        "working days": study.whole_preparation.calendar,
        chosen.TO.options[study[chosen.TO]].lower(): study[chosen.TO],
        "change" if study[chosen.GROWTH] == "change" else "growth": study[chosen.GROWTH],
        "shocks": preparation.shocks,
    }
    return [html.Span(name) for name, on in active.items() if on]


def _reach(study: Analysis) -> Node:
    """Which series the span and the preparation are for, where there are several."""
    if study.settings.get("view") == own.MANY:
        return remark("Set here, these apply to every series that has none of its own.")
    changes = own.applied_to_all(study.settings)
    if not changes or study.settings.get("series", DEFAULT_EXAMPLE) in EXAMPLES:
        return None
    return [
        remark("This span and preparation are for this series only."),
        button("Apply to all in the file", sets(changes)),
    ]


def _shock_buttons(study: Analysis, prepared: PreparedData) -> Node:
    if study.preparation.shocks:
        return button("Clear the shocks", sets({"shocks": None}), "quiet")
    series = prepared.series
    if series.frequency == "A" or not 0 < series.position("2020-04") < len(series):
        return None
    buttons = [button(name, sets({"shocks": shock})) for name, shock in _SPRING_2020.items()]
    return html.Div([html.Span("Mark spring 2020 as", className="remark"), *buttons], className="row")
