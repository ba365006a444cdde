"""Wildi (2006): the direct filter approach against ARIMA models and a logit model, on survey balances."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.replication.findings import Finding, figures, panel, replayed
from filters.algorithms.targets import Target
from filters.analysis.turns.direction import WrongDirection, real_time_directions, wrong_direction
from filters.analysis.turns.logit import fitted_in_sample, rise_probabilities
from filters.core.vintages import Vintages
from filters.methods.dfa import Dfa
from filters.series import Floats, Series
from filters.spec import parse

TITLE = "Wildi (2006)"
# The target needs 50 later months, which leaves the paper's 123 to score.
_SCORED, _REACH = 123, 50
_SAMPLE = 120
_FALSE_SIGNALS = {
    "logit": "11.6 / 6.6 / 2.5 / 2.5",
    "kof": "10.6 / 4.1 / 6.5 / 0.0",
    "turning-point": "10.6 / 4.1 / 6.5 / 0.0",
    "fast-difference": "9.1 / 6.6 / 0.0 / 2.5",
    "difference": "12.4 in all",
    "level": "14.9 in all",
}
# On the barometer, a target of 61 terms leaves the paper's 123 months.
_BAROMETER = "terms=61,series=bounded"
_LOGIT = "2.11 / −1.36 / 5.46 / 4.40 / 3.48 / 4.15 / 3.90"
_KINDS = "all / delays / anticipations / random alarms"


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


def in_sample(barometer: Series, span: Series, parameters: str) -> WrongDirection:
    """The paper's design: one fit, to `span`, gives the first estimate for every month of the barometer."""
    method = parse(f"dfa:{parameters},{_BAROMETER}").resolved(barometer)
    assert isinstance(method, Dfa)
    fit, values = method.fit(span), barometer.values
    first = np.array([fit.near_end(values[: end + 1], 0) for end in range(len(values))])
    rows = np.where(np.tri(len(values), dtype=np.bool_), first, np.nan)
    signal = Vintages(barometer, rows[1:], 0).with_changes(np.diff(first))
    return wrong_direction(real_time_directions(signal), final_trend(barometer))


def final_trend(barometer: Series) -> Floats:
    """The target's output, blank where it lacks data at either end."""
    target = Target("trapezoid", 14, 61)
    inner = np.correlate(barometer.values, target.weights.values, "valid")
    return np.pad(inner, target.half, constant_values=np.nan)


def on_barometer(barometer: Series) -> Iterator[Finding]:
    """The turning-point experiment on the paper's own series."""
    final = final_trend(barometer)
    coefficients, probabilities = fitted_in_sample(barometer.values, final)
    yield Finding("Barometer: months with a final trend", "123", str(np.isfinite(final).sum()))
    yield Finding("Barometer: the logit's c / a / b₀ to b₄", _LOGIT, figures(coefficients).replace("-", "−"))
    # His program fits to as many of the latest months as make whole years.
    whole_years = barometer.between(str(barometer.dates[len(barometer) % 12]))
    for name, printed in _FALSE_SIGNALS.items():
        if name == "logit":
            wrong = wrong_direction(probabilities - 0.5, final)
        else:
            wrong = in_sample(barometer, whole_years, f"preset={name}")
        yield Finding(
            f"Barometer in sample, per cent false, {name}: {_KINDS}",
            printed,
            figures(wrong.rates.values(), 1),
        )
    spans = whole_years, barometer, barometer.head(len(whole_years))
    for form, parameters in (("kof", "preset=kof"), ("kof, recursive", "preset=kof,recursive=true")):
        totals = (in_sample(barometer, span, parameters).rates["total"] for span in spans)
        measure = f"The same, all, {form}, fitted to the last 180 / all 183 / the first 180 months"
        yield Finding(measure, "10.6", figures(totals, 1))
    presets = ("kof", "turning-point", "difference")
    replays = [replayed(barometer, f"dfa:preset={name},{_BAROMETER}") for name in presets]
    found = [wrong_direction(real_time_directions(each), each.final) for each in replays]
    measure = f"Barometer out of sample, per cent false of {found[0].count} months: {' / '.join(presets)}"
    yield Finding(measure, "–", figures((each.rates["total"] for each in found), 1))


def findings(folder: Path) -> Iterator[Finding]:
    yield from on_barometer(panel(folder, "kof_barometer_2006")["barometer"])
    balances = panel(folder, "survey_balances", end="2019-12").values()
    surveys = [each for each in balances if len(each) >= _SAMPLE + _SCORED + _REACH]
    levels = [dfa(each) for each in surveys]
    yield Finding("Survey series", "36", str(len(surveys)))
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
    means = {name: np.mean([each[name] for each in rates], axis=0) for name in _FALSE_SIGNALS}
    names, totals = (
        " / ".join(_FALSE_SIGNALS),
        " / ".join(each.split()[0] for each in _FALSE_SIGNALS.values()),
    )
    if recursive:
        ours = figures((each[0] for each in means.values()), 1)
        yield Finding(f"Surveys out of sample, per cent false, recursive: {names}", totals, ours)
    else:
        for name, printed in _FALSE_SIGNALS.items():
            yield Finding(
                f"Surveys out of sample, per cent false, {name}: {_KINDS}", printed, figures(means[name], 1)
            )
        # The level filter keeps the level, so the rows above read the slope of its line. The paper does not.
        successive = (wrong_direction(np.diff(each.first, prepend=np.nan), each.final) for each in levels)
        ours = figures([float(np.mean([each.rates["total"] for each in successive]))], 1)
        yield Finding("The same, level, by successive first estimates", _FALSE_SIGNALS["level"], ours)
    # The paper's rates are for one composite indicator, and this is the surveys' only one.
    composite = rates[[each.name for each in surveys].index("EA.ESI")]
    yield Finding(
        f"Per cent false on the euro area's sentiment indicator alone{', recursive' * recursive}: {names}",
        totals,
        figures((composite[name][0] for name in _FALSE_SIGNALS), 1),
    )
