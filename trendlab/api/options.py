"""The keywords that the public functions share, as types that an editor completes and checks.

Each is also a flag of the command line. None, or leaving it out, gives the default or a workspace's own.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict

import numpy as np
import pandas as pd

from filters.core.vintages import Question
from filters.series import Frequency

if TYPE_CHECKING:
    from typing import Any

    from trendlab.api.study import Study

Path: TypeAlias = str | os.PathLike[str]
#: What every function takes as its data.
Data: TypeAlias = "pd.Series[Any] | pd.DataFrame | Study | Path | np.ndarray[Any, Any] | Sequence[float]"
Date: TypeAlias = str | int | pd.Timestamp | pd.Period


class FileOptions(TypedDict, total=False):
    """How a file is read, where the reader's own guess is wrong."""

    frequency: Frequency | None
    releases: bool | None
    sheet: str | None
    encoding: str | None
    separator: Literal["comma", "semicolon", "tab", "bar", "space", "none"] | None
    decimal: Literal["point", "comma"] | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    layout: Literal["dates-down", "dates-across", "undated"] | None
    vintages: bool | None
    year_start: int | None
    fiscal_year: Literal["start", "end"] | None
    dash: Literal["zero", "missing"] | None
    nines: Literal["missing", "figure"] | None
    skip_undated: bool | None
    dates: str | None
    values: str | None
    names: str | None
    date_format: str | None


class _Choice(TypedDict, total=False):
    series: str | None
    fill: bool | None


class _Span(TypedDict, total=False):
    start: Date | None
    end: Date | None


class _Preparation(_Choice, total=False):
    log: bool | None
    normalise: bool | None
    outliers: bool | None
    trading_days: bool | None
    holidays: Path | Iterable[Any] | None
    to: Literal["M", "Q", "H", "A"] | None
    how: Literal["mean", "sum", "last"] | None
    growth: Literal["period", "year", "annualised", "change"] | None
    shocks: str | Sequence[str] | None
    published: bool | Literal["yes", "rebased", "no"] | None
    units: str | None
    combine: Literal["sum", "composite"] | None
    weights: Mapping[str, float] | None


class _Replay(TypedDict, total=False):
    adjust: bool | Literal["each"] | None
    last: int | None
    match: str | float | None
    reference: Path | pd.DataFrame | None
    against_series: str | None
    against_reading: str | None
    against_is: Literal["trend", "cycle"] | None


class _Question(TypedDict, total=False):
    question: Question | None


class _Second(TypedDict, total=False):
    against: Data | None


class _Scored(TypedDict, total=False):
    rule: str | None
    score_from: Date | None
    score_to: Date | None


class _Without2020(TypedDict, total=False):
    without_2020: bool | None


class _Benchmark(TypedDict, total=False):
    benchmark: str | None


class _Errors(TypedDict, total=False):
    errors: Literal["raise", "skip"] | None


class _Search(TypedDict, total=False):
    invert: bool | None
    max_lead: int | None


class UpdateOptions(_Choice, _Span, FileOptions, total=False):
    """The keywords of `Study.updated`."""


class AdjustOptions(_Preparation, _Span, _Errors, FileOptions, total=False):
    """The keywords of `adjusted`."""


class FilterOptions(_Preparation, _Span, _Replay, _Question, _Second, _Errors, FileOptions, total=False):
    """The keywords of the functions that apply a filter."""


class TurnOptions(FilterOptions, _Scored, _Without2020, _Benchmark, total=False):
    """The keywords of the functions that date turns or choose the dates to judge."""


class CompareOptions(_Preparation, _Replay, _Question, _Second, _Scored, _Errors, FileOptions, total=False):
    """The keywords of `compare`."""


class AdviceOptions(
    _Preparation, _Span, _Replay, _Second, _Scored, _Benchmark, _Errors, FileOptions, total=False
):
    """The keywords of `advise`."""


class LeadOptions(
    _Preparation, _Span, _Replay, _Question, _Scored, _Without2020, _Search, FileOptions, total=False
):
    """The keywords of `lead`."""


class StudyOptions(TurnOptions, _Search, total=False):
    """The keywords of `Study`."""

    baseline: int | str | None
    provisional: bool | None
    title: str | None
    source: str | None
    annex: bool | None
