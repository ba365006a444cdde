"""Answers Share's "Methods note": a form for the user's own words, and then the file."""

from __future__ import annotations

from typing import Any

from dash import html

from app.pages import current_view
from app.pages.many_survey import Survey, file_of, reading_of, whole_of
from app.runtime.analysis import ServerAnalysis
from app.ui.text import button, does, remark
from app.web.replies import download
from trendlab.export.methods import contents
from trendlab.export.methods.command import Target
from trendlab.export.methods.writing import check_words, rendered_note
from trendlab.settings.methods_note import LONGEST, NOTE_TITLE
from trendlab.settings.scopes import without_view
from trendlab.study.cache import Pending, content_key

#: The kinds of request for a file, with their buttons.
NOTES = {"note.html": "Page (.html)", "note.pptx": "Slides (.pptx)", "note.xlsx": "Workbook (.xlsx)"}
_NAME = "trendlab-methods-{}"


def note_form(study: ServerAnalysis) -> dict[str, Any]:
    """`assets/scripts/methods_note.js` reads it."""
    several = current_view(study.settings).key == "many"
    scope = "pooled over the series of Many series" if several else "on this series"
    boxes = [
        html.Label(
            [
                f"{each.label} (optional)",
                html.Textarea(
                    study[each],
                    name=each.key,
                    maxLength=most,
                    rows=1 if each is NOTE_TITLE else 5,
                    className="paste",
                ),
            ]
        )
        for each, most in LONGEST.items()
    ]
    buttons = [
        button(label, does("methods-note", kind), "" if at else "primary")
        for at, (kind, label) in enumerate(NOTES.items())
    ]
    about = f"One document that compares all the filters, {scope}. Its first page is for a lay reader."
    form = html.Div([remark(about), *boxes, html.Div(buttons, className="row")], id="note-form")
    return {"dialog": {"title": "Methods note", "children": form}}


def series_note(study: ServerAnalysis, kind: str) -> dict[str, Any]:
    check_words(study.settings)
    note = contents.of_series(study, Target(_NAME.format(kind)))
    return download(_NAME.format(kind), rendered_note(note, kind.removeprefix("note")))


def file_note(study: ServerAnalysis, kind: str) -> dict[str, Any]:
    """From the scores that the view has had worked out, or is working out."""
    check_words(study.settings)
    reading, file = reading_of(study), file_of(study)
    survey, whole = Survey(study, reading.series), whole_of(study, reading)
    if isinstance(scores := survey.scores(), Pending):
        return {"pending": True}
    frequency = study[survey.frequency_control]
    picked = {"frequency": frequency} if frequency != survey.frequency_control.default else {}
    target = Target(_NAME.format(kind), picked=picked, of_examples=file is None)

    def compute() -> bytes:
        note = contents.of_file(whole, survey, scores, target, reading.notes)
        return rendered_note(note, kind.removeprefix("note"))

    settings = sorted(without_view(study.settings).items())
    stored = study.cached(
        content_key(kind, file and file.model_dump_json(), frequency, settings), compute, "slow"
    )
    return {"pending": True} if isinstance(stored, Pending) else download(_NAME.format(kind), bytes(stored))
