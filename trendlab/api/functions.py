"""The public functions.

`data` is a pandas Series or DataFrame, an array with `start` and `frequency`, a path, or "example:NAME".
Several series give a result each, side by side. `options` are the keywords of `Study`.
Each result has its notes in `attrs["notes"]`; cautions are also issued as a `TrendlabWarning`.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from filters.analysis import frames
from filters.analysis.scoring.advice_result import Priority
from filters.core.vintages import Question
from trendlab.api.calls import for_each_series, in_python, with_notes
from trendlab.economics import extras
from trendlab.settings.economics import with_second_as_benchmark
from trendlab.sources.loading import loaded
from trendlab.sources.opening import DataSource
from trendlab.study.cutoffs import cutoff_table
from trendlab.study.results import Results


def read(
    source: str | os.PathLike[str],
    series: str | None = None,
    *,
    start: str | None = None,
    end: str | None = None,
    fill: bool = False,
    published: bool = False,
    rebase: bool = False,
    all: bool = False,
    **options: Any,
) -> Any:
    """One series of a file, a saved workspace or "example:NAME", as `trendlab read` gives it.

    `options` are that command's other flags, such as `frequency` or `decimal`. With `all`, the result has a
    column for each series. With `published`, it is the file's table of releases, which every function takes
    in place of a series; `rebase` first rescales each release to the latest base year.
    """
    with in_python():
        keywords = {**options, "series": series, "start": start, "end": end, "fill": fill}
        return with_notes(*loaded(source, keywords, published, rebase, all))


def adjusted(data: Any, *, adjust: Literal[True, "each"] = True, **options: Any) -> Any:
    """The series without its seasons. With "each", as the latest vintage has it."""
    keywords = {"published": False, **options, "adjust": adjust}
    return for_each_series(data, [], keywords, extras.prepared_series, quiet=["adjusted"])


def estimate(data: Any, spec: str, **options: Any) -> Any:
    """The trend or cycle from the whole series; NaN where the method has no estimate."""

    def line(results: Results) -> pd.Series[float]:
        return pd.Series(results.estimate(results.method), results.index, name=spec)

    return for_each_series(data, [spec], options, line)


def replay(data: Any, spec: str, *, last: int | None = None, **options: Any) -> pd.DataFrame:
    """The vintage matrix: a row a date, and a column for each date at which the data ended."""
    return for_each_series(data, [spec], {**options, "last": last}, Results.replay)


def turning_points(
    data: Any,
    spec: str,
    *,
    rule: str | None = None,
    last: int | None = None,
    dropped: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """The turns that each vintage showed: `vintage`, `date` and `kind`.

    With `dropped`, the candidates that it did not show instead, each with a `reason` and an `explanation`.
    """
    table = extras.dropped_turns if dropped else Results.turning_points
    return for_each_series(data, [spec], {**options, "rule": rule, "last": last}, table)


def trumpet(
    data: Any, spec: str, *, level: float = 0.9, last: int | None = None, **options: Any
) -> pd.DataFrame:
    """`estimate`, `lower` and `upper` for the provisional end, and past ranges' `coverage` at each age."""
    return for_each_series(data, [spec], {**options, "last": last}, lambda results: results.trumpet(level))


def odds(
    data: Any, spec: str, *, rule: str | None = None, last: int | None = None, **options: Any
) -> pd.DataFrame:
    """By vintage, the chances from 0 to 1 that the final line is `rising`, has had a `peak` or a `trough` in
    the last half-year, and (for a cycle) is `above` its centre. Each uses only what was known then.
    """
    return for_each_series(data, [spec], {**options, "rule": rule, "last": last}, Results.odds)


def revisions(data: Any, spec: str, *, last: int | None = None, **options: Any) -> pd.DataFrame:
    """The OECD's measures of revisions, a row an age."""
    return for_each_series(data, [spec], {**options, "last": last}, Results.revisions)


def filter_weights(spec: str, data: Any, *, q: int | None = 0, **options: Any) -> Any:
    """The weights by lag when `q` later observations are known; None for the final filter."""

    def weights(results: Results) -> pd.Series[float]:
        study = results.study
        return frames.weights_by_lag(results.method, study.series, study.preparation, q).rename(spec)

    return for_each_series(data, [spec], options, weights)


def frequency_response(
    spec: str, data: Any, *, q: int | None = 0, lengths: Sequence[float] | None = None, **options: Any
) -> pd.DataFrame:
    """`gain`, and `delay` in periods, for cycles of these `lengths`."""

    def response(results: Results) -> pd.DataFrame:
        study = results.study
        return frames.response_by_length(results.method, study.series, study.preparation, q, lengths)

    return for_each_series(data, [spec], options, response)


def cutoffs(data: Any, specs: Sequence[str], **options: Any) -> pd.DataFrame:
    """The cycle length that each final filter halves. With `match`, the rows are the matched specs."""
    specs = [specs] if isinstance(specs, str) else list(specs)
    return for_each_series(data, specs, options, lambda results: cutoff_table(results.study))


def compare(
    data: Any,
    specs: Sequence[str],
    *,
    benchmark: str | pd.Series[Any] | None = None,
    baseline: int = 0,
    rule: str | None = None,
    start: str | None = None,
    end: str | None = None,
    without_2020: bool = False,
    last: int | None = None,
    **options: Any,
) -> pd.DataFrame:
    """The scoreboard, a row a spec. `benchmark` is a spec or the true line; `baseline` counts from 0.

    `start`, `end` and `without_2020` limit the dates scored, not the data that the filters see.
    `against` names a second series to be the benchmark, and `reference` adds scores against reference dates.
    """

    def board(results: Results) -> pd.DataFrame:
        if benchmark is None or isinstance(benchmark, str):
            return results.compare()
        opened = DataSource.of(benchmark, {})
        line = opened.dataset(opened.pick()).series.to_pandas()
        return results.compare(np.asarray(line.reindex(results.study.series.index), np.float64))

    keywords = {"score_from": start, "score_to": end, "without_2020": without_2020 or None, **options}
    keywords |= {"baseline": baseline, "rule": rule, "last": last}
    keywords["benchmark"] = benchmark if isinstance(benchmark, str) else None
    keywords = with_second_as_benchmark(keywords)
    # As on the command line, a start also dates bare numbers.
    keywords["start"] = start if isinstance(data, np.ndarray | list | tuple) else None
    return for_each_series(data, [specs] if isinstance(specs, str) else list(specs), keywords, board)


def advise(
    data: Any,
    *,
    priority: Priority = "balanced",
    question: Question = "trend",
    benchmark: str | None = None,
    rule: str | None = None,
    without_2020: bool = False,
    last: int | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Candidates ranked on earlier vintages, with their scores on later ones. See `attrs["verdict"]`."""
    keywords = {"question": question, "benchmark": benchmark, "rule": rule, "last": last}
    keywords = {**options, **keywords, "without_2020": without_2020 or None}
    return for_each_series(data, [], keywords, lambda results: results.advise(priority))
