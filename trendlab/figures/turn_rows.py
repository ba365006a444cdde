"""The estimation history with a row for each turn, and the successive vintages round one turn."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from filters.analysis.turns.turn_history import TurnHistory
from filters.analysis.turns.turning import PEAK
from filters.series import Series
from trendlab.figures.style import (
    DATA,
    GRID,
    INK,
    MUTED,
    PAPER,
    SHADE,
    Chart,
    Trace,
    axis,
    colour,
    date_axis,
    figure,
    iso,
    joined,
    key,
    line,
    plain,
    shortened,
    small_multiples,
    value_axis,
)
from trendlab.figures.trend import FINAL_LINE, final_line, later_figures
from trendlab.figures.turns import ARROWS, KINDS, points, track_text, turn_click
from trendlab.study.cards import Run
from trendlab.study.sequel import Sequel
from trendlab.study.turn_rows import Lane, TurnRow
from trendlab.text.words import counted, listed, preposition

# In pixels: what the rows may take of a first screen, the columns of words beside them, and the least width
# that has room for those columns.
_ROOM, _LEFT, _RIGHT, _WIDE = 500, 96, 200, 700
# Plotly drops an empty label, and does not put it back when that point has words again.
_BLANK = " "
_MOST_ROWS, _MOST_VINTAGES = 10, 18


@dataclass(frozen=True)
class Grid:
    """The heights of the chart's rows, in pixels from the top."""

    filters: int
    width: int
    #: How many rows there is room for, if not as many as a first screen holds.
    rows: int = 0

    @property
    def wide(self) -> bool:
        return self.width >= _WIDE

    @property
    def lane(self) -> int:
        return 14 if self.filters <= 4 else 12

    @property
    def heading(self) -> int:
        """On a narrow screen each row has its words above it."""
        return 0 if self.wide else 17

    @property
    def row(self) -> int:
        return max(self.filters * self.lane + 12, 40 * self.wide) + self.heading

    @property
    def count(self) -> int:
        """How many rows a first screen holds. A narrow screen has the same turns as a wide one."""
        return self.rows or min(max(_ROOM // Grid(self.filters, _WIDE).row, 5), _MOST_ROWS)

    def middle(self, row: int, lane: float) -> float:
        centre = row * self.row + (self.row + self.heading) / 2
        return centre + (lane - (self.filters - 1) / 2) * self.lane


@dataclass
class _Marks:
    """The points of one trace. Each list ends with a gap, so that no trace is ever empty."""

    cells: list[tuple[Any, ...]] = field(default_factory=list)

    def add(self, x: float, y: float, text: str = "", tip: str = "", click: str = "", turn: str = "") -> None:
        self.cells.append((x, y, text, tip, click, turn))

    def gap(self) -> None:
        self.cells.append((None, None, "", "", "", ""))

    def trace(self, name: str, shade: str, width: float = 1, **style: Any) -> Trace:
        self.gap()
        x, y, text, tips, clicks, turns = map(list, zip(*self.cells, strict=True))
        shown = {"hovertext": tips, "hoverinfo": "text", "customdata": clicks, "meta": {"Turn": turns}}
        words = {"text": text} if "text" in style.get("mode", "") else {}
        return line(name, x, y, shade, width, **{"showlegend": False, **shown, **words, **style})


def turn_name(row: TurnRow, series: Series) -> str:
    return f"{KINDS[row.kind]} of {series.label(row.position)}"


def turn_title(row: TurnRow, runs: Sequence[Run]) -> str:
    """Who saw the turn first, and how long the slowest took."""
    series = runs[0].vintages.series
    name, first = turn_name(row, series), row.first_seen
    if first is None:
        shown = any(lane.drawn for lane in row.lanes) and not row.confirmed
        return f"The {name} was shown, and then withdrawn" if shown else f"No filter has seen the {name}"
    quickest, delay = [runs[at].label for at in row.quickest], first - row.position
    after = (
        f"after {counted(delay, series.unit)}" if delay > 0 else "ahead of its date" if delay else "at once"
    )
    when = f"{preposition(series.frequency)} {series.label(first)}, {after}"
    if len(quickest) == len(runs):
        return f"{runs[0].label if len(runs) == 1 else 'Every filter'} first saw the {name} {when}"
    rest = [(lane.first_seen, run.label) for run, lane in zip(runs, row.lanes, strict=True)]
    if missed := [label for seen, label in rest if seen is None]:
        slowest = f"{listed(missed)} {'has' if len(missed) == 1 else 'have'} not seen it"
    else:
        last = max(seen or 0 for seen, _ in rest)
        names, took = listed([label for seen, label in rest if seen == last]), last - row.position
        # The unit has been said, unless the quickest was ahead of the date.
        slowest = f"{names} took {took if delay > 0 else counted(took, series.unit)}"
        if took <= 0:
            slowest = f"{names} saw it {preposition(series.frequency)} {series.label(last)}"
    return f"{listed(quickest)} saw the {name} first, {when}; {slowest}"


def rows_chart(
    title: str,
    rows: Sequence[TurnRow],
    runs: Sequence[Run],
    grid: Grid,
    picked: TurnRow | None,
    fates: Mapping[TurnRow, str],
) -> Chart:
    """`fates` says what became of each turn after the date on screen.

    The traces are the same at every date, and the words are traces too, so that a step is quick to draw.
    """
    series = runs[0].vintages.series
    low, high = _span(rows, runs)
    inner = max(grid.width - 60 - (_LEFT + _RIGHT) * grid.wide, 100)
    scale = (high - low + 1) / inner
    left, right = low - 0.5 - _LEFT * grid.wide * scale, high + 0.5 + _RIGHT * grid.wide * scale
    traces = _frame(rows, grid, picked, left, right)
    for number, run in enumerate(runs):
        traces += _lanes(rows, number, run, grid, low, high)
    traces += _words(rows, runs, grid, fates, left, high + 0.5 + 10 * scale)
    traces += _keys(series.unit)
    step = next(each for each in (1, 2, 3, 6, 12, 24, 60, high) if each / scale >= 26 or each == high)
    ticks = list(range(math.ceil(low / step) * step, high + 1, step))
    height = max(len(rows), grid.count) * grid.row
    across = {"type": "linear", "range": [left, right], "tickvals": ticks, "side": "top", "fixedrange": True}
    x = axis(f"{series.unit.capitalize()}s since the turn", **across, tickangle=0, zeroline=True)
    y = axis(type="linear", range=[height, 0], visible=False)
    names = math.ceil(sum(7.5 * len(run.label) + 50 for run in runs) / max(grid.width - 40, 200))
    names = names if grid.wide else max(names, math.ceil(len(runs) / 2), len(runs) * (names > 1))
    margin = {"l": 4, "r": 4, "t": 48 + 20 * names, "b": 32 if grid.wide else 96, "autoexpand": False}
    drawn = figure(traces, x, y, margin=margin, hovermode="closest", hoverdistance=-1, meta={"rows": True})
    legend = drawn["layout"]["legend"]
    legend.update(y=1 + margin["t"] / height, yanchor="top")
    fixed = {"itemclick": False, "itemdoubleclick": False, "font": {"size": 12, "color": MUTED}}
    drawn["layout"]["legend2"] = {**legend, "y": 0, **fixed}
    return Chart(title, drawn, height + margin["t"] + margin["b"])


def _span(rows: Sequence[TurnRow], runs: Sequence[Run]) -> tuple[int, int]:
    """The ages that the chart covers: every change of mind, but for those that came far later than most."""
    series = runs[0].vintages.series
    unit = max(min(series.per_year, 12) // 2, 2)
    begun = [
        int(lane.tracks.first_seen[track]) - row.position
        for row in rows
        for lane in row.lanes
        for track in lane.drawn
    ]
    changed = max((row.last_change - row.position for row in rows), default=0)
    most = max(6 * unit - 1, 2 * int(np.median(begun or [0])))
    oldest = max(min(changed, most), 2 * unit - 1)
    return min([0, *begun]), (oldest // unit + 1) * unit


def _click(row: TurnRow, series: Series, high: int) -> str:
    """The settings that show this turn's vintages, up to the one that ended the doubt about it."""
    return turn_click(series, row.position, min(row.last_change, row.position + high))


def _frame(
    rows: Sequence[TurnRow], grid: Grid, picked: TurnRow | None, left: float, right: float
) -> list[Trace]:
    """Rules between the rows, and shading behind the one that the title speaks of."""
    tops = grid.row * np.arange(len(rows) + 1.0)
    rules = joined(np.tile([left, right], (len(tops), 1))), joined(tops[:, None].repeat(2, axis=1))
    top = grid.row * rows.index(picked) if picked in rows else -2 * grid.row
    box = [left, right, right, left], [top, top, top + grid.row, top + grid.row]
    quiet: Trace = {"showlegend": False, "hoverinfo": "skip"}
    return [
        line("", *box, SHADE, 0, fill="toself", fillcolor=SHADE, uid="picked", **quiet),
        line("", *rules, DATA, 0.6, uid="rules", **quiet),
    ]


def _lanes(rows: Sequence[TurnRow], number: int, run: Run, grid: Grid, low: int, high: int) -> list[Trace]:
    """One filter's line in every row: thin while its date may still move, and thick once it stays put."""
    series, shade = run.vintages.series, colour(run.slot)
    thin, thick, seen, dated, gone, late = (_Marks() for _ in range(6))
    for place, row in enumerate(rows):
        lane, y = row.lanes[number], grid.middle(place, number)
        tracks, runs = lane.tracks, lane.tracks.runs
        for track in lane.drawn:
            about = _tip(run, lane, track), _click(row, series, high), turn_name(row, series)
            start, stable, withdrawn = (
                int(each[track]) - row.position
                for each in (tracks.first_seen, tracks.stable_since, tracks.withdrawn)
            )
            stands, now = bool(tracks.withdrawn[track] < 0), len(series) - 1 - row.position
            counts = track == lane.lasting
            parts = [(thin, start, stable if counts else now if stands else withdrawn)]
            for marks, first, last in [*parts, *[(thick, stable, now)] * counts]:
                if first <= high and first < last:
                    for x in (max(first, low), min(last, high + 0.5)):
                        marks.add(x, y, "", *about)
                    marks.gap()
            # Words would be struck through where an earlier showing of the turn reaches the edge.
            if counts and start > high and not any(at == y and x > 0.75 * high for x, at, *_ in thin.cells):
                again = any(tracks.first_seen[each] < tracks.first_seen[track] for each in lane.drawn)
                late.add(high + 0.5, y, f"{'back' if again else 'first seen'} after {start} ▸", *about)
            if not stands and withdrawn <= high:
                gone.add(withdrawn, y, "", *about)
            for each in np.flatnonzero(runs.track == track).tolist():
                age, off = int(runs.since[each]) - row.position, int(runs.positions[each]) - row.position
                if age <= high:
                    text = f"{off:+d}".replace("-", "−") if off else _BLANK
                    (seen if counts and age == start else dated).add(age, y, text, *about)

    def bubbles(fill: str, ink: str) -> Trace:
        marker = {"size": grid.lane + 1, "color": fill, "line": {"color": shade, "width": 1.2}}
        return {
            "mode": "markers+text",
            "marker": marker,
            "textfont": {"size": 9, "color": ink, "weight": 700},
        }

    cross = {"symbol": "x-thin", "size": 8, "line": {"color": shade, "width": 2}}
    parts_drawn = [
        thin.trace("", shade, 1.4),
        thick.trace(f"{run.label}, stays put", shade, 6),
        gone.trace(f"{run.label}, withdrawn", shade, mode="markers", marker=cross),
        dated.trace(f"{run.label}, shown at a new date", shade, **bubbles(PAPER, INK)),
        seen.trace(f"{run.label}, first seen", shade, **bubbles(shade, PAPER)),
        late.trace("", shade, mode="text", textposition="middle left", textfont={"size": 11, "color": INK}),
        key(run.label, shade, width=6),
    ]
    return [
        {**trace, "legendgroup": str(run.slot), "uid": f"filter{run.slot}-{part}"}
        for part, trace in enumerate(parts_drawn)
    ]


def _tip(run: Run, lane: Lane, track: int) -> str:
    text = f"<b>{plain(run.label)}</b><br>{track_text(lane.tracks, track, run.vintages.series)}"
    uncounted = track != lane.lasting and lane.tracks.withdrawn[track] < 0
    return text + "<br>Dated too far off to count as this turn" * bool(uncounted)


def _words(
    rows: Sequence[TurnRow],
    runs: Sequence[Run],
    grid: Grid,
    fates: Mapping[TurnRow, str],
    left: float,
    right: float,
) -> list[Trace]:
    """Each row's turn, and who saw it first."""
    series, marks, high = runs[0].vintages.series, _Marks(), _span(rows, runs)[1]
    for place, row in enumerate(rows):
        about = "Click for its successive vintages", _click(row, series, high)
        kind = f"{'▲' if row.kind == PEAK else '▼'} {KINDS[row.kind].capitalize()}{'?' * (not row.confirmed)}"
        date, who, fate = series.label(row.position), _first_to_see(row, runs), fates.get(row, "")
        if not grid.wide:
            words = f" <b>{kind} {date}</b> · {plain(shortened(fate or who, 34))}"
            marks.add(left, place * grid.row + 12, words, *about)
            continue
        y, first = grid.middle(place, (grid.filters - 1) / 2), row.first_seen
        when = "" if first is None else f"{preposition(series.frequency)} {series.label(first)}"
        below = "<br>".join(filter(None, [plain(shortened(who, 32)), " · ".join(filter(None, [when, fate]))]))
        if len(row.quickest) == 2 < len(runs) and not fate:
            below = "First: " + "<br>and ".join(plain(shortened(runs[at].label, 26)) for at in row.quickest)
        marks.add(left, y, f" {kind}<br> <b>{date}</b>", *about)
        marks.add(right, y, below, *about)
    style: Trace = {"mode": "text", "textposition": "middle right", "textfont": {"size": 12, "color": INK}}
    return [marks.trace("", INK, uid="words", **style)]


def _first_to_see(row: TurnRow, runs: Sequence[Run]) -> str:
    quickest = [runs[at].label for at in row.quickest]
    if not quickest:
        return "Not seen" if row.confirmed else "Withdrawn"
    if len(quickest) == len(runs):
        return "First seen" + " by all at once" * (len(runs) > 1)
    if len(quickest) == len(runs) - 1 > 1:
        return f"A tie, ahead of {next(run.label for run in runs if run.label not in quickest)}"
    return f"First: {listed(quickest)}"


def _keys(unit: str) -> list[Trace]:
    def dot(fill: str) -> Trace:
        return {
            "mode": "markers",
            "marker": {"size": 11, "color": fill, "line": {"color": MUTED, "width": 1}},
        }

    cross = {"symbol": "x-thin", "size": 8, "line": {"color": MUTED, "width": 2}}
    keys = [
        key("First seen, and not withdrawn", **dot(MUTED)),
        key(f"Shown or re-dated (+1 is a {unit} late)", **dot(PAPER)),
        key("Withdrawn", mode="markers", marker=cross),
        key("Stays put, so far", width=6),
    ]
    return [{**each, "legend": "legend2"} for each in keys]


def vintages_chart(
    title: str,
    histories: Sequence[tuple[Run, TurnHistory]],
    position: int,
    kind: int,
    span: int,
    units: str,
    columns: int,
    sequel: Sequel | None,
) -> Chart:
    """Each filter's vintages of the `span` periods from `position`, with the turns of this `kind` in each."""
    series = histories[0][0].vintages.series
    last = min(position + span, len(series) - 1)
    first = max(min(position, last) - max(span * 2 // 3, 4), 0)
    periods, dates = np.arange(first, last + 1), iso(series.dates[first : last + 1])
    cells = []
    for run, history in histories:
        vintages, shade = run.vintages, colour(run.slot)
        ends = np.arange(last, max(min(position, last - 3), vintages.first_end) - 1, -1)
        ends = ends[:: math.ceil(len(ends) / _MOST_VINTAGES) or 1][::-1]
        lines = vintages.rows[ends - vintages.first_end][:, periods]
        marked = history.matrix[ends - vintages.first_end][:, periods]
        near = np.abs(periods - position) <= max(3 * history.rule.tolerance, 2)
        which, at = np.nonzero((marked != 0) & ((marked == kind) | (kind == 0)) & near)
        names = [series.label(end) for end in ends.tolist()]
        tips = np.maximum(ends - vintages.blank_end - first, 0)
        traces = [line("Data", dates, series.values[periods], GRID if sequel else DATA, 1, hoverinfo="skip")]
        traces = traces * (vintages.question == "trend")
        each = {"Vintage": np.repeat(iso(series.dates[ends]), len(periods) + 1).tolist()}
        traces += [
            line(
                f"{run.label}, vintages",
                [*dates, None] * len(ends),
                joined(lines),
                shade,
                1.2,
                hoverinfo="skip",
                meta=each,
            ),
            line(f"{run.label}, as of {series.label(-1)}", dates, vintages.latest[periods], INK, 2.2),
            points(
                "",
                [dates[tip] for tip in tips.tolist()],
                lines[np.arange(len(ends)), tips],
                shade,
                "circle",
                6,
                hovertext=[f"The end of the vintage of {name}" for name in names],
                hoverinfo="text",
            ),
            points(
                "",
                [dates[one] for one in at.tolist()],
                lines[which, at],
                shade,
                [ARROWS[one] for one in marked[which, at].tolist()],
                11,
                hovertext=[
                    f"The vintage of {names[row]} dated it {series.label(first + one)}"
                    for row, one in zip(which.tolist(), at.tolist(), strict=True)
                ],
                hoverinfo="text",
            ),
        ]
        if sequel and last == len(series) - 1:
            traces += later_figures(sequel, len(series)) * (vintages.question == "trend")
            traces += final_line(sequel, run, first, dash="2px,2px")
        cells.append((run.label, traces))
    keys = [
        key(f"As of {series.label(-1)}", INK, width=2.2),
        key("Earlier vintages", width=1.2, mode="lines+markers"),
        {**key("The turn"), **points("The turn in each", [None], [None], MUTED, ARROWS[kind or PEAK])},
    ]
    cells[0][1].extend(
        keys + [key(FINAL_LINE, INK, dash="2px,2px")] * bool(sequel and last == len(series) - 1)
    )
    x = date_axis(series, nticks=4)
    return small_multiples(title, cells, x, value_axis(units), columns, 320, hovermode="closest")
