"""Dagum (2013): RKHS end filters against Musgrave's, on US leading, coincident and lagging indicators."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.replication.findings import Finding, figures, panel, replayed, turns
from filters.core.vintages import Vintages
from filters.core.weights import Weights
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


def last_point(spec: str, series: Series) -> Weights:
    weights = parse(spec).resolved(series).weights(0, series)
    assert weights is not None
    return weights


def white_noise_mse(spec: str, series: Series) -> float:
    """The mean squared revision of a first estimate, on white noise of variance one."""
    first, final = parse(spec).resolved(series).weights_for([0, 6], series)
    assert first is not None and final is not None
    return float(((final.values - np.pad(first.values, (0, 6))) ** 2).sum())


def misaligned_mspe(spec: str, vintages: Vintages, reverse: bool) -> float:
    """With the last-point weights in reverse order, or else on the window that starts at the date."""
    values, weights = vintages.series.values, last_point(spec, vintages.series).values
    sums = np.correlate(values, weights[::-1] if reverse else weights, "valid")
    blank = np.full(len(weights) - 1, np.nan)
    first = np.concatenate([blank, sums] if reverse else [sums, blank])
    return float(np.nanmean((1 - first / vintages.final)[vintages.first_end :] ** 2))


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
    yield from _explanations(chosen, runs)

    found = [[turns(each).delays() for each in column] for column in zip(*runs, strict=True)]
    for kind, lasting in (("first shown", False), ("shown for good", True)):
        # The paper counts from the first month of the new direction, one after our date.
        lags = [np.mean([each.charged(lasting).mean() - 1 for each in column]) for column in found]
        measure = f"Mean lag until a turn is {kind}: gain / response / phase / Musgrave"
        yield Finding(measure, "–" if lasting else "1.27 / 1.67 / 1.93 / 2.00", figures(lags))


def _explanations(chosen: list[Series], runs: list[list[Vintages]]) -> Iterator[Finding]:
    """Which reading of the experiment gives the paper's ratios."""
    printed, order = "0.483 / 0.629 / 0.917", "gain / response / phase"
    for reverse, reading in ((True, "weights in reverse order"), (False, "window half its length late")):
        errors = np.array(
            [
                [misaligned_mspe(spec, each, reverse) for spec, each in zip(specs(series), row, strict=True)]
                for series, row in zip(chosen, runs, strict=True)
            ]
        )
        ratios = np.median(errors[:, :3] / errors[:, 3:], axis=0)
        yield Finding(
            f"Median ratio with every last-point filter's {reading}: {order}", printed, figures(ratios, 3)
        )
    usual = [*(f"rkhs:criterion={name}" for name in BANDWIDTHS), "henderson"]
    on_noise = np.array([white_noise_mse(spec, chosen[0]) for spec in usual])
    yield Finding(f"Ratio on white noise, 13 terms: {order}", printed, figures(on_noise[:3] / on_noise[3], 3))
    lags = (-each.values @ each.lags for each in (last_point(spec, chosen[0]) for spec in usual))
    yield Finding(
        f"Months by which the last-point filter lags, 13 terms: {order} / Musgrave", "–", figures(lags)
    )
