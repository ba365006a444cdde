"""Each paper's study on the user's series or file, with the paper's own figures beside it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd

from filters.analysis.averages import quotient
from filters.errors import Note
from filters.series import PER_YEAR, Floats
from trendlab.panel.whole_file import WholeFile
from trendlab.settings.learn import PAPER
from trendlab.study.analysis import Analysis, finished
from trendlab.tables import table_named
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.teaching.papers import PAPERS, Comparison, Figures, Paper
from trendlab.text.words import NOTHING, counted, fixed, spelled

_MARKS = {
    True: Cell("✓ Holds", bold=True, tone="good"),
    False: Cell("✗ Does not hold", bold=True, tone="bad"),
    None: Cell("Cannot tell"),
}


def periods_a_year(study: Analysis | WholeFile) -> int:
    """Of a file, for the frequency that most of its series have, which is the one that is scored."""
    if isinstance(study, Analysis):
        return study.series.per_year
    counts = Counter(PER_YEAR[found.frequency] for found in study.series)
    return max(counts, key=lambda each: (counts[each], each))


def set_up(study: Analysis, paper: Paper) -> Analysis:
    """The study with the paper's filters. All must work, since the claim is about them together."""
    settings = paper.applied(study.settings, periods_a_year(study))
    scene = study.changed({})
    scene.workspace = study.workspace.model_copy(update={"settings": settings})
    for card, name in zip(scene.cards, paper.names, strict=True):
        if card.problem:
            raise card.problem.led_by(f"The paper's filter {name} cannot run here.")
        finished(card.pending, name)
    return scene


class Trial:
    """A paper's filters and measures on one series or on a whole file."""

    def __init__(self, study: Analysis | WholeFile, paper: Paper) -> None:
        self.paper, self._per_year = paper, periods_a_year(study)
        self.specs, self._several = paper.specs(self._per_year), isinstance(study, WholeFile)
        scene = (
            replace(study, settings=paper.applied(study.settings, self._per_year))
            if isinstance(study, WholeFile)
            else set_up(study, paper)
        )
        self._table: Callable[[str], Table] = cache(partial(table_named, scene))
        self._name = "" if isinstance(study, WholeFile) else study.prepared.title

    def figures(self) -> Table:
        """A row a measure, with a column a filter and the paper's figure under each of ours."""
        paper = self.paper
        found = [self._pooled(each) for each in paper.measures]
        rows: list[Row] = [
            [
                each.title,
                *(
                    Cell(fixed(value, each.places), f"paper: {printed or NOTHING}")
                    for value, printed in zip(values, each.printed, strict=True)
                ),
            ]
            for each, values in zip(paper.measures, found, strict=True)
        ]
        records = [
            (each.title, name, spec, value, printed)
            for each, values in zip(paper.measures, found, strict=True)
            for name, spec, value, printed in zip(paper.names, self.specs, values, each.printed, strict=True)
        ]
        frame = pd.DataFrame(records, columns=["measure", "name", "filter", "here", "paper"])
        headers: Row = ["Measure", *(Cell(name, slot=slot) for slot, name in enumerate(paper.names, 1))]
        return Table("Here and in the paper", self._finding, frame, headers, rows, self._remarks, self._notes)

    def claims(self) -> Table:
        """A row for each comparison that the paper makes, and whether it comes out the same way here."""
        comparisons = self.paper.comparisons
        results = [(self._holds(each), self._evidence(each)) for each in comparisons]
        rows: list[Row] = [
            [each.text, replace(_MARKS[holds], detail=evidence)]
            for each, (holds, evidence) in zip(comparisons, results, strict=True)
        ]
        index = pd.Index([each.text for each in comparisons], name="claim")
        frame = pd.DataFrame(results, index, ["holds", "evidence"]).astype({"holds": "boolean"})
        return Table("The paper's comparisons", self._finding, frame, ["The paper finds", "Here"], rows)

    def _by_series(self, measure: Figures) -> Floats:
        """Series × filters. A table that is pooled already gives one row."""
        if self._several and measure.table == "scoreboard":
            scores = self._table("scores").frame
            wide = scores.pivot_table(measure.column, "series", "filter", dropna=False)
            values = wide.reindex(columns=list(self.specs)).to_numpy(np.float64)
        else:
            column = self._table(measure.table).frame[measure.column]
            values = column.reindex(list(self.specs)).to_numpy(np.float64)[None]
        values = values[np.isfinite(values).all(axis=1)] if len(values) > 1 else values
        return quotient(values, values[:, :1]) if measure.as_ratio else values + measure.offset

    def _pooled(self, measure: Figures) -> Floats:
        values = self._by_series(measure)
        if not len(values):
            return np.full(len(self.specs), np.nan)
        return np.asarray((np.median if measure.as_ratio else np.mean)(values, axis=0))

    def _margins(self, comparison: Comparison, values: Floats) -> Floats:
        """How far the winner is ahead of its closest rival."""
        costs = -values if self.paper.measures[comparison.measure].higher_is_better else values
        return np.asarray(costs[..., list(comparison.rivals)].min(axis=-1) - costs[..., comparison.winner])

    def _holds(self, comparison: Comparison) -> bool | None:
        """None for a tie, or where a figure is missing."""
        margin = float(self._margins(comparison, self._pooled(self.paper.measures[comparison.measure])))
        return margin > 0 if abs(margin) > 1e-9 else None

    def _evidence(self, comparison: Comparison) -> str:
        measure = self.paper.measures[comparison.measure]
        margins = self._margins(comparison, self._by_series(measure))
        if len(margins) > 1:
            return f"so on {int((margins > 1e-9).sum()):,} of {len(margins):,} series"
        if not np.isfinite(margins).any():
            return "there is no such figure here"
        if abs(margins[0]) <= 1e-9:
            return "they tie"
        # The scoreboard tests each filter against the first.
        others = {comparison.winner, *comparison.rivals} - {0}
        if self._several or measure.table != "scoreboard" or len(others) > 1:
            return ""
        unsure = self._table("scoreboard").frame["could_be_chance"].iloc[others.pop()]
        return "the gap could be chance" if measure.column in unsure.split() else "beyond chance"

    @property
    def _finding(self) -> str:
        results = [holds for each in self.paper.comparisons if (holds := self._holds(each)) is not None]
        where = "this file" if self._several else "this series"
        if not results:
            return f"None of the paper's comparisons can be made on {where}"
        held, total = sum(results), len(self.paper.comparisons)
        verb = "holds" if held <= 1 else "hold"
        return (
            f"On {where}, {spelled(held) if held else 'none'} of the paper's {spelled(total)} "
            f"comparisons {verb}"
        )

    @property
    def _remarks(self) -> list[str]:
        if self._several:
            count = self._table("scores").frame["series"].nunique()
            here = f"Here: {count:,} series, with the median of their ratios and the mean of other figures."
        else:
            here = f"Here: {self._name}. One series is little evidence for or against a paper."
        own = "Each filter is judged against its own final line, as in the paper."
        return [f"{here} The paper: {self.paper.sample}. {own} {self.paper.caveat}"]

    @property
    def _notes(self) -> list[Note]:
        text = (
            f"The paper's series are monthly, and here there are {counted(self._per_year, 'period')} a year, "
            "so delays and lags cannot be set beside its figures."
        )
        return [Note("not-monthly", text)] * (self._per_year != 12)


def _named(make: Callable[[Trial], Table]) -> NamedTable[Analysis | WholeFile]:
    return NamedTable(
        lambda study: make(Trial(study, PAPERS[PAPER.read(study.settings.get(PAPER.key))])),
        lambda study: [PAPER],
    )


RANK = 90
TABLES = FILE_TABLES = {"paper": _named(Trial.figures), "paper-claims": _named(Trial.claims)}
