"""The odds through time under the series, how they turned out, and the price of calling a turn early."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from filters.analysis.odds.odds_record import Calls, OddsRecord, Reliability
from filters.analysis.turns.dropped_turns import Dropped
from filters.series import Ints
from trendlab.figures.style import (
    DATA,
    GRID,
    INK,
    MUTED,
    Chart,
    Trace,
    axis,
    colour,
    date_axis,
    figure,
    iso,
    label_at,
    line,
    plain,
    tint,
    value_axis,
)
from trendlab.figures.trend import filled_marks
from trendlab.figures.turns import ARROWS, KINDS, points
from trendlab.text.words import counted, fixed, percent

# A band of odds is quoted only if it has this many cases.
_FEWEST_CASES = 10
_QUOTED = 0.8
_EVENTS = {"peak": "peak", "trough": "trough", "rising": "rising", "above": "above trend"}


def odds_chart(
    record: OddsRecord,
    slot: int,
    shown: str,
    threshold: float,
    window: int,
    units: str,
    dropped: Sequence[Dropped],
    title: str,
    later: Sequence[Trace] = (),
) -> Chart:
    """`shown` is "turn", "rising" or "above". `later` is what happened next, to lay over the line."""
    odds, series = record.odds, record.odds.series
    first = len(series) - window
    seen = odds.ends >= first
    dates, names = iso(series.dates[odds.ends[seen]]), ("peak", "trough") if shown == "turn" else (shown,)
    level, domains = (100 * threshold, ([0.18, 0.36], [0, 0.18])) if shown == "turn" else (50, ([0, 0.33],))
    traces, axes, shapes = [*_series_traces(record, slot, first, dropped), *later], {}, []
    # The odds of a trough hang below those of a peak.
    for number, name, domain in zip((2, 3), names, domains, strict=False):
        shade, fill = (MUTED, "var(--haze)") if name == "trough" else (colour(slot), tint(slot))
        area: Trace = {"yaxis": f"y{number}", "fill": "tozeroy", "fillcolor": fill, "showlegend": False}
        values = 100 * odds[name][seen]
        traces.append(
            line(f"Odds: {_EVENTS[name]}", dates, values, shade, 1.6, hovertemplate="%{y:.0f}%", **area)
        )
        span, ticks = ([104, 0], [50, 100]) if name == "trough" else ([0, 104], [0, 50, 100])
        event = _EVENTS[name].capitalize()
        axes[f"yaxis{number}"] = value_axis(event, domain=domain, range=span, tickvals=ticks)
        across = {"xref": "paper", "x0": 0, "x1": 1, "yref": f"y{number}", "y0": level, "y1": level}
        shapes.append({"type": "line", **across, "line": {"color": MUTED, "width": 1, "dash": "dot"}})
    drawn = figure(
        traces,
        date_axis(series, anchor=f"y{len(names) + 1}"),
        value_axis(units, domain=[0.45, 1], zeroline=record.final.question == "cycle"),
        shapes=shapes,
        annotations=[
            label_at("The odds at the time (%)", 0, 0.37, xref="paper", yref="paper", yanchor="bottom")
        ],
        hoversubplots="axis",
        **axes,
    )
    return Chart(title, drawn, 560)


def _series_traces(record: OddsRecord, slot: int, first: int, dropped: Sequence[Dropped]) -> list[Trace]:
    final, series, turns = record.final, record.odds.series, record.turns
    dates, latest = iso(series.dates[first:]), final.latest
    data = [line("Data", dates, series.values[first:], DATA, 1), *filled_marks(series, series.filled, first)]
    traces = data if final.question == "trend" else []
    traces.append(line(record.odds.method.label, dates, latest[first:], colour(slot), 2.2))

    def marks(name: str, at: Ints, symbol: object, shade: str = INK, **extra: object) -> list[Trace]:
        style = {"hoverinfo": "skip", **extra}
        return (
            [points(name, iso(series.dates[at]), latest[at], shade, symbol, 10, **style)] if at.size else []
        )

    at = first + np.flatnonzero(turns[first:])
    firm = at < len(series) - final.settling - record.odds.rule.least_delay
    for kind, noun in KINDS.items():
        traces += marks(noun.capitalize(), at[firm & (turns[at] == kind)], ARROWS[kind])
    traces += marks("Provisional", at[~firm], [f"{ARROWS[kind]}-open" for kind in turns[at[~firm]].tolist()])
    gone = [each for each in dropped if each.position >= first]
    why = {"hovertext": [plain(each.text) for each in gone], "hoverinfo": "text"}
    return traces + marks(
        "Not a turn", np.array([each.position for each in gone]), "circle-open", MUTED, **why
    )


def record_sentence(found: Reliability) -> str:
    """Of the band nearest to 80% that has cases enough."""
    usable = np.flatnonzero(found.counts >= _FEWEST_CASES)
    if not usable.size:
        return "Too few past odds have settled to show their record"
    band = usable[np.abs(found.said[usable] - _QUOTED).argmin()]
    return (
        f"When it said about {percent(max(found.said[band], 0.01))}, it happened "
        f"{counted(100 * found.happened[band], 'time')} in 100"
    )


def record_chart(found: Reliability, slot: int) -> Chart:
    used = found.counts > 0
    said, happened, counts = 100 * found.said[used], 100 * found.happened[used], found.counts[used]
    low = min(100 * found.edges[0], 10 * (happened.min(initial=100) // 10))
    texts = [
        f"Said {fixed(x, 0)}% on average<br>Happened {fixed(y, 0)}% of {counted(count, 'case')}"
        for x, y, count in zip(said, happened, counts.tolist(), strict=True)
    ]
    marker = {"size": 7 + 17 * np.sqrt(counts / counts.max(initial=1)), "color": colour(slot), "opacity": 0.9}
    details: Trace = {"hovertext": texts, "hoverinfo": "text", "meta": {"Cases": counts.tolist()}}
    traces = [
        line("Exactly as said", [low, 100], [low, 100], DATA, 1, "dot", hoverinfo="skip"),
        line("This series", said, happened, colour(slot), mode="markers", marker=marker, **details),
    ]
    x = axis(
        "Odds stated", range=[100 * found.edges[0] - 4, 104], ticksuffix="%", showgrid=False, showline=True
    )
    y = value_axis("How often it happened", range=[low - 5, 106], ticksuffix="%")
    drawn = figure(traces, x, y, hovermode="closest")
    drawn["layout"]["legend"]["itemsizing"] = "constant"
    return Chart(record_sentence(found), drawn, 320)


def calls_chart(
    frontier: Sequence[Calls], chosen: Calls, own: Calls, label: str, slot: int, unit: str
) -> Chart:
    """`own` is the record of waiting until the filter called `label` shows the turn."""

    def dots(name: str, calls: Sequence[Calls], shade: str, symbol: str, size: int) -> Trace:
        texts = [
            f"{plain(name) if each is own else f'At {percent(each.threshold)}'}: first seen after "
            f"{counted(each.delay, unit, 1)}<br>{each.missed} of {each.turns} turns missed<br>"
            f"{fixed(each.false_a_year, 2)} false turns a year"
            for each in calls
        ]
        x, y = np.array([(each.delay, each.false_a_year) for each in calls]).T
        meta = {
            "Odds": [None if each is own else each.threshold for each in calls],
            "Missed": [each.missed for each in calls],
        }
        return points(name, x, y, shade, symbol, size, hovertext=texts, hoverinfo="text", meta=meta)

    traces = [
        {**dots("Other odds", frontier, DATA, "circle", 7), "mode": "lines+markers", "line": {"color": GRID}},
        dots(f"At {percent(chosen.threshold)}", [chosen], colour(slot), "circle", 14),
        dots(f"{label} alone", [own], INK, "diamond", 11),
    ]
    seen = [each for each in frontier if np.isfinite(each.delay)]
    names = [
        label_at(
            f"{percent(each.threshold)}, {each.missed} missed",
            each.delay,
            each.false_a_year,
            xanchor="left",
            xshift=7,
        )
        for each in dict.fromkeys([*seen[:1], *seen[-1:]])
    ]
    x = axis(f"First seen ({unit}s)", showgrid=False, showline=True)
    y = value_axis("False turns a year", rangemode="tozero")
    return Chart(calls_title(chosen, unit), figure(traces, x, y, hovermode="closest", annotations=names), 320)


def calls_title(calls: Calls, unit: str) -> str:
    if not np.isfinite(calls.false_a_year):
        return "No past call is old enough to be judged"
    lead = f"Calls at {percent(calls.threshold)}"
    alarms = f"{fixed(calls.false_a_year, 2)} false turns a year" if calls.false_a_year else "no false turn"
    if not calls.turns:
        return f"{lead} had no turn to see, and gave {alarms}"
    if calls.missed == calls.turns:
        every = "the only turn" if calls.turns == 1 else f"all {calls.turns} turns"
        return f"{lead} missed {every}, and gave {alarms}"
    when = counted(abs(calls.delay), unit, 1)
    when = f"after {when}" if calls.delay >= 0 else f"{when} ahead"
    return (
        f"{lead} first saw turns {when}, missed {calls.missed or 'none'} of {calls.turns} and gave {alarms}"
    )
