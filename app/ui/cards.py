"""Filter cards. Their controls come from the methods' own declarations."""

from __future__ import annotations

import math
from typing import Any

import dash_mantine_components as dmc
from dash import html

from app.ui.controls import Updates, control, props, shape
from app.ui.notices import card_trouble
from app.ui.region import Region
from app.ui.sweep_button import control_with_sweep
from app.ui.text import (
    Node,
    asks,
    attributes,
    button,
    does,
    explained,
    icon_button,
    menu_target,
    message,
    remark,
    sets,
    swatch,
)
from filters.errors import TrendlabError
from filters.methods import registry
from filters.methods.custom import Custom
from filters.methods.pat import Pat
from filters.parameter_ranges import slider_range
from filters.parameters import PERIODS, Parameter, spell
from filters.series import Series
from filters.spec import method_class, split
from trendlab.settings.kinds import Choice, Number, Setting, Switch, Text
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Card
from trendlab.study.cutoffs import can_lead, cutoff_in, leader_for, spoken, unlike_notes
from trendlab.study.notes import method_notes
from trendlab.teaching.exercise import Exercise, may_move
from trendlab.teaching.own_weights import sources

# The question sets this one.
_UNSHOWN = "output"
_SPELT_OUT = {("cutoff", "henderson"), ("length", "henderson")}
_CUTOFF = (
    "The cycle length of which the final filter keeps one half. Filters compare fairly when they share it."
)
_NO_CUTOFF = "This filter is not linear, or its gain never passes one half."


def card_region(study: Analysis, card: Card, series: Series) -> Region:
    """`series` gives the controls their units and ranges. In an exercise it has only those that may move."""
    front, more = card_settings(study, card, series)
    exercise = Exercise.of(study.settings)
    if exercise:
        front, more = [setting for setting in front + more if exercise.allows(setting.key)], []
    # A word that stands for a number is shown as that number.
    given = {
        f"{card.key}.{key}": text for key, text in _split(card)[1].items() if (key, text) not in _SPELT_OUT
    }
    updates: Updates = [
        (f"label-{card.slot}", {"children": swatch(card.slot, study.labels[card.slot])}),
        (f"tools-{card.slot}", {"children": _building(study, card) or _choosing(study, card)}),
        (f"status-{card.slot}", {"children": _status(study, card, front, matches=not exercise)}),
        *(update for setting in front + more for update in props(setting, given.get(setting.key))),
    ]
    outline = card.key, card.hidden, bool(exercise), [shape(setting) for setting in front + more]
    return Region(f"card-{card.slot}", outline, lambda: _card(card, front, more), updates, front + more)


def card_settings(
    study: Analysis, card: Card, series: Series
) -> tuple[list[Setting[Any]], list[Setting[Any]]]:
    """The controls at the front of a card, and those behind "More"."""
    name = _split(card)[0]
    front: list[Setting[Any]] = []
    more: list[Setting[Any]] = []
    standard = card.method or (method_class(name)().with_defaults(series) if name else None)
    for item in standard.parameters() if standard else ():
        if item.name != _UNSHOWN:
            setting = _control(card.key, item, getattr(standard, item.attribute), series)
            (more if item.advanced else front).append(setting)
    titles = {
        key: each.title for key, each in registry().items() if study.question in each.answers or key == name
    }
    picker = Choice(
        f"{card.key}.", "Method", name, standard.summary if standard else "", options=titles, menu=True
    )
    return front, [*more, picker]


def unlike_notices(study: Analysis) -> list[Node]:
    """For a ranking: the warning that the filters cut off far apart, with the click that matches them."""
    leader = None if Exercise.of(study.settings) else leader_for(study)
    return [
        message(
            note.text,
            button(note.remedy.text, asks("match", slot=leader.slot), "primary")
            if leader and note.remedy
            else None,
        )
        for note in unlike_notes(study)
    ]


def _split(card: Card) -> tuple[str, dict[str, str]]:
    try:
        name, given = split(card.spec)
        return method_class(name).name, given
    except TrendlabError:
        return "", {}


def _card(card: Card, front: list[Setting[Any]], more: list[Setting[Any]]) -> Node:
    """A card without `more` is an exercise's, and cannot be copied, hidden or removed."""
    hiding = f"{card.key}-hidden"
    buttons = [
        icon_button("copy", "Duplicate", does("duplicate", card.key)),
        icon_button("hidden", "Show", sets({hiding: None}))
        if card.hidden
        else icon_button("shown", "Hide", sets({hiding: "true"})),
        icon_button("close", "Remove", sets({card.key: None, hiding: None, f"{card.key}-paused": None})),
    ]
    parts = [
        html.Header([html.H3(id=f"label-{card.slot}"), *(buttons if more else ())]),
        html.Div(id=f"tools-{card.slot}", className="row card-tools"),
        html.Div(list(map(control_with_sweep if more else control, front)), className="card-controls"),
        html.Details([html.Summary("More"), *map(control_with_sweep, more)], className="card-controls")
        if more
        else None,
        html.Div(id=f"status-{card.slot}"),
    ]
    style = f"card slot-{card.slot}{' is-hidden' * card.hidden}"
    return html.Div(parts, className=style, role="group", **attributes(aria_labelledby=f"label-{card.slot}"))


def _building(study: Analysis, card: Card) -> Node:
    """The ways to one's own weights, besides typing them."""
    if card.kind is not Custom or not may_move(study, f"{card.key}.weights"):
        return None
    offered = sources(study, card.slot)

    def menu(kind: str, icon: str, label: str) -> Node:
        items = [
            dmc.MenuItem(name, **asks(kind, slot=card.slot, source=key)) for key, name in offered.items()
        ]
        return dmc.Menu(
            [menu_target(icon, label), dmc.MenuDropdown(items, className="method-menu")],
            position="bottom-start",
        )

    drag = button("Drag", does("view", "gain"), "quiet")
    return [menu("start", "copy", "Start from"), menu("then", "plus", "Then apply"), drag]


def _choosing(study: Analysis, card: Card) -> Node:
    """The way to the chart on which a phase-average trend's turning points are clicked in and out."""
    if card.kind is not Pat or len(study.runs) < 2 or not may_move(study, f"{card.key}.turns"):
        return None
    if study.settings.get("choose-turns"):
        return button("Hide the chart of its turns", sets({"choose-turns": None}), "quiet")
    return button("Choose its turns on a chart", does("choose-turns", str(card.slot)), "quiet")


def _status(study: Analysis, card: Card, front: list[Setting[Any]], matches: bool) -> Node:
    if card.method is None or card.vintages is None:
        return card_trouble(card)
    cutoff = cutoff_in(study, card.method)
    size = spoken(study, cutoff) if cutoff else "none"
    stated = html.Span(
        [explained("Cut-off", _CUTOFF if cutoff else _NO_CUTOFF), f": {size}"], className="remark"
    )
    boxes = (each.default for each in front if each.key == f"{card.key}.cutoff")
    in_a_box = cutoff and any(math.isclose(value, cutoff.period, rel_tol=0.005) for value in boxes)
    line: list[Node] = [] if in_a_box else [stated]
    if matches and can_lead(study, card.slot):
        line.append(button("Match the others", asks("match", slot=card.slot), "quiet"))
    notes = [remark(note.text) for note in method_notes(study, card.method)]
    return [*notes, html.Div(line, className="row cutoff") if line else None]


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
        slider=slider_range(item, series),
        step=step,
        whole=item.kind == "integer",
        log_scale=item.log_scale,
        unit=f"{series.unit}s" if item.unit == PERIODS else item.unit,
        words=item.choices,
        explains_errors=False,
    )
