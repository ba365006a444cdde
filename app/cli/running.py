"""What the commands that work on one series share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from app.cli.output import tell_notes
from app.cli.source import Source
from filters.errors import TrendlabError

if TYPE_CHECKING:
    from trendlab.sources.opening import DataSource
    from trendlab.study.results import Results


def specs_for(opened: DataSource, given: Sequence[str] | str | None) -> list[str]:
    """Empty only where a workspace brings its own filters."""
    if not given and opened.workspace is None:
        raise TrendlabError("No filter was given. Name one with --filter, such as -f henderson.", "no-filter")
    return [given] if isinstance(given, str) else list(given or ())


@contextmanager
def results_of(
    source: Source, specs: Sequence[str] | str | None, keywords: Mapping[str, Any]
) -> Iterator[Results]:
    """The study's notes are told once its table is made. A refusal comes alone."""
    opened = source.opened(**keywords)
    results = opened.results(specs_for(opened, specs))
    yield results
    tell_notes(results.notes)
