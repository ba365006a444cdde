"""Revisions: how far might the latest estimate move?"""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
from dash import html

from app.pages.common import for_each, for_each_spec, window, years_control
from app.runtime.jobs import Pending
from app.ui.controls import Choice, Text
from app.ui.panel import Panel, View
from app.ui.text import Node, explained, remark, swatch, table
from filters.analysis.revision_split import RevisionSplit, split_vintages
from filters.analysis.revisions import AGE_MEASURES, revisions_by_age, scorecard
from filters.analysis.trumpet import Coverage, Trumpet, coverage, trumpet
from filters.analysis.what_if import Fan, next_values, what_if
from filters.errors import TrendlabError
from trendlab.engine.workings import Study
from trendlab.figures.revisions import (
    by_age_chart,
    past_vintages_chart,
    path_chart,
    split_chart,
    trumpet_chart,
    what_if_chart,
)
from trendlab.figures.style import Run, empty
from trendlab.text.words import NOTHING, amount, listed, percent

LEVEL = Choice("level", "Range", "0.9", options={"0.5": "50%", "0.8": "80%", "0.9": "90%", "0.95": "95%"})
NEXT = Text(
    "next",
    "Next figure",
    "",
    "Type up to five values, with spaces between.",
    placeholder="low, central, high",
)
DATE = Text(
    "date",
    "Date",
    "",
    "Click a date in the chart above, or type one such as 2020-04.",
    placeholder="the most revised",
)
MEASURE = Choice(
    "measure", "Measure", "mean_absolute", options={item.key: item.title for item in AGE_MEASURES}, menu=True
)
_MOST_SCENARIOS = 5
_COMPUTING = "still being worked out."
_NOTES = {
    "trumpet": (
        "The band is where the final estimate should fall. It is built from this filter's past revisions "
        "on this series, using only those already complete, and it widens when the series has been jumpy. "
        "The table shows how often the bands of past vintages held. It does not cover revisions that are "
        "out of all past experience."
    ),
    "what-if": (
        "Each line is the filter run again with one more observation. Unless you type your own, the three "
        "are a central forecast and the ends of its likely range. Lines that fan out far back show a "
        "filter that rewrites history."
    ),
    "past": (
        "Each coloured whisker is the end of one past vintage: what the filter showed at the time. Long "
        "whiskers are large revisions, and they gather at turning points. Click a date to follow its "
        "estimate below."
    ),
    "path": (
        "One period's estimate, from the first one through each later vintage. A line that is flat from "
        "the start was never revised; one that wanders was slow to settle."
    ),
    "by-age": "A revision at age 3 is the change in an estimate when the third later observation arrived.",
    "scorecard": (
        "The OECD's points, over the same dates and ages: 3 within 10% of the best filter, 2 within 50%, "
        "otherwise 1. They reward small revisions only, so read them beside the Compare view, which also "
        "charges for delay."
    ),
    "sources": (
        "The data was itself revised. The filter's part is the revision that would have happened had "
        "today's figures been known all along; the data's part is the rest. The two can offset each other."
    ),
}


def draw(study: Study) -> list[Panel]:
    picked = study.position("date", _most_revised(study))
    published = study.subject.published is not None
    past = past_vintages_chart(study.runs, window(study), picked, study.units, study.columns, published)
    return [
        _trumpets(study),
        _what_if(study),
        Panel(
            "past", past, "Past vintages", controls=[years_control(study)], note=_NOTES["past"], click="date"
        ),
        Panel(
            "path",
            path_chart(study.runs, picked, study.units),
            "Revision path",
            _date_remark(study),
            [DATE],
            _NOTES["path"],
            "half",
        ),
        _by_age(study),
        *([_sources(study)] if published else []),
        _scorecard(study),
    ]


def _most_revised(study: Study) -> int:
    misses = np.nan_to_num([np.abs(run.vintages.latest - run.vintages.first) for run in study.runs]).max(
        axis=0
    )
    shown = misses[-window(study) :]
    return len(misses) - 1 - int(shown[::-1].argmax())


def _date_remark(study: Study) -> Node:
    if not study[DATE] or study.position("date", -1) >= 0:
        return None
    first, last = study.series.dates[[0, -1]]
    return remark(
        f"Type a date from {str(first)[:7]} to {str(last)[:7]}. The most revised date is shown instead."
    )


def _trumpets(study: Study) -> Panel:
    level, published = float(study[LEVEL]), study.subject.published
    trumpets, refusals = for_each(study.runs, lambda run: trumpet(run.vintages, level, published))
    short = "Too few revisions are complete to give a likely range"
    chart = trumpet_chart(trumpets, study.units, study.columns) if trumpets else empty(short)
    if refusals and not any(found.positions.size for _, found in trumpets):
        chart = replace(chart, title=short)
    headers = [
        "Filter",
        "Latest estimate",
        f"{percent(level)} range",
        "Coverage, latest point",
        "Coverage, whole band",
    ]
    records = {
        run: coverage(run.vintages, level, published) for run, found in trumpets if found.positions.size
    }
    rows = [[swatch(run.slot, run.label), *_record(run, found, records.get(run))] for run, found in trumpets]
    body = [table("Ranges and their back-tested coverage", headers, rows) if rows else None, *refusals]
    if published is not None:
        body.append(remark("A range ends when its filter settles. The data may be revised again after that."))
    narrow = [
        (float(tested.by_age[0]), run.label) for run, tested in records.items() if tested.falls_short(level)
    ]
    if narrow:
        share, label = min(narrow)
        record = f"{percent(level)} ranges from {label} held only {percent(share)} of the time"
        chart = replace(chart, title=f"The latest estimate may move further than this: past {record}")
    return Panel("trumpet", chart, "Trumpet: the likely range", body, [LEVEL], _NOTES["trumpet"])


def _record(run: Run, found: Trumpet, tested: Coverage | None) -> list[Node]:
    if tested is None:
        return [
            amount(run.vintages.latest[-1 - run.vintages.blank_end], 4),
            "Moves only if the data does",
            NOTHING,
            NOTHING,
        ]
    shares = [(tested.by_age[0], int(tested.counts[0])), (tested.overall, tested.count)]
    cells = [f"{percent(share)} of {count:,}" if count else "Too few to test" for share, count in shares]
    return [
        amount(found.estimate[-1], 4),
        f"{amount(found.lower[-1], 4)} to {amount(found.upper[-1], 4)}",
        *cells,
    ]


def typed_values(text: str) -> list[float]:
    """Numbers with spaces or semicolons between; a comma inside one groups thousands or marks decimals."""
    values = []
    for word in filter(None, re.split(r",?\s+|;", text.replace("−", "-"))):
        grouped = re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", word)
        try:
            values.append(float(word.rstrip(",").replace(",", "" if grouped else ".")))
        except ValueError:
            raise TrendlabError(
                f"'{word[:20]}' is not a number. Type values such as 101.5 103.", "bad-option"
            ) from None
    if len(values) > _MOST_SCENARIOS:
        raise TrendlabError(f"Type {_MOST_SCENARIOS} values at most.", "bad-option")
    return values


def _what_if(study: Study) -> Panel:
    series, preparation = study.series, study.preparation

    def fan(run: Run) -> Fan:
        stored = study.computed(
            ("what-if", run.method.spec, values),
            lambda: what_if(series, run.method, preparation, values).estimates.tobytes(),
        )
        if isinstance(stored, Pending):
            raise TrendlabError(_COMPUTING, "pending")
        dates = np.append(series.dates, series.future_dates(1))
        return Fan(np.array(values)[:, None], dates, np.frombuffer(stored).reshape(len(values), -1))

    try:
        values = typed_values(study[NEXT]) or next_values(series, preparation, float(study[LEVEL])).tolist()
        fans, refusals = for_each(study.runs, fan)
    except TrendlabError as error:
        fans, refusals = [], [remark(str(error))]
    chart = what_if_chart(fans, study.units, study.columns) if fans else empty("No fan can be drawn", 300)
    return Panel("what-if", chart, "What if", refusals, [NEXT], _NOTES["what-if"])


def _by_age(study: Study) -> Panel:
    measure = next(item for item in AGE_MEASURES if item.key == study[MEASURE])
    oldest = max(max(run.vintages.settling for run in study.runs), 6)
    results, refusals = for_each(study.runs, lambda run: revisions_by_age(run.vintages, oldest))
    chart = by_age_chart(results, measure, study.series, study.units)
    return Panel(
        "by-age",
        chart,
        "Revisions by age",
        [remark(measure.help), *refusals],
        [MEASURE],
        _NOTES["by-age"],
        "half",
    )


def _sources(study: Study) -> Panel:
    def split(run: Run) -> RevisionSplit:
        hindsight = study.replayed(run.method, len(run.vintages), hindsight=True)
        if isinstance(hindsight, Pending):
            raise TrendlabError(_COMPUTING, "pending")
        return split_vintages(run.vintages, hindsight)

    splits, refusals = for_each(study.runs, split)
    chart = (
        split_chart(splits, study.units, study.columns) if splits else empty("No revision is complete yet")
    )
    return Panel("sources", chart, "The data's part and the filter's", refusals, note=_NOTES["sources"])


def _scorecard(study: Study) -> Panel:
    try:
        card = scorecard([run.vintages for run in study.runs])
    except TrendlabError as error:
        return Panel("scorecard", str(error), "OECD scorecard", note=_NOTES["scorecard"])
    rated = np.flatnonzero(card.points.any(axis=0)).tolist()

    def cell(row: int, column: int) -> Node:
        points = int(card.points[row, column])
        return [points, html.Small(amount(card.figures[row, column]))] if points else NOTHING

    rows = [
        [
            swatch(run.slot, run.label),
            html.B(int(total)) if total else "Not rated",
            *(cell(row, column) for column in rated),
        ]
        for row, (run, total) in enumerate(zip(study.runs, card.totals, strict=True))
    ]
    most = int(card.totals.max())
    best = [run.label for run, total in zip(study.runs, card.totals, strict=True) if total == most]
    title = f"{listed(best)} scored best on revisions, with {most} points out of {3 * len(rated)}"
    headers = [
        "Filter",
        "Total",
        *(explained(card.measures[at].title, card.measures[at].help) for at in rated),
    ]
    title = title if most else "Filters that are never revised get no points"
    return Panel(
        "scorecard", title, "OECD scorecard", table("OECD scorecard", headers, rows), note=_NOTES["scorecard"]
    )


def python(study: Study) -> str:
    return for_each_spec("by_age", "revisions") + for_each_spec(
        "result", "trumpet", f"level={study[LEVEL]}, "
    )


VIEW = View("revisions", "Revisions", 30, draw, python)
