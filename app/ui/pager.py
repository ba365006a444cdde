"""A long list, of which only one page reaches the browser."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TypeVar

from dash import html

from app.ui.text import Node, attributes, button, sets

T = TypeVar("T")


def paged(
    settings: Mapping[str, str], items: Sequence[T], key: str, noun: str, size: int = 15
) -> tuple[Sequence[T], Node]:
    pages, asked = math.ceil(len(items) / size), settings.get(key, "")
    if pages < 2:
        return items, None
    page = min(max(int(asked), 1), pages) if asked.isdecimal() and len(asked) < 9 else 1
    first = (page - 1) * size
    shown = items[first : first + size]

    def step(label: str, target: int) -> Node:
        # Not `disabled`, which would drop the keyboard's focus on the last page.
        idle = attributes(aria_disabled=str(target == page).lower())
        return button(label, sets({key: str(target)}) | idle, "quiet")

    parts = [
        html.Span(f"{first + 1:,} to {first + len(shown):,} of {len(items):,} {noun}", role="status"),
        step("First", 1),
        step("Previous", max(page - 1, 1)),
        step("Next", min(page + 1, pages)),
        step("Last", pages),
    ]
    return shown, html.Nav(parts, className="row pager", **attributes(aria_label=f"Pages of {noun}"))
