"""What each filter said at a date, and how its first estimates compare with its final ones."""

from __future__ import annotations

from collections.abc import Container, Sequence

import numpy as np

from filters.analysis.averages import known_mean, signs
from filters.core.history import History
from filters.series import Floats, Series
from trendlab.figures.film import Film, Reel, Stretch
from trendlab.figures.style import (
    DATA,
    INK,
    MUTED,
    Chart,
    Trace,
    colour,
    date_axis,
    dated_line,
    end_mark,
    figure,
    iso,
    key,
    level_line,
    line,
    small_multiples,
    value_axis,
)
from trendlab.study.cards import Run
from trendlab.text.words import amount, listed, preposition, sentence, spelled

_MOVES = {1.0: "rising", -1.0: "falling", 0.0: "flat"}


def trend_film(runs: Sequence[Run], data: History, window: int, truth: Floats | None = None) -> Film:
    """The data (for a trend) and each filter's line, dashed where it is provisional."""
    series = data.series
    frames = min(len(run.vintages) for run in runs)
    reels = []
    if runs[0].vintages.question == "trend":
        reels += _data_reels(data.since(len(series) - frames + 1))
    if truth is not None:
        reels.append(Reel(truth[None], [Stretch(line("Truth", [], [], INK, 1.2, "dot"))]))
    for run in runs:
        settled = run.vintages.settling
        newest = run.vintages.blank_end
        # The dashes start at the last settled point, which the solid line already reports on hover.
        stretches = [Stretch(dated_line(run, [], []), None, settled)]
        stretches += [Stretch(dated_line(run, [], [], dash="6px,4px"), settled, 0)] * bool(settled)
        stretches += [Stretch(end_mark(run, [], []), newest, newest)]
        reels.append(Reel(run.vintages.rows, stretches))
    return Film(series, reels, min(window, len(series)), frames, {})


def _data_reels(data: History) -> list[Reel]:
    """The figures as each vintage knew them, with rings round those that were filled."""
    rows = data.rows if data.apart.size else data.series.values[None]
    reels = [Reel(rows, [Stretch(line("Data", [], [], DATA, 1.2))])]
    if data.filled.any():
        reels.append(Reel(np.where(data.filled, rows, np.nan), [Stretch(_rings([], []))]))
    return reels


def _rings(dates: Sequence[str], values: Floats | Sequence[float]) -> Trace:
    marker = {"symbol": "circle-open", "size": 9, "color": INK}
    return line("Filled gap", dates, values, INK, mode="markers", marker=marker)


def trend_chart(film: Film, runs: Sequence[Run], end: int, units: str, marked: Container[int]) -> Chart:
    shapes = [level_line(runs[0].vintages.centre)] * (runs[0].vintages.question == "cycle")
    drawn = figure(film.traces(end), date_axis(film.series), value_axis(units), shapes=shapes)
    return Chart(direction_titles(runs, range(end, end + 1), marked)[0], drawn, 440)


def filled_marks(series: Series, filled: Sequence[str], first: int) -> list[Trace]:
    """Rings round the values that were interpolated, from period `first` on."""
    marked = np.isin(series.dates, np.array(filled, dtype="datetime64[D]"))
    marked[:first] = False
    return [_rings(iso(series.dates[marked]), series.values[marked])] if marked.any() else []


def direction_titles(runs: Sequence[Run], ends: range, marked: Container[int]) -> list[str]:
    """For each vintage, which way the filters' newest estimates pointed; nothing in a `marked` shock."""
    series = runs[0].vintages.series
    current = [run for run in runs if not run.vintages.blank_end]
    moves = [
        signs(np.diff(run.vintages.tails(2))[:, 0], 1e-11 * abs(float(series.values[0]))).tolist()
        for run in current
    ]
    blank = [run.label for run in runs if run not in current]
    titles, silent = [], f"; {listed(blank)} had no estimate yet" if blank and current else ""
    for end in ends:
        if end in marked:
            titles.append(f"{series.label(end)} is marked as a shock, so no filter measured a direction")
            continue
        groups: dict[str, list[Run]] = {}
        for run, move in zip(current, moves, strict=True):
            if word := _MOVES.get(move[end - len(series)]):
                groups.setdefault(word, []).append(run)
        titles.append(_direction_title(groups, runs, end) + silent)
    return titles


def _direction_title(groups: dict[str, list[Run]], shown: Sequence[Run], end: int) -> str:
    series, question = shown[0].vintages.series, shown[0].vintages.question
    date, total = series.label(end), len(shown)
    if not groups:
        return f"No filter had a direction for {date} yet"

    def who(runs: list[Run]) -> str:
        if len(runs) == 1:
            return runs[0].label
        if len(runs) < total:
            return f"{spelled(len(runs))} filters"
        return "both filters" if total == 2 else f"all {spelled(total)} filters"

    (word, most), *others = sorted(groups.items(), key=lambda group: -len(group[1]))
    rest = "".join(f"; {who(runs)} had it {move}" for move, runs in others)
    lead = sentence(preposition(series.frequency))
    return f"{lead} {date} {who(most)} showed the {question} {word}{rest}"


def first_against_final(runs: Sequence[Run], first: int, units: str, columns: int) -> Chart:
    series = runs[0].vintages.series
    start = max(first, *(run.vintages.first_end for run in runs))
    dates = iso(series.dates[start:])
    cells = [
        (
            run.label,
            [
                line(f"{run.label}, final", dates, run.vintages.final[start:], INK, 1.3),
                line(f"{run.label}, first", dates, run.vintages.first[start:], colour(run.slot), 1.8),
            ],
        )
        for run in runs
    ]
    cells[0][1].extend(
        [
            key("Final estimate", INK, width=1.3),
            key("First estimate (in the filter's colour)", MUTED, width=3),
        ]
    )
    return small_multiples(
        _revision_title(runs, start), cells, date_axis(series, nticks=6), value_axis(units), columns
    )


def _revision_title(runs: Sequence[Run], start: int) -> str:
    """Over the dates of the chart that every filter has both estimates of."""
    revised = [run for run in runs if run.vintages.revises]
    if not revised:
        return "First estimates were never revised, which does not make them right"
    gaps = np.array([np.abs(run.vintages.final - run.vintages.first) for run in revised])
    shared = np.isfinite(gaps).all(axis=0) & (np.arange(gaps.shape[1]) >= start)
    sizes = known_mean(np.where(shared, gaps, np.nan))
    if np.isnan(sizes).any():
        return "None of the dates shown has a final estimate from every filter yet"
    least, most = int(sizes.argmin()), int(sizes.argmax())
    span = " to ".join(map(runs[0].vintages.series.label, np.flatnonzero(shared)[[0, -1]]))
    title = f"First estimates for {span} were revised by {amount(sizes[least])} on average"
    title += f" for {revised[least].label}"
    return title if least == most else f"{title} and {amount(sizes[most])} for {revised[most].label}"
