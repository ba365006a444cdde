"""The button on a card that sweeps one of its numeric parameters."""

from __future__ import annotations

from typing import Any

from app.ui.controls import control
from app.ui.text import Node, attributes, button, does
from trendlab.settings.kinds import Number, Setting


def control_with_sweep(setting: Setting[Any]) -> Node:
    """A card's control. Beside a slider stands the button that scores its whole range."""
    built: Any = control(setting)
    if isinstance(setting, Number):
        named = attributes(
            aria_label=f"Sweep {setting.label}", title="Score every value of this slider at once"
        )
        built.children.append(button("Sweep", does("sweep", setting.key) | named, "quiet"))
        built.className += " sweepable"
    return built
