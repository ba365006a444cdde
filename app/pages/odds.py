"""The panels that lead the Turning points view: the odds, their record, and when to call a turn."""

from __future__ import annotations

from app.ui.panel import Panel
from app.ui.text import Node, button, progress, remark, sets
from filters.errors import TrendlabError
from trendlab.study.analysis import Analysis
from trendlab.study.cache import Pending
from trendlab.views.odds import OddsView

_PAUSED = "odds-paused"
_NOTES = {
    "odds": (
        "Above is today's line with its turning points; hollow ones may still move. Below are the odds as "
        "they stood at each date, from only what was known then. The series is carried on by hundreds of "
        "likely futures, drawn from its own past, and the odds are the share in which the final line does "
        "the thing in question. They cannot foresee a shock unlike any in the record. Filters with the same "
        "final line have the same odds."
    ),
    "record": (
        "Past odds are sorted into five bands, and each dot shows how often the thing then happened. Honest "
        "odds lie near the dotted line. Larger dots rest on more cases."
    ),
    "calls": (
        "A turn is called, at its likeliest date, once its odds reach the level that you set. The delay runs "
        "to the first call near the right date, over the turns that were seen. A call with no such turn near "
        "it is a false turn, and a turn not called within half a year is missed. Down and to the left is "
        "better, and no level gives both."
    ),
}


def odds_panels(study: Analysis) -> list[Panel]:
    view = OddsView(study)

    def only(title: str, body: Node) -> list[Panel]:
        return [Panel("odds", title, "Has it turned?", body, [view.filter_setting])]

    if _PAUSED in study.settings:
        return only("The odds were cancelled", button("Work them out", sets({_PAUSED: None}), "primary"))
    try:
        if isinstance(view.result, Pending):
            return only("Working out the odds", progress(view.result, "Simulating", {_PAUSED: "true"}))
    except TrendlabError as error:
        return only("No odds can be given", remark(error.text))
    return [
        Panel("odds", view.chart(), "Has it turned?", None, view.settings, _NOTES["odds"]),
        Panel(
            "calls",
            view.calls_chart(),
            "When to call a turn",
            None,
            [view.threshold_setting],
            _NOTES["calls"],
            "half",
        ),
        Panel(
            "odds-record", view.record_chart(), "The record of the odds", None, (), _NOTES["record"], "half"
        ),
    ]
