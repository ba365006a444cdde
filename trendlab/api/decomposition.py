"""The parts of a raw series."""

from __future__ import annotations

from typing import Literal, Unpack

import pandas as pd

from trendlab.api.calls import for_each_series
from trendlab.api.documenting import documented
from trendlab.api.options import AdjustOptions, Data
from trendlab.study.decomposition import decomposition_frame


@documented(AdjustOptions)
def decompose(
    data: Data,
    spec: str = "henderson",
    *,
    adjust: bool | Literal["each"] | None = None,
    next_year: bool = False,
    **options: Unpack[AdjustOptions],
) -> pd.DataFrame:
    """Split a series into its calendar effects, seasons, trend and irregular.

    Parameters
    ----------
    {data}
    {spec}
    adjust : {True, 'each', False}, optional
        True adjusts the whole series once. 'each' gives the latest of the vintages that are each adjusted
        from their own data. False leaves the seasons in. By default as a study has it, or once.
    next_year : bool
        Add a year of rows that hold only the calendar and seasonal factors.
    {options}

    Returns
    -------
    pandas.DataFrame
        A row a period. The parts multiply or add, as `attrs["form"]` says: "multiplicative" or "additive".

        - `value`: The figure as given; in a gap, the one that was filled in.
        - `calendar`: The factor for weekdays, the period's length, Easter and holidays.
        - `seasonal`: The factor for the time of year.
        - `adjusted`: The value without those two.
        - `trend`: What `spec` estimates from the adjusted series.
        - `irregular`: The adjusted series without its trend.

    See Also
    --------
    adjusted : The adjusted series alone.

    Examples
    --------
    >>> import trendlab
    >>> parts = trendlab.decompose("example:us-drinks-sales", adjust="each", holidays="US")
    >>> bool((parts.calendar * parts.seasonal * parts.adjusted / parts.value).round(9).eq(1).all())
    True
    """
    keywords = {"published": False, **options, "adjust": adjust}
    return for_each_series(
        data,
        [spec],
        keywords,
        lambda results: decomposition_frame(results, next_year, adjust is None),
        quiet=["adjusted"],
    )
