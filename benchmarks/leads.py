"""How often `trendlab.lead` and `trendlab.leads` find a lead that is there, and one that is not."""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd

import trendlab
from filters.series import Floats

_PAIRS = 200
_CASES = [("120 months", 120, "MS", 12), ("360 months", 360, "MS", 12), ("160 quarters", 160, "QS", 4)]


def main() -> None:
    warnings.simplefilter("ignore", trendlab.TrendlabWarning)
    random = np.random.default_rng(0)
    print("length,unrelated_said_to_lead,unrelated_said_related,together_said_to_lead,shift_exact")
    for name, size, frequency, per_year in _CASES:
        dates, counts = pd.date_range("1960", periods=size, freq=frequency), np.zeros(4)

        def found(first: Floats, second: Floats, dates: pd.DatetimeIndex = dates) -> tuple[str, int]:
            result = trendlab.lead(
                *(pd.Series(each[: len(dates)], dates) for each in (first, second)), last=1
            )
            return result.finding, result.lead

        for pair in range(_PAIRS):
            one, other = random.normal(size=(2, size + per_year)).cumsum(axis=1)
            shift, unrelated = 1 + pair % per_year, found(one, other)[0]
            together, shifted = found(one, one + 0.6 * other)[0], found(one[shift:], one)
            counts += [
                unrelated == "leads",
                unrelated != "unrelated",
                together == "leads",
                shifted == ("leads", shift),
            ]
        print(name, *(f"{count / _PAIRS:.1%}" for count in counts), sep=",")


def searched(files: int = 60) -> None:
    """Files of 100 unrelated random walks of 360 months, each against one more."""
    random, dates = np.random.default_rng(1), pd.date_range("1960", periods=360, freq="MS")
    counts = np.zeros(2)
    for _ in range(files):
        walks = pd.DataFrame(random.normal(size=(len(dates), 101)).cumsum(axis=0), dates).add_prefix("s")
        found = trendlab.leads(walks, "s0", last=1)
        counts += [found["leads"].any(), (found["p_value"] <= 0.05).any()]
    print("files,with_a_series_said_to_lead,with_a_series_beyond_chance")
    print(files, *(f"{count / files:.0%}" for count in counts), sep=",")


if __name__ == "__main__":
    main()
    searched()
