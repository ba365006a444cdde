"""Growth rates and lower frequencies, against pandas."""

import numpy as np
import pandas as pd
import pytest

from filters import pipeline
from filters.core.history import History
from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.prepare.growth import after_growth
from filters.prepare.preparation import Preparation
from filters.prepare.seasonal import adjusted
from filters.series import Series
from tests.filters.seasons import seasonal
from tests.samples import wavy


def shaped(data, **choices):
    return pipeline.staged(data, Preparation(**choices))[0]


def assert_same(series, expected):
    np.testing.assert_array_equal(series.index, expected.dropna().index)
    np.testing.assert_allclose(series.values, expected.dropna(), rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize(("frequency", "year"), [("M", 12), ("Q", 4), ("A", 1), ("H", 2), ("W", 52)])
def test_each_growth_rate(frequency, year):
    series = wavy(70, frequency=frequency)
    data = series.to_pandas()
    for growth, expected in {
        "period": 100 * data.pct_change(),
        "year": 100 * data.pct_change(year),
        "annualised": 100 * ((data / data.shift()) ** year - 1),
        "change": data.diff(),
    }.items():
        assert_same(shaped(series, growth=growth).series, expected)


def test_a_day_is_compared_with_the_same_date_a_year_before():
    data = (series := wavy(800, frequency="D")).to_pandas()
    rates = shaped(series, growth="year").series.to_pandas()
    assert rates.index[0] == pd.Timestamp("2001-01-01")
    assert rates["2001-01-15"] == pytest.approx(100 * (data["2001-01-15"] / data["2000-01-15"] - 1))


@pytest.mark.parametrize("how", ["mean", "sum", "last"])
@pytest.mark.parametrize(
    ("frequency", "to", "rule"), [("M", "Q", "QS"), ("M", "A", "YS"), ("Q", "A", "YS"), ("D", "M", "MS")]
)
def test_only_complete_periods_are_combined(frequency, to, rule, how):
    series = wavy(160 if frequency != "M" else 159, frequency=frequency, start="2000-05-02")
    assert_same(shaped(series, to=to, how=how).series, series.to_pandas().resample(rule).agg(how).iloc[1:-1])


def test_fiscal_quarters_make_fiscal_years():
    series = Series.from_pandas(
        pd.Series(np.arange(11.0), pd.period_range("2011Q3", periods=11, freq="Q-MAR"))
    )
    years = shaped(series, to="A", how="sum").series
    assert (years.values.tolist(), years.label(0), str(years.dates[0])) == ([14, 30], "2012", "2011-04-01")


def test_the_order_is_adjust_then_lower_then_grow():
    series = seasonal(57)
    expected = 100 * adjusted(series).to_pandas().resample("QS").mean().pct_change()
    assert_same(shaped(series, adjust=True, to="Q", growth="period").series, expected)


def test_both_are_taken_inside_each_release():
    """So a new base year in every release changes no rate."""
    plain = History(wavy(50), 20)
    rebased = plain.with_rows(plain.rows * np.arange(1, 32)[:, None])
    one, other = (shaped(history, to="Q", growth="year") for history in (plain, rebased))
    assert (one.shortest, other.shortest) == (3, 3)
    np.testing.assert_allclose(other.rows, one.rows, atol=1e-9)


def test_a_quarter_with_a_filled_month_is_marked_and_keeps_its_real_ones():
    series = Series.regular([1, 2, 3, 4, np.nan, 6, 7, 8, 9]).checked(fill=True)
    history = shaped(series, to="Q")
    assert history.series.filled == ("2000-04-01",) and history.vintage(1).values.tolist() == [2, 5]


@pytest.mark.parametrize(
    ("series", "choices", "words", "setting"),
    [
        (Series.regular([1, 0, 2, 3]), {"growth": "period"}, "Feb 2000 is 0", "growth"),
        (Series.regular([1, 1e30, 2, 3]), {"growth": "annualised"}, "into Feb 2000 is too large", "growth"),
        (wavy(12), {"growth": "year"}, "more than the 12 observations", "growth"),
        (wavy(frequency="A"), {"to": "Q"}, "do not make up quarters", "to"),
        (wavy(frequency="2M"), {"to": "Q"}, "do not make up quarters", "to"),
        (wavy(20), {"to": "A"}, "not two complete years", "to"),
        (wavy(), {"growth": "yoy"}, "one of period, year, annualised, change", ""),
        (wavy(), {"adjust": "all"}, "one of False, True, each", ""),
    ],
)
def test_refusals(series, choices, words, setting):
    with pytest.raises(TrendlabError, match=words) as refusal:
        shaped(series, **choices)
    assert refusal.value.remedy.setting == setting


@pytest.mark.parametrize("growth", ["period", "year", "annualised", "change"])
def test_the_weights_on_the_level_give_the_filtered_rate(growth):
    logs = 1e-6 * np.random.default_rng(0).normal(size=40).cumsum()
    rates = shaped(Series.regular(np.exp(logs)), growth=growth).series.values / (
        1 if growth == "change" else 100
    )
    own = Weights(np.array([0.2, 0.3, 0.5]), -1)
    whole = after_growth(own, growth, 12, on_level=True)
    assert whole.values @ logs[38 + whole.lags] == pytest.approx(own.values @ rates[-3:], rel=1e-3)
