"""The numbers of any chart, as CSV."""

from __future__ import annotations

import csv
import html
import io
from collections.abc import Iterator
from typing import Any

import numpy as np

from trendlab.text.spreadsheet import spreadsheet_text


def chart_csv(figure: dict[str, Any]) -> str:
    """A column for each line; or, where a line has several values at one x, a row for each point.

    A trace's `meta` may hold further columns, a value a point.
    """
    layout = figure["layout"]
    sideways = any(trace.get("orientation") == "h" for trace in figure["data"])
    across, up = (layout[name] for name in (("yaxis", "xaxis") if sideways else ("xaxis", "yaxis")))
    dated = across.get("type") == "date"
    x_name, y_name = _title(across) or ("Date" if dated else "Name"), _title(up) or "Value"
    points = list(
        dict.fromkeys(point for trace in figure["data"] for point in _points(trace, sideways, dated))
    )
    cells = {(name, x): y for name, x, y, _ in points}
    extras = list(dict.fromkeys(column for *_, details in points for column, _ in details))
    rows: list[list[Any]]
    if extras or len(cells) < len(points):
        rows = [["Series", x_name, y_name, *extras]]
        rows += [[name, x, y, *map(dict(details).get, extras)] for name, x, y, details in points]
    else:
        names, xs = (list(dict.fromkeys(part)) for part in zip(*cells, strict=True)) if cells else ([], [])
        rows = [
            [x_name, *names],
            *([x, *(cells.get((name, x)) for name in names)] for x in (xs if sideways else sorted(xs))),
        ]
    text = io.StringIO()
    csv.writer(text).writerows(
        [spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def _title(axis: dict[str, Any]) -> str:
    return html.unescape(axis.get("title", {}).get("text", ""))


def _points(
    trace: dict[str, Any], sideways: bool, dated: bool
) -> Iterator[tuple[str, Any, Any, tuple[Any, ...]]]:
    """Traces without a name are decoration."""
    name, details = html.unescape(trace.get("name", "")), trace.get("meta", {})
    xs, ys = (trace["y"], trace["x"]) if sideways else (trace["x"], trace["y"])
    for index, (x, y) in enumerate(zip(xs, ys, strict=True)):
        if name and x is not None and y is not None:
            place = (
                html.unescape(x)
                if isinstance(x, str)
                else str(np.datetime64(int(x), "ms"))[:10]
                if dated
                else x
            )
            yield name, place, y, tuple((column, values[index]) for column, values in details.items())
