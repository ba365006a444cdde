"""The public functions for one filter or several. Each is a short call on a study's results.

Every result has its notes in `attrs["notes"]`, and cautions are also issued as a `TrendlabWarning`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, Unpack

import numpy as np
import pandas as pd

from filters.analysis import frames
from filters.analysis.scoring.advice_result import Priority
from filters.core.vintages import Question
from trendlab.api.calls import as_specs, for_each_series, in_python, with_notes
from trendlab.api.documenting import documented
from trendlab.api.options import (
    AdjustOptions,
    AdviceOptions,
    CompareOptions,
    Data,
    FileOptions,
    FilterOptions,
    Path,
    TurnOptions,
)
from trendlab.settings.economics import with_second_as_benchmark
from trendlab.sources.loading import loaded
from trendlab.sources.opening import DataSource
from trendlab.study.cutoffs import cutoff_table
from trendlab.study.results import Results


@documented(FileOptions)
def read(
    source: Path,
    series: str | None = None,
    *,
    start: str | None = None,
    end: str | None = None,
    fill: bool = False,
    published: bool = False,
    rebase: bool = False,
    all: bool = False,
    **options: Unpack[FileOptions],
) -> Any:
    """Read a series from a file, a saved workspace or an example.

    Parameters
    ----------
    source : path or str
        A file's path, or "example:NAME".
    series : str, optional
        One series of several, by its name, its code or a unique part of its label.
    start, end : str, optional
        The first and the last period to keep, such as "2005-03".
    fill : bool
        Fill gaps inside the series, which are otherwise refused.
    published : bool
        Give the file's table of releases, which every function takes in place of a series.
    rebase : bool
        With `published`, first rescale each release to the latest base year.
    all : bool
        Give every series of the file.
    {options}

    Returns
    -------
    pandas.Series or pandas.DataFrame
        Indexed by date. With `all` there is a column for each series, and with `published` one for each
        release. `attrs` holds the `units`, the `source` and any `filled` dates.

    Examples
    --------
    >>> import trendlab
    >>> len(trendlab.read("example:us-gdp", start="2000", end="2009"))
    40
    """
    with in_python():
        keywords = {**options, "series": series, "start": start, "end": end, "fill": fill}
        return with_notes(*loaded(source, keywords, published, rebase, all))


@documented(AdjustOptions)
def adjusted(data: Data, *, adjust: Literal[True, "each"] = True, **options: Unpack[AdjustOptions]) -> Any:
    """Adjust a series for seasons.

    Parameters
    ----------
    {data}
    adjust : {True, 'each'}
        True adjusts the whole series once. 'each' gives the latest of the vintages that are each adjusted
        from their own data.
    {options}

    Returns
    -------
    pandas.Series
        The adjusted series, on the dates of `data`.

    Examples
    --------
    >>> import trendlab
    >>> raw = trendlab.read("example:us-drinks-sales")
    >>> bool(trendlab.adjusted(raw, adjust="each").diff().std() < raw.diff().std() / 2)
    True
    """
    keywords = {"published": False, **options, "adjust": adjust}
    return for_each_series(data, [], keywords, Results.prepared_series, quiet=["adjusted"])


@documented(FilterOptions)
def estimate(data: Data, spec: str, **options: Unpack[FilterOptions]) -> Any:
    """Estimate the trend or the cycle from the whole series.

    Parameters
    ----------
    {data}
    {spec}
    {options}

    Returns
    -------
    pandas.Series
        On the dates of `data`, with NaN where the method has no estimate.

    See Also
    --------
    replay : What the filter said at each earlier date.

    Examples
    --------
    >>> import pandas as pd, trendlab
    >>> line = pd.Series(range(30), pd.period_range("2020-01", periods=30, freq="M"))
    >>> float(trendlab.estimate(line, "henderson")["2020-10"].round(6))
    9.0
    """

    def line(results: Results) -> pd.Series[float]:
        return pd.Series(results.estimate(results.method), results.index, name=spec, copy=True)

    return for_each_series(data, [spec], options, line)


@documented(FilterOptions)
def replay(data: Data, spec: str, **options: Unpack[FilterOptions]) -> pd.DataFrame:
    """Replay a filter: its estimate of every date, as it stood at every later date.

    Parameters
    ----------
    {data}
    {spec}
    {options}

    Returns
    -------
    pandas.DataFrame
        The vintage matrix, with a row a date and a column for each date at which the data ended. Without
        `last`, it has every vintage that the filter can take.

    Examples
    --------
    >>> import trendlab
    >>> trendlab.replay("example:us-gdp", "hp", start="1990", end="2009", last=8).shape
    (80, 8)
    """
    return for_each_series(data, [spec], options, Results.replay)


@documented(TurnOptions)
def turning_points(
    data: Data, spec: str, *, dropped: bool = False, **options: Unpack[TurnOptions]
) -> pd.DataFrame:
    """List the peaks and troughs that each vintage showed.

    Parameters
    ----------
    {data}
    {spec}
    dropped : bool
        List instead the candidates that the rule did not count.
    {options}

    Returns
    -------
    pandas.DataFrame
        A row for each turn of each vintage.

        - `vintage`: the date at which the data ended.
        - `date`: the date of the turn.
        - `kind`: "peak" or "trough".
        - `reference`, `lead`: with reference dates, the one that it answers to and the lead in periods.
        - `reason`, `explanation`: with `dropped`, why it does not count, as a code and as a sentence.

    See Also
    --------
    turn_history : Each turn followed through the vintages.

    Examples
    --------
    >>> import trendlab
    >>> turns = trendlab.turning_points("example:us-gdp", "none", rule="bbq", end="2012", last=1)
    >>> turns["kind"].tail(2).tolist()
    ['peak', 'trough']
    """
    return for_each_series(
        data, [spec], options, Results.dropped_turns if dropped else Results.turning_points
    )


@documented(TurnOptions)
def turn_history(data: Data, spec: str, **options: Unpack[TurnOptions]) -> pd.DataFrame:
    """Follow each turn through the vintages: when it was first seen, and whether it stayed put.

    A turn continues the one of its kind that lay within the rule's tolerance in the vintage before, so it
    may drift any distance in small steps. One that nothing continues is withdrawn.

    Parameters
    ----------
    {data}
    {spec}
    {options}

    Returns
    -------
    pandas.DataFrame
        A row for each turn.

        - `kind`: "peak" or "trough".
        - `first_seen`: the vintage that first showed it.
        - `first_date`: the date that it had then.
        - `date`: the last date that it had.
        - `stable_since`: the vintage from which it kept that date.
        - `withdrawn`: the first vintage without it; NaT if it stands.

    Examples
    --------
    >>> import trendlab
    >>> turns = trendlab.turn_history("example:us-industrial-production", "double-hp", log=True, end="2012")
    >>> peak = turns[(turns["kind"] == "peak") & (turns["date"].dt.year == 2007)].iloc[-1]
    >>> f"{peak['first_seen']:%Y-%m}"
    '2007-10'
    """
    return for_each_series(data, [spec], options, Results.turn_history)


@documented(FilterOptions)
def trumpet(data: Data, spec: str, *, level: float = 0.9, **options: Unpack[FilterOptions]) -> pd.DataFrame:
    """Give the range in which each provisional estimate is likely to settle.

    Parameters
    ----------
    {data}
    {spec}
    level : float
        The share of final estimates that the range should hold.
    {options}

    Returns
    -------
    pandas.DataFrame
        A row for each date whose estimate is still provisional.

        - `estimate`: from the latest vintage.
        - `lower`, `upper`: the range, built from past revisions.
        - `coverage`: the share of past ranges of that age that held.

    Examples
    --------
    >>> import trendlab
    >>> band = trendlab.trumpet("example:us-housing-starts", "henderson")
    >>> len(band), bool((band["lower"] < band["upper"]).all())
    (6, True)
    """
    return for_each_series(data, [spec], options, lambda results: results.trumpet(level))


@documented(TurnOptions)
def odds(data: Data, spec: str, **options: Unpack[TurnOptions]) -> pd.DataFrame:
    """Give the probability, at each vintage, that the final line is rising or has just turned.

    Parameters
    ----------
    {data}
    {spec}
    {options}

    Returns
    -------
    pandas.DataFrame
        A row a vintage, each from only what was known then. Probabilities run from 0 to 1.

        - `rising`: that the final line is higher at the vintage's last period than at the one before.
        - `peak`, `trough`: that it has such a turn in the last half-year.
        - `above`: that a cycle is above its centre; NaN for a trend.

    Examples
    --------
    >>> import trendlab
    >>> found = trendlab.odds("example:us-housing-starts", "henderson", end="2007-12", last=1)
    >>> bool(found["rising"].iloc[-1] < 0.2)
    True
    """
    return for_each_series(data, [spec], options, Results.odds)


@documented(FilterOptions)
def revisions(data: Data, spec: str, **options: Unpack[FilterOptions]) -> pd.DataFrame:
    """Measure a filter's revisions at each age, as the OECD does.

    Parameters
    ----------
    {data}
    {spec}
    {options}

    Returns
    -------
    pandas.DataFrame
        A row an age. The revision at age 3 is the change when the third later observation arrived.

        - `count`: the number of revisions.
        {age_measures}

    Examples
    --------
    >>> import trendlab
    >>> trendlab.revisions("example:us-housing-starts", "henderson")["mean_absolute"].idxmax().item()
    1
    """
    return for_each_series(data, [spec], options, Results.revisions)


@documented(FilterOptions)
def filter_weights(spec: str, data: Data, *, q: int | None = 0, **options: Unpack[FilterOptions]) -> Any:
    """Give the weights that a linear filter puts on each observation.

    Parameters
    ----------
    {spec}
    {data}
    q : int or None
        How many later observations are known: 0 for the last point, and None for the final filter.
    {options}

    Returns
    -------
    pandas.Series
        Indexed by the lag, which is negative in the past.

    Examples
    --------
    >>> import trendlab
    >>> float(trendlab.filter_weights("henderson", "example:us-housing-starts", q=None)[0].round(3))
    0.24
    """

    def weights(results: Results) -> pd.Series[float]:
        study = results.study
        return frames.weights_by_lag(results.method, study.series, study.preparation, q).rename(spec)

    return for_each_series(data, [spec], options, weights)


@documented(FilterOptions)
def frequency_response(
    spec: str,
    data: Data,
    *,
    q: int | None = 0,
    lengths: Sequence[float] | None = None,
    **options: Unpack[FilterOptions],
) -> pd.DataFrame:
    """Give a linear filter's gain and delay for cycles of each length.

    Parameters
    ----------
    {spec}
    {data}
    q : int or None
        How many later observations are known: 0 for the last point, and None for the final filter.
    lengths : sequence of float, optional
        The cycles' lengths in periods. By default 240 of them, from 240 down to 2.
    {options}

    Returns
    -------
    pandas.DataFrame
        A row a length.

        - `gain`: the share of the cycle's amplitude that gets through.
        - `delay`: how many periods late it comes out.

    Examples
    --------
    >>> import trendlab
    >>> found = trendlab.frequency_response("hp:cutoff=24", "example:us-housing-starts", q=None, lengths=[24])
    >>> float(found["gain"].iloc[0].round(3))
    0.5
    """

    def response(results: Results) -> pd.DataFrame:
        study = results.study
        return frames.response_by_length(results.method, study.series, study.preparation, q, lengths)

    return for_each_series(data, [spec], options, response)


@documented(FilterOptions)
def cutoffs(data: Data, specs: Sequence[str], **options: Unpack[FilterOptions]) -> pd.DataFrame:
    """Give the cycle length of which each final filter keeps one half.

    Parameters
    ----------
    {data}
    {specs}
    {options}

    Returns
    -------
    pandas.DataFrame
        A row a spec. With `match`, the rows are the matched specs.

        - `cutoff`: in periods; NaN for a filter that has none.
        - `shortest`: for a band-pass filter, the band's other end.

    Examples
    --------
    >>> import trendlab
    >>> float(trendlab.cutoffs("example:us-gdp", ["hp:lambda=1600"])["cutoff"].iloc[0].round(1))
    39.7
    """
    return for_each_series(data, as_specs(specs), options, lambda results: cutoff_table(results.study))


@documented(CompareOptions)
def compare(
    data: Data,
    specs: Sequence[str],
    *,
    benchmark: str | pd.Series[Any] | None = None,
    baseline: int = 0,
    start: str | None = None,
    end: str | None = None,
    without_2020: bool = False,
    **options: Unpack[CompareOptions],
) -> pd.DataFrame:
    """Score filters on the same dates, against their own final lines and one benchmark.

    Parameters
    ----------
    {data}
    {specs}
    benchmark : str or pandas.Series, optional
        The spec whose final line is taken as the truth, or the true line itself. By default Henderson, or
        the double HP for cycles. If `against` names a second series, that is the benchmark.
    baseline : int
        The place, from 0, of the filter that ratios and tests of chance refer to.
    start, end : str, optional
        The first and the last date to score. The filters still see all the data.
    without_2020 : bool
        Leave out 2020, and the dates that its shock reaches.
    {options}

    Returns
    -------
    pandas.DataFrame
        The scoreboard, with a row a spec. Delays are in periods, and false turns are counted by the year.

        - `rank`: 1 for the best by `overall`.
        - `overall`: a blend of error, delay, false and missed turns and wrong direction, as a ratio to
          the baseline's.
        {measures}
        - `error_ratio`, `revision_ratio`: `error` and `revision` over the baseline's.
        - `could_be_chance`: the measures whose gap to the baseline is within the bootstrap's noise.

        With `reference`, columns that begin with `reference_` score the turns against those dates.

    Examples
    --------
    >>> import trendlab
    >>> board = trendlab.compare("example:us-housing-starts", ["rkhs", "moving-average:length=5"])
    >>> float(board.loc["moving-average:length=5", "revision"])
    0.0
    """

    def board(results: Results) -> pd.DataFrame:
        if benchmark is None or isinstance(benchmark, str):
            return results.compare()
        opened = DataSource.of(benchmark, {})
        line = opened.dataset(opened.pick()).series.to_pandas()
        return results.compare(np.asarray(line.reindex(results.study.series.index), np.float64))

    keywords = {"score_from": start, "score_to": end, "without_2020": without_2020 or None, **options}
    keywords |= {"baseline": baseline or None, "benchmark": benchmark if isinstance(benchmark, str) else None}
    keywords = with_second_as_benchmark(keywords)
    # As on the command line, a start also dates bare numbers.
    keywords["start"] = start if isinstance(data, np.ndarray | list | tuple) else None
    return for_each_series(data, as_specs(specs), keywords, board)


@documented(AdviceOptions)
def advise(
    data: Data,
    *,
    priority: Priority = "balanced",
    question: Question = "trend",
    without_2020: bool = False,
    **options: Unpack[AdviceOptions],
) -> pd.DataFrame:
    """Search for the filter that suits a series: rank on its earlier vintages, and report on the later.

    Parameters
    ----------
    {data}
    priority : {'balanced', 'error', 'delay', 'false_turns'}
        What matters most.
    question : {'trend', 'cycle'}
        What is to be estimated.
    without_2020 : bool
        Leave out 2020, and the dates that its shock reaches.
    {options}

    Returns
    -------
    pandas.DataFrame
        A row a candidate, best first. `attrs["verdict"]` has the advice in words.

        - `rank`: on the earlier vintages.
        - `recommended`: true for the one filter that is advised.
        - `error`, `error_ratio`, `fair_delay`, `delay`, `lasting_delay`, `missed_turns`, `missed_share` and
          `false_turns`: as in `compare`, on the later vintages, which the choice never saw. With `choosing_`
          before them, they are for the earlier vintages.
        - `better`, `worse`: the measures on which it differs from the baseline beyond chance.
        - `frontier`: true if no other candidate beats it on error, delay and false turns at once.

    Examples
    --------
    >>> import trendlab
    >>> int(trendlab.advise("example:us-gdp", log=True, end="2019")["recommended"].sum())
    1
    """
    keywords = {**options, "question": question, "without_2020": without_2020 or None}
    return for_each_series(data, [], keywords, lambda results: results.advise(priority))
