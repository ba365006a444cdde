"""Many series: the charts of a whole file, by name."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from filters.errors import TrendlabError
from filters.spec import check_keywords
from trendlab.batch.local import score_all
from trendlab.batch.scores import Scores
from trendlab.batch.summary import SUMMARISED, Spread
from trendlab.figures.many import distribution_chart, wins_chart
from trendlab.figures.style import Chart
from trendlab.panel.whole_file import WholeFile
from trendlab.settings.kinds import Choice, Setting
from trendlab.study.analysis import Analysis
from trendlab.study.workspace import Workspace
from trendlab.views.catalogue import given_settings
from trendlab.views.latest import latest_plot
from trendlab.views.scored_file import ScoredFile

MEASURE = Choice(
    "many-measure",
    "Measure",
    "overall",
    "The score that the charts, the deciles and the list of series show.",
    replaces=("many-page",),
    options={key: measure.title for key, measure in SUMMARISED.items()},
    menu=True,
    alias="measure",
)
FILE_PLOTS = ("latest", "wins", "distribution")


def file_chart(whole: WholeFile, name: str, keywords: Mapping[str, Any]) -> Chart:
    if name not in FILE_PLOTS:
        raise TrendlabError(
            f"Several series have no plot '{str(name)[:40]}'. Choose from {', '.join(FILE_PLOTS)}, "
            "or take one series first, as study[name].",
            "bad-option",
        )
    if name == "latest":
        check_keywords(keywords, ["page"])
        return latest_plot(whole, **keywords)
    changes = given_settings(scoring_controls(whole), keywords)
    file, scores = scored(whole, changes)
    return scores_chart(file, scores, name, file.study[MEASURE])


def scores_chart(file: ScoredFile, scores: Scores, name: str, measure: str) -> Chart:
    """The chart "wins" or "distribution", for a caller that has the scores already."""
    baseline = file.plan.scoring.baseline
    spread = Spread.of(scores, measure, baseline)
    if name == "wins":
        return wins_chart(spread, file.labels)
    return distribution_chart(spread, file.labels, baseline, file.unit_of(spread))


def scoring_controls(whole: WholeFile) -> list[Setting[Any]]:
    return [MEASURE, to_score(whole).frequency_control]


def scored(
    whole: WholeFile, changes: Mapping[str, str] = {}, workers: bool = False
) -> tuple[ScoredFile, Scores]:
    """The series of one frequency, and their scores. With `workers`, a large job uses every core."""
    file = to_score(whole, changes)
    if (key := ("scores", *file.panel, file.plan)) not in whole.kept:
        whole.kept[key] = score_all(file.panel, file.plan, workers)
    return file, whole.kept[key]


def to_score(whole: WholeFile, changes: Mapping[str, str] = {}) -> ScoredFile:
    return ScoredFile(Analysis(Workspace.checked({"settings": {**whole.settings, **changes}})), whole.series)
