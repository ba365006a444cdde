"""No vintage knows calendar effects, or the size of a shock, that only later data shows."""

import numpy as np
import pytest

from filters import pipeline
from filters.methods import registry
from filters.prepare.preparation import Preparation
from filters.prepare.yearly import sharing_fits
from filters.spec import parse
from tests.filters.seasons import needs_x13, seasonal
from tests.filters.test_look_ahead import gapped
from tests.filters.working_days import with_weekdays

SHOCKS = "ramp:2005-09..2006-02", "temporary:2006-03", "outlier:2006-05..2006-06"


@pytest.mark.slow
@pytest.mark.parametrize(
    "spec",
    [
        *(pytest.param(name, marks=[needs_x13, pytest.mark.slow] * (name == "x13")) for name in registry()),
        "henderson:forecast=3",
        "hp:forecast=3,forecaster=ridge",
    ],
)
def test_later_figures_change_no_vintage_across_the_yearly_fit(spec):
    size = 72 if spec == "x13" else 168
    series, choice = with_weekdays(seasonal(size)), Preparation(adjust="each", holidays="DE")
    # December completes the year, so its vintage has new coefficients and November's must not.
    changed = series.with_values(series.values * np.append(np.ones(size - 1), 1.05))
    with sharing_fits():
        one, other = (pipeline.replay(each, parse(spec), choice, last=3) for each in (series, changed))
        then = pipeline.estimate(series.head(size - 1), parse(spec), choice)
    assert choice.adjusting.fit(series.head(size - 1)).significant
    np.testing.assert_allclose(other.rows[:2], one.rows[:2], rtol=0, atol=1e-9)
    np.testing.assert_allclose(one.rows[1, :-1], then, rtol=1e-7, atol=1e-7)
    assert not np.array_equal(other.series.values[:-1], one.series.values[:-1])


@pytest.mark.parametrize(
    ("frequency", "size", "choice"),
    [
        ("M", 80, Preparation(trading_days=True)),
        ("M", 80, Preparation(adjust="each", holidays="CN", shocks=SHOCKS)),
        ("M", 80, Preparation(log=True, shocks=SHOCKS)),
        ("M", 80, Preparation(adjust="each", holidays="DE", to="Q", growth="period")),
        ("Q", 60, Preparation(adjust="each", holidays="DE")),
        ("W", 215, Preparation(adjust="each", holidays="DE", shocks=("ramp:2003-12-01..2004-01-20",))),
        ("D", 175, Preparation(adjust="each", holidays="DE")),
    ],
)
def test_every_vintage_is_what_the_data_cut_there_gives(frequency, size, choice):
    series = gapped(with_weekdays(seasonal(size, 1, frequency)), slice(size - 10, size - 7))
    method = parse("hp:lambda=50")
    whole = pipeline.replay(series, method, choice)
    for count in range(size - 13, size):
        then = pipeline.estimate(series.head(count), method, choice)
        row = whole.rows[len(then) - 1 - whole.first_end]
        np.testing.assert_allclose(row[: len(then)], then, rtol=1e-9, atol=1e-9)
