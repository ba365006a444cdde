"""Scores, failures and their summary as tidy CSV."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from filters.analysis.scoring.measures import APPENDED
from filters.analysis.scoring.tally import KEYS
from filters.series import UNITS, Frequency
from trendlab.batch.plan import Plan
from trendlab.batch.scores import COLUMNS, Scores
from trendlab.batch.summary import SUMMARISED, Spread
from trendlab.reading import FoundSeries
from trendlab.text.spreadsheet import spreadsheet_text

Row: TypeAlias = Sequence[object]

_NAMING = ("series", "frequency", "filter")
_ORDER = sorted(range(len(COLUMNS)), key=lambda place: COLUMNS[place] in APPENDED)
SCORE_HEADER = (*_NAMING, *(COLUMNS[place] for place in _ORDER))
FAILURE_HEADER = (*_NAMING, "reason")
SUMMARY_HEADER = (
    *("frequency", "measure", "unit", "filter", "count", "wins", "win_share"),
    *("min", *(f"p{level}" for level in range(10, 100, 10)), "max"),
)


def csv_bytes(rows: Iterable[Row]) -> bytes:
    """Numbers in full precision, NaN as a blank, and text that no spreadsheet will run."""
    text = io.StringIO()
    # Lines that end in both marks make the writer quote a name that holds either.
    csv.writer(text, lineterminator="\r\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    return spreadsheet_text(value) if isinstance(value, str) else value


def score_rows(panel: Sequence[FoundSeries], scores: Scores, plan: Plan) -> Iterator[Row]:
    """A row for each series and filter that has scores."""
    for found, table, reasons in zip(panel, scores.values, scores.reasons, strict=True):
        for spec, values, reason in zip(plan.specs, table.tolist(), reasons, strict=True):
            if not reason:
                rank, *figures, chance, first, last, periods, turns = values
                unsure = " ".join(key for bit, key in enumerate(KEYS) if int(chance) >> bit & 1)
                dates = (str(np.datetime64(int(day), "D")) for day in (first, last))
                cells = int(rank), *figures, unsure, *dates, int(periods), int(turns)
                yield (
                    found.name,
                    plan.preparation.to or found.frequency,
                    spec,
                    *(cells[place] for place in _ORDER),
                )


def failure_rows(panel: Sequence[FoundSeries], scores: Scores, plan: Plan) -> Iterator[Row]:
    """The filter is blank where the whole series failed."""
    for number, row, reason in scores.failures():
        yield panel[number].name, panel[number].frequency, "" if row is None else plan.specs[row], reason


def by_frequency(panel: Sequence[FoundSeries], plan: Plan) -> dict[Frequency, list[int]]:
    """The series' numbers, by the frequency at which they are scored."""
    groups: dict[Frequency, list[int]] = {}
    for number, found in enumerate(panel):
        groups.setdefault(plan.preparation.to or found.frequency, []).append(number)
    return groups


def summary_rows(panel: Sequence[FoundSeries], scores: Scores, plan: Plan) -> Iterator[Row]:
    """Frequencies are kept apart, because a delay in quarters is not one in months."""
    for frequency, numbers in by_frequency(panel, plan).items():
        part = scores.of_series(numbers)
        for key, measure in SUMMARISED.items():
            spread = Spread.of(part, key, plan.scoring.baseline)
            unit = "ratio" if spread.as_ratio else measure.unit.replace("period", UNITS[frequency])
            wins, shares = spread.wins, spread.win_shares
            for row, spec in enumerate(plan.specs):
                counts = len(spread.known(row)), wins[row], shares[row]
                yield frequency, key, unit, spec, *counts, *spread.quantiles(row)
