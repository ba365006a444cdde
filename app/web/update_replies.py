"""Takes a newer release into the browser's workspace: of its one series, or of its whole file."""

from __future__ import annotations

import base64
import contextlib
from dataclasses import replace
from typing import Any

from app.runtime.cache import Store
from app.runtime.files import SentFile
from app.ui.text import button, does
from app.ui.update_question import question
from app.ui.upload_dialog import Preview
from filters.errors import TrendlabError
from trendlab.data.stored import StoredSeries
from trendlab.panel.whole_file import WholeFile, identity
from trendlab.releases.matching import Match, best_match
from trendlab.releases.of_file import updated_file
from trendlab.releases.of_series import NOTHING_NEW, Update, known_as, updated_series
from trendlab.settings.per_series import BESIDE, RELEASE
from trendlab.settings.scopes import unusable
from trendlab.study.cache import content_key
from trendlab.study.prepared import dataset_of
from trendlab.study.workspace import Workspace

_MOST_TOLD = 5


def opening(workspace: Workspace) -> dict[str, Any]:
    """A workspace, as the browser takes it."""
    workspace = workspace.opened()
    if workspace.file is None:
        return _for_browser(workspace)
    whole = WholeFile.restored(workspace)
    # The other views show one of the file's series, and not an example.
    for found in whole.series if "series" not in workspace.settings else ():
        with contextlib.suppress(TrendlabError):
            workspace = workspace.holding(StoredSeries.of(whole.dataset(found, whole=True)))
            workspace.settings[BESIDE] = identity(found)
            break
    content = Workspace(settings={}, file=workspace.file).to_file()
    release, name = content_key(content)[:10], whole.origin.file if whole.origin else ""
    file = {"name": name, "content": base64.b64encode(content).decode(), "release": release}
    return _for_browser(workspace) | {"settings": {**workspace.settings, RELEASE: release}, "file": file}


def _for_browser(workspace: Workspace) -> dict[str, Any]:
    return workspace.model_dump(include={"settings", "data", *["second"] * bool(workspace.second)})


def taken(update: Update) -> dict[str, Any]:
    told = " ".join(["Updated, with every setting kept. The Back button undoes it.", *map(str, update.notes)])
    return {"open": opening(update.workspace), "told": told}


def opened_from(content: bytes) -> dict[str, Any]:
    """A workspace file, with word of any setting in it that will be passed over."""
    workspace = Workspace.from_file(content)
    notes = [each.text for each in unusable(workspace.settings)][:_MOST_TOLD]
    return {"open": opening(workspace)} | ({"told": " ".join(notes)} if notes else {})


def read_as_before(file: SentFile, workspace: Workspace, store: Store) -> SentFile:
    """With the old file's corrections and its series chosen, if this file has that series."""
    match, keywords = None, {}
    try:
        update = updated_series(workspace, lambda remembered: file.read_as(remembered).opened(store))
        match, keywords = update.match, dict(update.opened.keywords)
        keywords = {name: value for name, value in keywords.items() if value is not None}
        keywords |= {"fill": True} if update.workspace.data and update.workspace.data.filled else {}
    except TrendlabError:
        with contextlib.suppress(TrendlabError):
            match = best_match(known_as(workspace, dataset_of(workspace)), file.reading(store).series)
    if match is None or not (_related(match) or (keywords and match.new.count == 1)):
        return file
    # Otherwise the frequency would hide the file's other series.
    if "start" not in keywords and match.new.count > 1:
        keywords.pop("frequency", None)
    keywords["vintages"] = keywords.pop("releases", "")
    chosen = {"series": f"{match.new.frequency} {match.new.name}".strip()}
    return file.read_as({name: value for name, value in keywords.items() if value != ""} | chosen)


def offered(preview: Preview, workspace: Workspace, store: Store) -> Update | None:
    """The update by the series in the preview. An example has it offered only by a file that is like it."""
    if preview.found is None:
        return None
    opened, options = preview.file.opened(store), preview.file.options
    given = {"fill": options.get("fill") == "true", "start": options.get("from") or options.get("start")}
    # A combination takes each of its components from the file, whichever series is in the preview.
    combined = workspace.data and workspace.data.combination
    given |= {"series": None if combined else preview.found.name, "frequency": preview.found.frequency}
    opened = replace(opened, keywords={**opened.keywords, **given})
    try:
        update = updated_series(workspace, lambda _: opened)
    except TrendlabError:
        return None
    return update if workspace.data or (update.match and _related(update.match)) else None


def _related(match: Match) -> bool:
    return match.named or match.alike


def file_update(workspace: Workspace, newer: SentFile, accept: bool, store: Store) -> dict[str, Any]:
    """The new workspace, or a question. The file that is held is never replaced unasked."""
    afresh = button("Use it instead, afresh", does("many-replace"))
    keep = button("Keep the workspace as it is", does("close-dialog"), "primary")
    point = button("Point at the cells", does("many-point"))
    try:
        update = updated_file(workspace, lambda remembered: newer.read_as(remembered).opened(store))
    except TrendlabError as error:
        buttons = [keep] if error.code in ("unreadable-file", "too-large") else [keep, afresh]
        buttons += [point] * (error.code != "too-large")
        return _asking(question("This file cannot update the workspace.", [error.text], *buttons))
    if update.doubts and not accept:
        anyway = button("Update anyway", does("many-accept"))
        reasons = [each.text for each in update.doubts]
        return _asking(
            question("Is this the next release of these series?", reasons, keep, anyway, afresh, point)
        )
    return (
        {"problem": NOTHING_NEW.text} if NOTHING_NEW in update.notes and not update.doubts else taken(update)
    )


def _asking(content: object) -> dict[str, Any]:
    return {"dialog": {"title": "Nothing has been changed yet", "children": content}}
