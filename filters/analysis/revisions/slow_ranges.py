"""Ranges for filters that take so long to settle that a record holds only a few independent revisions.

There are too few to read a quantile from, so the range is Student's t on their mean.

- Revisions under way count too, as far as they have gone, once they have had a tenth of their time.
- Each is divided by the volatility of its day to the power 0.6. The half-life is a third of the settling
  age.
- The half-width is t × 4/3 × their mean absolute value × today's volatility to that power. t has 4 degrees
  of freedom, and 3 more for each settling time in the record.
- For a cycle it is multiplied by √(0.75 + 0.25 r). r is the newest estimate's square over the mean square
  of the first estimates so far, 9 at most.
"""

from __future__ import annotations

import numpy as np

from filters.core.vintages import Vintages
from filters.series import Floats, Ints

# Student's t has these degrees of freedom, and this many more for each settling time in the record.
_LEAST_FREEDOM, _FREEDOM = 4, 3
# From a mean absolute revision to a standard deviation: 1.25 if normal, and revisions have heavier tails.
_SPREAD = 4 / 3
# Revisions follow this power of the volatility.
_POWER = 0.6
# A revision counts, as far as it has gone, once it has had this share of its time.
_UNDER_WAY = 0.1
# The share of a cycle's variance of revisions that goes with the square of its newest estimate; and its cap.
_SWING, _WIDEST_SWING = 0.25, 9.0
# Widths are worked out at this many ages, and from this many revisions under way, at most.
_KNOTS, _SAMPLED = 24, 40


def is_slow(vintages: Vintages) -> bool:
    """Cycles, and trends that take more than five years, or 60 periods, to settle."""
    return vintages.question == "cycle" or vintages.settling > min(5 * vintages.series.per_year, 60)


def slow_widths(vintages: Vintages, rows: Ints, ages: Ints, volatility: Floats, level: float) -> Floats:
    """Half-widths for the vintages `rows` at `ages` (oldest first): Student's t on the mean past revision.

    The tail of so few revisions cannot be read from them, but their mean can. They follow `volatility`
    only in part, since today's says only so much about the years in which an estimate settles.
    """
    from scipy.special import stdtrit

    knots = ages[::-1][np.unique(np.linspace(0, len(ages) - 1, _KNOTS).round().astype(np.intp))]
    scale, widths = volatility**_POWER, []
    for age in knots.tolist():
        mean, count = _mean_revision(vintages, rows, age, np.where(scale > 0, scale, np.inf))
        factor = stdtrit(_LEAST_FREEDOM + _FREEDOM * count / vintages.settling, (1 + level) / 2)
        widths.append(factor * _SPREAD * mean * scale[rows])
    shares = np.array([np.interp(ages, knots, row) for row in np.eye(len(knots))])
    return np.asarray(np.transpose(widths) @ shares * _swing(vintages)[rows, None])


def _mean_revision(vintages: Vintages, rows: Ints, age: int, scale: Floats) -> tuple[Floats, Floats]:
    """At each of `rows`, the mean scaled revision from `age` on, and how many revisions that rests on."""
    settling, every = vintages.settling, np.arange(len(vintages))
    periods = vintages.ends - age
    early = np.where(periods >= vintages.first_end, vintages.cells(every, periods), np.nan)
    complete = vintages.distance(early, vintages.cells(every + settling - age, periods)) / scale
    done = rows - (settling - age)
    total, count = np.nancumsum(complete)[done], np.cumsum(np.isfinite(complete))[done] * 1.0
    waits = np.arange(max(int(_UNDER_WAY * (settling - age)), 1), settling - age)
    if waits.size:
        then = rows[:, None] - waits[:: -(-len(waits) // _SAMPLED)]
        partial = vintages.distance(early[then], vintages.cells(rows[:, None], periods[then])) / scale[then]
        weight = len(waits) / then.shape[1]
        total, count = total + weight * np.nansum(partial, 1), count + weight * np.isfinite(partial).sum(1)
    return total / np.maximum(count, 1), count


def _swing(vintages: Vintages) -> Floats:
    """A factor for each vintage: a cycle that ends far from its centre is revised more."""
    if vintages.question != "cycle":
        return np.ones(len(vintages))
    squares = np.nan_to_num(vintages.tails(vintages.blank_end + 1)[:, 0] - vintages.centre) ** 2
    usual = np.cumsum(squares) / np.arange(1, len(squares) + 1)
    ratio = np.minimum(squares / np.where(usual > 0, usual, np.inf), _WIDEST_SWING)
    return np.asarray(np.sqrt(1 - _SWING + _SWING * ratio))
