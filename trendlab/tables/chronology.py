"""The tables of phases, of turns against reference dates, and of one series' lead over another."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from filters.analysis.turns.pairing import Pairing
from filters.analysis.turns.phases import Phase, phases
from trendlab.economics.lead_tables import lead_turns
from trendlab.economics.leading import Leading
from trendlab.figures.turns import KINDS
from trendlab.reading.frames import own_dates
from trendlab.settings.economics import AGAINST, INVERT, MAX_LEAD, REFERENCE
from trendlab.settings.kinds import Choice
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.study.evaluation import rule_of
from trendlab.study.reference_dates import Dating, every_vintage, phase_table, span_words
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import NOTHING, amount, counted, fixed, sentence

_LEAD = "How many periods earlier the turn came. Negative is later."
_LEFT = (
    "The lead less the wait until the filter first showed the turn. Negative means that it showed afterwards."
)


def lead_table(found: Leading) -> Table:
    """The second series' turns with the lead at each, newest first, among the first's extra turns."""
    pairing, series = found.pairing, found.study.series
    rows = [
        (at, [found.second.series.label(at - found.offset), sentence(KINDS[kind]), *_leads(pairing, row)])
        for row, (at, kind) in enumerate(zip(pairing.positions.tolist(), pairing.kinds.tolist(), strict=True))
    ]
    rows += [
        (at, [series.label(at), f"{sentence(KINDS[kind])} of the first only", "Extra", NOTHING])
        for at, kind in zip(pairing.extra.positions.tolist(), pairing.extra.kinds.tolist(), strict=True)
    ]
    return Table(
        "Leads",
        found.turn_finding,
        lead_turns(found, own_dates),
        [
            "Date",
            "Turn",
            Cell(f"Lead, {series.unit}s", explanation=_LEAD),
            Cell("Left at the time", explanation=_LEFT),
        ],
        [row for _, row in sorted(rows, reverse=True)],
        [found.turn_account],
        found.notes,
    )


def _leads(pairing: Pairing, row: int) -> list[str]:
    lead = pairing.leads[row]
    late = ", late" * bool(lead < -pairing.tolerance)
    return ["Missed" if np.isnan(lead) else fixed(lead, 0) + late, fixed(pairing.real_time_leads[row], 0)]


def _paired(study: Analysis) -> tuple[Dating, list[tuple[Run, Pairing]], str]:
    """The reference dates, each filter's pairing with them, and the finding for the closest."""
    dating = Dating.of(study)
    assert dating is not None
    found = [(run, dating.pairing(every_vintage(study, run.method))) for run in study.runs]
    best, pairing = min(found, key=lambda each: (-each[1].matched, len(each[1].extra.positions)))
    return dating, found, dating.finding(best.label, pairing)


def reference_table(study: Analysis) -> Table:
    """How many reference turns each filter matched, and how early."""
    dating, found, finding = _paired(study)
    summaries = [pairing.summary for _, pairing in found]
    rows: list[Row] = [
        [
            Cell(run.label, slot=run.slot),
            Cell(f"{figures['matched']}", f"{figures['late']} late" * bool(figures["late"])),
            int(figures["missed"]),
            Cell(
                f"{figures['extra']}", f"{figures['withdrawn']} more withdrawn" * bool(figures["withdrawn"])
            ),
            *(fixed(figures[key]) for key in ("median_lead", "median_real_time_lead")),
        ]
        for run, figures in zip(study.runs, summaries, strict=True)
    ]
    leads = (
        Cell(f"Median lead, {study.series.unit}s", explanation=_LEAD),
        Cell("At the time", explanation=_LEFT),
    )
    return Table(
        "Against the reference dates",
        finding,
        pd.DataFrame(summaries, study.filter_index(study.runs)),
        ["Filter", "Matched", "Missed", "Extra", *leads],
        rows,
        notes=dating.notes,
    )


def reference_turns(study: Analysis) -> Table:
    """Each filter's lead at each reference turn, newest first."""
    (dating, found, finding), series = _paired(study), study.series
    sign, cells, records = -1 if dating.inverted else 1, [], []
    for spec, (_, each) in zip(study.filter_index(study.runs), found, strict=True):
        turns = list(enumerate(zip(each.positions.tolist(), each.kinds.tolist(), strict=True)))
        cells.append(
            {turn: "{} ({})".format(*_leads(each, row)).removesuffix(f" ({NOTHING})") for row, turn in turns}
        )
        records += [
            (spec, series.index[at], KINDS[sign * kind], each.leads[row], each.real_time_leads[row])
            for row, (at, kind) in turns
        ]
    rows = [
        [f"{series.label(at)}, {KINDS[sign * kind]}", *(column.get((at, kind), NOTHING) for column in cells)]
        for at, kind in sorted(set().union(*cells), reverse=True)
    ]
    return Table(
        "Each turn",
        finding,
        pd.DataFrame(records, columns=["filter", "date", "kind", "lead", "real_time_lead"]),
        ["Reference turn", *(Cell(run.label, slot=run.slot) for run in study.runs)],
        rows,
    )


def phase_filter(study: Analysis) -> Choice:
    options = {str(run.slot): run.label for run in study.runs}
    return Choice("phases-of", "Filter", next(iter(options)), options=options, menu=True)


def phases_table(study: Analysis) -> Table:
    """One filter's rises and falls, newest first."""
    series, rule, slot = study.series, rule_of(study), study[phase_filter(study)]
    run = next(each for each in study.runs if str(each.slot) == slot)
    found = phases(run.vintages, rule)
    relative = any(np.isfinite(each.percent) for each in found)
    rows: list[Row] = [
        [
            f"{series.label(each.start)} to {series.label(each.end)}",
            ("Fall" if each.falling else "Rise") + ", so far" * (not each.complete),
            each.length,
            amount(each.change),
            *[f"{fixed(each.percent)}%"] * relative,
        ]
        for each in found[::-1]
    ]
    return Table(
        "Phases",
        _lengths(run.label, found, series.unit),
        phase_table(run.vintages, rule, series.index),
        ["From turn to turn", "Phase", f"Length, {series.unit}s", "Change", *["In per cent"] * relative],
        rows,
        [rule.description + study.units_remark],
    )


def _lengths(label: str, found: Sequence[Phase], unit: str) -> str:
    parts = [
        f"{counted(len(lengths), noun)} of {span_words(round(float(np.mean(lengths)), 1), unit)}"
        + " on average" * (len(lengths) > 1)
        for noun, falling in (("fall", True), ("rise", False))
        if (lengths := [each.length for each in found if each.complete and each.falling == falling])
    ]
    return f"{label} has {', and '.join(parts) or 'no complete phase'}"


def _has_reference(study: Analysis) -> bool:
    return bool(study[REFERENCE])


RANK = 45
TABLES = {
    "phases": NamedTable(phases_table, lambda study: [phase_filter(study)]),
    "reference": NamedTable(reference_table, applies=_has_reference),
    "reference-turns": NamedTable(reference_turns, applies=_has_reference),
    "lead-turns": NamedTable[Analysis](
        lambda study: lead_table(Leading.of(study)),
        lambda study: [INVERT, MAX_LEAD],
        lambda study: study.question == "cycle" and bool(study[AGAINST]),
    ),
}
