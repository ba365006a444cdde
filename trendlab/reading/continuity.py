"""Whether the figures of annual series move like the months or quarters of one.

Trendlab asks for the frequency where twelve or four annual series are named like `Rain_Jan` or `GDP Q1`, or
two are named `I` and `II`, or where they run on from one year into the next. It asks too where twelve, or
four numbered ones, of up to eight years stand under "Month" or under headings in an unknown language,
unless their sizes or paths set them apart. Any other twelve that neither names nor figures set apart are
read as annual series, with a warning.
"""

from __future__ import annotations

import numpy as np

from filters.series import Floats
from trendlab.reading.layouts import Observations

# With fewer years, unrelated series would too often pass for one by chance.
_FEWEST_YEARS, _FEWEST_YEARS_TO_VARY, _FEWEST_YEARS_TO_POOL = 3, 8, 12


def by_year(lines: list[Observations]) -> Floats:
    """A row for each year that they all have, in order."""
    known = [dict(zip(each.days.tolist(), each.values.tolist(), strict=True)) for each in lines]
    years = sorted(set(known[0]).intersection(*known))
    table = np.array([[each[year] for each in known] for year in years]).reshape(-1, len(lines))
    return np.asarray(table[np.isfinite(table).all(axis=1)])


def runs_on(table: Floats) -> bool:
    """Whether a row's end leads into the next row's start as each column leads into its neighbour.

    Separate series have no such order: the first follows the last no better than the last does the first.
    Steps are judged by their size, and then by how much they vary, which a seasonal pattern leaves alone.
    """
    if len(table) < _FEWEST_YEARS:
        return False
    return _leads_on(table) or bool((table > 0).all() and _leads_on(np.log(table)))


def _leads_on(table: Floats) -> bool:
    # A random walk's step is 1/√n of its change over n steps.
    most = 1.5 / np.sqrt(table.shape[1])
    within, yearly = np.diff(table, axis=1), np.diff(table, axis=0)
    onward, backward = table[1:, 0] - table[:-1, -1], table[1:, -1] - table[:-1, 0]
    sizes = [np.abs(steps).mean() for steps in (within, onward, backward, yearly)]
    spreads = [steps.std(axis=0).mean() for steps in (within, onward, backward, yearly)]
    return any(
        near / 3 < wrap < 2.5 * near and wrap < 0.55 * far and near < most * year and wrap < 0.8 * year
        for near, wrap, far, year in [sizes, spreads][: 1 + (len(table) >= _FEWEST_YEARS_TO_VARY)]
    )


def hints_at_months(table: Floats) -> bool:
    """Noisy months may run on once they are pooled, or make one smooth swing a year, as the weather's do."""
    if len(table) < _FEWEST_YEARS:
        return False
    if len(table) >= _FEWEST_YEARS_TO_POOL and runs_on(table.reshape(-1, 4, 3).mean(axis=2)):
        return True
    power = np.abs(np.fft.rfft(table.mean(axis=0))[1:]) ** 2
    return bool(power[0] > 0.9 * power.sum() > 1e-12)


def stand_apart(table: Floats) -> bool:
    """Whether the columns are of unlike sizes in no order, or each keeps to a path of its own.

    A month that is high for its year says little of the same month in the next.
    """
    if not table.size:
        return False
    if (table > 0).all():
        table = np.log(table)
        sizes = table.mean(axis=0)
        if np.median(np.abs(np.diff(sizes))) > max(0.6, 3 * (table - sizes).std()):
            return True
    own = table - table.mean(axis=0) - table.mean(axis=1, keepdims=True) + table.mean()
    down, along = (
        np.mean(np.diff(own, axis=0) ** 2 if len(own) > 1 else 0),
        np.mean(np.diff(own, axis=1) ** 2),
    )
    return bool(len(own) > _FEWEST_YEARS and down < 0.55 * along)
