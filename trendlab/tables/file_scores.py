"""The scoreboard of a whole file: medians and wins, each series' scores, their deciles, and the failures."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from filters.analysis.scoring.measures import HEADLINES
from filters.analysis.turns.direction import direction_notes
from filters.errors import Note
from trendlab.batch import tables as tidy
from trendlab.batch.scores import Scores
from trendlab.batch.summary import Spread
from trendlab.figures.many import leaders, share_text
from trendlab.figures.style import shortened
from trendlab.panel.whole_file import WholeFile
from trendlab.settings import per_series
from trendlab.study.evaluation import head_start
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import NOTHING, amount, fixed, listed, sentence
from trendlab.views.many import MEASURE, scored, scoring_controls
from trendlab.views.scored_file import ScoredFile


def scoreboard(file: ScoredFile, scores: Scores) -> Table:
    """The median of each score, and the share of series that each filter wins on it."""
    baseline = file.plan.scoring.baseline
    spreads = [Spread.of(scores, key, baseline) for key in ("overall", *(each.key for each in HEADLINES))]

    def unclear(spread: Spread, row: int) -> bool:
        pair = spread.contest[:, [row, baseline]]
        return bool(row != baseline and np.isfinite(pair).all(axis=1).any()) and not spread.lead(
            row, baseline
        )

    def cell(spread: Spread, row: int) -> Cell:
        shares = spread.win_shares
        leading = bool(shares[row] == shares.max() > shares.min())
        text, wins = _figure(spread, spread.median(row)), f"wins {share_text(shares[row])}"
        return Cell(text, wins, bold=leading, by_chance=unclear(spread, row))

    columns: dict[str, object] = {"series": [len(spreads[0].known(row)) for row in range(len(file.labels))]}
    for each in spreads:
        name = each.measure.key + "_ratio" * (each.as_ratio and each is not spreads[0])
        columns[name] = [each.median(row) for row in range(len(file.labels))]
        columns[f"{each.measure.key}_wins"] = each.win_shares
    columns["could_be_chance"] = [
        " ".join(each.measure.key for each in spreads if unclear(each, row))
        for row in range(len(file.labels))
    ]
    reach = f"over its last {file.plan.last:,} vintages at most" if file.plan.last else "as in Compare"
    scope = (
        "Lower is better, the filter that wins most often is bold, and ratios are to the baseline's "
        f"figure on the same series. Each series is replayed {reach}, with the span and preparation that "
        "all share."
    ) + " ≈ marks a gap to the baseline that could be chance, by a sign test." * (len(file.labels) > 1)
    return Table(
        "Medians and wins",
        _finding(file, scores, spreads[0]),
        pd.DataFrame(columns, pd.Index(file.plan.specs, name="filter")),
        ["Filter", *(Cell(each.measure.title, file.unit_of(each), each.measure.help) for each in spreads)],
        [
            [Cell(label, "baseline" * (row == baseline), slot=slot), *(cell(each, row) for each in spreads)]
            for row, (slot, label) in enumerate(file.labels.items())
        ],
        [scope],
        _cautions(file, spreads[0]),
    )


def _finding(file: ScoredFile, scores: Scores, overall: Spread) -> str:
    if not (count := overall.contests):
        return "No series could be scored"
    best = leaders(overall, file.labels)
    if len(file.labels) == 1:
        return f"{best[0]} was scored on {count:,} series. Add a filter to compare it with"
    won = int(overall.best.sum(axis=0)[overall.wins.argmax()])
    scope = f"{won:,} of {count:,}" if won < count else {1: "the one", 2: "both"}.get(count, f"all {count:,}")
    title = f"{listed(best)}{' each' * (len(best) > 1)} did best overall on {scope} series"
    if len(best) == 1 < len(order := overall.order) and overall.lead(order[0], order[1]) < 1:
        title += f", but its lead over {list(file.labels.values())[order[1]]} could be chance"
    return title + f"; {len(scores) - count:,} more could not be scored" * (count < len(scores))


def _cautions(file: ScoredFile, overall: Spread) -> list[Note]:
    """What a reader of the finding alone would get wrong."""
    leader, notes = list(file.labels)[int(overall.wins.argmax())], []
    if file.evaluation.has_head_start(leader):
        notes.append(Note("head-start", head_start(file.labels[leader])))
    if per_series.owners(file.study.settings):
        text = "Every series is scored with the filters and shocks that all share, not with its own."
        notes.append(Note("shared-settings", text))
    return notes + direction_notes(
        (file.labels[slot], each) for slot, each in file.evaluation.methods.items()
    )


def series_scores(file: ScoredFile, scores: Scores, numbers: Sequence[int] | None = None) -> Table:
    """Every score of every series. One measure is printed, for the series at these places or for all."""
    spread, slots = _chosen(file, scores), list(file.labels)
    in_units = spread.measure.unit.startswith("units")

    def cell(number: int, row: int) -> Cell:
        text = "failed" if scores.reasons[number][row] else _figure(spread, spread.figures[number, row])
        own = scores[spread.measure.key][number, row]
        return Cell(text, amount(own) if in_units and own == own else "", bold=bool(spread.best[number, row]))

    def winner(number: int) -> Cell:
        best = [slots[row] for row in np.flatnonzero(spread.best[number])]
        return (
            Cell(file.labels[best[0]], slot=best[0]) if len(best) == 1 else Cell("Tie" if best else NOTHING)
        )

    numbers = np.flatnonzero(scores.scored).tolist() if numbers is None else numbers
    part = scores.of_series(numbers)
    records = tidy.score_rows([file.panel[at] for at in numbers], part, file.plan)
    return Table(
        "Scores by series",
        f"{spread.measure.title}, series by series ({_unit(file, spread)})",
        pd.DataFrame(list(records), columns=list(tidy.SCORE_HEADER)),
        ["Series", "Best", *(Cell(label, slot=slot) for slot, label in file.labels.items())],
        [
            [series_name(file, at), winner(at), *(cell(at, row) for row in range(len(slots)))]
            for at in numbers
        ],
        ["The best figure is bold." + " Under each ratio is the figure in the series' own units." * in_units],
    )


def score_deciles(file: ScoredFile, scores: Scores) -> Table:
    """How one measure is spread across the series."""
    spread, tenths = _chosen(file, scores), range(10, 100, 10)
    records = [[len(spread.known(row)), *spread.quantiles(row)] for row in range(len(file.labels))]
    rows: list[Row] = [
        [Cell(label, slot=slot), f"{count:,}", *(_figure(spread, value) for value in values)]
        for (slot, label), (count, *values) in zip(file.labels.items(), records, strict=True)
    ]
    columns = ["series", "min", *(f"p{level}" for level in tenths), "max"]
    return Table(
        "Deciles",
        f"{spread.measure.title} across the series ({_unit(file, spread)})",
        pd.DataFrame(records, pd.Index(file.plan.specs, name="filter"), columns),
        ["Filter", "Series", "Lowest", *("Median" if at == 50 else f"{at}%" for at in tenths), "Highest"],
        rows,
    )


def failures(file: ScoredFile, scores: Scores) -> Table:
    """Each series that could not be scored, or filter that failed on one, with the reason."""
    found, labels = list(scores.failures()), list(file.labels.values())
    whole = int((~scores.scored).sum())
    partly = len({number for number, _, _ in found}) - whole
    parts = [f"{whole:,} series could not be scored"] * bool(whole)
    parts += [f"a filter failed on {partly:,} {'more' if whole else 'series'}"] * bool(partly)
    return Table(
        "Failures",
        sentence(", and ".join(parts) or "every series was scored"),
        pd.DataFrame(
            list(tidy.failure_rows(file.panel, scores, file.plan)), columns=list(tidy.FAILURE_HEADER)
        ),
        ["Series", "Filter", "Reason"],
        [
            [series_name(file, at), "All filters" if row is None else labels[row], reason]
            for at, row, reason in found
        ],
    )


def _chosen(file: ScoredFile, scores: Scores) -> Spread:
    return Spread.of(scores, file.study[MEASURE], file.plan.scoring.baseline)


def series_name(file: ScoredFile, number: int) -> Cell:
    found = file.panel[number]
    label = shortened(found.label, 120) if found.label not in found.name else ""
    return Cell(shortened(found.name or "Unnamed series", 120), label)


def _unit(file: ScoredFile, spread: Spread) -> str:
    baseline = list(file.labels.values())[file.plan.scoring.baseline]
    return f"ratio to {baseline}" if spread.as_ratio else file.unit_of(spread)


def _figure(spread: Spread, value: float) -> str:
    places = 2 if spread.as_ratio else {"turns": 1, "periods": 1, "a year": 2}.get(spread.measure.unit)
    return amount(value) if places is None else fixed(value, places)


def _named(make: Callable[[ScoredFile, Scores], Table]) -> NamedTable[WholeFile]:
    return NamedTable(lambda whole: make(*scored(whole)), scoring_controls)


#: By name, for a caller that has the scores already.
SCORE_TABLES: dict[str, Callable[[ScoredFile, Scores], Table]] = {
    "scoreboard": scoreboard,
    "scores": series_scores,
    "score-deciles": score_deciles,
    "failures": failures,
}
RANK = 80
FILE_TABLES = {name: _named(make) for name, make in SCORE_TABLES.items()}
