"""Panels for the cycle question: the trends beneath the gaps, their reliability and their range."""

from __future__ import annotations

from app.pages.reference_controls import reference_menu
from app.ui.notices import remedy_button
from app.ui.panel import Panel
from app.ui.text import Node, explained, message, remark, swatch, table
from filters.analysis.revisions.reliability import Agreement
from filters.errors import TrendlabError
from trendlab.economics.gaps import Gaps, Spread
from trendlab.settings.economics import PROVISIONAL
from trendlab.settings.kinds import Switch
from trendlab.study.analysis import Analysis
from trendlab.text.words import fixed, listed, percent
from trendlab.views.gaps import ESTIMATES, gap_range, has_range, has_trends, trends

RANGE = Switch("gap-range", "Range across the filters", False)
# A noise-to-signal ratio under this is rounding.
_UNREVISED = 1e-9
_MEASURES = {
    "Correlation": "Between the earlier and the later estimates. 1 is best.",
    "Noise to signal": (
        "The standard deviation of the revisions over that of the final gap. At 1, the revisions are as "
        "large as the gap."
    ),
    "Opposite signs": "The share of dates at which the earlier estimate was on the other side of the trend.",
}
_TRENDS_NOTE = (
    "Each coloured line is the series less that filter's cycle, from the whole series: for GDP, its idea of "
    "potential output. The cycles above are the distances from these lines to the data."
)
_RELIABILITY_NOTE = (
    "Orphanides and van Norden's measures. Each filter's first estimates are set against its own final "
    "ones, over the same dates. Where releases are known, the data's part is what today's figures for the "
    "same periods would have changed in the first estimate, and the filter's part is what later periods "
    "then changed. The parts can offset each other, so they do not add up."
)
_RANGE_NOTE = (
    "The band runs from the lowest gap to the highest. It shows how much the choice of filter matters, and "
    "is no confidence interval: the filters may all be wrong together."
)


def trend_panels(study: Analysis) -> list[Panel]:
    if not has_trends(study):
        return []
    return [
        Panel(
            "trend-over-data",
            trends(study),
            "The trends beneath",
            None,
            [reference_menu(study)],
            _TRENDS_NOTE,
        )
    ]


def reliability_panels(study: Analysis) -> list[Panel]:
    if study.question != "cycle":
        return []
    try:
        title, body = _reliability(Gaps(study))
    except TrendlabError as error:
        title, body = (
            "The reliability of these gaps cannot be told",
            [message(str(error), remedy_button(error.remedy))],
        )
    controls = [PROVISIONAL, *[RANGE] * has_range(study)]
    panels = [Panel("reliability", title, "Gap reliability", body, controls, _RELIABILITY_NOTE)]
    if has_range(study) and study[RANGE]:
        panels.append(
            Panel("gap-range", gap_range(study), "Range across the filters", None, [ESTIMATES], _RANGE_NOTE)
        )
    return panels


def is_reliability_known(study: Analysis) -> bool:
    try:
        return bool(Gaps(study).rows)
    except TrendlabError:
        return False


def _reliability(gaps: Gaps) -> tuple[str, list[Node]]:
    study, rows = gaps.study, []
    for run, found in zip(study.runs, gaps.rows, strict=True):
        rows.append([swatch(run.slot, run.label), *_cells(found.total)])
        if found.data and found.filter:
            rows += [
                ["… the data's part", *_cells(found.data)],
                ["… the filter's part", *_cells(found.filter)],
            ]
    headers = ["First against final", *(explained(name, meaning) for name, meaning in _MEASURES.items())]
    said = " ".join(note.text for note in gaps.notes)
    spread = Spread.of(study) if not study[RANGE] else None
    return _finding(gaps), [
        table("Gap reliability", headers, rows),
        remark(said),
        spread and remark(f"{spread.finding}. {spread.record}"),
    ]


def _cells(found: Agreement) -> list[str]:
    return [fixed(found.correlation, 2), fixed(found.noise_to_signal, 2), percent(found.opposite_signs)]


def _finding(gaps: Gaps) -> str:
    """A filter that is late, or has nothing to revise, must not look the most reliable."""
    runs, unit = gaps.study.runs, gaps.study.series.unit
    shares = {
        run.label: each.total.opposite_signs
        for run, each in zip(runs, gaps.rows, strict=True)
        if each.total.noise_to_signal > _UNREVISED and not run.vintages.blank_end
    }
    if not shares:
        return "No gap that was given at the time was revised, which does not make it right"
    least, most = min(shares, key=shares.__getitem__), max(shares, key=shares.__getitem__)
    title = f"The first gap had the opposite sign to the final one in {percent(shares[most])} of {unit}s"
    if percent(shares[least]) == percent(shares[most]):
        return title if len(shares) == len(runs) else f"{title} for {listed(list(shares))}"
    return f"{title} for {most}, and {percent(shares[least])} for {least}"
