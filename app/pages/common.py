"""Controls and panels that more than one view shows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from app.ui.controls import Choice
from app.ui.panel import Panel
from app.ui.text import Node, button, does, remark
from filters.errors import TrendlabError
from filters.methods.pat import Pat
from filters.series import by_frequency
from trendlab.engine.workings import Study
from trendlab.figures.style import Run, iso
from trendlab.figures.turns import manual_turns_chart

T = TypeVar("T")
_USUAL_YEARS = by_frequency({"M": "10", "Q": "25", "A": "all", "W": "5", "D": "2"})


def years_control(study: Study) -> Choice:
    usual = _USUAL_YEARS[study.series.frequency]
    options = {"2": "2", "5": "5", "10": "10", "25": "25", "all": "All"}
    return Choice(
        "years",
        "Years shown",
        "25" if usual == "10" and study.question == "cycle" else usual,
        options=options,
    )


def window(study: Study) -> int:
    """How many periods a chart over time shows."""
    years = study[years_control(study)]
    return (
        len(study.series)
        if years == "all"
        else min(int(years) * study.series.per_year + 1, len(study.series))
    )


def for_each(runs: Sequence[Run], compute: Callable[[Run], T]) -> tuple[list[tuple[Run, T]], list[Node]]:
    """Each filter's result, and a remark for each that has none, so that one refusal stops nothing."""
    results, refusals = [], []
    for run in runs:
        try:
            results.append((run, compute(run)))
        except TrendlabError as error:
            refusals.append(remark(f"{run.label}: {error}"))
    return results, refusals


def for_each_spec(name: str, function: str, arguments: str = "") -> str:
    """Python that calls a public function for every filter."""
    call = f"filters.{function}(series, spec, {arguments}last=last, **options)"
    return f"{name} = {{\n    spec: {call}\n    for spec, last in specs.items()\n}}\n"


def manual_turn_panels(study: Study) -> list[Panel]:
    """For each phase-average trend, the chart on which its turning points are clicked in and out."""
    panels = []
    for run in study.runs:
        if isinstance(run.method, Pat):
            setting = f"cycle{run.slot}.turns"
            positions, kinds = run.method.turning_points(run.method.forecasting.extend(study.filter_input))
            known = positions < len(study.series)
            chart = manual_turns_chart(
                run, positions[known], kinds[known], run.method.turns != "auto", study.units
            )
            chart.figure["layout"]["meta"] = {
                "dates": iso(study.series.dates[positions[known]]),
                "nearDays": max(len(study.series) / 120, 0.4) * 365 / study.series.per_year,
            }
            reset = button("Back to automatic", does("card-set", f'["{setting}", null]'))
            note = (
                "The phase-average trend is drawn through the averages between these turning points. "
                "Click a triangle to take it out, or the line to put one in. The dates also stand on "
                "the filter's card, where they can be typed."
            )
            body = reset if run.method.turns != "auto" else None
            panels.append(
                Panel(f"turns-{run.slot}", chart, "Choose the turning points", body, note=note, click=setting)
            )
    return panels
