"""The one loop over many series, which either stops at a bad series or skips it and says so."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, TypeAlias, TypeVar

from filters.core.progress import tracked
from filters.errors import Remedy, TrendlabError
from trendlab.reading import FoundSeries
from trendlab.reading.options import quoted

T = TypeVar("T")
Errors: TypeAlias = Literal["raise", "skip"]


def each_series(
    series: Sequence[FoundSeries], compute: Callable[[FoundSeries], T], errors: Errors = "skip"
) -> Iterator[tuple[FoundSeries, T | TrendlabError]]:
    """Each series with its result or, if errors are skipped, with the refusal that stopped it alone."""
    for found in tracked(series):
        result: T | TrendlabError
        try:
            result = compute(found)
        except TrendlabError as error:
            if errors == "raise":
                named = about(found, error)
                text = f'{named.text} To leave such a series out, pass errors="skip".'
                raise TrendlabError(text, named.code, named.remedy) from None
            result = error
        yield found, result


def checked_errors(errors: object) -> Errors:
    if errors not in (None, "raise", "skip"):
        text = f'errors must be "raise" or "skip", not {str(errors)[:40]!r}.'
        raise TrendlabError(text, "bad-option", Remedy('Give "raise" or "skip"'))
    return "skip" if errors == "skip" else "raise"


def about(found: FoundSeries, error: TrendlabError) -> TrendlabError:
    """The refusal, with the name of the series that it stopped."""
    name = quoted([found.name])
    return error if name in error.text else error.led_by(f"{name}:")
