"""Adjustment, a lower frequency and growth: done once for all filters, and put into words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import orjson

from filters.core.history import History
from filters.errors import Note, Remedy
from filters.prepare import seasonal
from filters.prepare.adjusting import Adjusting
from filters.prepare.lowering import edges
from filters.prepare.preparation import Preparation
from filters.series import ADJECTIVES, UNITS, Series
from trendlab.settings.data import HOW
from trendlab.study.cache import Cache, content_key, needed
from trendlab.text.units import is_per_cent, per_cent_of

_MADE_OF = {"mean": "the mean", "sum": "the sum", "last": "the last"}


def history_key(history: History) -> str:
    """A hash of every value and date."""
    series = history.series
    return content_key(
        series.values, series.dates, series.calendar, series.filled, history.shortest, history.revised
    )


def adjusted(history: History, how: Adjusting, cached: Cache) -> tuple[History, str]:
    """The vintages without their seasons and calendar effects, and how the seasons were removed."""
    series = history.series
    if how.adjust is True:
        once = adjustment_of(series, how, cached)
        return seasonal.adjusted_once(history, once.series.values, once.multiplicative), once.note
    key = content_key("adjusted each", history_key(history), how)
    stored = needed(cached, key, lambda: how.each(history).rows.tobytes())
    rows = np.frombuffer(stored, np.float64).reshape(-1, len(series))
    note = seasonal.each_note(series, how.calendar) if how.adjust else ""
    return history.since(len(series) - len(rows) + 1).with_rows(rows), note


def adjustment_of(series: Series, how: Adjusting, cached: Cache) -> seasonal.Adjustment:
    """The adjustment of the whole sample."""

    def compute() -> bytes:
        result = how.once(series)
        return orjson.dumps(vars(result) | {"series": result.series.values}, default=np.ndarray.tolist)

    key = content_key("adjustment", history_key(History(series)), series.values, how)
    stored = orjson.loads(needed(cached, key, compute))
    parts: dict[str, Any] = {
        name: np.array(part) if isinstance(part, list) else part for name, part in stored.items()
    }
    return seasonal.Adjustment(series.with_values(parts.pop("series")), **parts)


def growth_words(shaping: Preparation, series: Series) -> str:
    """Such as "growth on a year before"; empty for the level."""
    before = f"on the {series.unit} before"
    return {
        "period": f"growth {before}",
        "year": "growth on a year before",
        "annualised": f"annualised growth {before}",
        "change": f"change {before}",
        None: "",
    }[shaping.growth]


def units_of(units: str, shaping: Preparation, series: Series, given: str = "") -> str:
    """Those of the shaped `series`. The user's are `given`, but a rate is in per cent whatever they say."""
    words = growth_words(shaping, series)
    if shaping.growth not in (None, "change"):
        return given if is_per_cent(given) else f"Per cent {words}"
    if given:
        return given
    if shaping.growth and is_per_cent(units):
        units = f"Percentage points {per_cent_of(units)}".strip()
    summed = f"summed over the {series.unit}" * bool(shaping.to and shaping.how == "sum")
    text = ", ".join(filter(None, [units, summed, words]))
    return text[:1].upper() + text[1:] if not units else text


def title_of(name: str, shaping: Preparation, series: Series) -> str:
    parts = [name.removesuffix(", unadjusted"), "adjusted"] if shaping.adjust else [name]
    parts += ["adjusted for working days"] * (shaping.calendar and not shaping.adjust)
    return ", ".join(
        filter(None, [*parts, shaping.to and ADJECTIVES[shaping.to], growth_words(shaping, series)])
    )


def shaping_notes(shaping: Preparation, source: Series, series: Series) -> Iterator[Note]:
    """`series` is what became of `source`."""
    if shaping.to:
        bounds = edges(source, shaping.to)
        unit, (first, *_, stop), counts = UNITS[shaping.to], bounds.tolist(), np.diff(bounds)
        spans = (span for span in ((0, first - 1), (stop, len(source) - 1)) if span[0] <= span[1])
        left = " and ".join(" to ".join(dict.fromkeys(map(source.label, span))) for span in spans)
        yield Note(
            "lowered",
            f"Each {unit} is {_MADE_OF[shaping.how]} of its {source.unit}s."
            + f" Left out, as no complete {unit}: {left}." * bool(left),
        )
        if shaping.how == "sum" and source.frequency == "W" and np.ptp(counts):
            yield Note(
                "uneven-sums",
                f"Some {unit}s hold {counts.min()} weeks and others {counts.max()}, so their sums rise and "
                "fall with the calendar alone.",
                Remedy("Take the mean", HOW.key, "mean"),
            )
    if shaping.growth:
        lag = (series.per_year - 1) / 2 if shaping.growth == "year" else 0
        yield Note(
            "growth",
            f"The filters see the {growth_words(shaping, series)}."
            + f" That runs {lag:g} {series.unit}s behind each {series.unit}'s own growth." * bool(lag),
        )
