"""Controls and panels that more than one view shows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from app.ui.panel import Panel
from app.ui.text import button, does
from trendlab.settings.kinds import Setting, Switch
from trendlab.study.analysis import Analysis
from trendlab.study.keywords import keywords_of
from trendlab.views.turns import phase_turns


def for_each_spec(name: str, function: str, arguments: str = "") -> str:
    """Python that calls a public function for every filter."""
    return f"{name} = {{spec: trendlab.{function}(series, spec, {arguments}**options) for spec in specs}}\n"


def as_keywords(study: Analysis, settings: Sequence[Setting[Any]]) -> str:
    """Python for those of these settings that the study sets, as in "invert=True, "."""
    return "".join(f"{key}={value!r}, " for key, value in keywords_of(study.settings, settings).items())


def on_demand(
    study: Analysis, switch: Switch, theirs: Sequence[Setting[Any]], draw: Callable[[], list[Panel]]
) -> list[Panel]:
    """A switch, and under it the panels that it asks for. A link that sets any of `theirs` asks for them."""
    more = replace(switch, default=any(setting.key in study.settings for setting in theirs))
    return [Panel("more", "", controls=[more], style="bare"), *(draw() if study[more] else ())]


def manual_turn_panels(study: Analysis) -> list[Panel]:
    """For each phase-average trend, the chart on which its turning points are clicked in and out.

    Beside other filters it waits until its card asks for it, or has dates of the user's own.
    """
    chosen = any("turns" in run.method.model_fields_set for run in study.runs)
    if len(study.runs) > 1 and not chosen and not study.settings.get("choose-turns"):
        return []
    note = (
        "The phase-average trend is drawn through the averages between these turning points. "
        "Click a triangle to take it out, or the line to put one in. The dates also stand on "
        "the filter's card, where they can be typed."
    )
    panels = []
    for run, chart in phase_turns(study):
        setting = f"{study.question}{run.slot}.turns"
        reset = button("Back to automatic", does("card-set", f'["{setting}", null]'))
        body = reset if "turns" in run.method.model_fields_set else None
        panels.append(
            Panel(f"turns-{run.slot}", chart, "Choose the turning points", body, note=note, click=setting)
        )
    return panels
