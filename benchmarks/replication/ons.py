"""The ONS paper: the non-linear and cascade filters against Henderson, on UK retail sales."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.replication.findings import Finding, dated, delays, figures, panel, replayed, turns
from filters.analysis.turns.lags import lag_table
from filters.core.vintages import Vintages
from filters.series import Series
from filters.spec import parse
from filters.x11.decomposition import Settings, decompose, usual_henderson

TITLE = "The ONS paper"
#: The paper's H13 is X-12's table D12, which also corrects extremes. Plain Henderson is our own check.
FILTERS = {
    "H13": "x11:seasonal=none,length=13",
    "NLDF": "nldf",
    "ALF": "cascade:ends=alf",
    "CLF": "cascade:ends=clf",
    "plain": "henderson:length=13",
}
_LAGS = {
    "H13": "14 / 44 / 30 / 12 of 119",
    "NLDF": "22 / 25 / 24 / 29 of 96",
    "ALF": "21 / 16 / 35 / 29 of 107",
    "CLF": "50 / 16 / 11 / 23 of 107",
}
# January 2001 to December 2007.
_VINTAGES = 84
#: Six large manufacturers. Their unadjusted output stands in for the ONS's, which we have only adjusted.
COUNTRIES = ("DE", "FR", "IT", "ES", "UK", "NL")


def without_extremes(series: Series) -> Series:
    """Table E2 from the whole span, which the paper gives to its filters."""
    return series.with_values(decompose(series, Settings(usual_henderson(series), "none")).modified)


def mape(vintages: Vintages, years: tuple[int, int] = (2001, 2004)) -> float:
    scored = dated(vintages.series, *years)
    return float(100 * np.abs(vintages.first / vintages.latest - 1)[scored].mean())


def ripple_gain(spec: str, series: Series, q: int) -> float:
    weights = parse(spec).resolved(series).weights(q, series)
    assert weights is not None
    return float(weights.gain(2 * np.pi / np.array([9.0, 10.0])).mean())


def unequal_baseline(folder: Path) -> Iterator[Finding]:
    """H13 estimates the seasons afresh each month, while its rivals get data that was adjusted once.

    The spans are those of the main experiment, twelve years on.
    """
    output = panel(folder, "eurostat_ipi_manufacturing_nsa", "2004-01", "2019-12")
    rivals, ratios = ("NLDF", "ALF", "CLF", "plain"), []
    for raw in (output[name] for name in COUNTRIES):
        once = raw.with_values(decompose(raw, Settings(usual_henderson(raw))).modified)
        baseline = mape(replayed(raw, "x11:length=13", _VINTAGES), (2013, 2016))
        ratios.append(
            [mape(replayed(once, FILTERS[name], _VINTAGES), (2013, 2016)) / baseline for name in rivals]
        )
    measure = "MAPE over that of an H13 which re-estimates the seasons: NLDF / ALF / CLF / plain Henderson"
    yield Finding(measure, "0.52 / 0.52 / 0.80 / –", figures(np.mean(ratios, axis=0)))


def findings(folder: Path) -> Iterator[Finding]:
    sales = list(panel(folder, "uk_retail_sales", "1992-01", "2007-12").values())
    inputs = {name: [each if name == "H13" else without_extremes(each) for each in sales] for name in FILTERS}
    runs = {name: [replayed(each, FILTERS[name], _VINTAGES) for each in inputs[name]] for name in FILTERS}
    errors = {name: np.array([mape(each) for each in run]) for name, run in runs.items()}
    rivals = ("NLDF", "ALF", "CLF")
    yield Finding("Series", "20", str(len(sales)))
    for base, over, printed in (("H13", "H13's", "0.52 / 0.52 / 0.80"), ("plain", "plain Henderson's", "–")):
        ratios = figures((errors[name] / errors[base]).mean() for name in rivals)
        yield Finding(f"MAPE over {over}: NLDF / ALF / CLF", printed, ratios)
    yield from unequal_baseline(folder)

    ripples = (np.mean([turns(each).ripples().sum() for each in runs[name]]) for name in _LAGS)
    yield Finding("Ripples a series: H13 / NLDF / ALF / CLF", "7 / 4 / 5 / 5", figures(ripples, 1))
    for name, printed in _LAGS.items():
        table = lag_table(*(delays(each, (2001, 2006)) for each in runs[name]))
        ours = f"{figures(table.percentages[:4], 0)} of {table.total}"
        yield Finding(f"Per cent of turns shown at lag 1 / 2 / 3 / 4+, {name}", printed, ours)

    for kind, q, printed in (("Last-point", 0, "0.82 / 0.67 / 0.67"), ("Symmetric", 6, "–")):
        gains = figures(ripple_gain(FILTERS[name], sales[0], q) for name in ("plain", "ALF", "CLF"))
        yield Finding(f"{kind} gain at 9 to 10 months: H13 / ALF / CLF", printed, gains)
