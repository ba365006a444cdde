"""Dagum (2013): RKHS end filters against Musgrave's, on US leading, coincident and lagging indicators."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.replication.findings import Finding, figures, panel, replayed, turns
from filters.analysis.response.criteria import criteria
from filters.core.vintages import Vintages
from filters.methods.rkhs import Rkhs
from filters.prepare.noise import ic_ratio
from filters.series import Series
from filters.spec import parse

TITLE = "Dagum (2013)"
#: The 14 of the paper's 16 series that FRED-MD has.
INDICATORS = (
    *("AWOTMAN", "AMDMNOx", "ANDENOx", "PERMIT", "M2SL", "GS10", "UMCSENTx"),
    *("PAYEMS", "W875RX1", "INDPRO", "CMRMTSPLx", "UEMPMEAN", "ISRATIOx", "BUSLOANS"),
)
BANDWIDTHS = {
    "gain": (11.78, 9.24, 7.34, 6.85, 6.84, 6.95),
    "response": (9.54, 7.88, 7.07, 6.88, 6.87, 6.94),
    "phase": (6.01, 6.01, 7.12, 8.44, 9.46, 10.39),
}
_MSPE = {"gain": "0.48 (0.45 to 0.52)", "response": "0.63 (0.58 to 0.67)", "phase": "0.92 (0.85 to 0.98)"}


def specs(series: Series) -> list[str]:
    """The three RKHS filters, then Musgrave's. The I/C ratio picks the length, as in the paper."""
    length = 9 if ic_ratio(series) < 1 else 13
    return [*(f"rkhs:length={length},criterion={name}" for name in BANDWIDTHS), f"henderson:length={length}"]


def mspe(vintages: Vintages) -> float:
    return float(np.nanmean((1 - vintages.first / vintages.final) ** 2))


def noise_kept(spec: str, series: Series) -> float:
    """The share of white noise's variance that gets into a first estimate."""
    weights = parse(spec).resolved(series).weights(0, series)
    assert weights is not None
    return criteria(weights).fidelity


def findings(folder: Path) -> Iterator[Finding]:
    fred = panel(folder, "fred_md_2026_01", end="2012-12")
    chosen = [fred[name] for name in INDICATORS]
    for name, printed in BANDWIDTHS.items():
        method = Rkhs.build({"length": 13, "criterion": name}).resolved(chosen[0])
        ours = figures(map(method.bandwidth_at, range(6)))
        yield Finding(f"Bandwidths for q = 0 to 5, {name} criterion", figures(printed), ours)

    runs = [[replayed(series, spec) for spec in specs(series)] for series in chosen]
    errors = np.array([[mspe(each) for each in row] for row in runs])
    for (name, usual), ratios in zip(_MSPE.items(), (errors[:, :3] / errors[:, 3:]).T, strict=True):
        ours = f"{np.median(ratios):.2f} ({ratios.min():.2f} to {ratios.max():.2f})"
        yield Finding(f"MSPE over Musgrave's, {name} criterion: median (range)", usual, ours)
    on_noise = np.array([noise_kept(f"rkhs:criterion={name}", chosen[0]) for name in BANDWIDTHS])
    on_noise /= noise_kept("henderson", chosen[0])
    yield Finding(
        "Noise kept (Σw²) over Musgrave's, 13 terms: gain / response / phase", "–", figures(on_noise)
    )

    found = [[turns(each).delays() for each in column] for column in zip(*runs, strict=True)]
    for kind, lasting in (("first shown", False), ("shown for good", True)):
        # The paper counts from the first month of the new direction, one after our date.
        lags = [np.mean([each.charged(lasting).mean() - 1 for each in column]) for column in found]
        measure = f"Mean lag until a turn is {kind}: gain / response / phase / Musgrave"
        yield Finding(measure, "–" if lasting else "1.27 / 1.67 / 1.93 / 2.00", figures(lags))
