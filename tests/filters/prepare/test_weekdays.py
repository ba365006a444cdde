import numpy as np
import pytest
from scipy import stats

from benchmarks.panel_data import read_panel
from filters.prepare.weekdays import f_tail, weekday_test
from filters.series import Series
from tests.filters.working_days import plain_months, with_weekdays
from tests.samples import wavy
from tests.shared import shared_path


@pytest.mark.parametrize(("first", "second"), [(6, 20), (6, 100), (9, 200), (2, 150)])
@pytest.mark.parametrize("tail", [0.5, 0.05, 0.01, 0.001])
def test_the_tail_is_near_that_of_scipy(first, second, tail):
    assert f_tail(stats.f.isf(tail, first, second), first, second) == pytest.approx(tail, rel=0.15)


@pytest.mark.parametrize("seasons", [0, 0.1])
def test_effects_are_found_where_they_are_and_hardly_elsewhere(seasons):
    plain = [plain_months(130, seed, 0.005, seasons) for seed in range(200)]
    assert sum(weekday_test(each).found for each in plain) <= 2
    assert all(weekday_test(with_weekdays(each)).found for each in plain[:20])


def test_a_collapse_hides_no_effect():
    series = with_weekdays(plain_months())
    series.values[-9:-7] *= 0.3
    assert weekday_test(series).found


def test_days_are_tested_for_their_weekly_pattern():
    days = Series.regular(100 + np.random.default_rng(0).normal(size=200), frequency="D")
    assert weekday_test(with_weekdays(days)).found and not weekday_test(days).found


@pytest.mark.parametrize(
    "series", [wavy(30), wavy(200, frequency="W"), wavy(60, frequency="A"), Series.regular(np.ones(99))]
)
def test_what_cannot_be_tested_is_not_found(series):
    assert np.isnan(weekday_test(series).statistic) and not weekday_test(series).found


@pytest.mark.parametrize("name", ["fred_md_2026_01", "eurostat_ipi_manufacturing_sca"])
def test_few_adjusted_series_are_suspected(name):
    assert (
        np.mean([weekday_test(each).found for each in read_panel(shared_path(f"series/{name}.csv"))]) <= 0.05
    )
