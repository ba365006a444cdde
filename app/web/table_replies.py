"""Answers a table's CSV button, with the numbers that `Study.table` and `trendlab table` give."""

from __future__ import annotations

from typing import Any

from app.pages import current_view
from app.pages.many_survey import Survey, reading_of, whole_of
from app.runtime.analysis import ServerAnalysis
from app.web.replies import download
from trendlab.batch.tables import csv_bytes
from trendlab.study.analysis import Analysis
from trendlab.study.as_of import as_of
from trendlab.study.cache import Pending
from trendlab.tables import table_named
from trendlab.tables.pooled import FROM_SCORES
from trendlab.tables.table import Table
from trendlab.text.csv_rows import csv_rows

#: Before a table's name, as the kind of a request.
TABLE = "table:"


def on_screen(study: ServerAnalysis) -> Analysis:
    """The study as the open view shows it: cut at the "As of" date, if the view follows that."""
    return as_of(study) if current_view(study.settings).follows_as_of else study


def series_table(study: ServerAnalysis, kind: str) -> dict[str, Any]:
    name = kind.removeprefix(TABLE)
    return _csv(name, table_named(on_screen(study), name))


def file_table(study: ServerAnalysis, kind: str) -> dict[str, Any]:
    """The scores are those that the view has already had worked out."""
    if (name := kind.removeprefix(TABLE)) not in FROM_SCORES:
        return _csv(name, table_named(whole_of(study), name))
    survey = Survey(study, reading_of(study).series)
    scores = survey.scores()
    return {"pending": True} if isinstance(scores, Pending) else _csv(name, FROM_SCORES[name](survey, scores))


def _csv(name: str, table: Table) -> dict[str, Any]:
    return download(f"trendlab-{name}.csv", b"\xef\xbb\xbf" + csv_bytes(csv_rows(table.frame)))
