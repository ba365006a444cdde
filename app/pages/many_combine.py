"""Ticking series in the Many series view, and combining them into a total or a composite."""

from __future__ import annotations

from dash import html

from app.ui.panel import Panel
from app.ui.text import Node, attributes, button, does, sets
from trendlab.figures.style import shortened
from trendlab.panel.whole_file import WholeFile, identity
from trendlab.reading import FoundSeries
from trendlab.settings.combining import COMBINE, WEIGHT
from trendlab.settings.kinds import Text
from trendlab.study.analysis import Analysis

_NOTE = (
    "The number beside each series is its weight. A total adds up the weighted series, and its trend is the "
    "sum of theirs. A composite indicator is the weighted mean of their normalised cycles, and a negative "
    "weight inverts one. Each series keeps its own preparation, and every past vintage is built from theirs."
)


def ticked(study: Analysis, whole: WholeFile) -> dict[FoundSeries, str]:
    """The series that are ticked, each with its weight as it was typed."""
    if not any(key.startswith(WEIGHT) for key in study.settings):
        return {}
    return {found: study.settings[key] for found in whole.series if (key := _key(found)) in study.settings}


def tick(study: Analysis, found: FoundSeries, weight: int = 1) -> Node:
    on = _key(found) in study.settings
    named = attributes(aria_checked=str(on).lower(), aria_label=f"Combine {shortened(found.name, 80)}")
    effect = sets({_key(found): None if on else str(weight)})
    return html.Button(
        className="tick", type="button", role="checkbox", title="Tick to combine", **named, **effect
    )


def combine_panels(study: Analysis, whole: WholeFile) -> list[Panel]:
    """Nothing until a series is ticked."""
    if not (chosen := ticked(study, whole)):
        return []
    weights = [Text(_key(found), shortened(found.name, 40), "1", placeholder="1") for found in chosen]
    clear = button("Untick all", sets(dict.fromkeys(map(_key, chosen))), "quiet")
    buttons = [*[button("Combine", does("many-combine"), "primary")] * (len(chosen) > 1), clear]
    title = f"{len(chosen):,} series are ticked" if len(chosen) > 1 else "Tick another series to combine them"
    body = html.Div(buttons, className="row")
    return [Panel("many-combine", title, "Combine", body, [COMBINE, *weights], _NOTE)]


def _key(found: FoundSeries) -> str:
    return WEIGHT + identity(found)
