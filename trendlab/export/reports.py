"""Files to hand over, by the ending of their name: for one series, or a pack for a whole file."""

from __future__ import annotations

import os
from pathlib import Path

from filters.errors import Note, TrendlabError
from trendlab.export.files import check_writable, write_file
from trendlab.export.pack import Pack, Told
from trendlab.export.report import html_pack, report
from trendlab.export.workbook import workbook
from trendlab.panel.whole_file import WholeFile
from trendlab.sources.inputs import Inputs
from trendlab.study.analysis import Analysis

Place = str | os.PathLike[str]


def kind_of(path: Place, several: bool, template: Place | None) -> str:
    """The file's ending, or a refusal. Asked first, so that slow work is not wasted."""
    kind, name = Path(path).suffix.lower(), Path(path).name
    if kind not in (".pptx", ".html", ".xlsx"):
        problem = f"'{name}' does not end in .pptx, .html or .xlsx. Choose one of those endings."
    elif several and kind == ".xlsx":
        problem = "A workbook holds one series. Choose one, or write the pack as .pptx or .html."
    elif template is not None and kind != ".pptx":
        problem = f"A template is for slides, and '{name}' is not a .pptx file. Leave the template out."
    else:
        check_writable(path, Inputs.of(template))
        return kind
    raise TrendlabError(problem, "bad-option")


def write_report(subject: Analysis | WholeFile, path: Place, template: Place | None = None) -> list[Note]:
    """The notes name the series that a pack left out."""
    kind = kind_of(path, isinstance(subject, WholeFile), template)
    if isinstance(subject, WholeFile):
        content, notes = pack(subject, kind, template)
    else:
        content, notes = rendered(subject, kind, template), []
    write_file(path, content)
    return notes


def rendered(study: Analysis, kind: str, template: Place | None = None) -> bytes:
    if kind != ".pptx":
        return report(study) if kind == ".html" else workbook(study)
    from trendlab.export.slides import slide

    return slide(Told.of(study), template)


def pack(whole: WholeFile, kind: str, template: Place | None = None) -> tuple[bytes, list[Note]]:
    found = Pack(whole)
    if kind == ".html":
        return html_pack(found), found.notes
    from trendlab.export.slides import slide_pack

    return slide_pack(found, template), found.notes
