"""The latest position of every series of a file, those that need attention first."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import pandas as pd

from filters.analysis.turns.turning import line_noise
from filters.errors import Note, TrendlabError
from trendlab.brief.verdict import ALERTS
from trendlab.figures.latest import Cell, latest_chart
from trendlab.figures.style import Chart
from trendlab.panel.whole_file import WholeFile
from trendlab.reading import FoundSeries
from trendlab.reading.options import quoted
from trendlab.study.analysis import Analysis
from trendlab.study.notes import notes_of
from trendlab.text.words import amount, listed, sentence
from trendlab.views.position import Position

#: In place of an alert: the series cannot be used.
FAILED = "failed"
PAGE_SIZE = 12
_COUNTED = {
    "shock": ("has an exceptional figure", "have an exceptional figure"),
    "turned": ("shows a new turn", "show a new turn"),
    "withdrawn": ("lost a turn", "lost a turn"),
    "seasons": ("needs adjusting for seasons", "need adjusting for seasons"),
    FAILED: ("could not be used", "could not be used"),
}


@dataclass(frozen=True)
class Glance:
    """Enough of one series to put it in its place."""

    alert: str
    #: Why it failed, if it did.
    reason: str = ""
    code: str = ""

    @classmethod
    def of(cls, whole: WholeFile, found: FoundSeries) -> Glance:
        try:
            return cls(Position.of(whole.study(found)).verdict.alert)
        except TrendlabError as error:
            return cls(FAILED, error.text, error.code)


def attention(alert: str) -> int:
    """The key that sorts tiles, tables and a pack's overview. Among equals, the file's order stands."""
    return (*ALERTS, "", FAILED).index(alert)


def by_attention(alerts: Sequence[str]) -> list[int]:
    """The places of the series that can be used, in the tiles' order."""
    usable = (at for at, alert in enumerate(alerts) if alert != FAILED)
    return sorted(usable, key=lambda at: attention(alerts[at]))


def finding(alerts: Sequence[str]) -> str:
    counts, total = Counter(alerts), len(alerts)
    parts = [f"{counts[key]:,} {words[counts[key] > 1]}" for key, words in _COUNTED.items() if counts[key]]
    if counts[FAILED] == total:
        return "No series could be used"
    if total == 1:
        return f"The one series {parts[0][2:] if parts else 'shows no new turn'}"
    if not counts["turned"]:
        parts.append("no other shows a new turn" if parts else "none shows a new turn")
        parts = parts[: -1 if sum(counts[key] for key in _COUNTED) == total else None]
    return f"Of {total:,} series, {listed(parts)}"


def revision(position: Position) -> str:
    """Such as "Feb 2020 revised down by 0.3", after an update."""
    if (change := position.change) is None or (at := change.newest) is None:
        return ""
    move, when = change.after[at] - change.before[at], position.study.series.label(at)
    if abs(move) <= line_noise(change.after):
        return f"{when} was not revised"
    return f"{when} revised {'up' if move > 0 else 'down'} by {amount(abs(move), 2)}"


@dataclass(frozen=True)
class LatestRow:
    """A row of `Study.latest`: the fields between the first and the last are its columns."""

    series: str
    date: pd.Timestamp | None = None
    value: float = math.nan
    estimate: float = math.nan
    direction: str = ""
    rising: float = math.nan
    news: str = ""
    problem: str = ""
    headline: str = ""
    turn: str = ""
    turn_date: pd.Timestamp | None = None
    alert: str = FAILED

    @classmethod
    def of(cls, position: Position) -> LatestRow:
        series, turn = position.study.series, position.verdict.reported
        return cls(
            series.name,
            pd.Timestamp(series.dates[-1]),
            float(series.values[-1]),
            float(position.vintages.latest[-1]),
            position.direction,
            position.odds,
            position.news,
            headline=position.headline,
            turn=turn.name if turn else "",
            turn_date=pd.Timestamp(series.dates[turn.at]) if turn else None,
            alert=position.verdict.alert,
        )


def latest_rows(whole: WholeFile) -> tuple[list[LatestRow], list[Note]]:
    """A row a series in the tiles' order, and their notes. One that cannot be used has only its problem."""
    concerned: dict[Note, list[str]] = defaultdict(list)

    def row(study: Analysis) -> LatestRow:
        position = Position.of(study)
        for note in dict.fromkeys((*notes_of(study), *position.notes)):
            concerned[note].append(study.series.name)
        return LatestRow.of(position)

    rows = [
        LatestRow(found.name, problem=result.text)
        if isinstance(result, TrendlabError)
        else replace(result, series=found.name)
        for found, result in whole.each(row)
    ]
    notes = [
        replace(note, text=f"{quoted(which)}: {note.text}") if len(rows) > 1 else note
        for note, which in concerned.items()
    ]
    return sorted(rows, key=lambda each: attention(each.alert)), notes


def latest_frame(rows: Sequence[LatestRow]) -> pd.DataFrame:
    table = pd.DataFrame(map(vars, rows), columns=[each.name for each in fields(LatestRow)[:-1]])
    return table.astype(dict.fromkeys(("date", "turn_date"), "datetime64[s]")).set_index("series")


def latest_table(whole: WholeFile) -> tuple[pd.DataFrame, list[Note]]:
    """`Study.latest`, and the notes of its series."""
    rows, notes = latest_rows(whole)
    return latest_frame(rows), notes


def latest_plot(whole: WholeFile, page: int = 1, columns: int = 3) -> Chart:
    alerts = [Glance.of(whole, found).alert for found in whole.series]
    order = by_attention(alerts)
    pages = -(-len(order) // PAGE_SIZE)
    if not isinstance(page, int) or not 1 <= page <= pages:
        text = (
            f"There is no page {page}. Give one from 1 to {pages}." if pages else "No series could be used."
        )
        raise TrendlabError(text, "bad-option")
    cells = []
    for at in order[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]:
        position = Position.of(whole.study(whole.series[at]))
        odds = position.odds_in_words
        words = "; ".join(filter(None, [position.direction + f" ({odds})" * bool(odds), position.news]))
        cells.append(Cell(position.study.prepared.title, sentence(words), position.vintages))
    remarks = (f"Page {page} of {pages}.",) * (pages > 1)
    return latest_chart(finding(alerts), cells, columns, remarks)
