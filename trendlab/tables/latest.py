"""The latest verdict of each series, and what the last update changed."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from filters.errors import Note, TrendlabError
from trendlab.panel.loop import about
from trendlab.panel.whole_file import WholeFile
from trendlab.releases.change import COLUMNS, Change, change_table, is_updated
from trendlab.study.analysis import Analysis
from trendlab.tables.table import NamedTable, Row, Table
from trendlab.text.likelihood import scale_in_words, stated
from trendlab.text.words import NOTHING, amount, sentence
from trendlab.views.change import told
from trendlab.views.latest import LatestRow, finding, latest_frame, latest_rows
from trendlab.views.position import Position

_LATEST = ("Series", "Finding", "Odds of rising", "News")
_CHANGES = ("Before", "From revised data", "From new data", "After")
_SPLIT = "Each release is on its own base. The two middle columns add up to the revision."


def _latest(finding: str, rows: Sequence[LatestRow], notes: Sequence[Note]) -> Table:
    shown: list[Row] = [
        [
            row.series,
            row.headline or f"Left out. {row.problem}",
            NOTHING if pd.isna(row.rising) else stated(row.rising),
            sentence(row.news) or NOTHING,
        ]
        for row in rows
    ]
    return Table("Latest position", finding, latest_frame(rows), _LATEST, shown, [scale_in_words()], notes)


def _latest_of_series(study: Analysis) -> Table:
    position = Position.of(study)
    return _latest(position.headline, [LatestRow.of(position)], position.notes)


def _latest_of_file(whole: WholeFile) -> Table:
    rows, notes = latest_rows(whole)
    return _latest(finding([row.alert for row in rows]), rows, notes)


def _figures(values: Sequence[float]) -> list[str]:
    return [amount(value, digits) for value, digits in zip(values, (5, 2, 2, 5), strict=True)]


def _changes_of_series(study: Analysis) -> Table:
    change = Change(study)
    frame, label = change.table(), study.series.calendar.label
    dates = frame.index.to_numpy().astype("datetime64[D]")
    rows = [
        [label(date), *_figures(values)]
        for date, values in zip(dates, frame.to_numpy().tolist(), strict=True)
    ]
    title, *sentences = told(change)
    return Table("What changed", title, frame, ["Date", *_CHANGES], rows[::-1], [*sentences, _SPLIT])


def _changes_of_file(whole: WholeFile) -> Table:
    """The frame has every date. The rows are one a series, at the newest date of both releases."""
    frames, notes, rows = {}, [], []
    for found, frame in whole.each(change_table):
        if isinstance(frame, TrendlabError):
            notes.append(about(found, frame).led_by("Left out.").note)
            continue
        frames[found.name] = frame
        both = frame.dropna(subset=["before", "after"])
        newest = (both if len(both) else frame).iloc[-1:]
        rows.append([found.name, str(newest.index[0].date()), *_figures(newest.to_numpy()[0].tolist())])
    if not frames:
        raise TrendlabError(f"No series could be compared. {notes[0].text}", "no-series")
    stacked = pd.concat(frames, names=["series"])[list(COLUMNS)]
    moved = sum(bool((each["after"] - each["before"]).abs().max() > 0) for each in frames.values())
    title = f"The new release revised the estimates of {moved:,} of {len(frames):,} series"
    return Table("What changed", title, stacked, ["Series", "Date", *_CHANGES], rows, [_SPLIT], notes)


RANK = 5
TABLES = {
    "latest": NamedTable(_latest_of_series),
    "changes": NamedTable(_changes_of_series, applies=is_updated),
}
FILE_TABLES = {
    "latest": NamedTable(_latest_of_file),
    "changes": NamedTable(_changes_of_file, applies=lambda whole: bool(whole.records)),
}
