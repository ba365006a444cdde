"""Nilsson and Gyomai (2011): PAT, double HP and CF, replayed over 200 vintages up to 2007."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from benchmarks.replication.findings import Finding, figures, panel, replayed
from filters.analysis.revisions.revisions import revisions_by_age, scorecard
from filters.core.vintages import Vintages
from filters.prepare.preparation import Preparation
from filters.series import Floats, Series

TITLE = "Nilsson and Gyomai (2011), for the OECD"
#: US counterparts of the paper's six indicators, and whether each is taken in logs.
INDICATORS = {
    "AWOTMAN": False,
    "CUMFNS": False,
    "UMCSENTx": False,
    "AMDMNOx": True,
    "ISRATIOx": True,
    "IPDCONGD": True,
}
FILTERS = ("pat", "double-hp:low=6,high=96", "cf:low=6,high=96")
_VINTAGES = 200
# Each measure, the ages that it is averaged over, and what the paper reads from its charts.
_CLAIMS = (
    ("mean_absolute", "Mean absolute revision", (1, 24), "HP least, PAT most"),
    ("mean_absolute", "Mean absolute revision", (37, 60), "HP negligible, PAT most"),
    ("deviation", "Standard deviation of revisions", (1, 24), "HP least, PAT most"),
    ("cumulated_absolute", "Cumulated absolute revision", (24, 60), "CF least, PAT most"),
    ("autocorrelation", "Autocorrelation of revisions", (1, 24), "Strong for HP alone"),
    ("sign_changes", "Per cent of signs changed", (1, 6), "HP least, CF over 10"),
    ("direction_changes", "Per cent of directions changed", (1, 6), "HP least, CF most"),
)


def cycles(indicators: Sequence[Series], spec: str) -> list[Vintages]:
    """Each vintage is corrected for outliers, filtered and normalised, as in the OECD's production."""
    return [
        replayed(each, spec, _VINTAGES, Preparation(log=INDICATORS[each.name], normalise=True, outliers=True))
        for each in indicators
    ]


def by_series(runs: Sequence[Vintages], key: str, ages: tuple[int, int]) -> Floats:
    """A measure's mean over a range of ages, for each series."""
    return np.array([revisions_by_age(each, ages[1])[key][ages[0] - 1 :].mean() for each in runs])


def findings(folder: Path) -> Iterator[Finding]:
    fred = panel(folder, "fred_md_2026_01", "1970-01", "2007-12")
    indicators = [fred[name] for name in INDICATORS]
    runs = [cycles(indicators, spec) for spec in FILTERS]
    for key, title, ages, claim in _CLAIMS:
        ours = figures((by_series(run, key, ages).mean() for run in runs), 1 if "changes" in key else 3)
        yield Finding(f"{title}, ages {ages[0]} to {ages[1]}: PAT / HP / CF", claim, ours)

    totals = np.array([scorecard(each).totals for each in zip(*runs, strict=True)])
    yield Finding(
        "Mean score out of 30: PAT / HP / CF", "15.3 / 27.5 / 23.3", figures(totals.mean(axis=0), 1)
    )
    ordered = ((totals[:, 1] > totals[:, 2]) & (totals[:, 2] > totals[:, 0])).sum()
    yield Finding("Series ranked HP, CF, PAT", "6 of 6", f"{ordered} of {len(totals)}")
    yield from _forecasts(indicators)


def _forecasts(indicators: Sequence[Series]) -> Iterator[Finding]:
    """Section 6.2, with the band of 12 to 120 months."""
    for name, method in (("HP", "double-hp"), ("CF", "cf")):
        runs = [cycles(indicators, f"{method}:low=12,high=120,forecast={ahead}") for ahead in (0, 1, 2, 6)]
        claims = [
            ("mean_absolute", "revision at ages 1 to 3", (1, 3), "Falls"),
            ("mean_absolute", "revision at ages 12 to 36", (12, 36), "Rises"),
            ("autocorrelation", "autocorrelation at ages 1 to 24", (1, 24), "Falls"),
        ]
        for key, title, ages, claim in claims if name == "HP" else claims[:2]:
            ours = figures((by_series(run, key, ages).mean() for run in runs), 3)
            said = claim if name == "HP" else f"{claim}; the horizon matters less"
            yield Finding(f"{name} with 0 / 1 / 2 / 6 forecasts: {title}", said, ours)
