"""Takes the newer release of a workspace's second series, where the file that updates the first has it."""

from __future__ import annotations

from dataclasses import replace

from filters.errors import Note, TrendlabError
from trendlab.data.stored import Origin, StoredSeries
from trendlab.reading import FoundSeries
from trendlab.reading.options import quoted
from trendlab.releases.matching import Known, Match, best_match, plain_name
from trendlab.settings.data import UPLOAD
from trendlab.settings.economics import AGAINST
from trendlab.sources.opening import DataSource
from trendlab.study.workspace import Workspace, upload_key


def with_newer_second(
    workspace: Workspace, opened: DataSource, first: FoundSeries | None = None
) -> tuple[Workspace, list[Note]]:
    """The workspace with its second series renewed, or as it is with a note that says why it was not.

    `first` is the series of the file that has updated the first, and so cannot be the second.
    """
    stored = workspace.second
    if stored is None or not workspace.settings.get(AGAINST.key, "").startswith(UPLOAD):
        return workspace, []
    old = stored.dataset()
    name = str(stored.origin.arguments.get("series", "")) if stored.origin else ""
    names = set(filter(None, map(plain_name, (stored.name, name))))
    known = Known(stored.name, names, old.units, old.series.calendar, old.seen, name or stored.name)
    pool = [each for each in opened.reading.series if each is not first]
    match = best_match(known, pool) if pool else None
    if match is None or not match.named:
        reason = "The file does not have it."
    elif doubts := [each.text for each in match.doubts if each.code != "extract"]:
        reason = " ".join(doubts)
    else:
        try:
            second = _renewed(stored, match, opened)
        except TrendlabError as error:
            reason = error.text
        else:
            settings = {**workspace.settings, AGAINST.key: upload_key(second)}
            return workspace.model_copy(update={"second": second, "settings": settings}), []
    text = (
        f"The second series, {quoted([stored.name])}, was not updated, and still ends in "
        f"{old.series.label(-1)}. {reason} Give it again to renew it."
    )
    return workspace, [Note("second-not-updated", text)]


def _renewed(old: StoredSeries, match: Match, opened: DataSource) -> StoredSeries:
    """A second series keeps its start, and only its latest figures."""
    found = replace(match.whole, releases=None)
    dataset = found.dataset(bool(old.filled or opened.keywords.get("fill")), old.dates[0])
    origin = Origin(file=opened.name[:1000], arguments={"series": found.name[:1000]}) if opened.name else None
    return StoredSeries.of(replace(dataset, units=dataset.units or old.units), origin or old.origin)
