"""One filter's results as pandas tables. `index` labels the periods of the series."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from filters import pipeline
from filters.analysis.revisions.revisions import AGE_MEASURES, revisions_by_age
from filters.analysis.revisions.trumpet import Coverage, Trumpet
from filters.analysis.turns.dropped_turns import dropped_turns
from filters.analysis.turns.turn_history import TurnHistory, turn_history
from filters.analysis.turns.turning import PEAK, Rule, rounding_noise, turn_matrix
from filters.core.vintages import Vintages
from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.method import Method
from filters.prepare.preparation import Preparation
from filters.series import Series


def vintage_frame(result: Vintages, index: pd.Index[Any]) -> pd.DataFrame:
    return pd.DataFrame(result.rows.T, index, index[result.first_end :].rename("vintage"), copy=False)


def turn_frame(result: Vintages, rule: Rule, index: pd.Index[Any]) -> pd.DataFrame:
    matrix = turn_matrix(result, rule)
    rows, periods = matrix.nonzero()
    kinds = np.where(matrix[rows, periods] == PEAK, "peak", "trough")
    return pd.DataFrame({"vintage": index[result.ends[rows]], "date": index[periods], "kind": kinds})


def track_frame(vintages: Vintages, rule: Rule, index: pd.Index[Any]) -> pd.DataFrame:
    """A row for each turn track, in order of its last date. `withdrawn` is blank if the turn stands."""
    return history_frame(turn_history(vintages, rule), index)


def history_frame(history: TurnHistory, index: pd.Index[Any]) -> pd.DataFrame:
    """`track_frame`, of turns that have been found already."""
    tracks = history.tracks
    return pd.DataFrame(
        {
            "kind": np.where(tracks.kinds == PEAK, "peak", "trough"),
            "first_seen": index[tracks.first_seen],
            "first_date": index[tracks.first_dates],
            "date": index[tracks.dates],
            "stable_since": index[tracks.stable_since],
            "withdrawn": pd.Series(index[tracks.withdrawn]).mask(tracks.standing),
        }
    )


def dropped_frame(result: Vintages, rule: Rule, index: pd.Index[Any]) -> pd.DataFrame:
    """The candidates that each vintage did not show as turns, with a code and a sentence for why."""
    noise = rounding_noise(result)
    found = [
        (end, each)
        for row, end in enumerate(result.ends.tolist())
        for each in dropped_turns(result.rows[row], rule, result.series, noise[row % len(noise), None])
    ]
    return pd.DataFrame(
        {
            "vintage": index[[end for end, _ in found]],
            "date": index[[each.position for _, each in found]],
            "kind": ["peak" if each.kind == PEAK else "trough" for _, each in found],
            "reason": [each.reason for _, each in found],
            "explanation": [each.text for _, each in found],
        }
    )


def trumpet_frame(band: Trumpet, record: Coverage, index: pd.Index[Any]) -> pd.DataFrame:
    columns = {"estimate": band.estimate, "lower": band.lower, "upper": band.upper}
    return pd.DataFrame({**columns, "coverage": record.by_age[::-1]}, index[band.positions])


def revision_frame(result: Vintages) -> pd.DataFrame:
    found = revisions_by_age(result)
    columns = {"count": found.counts} | {measure.key: getattr(found, measure.key) for measure in AGE_MEASURES}
    return pd.DataFrame(columns, pd.Index(found.ages, name="age"))


def weights_by_lag(
    method: Method, series: Series, preparation: Preparation, q: int | None
) -> pd.Series[float]:
    weights = _weights(method, series, preparation, q)
    return pd.Series(weights.values, pd.Index(weights.lags, name="lag"), copy=True)


def response_by_length(
    method: Method, series: Series, preparation: Preparation, q: int | None, lengths: Sequence[float] | None
) -> pd.DataFrame:
    cycles = np.geomspace(240, 2, 240) if lengths is None else np.asarray(lengths, np.float64)
    if not (np.isfinite(cycles) & (cycles >= 2)).all():
        raise TrendlabError("A cycle lasts two periods or more. Give finite lengths from 2 up.", "bad-option")
    weights, omega = _weights(method, series, preparation, q), 2 * np.pi / cycles
    return pd.DataFrame(
        {"gain": weights.gain(omega), "delay": weights.delay(omega)}, pd.Index(cycles, name="length")
    )


def _weights(method: Method, series: Series, preparation: Preparation, q: int | None) -> Weights:
    method = pipeline.ready(method, series, preparation)
    if q is not None and q < 0:
        raise TrendlabError(
            f"q counts the later observations known, so it cannot be {q}. Give 0 or more.", "bad-option"
        )
    given = pipeline.filter_input(series, preparation)
    reach = method.reach(given)
    weights, final = method.weights_for([reach if q is None else min(q, reach), reach], given)
    if weights is None:
        reason = "is not a linear filter" if final is None else f"gives no estimate at q={q}"
        raise TrendlabError(
            f"{method.full_label} {reason}, so it has no weights there. Choose another method or q.",
            "not-linear",
        )
    return weights
