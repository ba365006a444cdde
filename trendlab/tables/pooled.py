"""The papers' tables pooled over the series of a file, with what stands behind each figure."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from filters.analysis.revisions.revisions import AGE_MEASURES
from filters.analysis.scoring.measures import MEASURES
from filters.analysis.turns.direction import direction_notes
from filters.analysis.turns.lags import DECILE_LABELS, LAG_LABELS
from filters.errors import Note
from trendlab.batch.pool import CRITERIA, OLDEST_AGE
from trendlab.batch.pooled import CHANCE, LAG_COLUMNS, SIGNAL_COLUMNS, Pooled
from trendlab.batch.scores import Scores
from trendlab.panel.whole_file import WholeFile
from trendlab.reading.options import quoted
from trendlab.settings import per_series
from trendlab.settings.data import QUESTION
from trendlab.settings.kinds import Choice, Setting
from trendlab.tables.file_scores import SCORE_TABLES, series_name
from trendlab.tables.revisions import scorecard_table
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import NOTHING, amount, counted, fixed, listed, percent
from trendlab.views.many import scored, to_score
from trendlab.views.scored_file import ScoredFile

_BY_TURNS = (
    "≈ marks a gap to the baseline that could be chance. A gap counts as clear only if it holds both across "
    "the series and across the years, since series often turn together."
)
_BY_SERIES = (
    "≈ marks a gap to the baseline that could be chance, by a paired t-test across the series. Series that "
    "move together make a gap look surer than it is."
)
_SCALED = (
    "The series differ in their units, so sizes are shown in per cent of each series' mean absolute change "
    "from one period to the next: the columns that end in _scaled. The plain means give large series more "
    "weight."
)
_NONE_FINAL = "No turn is final yet"
_CRITERIA = {
    "speed": ("ONS lag under 4 months", "{} months"),
    "false_turns": ("No more than one false turn a year", "{} a year"),
    "noise": ("Noisy enough to need a trend", "I/C {}"),
}


def turns_setting(file: ScoredFile) -> Choice:
    """The turns on which filters are timed. As for one series, the default is the scoreboard's benchmark."""
    control = file.evaluation.benchmark_setting("turns-benchmark", own=True)
    return replace(control, options={key: control.options[key] for key in ("own", control.default)})


def pooled_of(file: ScoredFile, scores: Scores) -> Pooled:
    return Pooled(file.panel, scores, file.plan, file.study[turns_setting(file)] == "own")


def lags(file: ScoredFile, scores: Scores) -> Table:
    """The ONS's table, over all the turns of all the series."""
    pooled = pooled_of(file, scores)
    frame, finding = pooled.lags(), _NONE_FINAL
    soon = (frame["lag_1"] + frame["lag_2"]).to_numpy() / 100
    if order := _order(-soon, _rivals(pooled)):
        best, doubt = _lead(
            file, -soon, order, lambda *pair: pooled.turns_differ(pooled.turns["lag"] < 2, *pair)
        )
        share = f"{percent(soon[order[0]])} of {_turns(frame, order[0])}"
        finding = f"{best} showed {share} by the ONS's lag 2{doubt}"
    rows = _rows(file, frame, ["turns"], LAG_COLUMNS, lambda share: percent(share / 100))
    heads = (each if each == "Missed" else f"Lag {each}" for each in LAG_LABELS)
    remark = (
        f"The ONS counts from the {file.sample.unit} after the top or bottom until the turn is first shown "
        "at its final date."
    )
    return _of_turns(file, pooled, Table("Lags", finding, frame, [*_heads("Turns"), *heads], rows, [remark]))


def deciles(file: ScoredFile, scores: Scores) -> Table:
    """Quartier-la-Tente and Ladiray's table, over all the turns of all the series."""
    pooled, unit = pooled_of(file, scores), file.sample.unit
    frame = pooled.deciles()
    finding = "Half of the turns or more were missed" if frame["turns"].any() else _NONE_FINAL
    means = frame["mean"].where(frame["missed"] < frame["turns"] / 2).to_numpy()
    if order := _order(means, _rivals(pooled)):
        best, doubt = _lead(
            file, means, order, lambda *pair: pooled.turns_differ(pooled.turns["delay"], *pair)
        )
        after = f"{counted(means[order[0]], unit, 1)} on average, over {_turns(frame, order[0])}"
        finding = f"With {best}, turns stayed put after {after}{doubt}"
    rows = _rows(file, frame, ["turns"], [*(label.lower() for label in DECILE_LABELS), "mean"], fixed)
    remark = (
        f"Deciles of the {unit}s until a turn stays put, as in Quartier-la-Tente and Ladiray. A missed turn "
        "counts as a long delay. Only the mean is tested for chance."
    )
    headers = [*_heads("Turns"), *DECILE_LABELS, "Mean"]
    return _of_turns(file, pooled, Table("Delay deciles", finding, frame, headers, rows, [remark]))


def false_signals(file: ScoredFile, scores: Scores) -> Table:
    """Wildi's false signals, over all the periods judged. His logit model is run for one series only."""
    pooled, unit = pooled_of(file, scores), file.sample.unit
    frame, (judged, wrong) = pooled.false_signals(), pooled.wrong
    rates, finding = frame["wrong_direction"].to_numpy(), "No period is old enough to be judged"
    if order := _order(rates, pooled.rows):
        best, doubt = _lead(file, rates, order, lambda *pair: pooled.series_differ(wrong[0], judged, *pair))
        share = f"{fixed(rates[order[0]], 0)}% of {counted(frame['periods'].iloc[order[0]], unit)}"
        finding = f"{best} pointed the wrong way{' least often:' * (len(order) > 1)} in {share}{doubt}"
    measures = {each.key: each for each in MEASURES}
    heads = (Cell(measures[key].title, explanation=measures[key].help) for key in SIGNAL_COLUMNS)
    rows = _rows(file, frame, ["periods"], SIGNAL_COLUMNS, lambda rate: percent(rate / 100, 1))
    remark = f"On the scoreboard's dates. Benchmark: {file.evaluation.benchmark_name}."
    headers: Row = [*_heads(f"{unit.capitalize()}s"), *heads]
    notes = direction_notes((file.labels[slot], each) for slot, each in file.evaluation.methods.items())
    return _qualified(file, pooled, Table("False signals", finding, frame, headers, rows, [remark], notes))


def by_age(file: ScoredFile, scores: Scores) -> Table:
    """The OECD's measures at each age, averaged over the series."""
    pooled = pooled_of(file, scores)
    frame, names = pooled.by_age(), dict(zip(file.plan.specs, _names(file), strict=True))
    shown = {each.key: shown_column(frame, each.key) for each in AGE_MEASURES}
    rows: list[Row] = [
        [
            *(names[each["filter"]], int(each["age"]), f"{each['series']:,}", f"{each['count']:,}"),
            *(Cell(amount(each[name]), by_chance=each[CHANCE] == key) for key, name in shown.items()),
        ]
        for each in frame.reset_index().to_dict("records")
    ]
    moved = frame[shown["cumulated_absolute"]].groupby(level="filter").last().reindex(pooled.index)
    finding = "No filter revised its estimates" if len(frame) else "No revision is complete yet"
    if order := _order(moved.where(pooled.revised).to_numpy(), pooled.rows):
        labels, count = list(file.labels.values()), pooled.scored[:, order[0]].sum()
        most = f", and {labels[order[-1]]} most" * (len(order) > 1)
        least = "was revised least" if most else "is the only filter revised"
        most += ", of the filters that are revised" * (1 < len(order) < len(labels))
        finding = f"On average over {count:,} series, {labels[order[0]]} {least}{most}"
    heads = (Cell(each.title, explanation=each.help) for each in AGE_MEASURES)
    remarks = [
        "Age 3 is the change made by the third later observation. Each figure is the mean of the series' own."
        + f" Ages stop at {OLDEST_AGE}." * (len(scores.pool.ages) == OLDEST_AGE),
        *[_SCALED] * file.plan.scaled,
    ]
    headers: Row = ["Filter", "Age", "Series", "Revisions", *heads]
    return _qualified(file, pooled, Table("Revisions by age", finding, frame, headers, rows, remarks))


def shown_column(frame: pd.DataFrame, key: str) -> str:
    """The column of a measure of revisions that can be compared across series."""
    return f"{key}_scaled" if f"{key}_scaled" in frame else key


def scorecard(file: ScoredFile, scores: Scores) -> Table:
    """The OECD's points, given on each measure's mean over the series."""
    pooled = pooled_of(file, scores)
    frame, card = pooled.scorecard(), pooled.card
    table = scorecard_table(card, _names(file), pooled.index)
    keys = [card.measures[at].key for at in np.flatnonzero(card.points.any(axis=0)).tolist()]

    def marked(cell: Cell, unclear: bool) -> Cell:
        return replace(cell, by_chance=unclear and cell.text != NOTHING)

    rows: list[Row] = [
        [
            *(name, f"{count:,}", total),
            *(marked(Cell.of(cell), key in chance.split()) for key, cell in zip(keys, cells, strict=True)),
        ]
        for (name, total, *cells), count, chance in zip(
            table.rows, frame["series"], frame[CHANCE], strict=True
        )
    ]
    remarks = [
        "Under each score is the size of the measure, averaged over the ages and then over the series that "
        "have it.",
        *[_SCALED] * file.plan.scaled,
    ]
    headers: Row = [*_heads(), *table.headers[1:]]
    return _qualified(file, pooled, replace(table, frame=frame, headers=headers, rows=rows, remarks=remarks))


def criteria(file: ScoredFile, scores: Scores) -> Table:
    """On how many series each filter meets the ONS's measured criteria for publishing."""
    pooled = pooled_of(file, scores)
    frame = pooled.criteria()
    rows: list[Row] = [
        [
            *(name, f"{each['series']:,}"),
            *(
                Cell(f"{each[f'{key}_met']:,}", "median " + _CRITERIA[key][1].format(fixed(each[key], 2)))
                for key in CRITERIA
            ),
            Cell(f"{each['all_met']:,}", by_chance=bool(each[CHANCE])),
        ]
        for name, each in zip(_names(file), frame.to_dict("records"), strict=True)
    ]
    finding, most = "No filter meets all three measured criteria on any series", frame["all_met"].max()
    if most:
        best = [
            label for label, met in zip(file.labels.values(), frame["all_met"], strict=True) if met == most
        ]
        scope = f"{most:,} of {frame['series'].iloc[int(frame['all_met'].argmax())]:,} series"
        finding = f"{listed(best)} met all three measured criteria for publication on {scope}"
    remark = (
        "The number of series that meet each criterion. Each filter is judged against its own final line, "
        "and one that is never revised against the usual Henderson's."
    )
    headers = [*_heads(), *(_CRITERIA[key][0] for key in CRITERIA), "All three"]
    return _qualified(file, pooled, Table("Measured criteria", finding, frame, headers, rows, [remark]))


def series(file: ScoredFile, scores: Scores) -> Table:
    """Each series' span and noise, and the benchmark turns that it adds to the pooled tables."""
    pooled = pooled_of(file, scores)
    frame = pooled.series()
    figures = frame[["observations", "ic_ratio", "mcd", "turns"]].astype(np.float64).to_numpy().tolist()
    days = frame[["start", "end"]].to_numpy().astype("datetime64[D]")
    dates = [[NOTHING if np.isnat(day) else file.sample.calendar.label(day) for day in span] for span in days]
    rows: list[Row] = [
        [
            series_name(file, at),
            *span,
            *(fixed(count, 0), fixed(ratio, 2), fixed(mcd, 0)),
            fixed(turns, 0) if turns == turns else "Failed",
        ]
        for at, (span, (count, ratio, mcd, turns)) in enumerate(zip(dates, figures, strict=True))
    ]
    ratios, finding = frame["ic_ratio"].dropna(), "No series is long enough for its noise to be measured"
    if len(ratios):
        spread = f"runs from {fixed(ratios.min(), 2)} to {fixed(ratios.max(), 2)}"
        finding = f"Over {len(ratios):,} series the I/C ratio {spread}, with a median of "
        finding += fixed(ratios.median(), 2)
    remark = (
        "The I/C ratio is the irregular's mean movement over the trend's. MCD is the shortest span over "
        "which the trend moves more than the irregular, 6 at most. Turns are the benchmark's, on the dates "
        "scored."
    )
    headers = ["Series", "From", "To", "Observations", "I/C ratio", "MCD", "Turns"]
    return Table("The series", finding, frame, headers, rows, [remark], left_out(file, scores))


def left_out(file: ScoredFile, scores: Scores) -> list[Note]:
    """The series that are missing from some or all rows, by name, and settings that were not used."""
    notes, labels = [], list(file.labels.values())
    failed = ~np.isfinite(scores["rank"])

    def names(marks: Any) -> str:
        found = [file.panel[at].name for at in np.flatnonzero(marks).tolist()]
        return f"{len(found):,} series ({quoted(found, 6)})"

    if not scores.scored.all():
        notes.append(Note("scope", f"Left out, as they could not be scored: {names(~scores.scored)}."))
    for label, marks in zip(labels, (failed & scores.scored[:, None]).T, strict=True):
        text = f"{label} failed on {names(marks)}, so its figures rest on fewer series than the file has."
        notes += [Note("scope", text)] * bool(marks.any())
    if others := len(file.series) - len(file.panel):
        notes.append(Note("scope", f"Left out, as they are of another frequency: {others:,} series."))
    if per_series.owners(file.study.settings):
        text = "Every series is scored with the filters and shocks that all share, not with its own."
        notes.append(Note("shared-settings", text))
    return notes


def _names(file: ScoredFile) -> list[Cell]:
    return [Cell(label, slot=slot) for slot, label in file.labels.items()]


def _heads(*counts: str) -> list[str]:
    return ["Filter", "Series", *counts]


def _rows(
    file: ScoredFile,
    frame: pd.DataFrame,
    counts: list[str],
    keys: Sequence[str],
    text: Callable[[float], str],
) -> list[Row]:
    return [
        [
            name,
            *(f"{each[key]:,}" for key in ("series", *counts)),
            *(Cell(text(each[key]), by_chance=key in each[CHANCE].split()) for key in keys),
        ]
        for name, each in zip(_names(file), frame.to_dict("records"), strict=True)
    ]


def _turns(frame: pd.DataFrame, row: int) -> str:
    return f"{counted(frame['turns'].iloc[row], 'turn')} in {frame['series'].iloc[row]:,} series"


def _order(figures: Any, rows: Sequence[int]) -> list[int]:
    """Those of the rows that have a figure, lowest first."""
    return sorted((row for row in rows if np.isfinite(figures[row])), key=lambda row: figures[row])


def _lead(
    file: ScoredFile, figures: Any, order: list[int], differ: Callable[[int, int], bool]
) -> tuple[str, str]:
    """The best filters' names, and a clause if a sole leader's gap to the next could be chance."""
    labels = list(file.labels.values())
    best = [labels[row] for row in order if figures[row] == figures[order[0]]]
    if len(best) > 1 or len(order) == 1 or differ(order[0], order[1]):
        return listed(best), ""
    return best[0], f", but its lead over {labels[order[1]]} could be chance"


def _flattered(pooled: Pooled) -> list[int]:
    """A filter that is never revised finds its own turns at once, however late they are."""
    unrevised = pooled.scored.any(axis=0) & ~pooled.revised
    return list(np.flatnonzero(unrevised & pooled.own_turns).tolist())


def _rivals(pooled: Pooled) -> Sequence[int]:
    return [row for row in pooled.rows if row not in _flattered(pooled)] or pooled.rows


def _of_turns(file: ScoredFile, pooled: Pooled, table: Table) -> Table:
    basis = f"Every turn counts once, on the scoreboard's dates. Benchmark: {file.evaluation.benchmark_name}."
    basis = "Each filter is timed on its own turns, each of which counts once." if pooled.own_turns else basis
    flattered = listed([list(file.labels.values())[row] for row in _flattered(pooled)])
    text = (
        "A filter that never revises itself finds its own turns at the first chance, however late they are: "
        f"{flattered}. Choose a common benchmark to charge for that."
    )
    table = replace(table, remarks=[*table.remarks, basis], notes=[Note("scope", text)] * bool(flattered))
    return _qualified(file, pooled, table, _BY_TURNS)


def _qualified(file: ScoredFile, pooled: Pooled, table: Table, test: str = _BY_SERIES) -> Table:
    baseline = list(file.labels.values())[file.plan.scoring.baseline]
    key = [test.replace("the baseline", f"the baseline, {baseline},", 1)] * (len(file.labels) > 1)
    return replace(
        table, remarks=[*table.remarks, *key], notes=[*table.notes, *left_out(file, pooled.scores)]
    )


def offered(question: str) -> list[str]:
    """The pooled tables that there are for trends, or for cycles."""
    return [name for name in POOLED_TABLES if name != "criteria" or question == "trend"]


def _named(name: str) -> NamedTable[WholeFile]:
    def controls(whole: WholeFile) -> list[Setting[Any]]:
        file = to_score(whole)
        return [file.frequency_control, *[turns_setting(file)] * (name in ("lags", "deciles"))]

    return NamedTable(
        lambda whole: POOLED_TABLES[name](*scored(whole)),
        controls,
        lambda whole: name in offered(QUESTION.read(whole.settings.get(QUESTION.key))),
    )


POOLED_TABLES: dict[str, Callable[[ScoredFile, Scores], Table]] = {
    "lags": lags,
    "deciles": deciles,
    "false-signals": false_signals,
    "by-age": by_age,
    "scorecard": scorecard,
    "criteria": criteria,
    "series": series,
}
#: Every table of a file that rests on its scores, by name, for a caller that has them already.
FROM_SCORES = SCORE_TABLES | POOLED_TABLES
RANK = 82
FILE_TABLES = {name: _named(name) for name in POOLED_TABLES}
