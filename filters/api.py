"""The public functions.

`data` is a series indexed by dates or periods, or a table of published vintages (a row a date, a column
a release, oldest first). Results keep its kind of index. `last` limits a replay to the latest vintages.
Without it, `replay` and `turning_points` take them all, and the measures take as many as the dashboard.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal, TypeAlias, TypedDict, Unpack

import numpy as np
import pandas as pd

from filters import pipeline
from filters.analysis import frames
from filters.analysis.revisions import trumpet as ranges
from filters.analysis.scoring import advice, scoreboard
from filters.analysis.scoring.advice_result import PRIORITIES, Priority
from filters.analysis.scoring.tables import advice_table, board_table
from filters.analysis.turns.turning import parse_rule
from filters.calendars.public_holidays import holidays_text
from filters.core.history import History
from filters.core.labels import filled_dates, labels_for
from filters.core.releases import releases_by
from filters.core.vintages import Question, Vintages
from filters.errors import TrendlabError
from filters.prepare.growth import Growth
from filters.prepare.lowering import How, Lower
from filters.prepare.preparation import Preparation
from filters.series import Floats, Series, as_days
from filters.spec import check_keywords, parse

Data: TypeAlias = "pd.Series[Any] | pd.DataFrame"


class Options(TypedDict, total=False):
    """The preparation that every function takes as keywords; see `Preparation`."""

    log: bool
    normalise: bool
    outliers: bool
    adjust: bool | Literal["each"]
    trading_days: bool
    #: A country or region, such as "DE" or "DE-BY", or a list of dates, or both in a list.
    holidays: str | Iterable[Any] | None
    to: Lower | None
    how: How
    growth: Growth | None
    #: Interpolate gaps.
    fill: bool
    shocks: Sequence[str]
    #: Whether a table's columns are releases of one series. By default their headings and ends decide.
    releases: bool | None


def estimate(data: Data, spec: str, **options: Unpack[Options]) -> pd.Series[float]:
    """The trend or cycle from the whole series; NaN where the method has no estimate."""
    result = _replayed(data, spec, 1, options)
    return pd.Series(result.latest, _index(data, result.series), name=spec)


def replay(data: Data, spec: str, *, last: int | None = None, **options: Unpack[Options]) -> pd.DataFrame:
    """The vintage matrix: a row a date, and a column for each date at which the data ended."""
    result = _replayed(data, spec, last, options)
    return frames.vintage_frame(result, _index(data, result.series))


def turning_points(
    data: Data, spec: str, *, rule: str | None = None, last: int | None = None, **options: Unpack[Options]
) -> pd.DataFrame:
    """The turns that each vintage showed: `vintage`, `date` and `kind`."""
    result = _replayed(data, spec, last, options)
    chosen = parse_rule(rule, result.question, result.series)
    return frames.turn_frame(result, chosen, _index(data, result.series))


def trumpet(
    data: Data, spec: str, *, level: float = 0.9, last: int | None = None, **options: Unpack[Options]
) -> pd.DataFrame:
    """`estimate`, `lower` and `upper` for the provisional end, and past ranges' `coverage` at each age."""
    history, preparation = _staged(data, options, last)
    result = pipeline.usual_replay(history, parse(spec), preparation, last)
    band, record = ranges.trumpet(result, level, history), ranges.coverage(result, level, history)
    return frames.trumpet_frame(band, record, _index(data, result.series))


def revisions(data: Data, spec: str, *, last: int | None = None, **options: Unpack[Options]) -> pd.DataFrame:
    """The OECD's measures of revisions, a row an age."""
    history, preparation = _staged(data, options, last)
    return frames.revision_frame(pipeline.usual_replay(history, parse(spec), preparation, last))


def filter_weights(
    spec: str, data: Data, *, q: int | None = 0, **options: Unpack[Options]
) -> pd.Series[float]:
    """The weights by lag when `q` later observations are known; None for the final filter."""
    history, preparation = _staged(data, options, 1)
    return frames.weights_by_lag(parse(spec), history.series, preparation, q).rename(spec)


def frequency_response(
    spec: str,
    data: Data,
    *,
    q: int | None = 0,
    lengths: Sequence[float] | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """`gain`, and `delay` in periods, for cycles of these `lengths`."""
    history, preparation = _staged(data, options, 1)
    return frames.response_by_length(parse(spec), history.series, preparation, q, lengths)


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
    history, preparation = _staged(data, options)
    specs = [specs] if isinstance(specs, str) else list(specs)
    target = parse(benchmark) if isinstance(benchmark, str) else _aligned(benchmark, history.series)
    scoring = scoreboard.Scoring(rule, start, end, without_2020, baseline)
    board = scoreboard.compare(history, list(map(parse, specs)), preparation, scoring, target, last)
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
    found = advice.advise(*_staged(data, options), question, target, scoring, last)
    return advice_table(found, priority)


def _staged(data: Data, options: Options, last: int | None = None) -> tuple[History, Preparation]:
    check_keywords(options, Options.__annotations__)
    return pipeline.staged(_history(data, options), _preparation(options), last)


def _history(data: Data, options: Options) -> History:
    """`attrs["filled"]` names the dates that were filled when the data was read."""
    fill = bool(options.get("fill"))
    if isinstance(data, pd.DataFrame) and data.shape[1] != 1:
        releases = options.get("releases")
        if data.shape[1] and not (releases_by(data) if releases is None else releases):
            raise TrendlabError(
                f"The table's {data.shape[1]} columns are separate series, and `filters` takes one. "
                "Pass one column, or give the table to `trendlab`. "
                "If they are releases of one series, pass releases=True.",
                "ambiguous",
            )
        return History.from_frame(data, fill, filled_dates(data))
    if not isinstance(data, pd.Series | pd.DataFrame):
        raise TrendlabError("Every value needs a date. Pass a pandas Series indexed by dates.", "bad-date")
    series = Series.from_pandas(data.iloc[:, 0] if isinstance(data, pd.DataFrame) else data, fill=fill)
    return History(replace(series, filled=(*series.filled, *filled_dates(data))))


def _preparation(options: Options) -> Preparation:
    given: dict[str, Any] = {
        name: value for name, value in options.items() if name not in ("releases", "fill")
    }
    shocks, holidays = given.pop("shocks", ()), given.pop("holidays", None)
    given["holidays"] = "" if holidays is None else holidays_text(holidays)
    return Preparation(**given, shocks=(shocks,) if isinstance(shocks, str) else tuple(shocks))


def _replayed(data: Data, spec: str, last: int | None, options: Options) -> Vintages:
    history, preparation = _staged(data, options, last)
    return pipeline.replay(history, parse(spec), preparation, last)


def _index(data: Data, series: Series) -> pd.Index[Any]:
    return labels_for(data.index, as_days(data.index), series)


def _aligned(line: pd.Series[Any] | None, series: Series) -> Floats | None:
    if line is None:
        return None
    return np.asarray(Series.from_pandas(line).to_pandas().reindex(series.index), np.float64)
