"""Quartier-la-Tente and Ladiray: X-11 with other end filters, on European manufacturing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from benchmarks.replication.findings import Finding, dated, figures, panel, replayed, turns
from filters.analysis.response.dominance import beating_fst
from filters.analysis.turns.lags import delay_deciles
from filters.analysis.turns.turn_history import Delays
from filters.analysis.turns.turning import Turns, find_turns
from filters.prepare import census
from filters.series import Series
from filters.spec import parse

TITLE = "Quartier-la-Tente and Ladiray"
PANEL = "eurostat_ipi_manufacturing_nsa"
FILTERS = {
    "X-12-ARIMA": "x11:forecast=12,order=(0 1 1)(0 1 1)",
    "RKHS": "x11:trend=rkhs(criterion=timeliness)",
    **{ends.upper(): f"x11:trend=local-polynomial(ends={ends})" for ends in ("lc", "ql", "cq", "daf")},
}
#: The paper's first decile, third, median, seventh and ninth, and its mean, in the order of `FILTERS`.
_PRINTED = {
    (2020, 2020): (
        "2 / 3 / 4 / 4 / 9; 4.4",
        "5 / 5 / 5 / 7 / 9; 6.3",
        "3 / 4 / 4 / 5 / 8; 4.7",
        "2 / 3 / 4 / 7 / 9; 5.0",
        "2 / 3 / 6 / 7 / 9; 5.3",
        "2 / 3 / 5 / 7 / 9; 5.1",
    ),
    (2007, 2009): (
        "6 / 21 / 31 / 50 / 126; 46.2",
        "7 / 22 / 34 / 52 / 129; 47.9",
        "5 / 21 / 32 / 50 / 127; 46.0",
        "7 / 21 / 33 / 51 / 127; 46.7",
        "8 / 22 / 33 / 51 / 127; 47.2",
        "7 / 21 / 33 / 51 / 127; 46.8",
    ),
}
_BEATEN = {
    "rkhs:criterion=gain": "0 1 2 3 4 5",
    "rkhs:criterion=response": "0 1 2 3 4 5",
    "rkhs:criterion=timeliness": "0 1 2 3",
    "local-polynomial:ends=lc": "0 1 2 3 4 5",
    "local-polynomial:ends=ql": "2 3 4 5",
}
# January 2007 to December 2020.
_VINTAGES = 168
_LINEARISE = (
    "transform{function=log} regression{aictest=(td easter)} outlier{types=(ao ls tc)}\n"
    "arima{model=(0 1 1)(0 1 1)} estimate{maxiter=5000} forecast{maxlead=0}"
)


def linearised(series: Series) -> Series:
    """Without the calendar effects and outliers that X-13 finds in the whole span, as in the paper."""
    return series.with_values(census.table(census.run(series, _LINEARISE, "b1")[0], series))


def beaten_at(spec: str, series: Series) -> list[int]:
    """Each q at which an FST filter has better fidelity, smoothness and timeliness."""
    ends = parse(spec).resolved(series).weights_for(list(range(6)), series)
    return [q for q, weights in enumerate(ends) if weights is not None and beating_fst(weights)]


def turn_delays(countries: Sequence[Series]) -> Iterator[Finding]:
    """Each filter is timed on the turns of its own last trend, until they are shown for good.

    The turns of 2020 are then timed again as in the paper, where they are X-12-ARIMA's for every filter.
    """
    found: dict[str, dict[tuple[int, int], list[Delays]]] = {}
    on_x12: dict[str, list[Delays]] = {}
    x12_turns: list[Turns] = []
    for name, spec in FILTERS.items():
        runs = [replayed(each, spec, _VINTAGES) for each in countries]
        histories = [turns(each) for each in runs]
        x12_turns = x12_turns or [find_turns(each.vintages.latest, each.rule) for each in histories]
        found[name] = {
            years: [each.delays(None, dated(each.vintages.series, *years)) for each in histories]
            for years in _PRINTED
        }
        on_x12[name] = [
            each.delays(marks, dated(each.vintages.series, 2020, 2020))
            for each, marks in zip(histories, x12_turns, strict=True)
        ]
    for years, printed in _PRINTED.items():
        span = " to ".join(map(str, sorted(set(years))))
        for name, paper in zip(FILTERS, printed, strict=True):
            deciles = delay_deciles(*found[name][years])
            ours = f"{figures(deciles.values[1::2], 0)}; {deciles.mean:.1f} ({deciles.count} turns)"
            yield Finding(f"Delay in {span}, {name}: D1 / D3 / D5 / D7 / D9; mean", paper, ours)
    for name, paper in list(zip(FILTERS, _PRINTED[2020, 2020], strict=True))[1:]:
        months = np.concatenate([each.charged(lasting=True) for each in on_x12[name]])
        missed = sum(int(each.missed.sum()) for each in on_x12[name])
        error = months.std() / np.sqrt(max(len(months) - 1, 1))
        ours = f"{months.mean():.1f} ({error:.1f}); {len(months)} turns, of which {missed} missed"
        yield Finding(
            f"Delay in 2020 on X-12-ARIMA's turns, {name}: mean (standard error)", paper.split("; ")[1], ours
        )


def findings(folder: Path) -> Iterator[Finding]:
    whole = panel(folder, PANEL, "2000-01").values()
    countries = [linearised(each) for each in whole if each.label(-1) == "Dec 2020" and len(each) >= 216]
    yield Finding("Series", "2,404, less those not on 13 terms", str(len(countries)))
    yield from turn_delays(countries)
    for spec, printed in _BEATEN.items():
        ours = " ".join(map(str, beaten_at(spec, countries[0]))) or "none"
        yield Finding(f"q at which an FST filter beats `{spec}`", printed, ours)
