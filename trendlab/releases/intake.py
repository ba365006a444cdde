"""Updates a workspace of one series or of a whole file, from whatever a person holds."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any

from filters.errors import TrendlabError
from filters.spec import check_keywords
from trendlab.reading.options import RANGES
from trendlab.reading.sources import content_of
from trendlab.releases.of_file import updated_file
from trendlab.releases.of_series import Update, updated_series
from trendlab.sources.opening import READING, DataSource
from trendlab.study.workspace import Workspace


def updated(workspace: Workspace, data: Any, keywords: Mapping[str, Any]) -> Update:
    """`keywords` say how to read `data`. They overrule the way that the old file was read."""
    given = {name: value for name, value in keywords.items() if value is not None}
    check_keywords(given, [*READING, "start", "end"])
    if given.get("end"):
        raise TrendlabError(
            "An update takes the whole release, and keeps the workspace's own span. Give no end.",
            "bad-option",
        )
    # Standard input can be read only once.
    content = cache(content_of)
    workspace = workspace.opened()

    def opener(remembered: Mapping[str, Any]) -> DataSource:
        # Ranges belong together, so one that is given replaces them all.
        stale = RANGES if given.keys() & set(RANGES) else ()
        kept = {name: value for name, value in remembered.items() if name not in stale}
        return DataSource.of(data, kept | given, content)

    if workspace.file is None:
        return updated_series(workspace, opener)
    return updated_file(workspace, opener)
