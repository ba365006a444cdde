"""The three trumpets, and how estimates moved with age."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from filters.analysis.revisions.revision_split import RevisionSplit
from filters.analysis.revisions.revisions import RevisionsByAge
from filters.analysis.revisions.trumpet import Trumpet
from filters.analysis.revisions.what_if import Fan
from filters.analysis.scoring.measures import Measure
from filters.series import Floats, Series
from trendlab.figures.style import (
    DATA,
    INK,
    MUTED,
    Chart,
    Trace,
    axis,
    band,
    colour,
    date_axis,
    figure,
    iso,
    joined,
    key,
    line,
    run_line,
    small_multiples,
    tint,
    value_axis,
)
from trendlab.figures.trend import FINAL_LINE, LATER_FIGURES, filled_marks, final_line, later_figures
from trendlab.study.cards import Run
from trendlab.study.sequel import Sequel
from trendlab.text.words import amount, counted, listed, percent

_SCENARIO_DASHES = ("dot", "solid", "dash", "dashdot", "longdash")
# Published releases move even the estimates that a filter leaves alone; this many of each are drawn.
_DATA_REVISED = 3


def _recent(runs: Sequence[Run]) -> int:
    """The first period of a close-up on the end: the longest provisional stretch and a little more."""
    series = runs[0].vintages.series
    longest = max(run.vintages.settling for run in runs)
    return max(len(series) - max(longest + longest // 4, series.per_year + 1, 13), 0)


def _data(run: Run, first: int) -> list[Trace]:
    series = run.vintages.series
    trace = line("Data", iso(series.dates[first:]), series.values[first:], DATA, 1)
    return [trace, *filled_marks(series, series.filled, first)] if run.vintages.question == "trend" else []


def trumpet_chart(
    trumpets: Sequence[tuple[Run, Trumpet]], units: str, columns: int, sequel: Sequel | None = None
) -> Chart:
    series, first = trumpets[0][0].vintages.series, _recent([run for run, _ in trumpets])
    if sequel:
        # The figures that settle the longest trumpet, and no more, so that it stays large.
        sequel = sequel.at_most(max(3, *(run.vintages.settling for run, _ in trumpets)))
    level, cells = percent(trumpets[0][1].level), []
    for run, found in trumpets:
        # The band opens from the last settled estimate.
        settled = max(len(series) - 1 - run.vintages.settling, 0)
        latest = run.vintages.latest
        traces = _data(run, first)
        if found.positions.size:
            opening = [settled] if settled < found.positions[0] else []
            dates = iso(series.dates[[*opening, *found.positions]])
            lower, estimate, upper = (
                np.append(latest[opening], part) for part in (found.lower, found.estimate, found.upper)
            )
            traces += [
                *band(run.label, dates, lower, upper, tint(run.slot)),
                line(run.label, dates, estimate, colour(run.slot), 2.2, "5px,3px"),
            ]
        traces.append(
            line(
                run.label,
                iso(series.dates[first : settled + 1]),
                latest[first : settled + 1],
                colour(run.slot),
                2.2,
            )
        )
        if sequel:
            traces += later_figures(sequel, len(series)) * (run.vintages.question == "trend")
            traces += final_line(sequel, run, max(settled, first))
        cells.append((run.label, traces))
    cells[0][1].extend(
        [
            key("Settled" if sequel else "Final", width=2.2),
            key("Provisional", width=2.2, dash="5px,3px"),
            key(f"{level} range", "var(--haze)", width=12),
            *[key(FINAL_LINE, INK, width=1.6)] * bool(sequel),
            *[key(LATER_FIGURES, width=1.2, dash="dot")] * bool(sequel and sequel.past.question == "trend"),
        ]
    )
    widths = [
        (float(found.upper[-1] - found.lower[-1]) / 2, run.label)
        for run, found in trumpets
        if found.positions.size
    ]
    whose, subject = ("this filter's", "it has") if len(trumpets) == 1 else ("these filters'", "they have")
    title = f"New figures never move {whose} estimates, so {subject} no trumpet"
    if widths:
        parts = [
            f"±{amount(width)} for {label}" for width, label in dict.fromkeys([min(widths), max(widths)])
        ]
        title = f"The latest estimate should settle within {' and '.join(parts)}, {level} of the time"
    return small_multiples(title, cells, date_axis(series, nticks=4), value_axis(units), columns, 310)


def what_if_chart(fans: Sequence[tuple[Run, Fan]], units: str, columns: int) -> Chart:
    series = fans[0][0].vintages.series
    first = max(len(series) - max(series.per_year, 8), 0)
    nexts = [amount(value, 4) for value in fans[0][1].futures[:, 0]]
    cells, spreads = [], []
    for run, fan in fans:
        dates, traces = iso(fan.dates[first:]), _data(run, first)
        for index, (future, estimates) in enumerate(zip(fan.futures, fan.estimates, strict=True)):
            dash = _SCENARIO_DASHES[index % len(_SCENARIO_DASHES)]
            traces.append(
                line(f"{run.label}, if {nexts[index]}", dates, estimates[first:], colour(run.slot), 2, dash)
            )
            if run.vintages.question == "trend":
                marker = {"symbol": "circle-open", "size": 7, "color": MUTED}
                traces.append(
                    line(
                        f"Supposed {nexts[index]}",
                        dates[-len(future) :],
                        future,
                        MUTED,
                        mode="markers",
                        marker=marker,
                    )
                )
        cells.append((run.label, traces))
        spreads.append(np.nan_to_num(np.ptp(fan.estimates[:, len(series) - 1])))
    cells[0][1].extend(
        key(f"If {value}", dash=dash) for value, dash in zip(nexts, _SCENARIO_DASHES, strict=False)
    )
    most = int(np.argmax(spreads))
    effect = (
        f"move the estimate for {series.label(-1)} over a range of {amount(spreads[most])} with "
        f"{fans[most][0].label}"
    )
    if not spreads[most] > 0:
        newest = fans[0][1].estimates[0]
        effect = (
            f"put the newest estimate of {fans[0][0].label} at {amount(newest[np.isfinite(newest)][-1], 4)}"
        )
        effect = effect if len(nexts) == 1 else f"leave the estimates up to {series.label(-1)} as they are"
    title = f"A next figure of {listed(nexts[:5]).replace(' and ', ' or ')} would {effect}"
    return small_multiples(title, cells, date_axis(series, nticks=4), value_axis(units), columns)


def past_vintages_chart(
    runs: Sequence[Run], window: int, picked: int, units: str, columns: int, published: bool
) -> Chart:
    series = runs[0].vintages.series
    first = max(len(series) - window, min(run.vintages.first_end for run in runs))
    # Milliseconds, as Plotly counts dates, so that the gaps between tails can be NaN.
    times = series.dates.astype("datetime64[ms]").astype(np.float64)
    cells, largest = [], (0.0, "", 0)
    for run in runs:
        vintages = run.vintages
        reach = max(vintages.settling, _DATA_REVISED if published else 0)
        depth = min(reach, 2 * max(series.per_year, 6)) + 1
        periods = (vintages.ends[:, None] - np.arange(depth - 1, -1, -1))[vintages.ends >= first]
        tails = np.where(periods >= first, vintages.tails(depth)[vintages.ends >= first], np.nan)
        ends = iso(series.dates[periods[:, -1]].repeat(depth + 1))
        detail: Trace = {"hoverinfo": "skip", "opacity": 0.75, "meta": {"Vintage": ends}}
        past = line(
            f"{run.label}, past vintages",
            joined(times[periods.clip(first)]),
            joined(tails),
            colour(run.slot),
            1,
            **detail,
        )
        cells.append(
            (
                run.label,
                [
                    past,
                    line(
                        f"{run.label}, latest", iso(series.dates[first:]), vintages.latest[first:], INK, 1.4
                    ),
                ],
            )
        )
        misses = np.nan_to_num(np.abs(vintages.latest - vintages.first))[first:]
        largest = max(largest, (float(misses.max()), run.label, first + int(misses.argmax())))
    cells[0][1].extend(
        [key("Latest estimate", INK, width=1.4), key("Ends of past vintages (in colour)", width=1)]
    )
    size, label, period = largest
    title = (
        f"The largest revision in view was {amount(size)}, to the estimate for {series.label(period)} from "
        f"{label}"
    )
    chart = small_multiples(
        title if size else "No estimate in view was ever revised",
        cells,
        date_axis(series, nticks=8 if columns > 1 else 4),
        value_axis(units),
        min(columns, 1 + (len(runs) > 3)),
        210,
    )
    date = str(series.dates[picked])
    mark = {
        "type": "line",
        "x0": date,
        "x1": date,
        "y0": 0,
        "y1": 1,
        "line": {"color": MUTED, "width": 1, "dash": "dot"},
    }
    suffixes = ["", *map(str, range(2, len(runs) + 1))]
    chart.figure["layout"]["shapes"] = [
        {**mark, "xref": f"x{n}", "yref": f"y{n} domain"} for n in suffixes if picked >= first
    ]
    return chart


def path_chart(paths: Sequence[tuple[Run, Floats]], series: Series, period: int, units: str) -> Chart:
    """Each path has an estimate for each age from 0."""
    traces, moves, date = [], [], series.label(period)
    for run, path in paths:
        traces.append(run_line(run, np.arange(len(path)), path, 0 if len(path) <= 40 else 20))
        if (ages := np.flatnonzero(np.isfinite(path))).size:
            start, end = float(path[ages[0]]), float(path[ages[-1]])
            late = int(ages[0]) * bool(ages[0] > run.vintages.blank_end)
            moves.append((abs(end - start), run.label, start, end, late))
    title = f"No filter could estimate {date} until long after it. Choose a later date"
    if moves:
        size, label, start, end, late = max(moves)
        when = f", its first, made {counted(late, series.unit)} later," * bool(late)
        title = (
            f"The estimate for {date} from {label} moved from {amount(start, 4)}{when} to {amount(end, 4)}"
        )
        title = title if size else f"The estimates for {date} have not been revised"
    x = axis(f"{series.unit.capitalize()}s after {series.label(period)}", tickformat="d")
    return Chart(title, figure(traces, x, value_axis(units)), 340)


def by_age_chart(
    results: Sequence[tuple[Run, RevisionsByAge]], measure: Measure, series: Series, units: str
) -> Chart:
    traces = [
        run_line(run, found.ages, getattr(found, measure.key), 0 if len(found.ages) < 40 else 20)
        for run, found in results
    ]
    peaks = [
        (abs(value), run.label, int(age), value)
        for (run, found), trace in zip(results, traces, strict=True)
        for age, value in zip(found.ages, trace["y"], strict=True)
        if np.isfinite(value) and value
    ]
    title = f"{measure.title}: nothing to show for these filters"
    if peaks:
        _, label, age, value = max(peaks)
        title = (
            f"{measure.title}: largest for {label}, {amount(value)}{'%' * (measure.unit == '%')} after "
            f"{counted(age, series.unit)}"
        )
    y = value_axis(
        {"units": units, "%": "Per cent"}.get(measure.unit, measure.title), rangemode="tozero", zeroline=True
    )
    return Chart(title, figure(traces, axis(f"Age ({series.unit}s)", tickformat="d"), y), 340)


def split_chart(splits: Sequence[tuple[Run, RevisionSplit]], units: str, columns: int) -> Chart:
    series = splits[0][0].vintages.series
    cells = []
    for run, split in splits:
        shared = {"type": "bar", "x": iso(series.dates[split.positions])}
        parts = (("data", split.data, DATA), ("filter", split.filter, colour(run.slot)))
        bars = [
            {
                **shared,
                "name": f"{run.label}, {part}",
                "y": values,
                "marker": {"color": shade, "line": {"width": 0}},
            }
            for part, values, shade in parts
        ]
        cells.append((f"{run.label}: {percent(split.data_share)} data", bars))
    cells[0][1].append(key("The data's part (the filter's is in colour)", DATA, width=10))
    run, split = splits[0]
    title = (
        f"Revised data caused {percent(split.data_share)} of the revisions of {run.label}; the filter "
        "caused the rest"
    )
    y = value_axis(units, zeroline=True)
    return small_multiples(
        title, cells, date_axis(series, nticks=5), y, columns, barmode="relative", bargap=0.1
    )
