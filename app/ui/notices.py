"""Notes and refusals on the page, each with its remedy as a button."""

from __future__ import annotations

from typing import Literal

from app.ui.adjusting import adjusting_buttons
from app.ui.text import Node, button, does, message, progress, remark, sets
from filters.errors import Note, Remedy
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Card
from trendlab.study.notes import QUIET, data_notes

#: The remedy's setting where the way out is to give a file.
_SERIES = "series"


def remedy_button(remedy: Remedy | None, style: Literal["", "primary", "quiet"] = "") -> Node:
    """None where the remedy is only advice."""
    if remedy and remedy.setting == _SERIES:
        return button(remedy.text, does("upload"), style)
    if remedy is None or not remedy.setting or remedy.value is None:
        return None
    return button(remedy.text, sets({remedy.setting: remedy.value or None}), style)


def cautions(study: Analysis) -> list[Node]:
    """What the user should know before reading any view."""
    return [
        notice(note, *adjusting_buttons(study, note)) for note in data_notes(study) if _is_prominent(note)
    ]


def notice(note: Note, *buttons: Node) -> Node:
    """`buttons` take the place of the remedy's own."""
    undoing = note.remedy and not note.remedy.value
    return message(note.text, *(buttons or [remedy_button(note.remedy, "" if undoing else "primary")]))


def records(study: Analysis) -> list[Node]:
    """The notes that only record what was done to the data."""
    return [remark(note.text) for note in data_notes(study) if not _is_prominent(note)]


def _is_prominent(note: Note) -> bool:
    return note.code not in QUIET or note.remedy is not None


def card_trouble(card: Card, name: str = "") -> Node:
    """Why a card has no results yet, if it has none. `name` is for use away from the card."""
    pausing, prefix = f"{card.key}-paused", f"{name}: " if name else ""
    if card.problem:
        return message(prefix + _worded(card), tone="problem")
    if card.pending:
        return progress(card.pending, f"Replaying {name}".strip(), {pausing: "true"})
    if card.paused and not card.hidden:
        return message(f"{prefix}Cancelled.", button("Run again", sets({pausing: None})))
    return None


def card_troubles(study: Analysis) -> list[Node]:
    """A problem that stops every filter is stated once, with its remedy."""
    shown = [card for card in study.cards if not card.hidden]
    problem = shown[0].problem if shown else None
    if problem is None or any(card.problem is None or card.problem.text != problem.text for card in shown):
        return [card_trouble(card, study.labels[card.slot]) for card in study.cards]
    return [message(_worded(shown[0]), remedy_button(problem.remedy), tone="problem")]


def _worded(card: Card) -> str:
    """A refused parameter goes by the name on its control, not the one in a spec."""
    name, found, rest = str(card.problem).partition(" must be ")
    titles = {item.name: item.title for item in card.kind.parameters()} if card.kind else {}
    return titles.get(name, name) + found + rest
