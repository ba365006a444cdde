"""A sweep's charts: the scores along a parameter, and speed against false turns."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd

from filters.analysis.scoring.measures import MEASURES
from trendlab.figures.style import (
    INK,
    MUTED,
    PAPER,
    Chart,
    Trace,
    axis,
    colour,
    figure,
    key,
    label_at,
    line,
    plain,
    small_multiples,
    symbol,
    value_axis,
)
from trendlab.study.sweep import Swept
from trendlab.text.words import amount, counted, fixed

_MEASURES = {each.key: each for each in MEASURES}
# The room that a cell in the second column needs for its own axis, as a share of the width.
_AXIS_ROOM = 0.04
_THREE = "speed, false turns and missed turns"


def value_text(value: float) -> str:
    """A parameter's value as a label."""
    return f"{value:,.12g}" if abs(value) >= 1000 else f"{value:.4g}"


def _name(swept: Swept) -> str:
    return "λ" if swept.sweep.parameter.name == "lambda" else swept.sweep.parameter.name


def sweep_finding(swept: Swept) -> str:
    """What the range buys and costs. It names no best value, since the benchmark would decide that."""
    sweep, table = swept.sweep, swept.measures.sort_index()
    seen, unit = table[table["fair_delay"].notna()], sweep.study.series.unit
    ends = (seen if len(seen) else table).iloc[[0, -1][: max(len(seen) or len(table), 1)]]

    def moves(column: str, places: int) -> str:
        return " to ".join(dict.fromkeys(fixed(value, places) for value in ends[column]))

    span = " to ".join(map(value_text, ends.index))
    title = f"{'From' if len(ends) > 1 else 'At'} {_name(swept)} = {span}: "
    if len(seen):
        title += f"turns are first seen after {moves('fair_delay', 1)} {unit}s, "
        title += f"with {moves('missed_turns', 0)} missed and "
    return f"{title}{moves('false_turns', 2)} false turns a year"


def sweep_chart(swept: Swept) -> Chart:
    """Four measures along the parameter. A point's `customdata` is the spec that has its value."""
    sweep, table = swept.sweep, swept.measures.sort_index()
    study, unit = sweep.study, sweep.study.series.unit
    # Where no turn was seen, the delay is nothing but the charge for missing them.
    table["lasting_delay"] = table["lasting_delay"].where(table["fair_delay"].notna())

    def curve(measure: str, **style: Any) -> Trace:
        return _curve(
            swept, _MEASURES[measure].title, table.index.to_numpy(), table[measure].to_numpy(), **style
        )

    cells = [
        ("Size of revisions", [curve("revision")]),
        ("Error at the time", [curve("error")]),
        (
            f"Time to see a turn ({unit}s)",
            [curve("fair_delay"), curve("lasting_delay", dash="dot", width=1.5)],
        ),
        ("False turns a year", [curve("false_turns")]),
    ]
    cells[2][1].extend([key("First seen"), key("Stays put", dash="dot", width=1.5)])
    if sweep.current is not None:
        cells[2][1].append(key("Now on the card", INK, dash="dash", width=1))
    columns = min(study.columns, 2)
    y = value_axis("", rangemode="tozero", nticks=5, automargin=False)
    chart = small_multiples(
        sweep_finding(swept), cells, _parameter_axis(swept), y, columns, 205, hovermode="closest"
    )
    layout, shapes = chart.figure["layout"], []
    for place, suffix in enumerate(["", "2", "3", "4"]):
        layout[f"yaxis{suffix}"] |= {"matches": None, "showticklabels": True}
        if place % columns:
            layout[f"xaxis{suffix}"]["domain"][0] += _AXIS_ROOM
            layout["annotations"][place]["x"] += _AXIS_ROOM
        if sweep.current is not None and table.index.min() <= sweep.current <= table.index.max():
            at = {"xref": f"x{suffix}", "yref": f"y{suffix} domain", "x0": sweep.current, "x1": sweep.current}
            shapes.append(
                {"type": "line", **at, "y0": 0, "y1": 1, "line": {"color": INK, "width": 1, "dash": "dash"}}
            )
    layout |= {"shapes": shapes, "meta": {"card": sweep.card.key}, "hoverdistance": 40}
    layout["margin"]["l"] = 56
    return chart


def trade_off_chart(swept: Swept) -> Chart:
    """The values as a curve through speed and false turns, and the study's other filters as points."""
    sweep, table = swept.sweep, swept.measures.sort_index()
    study, unit = sweep.study, sweep.study.series.unit
    delays, false = table["fair_delay"].to_numpy(), table["false_turns"].to_numpy()
    name = f"{sweep.card.kind.title if sweep.card.kind else ''}, by {_name(swept)}"
    traces = [_curve(swept, name, delays, false, width=1.5)]
    traces[0]["meta"] = {
        _name(swept): table.index.tolist(),
        "Missed turns": table["missed_turns"].tolist(),
    }
    if (blind := (table["missed_share"] > 50).to_numpy() & np.isfinite(delays)).any():
        traces[0]["marker"] |= {
            "color": np.where(blind, PAPER, colour(sweep.card.slot)).tolist(),
            "line": {"color": colour(sweep.card.slot), "width": 1.5},
        }
    now = np.isclose(table.index, math.nan if sweep.current is None else sweep.current, 1e-5, 0)
    if now.any():
        ring = {"size": 17, "symbol": "circle-open", "color": INK, "line": {"width": 1.5}}
        traces.append(
            line(
                "Now on the card", delays[now], false[now], INK, mode="markers", marker=ring, hoverinfo="skip"
            )
        )
    for slot, scores in swept.others.items():
        mark = {
            "size": 12,
            "symbol": symbol(slot),
            "color": colour(slot),
            "line": {"color": PAPER, "width": 1},
        }
        told: Trace = {"hovertext": [_told(study.labels[slot], scores, unit)], "hoverinfo": "text"}
        where = [scores["fair_delay"]], [scores["false_turns"]]
        traces.append(line(study.labels[slot], *where, colour(slot), mode="markers", marker=mark, **told))
    # Labels that would run into one another are left out.
    names, placed = [], list[Any]()
    scale = [float(np.nanmax(each, initial=0)) or 1.0 for each in (delays, false)]
    room = (8 * max(len(value_text(value)) for value in table.index) + 14) / (0.7 * study.width), 0.08
    for value, delay, count in zip(table.index, delays, false, strict=True):
        at = np.array([delay, count]) / scale
        if math.isfinite(at.sum()) and all((abs(at - other) > room).any() for other in placed):
            placed.append(at)
            names.append(
                label_at(
                    value_text(value), delay, count, xanchor="left", yanchor="bottom", xshift=4, yshift=3
                )
            )
    x = axis(f"First seen ({unit}s)", rangemode="tozero")
    y = value_axis("False turns a year", rangemode="tozero")
    extra = {"hovermode": "closest", "annotations": names, "meta": {"card": sweep.card.key}}
    hollow = ["A hollow point missed over half of the turns, so its speed rests on few."] * bool(blind.any())
    absent = tuple(
        f"{study.labels[slot]} has no point: it was not replayed so far back, or saw no turn."
        for slot in sweep.others
        if math.isnan(swept.others.get(slot, {}).get("fair_delay", math.nan))
    )
    return Chart(_trade_off_title(swept, table), figure(traces, x, y, **extra), 380, (*hollow, *absent))


def _trade_off_title(swept: Swept, table: pd.DataFrame) -> str:
    """Missed turns count too, since a filter that shows few turns has few false ones."""
    columns, labels = ["fair_delay", "false_turns", "missed_turns"], swept.sweep.study.labels
    values, name = table[columns].dropna(), _name(swept)
    if values.empty:
        return "No value sees a turn of the benchmark on these dates"
    rivals = {slot: pd.Series(scores)[columns] for slot, scores in swept.others.items()}
    rivals = {slot: scores for slot, scores in rivals.items() if scores.notna().all()}
    for slot, scores in rivals.items():
        gaps = (values - scores).round(9)
        if len(wins := values[(gaps <= 0).all(axis=1) & (gaps < 0).any(axis=1)]):
            best = value_text(wins.sort_values(columns).index[0])
            return f"With {name} = {best}, it matches or beats {labels[slot]} on {_THREE}"
    if rivals:
        which = labels[next(iter(rivals))] if len(rivals) == 1 else "any other filter"
        return f"No value beats {which} on {_THREE} at once"
    quickest, calmest = (value_text(values[each].idxmin()) for each in columns[:2])  # type: ignore[arg-type]
    return f"Turns are seen soonest at {name} = {quickest}, and false turns are fewest at {calmest}"


def _curve(swept: Swept, name: str, x: Any, y: Any, **style: Any) -> Trace:
    """A point a value, in rising order."""
    sweep, table = swept.sweep, swept.measures.sort_index()
    slot, unit = sweep.card.slot, sweep.study.series.unit
    texts = [
        _told(f"{_name(swept)} = {value_text(value)}", scores, unit) + "<br><i>Click to use it</i>"
        for value, scores in zip(table.index, table.to_dict("records"), strict=True)
    ]
    specs = [sweep.specs[text] for text in sorted(swept.values, key=float)]
    marker = {"symbol": symbol(slot), "size": 5 if "dash" in style else 8, "color": colour(slot)}
    points: Trace = {"mode": "lines+markers", "marker": marker, "customdata": specs, "cliponaxis": False}
    return line(name, x, y, colour(slot), hovertext=texts, hoverinfo="text", **points, **style)


def _told(name: str, scores: Any, unit: str) -> str:
    return (
        f"<b>{plain(name)}</b><br>Revisions {amount(scores['revision'])}, error {amount(scores['error'])}<br>"
        f"First seen after {counted(scores['fair_delay'], unit, 1)}, with {fixed(scores['missed_turns'], 0)} "
        f"missed<br>{fixed(scores['false_turns'], 2)} false turns a year"
    )


def _parameter_axis(swept: Swept) -> dict[str, Any]:
    item, values = swept.sweep.parameter, swept.measures.index
    title = item.title + (f", in {swept.sweep.unit}" if swept.sweep.unit else "")
    if not item.log_scale:
        return axis(title, showgrid=False, ticks="outside", tickcolor=MUTED)
    decades = math.log10(values.max() / values.min())
    ticks = {"dtick": math.ceil(decades / 4)} if decades > 2 else {"dtick": "D2"} if decades > 0.7 else {}
    return axis(
        title,
        type="log",
        showgrid=False,
        ticks="outside",
        tickcolor=MUTED,
        minorloglabels="complete",
        tickangle=0,
        **ticks,
    )
