"""The control for each kind of setting.

A control is built once and then kept up to date through `props`. `assets/controls.js` writes what
the user does back to the setting named by the control's key.
"""

from __future__ import annotations

import math
from typing import Any, TypeAlias

import dash_mantine_components as dmc
from dash import html

from app.ui.text import Node, attributes, explained
from filters.parameters import spell
from trendlab.settings.kinds import Choice, Number, Setting, Switch, Text

#: Component ids, each with the props to give it.
Updates: TypeAlias = list[tuple[str | dict[str, str], dict[str, Any]]]

_TYPING_PAUSE_MS = 400


def control_id(key: str, role: str = "value") -> dict[str, str]:
    return {"type": "switch" if role == "checked" else "control", "key": key, "role": role}


def control(setting: Setting[Any]) -> Node:
    caption = html.Span(explained(setting.label, setting.help), className="control-label")
    named = attributes(aria_label=setting.label)
    match setting:
        case Choice():
            shared = {"id": control_id(setting.key), "size": "xs", "data": [], **named}
            widget = (
                dmc.Select(
                    allowDeselect=False,
                    maxDropdownHeight=420,
                    searchable=setting.searchable,
                    limit=200,
                    **shared,
                )
                if setting.menu
                else dmc.SegmentedControl(transitionDuration=0, **shared)
            )
            return html.Div([caption, widget], className=f"control {'menu' if setting.menu else 'choice'}")
        case Switch():
            switch = dmc.Switch(id=control_id(setting.key, "checked"), size="sm", label=caption, **named)
            return html.Div(switch, className="control switch")
        case Number():
            slider = dmc.Slider(
                id=_slider_id(setting),
                updatemode="drag",
                size="sm",
                label=None,
                showLabelOnHover=False,
                thumbLabel=setting.label,
            )
            unit = html.Span(setting.unit, className="control-unit")
            return html.Div(
                [caption, unit, _box(setting, placeholder="auto"), slider], className="control number"
            )
    return html.Div([caption, _box(setting)], className="control text")


def props(setting: Setting[Any], text: str | None) -> Updates:
    """What shows the setting's `text` on its control."""
    match setting:
        case Choice():
            data = [{"value": value, "label": label} for value, label in setting.options.items()]
            return [(control_id(setting.key), {"data": data, "value": setting.read(text)})]
        case Switch():
            return [(control_id(setting.key, "checked"), {"checked": setting.read(text)})]
        case Number():
            return _number_props(setting, text)
    placeholder = setting.placeholder if isinstance(setting, Text) else ""
    return [(control_id(setting.key), {"value": setting.read(text), "placeholder": placeholder})]


def shape(setting: Setting[Any]) -> tuple[object, ...]:
    """What `control` depends on."""
    scale = (setting.unit, setting.log_scale) if isinstance(setting, Number) else ()
    return type(setting).__name__, setting.key, setting.label, setting.help, *scale


def behaviour(setting: Setting[Any]) -> dict[str, object]:
    """What the browser must know to write this control's setting."""
    brings = {"brings": setting.brings} if isinstance(setting, Choice) and setting.brings else {}
    return {"replaces": setting.replaces, "numeric": isinstance(setting.default, float | int), **brings}


def _box(setting: Setting[Any], **extra: Any) -> Node:
    named = attributes(aria_label=setting.label)
    return dmc.TextInput(
        id=control_id(setting.key), size="xs", debounce=_TYPING_PAUSE_MS, spellCheck=False, **named, **extra
    )


def _slider_id(setting: Number) -> dict[str, str]:
    return control_id(setting.key, "log-slider" if setting.log_scale else "slider")


def _number_props(setting: Number, text: str | None) -> Updates:
    """A default of NaN leaves the box empty."""
    low, high = setting.slider or setting.bounds
    value = setting.read(text)
    shown = "" if math.isnan(value) else spell(float(f"{value:.4g}" if value < 1e3 else round(value)))
    position = low if math.isnan(value) else min(max(value, low), high)
    if setting.log_scale:
        low, high, position = (round(math.log10(number), 2) for number in (low, high, position))
    wrong = text is not None and text not in setting.words and setting.parsed(text) is None
    error = f"Type {setting.accepts}." if wrong and setting.explains_errors else wrong
    track = {"min": low, "max": high, "step": 0.02 if setting.log_scale else setting.step, "value": position}
    return [
        (control_id(setting.key), {"value": shown if text is None else text, "error": error}),
        (_slider_id(setting), track),
    ]
