"""Turns a table's cells into numbers, settling the decimal mark from all of them together."""

from __future__ import annotations

import numpy as np

from filters.series import Bools, Floats
from trendlab.reading.grid import NUMBER, Codes, Grid
from trendlab.reading.options import AmbiguityError, DecimalMark, Log, ReadOptions, quoted

_STAND_INS = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0, -999999.0)


def read_values(grid: Grid, cells: Codes, options: ReadOptions, log: Log) -> tuple[Floats, Codes]:
    """The values, NaN where there is none, and the cells without stand-ins such as -999."""
    uses_comma = _comma_columns(grid, cells, options, log)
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
        cells = np.where(_stand_ins(values, log), 0, cells)
        values[cells == 0] = np.nan
    return values, cells


def _comma_columns(grid: Grid, cells: Codes, options: ReadOptions, log: Log) -> Bools:
    if options.decimal:
        return np.full(cells.shape[1], options.decimal == "comma")
    no_point, no_comma = np.isnan(grid.point[cells]), np.isnan(grid.comma[cells])
    for_point, for_comma = (no_comma & ~no_point).sum(axis=0), (no_point & ~no_comma).sum(axis=0)
    either = ~no_point & ~no_comma & (grid.point[cells] != grid.comma[cells])
    if for_point.any() != for_comma.any() or not either[:, for_point == for_comma].any():
        usual: DecimalMark = "comma" if for_comma.sum() > for_point.sum() else "point"
    else:
        usual = _by_neighbours(grid, cells, either) or _by_custom(grid, int(cells[either][0]), log)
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


def _by_custom(grid: Grid, code: int, log: Log) -> DecimalMark:
    text = grid.texts[code]
    if "." in text and grid.separator in ("comma", "space", "bar"):
        return "point"
    if "." in text and grid.separator in ("tab", "none"):
        log.note(
            "decimal-mark",
            f"The point in '{text}' was read as a decimal mark. If it marks thousands, choose the comma.",
        )
        return "point"
    raise AmbiguityError(
        f"'{text}' could be {grid.point[code]:g} (decimal point) or {grid.comma[code]:g} (decimal comma), "
        "and no other number settles it. Choose the decimal mark.",
        "decimal",
        ["point", "comma"],
    )


def _stand_ins(values: Floats, log: Log) -> Bools:
    """-999 means "missing" in a column whose other values are nowhere near it."""
    suspect = np.isin(values, _STAND_INS)
    for column in np.flatnonzero(suspect.any(axis=0)):
        line, marked = values[:, column], suspect[:, column]
        others = line[~marked & ~np.isnan(line)]
        if others.size and others.min() > line[marked].max() / 3:
            log.note("missing-mark", f"{line[marked][0]:g} was read as a mark for a missing value.")
        else:
            suspect[:, column] = False
    return suspect
