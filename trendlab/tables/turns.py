"""The tables of Turning points: each turn's history, the latest turn, the papers' delays, false signals."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from filters.analysis.frames import history_frame
from filters.analysis.scoring.measures import MEASURES
from filters.analysis.turns.direction import direction_notes
from filters.analysis.turns.lags import DECILE_LABELS, LAG_LABELS, delay_deciles, lag_table
from filters.analysis.turns.turn_history import Survival
from filters.errors import Note
from trendlab.figures.turns import KINDS
from trendlab.reading.frames import own_dates
from trendlab.study.analysis import Analysis
from trendlab.study.cards import Run
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import NOTHING, counted, fixed, listed, percent, sentence
from trendlab.views.common import window
from trendlab.views.turns import Turns

_MOST_TRACKS = 60
_NONE_FINAL = "No turn is final yet"
_LOGIT = "Wildi's rival to the filters: it predicts only the direction."


def history_table(turns: Turns) -> Table:
    """The newest tracks of the years shown. The frame has every track of every filter."""
    study, series = turns.study, turns.study.series
    index, first = own_dates(series), len(series) - window(study)
    frames, entries = [], []
    for spec, (run, history) in zip(study.filter_index(study.runs), turns.histories, strict=True):
        frame, tracks = history_frame(history, index), history.tracks
        frames.append(frame.set_axis(pd.Index([spec] * len(frame), dtype=str, name="filter")))
        entries += [(int(tracks.dates[at]), run, history, at) for at in np.flatnonzero(tracks.dates >= first)]
    rows: list[Row] = []
    for date, run, history, at in sorted(entries, key=lambda entry: -entry[0])[:_MOST_TRACKS]:
        tracks, back = history.tracks, "shown again later" * (not history.matched().false[at])
        dated = f"dated {series.label(tracks.first_dates[at])}" * int(tracks.first_dates[at] != date)
        stands = tracks.withdrawn[at] < 0
        rows.append(
            [
                _name(run),
                f"{sentence(KINDS[int(tracks.kinds[at])])}, {series.label(date)}",
                Cell(series.label(tracks.first_seen[at]), dated),
                series.label(tracks.stable_since[at]) if stands else NOTHING,
                NOTHING if stands else Cell(series.label(tracks.withdrawn[at]), back),
            ]
        )
    whole = pd.concat(frames)
    finding = f"Of {counted(len(whole), 'turn')} shown, {whole['withdrawn'].count() or 'none'} went again"
    listing = f"Newest first: {len(rows):,} of {counted(len(whole), 'turn')}. The CSV file has them all."
    headers = ["Filter", "Turn", "First seen", "Stays put from", "Withdrawn"]
    finding = finding if len(whole) else "No filter has shown a turning point"
    return Table("Turn history", finding, whole, headers, rows, [listing] * (len(rows) < len(whole)))


def latest_table(turns: Turns) -> Table:
    """Each filter's newest turn, and how earlier turns of that age fared."""
    series, index = turns.study.series, own_dates(turns.study.series)
    found = [(run, history.survival()) for run, history in turns.histories]
    records = [
        (KINDS[each.kind], index[each.position], each.age, each.count, each.stood, each.exactly)
        if each
        else (None, pd.NaT, *[np.nan] * 4)
        for _, each in found
    ]
    columns = ["kind", "date", "age", "earlier_turns", "stood", "stood_at_same_date"]
    frame = pd.DataFrame(records, turns.study.filter_index(turns.study.runs), columns)

    def named(turn: Survival) -> str:
        return f"{KINDS[turn.kind]} in {series.label(turn.position)}"

    def cells(turn: Survival | None) -> list[str]:
        if turn is None:
            return ["None", *[NOTHING] * 3]
        record = (
            f"{count} of {turn.count} ({percent(count / turn.count)})" if turn.count else "No record"
            for count in (turn.stood, turn.exactly)
        )
        return [sentence(named(turn)), counted(turn.age, series.unit), *record]

    finding = "No filter shows a turning point"
    if shown := [(run, each) for run, each in found if each]:
        run, turn = min(shown, key=lambda entry: (not entry[0].vintages.settling, entry[1].age))
        stood = f"; of earlier turns shown at that age, {turn.stood} of {turn.count} stood" * bool(turn.count)
        finding = f"{run.label} shows a {named(turn)}{stood}"
    headers = ["Filter", "Latest turn", "Age", "Turns of that age which stood", "At the very same date"]
    return Table("Latest turns", finding, frame, headers, [[_name(run), *cells(each)] for run, each in found])


def lags_table(turns: Turns) -> Table:
    """The ONS's table: the percentage of turns first shown at their final date at each lag."""
    study, lags = turns.study, [(run, lag_table(delays)) for run, delays in turns.delays]
    columns = ["turns", "lag_1", "lag_2", "lag_3", "lag_4_or_more", "missed"]
    records = [(each.total, *each.percentages) for _, each in lags]
    frame = pd.DataFrame(records, study.filter_index(study.runs), columns)
    rows: list[Row] = [
        [_name(run), each.total, *(percent(share / 100) for share in each.percentages)] for run, each in lags
    ]
    finding = _NONE_FINAL
    soon = [
        (each.percentages[:2].sum(), run.label) for run, each in lags if each.total and run in turns.rivals
    ]
    if soon:
        most = max(soon)[0]
        best = listed([label for share, label in soon if share == most])
        finding = f"{best} showed {percent(most / 100)} of the turns by the ONS's lag 2"
    headers = [
        "The ONS's lags",
        "Turns",
        *(each if each == "Missed" else f"Lag {each}" for each in LAG_LABELS),
    ]
    remark = (
        f"The ONS counts from the {study.series.unit} after the top or bottom until the turn is first shown "
        "at its final date."
    )
    return Table("Lags", finding, frame, headers, rows, [remark, turns.basis], turns.cautions)


def deciles_table(turns: Turns) -> Table:
    """Quartier-la-Tente and Ladiray's table: deciles of the delay until a turn stays put."""
    study, unit = turns.study, turns.study.series.unit
    deciles = [(run, delay_deciles(delays)) for run, delays in turns.delays]
    columns = [*(label.lower() for label in DECILE_LABELS), "mean", "turns", "missed"]
    records = [(*each.values, each.mean, each.count, each.missed) for _, each in deciles]
    frame = pd.DataFrame(records, study.filter_index(study.runs), columns)
    rows: list[Row] = [[_name(run), *map(fixed, [*each.values, each.mean])] for run, each in deciles]
    judged = [(run, each) for run, each in deciles if each.count and run in turns.rivals]
    finding = "Half of the turns or more were missed" if judged else _NONE_FINAL
    # A median that falls on a missed turn would be the charge for it, and no delay at all.
    if medians := [(each.median, run.label) for run, each in judged if each.missed < each.count / 2]:
        least = min(medians)[0]
        best = listed([label for median, label in medians if median == least])
        finding = (
            f"With {best}, half of the turns stayed put within {counted(least, unit, int(least % 1 > 0))}"
        )
    headers = [f"Stays put ({unit}s)", *DECILE_LABELS, "Mean"]
    remark = "Deciles as in Quartier-la-Tente and Ladiray. A missed turn counts as a long delay."
    return Table("Delay deciles", finding, frame, headers, rows, [remark, turns.basis], turns.cautions)


def signals_table(turns: Turns) -> Table:
    """Wildi's false signals, in per cent of the periods judged, for each filter and his logit model."""
    study, found = turns.study, turns.signals
    measures = [each for each in MEASURES if each.key.startswith("wrong_")]
    names = [*map(_name, study.runs), Cell("Logit model", explanation=_LOGIT)]
    index = pd.Index([*study.filter_index(study.runs), "logit"][: len(found.wrong)], name="filter")
    records = [(*each.rates.values(), each.count) for each in found.wrong]
    frame = pd.DataFrame(records, index, [*(each.key for each in measures), "periods"])
    rows: list[Row] = [
        [name, *(percent(rate / 100, 1) for rate in each.rates.values())]
        for name, each in zip(names, found.wrong, strict=False)
    ]
    own = zip(study.runs, found.wrong, strict=False)
    finding = "No period is old enough for its direction to be judged"
    if rates := [(each.rates["total"], run.label) for run, each in own if each.count]:
        lowest, count = min(rates)[0], max(each.count for each in found.wrong)
        best = [label for rate, label in rates if rate == lowest]
        often = " least often:" if len(best) < len(rates) else " equally often:" * (len(rates) > 1)
        share = f"{fixed(lowest, 0)}% of {counted(count, study.series.unit)}"
        finding = f"{listed(best)} pointed the wrong way{often} in {share}"
    headers: Row = ["Filter", *(Cell(each.title, explanation=each.help) for each in measures)]
    notes = [Note("scope", f"Logit model: {found.without_logit}")] * bool(found.without_logit)
    notes += direction_notes((run.label, run.method) for run in study.runs)
    return Table("False signals", finding, frame, headers, rows, [f"Benchmark: {found.benchmark}."], notes)


def _name(run: Run) -> Cell:
    return Cell(run.label, slot=run.slot)


def _named(make: Callable[[Turns], Table], judged: bool = True) -> NamedTable[Analysis]:
    return NamedTable(
        lambda study: make(Turns(study)), lambda study: [Turns(study).benchmark_setting] * judged
    )


RANK = 42
TABLES = {
    "turn-history": _named(history_table, judged=False),
    "latest-turns": _named(latest_table, judged=False),
    "lags": _named(lags_table),
    "deciles": _named(deciles_table),
    "false-signals": _named(signals_table),
}
