"""The adjustment's tables: the series' parts, the calendar's effects, the tests and the likely shocks."""

from __future__ import annotations

import numpy as np
import pandas as pd

from filters.errors import Note, TrendlabError
from filters.prepare.calendar_effects import SIGNIFICANCE
from filters.prepare.likely_shocks import LikelyShock
from filters.prepare.seasonal import seasonality
from filters.prepare.shocks import Marks
from filters.prepare.weekdays import weekday_test
from filters.series import Series
from trendlab.study.analysis import Analysis
from trendlab.study.decomposition import Decomposition, is_adjusted, shocks_to_offer
from trendlab.study.shock_notice import SHOCK_NAMES
from trendlab.tables.table import Cell, NamedTable, Table
from trendlab.text.words import counted, fixed, listed, percent, sentence

HINDSIGHT = Note(
    "hindsight",
    "These shocks were found from the whole series, so marking them uses hindsight: past vintages will look "
    "steadier than they could have been at the time.",
)


def decomposition(study: Analysis) -> Table:
    found = Decomposition.of(study)
    frame, series = found.frame(next_year=True), found.raw
    ahead = frame.iloc[len(series) :]
    rows = [
        [series.calendar.label(date), f"{calendar:,.4f}", f"{seasonal:,.4f}"]
        for date, calendar, seasonal in zip(
            found.parts.dates[len(series) :], ahead["calendar"], ahead["seasonal"], strict=True
        )
    ]
    finding = f"The factors run on to {rows[-1][0]}"
    return Table(
        "Parts of the series",
        finding,
        frame,
        [sentence(series.unit), "Calendar", "Seasonal"],
        rows,
        [found.form.text],
    )


def calendar_effects(study: Analysis) -> Table:
    found = Decomposition.of(study)
    fit, unit = found.parts.fit, "%" * found.parts.multiplicative
    frame = pd.DataFrame(
        [(each.size, each.standard_error) for each in found.effects],
        pd.Index([each.name for each in found.effects], dtype=str, name="regressor"),
        ["effect", "standard_error"],
    )
    rows = [
        [each.name, _signed(each.size) + unit, _figure(each.standard_error) + unit] for each in found.effects
    ]
    remarks = [
        "Each is the effect of one more such day on its period. A working day is set against a day of the "
        "weekend, a weekday against the average day, and Easter is its six days from Thursday to Tuesday."
    ] * bool(rows)
    if rows and fit and not fit.significant:
        remarks.append("They are not significant together, so none is removed.")
    return Table(
        "Calendar effects", effects_finding(found), frame, ["Day", "Effect", "Standard error"], rows, remarks
    )


def effects_finding(found: Decomposition) -> str:
    fit, unit = found.parts.fit, "%" * found.parts.multiplicative
    if fit is None or not fit.significant:
        return (
            "No calendar effect was significant"
            if fit and fit.regressors
            else "No calendar effect was estimated"
        )
    names = {"Working day": "a working day", "Holiday on a working day": "a holiday", "Easter": "Easter"}
    told = [
        f"{names[each.name]} {'adds' if each.size > 0 else 'takes away'} {_figure(abs(each.size))}{unit}"
        for each in found.effects
        if each.name in names and abs(each.size) > 2 * each.standard_error
    ]
    return sentence(listed(told[:2])) if told else "The calendar's effects are significant only together"


def adjustment_tests(study: Analysis) -> Table:
    found = Decomposition.of(study)
    stages = {"raw": found.raw} | ({"adjusted": found.study.series} if is_adjusted(study) else {})
    tests: list[tuple[str, str, float, float, bool, str]] = []
    for stage, series in stages.items():
        seasons, weekdays = seasonality(series), weekday_test(series)
        statistic = np.nan if seasons.statistic is None else seasons.statistic
        tests.append(
            (
                "seasons",
                stage,
                statistic,
                np.nan,
                seasons.seasonal,
                f"Kruskal-Wallis H = {fixed(statistic, 1)}",
            )
        )
        detail = (
            f"{_f(weekdays.statistic, weekdays.p_value)}; explains {percent(weekdays.share)} of the changes"
        )
        tests.append(("weekdays", stage, weekdays.statistic, weekdays.p_value, weekdays.found, detail))
    if fit := found.parts.fit:
        detail = f"{_f(fit.statistic, fit.p_value)}; removed below {SIGNIFICANCE}"
        tests.append(("calendar", "raw", fit.statistic, fit.p_value, fit.significant, detail))
    tests.sort(key=lambda test: test[1] != "raw")
    frame = pd.DataFrame(
        [test[:5] for test in tests], columns=["test", "series", "statistic", "p_value", "found"]
    )
    names = {"seasons": "Seasons", "weekdays": "Weekday effects", "calendar": "All calendar effects"}
    rows: list[list[Cell | str]] = [
        [
            f"{names[test]}, {stage} series",
            "Not tested" if np.isnan(value) else Cell("Found" if there else "Not found", detail),
        ]
        for test, stage, value, _, there, detail in tests
    ]
    left = [names[test[0]].lower() for test in tests if test[4] and test[1] == list(stages)[-1]]
    finding = f"{sentence(listed(left)) if left else 'No seasons or weekday effects'} are left"
    return Table("Tests", finding, frame, ["Test for", "Result"], rows)


def likely_shocks(study: Analysis) -> Table:
    series, found = shocks_to_offer(study)
    frame = pd.DataFrame(
        {
            "shocks": pd.Series([" ".join(map(str, each.shocks)) for each in found], dtype=str),
            "first": series.index[[each.first for each in found]],
            "last": series.index[[each.last for each in found]],
            "size": np.array([each.size for each in found]),
            "standard_deviations": np.array([each.strength for each in found]),
            "marked": np.array([_is_marked(study, series, each) for each in found], np.bool_),
        }
    )
    rows: list[list[Cell | str]] = [
        [
            " to ".join(dict.fromkeys(map(series.label, (each.first, each.last)))),
            _shape(each),
            Cell(_signed(each.size), f"{fixed(each.strength, 0)} standard deviations"),
        ]
        for each in found
    ]
    finding = f"The series has {counted(len(found), 'likely shock') if found else 'no likely shock'}"
    return Table(
        "Likely shocks", finding, frame, ["When", "Looks like", "Size"], rows, notes=[HINDSIGHT] * bool(found)
    )


def _is_marked(study: Analysis, series: Series, likely: LikelyShock) -> bool:
    """Whether the known shocks cover its dates, as whatever kind."""
    try:
        return bool(Marks.of(series, study.preparation.shocks).broken[likely.first : likely.last + 1].all())
    except TrendlabError:
        return False


def _shape(likely: LikelyShock) -> str:
    several = likely.last > likely.first
    names = [
        "outliers" if each.kind == "outlier" and several else SHOCK_NAMES[each.kind] for each in likely.shocks
    ]
    return sentence(listed(names))


def _f(statistic: float, p_value: float) -> str:
    return f"F = {fixed(statistic, 1)}, p {'< 0.001' if p_value < 0.001 else f'= {p_value:.3f}'}"


def _figure(size: float) -> str:
    """To about two significant digits, and every whole one."""
    return fixed(size, int(np.clip(1 - np.floor(np.log10(abs(size) or 1.0)), 0, 6)))


def _signed(size: float) -> str:
    return "+" * (size > 0) + _figure(size)


RANK = 12
TABLES: dict[str, NamedTable[Analysis]] = {
    "decomposition": NamedTable(decomposition, applies=is_adjusted),
    "calendar-effects": NamedTable(
        calendar_effects, applies=lambda study: is_adjusted(study) and study.prepared.shaping.calendar
    ),
    "adjustment-tests": NamedTable(adjustment_tests, applies=lambda study: not study.dataset.combination),
    "likely-shocks": NamedTable(likely_shocks),
}
