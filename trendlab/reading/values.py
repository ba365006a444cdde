"""Turns a table's cells into numbers, settling the decimal mark from all of them together."""

from __future__ import annotations

import re

import numpy as np

from filters.errors import Remedy
from filters.series import Bools, Floats
from trendlab.reading import vocabulary as words
from trendlab.reading.grid import NUMBER, Codes, Grid
from trendlab.reading.options import AmbiguityError, DecimalMark, Fate, Log, ReadOptions, quoted
from trendlab.reading.tables import Table

_NINES = (99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 9999.9, 99999.0, 999999.0)
STAND_INS = (*_NINES, -99.0, *(-each for each in _NINES))


def read_values(table: Table, positions: list[int], options: ReadOptions, log: Log) -> tuple[Floats, Codes]:
    """The values, NaN where there is none, and the cells without stand-ins such as -999."""
    grid, cells = table.grid, table.cells[:, positions]
    uses_comma = _comma_columns(table, cells, options, log)
    values = grid.point[cells]
    values[:, uses_comma] = grid.comma[cells[:, uses_comma]]
    log.guess("decimal", "comma" if uses_comma.mean() > 0.5 else "point")
    negative = values < 0
    if negative.any():
        bracketed = [text for text in grid.texts_of(cells[negative][:1000]) if text.startswith("(")]
        if bracketed:
            log.note(
                "negative-brackets",
                f"Numbers in brackets, such as {quoted(bracketed[:1])}, were read as negative.",
            )
    standing_in, sure = _stand_ins(values, options, log)
    rows, columns = standing_in.nonzero()
    log.mark(Fate.MISSING, grid, table.rows[rows], table.columns[positions][columns])
    cells[sure], values[standing_in] = 0, np.nan
    if options.dash == "zero":
        values[grid.dashes[cells]] = 0.0
    return values, cells


def _comma_columns(table: Table, cells: Codes, options: ReadOptions, log: Log) -> Bools:
    grid = table.grid
    if options.decimal:
        return np.full(cells.shape[1], options.decimal == "comma")
    no_point, no_comma = np.isnan(grid.point[cells]), np.isnan(grid.comma[cells])
    for_point, for_comma = (no_comma & ~no_point).sum(axis=0), (no_point & ~no_comma).sum(axis=0)
    either = ~no_point & ~no_comma & (grid.point[cells] != grid.comma[cells])
    if for_point.any() != for_comma.any() or not either[:, for_point == for_comma].any():
        usual: DecimalMark = "comma" if for_comma.sum() > for_point.sum() else "point"
    else:
        usual = _by_neighbours(grid, cells, either) or _by_custom(table, int(cells[either][0]), log)
    return np.asarray(np.where(for_point == for_comma, usual == "comma", for_comma > for_point))


def _by_neighbours(grid: Grid, cells: Codes, either: Bools) -> DecimalMark | None:
    """After 998, "1,002" is a thousand and two."""
    sure = (grid.kinds[cells] == NUMBER) & ~either & (grid.point[cells] != 0)
    below, above = either[1:] & sure[:-1], either[:-1] & sure[1:]
    doubtful = np.concatenate([cells[1:][below], cells[:-1][above]])
    beside = np.abs(grid.point[np.concatenate([cells[:-1][below], cells[1:][above]])])
    marks: dict[DecimalMark, Floats] = {"point": grid.point, "comma": grid.comma}
    for mark, values in marks.items():
        ratios = np.abs(values[doubtful]) / beside
        if ratios.size and ((ratios > 0.2) & (ratios < 5)).all():
            return mark
    return None


def _by_custom(table: Table, code: int, log: Log) -> DecimalMark:
    grid = table.grid
    text = grid.texts[code]
    headings = grid.texts_of(grid.cells[table.header[-3:], :50].ravel())
    continental = any(words.means(each, words.DECIMAL_COMMA) or re.search("[À-ž]", each) for each in headings)
    if "." in text and grid.separator in ("comma", "space", "bar") and not continental:
        return "point"
    if "." in text and (grid.separator == "comma" or (grid.separator in ("tab", "none") and not continental)):
        log.note(
            "decimal-mark",
            f"The point in '{text}' was read as a decimal mark. If it marks thousands, choose the comma.",
            Remedy("Read the point as a mark of thousands", "decimal", "comma"),
        )
        return "point"
    raise AmbiguityError(
        f"'{text}' could be {grid.point[code]:g} (decimal point) or {grid.comma[code]:g} (decimal comma), "
        "and no other number settles it. Choose the decimal mark.",
        "decimal",
        ["point", "comma"],
    )


def _stand_ins(values: Floats, options: ReadOptions, log: Log) -> tuple[Bools, Bools]:
    """Which nines are no figures, and of which of those that is sure.

    -999 means "missing" in a column whose other values are nowhere near it. 999 must also recur, and
    a single -99.9 among numbers that vary by more than that may be one of them.
    """
    suspect = np.isin(values, STAND_INS) & (options.nines != "figure")
    sure = suspect.copy()
    largest = np.nanmax(np.abs(values[~suspect]), initial=0) if suspect.any() else 0
    for column in np.flatnonzero(suspect.any(axis=0)):
        line = values[:, column]
        others = line[~suspect[:, column] & ~np.isnan(line)]
        for mark in np.unique(line[suspect[:, column]]):
            marked = line == mark
            apart = others.size > 0 and (np.abs(others) if mark > 0 else -others).max() < abs(mark) / 3
            recurs = marked.sum() > 1 or (largest < mark / 3 and np.sum(values == mark) > 1)
            if options.nines == "missing" and (apart or mark < 0):
                continue
            if not apart or (mark > 0 and not recurs):
                suspect[marked, column] = sure[marked, column] = False
            elif np.ptp(others) > abs(mark) and np.sum(values == mark) == 1:
                sure[marked, column] = False
            else:
                log.note(
                    "missing-mark",
                    f"{mark:g} was read as a mark for a missing value.",
                    Remedy("Read it as a figure", "nines", "figure"),
                )
    return suspect, sure
