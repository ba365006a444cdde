"""The table of how far first gaps could be trusted."""

from __future__ import annotations

from filters.analysis.revisions.reliability import Agreement
from trendlab.economics.gaps import Gaps
from trendlab.settings.economics import PROVISIONAL
from trendlab.study.analysis import Analysis
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import fixed, listed, percent

# A noise-to-signal ratio under this is rounding.
_UNREVISED = 1e-9
_MEASURES = {
    "Correlation": "Between the earlier and the later estimates. 1 is best.",
    "Noise to signal": (
        "The standard deviation of the revisions over that of the final gap. At 1, the revisions are as "
        "large as the gap."
    ),
    "Opposite signs": "The share of dates at which the earlier estimate was on the other side of the trend.",
}


def reliability(study: Analysis) -> Table:
    """Orphanides and van Norden's measures, a row a filter."""
    gaps = Gaps(study)
    rows: list[Row] = []
    for run, found in zip(study.runs, gaps.rows, strict=True):
        rows.append([Cell(run.label, slot=run.slot), *_cells(found.total)])
        if found.data and found.filter:
            rows += [
                ["… the data's part", *_cells(found.data)],
                ["… the filter's part", *_cells(found.filter)],
            ]
    headers: Row = [
        "First against final",
        *(Cell(name, explanation=meaning) for name, meaning in _MEASURES.items()),
    ]
    return Table("Gap reliability", _finding(gaps), gaps.table(), headers, rows, notes=gaps.notes)


def _cells(found: Agreement) -> list[str]:
    return [fixed(found.correlation, 2), fixed(found.noise_to_signal, 2), percent(found.opposite_signs)]


def _finding(gaps: Gaps) -> str:
    """A filter that is late, or has nothing to revise, must not look the most reliable."""
    runs, unit = gaps.study.runs, gaps.study.series.unit
    shares = {
        run.label: each.total.opposite_signs
        for run, each in zip(runs, gaps.rows, strict=True)
        if each.total.noise_to_signal > _UNREVISED and not run.vintages.blank_end
    }
    if not shares:
        return "No gap that was given at the time was revised, which does not make it right"
    least, most = min(shares, key=shares.__getitem__), max(shares, key=shares.__getitem__)
    title = f"The first gap had the opposite sign to the final one in {percent(shares[most])} of {unit}s"
    if percent(shares[least]) == percent(shares[most]):
        return title if len(shares) == len(runs) else f"{title} for {listed(list(shares))}"
    return f"{title} for {most}, and {percent(shares[least])} for {least}"


RANK = 55
TABLES = {
    "reliability": NamedTable(
        reliability, lambda study: [PROVISIONAL], lambda study: study.question == "cycle"
    )
}
