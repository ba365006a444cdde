"""Whether one cycle leads another: the correlation at each lead, and whether its peak could be chance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from scipy import fft

from filters.analysis.averages import quotient
from filters.series import Floats, Ints

Finding: TypeAlias = Literal["leads", "lags", "together", "beyond", "opposite", "unrelated"]
LEVEL = 0.05
_DRAWS, _BATCH, _SEED = 500, 50, 0
# Any cycle is the opposite of itself half a cycle on, so a negative correlation must win clearly.
CLEARLY = 0.1
_FEWEST_BLOCKS = 6


@dataclass(frozen=True, eq=False)
class CrossCorrelation:
    leads: Ints
    #: Of the first cycle at t with the second at t + lead.
    values: Floats
    #: For many unrelated cycles like the first, the size of the strongest correlation at any lead.
    by_chance: Floats
    #: The leads between which 95% of the resamples have their highest correlation.
    interval: tuple[int, int]

    @property
    def best(self) -> int:
        return int(self.leads[self.values.argmax()])

    @property
    def highest(self) -> float:
        return float(self.values.max())

    @property
    def p_value(self) -> float:
        """How often chance does as well as the highest correlation, or as a clearly stronger negative one."""
        strongest = -self.values.min() if self._negative else self.highest
        return (1 + int((self.by_chance >= strongest).sum())) / (1 + len(self.by_chance))

    @property
    def threshold(self) -> float:
        """The correlation that the best lead must pass."""
        return float(np.sort(self.by_chance)[-int(LEVEL * (len(self.by_chance) + 1))])

    @property
    def finding(self) -> Finding:
        if self.p_value > LEVEL:
            return "unrelated"
        if self._negative:
            return "opposite"
        if abs(self.best) == self.leads[-1]:
            return "beyond"
        low, high = min(self.interval[0], self.best), max(self.interval[1], self.best)
        return "leads" if low > 0 else "lags" if high < 0 else "together"

    @property
    def _negative(self) -> bool:
        return -float(self.values.min()) > self.highest + CLEARLY


def cross_correlation(first: Floats, second: Floats, most: int, block: int) -> CrossCorrelation:
    """Two cycles on the same dates, with NaN at those to leave out, for leads from −`most` to `most`.

    Cycles are so persistent that unrelated ones often correlate well. So chance is judged on copies of the
    first with its spectrum and random phases, each allowed its best lead and either sign. The interval comes
    from resampling blocks of `block` periods.
    """
    (x, y, mask), leads = _standardised(first, second), np.arange(-most, most + 1)
    spectrum, by_chance, random = fft.rfft(x), [], np.random.default_rng(_SEED)
    for _ in range(_DRAWS // _BATCH):
        copies = fft.irfft(spectrum * np.exp(2j * np.pi * random.random((_BATCH, len(spectrum)))), len(x))
        by_chance.append(np.abs(_at_each_lead(copies * mask, y, mask, leads)).max(axis=1))
    sums = _block_sums(x, y, mask, leads, block)
    values = pearson(*sums.sum(axis=1))
    return CrossCorrelation(leads, values, np.concatenate(by_chance), _interval(sums, leads, random))


def lead_interval(first: Floats, second: Floats, most: int, block: int) -> tuple[int, int]:
    """The interval of `cross_correlation` alone."""
    leads = np.arange(-most, most + 1)
    sums = _block_sums(*_standardised(first, second), leads, block)
    return _interval(sums, leads, np.random.default_rng(_SEED))


def _standardised(first: Floats, second: Floats) -> tuple[Floats, Floats, Floats]:
    """Both cycles, zero where either is blank; and ones where neither is."""
    known = np.isfinite(first + second)
    x, y = (np.where(known, (each - each[known].mean()) / each[known].std(), 0.0) for each in (first, second))
    return x, y, known.astype(np.float64)


def _interval(sums: Floats, leads: Ints, random: np.random.Generator) -> tuple[int, int]:
    count = sums.shape[1]
    draws = random.multinomial(count, np.full(count, 1 / count), _DRAWS)
    peaks = leads[pearson(*(draws @ sums)).argmax(axis=1)]
    low, high = np.quantile(peaks, [LEVEL / 2, 1 - LEVEL / 2], method="nearest").tolist()
    return low, high


def _factors(x: Floats, y: Floats, mask: Floats) -> list[tuple[Floats, Floats]]:
    """Their products add up to the arguments of `pearson`."""
    return [(mask, mask), (x, mask), (mask, y), (x * x, mask), (mask, y * y), (x, y)]


def pearson(count: Floats, x: Floats, y: Floats, xx: Floats, yy: Floats, xy: Floats) -> Floats:
    """The correlation, from the number of pairs and their sums; 0 where either side is constant."""
    spread = np.sqrt(np.maximum((count * xx - x * x) * (count * yy - y * y), 0))
    return np.asarray(np.nan_to_num(quotient(count * xy - x * y, spread)).clip(-1, 1))


def _at_each_lead(rows: Floats, y: Floats, mask: Floats, leads: Ints) -> Floats:
    size = fft.next_fast_len(len(y) + int(leads[-1]), real=True)
    products = (fft.rfft(a, size).conj() * fft.rfft(b, size) for a, b in _factors(rows, y, mask))
    return pearson(*(fft.irfft(each, size)[..., leads] for each in products))


def _block_sums(x: Floats, y: Floats, mask: Floats, leads: Ints, block: int) -> Floats:
    """By factor, block and lead."""
    size, most = len(x), int(leads[-1])
    blocks = max(size // block, _FEWEST_BLOCKS)
    starts = np.arange(blocks) * size // blocks
    early, late = (np.array(side) for side in zip(*_factors(x, y, mask), strict=True))
    late = np.pad(late, ((0, 0), (most, most)))
    sums = [np.add.reduceat(early * late[:, at : at + size], starts, axis=1) for at in leads + most]
    return np.stack(sums, axis=-1)
