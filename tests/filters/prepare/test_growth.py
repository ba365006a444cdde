import numpy as np
import pandas as pd
import pytest

from filters import pipeline
from filters.core.weights import Weights
from filters.prepare.growth import after_growth
from filters.prepare.preparation import Preparation
from filters.series import Series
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


@pytest.mark.parametrize("growth", ["period", "year", "annualised", "change"])
def test_the_weights_on_the_level_give_the_filtered_rate(growth):
    logs = 1e-6 * np.random.default_rng(0).normal(size=40).cumsum()
    rates = shaped(Series.regular(np.exp(logs)), growth=growth).series.values / (
        1 if growth == "change" else 100
    )
    own = Weights(np.array([0.2, 0.3, 0.5]), -1)
    whole = after_growth(own, growth, 12, on_level=True)
    assert whole.values @ logs[38 + whole.lags] == pytest.approx(own.values @ rates[-3:], rel=1e-3)
