"""Takes a newer release into a total or a composite, one component at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from filters.errors import TrendlabError
from trendlab.data.stored import Origin, StoredSeries
from trendlab.reading.options import quoted
from trendlab.settings import per_series as own
from trendlab.study.workspace import Workspace

T = TypeVar("T")


def components_of(workspace: Workspace) -> Iterator[tuple[str, Workspace]]:
    """Each component's name, and a workspace that holds it alone."""
    data = workspace.data
    assert data is not None
    assert data.combination is not None
    for part in data.combination.parts:
        origin = data.origin and Origin(
            file=data.origin.file, arguments={**data.origin.arguments, "series": part.name}
        )
        alone = Workspace(settings=own.overlaid(workspace.settings, part.settings))
        yield part.name, alone.holding(part.series.model_copy(update={"origin": origin}))


def with_components(workspace: Workspace, newer: Sequence[Workspace]) -> Workspace:
    """The same combination, of the series that the `newer` workspaces hold."""
    data = workspace.data
    assert data is not None
    assert data.combination is not None
    series = [each.data for each in newer if each.data]
    parts = [
        part.model_copy(update={"series": each.model_copy(update={"origin": None, "left_out": []})})
        for part, each in zip(data.combination.parts, series, strict=True)
    ]
    combination = data.combination.model_copy(update={"parts": parts})
    dataset = data.model_copy(update={"combination": combination}).dataset()
    return workspace.holding(StoredSeries.of(dataset, series[0].origin)).with_sources(newer[0].sources)


def read_once(opener: Callable[[Mapping[str, Any]], T]) -> Callable[[Mapping[str, Any]], T]:
    """The components share one reading of the newer file."""
    kept: dict[str, T] = {}

    def opened(keywords: Mapping[str, Any]) -> T:
        if (key := repr(sorted(keywords.items()))) not in kept:
            kept[key] = opener(keywords)
        return kept[key]

    return opened


def missing(name: str, error: TrendlabError) -> TrendlabError:
    """A combination is updated whole or not at all."""
    if error.remedy.setting != "series":
        return error
    return TrendlabError(
        f"The newer data has no series like {quoted([name])}, which the combination needs. Give a file with "
        "every component.",
        "other-file",
    )
