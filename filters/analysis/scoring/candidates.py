"""The filters that advice tries, and a replay that shares their preparation and their forecasts.

For a monthly trend they are:

- The benchmark with forecasts: 1, 2, 3 or 6, by ridge regression or ARIMA.
- Other end filters: Local polynomial (timely, `ql`), RKHS (gain, phase), ATS, ALF and the trailing average;
  the local polynomials also with 1 or 2 ridge forecasts.
- Other smoothers: Henderson 11, 15 and 17, a Gaussian kernel, RKHS, FST, a short HP and the cascade; each
  also with 1 or 6 ridge forecasts.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from filters.combination import Combined
from filters.core.bank import USUAL_LENGTH
from filters.core.history import History
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.method import Method
from filters.parameters import scaled, spell
from filters.pipeline import replay, vintages_of
from filters.prepare.forecast import Forecasting
from filters.prepare.preparation import Preparation, Prepared
from filters.series import Floats, Series
from filters.spec import join, split

_LONGEST_FORECAST = 24


def usual_candidates(benchmark: Method, series: Series) -> list[str]:
    """Specs round `benchmark`: itself with forecasts, then other families of a like smoothness."""
    reach = min(max(benchmark.with_defaults(series).settling(series), 1), _LONGEST_FORECAST)
    if benchmark.question == "cycle":
        horizons = [round(min(scaled(months, series.per_year, 1), reach)) for months in (1, 2, 6, 12, 24)]
        band = ",".join(
            f"{key}={value}" for key, value in split(benchmark.spec)[1].items() if key in ("low", "high")
        )
        plain = [f"double-hp:{band}", f"cf:{band}", f"cf:drift=false,{band}"]
        return [*_extended([benchmark.spec], horizons), *plain, *_extended(plain[:2], horizons[2:4])]
    short = sorted({max(round(reach * share), 1) for share in (1 / 6, 1 / 3, 1 / 2)})
    length = getattr(benchmark, "length", None)
    length = max(length | 1, 5) if isinstance(length, int) else USUAL_LENGTH[series.frequency]
    return [*_extended([benchmark.spec], [*short, reach]), *_trend_rivals(length, short, reach, series)]


def _trend_rivals(length: int, short: list[int], reach: int, series: Series) -> list[str]:
    step = 2 * max(round(length / 13), 1)
    sized = f"length={length}"
    others = [
        f"henderson:length={size}" for size in (length - step, length + step, length + 2 * step) if size >= 5
    ]
    smoothers = [
        *others,
        f"local-polynomial:{sized},kernel=gaussian",
        f"rkhs:{sized}",
        f"fst:{sized}",
        f"hp:cutoff={spell(max(round(0.7 * length), 3))}",
        *(["cascade"] if series.frequency == "M" else []),
    ]
    end_filters = [
        f"henderson:{sized}",
        f"local-polynomial:{sized},timeliness=3",
        f"local-polynomial:{sized},ends=ql",
        f"rkhs:{sized},criterion=gain",
        f"rkhs:{sized},criterion=phase",
        f"ats:terms={length},spectrum=random-walk",
        *(["cascade:ends=alf"] if series.frequency == "M" else []),
        "moving-average",
    ]
    return [
        *end_filters,
        *smoothers,
        *_extended(end_filters[1:3], short[:2], ["ridge"]),
        *_extended(smoothers, [short[0], reach], ["ridge"]),
    ]


def _extended(
    specs: list[str], horizons: list[int], forecasters: Sequence[str] = ("ridge", "arima")
) -> list[str]:
    return [
        join(name, {**values, "forecast": str(horizon), "forecaster": forecaster})
        for name, values in map(split, specs)
        for forecaster in forecasters
        for horizon in horizons
    ]


def distinct_labels(methods: dict[str, Method]) -> dict[str, str]:
    """Each spec's label, with the parameters that set it apart where others share it."""
    labels = {}
    for spec, method in methods.items():
        twins = [split(other)[1] for other, each in methods.items() if each.full_label == method.full_label]
        own = split(spec)[1].items()
        apart = [f"{key}={value}" for key, value in own if any(twin.get(key) != value for twin in twins)]
        labels[spec] = f"{method.full_label} ({', '.join(apart)})" if apart else method.full_label
    return labels


class SharedReplay:
    """`pipeline.replay` of many resolved methods over one history, with each forecaster run once.

    That holds because a forecast some steps ahead does not depend on how many more are asked for.
    The periods before `first` are left out, and are not filtered where a method's memory allows.
    """

    def __init__(
        self, history: History, preparation: Preparation, methods: Sequence[Method], first: int = 0
    ) -> None:
        self._history, self._preparation, self._methods, self._first = history, preparation, methods, first
        self._futures: dict[tuple[str, str, int], Floats] = {}

    @cached_property
    def _prepared(self) -> Prepared:
        """On first use, so that it counts towards the first method's step of a progress report."""
        return self._preparation.apply(self._history)

    def __call__(self, method: Method) -> Vintages:
        if isinstance(self._preparation, Combined):
            whole = replay(self._history, method, self._preparation)
            if len(whole) < len(self._history):
                raise TrendlabError(f"Some components are too short for {method.full_label}.", "too-short")
            cut = whole.series.between(str(whole.series.dates[self._first]))
            successive = None if whole.successive is None else whole.successive[self._first :]
            return replace(whole, series=cut, rows=whole.rows[:, self._first :], successive=successive)
        prepared, first = self._prepared, self._first
        start = max(first - method.memory(prepared.history.series), 0)
        history = prepared.history.after(start) if start else prepared.history
        extended = history.extended(self._forecasts(method.forecasting)) if method.forecast else None
        if prepared.shifts is not None:
            prepared = replace(prepared, shifts=prepared.shifts[..., first:])
        rows, changes = method.replay_with_changes(history, extended)
        rows = prepared.restore(rows[:, first - start :], method.question)
        if not np.isfinite(rows[-1]).any() or np.isinf(rows).any():
            raise TrendlabError(f"{method.full_label} gives no usable estimate here.", "no-estimate")
        shown = replace(
            history.series, values=prepared.shown[first:], dates=prepared.history.series.dates[first:]
        )
        return vintages_of(rows, shown, method, self._preparation).with_changes(changes, prepared.shifts)

    def _forecasts(self, forecasting: Forecasting) -> Floats:
        key = self._key(forecasting)
        if key not in self._futures:
            longest = max(each.forecast for each in self._methods if self._key(each.forecasting) == key)
            self._futures[key] = replace(forecasting, horizon=longest).futures(self._prepared.history)
        return self._futures[key][:, : forecasting.horizon]

    def _key(self, forecasting: Forecasting) -> tuple[str, str, int]:
        return forecasting.forecaster, forecasting.order, forecasting.minimum(self._prepared.history.series)
