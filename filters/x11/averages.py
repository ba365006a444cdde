"""X-11's moving averages, on columns of unequal length."""

from __future__ import annotations

from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from filters.core.bank import FilterBank
from filters.core.kernels import henderson_weights, musgrave_weights
from filters.core.weights import Weights
from filters.series import Floats, Ints

SeasonalAverage: TypeAlias = Literal["s3x1", "s3x3", "s3x5", "s3x9", "s3x15", "stable"]

# The end filters, oldest year first, up to a factor (Ladiray and Quenneville, 2001).
_SEASONAL_ENDS: dict[SeasonalAverage, list[list[int]]] = {
    "s3x1": [[39, 61]],
    "s3x3": [[5, 11, 11], [3, 7, 10, 7]],
    "s3x5": [[9, 17, 17, 17], [4, 11, 15, 15, 15], [4, 8, 13, 13, 13, 9]],
    "s3x9": [
        [51, 112, 173, 197, 221, 246],
        [28, 92, 144, 160, 176, 192, 208],
        [32, 79, 123, 133, 143, 154, 163, 173],
        [34, 75, 113, 117, 123, 128, 132, 137, 141],
        [34, 73, 111, 113, 114, 116, 117, 118, 120, 84],
    ],
    "s3x15": [
        *(
            [oldest, 4444, *[6667] * (q + 2), *[newest] * 5]
            for q, (oldest, newest) in enumerate(
                [
                    (2222, 16000),
                    (2220, 14667),
                    (2223, 13333),
                    (2221, 12000),
                    (2219, 10667),
                    (2222, 9333),
                    (2220, 8000),
                ]
            )
        ),
        [2220, 4444, *[6667] * 9, *[7111] * 4, 4889],
    ],
}


def fewest_years(average: SeasonalAverage) -> int:
    """With fewer years than this, the seasonal pattern is held constant, as in the Census program."""
    return 20 if average == "s3x15" else 5


def seasonal_reach(average: SeasonalAverage) -> int:
    """The years on each side that an average uses."""
    return len(_SEASONAL_ENDS.get(average, ()))


@lru_cache(maxsize=64)
def census_henderson(length: int, ic: float) -> FilterBank:
    """Henderson with Musgrave's ends. The Census program ends the 7-term filter as it does the 5-term."""
    symmetric = henderson_weights(length)
    if length == 7:
        ends = [Weights(np.append(0.0, end.values), -3) for end in census_henderson(5, 0.001).filters]
    else:
        ends = [musgrave_weights(symmetric, q, ic) for q in range(length // 2)]
    return FilterBank((*ends, symmetric))


def slide(values: Floats, counts: Ints, bank: FilterBank) -> Floats:
    """`bank` down each column. Where a column is too short for a filter, its mean stands in."""
    half, width = bank.half, values.shape[1]
    result = np.zeros(values.shape)
    if len(values) > 2 * half:
        np.matmul(
            sliding_window_view(values, 2 * half + 1, axis=0),
            bank.symmetric.values,
            out=result[half : len(values) - half],
        )
        ends = _matrix(bank, 2 * half)
        cells = (np.maximum(counts, 2 * half) + np.arange(-2 * half, 0)[:, None]) * width + np.arange(width)
        result[:half] = ends[:half] @ values[: 2 * half]
        result.put(cells[half:], ends[half:] @ values.take(cells))
    for count in set(counts[counts <= 2 * half].tolist()):
        short = counts == count
        result[:count, short] = _matrix(bank, count) @ values[:count, short]
    return result


def year_average(values: Floats, season: int) -> Floats:
    """The centred 2 × `season` average, without the half year at each end."""
    weights = np.convolve(np.full(season, 0.5 / season), np.ones(2))
    return np.asarray(sliding_window_view(values, season + 1, axis=0) @ weights)


def by_season(values: Floats, counts: Ints, season: int) -> tuple[Floats, Ints]:
    """A year a row, and a column for each month of each vintage. `values` must hold whole years."""
    years = (counts - np.arange(season)[:, None] + season - 1) // season
    return values.reshape(len(values) // season, -1), years.ravel()


def column_means(values: Floats, counts: Ints) -> Floats:
    return np.asarray(values.sum(axis=0, where=np.arange(len(values))[:, None] < counts) / counts)


def seasonal_average(values: Floats, counts: Ints, season: int, average: SeasonalAverage) -> Floats:
    """Each month smoothed across the years."""
    table, years = by_season(values, counts, season)
    if average == "stable":
        return np.tile(column_means(table, years), (len(table), 1)).reshape(values.shape)
    smooth = slide(table, years, _seasonal_bank(average))
    # The Census program asks that of each month for the 3×15, and of the whole span for the others.
    brief = (years if average == "s3x15" else np.tile(counts // season, season)) < fewest_years(average)
    if brief.any():
        smooth[:, brief] = column_means(table[:, brief], years[brief])
    return smooth.reshape(values.shape)


def seasonal_level(factors: Floats, counts: Ints, season: int) -> Floats:
    """The year's average of the factors, with its first and last values repeated to the ends."""
    half, columns = season // 2, np.arange(len(counts))
    level = np.empty(factors.shape)
    level[half:-half] = year_average(factors, season)
    level[:half], level[-half:] = level[half], level[-half - 1]
    level[counts - np.arange(1, half + 1)[:, None], columns] = level[counts - half - 1, columns]
    return level


def to_both_ends(factors: Floats, counts: Ints, season: int) -> Floats:
    """Restore the half year at each end, from the same months of the nearest year."""
    half, columns = season // 2, np.arange(len(counts))
    whole = np.concatenate([factors[half:season], factors, factors[-season:-half]])
    missing = counts + np.arange(half, season)[:, None]
    whole[missing, columns] = whole[missing - season, columns]
    return whole


@lru_cache(maxsize=8)
def _seasonal_bank(average: SeasonalAverage) -> FilterBank:
    half = seasonal_reach(average)
    rows = [*map(np.array, _SEASONAL_ENDS[average]), np.convolve(np.ones(3), np.ones(2 * half - 1))]
    return FilterBank(tuple(Weights(row / row.sum(), -half) for row in rows))


@lru_cache(maxsize=128)
def _matrix(bank: FilterBank, size: int) -> Floats:
    """Takes `size` values, too few for the symmetric filter, to their estimates."""
    matrix = np.full((size, size), 1 / size)
    for q, end in enumerate(bank.filters[: max(size - bank.half, 0)]):
        matrix[-1 - q] = np.pad(end.values, (size - len(end.values), 0))
        matrix[q] = matrix[-1 - q, ::-1]
    return matrix
