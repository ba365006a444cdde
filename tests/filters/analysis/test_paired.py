import numpy as np
import pytest
from scipy import stats

from filters.analysis.paired import gaps_differ, means_differ, medians_differ


@pytest.mark.parametrize("seed", range(30))
def test_the_tests_agree_with_scipy(seed):
    random = np.random.default_rng(seed)
    one = random.normal(size=20)
    other = one + random.normal(0.45, size=20)
    gaps, expected = other - one, stats.ttest_rel(one, other).pvalue < 0.05
    second, series = np.repeat([False, True], 20), np.tile(np.arange(20), 2)
    assert means_differ(np.append(one, other), np.ones(40), second, series) == expected
    assert gaps_differ(np.float64(20), gaps.sum(), gaps @ gaps) == expected
    assert medians_differ(one, other) == (stats.binomtest(int((gaps > 0).sum()), 20).pvalue < 0.05)


def test_copies_of_one_series_do_not_make_a_gap_clear():
    """Forty series share their six turns, in which the gap is no more than noise."""
    gaps = np.array([3.0, -2.0, 1.0, -2.0, 2.0, -1.0])
    values = np.append(np.zeros(240), np.tile(gaps, 40))
    second, places = np.repeat([False, True], 240), np.tile(np.arange(240), 2)
    assert means_differ(values, np.ones(480), second, places // 6)
    assert not means_differ(values, np.ones(480), second, places // 6, places % 6)


def test_a_few_cases_or_equal_figures_are_never_clear():
    second = np.repeat([False, True], 4)
    assert not means_differ(100.0 * second, np.ones(8), second, np.tile(np.arange(4), 2))
    assert not medians_differ(np.ones(50), np.ones(50))
