"""Answers the Many series view's own requests: a series to open, a newer file, or a download."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Annotated, Any, Literal

from pydantic import StringConstraints

from app.pages.many_combine import ticked
from app.pages.many_leads import ranking_in
from app.pages.many_survey import EXAMPLE_NAMES, Survey, file_of, reading_of, whole_of
from app.runtime.analysis import ServerAnalysis
from app.runtime.files import SentFile
from app.runtime.jobs import Jobs
from app.web.note_replies import NOTES, file_note
from app.web.replies import answered, download
from app.web.request import Request
from app.web.table_replies import TABLE, file_table
from app.web.update_replies import file_update
from filters.errors import TrendlabError
from trendlab.batch import tables
from trendlab.data.stored import StoredSeries
from trendlab.export.reports import pack
from trendlab.panel import stacked
from trendlab.panel.combining import combined
from trendlab.panel.whole_file import WholeFile, identity
from trendlab.reading import FoundSeries
from trendlab.releases.change import COLUMNS, Change, change_table
from trendlab.settings import per_series as own
from trendlab.settings.combining import COMBINE
from trendlab.settings.data import QUESTION
from trendlab.settings.scopes import without_view
from trendlab.study.cache import Pending, content_key
from trendlab.study.switching import changed, opened
from trendlab.study.workspace import Workspace, upload_key
from trendlab.tables.publication import Issue
from trendlab.tables.publication_files import published
from trendlab.text.csv_rows import csv_rows

_SCORED = {
    "scores": (tables.SCORE_HEADER, tables.score_rows),
    "failures": (tables.FAILURE_HEADER, tables.failure_rows),
    "summary": (tables.SUMMARY_HEADER, tables.summary_rows),
}
_STACKED: dict[str, tuple[Sequence[str], Callable[..., Any]]] = {
    "estimates": (stacked.RUN_COLUMNS, stacked.run_table),
    "changes": (("series", "date", *COLUMNS), change_table),
}
_PACKS = ("pptx", "html")


class ManyRequest(Request):
    kind: (
        Literal[
            "open",
            "enter",
            "combine",
            "publication",
            "update",
            "workspace",
            "change",
            "estimates",
            "changes",
            "scores",
            "failures",
            "summary",
            "pptx",
            "html",
            "note.html",
            "note.pptx",
            "note.xlsx",
        ]
        | Annotated[str, StringConstraints(pattern=f"^{TABLE}")]
    )
    #: The series to open: by its place among those scored, or to `enter`, by its place in the file.
    number: int = 0
    #: For an update.
    newer: SentFile | None = None
    accept: bool = False


def many_reply(asked: Any, jobs: Jobs) -> dict[str, Any]:
    """With `needed` or `pending`, the browser asks again."""
    request = ManyRequest.model_validate(asked)
    return answered(lambda: _reply(request, request.study(jobs)), "A request of the Many series view")


def _reply(request: ManyRequest, study: ServerAnalysis) -> dict[str, Any]:
    kind, store = request.kind, study.jobs.store
    if kind == f"{TABLE}leads":
        if isinstance(ranking := ranking_in(study, whole_of(study)), Pending):
            return {"pending": True}
        header, *ranked = csv_rows(ranking.frame)
        return _csv("leads", header, ranked)
    if kind.startswith(TABLE):
        return file_table(study, kind)
    if kind in NOTES:
        return file_note(study, kind)
    if kind == "change":
        return _csv(
            "changes",
            ["date", *COLUMNS],
            (row[1:] for row in stacked.rows(iter([("", Change(study).table())]))),
        )
    if kind in _SCORED:
        survey = Survey(study, reading_of(study).series)
        if isinstance(scores := survey.scores(), Pending):
            return {"pending": True}
        header, rows = _SCORED[kind]
        return _csv(kind, header, rows(survey.panel, scores, survey.plan))
    whole = whole_of(study)
    if kind == "combine":
        return _combined(study, whole)
    if kind in (*_STACKED, *_PACKS, "publication"):
        return _for_all(study, whole, kind)
    if kind == "workspace":
        return download("trendlab-workspace.json", _saved(study, whole, own.RELEASE).to_file())
    if kind == "update" and request.newer:
        return file_update(_saved(study, whole), request.newer.stored(store), request.accept, store)
    pool = whole.series if kind == "enter" else Survey(study, whole.series).panel
    if not 0 <= request.number < len(pool):
        raise TrendlabError("That series is no longer in the table. Choose it again.", "bad-option")
    return _opened(study, whole, pool[request.number], kind == "enter")


def _opened(study: ServerAnalysis, whole: WholeFile, found: FoundSeries, entering: bool) -> dict[str, Any]:
    """From the scoreboard it opens with the filters that were scored; by `entering`, with its own."""
    view = "trend" if entering else "compare"
    if (file := file_of(study)) is None:
        return {
            "open": {"settings": opened(study.settings, EXAMPLE_NAMES[whole.series.index(found)], view, {})}
        }
    dataset = whole.dataset(found, whole=True)
    dates, cut = dataset.series.dates, len(dataset.series) < found.count
    span = {"start": str(dates[0]), "end": str(dates[-1])} if cut else {}
    stored = StoredSeries.of(dataset, file.origin(found, whole.fill, **span))
    place = {own.MEMBER if entering else own.OWNER: identity(found)}
    settings = opened(study.settings, upload_key(stored), view, place)
    return {"open": {"settings": settings, "data": stored.model_dump()}}


def _combined(study: ServerAnalysis, whole: WholeFile) -> dict[str, Any]:
    """The ticked series as one, which opens like an uploaded series with the file's shared preparation."""
    chosen, kind = ticked(study, whole), study[COMBINE]
    weights = {found.name: text or "1" for found, text in chosen.items()}
    dataset = combined(
        list(chosen), kind, weights, lambda found: whole.dataset(found, whole=True), whole.own_settings
    )
    file = file_of(study)
    stored = StoredSeries.of(dataset, file.origin(next(iter(chosen)), whole.fill) if file else None)
    settings = opened(study.settings, key := upload_key(stored), "trend", {own.OWNER: own.name_for(key)})
    settings = changed(
        settings, {QUESTION.key: "cycle" if kind == "composite" else "trend"}, file is not None
    )
    return {"open": {"settings": settings, "data": stored.model_dump()}}


def _saved(study: ServerAnalysis, whole: WholeFile, *without: str) -> Workspace:
    """With the settings as they are on screen, so that a series that is open stays open."""
    settings = {key: value for key, value in study.settings.items() if key not in without}
    return study.workspace.model_copy(update={"settings": settings, "file": whole.stored()})


def _for_all(study: ServerAnalysis, whole: WholeFile, kind: str) -> dict[str, Any]:
    """The series that fail are left out, and the view lists them."""

    def compute() -> bytes:
        if kind in _PACKS:
            return pack(whole, f".{kind}")[0]
        if kind == "publication":
            return published(Issue.of(whole), ".xlsx")
        header, table = _STACKED[kind]
        return _content(header, stacked.rows(stacked.tables(whole, table)))

    file = file_of(study)
    key = content_key(kind, file and file.model_dump_json(), sorted(without_view(whole.settings).items()))
    stored = study.cached(key, compute, "slow" if kind in _PACKS else "quick")
    ending = "xlsx" if kind == "publication" else "csv"
    name = f"trendlab-pack.{kind}" if kind in _PACKS else f"trendlab-{kind}.{ending}"
    return {"pending": True} if isinstance(stored, Pending) else download(name, bytes(stored))


def _content(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    return b"\xef\xbb\xbf" + tables.csv_bytes(chain([header], rows))


def _csv(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> dict[str, Any]:
    return download(f"trendlab-{name}.csv", _content(header, rows))
