"""The error of first estimates at the benchmark's turns alone, beside that at all dates (Wildi, 2006)."""

from __future__ import annotations

import numpy as np
import pandas as pd

from filters.analysis.averages import known_mean, quotient
from trendlab.study.analysis import Analysis
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import amount, counted, fixed, listed
from trendlab.views.errors import Errors


def turn_errors(found: Errors) -> Table:
    """Root mean square errors, a row a filter."""
    study, overall, count = found.study, found.scores.board["error"], int(found.at_turns.sum())
    at_turns = np.sqrt(known_mean(np.where(found.at_turns, found.errors**2, np.nan)))
    ratios = quotient(at_turns, overall)
    columns = {"error": overall, "error_at_turns": at_turns, "ratio": ratios, "turns": count}
    rows: list[Row] = [
        [Cell(run.label, slot=run.slot), amount(every), amount(turning), fixed(ratio, 2)]
        for run, every, turning, ratio in zip(study.runs, overall, at_turns, ratios, strict=True)
    ]
    finding = "The benchmark has no turn at the dates scored"
    if np.isfinite(at_turns).any():
        least = np.nanmin(at_turns)
        best = listed([run.label for run, each in zip(study.runs, at_turns, strict=True) if each == least])
        finding = f"At the benchmark's {counted(count, 'turn')}, {best} was typically off by {amount(least)}"
        finding += ", the least of these filters" * (len(study.runs) > 1)
    return Table(
        "Error at turns",
        finding,
        pd.DataFrame(columns, study.filter_index(study.runs)),
        ["Filter", "Error at all dates", "Error at turns", "Ratio"],
        rows,
        [f"Root mean square errors of the first estimates. {found.basis}{study.units_remark}"],
        found.scores.head_start,
    )


RANK = 52
TABLES = {"turn-errors": NamedTable[Analysis](lambda study: turn_errors(Errors(study)))}
