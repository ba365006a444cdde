"""The tables of Revisions: the latest ranges, the revisions by age, and the OECD's scorecard."""

from __future__ import annotations

import numpy as np
import pandas as pd

from filters.analysis.frames import revision_frame
from filters.analysis.revisions.revisions import AGE_MEASURES, Scorecard, scorecard
from filters.analysis.revisions.trumpet import Coverage, Trumpet
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import NOTHING, amount, listed, percent
from trendlab.views.revisions import LEVEL, Trumpets, by_age

_AVERAGED = (
    "Under each score is the measure by age, averaged over the ages. The size of revisions in Trend and "
    "Compare is larger: it runs all the way from the first estimate to the final one."
)
_RANGE_COLUMNS = ("date", "estimate", "lower", "upper", "coverage", "tested", "band_coverage", "band_tested")


def ranges(found: Trumpets) -> Table:
    """Each filter's newest estimate, its range, and how often such ranges held."""
    study, records = found.study, []
    rows: list[Row] = []
    for run, band in found.bands:
        at, tested = -1 - run.vintages.blank_end, found.records.get(run)
        figures = [pd.Timestamp(run.vintages.series.dates[at]), run.vintages.latest[at]]
        if tested is None:
            records.append([*figures, np.nan, np.nan, np.nan, 0, np.nan, 0])
        else:
            held = tested.by_age[0], int(tested.counts[0]), tested.overall, tested.count
            records.append([*figures, band.lower[-1], band.upper[-1], *held])
        rows.append([Cell(run.label, slot=run.slot), *_range_cells(run, band, tested)])
    span = f"{percent(found.level)} range"
    return Table(
        "Ranges and their back-tested coverage",
        f"Each filter's latest estimate, and its {span}",
        pd.DataFrame(records, study.filter_index(run for run, _ in found.bands), list(_RANGE_COLUMNS)),
        ["Filter", "Latest estimate", span, "Coverage, latest point", "Coverage, whole band"],
        rows,
        found.refusals,
        [note for run, each in found.records.items() if (note := each.warning(found.level, run.label))],
    )


def _range_cells(run: Run, band: Trumpet, tested: Coverage | None) -> Row:
    at = -1 - run.vintages.blank_end
    estimate = Cell(amount(run.vintages.latest[at], 4), f"for {run.vintages.series.label(at)}" * (at < -1))
    if tested is None:
        return [estimate, "Moves only if the data does", NOTHING, NOTHING]
    shares = [(tested.by_age[0], int(tested.counts[0])), (tested.overall, tested.count)]
    cells = [
        Cell(f"{percent(share)} of {count:,}", "a rough guide" * tested.is_rough)
        if count
        else Cell("Too few to test")
        for share, count in shares
    ]
    return [estimate, f"{amount(band.lower[-1], 4)} to {amount(band.upper[-1], 4)}", *cells]


def revisions_by_age(study: Analysis) -> Table:
    """A row for each filter and age, as `trendlab.revisions` gives them for one filter."""
    parts = [revision_frame(run.vintages) for run in study.runs]
    rows: list[Row] = [
        [Cell(run.label, slot=run.slot), int(age), int(count), *map(amount, figures)]
        for run, part in zip(study.runs, parts, strict=True)
        for age, count, *figures in part.itertuples()
    ]
    return Table(
        "Revisions by age",
        by_age(study).title,
        pd.concat(parts, keys=study.filter_index(study.runs)),
        ["Filter", "Age", "Revisions", *(Cell(each.title, explanation=each.help) for each in AGE_MEASURES)],
        rows,
        [f"Age 3 is the change made by the third later observation.{study.units_remark}"],
    )


def revision_scorecard(study: Analysis) -> Table:
    card = scorecard([run.vintages for run in study.runs])
    names = [Cell(run.label, slot=run.slot) for run in study.runs]
    return scorecard_table(card, names, study.filter_index(study.runs))


def scorecard_table(card: Scorecard, names: list[Cell], index: pd.Index[str]) -> Table:
    """The total, then each measure's points and its figure. Points are blank where none are given."""
    rated = np.flatnonzero(card.points.any(axis=0)).tolist()

    def cell(row: int, column: int) -> Cell:
        points = int(card.points[row, column])
        return Cell(str(points), amount(card.figures[row, column])) if points else Cell(NOTHING)

    rows: list[Row] = [
        [name, Cell(str(total), bold=True) if total else "Not rated", *(cell(row, at) for at in rated)]
        for row, (name, total) in enumerate(zip(names, card.totals.tolist(), strict=True))
    ]
    columns = {"total": np.where(card.totals, card.totals, np.nan)}
    for at, measure in enumerate(card.measures):
        columns[f"{measure.key}_points"] = np.where(card.points[:, at], card.points[:, at], np.nan)
        columns[measure.key] = card.figures[:, at]
    headers = (Cell(card.measures[at].title, explanation=card.measures[at].help) for at in rated)
    return Table(
        "OECD scorecard",
        _best(card, [name.text for name in names], 3 * len(rated)),
        pd.DataFrame(columns, index),
        ["Filter", "Total", *headers],
        rows,
        [_AVERAGED],
    )


def _best(card: Scorecard, labels: list[str], possible: int) -> str:
    most, count = int(card.totals.max()), np.count_nonzero(card.totals)
    best = [label for label, total in zip(labels, card.totals, strict=True) if total == most]
    if not most:
        return "Filters that are never revised get no points"
    if count == 1:
        return f"Points are relative, and only {best[0]} is rated: add another filter that is revised"
    verb = "tied" if len(best) == count else "scored best"
    return f"{listed(best)} {verb} on revisions, with {most} points out of {possible}"


RANK = 30
TABLES = {
    "ranges": NamedTable[Analysis](lambda study: ranges(Trumpets.of(study)), lambda study: [LEVEL]),
    "by-age": NamedTable(revisions_by_age),
    "scorecard": NamedTable(revision_scorecard),
}
