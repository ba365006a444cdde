"""Revisions: how far might the latest estimate move?"""

from __future__ import annotations

from dataclasses import replace

from app.pages.common import for_each_spec, on_demand
from app.ui.panel import Panel, View
from app.ui.tables import csv_button, table_body
from app.ui.text import button, remark, sets
from filters.errors import TrendlabError
from trendlab.settings.history import PATH
from trendlab.settings.kinds import Switch
from trendlab.study.analysis import Analysis
from trendlab.study.model_bands import has_model
from trendlab.tables.revisions import ranges, revision_scorecard
from trendlab.views import model_band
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
_READJUSTED = "Here the data's part includes the seasonal adjustment, which is redone with each new figure."
_NOTES = {
    "trumpet": (
        "The band is where the final estimate should fall. It is built from this filter's past revisions "
        "on this series, and it widens when the series has been jumpy, or when a slow filter has seen "
        "only a few independent revisions. The table shows how often past bands, built the same way, held; "
        "for a slow filter that record is itself rough. The band does not cover revisions that are out of "
        "all past experience."
    ),
    "model": (
        "The dotted lines are the Kalman smoother's own limits, for the range chosen above. They are widest "
        "at the end, where only past data is known. Fitted variances are themselves uncertain, which the "
        "band leaves out, so it is somewhat too narrow."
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
        *_model_band(study),
        Panel("what-if", lambda: what_if_fans(study), "What if", None, [NEXT], _NOTES["what-if"]),
        Panel(
            "past",
            lambda: past(study),
            "Past vintages",
            None,
            [years_setting(study)],
            _NOTES["past"],
            click="date",
        ),
    ]
    if study.prepared.revises:
        body = remark(_READJUSTED) if study.prepared.shaping.adjust == "each" else None
        panels.append(
            Panel(
                "sources",
                lambda: sources(study),
                "The data's part and the filter's",
                body,
                note=_NOTES["sources"],
            )
        )
    switch, *details = on_demand(study, MORE, [MEASURE], lambda: _details(study))
    asked = bool(study[DATE]) or study[PATH]
    if not details and not asked:
        return [*panels, switch]
    close = None if details else button("Close", sets({DATE.key: None, PATH.key: None}), "quiet")
    followed = Panel(
        "path",
        lambda: path(study),
        "Revision path",
        close,
        [DATE],
        _NOTES["path"],
        "half" * bool(details),
        kept_by="" if details else PATH.key,
    )
    if not details:
        after = [panel.id for panel in panels].index("past") + 1
        return [*panels[:after], followed, *panels[after:], switch]
    return [*panels, switch, followed, *details]


def _details(study: Analysis) -> list[Panel]:
    every = csv_button("by-age", "Revisions by age", "Every measure (CSV)")
    ages = Panel(
        "by-age", lambda: by_age(study), "Revisions by age", every, [MEASURE], _NOTES["by-age"], "half"
    )
    return [ages, _scorecard(study)]


def _trumpets(study: Analysis) -> Panel:
    found = Trumpets.of(study)
    # The chart's own remarks give the refusals and the cautions.
    body = table_body("ranges", replace(ranges(found), remarks=(), notes=()))
    return Panel("trumpet", found.chart(), "Trumpet: the likely range", body, [LEVEL], _NOTES["trumpet"])


def _model_band(study: Analysis) -> list[Panel]:
    """Only where a filter has a model. The Range above sets its probability too."""
    if not has_model(study):
        return []
    title = "The model's own band"
    return [
        Panel(
            "model-band",
            lambda: model_band.chart(study),
            title,
            note=_NOTES["model"],
        )
    ]


def _scorecard(study: Analysis) -> Panel:
    try:
        table = revision_scorecard(study)
    except TrendlabError as error:
        return Panel("scorecard", str(error), "OECD scorecard", note=_NOTES["scorecard"])
    return Panel(
        "scorecard", table.finding, table.caption, table_body("scorecard", table), note=_NOTES["scorecard"]
    )


def python(study: Analysis) -> str:
    return for_each_spec("by_age", "revisions") + for_each_spec(
        "result", "trumpet", f"level={study[LEVEL]}, "
    )


VIEW = View("revisions", "Revisions", 30, draw, python, plot="trumpet", follows_as_of=True)
