"""Takes a newer release of one series into a workspace."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from filters.errors import Note, Remedy, TrendlabError
from trendlab.data.dataset import Dataset
from trendlab.data.examples import EXAMPLES
from trendlab.data.record import Record, Release
from trendlab.data.stored import Origin, StoredSeries
from trendlab.reading import AmbiguityError, FoundSeries, ReadOptions
from trendlab.reading.options import POINT, RANGES, quoted
from trendlab.reading.sources import reading_of
from trendlab.releases import of_combination
from trendlab.releases.matching import Known, Match, best_match, names_of, plain_name
from trendlab.releases.of_second import with_newer_second
from trendlab.settings.data import END, SIGNAL, START
from trendlab.settings.scopes import unusable, without_view
from trendlab.sources.opening import DataSource
from trendlab.study.combination_notes import once_each
from trendlab.study.prepared import dataset_of
from trendlab.study.workspace import Workspace

#: Opens the newer data, with these keywords for its reading unless the user has given their own.
Opener = Callable[[Mapping[str, Any]], DataSource]
#: The setting that puts "What changed" away. An update clears it.
SEEN = "changes-seen"
NOTHING_NEW = Note("same-release", "The file has the same figures as the workspace, so nothing changed.")


@dataclass(frozen=True, eq=False)
class Update:
    """What an update would give. The old workspace is never touched."""

    workspace: Workspace
    #: The newer data as it was read.
    opened: DataSource
    #: What a person must accept first.
    doubts: Sequence[Note] = ()
    notes: Sequence[Note] = ()
    #: For one series: how it was found.
    match: Match | None = None

    def checked(self, accept: bool) -> Update:
        if self.doubts and not accept:
            reasons = " ".join(each.text for each in self.doubts)
            raise TrendlabError(
                f"This may not be the next release, so nothing was updated. {reasons} Check the file, or "
                "accept it as it is.",
                "doubtful-update",
                Remedy("Update anyway", "accept", "true"),
            )
        return self

    @property
    def leaves_out(self) -> list[Note]:
        """The note, if any, that the release has periods beyond the span."""
        return [each for each in self.notes if each.code == "beyond-span"]

    @property
    def told(self) -> list[Note]:
        """For whoever has accepted it."""
        return [*(Note(each.code, f"Accepted: {each.text}") for each in self.doubts), *self.notes]


def least_doubtful(
    origin: Origin | None, old: Sequence[FoundSeries], opener: Opener, attempt: Callable[[DataSource], Update]
) -> Update:
    """Reads the data as the old file was read; and, if that fails or leaves a doubt, afresh.

    One row does not show its frequency, nor bare numbers their start, so those of the `old` series are lent.
    """
    arguments = origin.arguments if origin else {}
    corrections = {name: value for name, value in arguments.items() if name in ReadOptions.model_fields}
    ways = [corrections, {}] if corrections else [{}]
    plain = len(ways)
    if len({each.frequency for each in old}) == 1:
        dated = {name: value for name, value in corrections.items() if name != "start"}
        dated["frequency"] = old[0].frequency
        ways += [
            each for each in (dated, dated | {"start": min(each.start for each in old)}) if each not in ways
        ]
    updates: list[Update] = []
    refusals: list[TrendlabError] = []
    for keywords in ways:
        if "start" in keywords and keywords is not corrections and not any(map(_asks_start, refusals)):
            continue
        try:
            update = attempt(opener(keywords))
            updates.append(replace(update, doubts=[*moved_cells(origin, update.opened), *update.doubts]))
        except TrendlabError as error:
            refusals.append(error)
        # What was pointed at is never traded for a guess.
        if updates and (pointed_ranges(origin) or not updates[-1].doubts):
            break
    if not updates:
        # A refusal of what was read says more than the failure to read it in another way.
        read = [each for each in refusals[::-1] if each.code != "unreadable-file" and not _asks_start(each)]
        if ranges := pointed_ranges(origin):
            raise refusals[0].led_by(f"The last file was read at {ranges}, and those cells may have moved.")
        raise next((each for each in read if each.remedy.setting != "frequency"), refusals[plain - 1])
    return min(updates, key=lambda each: len(each.doubts))


def pointed_ranges(origin: Origin | None) -> str:
    """In words, the cells that were pointed at in the old file; nothing if none were."""
    arguments = origin.arguments if origin else {}
    return ", ".join(f"{name} {arguments[name]}" for name in RANGES if name in arguments)


def moved_cells(origin: Origin | None, opened: DataSource) -> list[Note]:
    """A doubt if the cells that were pointed at in the old file are not where they were in the new."""
    if origin is None or not (ranges := pointed_ranges(origin)) or not opened.reading.accounts:
        return []
    given = {name: opened.keywords.get(name) for name in RANGES}
    if not any(given.values()):
        reason = f"the last file was read at {ranges}, and this one was not"
    elif given != {name: origin.arguments.get(name) for name in RANGES}:
        # The user has pointed again.
        return []
    else:
        new, old = opened.reading.series[0].landmarks, origin.landmarks
        cell = next((cell for cell in old if new.get(cell, old[cell]) != old[cell]), None)
        if cell is None:
            return []
        reason = f"{cell} held {old[cell]}, and now holds {new[cell]}"
    return [Note("cells-moved", f"The cells may have moved: {reason}. Point at them again.", POINT)]


def _asks_start(error: TrendlabError) -> bool:
    return isinstance(error, AmbiguityError) and error.option == "start"


def carried(settings: Mapping[str, str]) -> tuple[dict[str, str], list[Note]]:
    """The settings that an update keeps: all but the view's, so that it shows the latest date."""
    text = f"The view was as of {settings.get('asof')}, and now shows the latest date."
    unknown = [each for each in unusable(settings) if each.code == "unknown-setting"]
    return without_view(settings), [*unknown, *[Note("latest-date", text)] * bool(settings.get("asof"))]


def finished(update: Update, notes: Sequence[Note]) -> Update:
    """With the second series renewed too, and with more notes."""
    old = update.workspace.second
    new, behind = with_newer_second(
        update.workspace, update.opened, update.match.new if update.match else None
    )
    renewed = old and new.second and (old.dates, old.values) != (new.second.dates, new.second.values)
    kept = [each for each in update.notes if not (renewed and each == NOTHING_NEW)]
    return replace(update, workspace=new, notes=[*kept, *behind, *notes])


def updated_series(workspace: Workspace, opener: Opener) -> Update:
    if workspace.settings.get("series") == SIGNAL:
        raise TrendlabError(
            "A generated signal has no releases. Start a new study from the file.", "bad-workspace"
        )
    if workspace.data and workspace.data.combination:
        return _updated_components(workspace, of_combination.read_once(opener))
    origin, old = workspace.data.origin if workspace.data else None, dataset_of(workspace)
    settings, notes = carried(workspace.settings)
    kept = workspace.model_copy(update={"settings": settings})
    update = least_doubtful(
        origin, reading_of(old).series, opener, lambda opened: _updated(kept, old, origin, opened)
    )
    return finished(update, notes)


def _updated_components(workspace: Workspace, opener: Opener) -> Update:
    settings, notes = carried(workspace.settings)
    kept, updates = workspace.model_copy(update={"settings": settings}), {}
    for name, alone in of_combination.components_of(kept):
        try:
            updates[name] = updated_series(alone, opener)
        except TrendlabError as error:
            raise of_combination.missing(name, error) from None
    told = {name: [note for note in each.notes if note != NOTHING_NEW] for name, each in updates.items()}
    same = all(NOTHING_NEW in each.notes for each in updates.values())
    update = replace(
        next(iter(updates.values())),
        workspace=of_combination.with_components(kept, [each.workspace for each in updates.values()]),
        doubts=list(once_each((name, each.doubts) for name, each in updates.items())),
        notes=[*[NOTHING_NEW] * same, *once_each(told.items())],
    )
    return finished(update, notes)


def known_as(workspace: Workspace, old: Dataset) -> Known:
    origin, example = workspace.data and workspace.data.origin, workspace.settings.get("series", "")
    name = example if example in EXAMPLES else str(origin.arguments.get("series", "")) if origin else ""
    names = set(filter(None, map(plain_name, (old.series.name, name))))
    return Known(old.series.name, names, old.units, old.series.calendar, old.seen, name or old.series.name)


def _offered(known: Known, opened: DataSource) -> list[FoundSeries]:
    """Bare numbers are named after their file, which says nothing of what they are."""
    first, *others = panel = opened.panel
    bare = opened.reading.guessed.layout == "undated" and first.name == opened.name.split(".")[0]
    return [replace(first, name=known.name, label=known.title)] if bare and not others else panel


def _updated(workspace: Workspace, old: Dataset, origin: Origin | None, opened: DataSource) -> Update:
    known = known_as(workspace, old)
    match = best_match(known, _offered(known, opened))
    if match is None:
        names = [each.name for each in opened.panel]
        raise AmbiguityError(
            f"None of the file's {len(names):,} series is {quoted([known.title])}, by name or by its "
            f"figures. It has {quoted(names, 8)}. Check the file, or choose one.",
            "series",
            names,
        )
    before, fill = origin.arguments if origin else {}, bool(old.filled or opened.keywords.get("fill"))
    fill = fill or bool(before.get("fill"))
    found, record = continued(match)
    start, end = (workspace.settings.get(each.key) or None for each in (START, END))
    # What was left out when the old file was read stays out. A fault outside the span is no bar.
    kept_from = str(opened.keywords.get("start") or before.get("start", "")) or None
    try:
        dataset, span = found.dataset(fill, kept_from), {"start": kept_from}
    except TrendlabError:
        span = {"start": start or kept_from, "end": end or str(before.get("end", "")) or None}
        dataset = replace(found, releases=None).dataset(fill, span["start"], span["end"])
    series = dataset.series
    if len(series.dates) != len(found.dates) or series.filled:
        record = _ending_with(record, Release.of(series.dates, series.values, series.filled))
    dataset = replace(
        dataset,
        series=replace(series, name=known.title if known.names and not names_of(found) else series.name),
        units=dataset.units or old.units,
        source=credited(old.source, dataset.source, origin, opened),
        notes=opened.reading.notes,
    ).with_record(record)
    keywords = {**opened.keywords, **span, "fill": fill}
    stored = StoredSeries.of(dataset, replace(opened, keywords=keywords).origin(found) or origin)
    new = workspace.holding(stored).with_sources([origin.file] if origin else [])
    same = record.previous == len(record.releases) - 1 and found.dates[-1] <= series.dates[-1]
    notes = [NOTHING_NEW] if same else list(_notes(match, dataset, start, end))
    return Update(new, opened, match.doubts, notes, match)


def credited(old: str, new: str, origin: Origin | None, opened: DataSource) -> str:
    """A file's name stands in for a source that it does not state, and never displaces one that was."""
    stated = old and not (origin and old == origin.file)
    return old if not new or (stated and new == opened.name) else new


def continued(match: Match) -> tuple[FoundSeries, Record]:
    """The series as it now stands, and its record with that as the last release."""
    old, found, release = match.old.record, match.new, match.release
    if not match.same_periods:
        return found, Record((release,))
    if match.extract:
        found = match.whole
        release = Release.of(found.dates, found.values, found.filled)
    previous, end = len(old.releases) - 1, release.dates[-1]
    if release.same_as(match.old.latest):
        return found, replace(old, previous=previous)
    record = old.rescaled(match.scale if match.alike or match.follows_on else None)
    if match.older:
        # What came out later was not known at the time of this one.
        known = (each if _ends_before(each, end) else replace(each, scale=None) for each in record.releases)
        record = replace(record, releases=tuple(known))
    first: list[Release] = []
    between: list[Release] = []
    if found.releases is not None:
        published = [each for each in Record.of_table(found.releases).releases[:-1] if each.dates.size]
        old_end = match.old.latest.dates[-1]
        between = [each for each in published if each.dates[-1] > old_end]
        first_end = next(each.dates[-1] for each in old.releases if each.dates.size)
        first = [each for each in published if _ends_before(each, first_end)] if record.replayed else []
        record, previous = replace(record, releases=(*first, *record.releases)), previous + len(first)
    for each in (*between, release):
        record = record.followed_by(each)
    own = record.own or len(record.replayed) == 1
    return found, replace(record, previous=previous, backdated=len(first), own=own)


def _ends_before(release: Release, date: np.datetime64) -> bool:
    return not release.dates.size or bool(release.dates[-1] < date)


def _ending_with(record: Record, release: Release) -> Record:
    """With the last release as it was cut. If that is no different from the one before, it is dropped."""
    *earlier, last = record.releases
    if earlier and record.previous == len(earlier) - 1 and release.same_as(earlier[-1]):
        return replace(record, releases=(*earlier[:-1], replace(earlier[-1], scale=1.0)))
    return replace(record, releases=(*earlier, replace(release, name=last.name)))


def _notes(match: Match, dataset: Dataset, start: str | None, end: str | None) -> Iterator[Note]:
    series, old = dataset.series, match.old.latest
    if match.only_next_period:
        yield Note(
            "extract",
            f"The file has only {series.calendar.label(match.new.dates[0])}, so the rest is carried over.",
        )
    if match.same_periods and series.dates[0] != old.dates[0] and not start:
        yield Note(
            "other-start",
            f"The series now starts in {series.label(0)}, not {series.calendar.label(old.dates[0])}, as the "
            "file does.",
        )
    if (stop := series.stop(end) if end else len(series)) and series.dates[stop - 1] < match.new.dates[-1]:
        cut = series.dates[-1] < match.new.dates[-1]
        way = "Fill its gaps and update again" if cut else "Clear the span's end"
        yield Note(
            "beyond-span",
            f"The span ends in {series.label(stop - 1)}, so the file's new figures up to "
            f"{series.calendar.label(match.new.dates[-1])} are left out of the estimates. "
            f"{way} to take them in.",
        )
