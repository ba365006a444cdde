"""The public functions.

`data` is a series indexed by dates or periods, or a table of published vintages (a row a date, a column
a release, oldest first). Results keep its kind of index. `last` limits a replay to the latest vintages.
Without it, `replay` and `turning_points` take them all, and the measures take as many as the dashboard.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias, TypedDict, Unpack

import numpy as np
import pandas as pd

from filters import pipeline
from filters.analysis import advice, scoreboard
from filters.analysis import trumpet as ranges
from filters.analysis.advice_result import PRIORITIES, Priority
from filters.analysis.revisions import AGE_MEASURES, revisions_by_age
from filters.analysis.tables import advice_table, board_table
from filters.analysis.turning import PEAK, parse_rule, turn_matrix
from filters.core.history import History
from filters.core.vintages import Question, Vintages
from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.prepare.preparation import Preparation
from filters.series import Floats, Series, as_days
from filters.spec import parse

Data: TypeAlias = "pd.Series[Any] | pd.DataFrame"


class Options(TypedDict, total=False):
    """The preparation that every function takes as keywords; see `Preparation`."""

    log: bool
    normalise: bool
    outliers: bool
    adjust: bool
    shocks: Sequence[str]


def estimate(data: Data, spec: str, **options: Unpack[Options]) -> pd.Series[float]:
    """The trend or cycle from the whole series; NaN where the method has no estimate."""
    result = _replayed(data, spec, 1, options)
    return pd.Series(result.latest, _index(data, result.series), name=spec)


def replay(data: Data, spec: str, *, last: int | None = None, **options: Unpack[Options]) -> pd.DataFrame:
    """The vintage matrix: a row a date, and a column for each date at which the data ended."""
    result = _replayed(data, spec, last, options)
    index = _index(data, result.series)
    return pd.DataFrame(result.rows.T, index, index[result.first_end :].rename("vintage"))


def turning_points(
    data: Data, spec: str, *, rule: str | None = None, last: int | None = None, **options: Unpack[Options]
) -> pd.DataFrame:
    """The turns that each vintage showed: `vintage`, `date` and `kind`."""
    result = _replayed(data, spec, last, options)
    matrix = turn_matrix(result, parse_rule(rule, result.question, result.series))
    index, (rows, periods) = _index(data, result.series), matrix.nonzero()
    kinds = np.where(matrix[rows, periods] == PEAK, "peak", "trough")
    return pd.DataFrame({"vintage": index[result.ends[rows]], "date": index[periods], "kind": kinds})


def trumpet(
    data: Data, spec: str, *, level: float = 0.9, last: int | None = None, **options: Unpack[Options]
) -> pd.DataFrame:
    """`estimate`, `lower` and `upper` for the provisional end, and past ranges' `coverage` at each age."""
    history = _history(data)
    result = pipeline.usual_replay(history, parse(spec), _preparation(options), last)
    band = ranges.trumpet(result, level, history)
    record = ranges.coverage(result, level, history).by_age[::-1]
    columns = {"estimate": band.estimate, "lower": band.lower, "upper": band.upper, "coverage": record}
    return pd.DataFrame(columns, _index(data, result.series)[band.positions])


def revisions(data: Data, spec: str, *, last: int | None = None, **options: Unpack[Options]) -> pd.DataFrame:
    """The OECD's measures of revisions, a row an age."""
    found = revisions_by_age(pipeline.usual_replay(_history(data), parse(spec), _preparation(options), last))
    columns = {"count": found.counts} | {measure.key: getattr(found, measure.key) for measure in AGE_MEASURES}
    return pd.DataFrame(columns, pd.Index(found.ages, name="age"))


def filter_weights(
    spec: str, data: Data, *, q: int | None = 0, **options: Unpack[Options]
) -> pd.Series[float]:
    """The weights by lag when `q` later observations are known; None for the final filter."""
    weights = _weights(spec, data, q, options)
    return pd.Series(weights.values, pd.Index(weights.lags, name="lag"), name=spec, copy=True)


def frequency_response(
    spec: str,
    data: Data,
    *,
    q: int | None = 0,
    lengths: Sequence[float] | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """`gain`, and `delay` in periods, for cycles of these `lengths`."""
    cycles = np.geomspace(240, 2, 240) if lengths is None else np.asarray(lengths, np.float64)
    if not (np.isfinite(cycles) & (cycles >= 2)).all():
        raise TrendlabError("A cycle lasts two periods or more. Give finite lengths from 2 up.", "bad-option")
    weights, omega = _weights(spec, data, q, options), 2 * np.pi / cycles
    return pd.DataFrame(
        {"gain": weights.gain(omega), "delay": weights.delay(omega)}, pd.Index(cycles, name="length")
    )


def compare(
    data: Data,
    specs: Sequence[str],
    *,
    benchmark: str | pd.Series[Any] | None = None,
    baseline: int = 0,
    rule: str | None = None,
    start: str | None = None,
    end: str | None = None,
    without_2020: bool = False,
    last: int | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The scoreboard, a row a spec. `benchmark` is a spec or the true line; `baseline` counts from 0.

    `start`, `end` and `without_2020` limit the dates scored, not the data that the filters see.
    """
    history, specs = _history(data), [specs] if isinstance(specs, str) else list(specs)
    target = parse(benchmark) if isinstance(benchmark, str) else _aligned(benchmark, history.series)
    scoring = scoreboard.Scoring(rule, start, end, without_2020, baseline)
    board = scoreboard.compare(history, list(map(parse, specs)), _preparation(options), scoring, target, last)
    return board_table(board, specs)


def advise(
    data: Data,
    *,
    priority: Priority = "balanced",
    question: Question = "trend",
    benchmark: str | None = None,
    rule: str | None = None,
    without_2020: bool = False,
    last: int | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Candidates ranked on earlier vintages, with their scores on later ones. See `attrs["verdict"]`."""
    if priority not in PRIORITIES or question not in ("trend", "cycle"):
        raise TrendlabError(
            f"priority must be one of {', '.join(PRIORITIES)}, and question trend or cycle.", "bad-option"
        )
    scoring = scoreboard.Scoring(rule, without_2020=without_2020)
    target = parse(benchmark) if benchmark else None
    found = advice.advise(_history(data), _preparation(options), question, target, scoring, last)
    return advice_table(found, priority)


def _history(data: Data) -> History:
    if isinstance(data, pd.DataFrame) and data.shape[1] != 1:
        return History.from_frame(data)
    if not isinstance(data, pd.Series | pd.DataFrame):
        raise TrendlabError("Every value needs a date. Pass a pandas Series indexed by dates.", "bad-date")
    return History(Series.from_pandas(data.iloc[:, 0] if isinstance(data, pd.DataFrame) else data))


def _preparation(options: Options) -> Preparation:
    given: dict[str, Any] = dict(options)
    shocks = given.pop("shocks", ())
    return Preparation(**given, shocks=(shocks,) if isinstance(shocks, str) else tuple(shocks))


def _replayed(data: Data, spec: str, last: int | None, options: Options) -> Vintages:
    return pipeline.replay(_history(data), parse(spec), _preparation(options), last)


def _index(data: Data, series: Series) -> pd.Index[Any]:
    """The caller's own labels, month ends or periods included, for the span that has values."""
    index = data.index.sort_values()
    starts = series.calendar.period_dates(as_days(index))
    return index[np.searchsorted(starts, series.dates)]


def _aligned(line: pd.Series[Any] | None, series: Series) -> Floats | None:
    if line is None:
        return None
    return np.asarray(Series.from_pandas(line).to_pandas().reindex(series.index), np.float64)


def _weights(spec: str, data: Data, q: int | None, options: Options) -> Weights:
    series, preparation = _history(data).series, _preparation(options)
    method = pipeline.ready(parse(spec), series, preparation)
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
