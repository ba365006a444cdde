"""A part of the page that is built once and then updated in place."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from app.ui.controls import Updates, behaviour
from app.ui.text import Node
from trendlab.settings.kinds import Setting
from trendlab.study.cache import content_key


@dataclass(frozen=True)
class Region:
    """`build` runs only when `shape` differs from that of what the browser already shows.

    It is None for a part of the shell, which is always there.
    """

    id: str
    shape: object = None
    build: Callable[[], Node] | None = lambda: None
    updates: Updates = field(default_factory=list)
    controls: Sequence[Setting[Any]] = ()

    @property
    def signature(self) -> str:
        return content_key(self.shape)[:16]


def changes(regions: Sequence[Region], mounted: Mapping[str, str]) -> dict[str, Any]:
    """What `mount` in `assets/drawing.js` takes, given the signatures of what the browser shows."""
    return {
        "regions": [
            {"id": region.id, "signature": region.signature, "children": region.build()}
            for region in regions
            if region.build and mounted.get(region.id) != region.signature
        ],
        "updates": [update for region in regions for update in region.updates],
        "controls": {each.key: behaviour(each) for region in regions for each in region.controls},
    }
