"""Wildi (2006): the direct filter approach against ARIMA models and a logit model, on survey balances."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.replication.findings import Finding, figures, panel, replayed
from filters.analysis.turns.direction import real_time_directions, wrong_direction
from filters.analysis.turns.logit import rise_probabilities
from filters.core.vintages import Vintages
from filters.series import Series

TITLE = "Wildi (2006)"
# The target needs 50 later months, which leaves the paper's 123 to score.
_SCORED, _REACH = 123, 50
_SAMPLE = 120
_FALSE_SIGNALS = {
    "logit": "11.6 / 6.6 / 2.5 / 2.5",
    "turning-point": "10.6 / 4.1 / 6.5 / 0.0",
    "fast-difference": "9.1 / 6.6 / 0.0 / 2.5",
    "difference": "12.4 in all",
    "level": "14.9 in all",
}


def mse(vintages: Vintages) -> float:
    return float(np.nanmean((vintages.first - vintages.final) ** 2))


def dfa(series: Series, preset: str = "level", recursive: bool = False) -> Vintages:
    spec = f"dfa:preset={preset},series=bounded,window={_SAMPLE},recursive={recursive}"
    return replayed(series, spec, _SCORED + _REACH)


def short_sample_ratio(series: Series) -> float:
    """The paper's design: both see ten years at first, and are scored on the next two."""
    size = _SAMPLE + 24 + _REACH
    recent = series.between(str(series.dates[-size]))
    rivals = ("model-based", "dfa:series=bounded")
    model, direct = (mse(replayed(recent, spec, size - _SAMPLE)) for spec in rivals)
    return model / direct


def false_signals(series: Series, level: Vintages, recursive: bool = False) -> dict[str, list[float]]:
    """Each rival's total, delays, anticipations and random alarms, in per cent of the same months."""
    signals = {"logit": rise_probabilities(level) - 0.5}
    for preset in list(_FALSE_SIGNALS)[1:]:
        signals[preset] = real_time_directions(level if preset == "level" else dfa(series, preset, recursive))
    shared = np.isfinite(list(signals.values())).all(axis=0)
    return {
        name: list(wrong_direction(said, level.final, shared).rates.values())
        for name, said in signals.items()
    }


def findings(folder: Path) -> Iterator[Finding]:
    balances = panel(folder, "survey_balances", end="2019-12").values()
    surveys = [each for each in balances if len(each) >= _SAMPLE + _SCORED + _REACH]
    levels = [dfa(each) for each in surveys]
    yield Finding("Series", "36", str(len(surveys)))
    models = np.array([mse(replayed(each, "model-based", _SCORED + _REACH)) for each in surveys])
    longer = [mse(replayed(each, "dfa:series=bounded", _SCORED + _REACH)) for each in surveys]
    recursive = [dfa(each, recursive=True) for each in surveys]
    designs = (
        ("two years out of sample", "1.31 to 1.46 / 1.28 to 1.45", list(map(short_sample_ratio, surveys))),
        ("ten years out of sample", "–", list(models / list(map(mse, levels)))),
        ("ten years out of sample, recursive", "–", list(models / list(map(mse, recursive)))),
        ("ten years out of sample, fitted to up to 30", "–", list(models / longer)),
    )
    for span, printed, ratios in designs:
        wins = f"DFA better on {sum(ratio > 1 for ratio in ratios)}"
        ours = f"{figures([float(np.mean(ratios)), float(np.median(ratios))])}; {wins}"
        yield Finding(f"Model-based MSE over DFA's, {span}: mean / median", printed, ours)

    yield from _wrong_directions(surveys, levels, False)
    yield from _wrong_directions(surveys, recursive, True)


def _wrong_directions(surveys: list[Series], levels: list[Vintages], recursive: bool) -> Iterator[Finding]:
    rates = [false_signals(each, level, recursive) for each, level in zip(surveys, levels, strict=True)]
    form = ", recursive" * recursive
    for name, printed in list(_FALSE_SIGNALS.items())[recursive:]:
        ours = figures(np.mean([each[name] for each in rates], axis=0), 1)
        yield Finding(
            f"Per cent false, {name}{form}: all / delays / anticipations / random alarms", printed, ours
        )
    # The paper's rates are for one composite indicator, and this is the nearest that we have.
    composite = rates[[each.name for each in surveys].index("EA.ESI")]
    yield Finding(
        f"Per cent false on the euro area's sentiment indicator alone{form}: {' / '.join(_FALSE_SIGNALS)}",
        " / ".join(printed.split()[0] for printed in _FALSE_SIGNALS.values()),
        figures((composite[name][0] for name in _FALSE_SIGNALS), 1),
    )
