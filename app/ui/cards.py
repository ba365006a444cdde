"""Filter cards. Their controls come from the methods' own declarations."""

from __future__ import annotations

import math
from typing import Any

from dash import html

from app.ui.controls import Updates, control, props, shape
from app.ui.notices import card_trouble
from app.ui.region import Region
from app.ui.text import Node, attributes, does, icon_button, remark, sets, swatch
from filters.errors import TrendlabError
from filters.methods import registry
from filters.parameters import PERIODS, Parameter, spell
from filters.series import Series
from filters.spec import method_class, split
from trendlab.engine.cards import Card
from trendlab.engine.notes import method_notes
from trendlab.engine.workings import Workings
from trendlab.settings.kinds import Choice, Number, Setting, Switch, Text

# The question sets this one.
_UNSHOWN = "output"


def card_region(study: Workings, card: Card, series: Series) -> Region:
    """`series` gives the controls their units and ranges."""
    try:
        name, given = split(card.spec)
        declared = [item for item in method_class(name).parameters() if item.name != _UNSHOWN]
    except TrendlabError:
        name, given, declared = "", {}, []
    standard = card.method or (method_class(name)().with_defaults(series) if name else None)
    controls = {
        item.name: _control(card.key, item, getattr(standard, item.attribute), series) for item in declared
    }
    titles = {key: method.title for key, method in registry().items() if study.question in method.answers}
    picker = Choice(
        f"{card.key}.", "Method", name, standard.summary if standard else "", options=titles, menu=True
    )
    front = [controls[item.name] for item in declared if not item.advanced]
    more = [controls[item.name] for item in declared if item.advanced] + [picker]
    updates: Updates = [
        (f"label-{card.slot}", {"children": swatch(card.slot, study.labels[card.slot])}),
        (f"status-{card.slot}", {"children": _status(study, card)}),
        *props(picker, None),
        *(update for key, setting in controls.items() for update in props(setting, given.get(key))),
    ]
    outline = card.key, card.hidden, [shape(setting) for setting in front + more]
    return Region(f"card-{card.slot}", outline, lambda: _card(card, front, more), updates, front + more)


def _card(card: Card, front: list[Setting[Any]], more: list[Setting[Any]]) -> Node:
    hiding = f"{card.key}-hidden"
    header = [
        html.H3(id=f"label-{card.slot}"),
        icon_button("copy", "Duplicate", does("duplicate", card.key)),
        icon_button("hidden", "Show", sets({hiding: None}))
        if card.hidden
        else icon_button("shown", "Hide", sets({hiding: "true"})),
        icon_button("close", "Remove", sets({card.key: None, hiding: None, f"{card.key}-paused": None})),
    ]
    parts = [
        html.Header(header),
        html.Div([control(setting) for setting in front], className="card-controls"),
        html.Details(
            [html.Summary("More"), *(control(setting) for setting in more)], className="card-controls"
        ),
        html.Div(id=f"status-{card.slot}"),
    ]
    style = f"card slot-{card.slot}{' is-hidden' * card.hidden}"
    return html.Div(parts, className=style, role="group", **attributes(aria_labelledby=f"label-{card.slot}"))


def _status(study: Workings, card: Card) -> Node:
    if card.method is None or card.vintages is None:
        return card_trouble(card)
    return [remark(note.text) for note in method_notes(study, card.method)]


def _control(card: str, item: Parameter, value: Any, series: Series) -> Setting[Any]:
    key = f"{card}.{item.name}"
    if item.kind == "switch":
        return Switch(key, item.title, bool(value), item.help, item.replaces)
    if item.kind == "choice":
        options = {word: item.labels.get(word, word[:1].upper() + word[1:]) for word in item.choices}
        return Choice(key, item.title, value or "", item.help, item.replaces, options, menu=True)
    if item.bounds is None:
        return Text(key, item.title, "" if value is None else spell(value), item.help, item.replaces)
    number = float(value) if isinstance(value, int | float) else math.nan
    step = 2 if item.odd else item.step or (1 if item.kind == "integer" else 0.01)
    return Number(
        key,
        item.title,
        number,
        item.help,
        item.replaces,
        bounds=item.bounds,
        slider=_slider_range(item, series),
        step=step,
        whole=item.kind == "integer",
        log_scale=item.log_scale,
        unit=f"{series.unit}s" if item.unit == PERIODS else item.unit,
        words=item.choices,
        explains_errors=False,
    )


def _slider_range(item: Parameter, series: Series) -> tuple[float, float] | None:
    """Ranges are declared for months: periods scale with the frequency, and λ with its fourth power."""
    if item.slider is None or item.bounds is None:
        return None
    low, high = item.slider
    factor = series.per_year / 12
    if item.name == "lambda":
        low, high = low * factor**4, high * factor**4
    elif item.unit == PERIODS:
        low, high = min(low, math.ceil(low * factor)), max(math.ceil(high * factor), 15)
    return max(low, item.bounds[0]), min(high, item.bounds[1])
