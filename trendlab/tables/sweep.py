"""A sweep's table: the scoreboard's main measures, with a row a value."""

from __future__ import annotations

from dataclasses import replace

from filters.analysis.scoring.measures import HEADLINES, Measure
from trendlab.figures.sweep import sweep_finding, value_text
from trendlab.study.analysis import Analysis, finished
from trendlab.study.sweep import Sweep, Swept, sweep_settings
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import amount, fixed


def sweep_table(swept: Swept) -> Table:
    """Its frame has every measure, but no reference dates."""
    sweep, frame = swept.sweep, swept.measures
    rows: list[Row] = [
        [value_text(value), *(_figure(each, scores[each.key]) for each in HEADLINES)]
        for value, scores in zip(frame.index, frame.to_dict("records"), strict=True)
    ]
    units = {
        each: "count" if each.unit == "turns" else each.unit_for(sweep.study.series) for each in HEADLINES
    }
    headers = [
        Cell(sweep.parameter.title, sweep.unit),
        *(Cell(each.title, unit, each.help) for each, unit in units.items()),
    ]
    return Table("Sweep", sweep_finding(swept), frame, headers, rows, notes=swept.notes)


def _figure(measure: Measure, value: float) -> str:
    places = {"turns": 0, "periods": 1, "a year": 2}.get(measure.unit)
    return amount(value) if places is None else fixed(value, places)


def _with_reference_dates(study: Analysis) -> Table:
    swept = finished(Sweep.of(study).scored(), "The sweep")
    return replace(sweep_table(swept), frame=swept.frame)


RANK = 55
TABLES = {"sweep": NamedTable[Analysis](_with_reference_dates, sweep_settings)}
