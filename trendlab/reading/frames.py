"""Reads pandas objects and arrays as the same data in a file would be read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from filters.calendars.calendar import Calendar, YearName
from filters.core.labels import filled_dates, labels_for
from filters.core.releases import releases_by
from filters.errors import Note, Remedy, TrendlabError
from filters.series import Dates, Floats, Series, local_days, stated_calendar
from trendlab.reading.assembly import assemble
from trendlab.reading.dates import Units, read_dates
from trendlab.reading.grid import Grid
from trendlab.reading.intraday import intraday_error
from trendlab.reading.layouts import Observations
from trendlab.reading.names import Naming
from trendlab.reading.options import AmbiguityError, Log, ReadOptions, quoted
from trendlab.reading.reader import read_file
from trendlab.reading.result import FoundSeries, Reading
from trendlab.reading.vintages import Triangle, from_columns

#: Gives the labels by which the caller knows a series' periods.
Labeller: TypeAlias = Callable[[Series], "pd.Index[Any]"]
_GRID_WIDTHS = (4, 5, 12, 13, 52, 53)
_GUESSED_RELEASES = Note(
    "guessed-releases",
    "Each column ends later than the one before, so they were read as releases of one series.",
    Remedy("Read them as separate series", "releases", "false"),
)


@dataclass(frozen=True, eq=False)
class _Dated:
    """What an index says of time."""

    days: Dates
    units: Units
    notes: tuple[Note, ...] = ()
    year_name: YearName = ""
    calendar: Calendar | None = None


def own_dates(series: Series) -> pd.Index[Any]:
    return series.index


def read_pandas(data: Any, options: ReadOptions) -> tuple[Reading, Labeller]:
    """`attrs` may give the `units`, the `source` and the `filled` dates, as `trendlab.read` sets them."""
    if options.points:
        raise TrendlabError("Ranges of cells are for files. Select from the table with pandas.", "bad-option")
    table = _table(data)
    if options.date_format:
        return _as_a_file(table, options), own_dates
    dated = _dates(table, options)
    numeric = all(pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes)
    bare = table.shape[1] == 1 or isinstance(table.columns, pd.RangeIndex)
    if dated is None and numeric and bare and not _is_text(table.index):
        return read_pandas(_with_dates(table, options), options)
    if dated is None or not numeric:
        return _as_a_file(table, options), own_dates
    grid = _as_a_grid(table, dated, options)
    if grid and any(each.frequency != "A" for each in grid.series):
        return grid, own_dates
    log, values = Log(), table.to_numpy(np.float64, na_value=np.nan)
    names = [_name(label) for label in table.columns]
    unknown = len(names) > 1 and table.attrs.get("releases") is not False
    guess = releases_by(table.set_axis(pd.DatetimeIndex(dated.days))) if unknown else None
    if len(names) > 1 and (options.vintages or (guess and options.vintages is None)):
        triangle = from_columns(dated.days, values, [names], ReadOptions(vintages=True), log)
        assert triangle is not None
        title = str(table.attrs.get("name", triangle.stem))
        found = [_found(title, dated, values[:, triangle.latest], options, log, triangle)]
    else:
        found = [
            _found(name, dated, column, options, log) for name, column in zip(names, values.T, strict=True)
        ]
    about = {key: str(table.attrs.get(key, "")) for key in ("units", "source")}
    filled = filled_dates(table)
    series = tuple(
        replace(each, units=about["units"], source=about["source"], filled=filled) for each in found
    )
    guessed = [_GUESSED_RELEASES] * (guess == "ends" and options.vintages is None)
    guessed += (
        [note for note in grid.notes if note.remedy and note.remedy.setting == "frequency"] if grid else []
    )
    return Reading(series, options, (*guessed, *dated.notes, *log.notes)), partial(
        labels_for, table.index, dated.days
    )


def _table(data: Any) -> pd.DataFrame:
    try:
        if isinstance(data, pd.Series):
            table = data.to_frame("" if data.name is None else data.name)
            table.attrs = data.attrs
        else:
            table = data if isinstance(data, pd.DataFrame) else pd.DataFrame(data)
            table = table.set_axis([""], axis=1) if table is not data and list(table) == [0] else table
    except (TypeError, ValueError):
        raise TrendlabError(
            f"Trendlab cannot read a {type(data).__name__}. "
            "Pass a pandas Series or DataFrame, or a file's path.",
            "unusable-series",
        ) from None
    if table.empty:
        raise TrendlabError("The series has no values. Choose another series.", "unusable-series")
    return table.infer_objects()


def _name(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return ", ".join(str(part).removesuffix(" 00:00:00") for part in parts)


def _is_text(index: pd.Index[Any]) -> bool:
    return not pd.api.types.is_numeric_dtype(index)


def _dates(table: pd.DataFrame, options: ReadOptions) -> _Dated | None:
    """None unless every label is a date."""
    index = table.index
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        days, notes = local_days(index)
        if len(days) > 3 and len(np.unique(days)) * 1.8 <= index.nunique():
            raise intraday_error(list(map(str, index[:2])))
        return _Dated(days, np.full(len(index), "D"), notes, calendar=stated_calendar(table))
    if isinstance(index, pd.MultiIndex):
        return None
    line = read_dates([_name(label) for label in index], np.arange(len(index)), options)
    if line is None or not line.dated.all() or line.style == "serial":
        return None
    if line.doubt:
        raise line.doubt
    return _Dated(line.days, line.units, line.notes, line.year_name)


def _with_dates(table: pd.DataFrame, options: ReadOptions) -> pd.DataFrame:
    if not options.start or not options.frequency:
        raise AmbiguityError("The numbers have no dates. Give their start and frequency.", "start")
    calendar = Calendar(
        options.frequency,
        options.year_start or 1,
        (options.fiscal_year or "end") if options.year_start else "",
    )
    return table.set_axis(
        Series.regular(np.zeros(len(table)), str(calendar.bounds(options.start)[0]), calendar).index
    )


def _as_a_file(table: pd.DataFrame, options: ReadOptions) -> Reading:
    """Dates in columns or across the top, long tables, and numbers held as text."""
    indexed = _is_text(table.index) or _dates(table, options) is not None
    given = options.model_copy(update={"separator": "comma", "encoding": "utf-8"})
    return read_file(table.to_csv(index=indexed).encode(errors="replace"), "", given)


def _as_a_grid(table: pd.DataFrame, dated: _Dated, options: ReadOptions) -> Reading | None:
    """A row for each year may have a column for each month, as a pivot table does."""
    if not (dated.units == "A").all() or table.shape[1] not in _GRID_WIDTHS or options.frequency == "A":
        return None
    try:
        return _as_a_file(table.rename_axis(str(table.index.name or "Year")), options)
    except TrendlabError as error:
        if isinstance(error, AmbiguityError) and error.option in ("frequency", "fiscal_year", "year_start"):
            raise
        return None


def _found(
    name: str,
    dated: _Dated,
    values: Floats,
    options: ReadOptions,
    log: Log,
    triangle: Triangle | None = None,
) -> FoundSeries:
    def assembled(grid: Grid) -> list[FoundSeries]:
        rows = np.arange(len(values))
        cells = np.resize(grid.cells[:, -1], len(values))
        line = Observations(Naming(name), grid, dated.days, dated.units, values, cells, rows, triangle)
        line = replace(line, year_name=dated.year_name, calendar=dated.calendar)
        return [each.series for each in assemble([line], options.frequency, log, options)]

    found = assembled(Grid.from_rows([["", ""]]))
    if any(each.faults for each in found):
        # Only a fault's message needs the values as text.
        found = assembled(Grid.from_rows([name or "-", "" if v != v else repr(v)] for v in values.tolist()))
    if len(found) != 1:
        reason = "has periods of several lengths" if found else "has too few values, or none at regular dates"
        raise TrendlabError(
            f"{quoted([name]) if name else 'The series'} {reason}. Give one value a period.",
            "unusable-series",
        )
    return replace(found[0], name=name or "The series", label=name)
