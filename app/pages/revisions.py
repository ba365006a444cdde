"""Revisions: how far might the latest estimate move?"""

from __future__ import annotations

import numpy as np
from dash import html

from app.pages.common import for_each_spec, on_demand
from app.ui.panel import Panel, View
from app.ui.text import Node, explained, remark, swatch, table
from filters.analysis.revisions.revisions import scorecard
from filters.analysis.revisions.trumpet import Coverage, Trumpet
from filters.errors import TrendlabError
from trendlab.settings.kinds import Switch
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.text.words import NOTHING, amount, listed, percent
from trendlab.views.common import years_setting
from trendlab.views.revisions import (
    DATE,
    LEVEL,
    MEASURE,
    NEXT,
    Trumpets,
    by_age,
    past,
    path,
    sources,
    what_if_fans,
)

MORE = Switch("revision-details", "Show revisions by age, and the OECD's scorecard", False)
_AVERAGED = (
    "Under each score is the measure by age, averaged over the ages. The size of revisions in Trend and "
    "Compare is larger: it runs all the way from the first estimate to the final one."
)
_READJUSTED = "Here the data's part includes the seasonal adjustment, which is redone with each new figure."
_NOTES = {
    "trumpet": (
        "The band is where the final estimate should fall. It is built from this filter's past revisions "
        "on this series, and it widens when the series has been jumpy, or when a slow filter has seen "
        "only a few independent revisions. The table shows how often past bands, built the same way, held; "
        "for a slow filter that record is itself rough. The band does not cover revisions that are out of "
        "all past experience."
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


def draw(study: Analysis) -> list[Panel]:
    panels = [
        _trumpets(study),
        Panel("what-if", what_if_fans(study), "What if", None, [NEXT], _NOTES["what-if"]),
        Panel(
            "past", past(study), "Past vintages", None, [years_setting(study)], _NOTES["past"], click="date"
        ),
    ]
    if study.prepared.revises:
        body = remark(_READJUSTED) if study.prepared.shaping.adjust == "each" else None
        panels.append(
            Panel("sources", sources(study), "The data's part and the filter's", body, note=_NOTES["sources"])
        )
    switch, *details = on_demand(study, MORE, [MEASURE], lambda: _details(study))
    if not details and not study[DATE]:
        return [*panels, switch]
    followed = Panel(
        "path", path(study), "Revision path", None, [DATE], _NOTES["path"], "half" * bool(details)
    )
    return [*panels, switch, followed, *details]


def _details(study: Analysis) -> list[Panel]:
    ages = Panel("by-age", by_age(study), "Revisions by age", None, [MEASURE], _NOTES["by-age"], "half")
    return [ages, _scorecard(study)]


def _trumpets(study: Analysis) -> Panel:
    found = Trumpets.of(study)
    headers = [
        "Filter",
        "Latest estimate",
        f"{percent(found.level)} range",
        "Coverage, latest point",
        "Coverage, whole band",
    ]
    rows = [
        [swatch(run.slot, run.label), *_record(run, band, found.records.get(run))]
        for run, band in found.bands
    ]
    body = table("Ranges and their back-tested coverage", headers, rows) if rows else None
    return Panel("trumpet", found.chart(), "Trumpet: the likely range", body, [LEVEL], _NOTES["trumpet"])


def _record(run: Run, found: Trumpet, tested: Coverage | None) -> list[Node]:
    blank = run.vintages.blank_end
    when = html.Small(f"for {run.vintages.series.label(-1 - blank)}") if blank else None
    if tested is None:
        return [
            [amount(run.vintages.latest[-1 - run.vintages.blank_end], 4), when],
            "Moves only if the data does",
            NOTHING,
            NOTHING,
        ]
    shares = [(tested.by_age[0], int(tested.counts[0])), (tested.overall, tested.count)]
    rough = html.Small("a rough guide") if tested.is_rough else None
    cells = [
        [f"{percent(share)} of {count:,}", rough] if count else "Too few to test" for share, count in shares
    ]
    return [
        [amount(found.estimate[-1], 4), when],
        f"{amount(found.lower[-1], 4)} to {amount(found.upper[-1], 4)}",
        *cells,
    ]


def _scorecard(study: Analysis) -> Panel:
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
    if np.count_nonzero(card.totals) == 1:
        title = f"Points are relative, and only {best[0]} is rated: add another filter that is revised"
    elif len(best) == np.count_nonzero(card.totals):
        title = f"{listed(best)} tied on revisions, with {most} points out of {3 * len(rated)}"
    headers = [
        "Filter",
        "Total",
        *(explained(card.measures[at].title, card.measures[at].help) for at in rated),
    ]
    title = title if most else "Filters that are never revised get no points"
    body = [table("OECD scorecard", headers, rows), remark(_AVERAGED)]
    return Panel("scorecard", title, "OECD scorecard", body, note=_NOTES["scorecard"])


def python(study: Analysis) -> str:
    return for_each_spec("by_age", "revisions") + for_each_spec(
        "result", "trumpet", f"level={study[LEVEL]}, "
    )


VIEW = View("revisions", "Revisions", 30, draw, python, plot="trumpet")
