"""Fitting once a year, as agencies do, and holding the fit in between."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar, cast

import numpy as np

from filters.core.history import History
from filters.series import Series

T = TypeVar("T")
_MOST_SHARED = 8
_shared: ContextVar[dict[object, Any] | None] = ContextVar("shared", default=None)


@contextmanager
def sharing_fits() -> Iterator[None]:
    """Replays inside reuse each other's latest fits: those that differ in a last figure share a year's."""
    outer = _shared.get()
    token = _shared.set({} if outer is None else outer)
    try:
        yield
    finally:
        _shared.reset(token)


def fitting_span(series: Series, minimum: int) -> Series:
    """The data up to the end of the last complete calendar year, but `minimum` observations at least."""
    year = series.future_dates(1)[0].astype("datetime64[Y]").astype("datetime64[D]")
    return series.head(max(int(np.searchsorted(series.dates, year)), minimum))


def yearly_fits(history: History, fit: Callable[[Series], T], minimum: int) -> Iterator[tuple[Series, T]]:
    """Each vintage with `fit` of its `fitting_span`, computed again only when that span's data changes."""
    held: tuple[Series, T] | None = None
    for vintage in history:
        span = fitting_span(vintage, minimum)
        if held is None or not np.array_equal(held[0].values, span.values):
            held = span, _fitted(fit, span)
        yield vintage, held[1]


def _fitted(fit: Callable[[Series], T], span: Series) -> T:
    shared = _shared.get()
    if shared is None:
        return fit(span)
    # A bound method is equal only to one of the very same object, and each replay resolves its own.
    owner = getattr(fit, "__func__", fit), getattr(fit, "__self__", None)
    key = owner, span.frequency, span.dates.tobytes(), span.values.tobytes()
    if key not in shared:
        shared[key] = fit(span)
        if len(shared) > _MOST_SHARED:
            del shared[next(iter(shared))]
    return cast(T, shared[key])
