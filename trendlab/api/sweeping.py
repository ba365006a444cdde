"""The public function that scores one filter at many values of a parameter."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Unpack

import numpy as np
import pandas as pd

from filters.series import Floats
from trendlab.api.calls import for_each_series
from trendlab.api.documenting import documented
from trendlab.api.options import CompareOptions, Data
from trendlab.settings.economics import with_second_as_benchmark
from trendlab.sources.opening import DataSource
from trendlab.study.analysis import finished
from trendlab.study.results import Results
from trendlab.study.sweep import Sweep, from_any_start


@documented(CompareOptions)
def sweep(  # type: ignore[misc]  # Its `values` takes the place of the reader's keyword.
    data: Data,
    spec: str,
    parameter: str,
    values: Iterable[float] | None = None,
    *,
    benchmark: str | pd.Series[Any] | None = None,
    start: str | None = None,
    end: str | None = None,
    without_2020: bool = False,
    **options: Unpack[CompareOptions],
) -> pd.DataFrame:
    """Score a filter at each of many values of one parameter, all on the same dates.

    A benchmark that is itself a filter gives a head start to the values that smooth as it does, so a low
    error near them is no finding. Judge also against "own", or against a true line.

    Parameters
    ----------
    {data}
    {spec}
    parameter : str
        One of the method's numeric parameters, such as "length", "lambda" or "forecast".
    values : sequence of float, optional
        Up to 100. By default 16 across the parameter's slider, and the spec's own.
    benchmark : str or pandas.Series, optional
        The spec whose final line is taken as the truth; "own" for each value's own final line; or the true
        line itself, which is "truth" for a workspace of the generated signal. By default as in `compare`.
    start, end : str, optional
        The first and the last date to score. The filter still sees all the data.
    without_2020 : bool
        Leave out 2020, and the dates that its shock reaches.
    {options}

    Returns
    -------
    pandas.DataFrame
        A row a value, with the columns of `compare`. Ratios and tests of chance refer to the first row.
        A value that cannot be scored is left out with a warning, and `attrs["left_out"]` has its reason.

    Examples
    --------
    >>> import trendlab
    >>> found = trendlab.sweep("example:us-housing-starts", "henderson", "length", [9, 13, 23])
    >>> found["false_turns"].is_monotonic_decreasing
    True
    """
    word = benchmark if isinstance(benchmark, str) and benchmark in ("own", "truth") else None
    listed = values if isinstance(values, str) or not isinstance(values, Iterable) else list(values)

    def table(results: Results) -> pd.DataFrame:
        against: str | Floats | None = word
        if benchmark is not None and not isinstance(benchmark, str):
            opened = DataSource.of(benchmark, {})
            line = opened.dataset(opened.pick()).series.to_pandas()
            against = np.asarray(line.reindex(results.study.series.index), np.float64)
        swept = finished(Sweep.alone(results.study, parameter, listed, against).scored())
        results.tell(*swept.notes)
        return swept.frame

    keywords = {"score_from": start, "score_to": end, "without_2020": without_2020 or None, **options}
    keywords["benchmark"] = benchmark if isinstance(benchmark, str) and not word else None
    keywords = with_second_as_benchmark(keywords)
    # As in `compare`, a start also dates bare numbers.
    keywords["start"] = start if isinstance(data, np.ndarray | list | tuple) else None
    return from_any_start(
        spec, parameter, listed, lambda each: for_each_series(data, [each], keywords, table)
    )
