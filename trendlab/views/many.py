"""Many series: the charts of a whole file, by name."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from filters.errors import TrendlabError
from filters.spec import check_keywords
from trendlab.batch.plan import score
from trendlab.batch.scores import Scores
from trendlab.batch.summary import SUMMARISED, Spread
from trendlab.figures.many import distribution_chart, wins_chart
from trendlab.figures.style import Chart
from trendlab.panel.whole_file import WholeFile
from trendlab.settings.kinds import Choice
from trendlab.study.analysis import Analysis
from trendlab.study.workspace import Workspace
from trendlab.views.field import Field
from trendlab.views.latest import latest_plot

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
    study = Analysis(Workspace.checked({"settings": dict(whole.settings)}))
    declared = {"measure": MEASURE, "frequency": Field(study, whole.series).frequency_control}
    check_keywords(keywords, declared)
    study = study.changed(
        {declared[key].key: declared[key].written(value) for key, value in keywords.items()}
    )
    field = Field(study, whole.series)
    scores, baseline = (
        Scores.joined([score(found, field.plan) for found in field.panel]),
        field.plan.scoring.baseline,
    )
    spread = Spread.of(scores, study[MEASURE], baseline)
    if name == "wins":
        return wins_chart(spread, field.labels)
    return distribution_chart(spread, field.labels, baseline, field.unit_of(spread))
