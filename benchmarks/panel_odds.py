"""Stated odds against what happened, over the last 200 vintages of four panels of real series.

The constants of `futures` were chosen on some of the even-numbered series; the odd ones were held back.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from benchmarks.panel_data import PANELS, read_panel, series_folder
from filters.analysis.odds.odds import COLUMNS, odds
from filters.analysis.odds.odds_record import FAVOURED_BANDS, TURN_BANDS, OddsRecord, Reliability
from filters.pipeline import replay
from filters.series import Floats, Series
from filters.spec import parse

TESTED = 200
CYCLES = ("hp:output=cycle", "cf", "double-hp")
THRESHOLDS = (0.3, 0.5, 0.6, 0.7, 0.8)
# A band with fewer cases is shown in brackets.
ENOUGH = 200
# Series cut here have settled cycles from 1999 to 2008.
EARLIER_END = "2015-12"
NON_LINEAR = ("x11", "nldf", "pat")


def records(panel: Sequence[Series], spec: str) -> list[OddsRecord]:
    found = [odds(series, parse(spec), last=TESTED) for series in panel]
    ages = TESTED if spec == "henderson" else 1
    return [OddsRecord(each, replay(each.series, each.method, last=min(ages, len(each)))) for each in found]


def pooled(found: Sequence[OddsRecord], name: str) -> tuple[Floats, Floats]:
    """The odds stated and their outcomes, where those are known."""
    stated = np.concatenate([each.odds[name] for each in found])
    outcomes = np.concatenate([each.outcomes(name) for each in found])
    return stated[np.isfinite(outcomes)], outcomes[np.isfinite(outcomes)]


def gaps(found: Sequence[OddsRecord], name: str) -> dict[str, str]:
    """In each band, the points by which the thing happened more often than was said."""
    table = Reliability.of(*pooled(found, name), FAVOURED_BANDS if name == "rising" else TURN_BANDS)
    cells = zip(100 * (table.happened - table.said), table.counts, strict=True)
    return {
        f"band {band}": f"{gap:+.1f}" if count >= ENOUGH else f"({gap:+.1f})"
        for band, (gap, count) in enumerate(cells, 1)
    }


def brier_scores(found: Sequence[OddsRecord]) -> tuple[float, float]:
    """Of `rising`, and of the sign of the newest change, stated with its own hit rate."""
    stated, outcomes = pooled(found, "rising")
    signs = [(np.diff(each.final.tails(2))[:, 0] > 0)[np.isfinite(each.outcomes("rising"))] for each in found]
    hits = float((np.concatenate(signs) == outcomes).mean())
    return float(((stated - outcomes) ** 2).mean()), hits * (1 - hits)


def frontier(found: Sequence[OddsRecord], threshold: float) -> dict[str, float]:
    calls = pd.DataFrame([vars(each.calls(threshold)) for each in found])
    seen = calls.turns - calls.missed
    return {
        "delay": (calls.delay * seen).sum() / seen.sum(),
        "missed %": 100 * calls.missed.sum() / calls.turns.sum(),
        "false a year": calls.false_a_year.mean(),
    }


def show(title: str, found: Sequence[OddsRecord]) -> None:
    names = COLUMNS if found[0].odds.method.question == "cycle" else COLUMNS[:3]
    table = pd.DataFrame({name: gaps(found, name) for name in names}).T
    print(f"{title}, {len(found)} series:\n{table}\n", flush=True)


def main() -> None:
    folder = series_folder(__doc__)
    panels = {title: read_panel(folder / f"{name}.csv") for title, name in PANELS.items()}
    found, rows = {title: records(panel, "henderson") for title, panel in panels.items()}, {}
    for title, own in found.items():
        for part, chosen in (("all", own), ("held back", own[1::2])):
            ours, sign = brier_scores(chosen)
            scores = {"Brier": f"{ours:.3f}", "sign": f"{sign:.3f}", "lower by": f"{1 - ours / sign:.1%}"}
            rows[title, part] = scores | gaps(chosen, "rising")
    print(f"Henderson, rising, in bands from 50%:\n{pd.DataFrame(rows).T.to_string()}\n")
    calls = pd.DataFrame({threshold: frontier(found["FRED-MD"], threshold) for threshold in THRESHOLDS})
    print(f"Calling turns on FRED-MD:\n{calls.round(2).to_string()}\n", flush=True)
    every = [series for panel in panels.values() for series in panel]
    show("henderson, pooled", [each for part in found.values() for each in part])
    earlier = [each for name in PANELS.values() for each in read_panel(folder / f"{name}.csv", EARLIER_END)]
    for spec in CYCLES:
        show(f"{spec}, pooled", records(every, spec))
        show(f"{spec}, to {EARLIER_END}", records(earlier[::3], spec))
    for spec in NON_LINEAR:
        show(spec, records([each for each in every[3::11] if spec != "x11" or each.values.min() > 0], spec))


if __name__ == "__main__":
    main()
