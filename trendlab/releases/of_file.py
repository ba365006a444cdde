"""Takes a newer release of a whole file into a workspace, in one step."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from filters.errors import Note, TrendlabError
from trendlab.data.stored import StoredSeries
from trendlab.data.stored_record import StoredRecord
from trendlab.panel.whole_file import FILL, WholeFile, identity
from trendlab.reading import FoundSeries
from trendlab.reading.options import quoted
from trendlab.reading.result import GapError
from trendlab.releases.matching import Known, Match, best_match, names_of
from trendlab.releases.of_series import (
    NOTHING_NEW,
    Opener,
    Update,
    carried,
    continued,
    credited,
    finished,
    least_doubtful,
    updated_series,
)
from trendlab.settings import per_series as own
from trendlab.settings.data import END
from trendlab.sources.opening import DataSource
from trendlab.study.workspace import Workspace

_MOST_TOLD = 5
# Series without a namesake are compared by their figures, up to this many pairs.
_MOST_PAIRS = 20_000


def updated_file(workspace: Workspace, opener: Opener) -> Update:
    """The series in the side panel is updated too, if it is one of the file's, and stays open if it was."""
    settings, notes = carried(workspace.settings)
    # The settings stay where they are on screen, so that a series that is open stays open.
    whole = replace(WholeFile.restored(workspace), settings=settings)
    update = least_doubtful(whole.origin, whole.series, opener, lambda opened: _updated(whole, opened))
    new = update.workspace
    if workspace.data is not None:
        data, said = _side_series(workspace, update)
        notes += said
        if data:
            new = new.holding(data)
        elif own.MEMBER in settings or not settings.get(own.OWNER, own.ALONE).endswith(own.ALONE):
            # That series' own views would show the old release beside the others' new one.
            new = new.model_copy(update={"settings": own.left(new.settings) | {"view": "many"}})
    return finished(replace(update, workspace=new), notes)


def _side_series(workspace: Workspace, update: Update) -> tuple[StoredSeries | None, list[Note]]:
    """The newer release of the series in the side panel, if the file has it.

    One series cannot be held with a gap. A new one is filled, and said to be, so that it does not lag.
    """
    alone, opened = workspace.model_copy(update={"file": None, "second": None}), update.opened
    notes = []
    try:
        try:
            beside = updated_series(alone, lambda _: opened)
        except GapError:
            beside = updated_series(
                alone, lambda _: replace(opened, keywords={**opened.keywords, "fill": True})
            )
            if beside.match and not FILL.read(update.workspace.settings.get(FILL.key)):
                text = (
                    f"{quoted([beside.match.new.name])} now has a gap. Its own views bridge that with "
                    "a marked straight line; Many series waits until you fill the gaps."
                )
                notes.append(Note("gap-filled", text))
    except TrendlabError:
        return None, []
    same = beside.match and (not beside.doubts or (beside.match.named and update.doubts))
    return (beside.workspace.data, notes) if same else (None, [])


def _updated(whole: WholeFile, opened: DataSource) -> Update:
    for pool in (whole.series, opened.panel):
        counts = Counter(map(identity, pool))
        if twins := [each.name for each in pool if counts[identity(each)] > 1]:
            raise TrendlabError(
                f"Several series are called {quoted(twins)}, so their releases cannot be paired. Give "
                "each its own name.",
                "other-file",
            )
    matches, added = _matched(whole, opened.panel)
    if not any(matches):
        names = [[each.name for each in pool] for pool in (opened.panel, whole.series)]
        raise TrendlabError(
            f"The file has none of the workspace's series, by name or by their figures. It has "
            f"{quoted(names[0], 4)}, and the workspace has {quoted(names[1], 4)}. Check the file.",
            "other-file",
        )
    settings = dict(whole.settings)
    settings |= {FILL.key: "true"} if opened.keywords.get("fill") else {}
    series, records, changed = [], {}, bool(added)
    for old, match in zip(whole.series, matches, strict=True):
        if match:
            found, record = continued(match)
            source = credited(old.source, found.source, whole.origin, opened)
            found = replace(found, units=found.units or old.units, source=source)
        else:
            found, record = old, whole.seen(old)
            record = replace(record, previous=len(record.releases) - 1)
        if identity(found) != identity(old):
            settings = own.renamed(settings, identity(old), identity(found))
        changed = changed or record.previous != len(record.releases) - 1
        series.append(replace(found, releases=None))
        records[identity(found)] = StoredRecord.of(record, found.dates, found.values)
    origin = opened.origin() or whole.origin
    new = WholeFile([*series, *added], settings, records, origin, beside=whole.beside)
    absent = [old.name for old, match in zip(whole.series, matches, strict=True) if not match]
    doubts, notes = list(_doubts(list(filter(None, matches)))), [NOTHING_NEW] * (not changed)
    if absent:
        text = f"Not in the file, so left as they were: {quoted(absent, 5)}."
        (doubts if 2 * len(absent) > len(matches) else notes).append(Note("not-updated", text))
    if changed and (end := own.shared(own.left(settings)).get(END.key)):
        notes.append(
            Note("beyond-span", f"The span ends in {end}, so later figures are left out of the estimates.")
        )
    if added:
        notes.append(Note("new-series", f"New in the file, and added: {quoted([s.name for s in added], 5)}."))
    return Update(
        new.saved().with_sources([whole.origin.file] if whole.origin else []), opened, doubts, notes
    )


def _matched(whole: WholeFile, pool: Sequence[FoundSeries]) -> tuple[list[Match | None], list[FoundSeries]]:
    """A match or none for each old series, and the new series that are left over."""
    known = [
        Known(old.label or old.name, names_of(old), old.units, old.calendar, whole.seen(old), old.name)
        for old in whole.series
    ]
    free, namesakes = dict.fromkeys(pool), defaultdict(list)
    by_identity = {identity(found): found for found in pool}
    matches: list[Match | None] = [None] * len(known)

    def take(place: int, match: Match | None) -> None:
        if match and match.new in free:
            matches[place] = match
            del free[match.new]

    def unmatched() -> list[int]:
        return [place for place, match in enumerate(matches) if match is None]

    for place, old in enumerate(whole.series):
        if found := by_identity.get(identity(old)):
            take(place, Match(known[place], found))
    for found in free:
        for name in names_of(found):
            namesakes[name].append(found)
    for place in unmatched():
        if offered := [each for name in known[place].names for each in namesakes[name] if each in free]:
            take(place, best_match(known[place], offered))
    if len(unmatched()) * len(free) <= _MOST_PAIRS:
        pairs = [(place, Match(known[place], found)) for place in unmatched() for found in free]
        for place, match in sorted(pairs, key=lambda pair: pair[1].misfit):
            take(place, match if match.alike and matches[place] is None else None)
    # A workspace of some frequencies of a file stays so.
    frequencies = {old.frequency for old in whole.series}
    return matches, [found for found in free if found.frequency in frequencies]


def _doubts(matches: Sequence[Match]) -> Iterator[Note]:
    """Each kind once, in the words of the first series that has it."""
    kinds: dict[str, list[tuple[str, Note]]] = defaultdict(list)
    for match in matches:
        for doubt in match.doubts:
            kinds[doubt.code].append((match.old.name, doubt))
    for code, ((name, doubt), *others) in kinds.items():
        more = f" Likewise {quoted([each for each, _ in others], _MOST_TOLD)}." if others else ""
        yield Note(code, f"{quoted([name])}: {doubt.text}{more}")
