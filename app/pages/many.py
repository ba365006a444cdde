"""Many series: the same comparison over a whole file."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dash import html

from app.pages import compare
from app.pages.many_survey import FILL, READING_PREFIX, Survey, file_of, reading_of
from app.pages.many_tables import PAGE, failure_panel, figure_text, full_unit_of, series_panel, unit_of
from app.runtime.files import FileNeededError
from app.runtime.visit import Visit
from app.ui.panel import Panel, View
from app.ui.text import Node, button, does, explained, icon, message, progress, remark, sets, swatch, table
from app.ui.upload_dialog import Preview, guess_control
from filters.errors import TrendlabError
from filters.series import ADJECTIVES
from trendlab.batch.scores import Scores
from trendlab.batch.summary import SUMMARISED, Spread
from trendlab.engine.judging import head_start
from trendlab.engine.recall import Pending
from trendlab.figures.many import distribution_chart, leaders, share_text, wins_chart
from trendlab.figures.style import shortened
from trendlab.reading import AmbiguityError, Reading, ReadOptions
from trendlab.settings.kinds import Choice, Setting, Switch
from trendlab.text.words import listed

PAUSED = "many-paused"
MEASURE = Choice(
    "many-measure",
    "Measure",
    "overall",
    "The score that the charts, the deciles and the list of series show.",
    replaces=(PAGE,),
    options={key: measure.title for key, measure in SUMMARISED.items()},
    menu=True,
)
CORRECT = Switch("many-correct", "Correct how it was read", False)
_WINS_NOTE = (
    "A filter wins a series when it has the lowest figure on it, however narrowly. Filters that tie share "
    "the win, and a filter that fails on a series cannot win it."
)
_DISTRIBUTION_NOTE = (
    "Each line shows the share of series whose figure is at or below a value, so further left is better "
    "and the median is where the line crosses 50%. Series differ in their units, so errors and revisions "
    "are ratios to the baseline's on the same series: left of the dashed line, a filter beats the baseline."
)


def draw(study: Visit) -> list[Panel]:
    try:
        survey = Survey(study, reading_of(study))
    except FileNeededError:
        assert study.held is not None
        study.held.needed = True
        return []
    except TrendlabError as error:
        return [_unread(study, error)]
    if PAUSED in study.settings:
        resume = button("Resume", sets({PAUSED: None}), "primary")
        return _heading(survey, "The run was cancelled; what it had finished is kept", [resume])
    try:
        scores = survey.scores()
    except TrendlabError as error:
        return _heading(survey, "These series cannot be scored", status=[message(str(error), tone="problem")])
    if isinstance(scores, Pending):
        bar = progress(scores, "Scoring", {PAUSED: "true"})
        return _heading(survey, f"Scoring {len(survey.panel):,} series", status=[bar])
    if not scores.scored.any():
        return [*_heading(survey, "No series could be scored"), failure_panel(survey, scores)]
    return _results(survey, scores)


def _results(survey: Survey, scores: Scores) -> list[Panel]:
    baseline, labels = survey.plan.scoring.baseline, survey.labels
    spread = Spread.of(scores, survey.study[MEASURE], baseline)
    overall = Spread.of(scores, "overall", baseline)
    downloads = [
        button([icon("download"), label], does("many-download", kind))
        for kind, label in (("scores", "All scores (CSV)"), ("summary", "Summary (CSV)"))
    ]
    distribution = distribution_chart(spread, labels, baseline, unit_of(survey, spread))
    return [
        *_heading(survey, _finding(survey, scores, overall), downloads, _cautions(survey, overall)),
        _measures(survey, scores),
        Panel("many-measure", "", controls=[MEASURE], style="toolbar"),
        Panel("many-wins", wins_chart(spread, labels), "Wins", note=_WINS_NOTE, style="half"),
        Panel("many-distribution", distribution, "Distribution", note=_DISTRIBUTION_NOTE, style="half"),
        _deciles(survey, spread),
        series_panel(survey, scores, spread),
        failure_panel(survey, scores),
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
    if survey.judging.has_head_start(leader):
        cautions.append(head_start(labels[leader]))
    if study.series.frequency != survey.sample.frequency:
        renamed = [
            f"{study.labels[slot]} is {label}"
            for slot, label in labels.items()
            if label != study.labels[slot]
        ]
        cautions += [f"Defaults follow these series' frequency, so here {listed(renamed)}."] * bool(renamed)
    return [remark(" ".join(cautions))] if cautions else []


def _heading(
    survey: Survey, title: str, buttons: list[Node] | None = None, status: Sequence[Node] = ()
) -> list[Panel]:
    """What is being scored and how; then, if asked for, how the file was read."""
    study, file = survey.study, file_of(survey.study)
    count = f"{len(survey.panel):,} {ADJECTIVES[survey.sample.frequency]} series"
    source = (
        f"{count} from {shortened(file.name or 'the pasted cells', 80)}."
        if file
        else f"{count} from Trendlab's examples. Choose a file of your own, or drop one here."
    )
    controls: list[Setting[Any]] = [*survey.judging.settings]
    controls += [survey.frequency_control] * (len(survey.frequency_control.options) > 1)
    controls += [FILL, CORRECT] * bool(file)
    body = [
        *status,
        html.Div([html.Span(source), *_file_buttons(study), *(buttons or [])], className="row many-source"),
        *(html.P(str(note), className="remark") for note in survey.reading.notes),
    ]
    panels = [Panel("many", title, "Many series", body, controls)]
    if file and study[CORRECT]:
        guesses = _guesses(study, survey.reading)
        panels.append(Panel("many-reading", "How the file was read", "Reading", controls=guesses))
    return panels


def _file_buttons(study: Visit) -> list[Node]:
    if study.held is None:
        return [button([icon("upload"), "Choose a file"], does("many-choose"), "primary")]
    return [
        button([icon("upload"), "Choose another file"], does("many-choose")),
        button("Use the examples", does("many-forget")),
    ]


def _guesses(study: Visit, reading: Reading | None) -> list[Setting[Any]]:
    """The upload dialog's corrections, kept in the settings."""
    file = file_of(study)
    assert file is not None
    preview = Preview(file, reading)
    return [
        replace(guess_control(preview, name), key=READING_PREFIX + name) for name in ReadOptions.model_fields
    ]


def _unread(study: Visit, error: TrendlabError) -> Panel:
    guesses, answers = _guesses(study, None), []
    if isinstance(error, AmbiguityError):
        key = READING_PREFIX + error.option
        names = next((each.options for each in guesses if each.key == key and isinstance(each, Choice)), {})
        answers = [button(names.get(choice, choice), sets({key: choice})) for choice in error.choices[:8]]
    if given := {key: None for key in study.settings if key.startswith(READING_PREFIX)}:
        answers.append(button("Undo the corrections", sets(given)))
    problem = html.Div([html.Span(str(error)), *answers], className="message problem", role="alert")
    body = [problem, html.Div(_file_buttons(study), className="row")]
    asking = isinstance(error, AmbiguityError)
    name = shortened(study.held.file.name if study.held else "", 80) or "The file"
    title = f"{name} can be read in more than one way" if asking else f"{name} could not be read"
    return Panel("many-reading", title, "Many series", body, guesses, gloss=False)


def _measures(survey: Survey, scores: Scores) -> Panel:
    baseline = survey.plan.scoring.baseline
    spreads = [Spread.of(scores, key, baseline) for key, measure in SUMMARISED.items() if measure.headline]

    def cell(spread: Spread, row: int) -> Node:
        text, shares = figure_text(spread, spread.median(row)), spread.win_shares
        leading = shares[row] == shares.max() > shares.min()
        wins = f"wins {share_text(shares[row])}"
        return [text, html.Small(html.B(wins) if leading else wins)]

    headers = [
        [explained(each.measure.title, each.measure.help), html.Small(unit_of(survey, each))]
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


def python(study: Visit) -> str:
    filters = " ".join(f"-f {shlex.quote(run.method.spec)}" for run in study.runs)
    command = " ".join(f"trendlab batch FILE {filters} -o results".split())
    return f"# One series' scores. For every series of a file, see `{command}`.\n{compare.python(study)}"


VIEW = View("many", "Many series", 80, draw, python, needs_runs=False, plot="advice")
