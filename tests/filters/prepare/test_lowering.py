import numpy as np
import pandas as pd
import pytest

from filters import pipeline
from filters.prepare.preparation import Preparation
from filters.series import Series
from tests.samples import wavy


def shaped(data, **choices):
    return pipeline.staged(data, Preparation(**choices))[0]


def assert_same(series, expected):
    np.testing.assert_array_equal(series.index, expected.dropna().index)
    np.testing.assert_allclose(series.values, expected.dropna(), rtol=1e-10, atol=1e-10)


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


def test_a_quarter_with_a_filled_month_is_marked_and_keeps_its_real_ones():
    series = Series.regular([1, 2, 3, 4, np.nan, 6, 7, 8, 9]).checked(fill=True)
    history = shaped(series, to="Q")
    assert history.series.filled == ("2000-04-01",) and history.vintage(1).values.tolist() == [2, 5]
