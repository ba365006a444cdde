"""For the cycle question: the trends beneath the gaps, and how far the gaps differ."""

from __future__ import annotations

from filters.algorithms.wholesample import BandPass
from filters.series import Floats
from trendlab.economics.gaps import Spread
from trendlab.figures.gaps import range_chart, trends_chart
from trendlab.figures.style import Chart, empty
from trendlab.settings.data import NORMALISE
from trendlab.settings.kinds import Choice
from trendlab.study.additivity import kind_of
from trendlab.study.analysis import Analysis, finished
from trendlab.study.cards import Run
from trendlab.text.words import listed
from trendlab.views.common import Plot, for_each, remarked, window, years_setting

ESTIMATES = Choice(
    "range-of",
    "Estimates",
    "latest",
    options={"latest": "Today's", "first": "At the time"},
    alias="estimates",
)


def has_trends(study: Analysis) -> bool:
    """A composite is a mean of cycles, with no trend beneath it."""
    beneath = study.question == "cycle" and any(method.beneath() for method in study.methods.values())
    return beneath and kind_of(study) != "composite"


def trends(study: Analysis) -> Chart:
    plain = study.changed({NORMALISE.key: ""}) if study.preparation.normalise else study

    def beneath(run: Run) -> Floats:
        return finished(plain.replayed(run.method.beneath() or run.method, 1), "Its trend").latest

    found, refusals = for_each([run for run in study.runs if run.method.beneath()], beneath)
    if not found:
        return remarked(empty("There is no trend to draw yet"), refusals)
    first, units = len(study.series) - window(study), study.prepared.dataset.units or "Value"
    if noisy := [run.label for run, _ in found if isinstance(run.method, BandPass)]:
        refusals.append(
            "A band-pass filter leaves the noise out of its cycle, so it stays in the trend: "
            f"{listed(noisy)}."
        )
    return remarked(trends_chart(study.series, found, first, units), refusals)


def has_range(study: Analysis) -> bool:
    return study.question == "cycle" and len(study.methods) > 1


def gap_range(study: Analysis) -> Chart:
    if (spread := Spread.of(study)) is None:
        return empty("A range needs two filters with estimates for the same dates")
    return range_chart(spread, len(study.series) - window(study), study[ESTIMATES] == "first")


RANK = 12
PLOTS = {
    "trend-over-data": Plot(trends, lambda study: [years_setting(study)], has_trends),
    "gap-range": Plot(gap_range, lambda study: [ESTIMATES, years_setting(study)], has_range),
}
