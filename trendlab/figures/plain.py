"""Charts away from the page, where no style sheet fills in the colours and no heading holds the finding."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

from trendlab.figures.style import Chart, plain

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_SLOTS = ["#0072b2", "#d55e00", "#009e73", "#b8579a", "#c78a00", "#3ba3dc", "#4b3a9e", "#6b4a2b"]
#: The light colours of `assets/base.css`, which a test holds these to.
PALETTE = {
    "ink": "#17212e",
    "muted": "#536070",
    "data": "#8b95a3",
    "grid": "#e6eaef",
    "paper": "#ffffff",
    "accent": "#1f5fa8",
    "shade": "rgba(31, 95, 168, 0.07)",
    "haze": "rgba(120, 132, 150, 0.18)",
    "warning": "rgba(230, 159, 0, 0.2)",
    **{f"slot-{slot}": shade for slot, shade in enumerate(_SLOTS, 1)},
    **{f"tint-{slot}": f"{shade}30" for slot, shade in enumerate(_SLOTS, 1)},
}
#: The same, as declarations for a page of our own making.
VARIABLES = " ".join(f"--{name}: {shade};" for name, shade in PALETTE.items())
_LINE_HEIGHT = 22


def plotly_figure(chart: Chart, width: int, subject: str = "", note: str = "") -> Figure:
    """`prepared` and `note` say what the data is and where it came from."""
    from plotly.graph_objects import Figure

    drawn = _coloured(chart.figure)
    lines = [plain(line) for line in textwrap.wrap(chart.title, min(width // 11, 85))]
    credit = f"{subject.rstrip('.')}. {note}" if subject else note
    small = [line for remark in (*chart.remarks, credit) for line in textwrap.wrap(remark, 110)]
    text = "<br>".join([*lines, *(f'<span style="font-size:12px">{plain(line)}</span>' for line in small)])
    room = _LINE_HEIGHT * (len(lines) + len(small)) + 20
    height = (chart.height if isinstance(chart.height, int) else 440) + room
    layout = drawn["layout"]
    layout["title"] = {"text": text, "x": 0.01, "y": 1 - 26 / height, "font": {"size": 16}}
    layout["margin"] = {**layout["margin"], "t": layout["margin"]["t"] + room}
    return Figure(drawn["data"], {**layout, "height": height, "template": "none"})


def _coloured(node: Any, key: str = "") -> Any:
    if isinstance(node, dict):
        return {name: _coloured(value, name) for name, value in node.items()}
    if isinstance(node, list | tuple) and key not in ("x", "y"):
        return [_coloured(item, key) for item in node]
    if not (isinstance(node, str) and key.endswith("color") and node.startswith("var(--")):
        return node
    shade = PALETTE[node[6:-1]]
    if len(shade) != len("#rrggbbaa"):
        return shade
    red, green, blue, alpha = bytes.fromhex(shade[1:])
    return f"rgba({red}, {green}, {blue}, {alpha / 255:.2f})"
