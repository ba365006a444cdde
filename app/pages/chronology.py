"""Panels on demand in Turning points: phases, reference dates, and whether the series leads another."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from app.pages.reference_controls import file_buttons, reference_menu, second_menu, told
from app.ui.notices import remedy_button
from app.ui.panel import Panel
from app.ui.text import Node, explained, message, remark, swatch, table
from filters.analysis.turns.pairing import Pairing
from filters.analysis.turns.phases import Phase, phases
from filters.errors import TrendlabError
from filters.series import Series
from trendlab.economics.leading import Leading
from trendlab.figures.leading import correlation_chart
from trendlab.figures.turns import KINDS
from trendlab.settings.economics import AGAINST, AGAINST_IS, INVERT, MAX_LEAD, REFERENCE
from trendlab.settings.evaluation import WITHOUT_2020
from trendlab.settings.kinds import Choice, Setting, Switch
from trendlab.study.analysis import Analysis
from trendlab.study.evaluation import rule_of
from trendlab.study.reference_dates import Dating, every_vintage, span_words
from trendlab.text.words import NOTHING, amount, counted, fixed, sentence
from trendlab.views.leading import cycles

PHASES = Switch("phases", "Phases", False, "Each rise and fall, with its length and depth.")
# A lead has no use for a trend.
_KIND = replace(AGAINST_IS, options={"": "To be filtered", "cycle": AGAINST_IS.options["cycle"]})
_ROWS_IN_SIGHT, _MOST_ROWS = 8, 100
_LEAD = "How many periods earlier the turn came. Negative is later."
_LEFT = (
    "The lead less the wait until the filter first showed the turn. Negative means that it showed afterwards."
)
_NOTES = {
    "reference": (
        "Each reference turn is paired with at most one of the filter's, of the same kind and in order, "
        "within a year for a trend and two for a cycle. A reference turn without a partner is missed; one "
        "of the filter's is extra."
    ),
    "phases": (
        "A phase runs from one turn of the latest estimate to the next. For recessions, add the filter 'No "
        "filter' and date its turns by BBQ."
    ),
    "lead": (
        "Both series go through the first filter on screen, with the same preparation. The first is said "
        "to lead only if the best correlation is beyond chance, and the best lead stays above zero when "
        "the years are resampled. A lead is no proof of a cause."
    ),
    "lead-turns": (
        "The OECD's table, with one more column. A lead seen with hindsight is not all warning: the filter "
        "and the rule need further figures before they show a turn."
    ),
}


def chronology_panels(study: Analysis) -> list[Panel]:
    controls: list[Setting[Any]] = [
        reference_menu(study),
        second_menu(study, "Ask whether the series on screen leads it."),
        PHASES,
    ]
    panels = [
        Panel("outside", "", "Recessions, phases and leads", file_buttons(study, reference=True), controls)
    ]
    for wanted, key, name, draw in (
        (study[AGAINST], "lead", "Does it lead?", _lead),
        (study[REFERENCE], "reference", "Against the reference dates", _reference),
        (study[PHASES], "phases", "Phases", _phases),
    ):
        panels += _tried(study, key, name, draw) if wanted else []
    return panels


def _tried(study: Analysis, key: str, name: str, draw: Callable[[Analysis, str], list[Panel]]) -> list[Panel]:
    """A refusal takes the place of its own panels only, and leaves the controls that may answer it."""
    try:
        return draw(study, name)
    except TrendlabError as error:
        controls = _lead_controls() if key == "lead" and study.question == "cycle" else []
        return [Panel(key, "", name, message(str(error), remedy_button(error.remedy, "primary")), controls)]


def _lead_controls() -> list[Setting[Any]]:
    return [_KIND, INVERT, WITHOUT_2020, MAX_LEAD]


def _lead(study: Analysis, name: str) -> list[Panel]:
    found = Leading.of(study)
    pairing, series = found.pairing, found.study.series
    rows = [
        (at, [found.second.series.label(at - found.offset), sentence(KINDS[kind]), *_leads(pairing, row)])
        for row, (at, kind) in enumerate(zip(pairing.positions.tolist(), pairing.kinds.tolist(), strict=True))
    ]
    rows += [
        (at, [series.label(at), f"{sentence(KINDS[kind])} of the first only", "Extra", NOTHING])
        for at, kind in zip(pairing.extra.positions.tolist(), pairing.extra.kinds.tolist(), strict=True)
    ]
    headers = [
        "Date",
        "Turn",
        explained(f"Lead, {series.unit}s", _LEAD),
        explained("Left at the time", _LEFT),
    ]
    turns = [*_newest_first("Leads", headers, [row for _, row in sorted(rows)]), remark(found.turn_account)]
    return [
        Panel("lead", cycles(found), name, told(found.notes), _lead_controls(), _NOTES["lead"], gloss=False),
        Panel("lead-correlation", correlation_chart(found), "Correlation at each lead"),
        Panel("lead-turns", found.turn_finding, "Lead at each turn", turns, note=_NOTES["lead-turns"]),
    ]


def _leads(pairing: Pairing, row: int) -> list[str]:
    lead = pairing.leads[row]
    return ["Missed" if np.isnan(lead) else fixed(lead, 0), fixed(pairing.real_time_leads[row], 0)]


def _newest_first(caption: str, headers: list[Node], rows: list[list[Node]]) -> list[Node]:
    """The latest few, and the earlier ones on demand."""
    latest, earlier = rows[::-1][:_ROWS_IN_SIGHT], rows[::-1][_ROWS_IN_SIGHT:_MOST_ROWS]
    cut = remark(f"Only the latest {_MOST_ROWS} of {len(rows):,}. The command line gives them all.")
    more = [html.Summary(f"{len(earlier)} earlier"), table(f"{caption}, earlier", headers, earlier)]
    return [
        table(caption, headers, latest) if latest else None,
        html.Details([*more, cut if rows[_MOST_ROWS:] else None]) if earlier else None,
    ]


def _reference(study: Analysis, name: str) -> list[Panel]:
    dating = Dating.of(study)
    assert dating is not None
    series, found = (
        study.series,
        [(run, dating.pairing(every_vintage(study, run.method))) for run in study.runs],
    )
    rows = []
    for run, pairing in found:
        figures = pairing.summary
        counts = (int(figures[key]) for key in ("matched", "missed", "extra"))
        leads = (fixed(figures[key]) for key in ("median_lead", "median_real_time_lead"))
        rows.append([swatch(run.slot, run.label), *counts, *leads])
    headers = [
        "Filter",
        "Matched",
        "Missed",
        "Extra",
        explained(f"Median lead, {series.unit}s", _LEAD),
        explained("At the time", _LEFT),
    ]
    best, pairing = min(found, key=lambda each: (-each[1].matched, len(each[1].extra.positions)))
    each_turn = _each_turn(series, dating, [pairing for _, pairing in found])
    names = ["Reference turn", *(swatch(run.slot, run.label) for run, _ in found)]
    details = html.Details(
        [
            html.Summary("The lead at each turn (and at the time)"),
            *_newest_first("Each turn", names, each_turn),
        ]
    )
    body = [table("Against the reference dates", headers, rows), *told(dating.notes), details]
    return [Panel("reference", dating.finding(best.label, pairing), name, body, note=_NOTES["reference"])]


def _each_turn(series: Series, dating: Dating, pairings: list[Pairing]) -> list[list[Node]]:
    cells = [
        {
            turn: "{} ({})".format(*_leads(each, row)).removesuffix(f" ({NOTHING})")
            for row, turn in enumerate(zip(each.positions.tolist(), each.kinds.tolist(), strict=True))
        }
        for each in pairings
    ]
    sign = -1 if dating.inverted else 1
    return [
        [f"{series.label(at)}, {KINDS[sign * kind]}", *(column.get((at, kind), NOTHING) for column in cells)]
        for at, kind in sorted(set().union(*cells))
    ]


def _phases(study: Analysis, name: str) -> list[Panel]:
    options = {str(run.slot): run.label for run in study.runs}
    menu = Choice("phases-of", "Filter", next(iter(options)), options=options, menu=True)
    run, series, rule = (
        next(each for each in study.runs if str(each.slot) == study[menu]),
        study.series,
        rule_of(study),
    )
    found = phases(run.vintages, rule)
    relative = any(np.isfinite(each.percent) for each in found)
    rows: list[list[Node]] = [
        [
            f"{series.label(each.start)} to {series.label(each.end)}",
            ("Fall" if each.falling else "Rise") + ", so far" * (not each.complete),
            each.length,
            amount(each.change),
            *[f"{fixed(each.percent)}%"] * relative,
        ]
        for each in found
    ]
    headers = ["From turn to turn", "Phase", f"Length, {series.unit}s", "Change", *["In per cent"] * relative]
    body = [*_newest_first("Phases", headers, rows), remark(f"Units: {study.units}. {rule.description}")]
    return [
        Panel(
            "phases",
            _lengths(run.label, found, series.unit),
            name,
            body,
            [menu] * (len(options) > 1),
            _NOTES["phases"],
        )
    ]


def _lengths(label: str, found: list[Phase], unit: str) -> str:
    parts = [
        f"{counted(len(lengths), noun)} of {span_words(round(float(np.mean(lengths)), 1), unit)}"
        + " on average" * (len(lengths) > 1)
        for noun, falling in (("fall", True), ("rise", False))
        if (lengths := [each.length for each in found if each.complete and each.falling == falling])
    ]
    return f"{label} has {', and '.join(parts) or 'no complete phase'}"
