"""Whether the gap between two filters, over many series, could be chance. Both tests are two-sided, at 5%."""

from __future__ import annotations

import numpy as np

from filters.analysis.averages import quotient
from filters.series import Bools, Floats, Ints

_LEVEL = 0.05
# A mean over fewer cases than this is never called more than chance, as on the scoreboard.
_FEWEST_CASES = 5
_ROUNDING = 1e-9


def clear_of_zero(mean: Floats | float, variance: Floats | float, groups: Floats | int) -> Bools:
    """Student's t for a mean with this sampling variance, from so many independent groups."""
    from scipy.special import stdtrit

    margin = stdtrit(np.maximum(groups, 2) - 1, 1 - _LEVEL / 2) * np.sqrt(np.maximum(variance, 0))
    return np.asarray((np.abs(mean) > margin + _ROUNDING) & (np.asarray(groups) > 1))


def means_differ(values: Floats, cases: Floats, second: Bools, *groupings: Ints) -> bool:
    """Whether two pooled means, each a sum of `values` over a sum of `cases`, differ by more than chance.

    `second` marks the entries of the second mean. Entries of one group, such as a series or a year, may
    move together. The gap must be clear under each grouping that has two groups or more.
    """
    totals = np.bincount(second, cases, 2)
    if totals.min() < _FEWEST_CASES:
        return False
    means, side = np.bincount(second, values, 2) / totals, second.astype(np.intp)
    pulls = (values - cases * means[side]) / totals[side] * (2 * side - 1)
    sums = [np.bincount(np.unique(each, return_inverse=True)[1], pulls) for each in groupings]
    verdicts = [
        clear_of_zero(float(means[1] - means[0]), float(each @ each) * count / (count - 1), count)
        for each in sums
        if (count := len(each)) > 1
    ]
    return bool(verdicts) and all(verdicts)


def gaps_differ(count: Floats, total: Floats, squares: Floats) -> Bools:
    """The paired t-test, from the number of gaps, their sum and the sum of their squares."""
    mean = quotient(total, count)
    return clear_of_zero(mean, quotient(squares - total * mean, count * (count - 1)), count)


def medians_differ(one: Floats, other: Floats) -> bool:
    """The sign test on pairs of figures. Ties and blanks are left out."""
    from scipy.special import bdtr

    margin = _ROUNDING * np.fmax(np.abs(one), np.abs(other))
    lower, higher = int((one < other - margin).sum()), int((one > other + margin).sum())
    return bool(lower + higher and 2 * bdtr(min(lower, higher), lower + higher, 0.5) < _LEVEL)
