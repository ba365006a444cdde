"""Compare: which filter should I use on this series, and at what price?"""

from __future__ import annotations

from dataclasses import replace

from app.pages.advice import advice_panel
from app.pages.common import as_keywords
from app.pages.errors import error_panels
from app.pages.gaps import is_reliability_known, reliability_panels
from app.pages.reference_controls import benchmark_panels, other_benchmark
from app.pages.sweep import sweep_panels, sweep_python
from app.ui.cards import unlike_notices
from app.ui.panel import Panel, View
from app.ui.tables import table_body
from app.ui.text import Node, button, message, remark, sets
from filters.errors import TrendlabError
from trendlab.settings.as_of import AS_OF
from trendlab.settings.data import END
from trendlab.settings.economics import PROVISIONAL
from trendlab.settings.evaluation import OVER_TIME, SCORE_FROM, SCORE_TO, WITHOUT_2020
from trendlab.settings.kinds import Switch
from trendlab.settings.sweep import SWEPT
from trendlab.study.analysis import Analysis
from trendlab.study.as_of import end_of, last_day
from trendlab.study.evaluation import Evaluation, benchmark_keyword
from trendlab.study.scores import Scores
from trendlab.tables.criteria import ANSWERS, criteria_table
from trendlab.tables.scores import RATIOS, measures_table, scoreboard_table

EVERY_MEASURE = Switch("all-measures", "All measures", False)
_BOARD_NOTE = (
    "Lower is better in every column, and the best figure is bold. All filters are scored over the "
    "same dates against one benchmark, so a filter cannot win by never revising. The rank blends "
    "error, the time until a turn stays put, false turns, missed turns and wrong direction; the size "
    "of revisions is left out of it for the same reason."
)
_ONS_NOTE = (
    "The ONS publishes a trend only if it sees turns in under four months, gives no more than one "
    "false turn a year, the series is noisy enough for a trend to add something, a seasonally adjusted "
    "series is published, and the data is not much revised."
)


def draw(study: Analysis) -> list[Panel]:
    evaluation = Evaluation.of(study)
    controls = [*evaluation.settings, RATIOS, EVERY_MEASURE, OVER_TIME, other_benchmark(study)]
    try:
        title, body = _scoreboard(study, Scores(evaluation))
    except TrendlabError as error:
        title, body = "These filters cannot be scored", [remark(str(error))]
    panels = [
        *sweep_panels(study),
        Panel("scoreboard", title, "Scoreboard", body, controls, _BOARD_NOTE),
        *benchmark_panels(study),
        *error_panels(study),
        *reliability_panels(study),
        advice_panel(evaluation),
    ]
    return [*panels, _publishability(study)] if study.question == "trend" else panels


def _scoreboard(study: Analysis, scores: Scores) -> tuple[str, list[Node]]:
    """The other cautions stand above the view and beside the second series, each with its remedy."""
    board = replace(scoreboard_table(scores), notes=[*scores.head_start, *scores.late_turns])
    body = table_body("scoreboard", board)
    if study[EVERY_MEASURE]:
        body += table_body("measures", replace(measures_table(scores), remarks=(), notes=()))
    return board.finding, body


def _publishability(study: Analysis) -> Panel:
    found = criteria_table(study)
    body = table_body("criteria", found)
    return Panel("publishable", found.finding, "Fit to publish?", body, ANSWERS, _ONS_NOTE, "wordy")


def python(study: Analysis) -> str:
    evaluation = Evaluation.of(study)
    scoring, benchmark = evaluation.scoring, evaluation.benchmark_method()
    given = {
        "benchmark": benchmark.spec if benchmark else benchmark_keyword(evaluation),
        "baseline": scoring.baseline,
        "rule": scoring.rule,
        "start": scoring.start,
        "end": scoring.end,
        "without_2020": scoring.without_2020,
    }
    arguments = "".join(f"    {name}={value!r},\n" for name, value in given.items() if value)
    lead = ""
    if study[evaluation.benchmark_setting()] == "truth" and study.truth is not None:
        lead = f"import pandas as pd\n\ntruth = pd.Series({study.truth.tolist()}, series.index)\n"
        arguments += "    benchmark=truth,\n"
    if study.question == "cycle" and is_reliability_known(study):
        dates = as_keywords(study, [SCORE_FROM, SCORE_TO, WITHOUT_2020, PROVISIONAL])
        lead += f"reliability = trendlab.reliability(series, specs, {dates}**options)\n"
    lead += sweep_python(study)
    return f"{lead}result = trendlab.compare(\n    series,\n    specs,\n{arguments}    **options,\n)"


def notices(study: Analysis) -> list[Node]:
    """This view does not follow "As of", and says so while a past date is chosen."""
    series, end = study.series, end_of(study)
    if end == len(series) - 1:
        return unlike_notices(study)
    date = series.label(end)
    text = f"These scores use all the data, to {series.label(-1)}, though the other views are as of {date}."
    cut = sets({END.key: last_day(study, end), AS_OF.key: None})
    return [message(text, button(f"End the series at {date}", cut)), *unlike_notices(study)]


def plot(study: Analysis) -> str:
    return "sweep" if SWEPT.key in study.settings else "advice"


VIEW = View("compare", "Compare", 50, draw, python, plot=plot, notices=notices)
