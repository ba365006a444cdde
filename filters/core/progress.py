"""Progress reports from long loops, and the means to stop them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass
class _Listener:
    report: Callable[[float], None]
    start: float = 0.0
    width: float = 1.0


_listener: ContextVar[_Listener | None] = ContextVar("listener", default=None)


@contextmanager
def reporting(report: Callable[[float], None]) -> Iterator[None]:
    """Call `report` with the fraction done from every `tracked` loop inside. It may raise to cancel."""
    token = _listener.set(_Listener(report))
    try:
        yield
    finally:
        _listener.reset(token)


def tracked(items: Sequence[T]) -> Iterator[T]:
    """Iterate and report. A loop inside another fills its share of the outer loop's step."""
    listener = _listener.get()
    if listener is None or not len(items):
        yield from items
        return
    start, width = listener.start, listener.width
    try:
        for done, item in enumerate(items):
            listener.start, listener.width = start + width * done / len(items), width / len(items)
            listener.report(listener.start)
            yield item
    finally:
        listener.start, listener.width = start, width
