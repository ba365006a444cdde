"""The tables of unobserved-components models: what was fitted, and the band that follows from it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from filters.methods.kalman import Kalman
from trendlab.figures.model_band import band_finding
from trendlab.reading.frames import own_dates
from trendlab.study.analysis import Analysis, finished
from trendlab.study.cards import Run
from trendlab.study.model_bands import bands_of, has_model, model_runs
from trendlab.tables.table import Cell, NamedTable, Row, Table
from trendlab.text.words import NOTHING, amount, fixed
from trendlab.views.model_band import difference
from trendlab.views.revisions import LEVEL

_FITTED = {
    "level": Cell("Level", "variance", "Of the shocks to the trend's level."),
    "slope": Cell("Slope", "variance", "Of the shocks to the trend's slope."),
    "noise": Cell("Noise", "variance", "Of the white noise round the trend."),
    "cycle": Cell("Cycle", "variance", "Of the shocks to Clark's cycle."),
    "ar1": Cell("AR(1)"),
    "ar2": Cell("AR(2)"),
    "log_likelihood": Cell("Log likelihood", explanation="Of the differenced series, without marked shocks."),
}


def fit_table(study: Analysis) -> Table:
    """The variances in force at the latest vintage, a row a filter."""
    runs = _runs(study)
    found = np.array([_fitted(study, run) for run in runs])
    frame = pd.DataFrame(found[:, :-1], study.filter_index(runs), list(_FITTED))
    frame["fitted_to"] = own_dates(study.series)[found[:, -1].astype(int)]
    rows: list[Row] = [
        [
            Cell(run.label, slot=run.slot),
            *(NOTHING if np.isnan(value) else f"{value:.4g}" for value in values[:4]),
            *(fixed(value, 3) for value in values[4:6]),
            fixed(values[6], 2),
        ]
        for run, values in zip(runs, found, strict=True)
    ]
    finding = f"The variances in force were fitted to the data up to {study.series.label(int(found[0, -1]))}"
    units = "natural logs" if study.preparation.log else "the series' own units"
    remark = f"Variances are in {units}, squared. They are refitted once a year."
    return Table("Fitted models", finding, frame, ["Filter", *_FITTED.values()], rows, [remark])


def band_table(study: Analysis) -> Table:
    """Both bands over the latest periods. The last period is printed, and the frame has them all."""
    runs, level, index = _runs(study), float(study[LEVEL]), own_dates(study.series)
    found, frames = [bands_of(study, run, level) for run in runs], []
    for spec, each in zip(study.filter_index(runs), found, strict=True):
        model, revisions = each.model, each.revisions
        columns = {"estimate": model.estimate, "model_lower": model.lower, "model_upper": model.upper}
        frame = pd.DataFrame({"date": index[model.positions], **columns}, model.positions)
        for side in ("lower", "upper"):
            frame[side] = pd.Series(getattr(revisions, side), revisions.positions) if revisions else np.nan
        frames.append(frame.set_axis(pd.Index([spec] * len(frame), dtype=str, name="filter")))

    def span(low: float, high: float) -> str:
        return NOTHING if np.isnan(low) else f"{amount(low, 5)} to {amount(high, 5)}"

    rows: list[Row] = [
        [
            Cell(run.label, slot=run.slot),
            amount(last["estimate"], 5),
            span(last["model_lower"], last["model_upper"]),
            span(last["lower"], last["upper"]),
        ]
        for run, last in zip(runs, (frame.iloc[-1] for frame in frames), strict=True)
    ]
    headers = [study.series.label(-1), "Estimate", f"True {study.question}, by the model", "Final estimate"]
    finding = band_finding(found[0], level)
    return Table("Model's band", finding, pd.concat(frames), headers, rows, [difference(study)])


def _runs(study: Analysis) -> list[Run]:
    """A refusal, with the reason, if no model has results."""
    if runs := model_runs(study):
        return runs
    card = next(card for card in study.cards if isinstance(card.method, Kalman) and card.active)
    finished(card.pending, "The model")
    assert card.problem is not None
    raise card.problem


def _fitted(study: Analysis, run: Run) -> list[float]:
    """The columns of `_FITTED`, and then the last period that was fitted to."""
    method = run.method
    assert isinstance(method, Kalman)

    def compute() -> bytes:
        found = method.in_force(study.filter_input)
        model = found.fit.components
        slope = np.nan if model.slope is None else model.slope
        rest = (np.nan, model.remainder, *model.ar) if model.ar else (model.remainder, *[np.nan] * 3)
        return np.array([model.level, slope, *rest, found.fit.log_likelihood, len(found.span) - 1]).tobytes()

    return list(np.frombuffer(finished(study.computed(("model fit", method.spec), compute))).tolist())


RANK = 32
TABLES = {
    "model-band": NamedTable(band_table, lambda study: [LEVEL], has_model),
    "model-fit": NamedTable(fit_table, applies=has_model),
}
