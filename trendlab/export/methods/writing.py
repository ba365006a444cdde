"""A study's methods note, in the format that its file's name asks for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from filters.errors import Note, TrendlabError
from trendlab.export.files import write_file
from trendlab.export.methods import contents
from trendlab.export.methods.command import Target
from trendlab.export.methods.document import Document
from trendlab.export.reports import Place, kind_of
from trendlab.panel.whole_file import WholeFile
from trendlab.settings.methods_note import LONGEST, NOTE_TITLE, PARAGRAPH
from trendlab.sources.opening import DataSource, workspace_at
from trendlab.study.analysis import Analysis
from trendlab.study.workspace import SLOTS
from trendlab.tables.pooled import left_out
from trendlab.views.many import scored


def write_methods(
    held: Analysis | WholeFile,
    opened: DataSource,
    path: Place,
    template: Place | None = None,
    title: str | None = None,
    paragraph: str | None = None,
) -> list[Note]:
    """`opened` is where the study came from. The notes name the series of a file that were left out."""
    ending, notes = kind_of(path, False, template), []
    if len(held.slots) > len(SLOTS):
        raise TrendlabError(f"A report takes at most {len(SLOTS)} filters. Leave some out.", "too-large")
    given = {NOTE_TITLE: title, PARAGRAPH: paragraph}
    words = {each.key: each.written(text) for each, text in given.items() if text is not None}
    check_words(words)
    if template is not None:
        from trendlab.export.slides.deck import Deck

        # A template that cannot be used is refused before the slow work.
        Deck(template)
    target = _target(held, opened, path, template)
    if isinstance(held, WholeFile):
        whole = replace(held, settings={**held.settings, **words})
        file, scores = scored(whole, workers=True)
        note, notes = (
            contents.of_file(whole, file, scores, target, opened.reading.notes),
            left_out(file, scores),
        )
    else:
        note = contents.of_series(held.changed(words), target)
    write_file(path, rendered_note(note, ending, template))
    return notes


def wants_methods(kind: object, title: str | None, paragraph: str | None) -> bool:
    """Whether a call to `Study.report` asks for the methods note; a refusal if it makes no sense."""
    if kind not in ("brief", "methods"):
        raise TrendlabError(f'kind must be "brief" or "methods", not {str(kind)[:40]!r}.', "bad-option")
    if kind == "brief" and (title is not None or paragraph is not None):
        raise TrendlabError(
            'title and paragraph are for a methods note: pass kind="methods". A Brief takes the title that '
            "the study was given.",
            "bad-option",
        )
    return kind == "methods"


def check_words(settings: Mapping[str, str]) -> None:
    for each, most in LONGEST.items():
        if (length := len(settings.get(each.key, ""))) > most:
            what = "title" if each is NOTE_TITLE else "paragraph"
            raise TrendlabError(
                f"The {what} has {length:,} characters. Shorten it to {most:,}.", "bad-option"
            )


def rendered_note(note: Document, ending: str, template: Place | None = None) -> bytes:
    if ending == ".pptx":
        from trendlab.export.methods.slides import slides

        return slides(note, template)
    if ending == ".xlsx":
        from trendlab.export.methods.workbook import workbook

        return workbook(note)
    from trendlab.export.methods.page import page

    return page(note)


def _target(held: Analysis | WholeFile, opened: DataSource, path: Place, template: Place | None) -> Target:
    target, saved = Target(Path(path).name, Path(template or "").name), opened.inputs.workspace
    if opened.name and isinstance(held, Analysis):
        return replace(target, origin=opened.origin(opened.pick()))
    if saved and _still_holds(saved, opened):
        picked = {
            key: str(opened.keywords[key]) for key in ("series", "frequency") if opened.keywords.get(key)
        }
        return replace(target, workspace=saved.name, picked=picked)
    return target


def _still_holds(path: Path, opened: DataSource) -> bool:
    """A study that has been updated since its workspace was opened is no longer what that file holds."""
    try:
        return opened.workspace == workspace_at(path).opened()
    except TrendlabError:
        return False
