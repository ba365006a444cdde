"""Coverage and interval score of the 90% ranges of cycles, on long records, short ones and across 2020.

The constants of `slow_ranges` were chosen on the even-numbered series of each panel; these are the odd.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.panel_data import PANELS, read_panel, series_folder
from filters.analysis.trumpet import trumpet
from filters.method import Method
from filters.pipeline import replay
from filters.series import Series
from filters.spec import parse

SPECS = ("hp:output=cycle", "double-hp", "cf", "hamilton")
TESTED, STRETCH, STEP, LEVEL = 200, 144, 12, 0.9


def cases(series: Series, settling: int, offset: int) -> Iterator[tuple[str, int, int]]:
    """The kind of record, and its first and last period. Series take turns at the months of the year."""
    size = len(series)
    for end in range(size - 1 - settling - offset % STEP, max(size - TESTED, STRETCH) - 1, -STEP):
        yield "whole", 0, end
        yield "12 years", end + 1 - STRETCH, end
    for end in range(series.position("2018-01") + offset % STEP, series.position("2022-01"), STEP):
        if STRETCH <= end < size - 24:
            yield "2018-21", 0, end


def scored(series: Series, method: Method, first: int, end: int) -> dict[str, float]:
    """The range as a user got it then. Where it has not settled yet, the latest estimate stands in."""
    settling = method.settling(series)
    span = replace(series, values=series.values[first:], dates=series.dates[first:])
    then = replay(span.head(end + 1 - first), method, last=method.usual_vintages(series))
    later = replay(span.head(end + 1 - first + settling), method, last=settling + 1)
    band = trumpet(then, LEVEL)
    with patch("filters.analysis.trumpet.is_slow", return_value=False):
        plain = trumpet(then, LEVEL)
    outcome = np.where(np.isnan(later.at_age(settling)), later.latest, later.at_age(settling))[band.positions]
    miss, size = np.abs(outcome - band.estimate), np.nanstd(later.latest[-300:])
    widths = {"score": band.upper - band.estimate, "quantile score": plain.upper - plain.estimate}
    scores = {key: (half + np.maximum(miss - half, 0) / (1 - LEVEL)).mean() for key, half in widths.items()}
    held = miss <= widths["score"]
    return {
        "newest": 100 * held[-1],
        "all ages": 100 * held.mean(),
        "quantile, newest": 100 * (miss <= widths["quantile score"])[-1],
    } | {key: score / size for key, score in scores.items()}


def main() -> None:
    folder, rows = series_folder(__doc__), []
    held_back = [each for name in PANELS.values() for each in read_panel(folder / f"{name}.csv")[1::2]]
    for spec in SPECS:
        for offset, series in enumerate(held_back):
            method = parse(spec).resolved(series)
            for kind, first, end in cases(series, method.settling(series), offset):
                rows.append({"filter": spec, "record": kind} | scored(series, method, first, end))
    table = pd.DataFrame(rows).groupby(["filter", "record"], sort=False).mean()
    table["score"] /= table.pop("quantile score")
    print(f"{len(held_back)} series. % held; interval score as a ratio to that of plain quantiles.")
    print(table.round(2).to_string())


if __name__ == "__main__":
    main()
