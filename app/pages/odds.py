"""Panels of Turning points: the odds and, on demand, their record and when to call a turn."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from functools import cache

from app.ui.panel import Panel
from app.ui.text import Node, button, progress, remark, sets
from filters.errors import TrendlabError
from trendlab.figures.style import Chart, empty
from trendlab.study.cache import Pending
from trendlab.views.common import years_setting
from trendlab.views.odds import OddsView

_PAUSED = "odds-paused"
_BLANK = 10
_NOTES = {
    "odds": (
        "Above is the latest line with its turning points; hollow ones may still move. Below are the odds as "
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


def odds_panel(view: OddsView, with_years: bool) -> Panel:
    """It keeps its place and its controls while the odds are worked out, so the view is not built anew."""

    @cache
    def state() -> tuple[Chart, Node]:
        if _PAUSED in view.study.settings:
            return empty("The odds were cancelled", _BLANK), button(
                "Work them out", sets({_PAUSED: None}), "primary"
            )
        try:
            if isinstance(view.result, Pending):
                return empty("Working out the odds", _BLANK), progress(
                    view.result, "Simulating", {_PAUSED: "true"}
                )
            return view.chart(), None
        except TrendlabError as error:
            return empty("No odds can be given", _BLANK), remark(error.text)

    return Panel(
        "odds",
        lambda: state()[0],
        "Has it turned?",
        controls=[each for each in view.settings if with_years or each != years_setting(view.study)],
        note=_NOTES["odds"],
        style="slow",
        late_body=lambda: state()[1],
    )


def record_panels(view: OddsView) -> list[Panel]:
    def chart(draw: Callable[[], Chart]) -> Callable[[], Chart]:
        def drawn() -> Chart:
            # The panel of the odds gives the reason.
            with contextlib.suppress(TrendlabError):
                if _PAUSED not in view.study.settings:
                    return draw()
            return empty("This needs the odds", _BLANK)

        return drawn

    calls, record, controls = chart(view.calls_chart), chart(view.record_chart), [view.threshold_setting]
    return [
        Panel("calls", calls, "When to call a turn", None, controls, _NOTES["calls"], "half slow"),
        Panel("odds-record", record, "The record of the odds", None, (), _NOTES["record"], "half slow"),
    ]
