"""When each turn was seen, and whether it stayed put."""

from __future__ import annotations

import json
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from filters.analysis.turns.tracks import MOVED, STANDS, WITHDRAWN, Tracks
from filters.analysis.turns.turn_history import Delays, TurnHistory
from filters.analysis.turns.turning import PEAK, TROUGH, Turns
from filters.series import Ints, Series
from trendlab.figures.style import (
    GRID,
    INK,
    MUTED,
    Chart,
    Trace,
    colour,
    date_axis,
    figure,
    iso,
    key,
    line,
    small_multiples,
    value_axis,
)
from trendlab.settings.as_of import AS_OF
from trendlab.settings.history import TURN
from trendlab.study.cards import Run
from trendlab.text.words import counted, fixed, listed

KINDS = {PEAK: "peak", TROUGH: "trough"}
ARROWS = {PEAK: "triangle-up", TROUGH: "triangle-down"}


def points(name: str, x: Any, y: Any, shade: str, symbol: Any, size: int = 9, **extra: Any) -> Trace:
    return line(
        name, x, y, shade, mode="markers", marker={"symbol": symbol, "size": size, "color": shade}, **extra
    )


def turn_click(series: Series, position: int, vintage: int) -> str:
    """The settings that a click on a turn writes: its date, and the vintage to which "As of" moves."""
    return json.dumps({TURN.key: str(series.dates[position]), AS_OF.key: str(series.dates[vintage])})


def history_chart(histories: Sequence[tuple[Run, TurnHistory]], window: int, columns: int) -> Chart:
    """The OECD's triangle: vintages across, and the dates that they gave to turns upwards."""
    series = histories[0][0].vintages.series
    first = max(len(series) - window, min(run.vintages.first_end for run, _ in histories))
    dates = iso(series.dates)
    cells, withdrawn = [], []
    for run, history in histories:
        traces = _history_traces(run, history, series, first)
        diagonal = line("", [dates[first], dates[-1]], [dates[first], dates[-1]], GRID, 1.5, hoverinfo="skip")
        cells.append((run.label, [diagonal, *traces]))
        withdrawn.append(int(history.withdrawals(np.arange(len(series)) >= first).sum()))
    for name, symbol in (
        ("Peak", ARROWS[PEAK]),
        ("Trough", ARROWS[TROUGH]),
        ("Later moved", "triangle-up-open"),
        ("Withdrawn", "x"),
    ):
        cells[0][1].append({**key(name), **points(name, [None], [None], MUTED, symbol)})
    title = _withdrawn_title([run.label for run, _ in histories], withdrawn, series.label(first))
    x, y = (
        date_axis(series, "Vintage", nticks=5),
        date_axis(series, "Date of the turn", showgrid=True, automargin=True, showline=False, ticks=""),
    )
    height = 480 if len(cells) <= columns else 380 if columns == 1 else 275
    return small_multiples(title, cells, x, y, columns, height, hovermode="closest")


def _withdrawn_title(labels: Sequence[str], counts: Sequence[int], since: str) -> str:
    most, least = max(counts), min(counts)
    if not most:
        return f"No turn shown since {since} was later withdrawn"
    worst, best = (
        [label for label, count in zip(labels, counts, strict=True) if count == k] for k in (most, least)
    )
    verb, who = ("has shown", "it") if len(worst) == 1 else ("have each shown", "they")
    title = f"Since {since} {listed(worst)} {verb} {counted(most, 'turn')} that {who} later withdrew"
    return title if most == least else f"{title}; {listed(best)} withdrew {least or 'none'}"


def _history_traces(run: Run, history: TurnHistory, series: Series, first: int) -> list[Trace]:
    """A stepped line for each track, from the vintage that first showed it, with its kind at the start."""
    tracks, runs, dates, traces = history.tracks, history.tracks.runs, iso(series.dates), []
    steps: dict[int, list[tuple[int, int]]] = {}
    shown = np.flatnonzero(tracks.dates[runs.track] >= first)
    for each in shown[runs.since[shown].argsort(kind="stable")].tolist():
        at, ends = int(runs.positions[each]), dict.fromkeys([int(runs.since[each]), int(runs.until[each])])
        steps.setdefault(int(runs.track[each]), []).extend((end, at) for end in ends)
    moved = tracks.stable_since > tracks.first_seen
    fates = np.where(tracks.standing, np.where(moved, MOVED, STANDS), WITHDRAWN)
    for fate in (STANDS, MOVED, WITHDRAWN):
        for kind, noun in KINDS.items():
            chosen = [track for track in steps if fates[track] == fate and tracks.kinds[track] == kind]
            if not chosen:
                continue
            outcome = {STANDS: "stands", MOVED: "moved, and stands", WITHDRAWN: "withdrawn"}[fate]
            start = ARROWS[kind] + ("" if fate == STANDS else "-open")
            shade = MUTED if fate == WITHDRAWN else colour(run.slot)
            x: list[str | None] = []
            y: list[str | None] = []
            symbols, sizes, texts, clicks = [], [], [], []
            for track in chosen:
                path = steps[track] + steps[track][:1] * (len(steps[track]) == 1)
                between = len(path) - 2
                x += [*(dates[end] for end, _ in path), None]
                y += [*(dates[at] for _, at in path), None]
                symbols += [start, *["x"] * len(path)]
                sizes += [7, *[0] * between, 6, 0] if fate == WITHDRAWN else [9, *[0] * len(path)]
                texts += [track_text(tracks, track, series)] * (len(path) + 1)
                settled = max(tracks.stable_since[track], tracks.withdrawn[track])
                clicks += [turn_click(series, int(tracks.dates[track]), int(settled))] * (len(path) + 1)
            marker = {
                "symbol": symbols,
                "size": sizes,
                "color": shade,
                "opacity": 1,
                "line": {"width": 1, "color": shade},
            }
            hover: Trace = {"hovertext": texts, "hoverinfo": "text", "customdata": clicks}
            style = (2.0 if kind == PEAK else 1.6, "solid" if kind == PEAK else "4px,2px")
            traces.append(
                line(
                    f"{run.label}, {noun}, {outcome}",
                    x,
                    y,
                    shade,
                    *style,
                    mode="lines+markers",
                    marker=marker,
                    **hover,
                )
            )
    return traces


def track_text(tracks: Tracks, track: int, series: Series) -> str:
    date, first_date, seen, stable, withdrawn = (
        series.label(int(each[track]))
        for each in (
            tracks.dates,
            tracks.first_dates,
            tracks.first_seen,
            tracks.stable_since,
            tracks.withdrawn,
        )
    )
    dated = f", dated {first_date}" * (first_date != date)
    fate = f"Stays put from {stable}" if tracks.withdrawn[track] < 0 else f"Withdrawn: {withdrawn}"
    return f"{KINDS[int(tracks.kinds[track])].capitalize()} of {date}<br>First seen: {seen}{dated}<br>{fate}"


def delay_chart(delays: Sequence[tuple[Run, Delays]], rivals: Collection[Run], columns: int) -> Chart:
    """The title speaks of the `rivals` only."""
    series = delays[0][0].vintages.series
    cells = []
    for run, found in delays:
        dates, arrows = iso(series.dates[found.positions]), [ARROWS[kind] for kind in found.kinds.tolist()]
        stems = line(
            "",
            [date for date in dates for _ in range(3)],
            np.column_stack([found.first_seen, found.stays_put, found.first_seen * np.nan]).ravel(),
            colour(run.slot),
            1,
            hoverinfo="skip",
        )
        lasting = points(
            f"{run.label}, stays put",
            dates,
            found.stays_put,
            colour(run.slot),
            [f"{arrow}-open" for arrow in arrows],
        )
        missed = points(
            f"{run.label}, missed",
            iso(series.dates[found.positions[found.missed]]),
            np.zeros(found.missed.sum()),
            INK,
            "x",
            8,
            hoverinfo="x+name",
        )
        cells.append(
            (
                run.label,
                [
                    stems,
                    lasting,
                    points(f"{run.label}, first seen", dates, found.first_seen, colour(run.slot), arrows),
                    missed,
                ],
            )
        )
    legend = [("First seen", "triangle-up"), ("Stays put", "triangle-up-open")] + [("Missed", "x")] * any(
        found.missed.any() for _, found in delays
    )
    cells[0][1].extend(
        {**key(name), **points(name, [None], [None], MUTED, symbol)} for name, symbol in legend
    )
    title = _delay_title(
        [(run.label, found) for run, found in delays if len(found) and run in rivals], series.unit
    )
    y = value_axis(f"Delay ({series.unit}s)", rangemode="tozero")
    return small_multiples(title, cells, date_axis(series, "Date of the turn", nticks=5), y, columns, 290)


def _delay_title(delays: Sequence[tuple[str, Delays]], unit: str) -> str:
    """The quickest and the slowest, each with its missed turns."""
    seen = sorted(
        (
            (float(np.nanmean(found.first_seen)), label, found)
            for label, found in delays
            if not found.missed.all()
        ),
        key=lambda entry: entry[0],
    )
    if not seen:
        return "Every turn was missed" if delays else "No turn is old enough to be final yet"

    def misses(found: Delays) -> str:
        return f"missed {int(found.missed.sum()) or 'none'} of {len(found):,}"

    (least, quick, one), (most, slow, other) = seen[0], seen[-1]
    title = f"With {quick}, turns were first seen after {counted(least, unit, 1)} on average"
    title += f" and stayed put after {fixed(float(one.charged(lasting=True).mean()))}; it {misses(one)}"
    if len(seen) == 1:
        return title
    settled = fixed(float(other.charged(lasting=True).mean()))
    same = (fixed(most), settled) == (fixed(least), fixed(float(one.charged(lasting=True).mean())))
    took = "was as quick" if same else f"took {fixed(most)} and {settled},"
    return f"{title}. {slow} {took} and {misses(other)}"


def manual_turns_chart(run: Run, positions: Ints, kinds: Turns, manual: bool, units: str) -> Chart:
    series, cycle = run.vintages.series, run.vintages.latest
    heights = np.nan_to_num(cycle[positions], nan=run.vintages.centre)
    marks = points(
        "Turning points",
        iso(series.dates[positions]),
        heights,
        INK,
        [ARROWS[kind] for kind in kinds.tolist()],
        11,
    )
    traces = [line(run.label, iso(series.dates), cycle, colour(run.slot)), marks]
    title = (
        f"{run.label} rests on {counted(len(positions), 'turning point')}, "
        f"{'chosen by you' if manual else 'found automatically'}: click to change them"
    )
    return Chart(title, figure(traces, date_axis(series), value_axis(units), hovermode="x"), 320)
