"""The Many series view's scoreboard: the same comparison over a whole file."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from dash import html

from app.pages.common import on_demand
from app.pages.many_file import PAUSED, Heading, download_menu
from app.pages.many_survey import Survey
from app.pages.many_tables import failure_panels, figure_text, full_unit_of, series_panel
from app.runtime.analysis import ServerAnalysis
from app.ui.panel import Panel
from app.ui.text import Node, explained, message, remark, swatch, table
from filters.analysis.scoring.measures import HEADLINES
from filters.errors import TrendlabError
from filters.series import ADJECTIVES
from trendlab.batch.scores import Scores
from trendlab.batch.summary import Spread
from trendlab.figures.many import distribution_chart, leaders, share_text, wins_chart
from trendlab.settings import per_series as own
from trendlab.settings.kinds import Setting, Switch
from trendlab.study.cache import Pending
from trendlab.study.evaluation import head_start
from trendlab.text.words import listed
from trendlab.views.many import MEASURE

MORE = Switch("many-details", "Show the deciles", False)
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
    overall = Spread.of(scores, "overall", baseline)
    downloads = [download_menu({"scores": "All scores (CSV)", "summary": "Summary (CSV)"})]
    distribution = distribution_chart(spread, labels, baseline, survey.unit_of(spread))
    return [
        *heading.panels(_finding(survey, scores, overall), downloads, _cautions(survey, overall)),
        _measures(survey, scores),
        Panel("many-measure", "", controls=[MEASURE], style="toolbar"),
        Panel("many-wins", wins_chart(spread, labels), "Wins", note=_WINS_NOTE, style="half"),
        Panel("many-distribution", distribution, "Distribution", note=_DISTRIBUTION_NOTE, style="half"),
        series_panel(survey, scores, spread),
        *failure_panels(survey, scores),
        *on_demand(survey.study, MORE, [], lambda: [_deciles(survey, spread)]),
    ]


def _finding(survey: Survey, scores: Scores, overall: Spread) -> str:
    best, count = leaders(overall, survey.labels), overall.contests
    if len(survey.labels) == 1:
        return f"{best[0]} was scored on {count:,} series. Add a filter to compare it with"
    won = int(overall.best.sum(axis=0)[overall.wins.argmax()])
    scope = f"{won:,} of {count:,}" if won < count else {1: "the one", 2: "both"}.get(count, f"all {count:,}")
    title = f"{listed(best)}{' each' * (len(best) > 1)} did best overall on {scope} series"
    return title + f"; {len(scores) - count:,} more could not be scored" * (count < len(scores))


def _cautions(survey: Survey, overall: Spread) -> list[Node]:
    """What a reader of the finding alone would get wrong."""
    study, labels, cautions = survey.study, survey.labels, []
    leader = list(labels)[int(overall.wins.argmax())]
    if survey.evaluation.has_head_start(leader):
        cautions.append(head_start(labels[leader]))
    if _frequency(study) not in (None, survey.sample.frequency):
        renamed = [
            f"{study.labels[slot]} is {label}"
            for slot, label in labels.items()
            if label != study.labels[slot]
        ]
        cautions += [f"Defaults follow these series' frequency, so here {listed(renamed)}."] * bool(renamed)
    if own.owners(study.settings):
        cautions.append("Every series is scored with the side panel's filters and shocks, not with its own.")
    return [remark(" ".join(cautions))] if cautions else []


def _frequency(study: ServerAnalysis) -> str | None:
    """Of the side panel's series, if that can be had."""
    try:
        return study.series.frequency
    except TrendlabError:
        return None


def _measures(survey: Survey, scores: Scores) -> Panel:
    baseline = survey.plan.scoring.baseline
    spreads = [Spread.of(scores, key, baseline) for key in ("overall", *(each.key for each in HEADLINES))]

    def cell(spread: Spread, row: int) -> Node:
        text, shares = figure_text(spread, spread.median(row)), spread.win_shares
        leading = shares[row] == shares.max() > shares.min()
        wins = f"wins {share_text(shares[row])}"
        return [text, html.Small(html.B(wins) if leading else wins)]

    headers = [
        [explained(each.measure.title, each.measure.help), html.Small(survey.unit_of(each))]
        for each in spreads
    ]
    rows = [
        [
            [swatch(slot, label), html.Small("baseline") if row == baseline else None],
            *(cell(each, row) for each in spreads),
        ]
        for row, (slot, label) in enumerate(survey.labels.items())
    ]
    last = survey.plan.last
    reach = f"over its last {last:,} vintages at most" if last else "as in Compare"
    scope = (
        "Lower is better, and ratios are to the baseline's figure on the same series. Each series is "
        f"replayed {reach}, with the side panel's span and "
        "preparation."
    )
    body = [table("Medians and wins", ["Filter", *headers], rows), remark(scope)]
    return Panel(
        "many-medians", "The median of each score, and how often the filter wins on it", "Scoreboard", body
    )


def _deciles(survey: Survey, spread: Spread) -> Panel:
    levels = [
        "Lowest",
        *("Median" if level == 50 else f"{level}%" for level in range(10, 100, 10)),
        "Highest",
    ]
    rows = [
        [
            swatch(slot, label),
            f"{len(spread.known(row)):,}",
            *(figure_text(spread, value) for value in spread.quantiles(row)),
        ]
        for row, (slot, label) in enumerate(survey.labels.items())
    ]
    title = f"{spread.measure.title} across the series ({full_unit_of(survey, spread)})"
    return Panel("many-deciles", title, "Deciles", table("Deciles", ["Filter", "Series", *levels], rows))
