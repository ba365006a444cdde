"""The Many series view's scoreboard: the same comparison over a whole file."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from app.pages.common import on_demand
from app.pages.many_file import PAUSED, Heading, download_menu
from app.pages.many_survey import Survey
from app.pages.many_tables import failure_panels, series_panel
from app.runtime.analysis import ServerAnalysis
from app.ui.panel import Panel
from app.ui.tables import table_body
from app.ui.text import Node, message, remark
from filters.errors import TrendlabError
from filters.series import ADJECTIVES
from trendlab.batch.scores import Scores
from trendlab.batch.summary import Spread
from trendlab.figures.many import distribution_chart, wins_chart
from trendlab.settings.kinds import Setting, Switch
from trendlab.settings.methods_note import POOLED
from trendlab.study.cache import Pending
from trendlab.tables.file_scores import score_deciles, scoreboard
from trendlab.tables.pooled import POOLED_TABLES, offered, turns_setting
from trendlab.tables.table import Table
from trendlab.text.words import listed
from trendlab.views.many import MEASURE

MORE = Switch("many-details", "Show the deciles", False)
_ROWS_IN_SIGHT, _MOST_ROWS = 12, 200
_MEDIANS = "The median of each score, and how often the filter wins on it"
_WINS_NOTE = (
    "A filter wins a series when it has the lowest figure on it, however narrowly. Filters that tie share "
    "the win, and a filter that fails on a series cannot win it."
)
_DISTRIBUTION_NOTE = (
    "Each line shows the share of series whose figure is at or below a value, so further left is better "
    "and the median is where the line crosses 50%. Series differ in their units, so errors and revisions "
    "are ratios to the baseline's on the same series: left of the dashed line, a filter beats the baseline."
)


def score_panels(heading: Heading) -> list[Panel]:
    survey = Survey(heading.study, heading.reading.series)
    controls: list[Setting[Any]] = [*survey.evaluation.settings]
    controls += [survey.frequency_control] * (len(survey.frequency_control.options) > 1)
    count = f"{len(survey.panel):,} {ADJECTIVES[survey.panel[0].frequency]} series"
    heading = replace(heading, count=count, controls=controls)
    if PAUSED in heading.study.settings:
        return heading.cancelled()
    try:
        scores = survey.scores()
    except TrendlabError as error:
        return heading.panels("These series cannot be scored", status=[message(str(error), tone="problem")])
    if isinstance(scores, Pending):
        return heading.waiting(scores, "Scoring", len(survey.panel))
    if not scores.scored.any():
        return [*heading.panels("No series could be scored"), *failure_panels(survey, scores)]
    return _results(heading, survey, scores)


def _results(heading: Heading, survey: Survey, scores: Scores) -> list[Panel]:
    baseline, labels = survey.plan.scoring.baseline, survey.labels
    spread = Spread.of(scores, survey.study[MEASURE], baseline)
    board = scoreboard(survey, scores)
    downloads = [download_menu({"scores": "All scores (CSV)", "summary": "Summary (CSV)"})]
    distribution = distribution_chart(spread, labels, baseline, survey.unit_of(spread))
    return [
        *heading.panels(board.finding, downloads, _cautions(survey, board)),
        _panel("many-medians", "scoreboard", board, _MEDIANS, "Scoreboard"),
        Panel("many-measure", "", controls=[MEASURE], style="toolbar"),
        Panel("many-wins", wins_chart(spread, labels), "Wins", note=_WINS_NOTE, style="half"),
        Panel("many-distribution", distribution, "Distribution", note=_DISTRIBUTION_NOTE, style="half"),
        series_panel(survey, scores, spread),
        *failure_panels(survey, scores),
        *on_demand(survey.study, MORE, [], lambda: [_deciles(survey, scores)]),
        *_pooled(survey, scores),
    ]


def _cautions(survey: Survey, board: Table) -> list[Node]:
    """The table's own, and any filter that goes by another name here than on its card."""
    study, labels, cautions = survey.study, survey.labels, [note.text for note in board.notes]
    if _frequency(study) not in (None, survey.sample.frequency):
        renamed = [
            f"{study.labels[slot]} is {label}"
            for slot, label in labels.items()
            if label != study.labels[slot]
        ]
        cautions += [f"Defaults follow these series' frequency, so here {listed(renamed)}."] * bool(renamed)
    return [remark(" ".join(cautions))] if cautions else []


def _frequency(study: ServerAnalysis) -> str | None:
    """Of the side panel's series, if that can be had."""
    try:
        return study.series.frequency
    except TrendlabError:
        return None


def _panel(key: str, name: str, table: Table, title: str, heading: str) -> Panel:
    return Panel(key, title, heading, table_body(name, replace(table, notes=()), of_file=True))


def _pooled(survey: Survey, scores: Scores) -> list[Panel]:
    """The papers' tables, on demand."""
    panels = [Panel("many-pooled", "", controls=[POOLED], style="bare")]
    for name in offered(survey.study.question) if survey.study[POOLED] else ():
        table = POOLED_TABLES[name](survey, scores)
        rows = table.rows[:_MOST_ROWS]
        rest = [f"The CSV file has all {len(table.rows):,} rows."] * (len(rows) < len(table.rows))
        shown = replace(table, rows=rows, remarks=[*table.remarks, *rest])
        body = table_body(name, shown, _ROWS_IN_SIGHT, of_file=True)
        controls = [turns_setting(survey)] * (name == "lags")
        panels.append(Panel(f"many-pooled-{name}", table.finding, table.caption, body, controls))
    return panels


def _deciles(survey: Survey, scores: Scores) -> Panel:
    table = score_deciles(survey, scores)
    return _panel("many-deciles", "score-deciles", table, table.finding, "Deciles")
