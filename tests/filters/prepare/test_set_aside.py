import numpy as np
import pandas as pd
import pytest

import filters
import trendlab
from filters.errors import TrendlabError
from filters.prepare.likely_shocks import likely_shocks
from filters.prepare.set_aside import undisturbed
from filters.prepare.shocks import Marks, marked_periods, parse_shock
from filters.series import Series
from tests.filters.seasons import needs_x13, seasonal
from tests.filters.working_days import plain_months
from tests.shared import real_series

AGES = np.arange(120) - 80
#: Each shock's shape, for a series that starts in January 2000.
SHAPES = {
    "outlier:2006-09..2006-11": 1.0 * ((AGES >= 0) & (AGES < 3)),
    "shift:2006-09": 1.0 * (AGES >= 0),
    "temporary:2006-09": (AGES >= 0) * 0.7 ** AGES.clip(0),
    "ramp:2006-09..2007-02": AGES.clip(0, 5) / 5,
}


def struck(series, shock):
    return series.with_values(series.values * np.exp(-0.4 * SHAPES[shock]))


@pytest.mark.parametrize("shock", SHAPES)
def test_each_shape_is_taken_out_of_a_regular_season_exactly(shock):
    series = plain_months(120, noise=0)
    np.testing.assert_allclose(undisturbed(struck(series, shock), Marks.of(series, [shock])), series.values)


@pytest.mark.parametrize("shock", SHAPES)
def test_a_trend_keeps_only_the_shocks_that_last(shock):
    line = 50 + 0.3 * np.arange(120)
    data = Series.regular(line - 9 * SHAPES[shock]).to_pandas()
    expected = data.to_numpy() if shock.startswith(("shift", "ramp")) else line
    rows = filters.replay(data, "hp", shocks=[shock], last=50).to_numpy().T
    np.testing.assert_allclose(rows, np.where(np.isnan(rows), np.nan, expected), atol=1e-7)


@pytest.mark.parametrize("shock", SHAPES)
def test_no_marked_shock_enters_the_seasonal_factors(shock):
    series = plain_months(120)
    factors = [
        data / filters.estimate(data, "none", adjust="each")
        for data in [series.to_pandas(), struck(series, shock).to_pandas()]
    ]
    marked = trendlab.decompose(struck(series, shock).to_pandas(), adjust="each", shocks=shock).seasonal
    assert (marked / factors[0] - 1).abs().max() < 0.005 < (factors[1] / factors[0] - 1).abs().max()


@pytest.mark.parametrize("frequency", ["Q", "W", "D"])
def test_a_marked_zero_leaves_the_adjustment_by_ratios(frequency):
    data = seasonal(220, 0, frequency).to_pandas()
    shut = data.mask(data.index == data.index[170], 0.0)
    one, other = (
        filters.estimate(
            each, "hp", adjust="each", trading_days=True, shocks=f"outlier:{data.index[170].date()}"
        )
        for each in (data, shut)
    )
    np.testing.assert_allclose(other, one)


def test_the_spring_of_2020_leaves_italy_of_2019_alone():
    data = real_series("eurostat_ipi_manufacturing_nsa")["IT"].dropna()
    trend = filters.estimate(data, "henderson", adjust="each", shocks="outlier:2020-03..2020-06")
    assert trend["2019-04-01"] == pytest.approx(105.6, abs=0.3)


@pytest.mark.parametrize("adjust", ["each", pytest.param(True, marks=[needs_x13, pytest.mark.slow])])
def test_a_missing_december_is_adjusted_to_its_neighbours_level(adjust):
    data = trendlab.read("example:us-drinks-sales")
    found = filters.estimate(data.drop(pd.Timestamp("2012-12")), "none", fill=True, adjust=adjust)
    assert found["2012-12-01"] == pytest.approx(10_769, rel=0.035)


@pytest.mark.parametrize("options", [{}, {"trading_days": True}])
def test_a_gap_is_filled_with_its_season_in_every_vintage(options):
    data = plain_months(120, noise=0).to_pandas()
    table = filters.replay(data.drop(data.index[100:103]), "none", fill=True, last=25, **options)
    np.testing.assert_allclose(table.T, np.where(table.T.isna(), np.nan, data), rtol=1e-9)


def test_a_method_misses_only_the_first_period_of_a_temporary_change():
    missing, shifts = marked_periods(plain_months(120), list(SHAPES)[2:])
    assert (np.flatnonzero(missing).tolist(), np.flatnonzero(shifts).tolist()) == ([80], [81, 82, 83, 84, 85])


@pytest.mark.parametrize("text", ["ramp:2020-04", "temporary:2020-04..2020-06", "ramp:2020-04..2020-01"])
def test_a_shock_with_the_wrong_dates_is_refused(text):
    with pytest.raises(TrendlabError) as refusal:
        parse_shock(text)
    assert refusal.value.code == "bad-shock"


@pytest.mark.parametrize("shock", SHAPES)
def test_the_likely_shocks_name_each_shape(shock):
    series = plain_months(120, seasons=0)
    assert [list(map(str, each.shocks)) for each in likely_shocks(struck(series, shock))] == [[shock]]
    assert not likely_shocks(series)
