"""Coverage and interval score of the 90% ranges of cycles, on long records, short ones and across 2020.

Every series of the four panels is taken in levels and, if it is positive, in logs.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product
from unittest.mock import patch

import numpy as np
import pandas as pd

import trendlab
from benchmarks.panel_data import PANELS, read_panel, series_folder
from filters.analysis.revisions.trumpet import trumpet
from filters.errors import TrendlabError
from filters.method import Method
from filters.pipeline import replay
from filters.prepare.preparation import Preparation
from filters.series import Series
from filters.spec import parse

SPECS = ("hp:output=cycle", "double-hp", "cf", "hamilton")
TESTED, STRETCH, LEVEL = 200, 144, 0.9
# Months between the dates tried on one series: among the last vintages, before them, and across 2020.
STEP, EARLIER_STEP, SHOCK_STEP = 120, 360, 48


def cases(series: Series, settling: int, offset: int) -> Iterator[tuple[str, str, int, int]]:
    """The span, the kind of record, and its first and last period. Series take turns at the dates."""
    size = len(series)
    shock = range(series.position("2018-01") + offset % SHOCK_STEP, series.position("2022-01"), SHOCK_STEP)
    spans = {
        "last 200": range(size - 1 - settling - offset % STEP, max(size - TESTED, STRETCH) - 1, -STEP),
        "earlier": range(size - 1 - TESTED - offset % EARLIER_STEP, STRETCH - 1, -EARLIER_STEP),
    }
    for span, ends in spans.items():
        for end in ends:
            yield span, "whole", 0, end
            yield span, "12 years", end + 1 - STRETCH, end
    yield from (("2018-21", "whole", 0, end) for end in shock if STRETCH <= end < size - 24)


def scored(series: Series, method: Method, log: bool, first: int, end: int) -> dict[str, float]:
    """The range as a user got it then. Where it has not settled yet, the latest estimate stands in."""
    settling, preparation = method.settling(series), Preparation(log=log)
    span = replace(series, values=series.values[first:], dates=series.dates[first:])
    known = span.head(end + 1 - first)
    band = trendlab.trumpet(pd.Series(known.values, known.dates), method.spec, level=LEVEL, log=log)
    with patch("filters.analysis.revisions.trumpet.is_slow", return_value=False):
        plain = trumpet(replay(known, method, preparation, method.usual_vintages(series)), LEVEL)
    later = replay(span.head(len(known) + settling), method, preparation, settling + 1)
    settled = later.at_age(settling)
    miss = np.abs(np.where(np.isnan(settled), later.latest, settled)[plain.positions] - plain.estimate)
    widths = {"score": (band.upper - band.estimate).to_numpy(), "plain score": plain.upper - plain.estimate}
    scores = {key: (half + np.maximum(miss - half, 0) / (1 - LEVEL)).mean() for key, half in widths.items()}
    held, size = 100 * (miss <= widths["score"]), np.nanstd(later.latest[-300:])
    return {"newest": held[-1], "all ages": held.mean()} | {key: each / size for key, each in scores.items()}


def measured(every: list[Series], spec: str) -> pd.DataFrame:
    rows = []
    for (number, series), log in product(enumerate(every), (False, True)):
        if not log or series.values.min() > 0:
            method = parse(spec).resolved(series)
            # Seven shares no factor with the steps, so the dates are spread evenly.
            for span, kind, first, end in cases(series, method.settling(series), 7 * number + 29 * log):
                case = {"span": span, "record": kind, "form": "logs" if log else "levels"}
                # A stretch that starts with years of one value has too few vintages, and is refused.
                with suppress(TrendlabError):
                    rows.append(case | scored(series, method, log, first, end))
    found = pd.DataFrame(rows)
    groups = pd.concat([found, found.assign(form="both")]).groupby(["span", "record", "form"])
    table = groups.mean().assign(cases=groups.size())
    table["score"] /= table.pop("plain score")
    return table


def main() -> None:
    folder = series_folder(__doc__)
    every = [each for name in PANELS.values() for each in read_panel(folder / f"{name}.csv")]
    print(f"{len(every)} series. % held; interval score as a ratio to that of plain quantiles.")
    for spec in SPECS:
        print(f"\n{spec}\n{measured(every, spec).round(2).to_string()}", flush=True)


if __name__ == "__main__":
    main()
