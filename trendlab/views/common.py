"""What the views share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from filters.errors import TrendlabError
from filters.series import by_frequency
from trendlab.figures.style import Chart
from trendlab.settings.kinds import Choice, Setting
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run

T = TypeVar("T")
_USUAL_YEARS = by_frequency({"M": "10", "Q": "25", "A": "all", "W": "5", "D": "2"})


@dataclass(frozen=True)
class Plot:
    """A chart that `Study.plot` can draw. `settings` are its controls in the dashboard, and its keywords."""

    draw: Callable[[Analysis], Chart]
    settings: Callable[[Analysis], Sequence[Setting[Any]]] = lambda study: ()
    applies: Callable[[Analysis], bool] = lambda study: True


def years_setting(study: Analysis) -> Choice:
    usual = _USUAL_YEARS[study.series.frequency]
    default = "25" if usual == "10" and study.question == "cycle" else usual
    return Choice(
        "years", "Years shown", default, options={"2": "2", "5": "5", "10": "10", "25": "25", "all": "All"}
    )


def window(study: Analysis) -> int:
    """How many periods a chart over time shows."""
    years, size = study[years_setting(study)], len(study.series)
    return size if years == "all" else min(int(years) * study.series.per_year + 1, size)


def for_each(runs: Sequence[Run], compute: Callable[[Run], T]) -> tuple[list[tuple[Run, T]], list[str]]:
    """Each filter's result, and a remark for each that has none, so that one refusal stops nothing."""
    results, refusals = [], []
    for run in runs:
        try:
            results.append((run, compute(run)))
        except TrendlabError as error:
            refusals.append(f"{run.label}: {error}")
    return results, refusals


def remarked(chart: Chart, remarks: Sequence[str]) -> Chart:
    return replace(chart, remarks=(*chart.remarks, *remarks))
