"""The report's technical annex: what a statistician would ask about the brief."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from filters.analysis.averages import known_mean
from filters.analysis.revisions.trumpet import coverage
from filters.errors import Note, TrendlabError
from filters.parameters import spell
from filters.prepare.noise import cyclical_dominance, ic_ratio, noise_minimum
from trendlab.brief.facts import LEVEL
from trendlab.export.svg import line_chart, tag
from trendlab.figures.response import Bands
from trendlab.figures.style import colour, figure, line, value_axis
from trendlab.release import VERSION
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.study.evaluation import Evaluation, rule_of
from trendlab.study.notes import method_notes
from trendlab.study.scores import Scores
from trendlab.tables.scores import RATIOS, scoreboard_table
from trendlab.tables.table import Cell
from trendlab.text.words import NOTHING, amount, counted, fixed, percent, sentence

_MOST_AGES = 8


def annex(study: Analysis, run: Run) -> Element:
    """A part that cannot be computed says why, and the rest stand."""
    parts: dict[str, Callable[[Analysis, Run], list[Element]]] = {
        "Filter and settings": _settings,
        "Gain": _gain,
        "Revisions and coverage": _revisions,
        "Scoreboard": _scoreboard,
    }
    sections = []
    for title, part in parts.items():
        try:
            content = part(study, run)
        except TrendlabError as error:
            content = [_note(str(error))]
        sections.append(tag("section", tag("h3", title), *content))
    scope = _note(
        f"From all the data, {study.series.label(0)} to {study.series.label(-1)}. Trendlab {VERSION}."
    )
    return tag("div", tag("h2", "Technical annex"), scope, *sections, class_="annex")


def _settings(study: Analysis, run: Run) -> list[Element]:
    method, series = run.method, study.series
    unused = () if method.forecast else ("forecaster", "order")
    values = {
        item.name: getattr(method, item.attribute)
        for item in method.parameters()
        if item.attribute not in unused
    }
    given = [f"{name} = {spell(value)}" for name, value in values.items() if value is not None]
    steps = [
        name if value is True else f"{name} {' '.join(value) if isinstance(value, tuple) else value}"
        for name, value in study.whole_preparation.steps.items()
    ]
    rows = [
        ["Series", series.name or NOTHING],
        ["Filter", f"{run.label}. {method.summary}"],
        ["Parameters", " ".join([f"{', '.join(given)}.", *map(str, method_notes(study, method))])],
        ["Preparation", f"{sentence(', '.join(steps)) or 'None'}. {study.prepared.adjustment_note}"],
        ["Turns", rule_of(study).description],
        ["Record", f"{counted(len(run.vintages), 'vintage')}, from {series.label(run.vintages.first_end)}."],
    ]
    if len(series) >= noise_minimum(series):
        dominance = cyclical_dominance(series)
        rows.append(
            [
                "Noise",
                f"I/C ratio {fixed(ic_ratio(series), 2)}. MCD {dominance}: the length of the dashed end.",
            ]
        )
    return [_table([], rows, "words")]


def _gain(study: Analysis, run: Run) -> list[Element]:
    data, bands = study.filter_input, Bands.of(study.series, study.question, [run])
    newest, final = run.method.weights_for([run.vintages.blank_end, run.method.reach(data)], data)
    if newest is None or final is None:
        return [_note("This filter is not linear, so it has no gain curve.")]
    traces = [line("Final estimate", bands.lengths, final.gain(bands.omega), colour(1), 2.5)]
    if run.vintages.settling > run.vintages.blank_end:
        traces.append(
            line("Latest estimate", bands.lengths, newest.gain(bands.omega), colour(2), 2, "6px,4px")
        )
    axis = bands.axis()
    ticks = [
        (float(np.log(each)), str(each)) for each in axis["tickvals"] if each <= bands.lengths[0] * 1.001
    ]
    drawn = figure(traces, axis, value_axis("Share of a cycle that passes"))
    return [line_chart(drawn, np.log(bands.lengths), ticks, "Gain by cycle length", 170)]


def _revisions(study: Analysis, run: Run) -> list[Element]:
    vintages = run.vintages
    if vintages.settling <= vintages.blank_end:
        return [_note("This filter does not revise its estimates, so it has no range to test.")]
    record = coverage(vintages, LEVEL, study.prepared.published)
    ages = record.ages[:_MOST_AGES].tolist()
    sizes = [known_mean(np.abs(vintages.final - vintages.at_age(age))) for age in ages]
    rows = [
        ["Size of revisions, to the final estimate", *(amount(float(size)) for size in sizes)],
        [f"Coverage of the {percent(LEVEL)} range", *map(percent, record.by_age[: len(ages)])],
        ["Ranges tested", *(f"{count:,}" for count in record.counts[: len(ages)])],
    ]
    note = (
        f"An estimate counts as final after {counted(vintages.settling, study.series.unit)}. Each range was "
        f"built only from what was known at the time. These figures use every settled date of this filter, "
        f"and the scoreboard only those that all filters share.{study.units_remark}"
    )
    table, warning = (
        _table([f"Later {study.series.unit}s known", *map(str, ages)], rows),
        record.warning(LEVEL, run.label),
    )
    return [table, *([_caution(warning)] if warning else []), _note(note)]


def _scoreboard(study: Analysis, run: Run) -> list[Element]:
    plain = study.changed({RATIOS.key: ""}) if study[RATIOS] else study
    table = scoreboard_table(Scores(Evaluation.of(plain)))
    rows = []
    for name, *figures in (map(Cell.of, row) for row in table.rows):
        roles = ", ".join(filter(None, ["briefed" * (name.slot == run.slot), name.detail]))
        rows.append([str(replace(name, detail=roles)), *map(str, figures)])
    return [
        _table(list(map(str, table.headers)), rows),
        *(_caution(note) for note in table.notes),
        _note(" ".join([f"{table.finding}. Lower is better.", *table.remarks])),
    ]


def _caution(note: Note) -> Element:
    return tag("p", note.text, class_="note caution")


def _note(text: str) -> Element:
    return tag("p", text, class_="note")


def _table(headers: Sequence[str], rows: Sequence[Sequence[str]], style: str = "") -> Element:
    head = tag("thead", tag("tr", *(tag("th", cell, scope="col") for cell in headers))) if headers else None
    body = [tag("tr", tag("th", row[0], scope="row"), *(tag("td", cell) for cell in row[1:])) for row in rows]
    return tag("table", head, tag("tbody", *body), class_=style)
