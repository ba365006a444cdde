"""The table that an office publishes, for one series or for every series of a file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from filters.errors import Note, TrendlabError
from trendlab.panel.loop import about, each_series
from trendlab.panel.whole_file import WholeFile, first_method
from trendlab.releases.publication import PROVISIONAL, REVISED, Publication
from trendlab.settings.combining import DECIMALS, RANGE_LEVEL
from trendlab.settings.presentation import TITLE
from trendlab.study.analysis import Analysis
from trendlab.study.cache import memory_cache
from trendlab.study.combination_notes import once_each
from trendlab.tables.table import NamedTable, Row, Table
from trendlab.text.words import NOTHING, counted, fixed

FLAGS = (
    f"{PROVISIONAL}: provisional, as later figures will still move the estimate. {REVISED}: a settled "
    "estimate that differs from the last release at the decimals shown."
)
_HEADERS = ("Figure", "Estimate", "Change", "Likely range", "Status")


@dataclass(frozen=True, eq=False)
class Issue:
    """One release's publication of each series, by its first filter."""

    title: str
    series: Sequence[Publication]
    #: One for each series that could not be used.
    left_out: Sequence[Note] = ()

    @classmethod
    def of(
        cls, subject: Analysis | WholeFile, decimals: int | None = None, level: float | None = None
    ) -> Issue:
        """`decimals` and `level` overrule the settings."""
        given = ((DECIMALS, decimals), (RANGE_LEVEL, level))
        if changes := {each.key: each.written(value) for each, value in given if value is not None}:
            subject = (
                subject.changed(changes)
                if isinstance(subject, Analysis)
                else replace(subject, settings={**subject.settings, **changes})
            )
        if isinstance(subject, Analysis):
            return cls(subject.prepared.title, [_publication(subject, subject.dataset.series.name)])
        whole, made, refusals = subject, [], []
        for found, result in each_series(
            whole.series, lambda found: _publication(whole.study(found), found.name)
        ):
            if isinstance(result, TrendlabError):
                refusals.append(about(found, result))
            else:
                # A file has too many series to keep each one's replay.
                result.study.cached = memory_cache()
                made.append(result)
        if not made:
            raise refusals[0].led_by("No series could be used.")
        return cls(subject.title, made, [each.led_by("Left out.").note for each in refusals])

    @property
    def frame(self) -> pd.DataFrame:
        return pd.concat([each.frame for each in self.series], ignore_index=True)

    @property
    def notes(self) -> list[Note]:
        """Beyond each study's own."""
        if len(self.series) == 1:
            return [*self.left_out, *self.series[0].notes]
        return [*self.left_out, *once_each((each.name, each.notes) for each in self.series)]


def _publication(study: Analysis, name: str) -> Publication:
    found = Publication(study, study[TITLE] or name, first_method(study), study[RANGE_LEVEL])
    found.frame  # noqa: B018 - a series that has no table is refused here
    return found


def _cells(found: Publication, row: Sequence[Any]) -> list[str]:
    _, _, value, estimate, change, lower, upper, status = row
    low, high = (fixed(each, found.decimals) for each in (lower, upper))
    figures = (fixed(each, found.decimals) for each in (value, estimate, change))
    return [*figures, NOTHING if low == NOTHING else f"{low} to {high}", status]


def publication_table(subject: Analysis | WholeFile) -> Table:
    """The frame has every date. The rows are one series' dates, newest first, or each series' newest."""
    issue = Issue.of(subject)
    frame, first = issue.frame, issue.series[0]
    rows: Sequence[Row]
    if isinstance(subject, Analysis):
        headers = ["Date", *_HEADERS]
        rows = [
            [subject.series.label(at), *_cells(first, row)]
            for at, row in enumerate(frame.to_numpy().tolist())
        ][::-1]
    else:
        headers = ["Series", "Date", *_HEADERS]
        rows = [
            [each.name, each.study.series.label(-1), *_cells(each, each.frame.iloc[-1].tolist())]
            for each in issue.series
        ]
    provisional, revised = (int((frame["status"] == flag).sum()) for flag in (PROVISIONAL, REVISED))
    finding = (
        f"{counted(provisional, 'provisional estimate')}, and {revised:,} revised since the last release"
    )
    return Table("Publication table", finding, frame, headers, rows, [FLAGS], issue.notes)


RANK = 90
TABLES = {"publication": NamedTable[Analysis](publication_table, lambda study: [DECIMALS, RANGE_LEVEL])}
FILE_TABLES = {"publication": NamedTable[WholeFile](publication_table, lambda whole: [DECIMALS, RANGE_LEVEL])}
