"""Reads a whole file: each sheet in the direction that its dates run."""

from __future__ import annotations

import re
from dataclasses import replace

from filters.errors import TrendlabError
from filters.series import ADJECTIVES
from trendlab.reading.account import Account, left_out_notes
from trendlab.reading.assembly import Unnamed, assemble
from trendlab.reading.axes import Axis, find_axes
from trendlab.reading.containers import Sheet, open_sheets
from trendlab.reading.grid import Grid, clean
from trendlab.reading.intraday import check_not_intraday
from trendlab.reading.joining import joined
from trendlab.reading.layouts import Observations, observations
from trendlab.reading.limits import MOST_SERIES, LimitError, check_count
from trendlab.reading.names import footnote_marks, made_unique, without_footnotes
from trendlab.reading.options import AmbiguityError, Layout, Log, ReadOptions, quoted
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
        found, accounts = _read_sheets(_chosen(everything, options, log), options, log)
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


def _chosen(sheets: list[Sheet], options: ReadOptions, log: Log) -> list[Sheet]:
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


def _read_sheets(sheets: list[Sheet], options: ReadOptions, log: Log) -> tuple[list[Unnamed], list[Account]]:
    """Sheets of contents and notes abound, so a sheet's failure counts only if all the others fail too."""
    found: list[Unnamed] = []
    accounts: list[Account] = []
    failures: dict[str, TrendlabError] = {}
    undated: list[tuple[Sheet, Grid, Log]] = []

    def take(lines: list[Observations], sheet: Sheet, grid: Grid, own: Log) -> None:
        marks = footnote_marks(grid)
        for each in _assembled(lines, options, own):
            found.append(replace(each, sheet=sheet.name, naming=replace(each.naming, footnotes=marks)))
        accounts.append(Account.of(sheet.name, grid, own.marks))
        own.marks.clear()
        log.add(own)

    for sheet in sheets:
        own = Log()
        try:
            grid = sheet.load(options, own)
            if options.layout != "undated" and (dated := _dated(grid, options, own)):
                take(dated, sheet, grid, own)
            else:
                undated.append((sheet, grid, own))
        except LimitError:
            raise
        except TrendlabError as error:
            # A question about one sheet's odd rows need not keep the others from being read.
            if isinstance(error, AmbiguityError) and error.option != "skip_undated":
                raise
            failures[sheet.name] = error
        check_count(len(found), MOST_SERIES, "series")
    if not found:
        if failures:
            raise next(iter(failures.values()))
        if not undated:
            raise TrendlabError("The file has nothing in it to read. Choose another file.", "unreadable-file")
        undated.sort(key=lambda each: -each[1].count_numbers())
        sheet, grid, own = undated.pop(0)
        take(observations(undated_table(grid, options, own), options, own), sheet, grid, own)
    for name, failure in failures.items():
        log.note("left-out", f"{quoted([name])} was left out. {failure}", failure.remedy)
    if undated:
        count = sum(grid.count_numbers() for _, grid, _ in undated)
        lost = f", so {counted(count, 'number')} there {'was' if count == 1 else 'were'} left out" * bool(
            count
        )
        log.note(
            "left-out", f"No dated series were found in {quoted(each[0].name for each in undated)}{lost}."
        )
    return found, accounts


def _dated(grid: Grid, options: ReadOptions, log: Log) -> list[Observations]:
    check_not_intraday(grid, options)
    grids: dict[Layout, Grid] = {"dates-down": grid, "dates-across": grid.turn()}
    axes: dict[Layout, list[Axis]] = {}
    best: dict[Layout, Axis] = {}
    for way, each in grids.items():
        if options.layout in (None, way) and (lines := find_axes(each, options, best.get("dates-down"))):
            axes[way], best[way] = lines, max(lines, key=lambda axis: axis.rank)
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


def _assembled(found: list[Observations], options: ReadOptions, log: Log) -> list[Unnamed]:
    own = Log()
    series = assemble(found, None, own, options)
    if options.frequency and all(each.series.frequency != options.frequency for each in series):
        own = Log()
        series = assemble(found, options.frequency, own, options)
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
    qualifiers = [
        [ADJECTIVES[each.series.frequency] for each in found],
        ["" if each.joined else clean(each.sheet) for each in found],
        [each.naming.section for each in found],
        [each.naming.code for each in found],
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
        for each, naming in zip(found, without_footnotes(made_unique(namings, qualifiers)), strict=True)
    )
