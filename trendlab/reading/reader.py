"""Reads a whole file: each sheet in the direction that its dates run."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from filters.errors import TrendlabError
from filters.series import ADJECTIVES
from trendlab.reading.account import Account, fates_of, left_out_notes
from trendlab.reading.assembly import Unnamed, assemble
from trendlab.reading.axes import Axis, find_axes, without_early_years
from trendlab.reading.containers import Sheet, open_sheets
from trendlab.reading.gaps import with_suspect_gaps
from trendlab.reading.grid import Grid, clean
from trendlab.reading.intraday import check_not_intraday
from trendlab.reading.joining import joined, stated_years, stem, with_year
from trendlab.reading.languages import with_known_months
from trendlab.reading.layouts import Observations, observations
from trendlab.reading.limits import MOST_SERIES, LimitError, check_count
from trendlab.reading.names import (
    footnote_marks,
    lines_above,
    made_unique,
    sheet_titles,
    with_section,
    without_footnotes,
)
from trendlab.reading.options import POINT, AmbiguityError, Fate, Layout, Log, ReadOptions, quoted
from trendlab.reading.packed import unpacked
from trendlab.reading.period_grids import (
    respelled,
    unknown_parts,
    with_days_joined,
    with_named_parts_joined,
    with_weeks_joined,
    yearless_months,
)
from trendlab.reading.pointing import pointed
from trendlab.reading.ranges import DatePattern
from trendlab.reading.result import FoundSeries, Reading, no_such_frequency
from trendlab.reading.tables import find_tables
from trendlab.reading.undated import undated_table
from trendlab.text.words import counted

_GUESS_ALL = ReadOptions()


def read_file(content: bytes, filename: str, options: ReadOptions = _GUESS_ALL) -> Reading:
    """Every series in a file or in pasted cells. `filename` only names the source."""
    everything = open_sheets(content)
    names = tuple(sheet.name for sheet in everything if sheet.name)
    log = Log()
    strays = list(dict.fromkeys(cell for sheet in everything for cell in sheet.strays))
    far = f"Left out the workbook's stray cells far from any table: {', '.join(strays[:20])}."
    try:
        found, accounts = _read_sheets(chosen_sheets(everything, options, log), options, log)
    except TrendlabError as error:
        raise error.led_by(far) if strays and error.code == "unreadable-file" else error from None
    if strays:
        log.note("left-out", far)
    one_sheet = len({each.sheet for each in found}) == 1
    found = joined(found, log)
    series = _named(found, clean(re.split(r"[/\\]", filename)[-1])[:200])
    if options.frequency:
        if not any(each.frequency == options.frequency for each in series):
            raise no_such_frequency(options.frequency, series)
        series = tuple(each for each in series if each.frequency == options.frequency)
    if len({each.frequency for each in series}) == 1:
        log.guess("frequency", series[0].frequency)
    if one_sheet and found[0].sheet:
        log.guess("sheet", found[0].sheet)
    log.guess("vintages", any(each.releases is not None for each in series))
    guessed = options.model_copy(update=log.guesses | options.model_dump(exclude_none=True))
    return Reading(
        series, guessed, (*log.notes, *left_out_notes(accounts, len(names) > 1)), names, tuple(accounts)
    )


def chosen_sheets(sheets: list[Sheet], options: ReadOptions, log: Log) -> list[Sheet]:
    if options.sheet:
        exact = [sheet for sheet in sheets if sheet.name == options.sheet]
        chosen = exact or [sheet for sheet in sheets if sheet.name.casefold() == options.sheet.casefold()]
        if not chosen:
            names = [sheet.name for sheet in sheets if sheet.name]
            offer = (
                f"Choose from {quoted(names, 12)}." if names else "This file has no sheets to choose from."
            )
            raise AmbiguityError(f"There is no sheet {quoted([options.sheet])}. {offer}", "sheet", names)
        return chosen
    if hidden := [sheet.name for sheet in sheets if sheet.hidden]:
        log.note("left-out", f"Hidden sheets were left out: {quoted(hidden)}.")
    return [sheet for sheet in sheets if not sheet.hidden]


@dataclass(eq=False)
class _Read:
    """What became of one sheet."""

    sheet: Sheet
    grid: Grid | None = None
    loading: Log = field(default_factory=Log)
    log: Log = field(default_factory=Log)
    found: list[Unnamed] = field(default_factory=list)
    account: Account | None = None
    failure: TrendlabError | None = None

    def take(
        self,
        grid: Grid,
        lines: list[Observations],
        options: ReadOptions,
        log: Log,
        like: Sequence[Unnamed] = (),
    ) -> None:
        found = _assembled(lines, options, log, like)
        marks, fates = footnote_marks(grid), fates_of(grid, log.marks)
        above = lines_above(grid, fates == list(Fate).index(Fate.VALUE))
        self.found = [
            replace(each, sheet=self.sheet.name, naming=replace(each.naming, footnotes=marks), above=above)
            for each in with_suspect_gaps(found, grid, fates)
        ]
        self.log, self.failure, self.account = log, None, Account.of(self.sheet.name, grid, fates)
        log.marks.clear()
        if all(left.fate is not Fate.LONE for left in self.account.left_out):
            self.grid = None

    def attempt(self, options: ReadOptions, alone: bool) -> None:
        """Reads the sheet by what points at its cells, or else by its layout."""
        grid = self.grid = self.sheet.load(options, self.loading)
        if options.points or grid.stated:
            stated = options.model_copy(update={**grid.stated, **options.model_dump(exclude_none=True)})
            self.point(grid, options if options.points else stated)
        elif options.layout == "undated":
            return
        elif dated := _dated(grid, options, self.log):
            self.take(grid, dated, options, self.log)
        elif (apart := unpacked(grid)) and (dated := _dated(apart, options, self.log)):
            self.take(apart, dated, options, self.log)
        elif alone and options.frequency and not options.start:
            _take_one_period(self, grid, options)

    def point(self, grid: Grid, options: ReadOptions, like: Sequence[Unnamed] = ()) -> None:
        log = Log()
        lines = pointed(with_known_months(grid), options, log)
        self.take(grid, lines, options, log, like)
        marks = {} if grid.stated else log.landmarks
        self.found = [replace(each, series=replace(each.series, landmarks=marks)) for each in self.found]


def _read_sheets(sheets: list[Sheet], options: ReadOptions, log: Log) -> tuple[list[Unnamed], list[Account]]:
    """Sheets of contents and notes abound, so a sheet's failure counts only if all the others fail too."""
    reads = [_Read(sheet) for sheet in sheets]
    for at, read in enumerate(reads, 1):
        try:
            read.attempt(options, len(sheets) == 1)
        except TrendlabError as error:
            # A question about one sheet's odd rows need not keep the others from being read.
            asks = isinstance(error, AmbiguityError) and error.option not in ("skip_undated", "date_format")
            read.failure = error if read.grid is None else _with_pointing(error, options)
            if asks or isinstance(error, LimitError):
                raise read.failure from None
        check_count(sum(len(each.found) for each in reads[:at]), MOST_SERIES, "series")
    if options.points:
        _point_at_like_sheets(reads, options)
    elif options.layout != "undated":
        _with_like_sheets(reads, options)
    if not any(read.found for read in reads):
        _take_undated(reads, options)
    _tell(reads, log)
    return [each for read in reads for each in read.found], [read.account for read in reads if read.account]


def _with_pointing(error: TrendlabError, options: ReadOptions) -> TrendlabError:
    """A refusal of cells that could be loaded also offers the way that needs no guess."""
    offer = f"{error.text} Or point at the cells that hold the dates and the values."
    if options.points or isinstance(error, LimitError):
        return error
    if isinstance(error, AmbiguityError):
        about_layout = error.option in ("layout", "skip_undated", "start", "frequency")
        return AmbiguityError(offer, error.option, error.choices) if about_layout else error
    if error.code != "unreadable-file" or error.remedy == POINT:
        return error
    return TrendlabError(offer, error.code, error.remedy if error.remedy.setting else POINT)


def _take_undated(reads: list[_Read], options: ReadOptions) -> None:
    """Where no sheet has dates, the one with most numbers may be given some."""
    if failure := next((read.failure for read in reads if read.failure), None):
        raise failure
    loaded = [(read, read.grid) for read in reads if read.grid]
    if not loaded:
        raise TrendlabError("The file has nothing in it to read. Choose another file.", "unreadable-file")
    read, grid = max(loaded, key=lambda each: each[1].count_numbers())
    try:
        read.take(
            grid, observations(undated_table(grid, options, read.log), options, read.log), options, read.log
        )
    except TrendlabError as error:
        raise (_with_pointing(error, options) if grid.count_numbers() > 1 else error) from None


def _tell(reads: list[_Read], log: Log) -> None:
    """Gathers the notes of the sheets that were read, and names the others."""
    for read in reads:
        if read.found:
            log.add(read.loading)
            log.add(read.log)
    for read in reads:
        if read.failure:
            log.note(
                "left-out", f"{quoted([read.sheet.name])} was left out. {read.failure}", read.failure.remedy
            )
    if undated := [(read, read.grid) for read in reads if read.grid and not read.found and not read.failure]:
        count = sum(grid.count_numbers() for _, grid in undated)
        lost = f", so {counted(count, 'number')} there {'was' if count == 1 else 'were'} left out"
        names = quoted(read.sheet.name for read, _ in undated)
        log.note("left-out", f"No dated series were found in {names}{lost * bool(count)}.")


def _point_at_like_sheets(reads: list[_Read], options: ReadOptions) -> None:
    """Sheets whose pointed months have no year take their own, and one may hold a single period."""
    failed = [(read, read.grid) for read in reads if read.failure and read.grid and len(reads) > 1]
    years = stated_years([(read.sheet.name, grid) for read, grid in failed])
    for (read, grid), year in [*zip(failed, years, strict=True)] * 2:
        for each in (grid, with_year(grid, year) if year else None):
            with suppress(TrendlabError):
                if each and not read.found:
                    read.point(each, options, [one for other in reads for one in other.found])


def _take_one_period(read: _Read, grid: Grid, options: ReadOptions) -> None:
    """A release may hold only its new period, which can be read once the frequency is known."""
    for layout in [options.layout] if options.layout else ["dates-down", "dates-across"]:
        log = Log()
        with suppress(TrendlabError):
            lines = _dated(grid, options.model_copy(update={"layout": layout}), log, least=1)
            if lines and all(len(each.days) == 1 for each in lines):
                read.take(grid, lines, options, log)
                return


def _with_like_sheets(reads: list[_Read], options: ReadOptions) -> None:
    """Try again the sheets that make sense only as one of a set, such as a sheet for each year."""
    sets: dict[str, list[_Read]] = defaultdict(list)
    for read in reads:
        sets[stem(read.sheet.name)].append(read)
    for like in sets.values():
        if len(like) < 2:
            continue
        grids = {read: read.grid for read in like if read.grid}
        if not any(read.found or read.failure for read in like):
            grids = _read_with_years(grids, options)
        found = [each for read in like for each in read.found]
        way = next((read.log.guesses.get("layout") for read in like if read.found), None)
        alike = options.model_copy(update={"layout": way})
        for read, grid in grids.items():
            others = [each for each in found if each.sheet != read.sheet.name]
            if not others or not read.grid:
                continue
            own = Log()
            with suppress(TrendlabError):
                lines = _dated(grid, options, own) if read.found else _dated(grid, alike, own, least=1)
                if any(each.series.count == 1 for each in _assembled(lines, options, Log(), others)):
                    read.take(grid, lines, options, own, others)


def _read_with_years(grids: dict[_Read, Grid], options: ReadOptions) -> dict[_Read, Grid]:
    """Months without a year have that of their sheet, provided that none run past December."""
    years = stated_years([(read.sheet.name, grid) for read, grid in grids.items()])
    dated = {
        read: full
        for read, year in zip(grids, years, strict=True)
        if year and (full := with_year(grids[read], year))
    }
    logs = {read: Log() for read in dated}
    lines: dict[_Read, list[Observations]] = {read: [] for read in dated}
    for read, grid in dated.items():
        try:
            lines[read] = _dated(grid, options, logs[read])
        except TrendlabError as error:
            read.failure = error
    for each in chain.from_iterable(lines.values()):
        steps = np.diff(each.days[each.units == each.units[0]]).astype(np.int64)
        if (steps < 0).any() and (steps > 0).any():
            return {}
    for read, grid in dated.items():
        logs[read].note("dates-guessed", "The years were taken from the names or the headings of the sheets.")
        with suppress(TrendlabError):
            read.take(grid, lines[read], options, logs[read])
    return dated


def _dated(grid: Grid, options: ReadOptions, log: Log, least: int = 2) -> list[Observations]:
    grid = without_early_years(with_known_months(grid), log)
    if options.date_format:
        pattern = DatePattern(options.date_format)
        grid = replace(grid, texts=[pattern.spelled(text) or text for text in grid.texts])
    check_not_intraday(grid, options)
    own = Log()
    found = with_named_parts_joined(_along_dates(grid, options, own, least), options, own)
    if spellings := unknown_parts(found, options, log):
        own = Log()
        found = _along_dates(respelled(grid, spellings), options, own, least)
    log.add(own)
    return with_weeks_joined(with_days_joined(found, options, log), options, log)


def _along_dates(grid: Grid, options: ReadOptions, log: Log, least: int) -> list[Observations]:
    grids: dict[Layout, Grid] = {"dates-down": grid, "dates-across": grid.turn()}
    axes: dict[Layout, list[Axis]] = {}
    best: dict[Layout, Axis] = {}
    for way, each in grids.items():
        if options.layout in (None, way) and (
            lines := find_axes(each, options, best.get("dates-down"), least)
        ):
            axes[way], best[way] = lines, max(lines, key=lambda axis: axis.rank)
    if months := yearless_months((grids[way], axis) for way, lines in axes.items() for axis in lines):
        log.note(
            "dates-guessed", f"Dates such as {quoted([min(months)])} were read as months without a year."
        )
        return _along_dates(respelled(grid, months), options, log, least)
    ways = sorted(best, key=lambda way: best[way].rank, reverse=True)
    both = len(ways) == 2 and _head_one_table(best["dates-down"], best["dates-across"])
    results: list[tuple[Layout, list[Observations], Log]] = []
    for way in ways:
        own = Log()
        found = []
        for table in find_tables(grids[way], axes[way], options, own):
            found += observations(table, options, own)
            check_count(len(found), MOST_SERIES, "series")
        if any(each.triangle for each in found) or (found and not both):
            results = [(way, found, own)]
            break
        results += [(way, found, own)] if found else []
    if len(results) == 2 and options.vintages is not False:
        raise AmbiguityError(
            "Dates run both down and across the table, but not as published vintages do. Choose the layout.",
            "layout",
            ways,
        )
    if not results:
        return []
    way, found, own = results[0]
    log.guess("layout", way)
    log.add(own)
    return found


def _head_one_table(down: Axis, across: Axis) -> bool:
    """Dates along the top and down the side, as in a revisions triangle."""
    corner = down.dates.dated.argmax() > across.columns[0] and across.dates.dated.argmax() > down.columns[0]
    return bool(corner) and all(
        axis.regular and axis.dates.distinct > 2 and axis.dates.repeats < 2 for axis in (down, across)
    )


def _assembled(
    found: list[Observations], options: ReadOptions, log: Log, like: Sequence[Unnamed]
) -> list[Unnamed]:
    own = Log()
    series = assemble(found, None, own, options, like)
    if options.frequency and all(each.series.frequency != options.frequency for each in series):
        own = Log()
        series = assemble(found, options.frequency, own, options, like)
    if not series:
        raise TrendlabError(
            " ".join(
                ["No usable series was found.", *map(str, own.notes[-2:]), "Check the dates and values."]
            ),
            "unreadable-file",
        )
    log.add(own)
    return series


def _named(found: list[Unnamed], source: str) -> tuple[FoundSeries, ...]:
    fallback = source.split(".")[0] or "Series"
    namings = [
        replace(each.naming, name=each.naming.name or each.naming.section or fallback) for each in found
    ]
    titles = sheet_titles({clean(each.sheet): each.above for each in found if not each.joined})
    sheets = ["" if each.joined else clean(each.sheet) for each in found]
    # A series in tables of several titles takes its own, even where its frequency would tell it apart.
    sections = defaultdict(set)
    for each in found:
        sections[each.sheet, each.naming.name].add(each.naming.section)
    own = [
        each.naming.section
        if len(sections[each.sheet, each.naming.name] - {""}) > 1
        and ADJECTIVES[each.series.frequency] not in each.naming.section.lower()
        else ""
        for each in found
    ]
    qualifiers = [
        [ADJECTIVES[each.series.frequency] for each in found],
        [titles.get(sheet, "") for sheet in sheets],
        sheets,
        [each.naming.section for each in found],
        [each.naming.code for each in found],
    ]
    # The name by its sheet, as earlier releases gave it, still finds a series.
    plain = made_unique(namings, [qualifiers[0], *qualifiers[2:]])
    namings = [
        replace(naming, aliases=(*naming.aliases, old.name) if old.name != naming.name else naming.aliases)
        for naming, old in zip(map(with_section, made_unique(namings, qualifiers), own), plain, strict=True)
    ]
    return tuple(
        replace(
            each.series,
            name=naming.name,
            label=naming.label,
            code=naming.code,
            units=naming.units,
            aliases=naming.aliases,
            source=source,
            sheet=each.sheet,
        )
        for each, naming in zip(found, without_footnotes(namings), strict=True)
    )
